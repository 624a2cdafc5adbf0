"""The whole census, timed and compared with the shipped results."""

import json
import time

from benchmarks.measuring import report, scratch
from tests.peers import ROOT
from tests.processes import doems

if __name__ == "__main__":
    with scratch() as directory:
        for p, n, most in ((5, 2, None), (3, 3, None), (2, 5, 1200)):
            start = time.perf_counter()
            output = doems(directory, "census", "-p", p, "-n", n, "--format", "json").stdout
            report(f"census -p {p} -n {n}", time.perf_counter() - start, "s", most)
            shipped = (ROOT / "fixtures" / f"census-{p}.{n}.json").read_text()
            if json.loads(output) != json.loads(shipped):
                raise SystemExit("It differs from the shipped census.")
