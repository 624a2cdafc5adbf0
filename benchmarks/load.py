"""32 clients with no pauses on catalogue pages for minutes, while four hard questions run."""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles
from urllib.parse import urlencode

import psutil

from benchmarks.kept import series
from benchmarks.measuring import megabytes, report, scratch
from tests.peers import CATALOGUE
from tests.processes import Server, serving
from tests.strategies import random_points

CLIENTS, ANALYSES = 32, 4
# Memory can be flat only once the kept results have reached their bound, in the first half.
MINUTES = 5

Timing = tuple[int, float]


def catalogue_path(generator: random.Random) -> str:
    label = generator.choice(CATALOGUE)["classlabel"]
    p, n, m, _ = label.split(".")
    query, page = f"p={p}&n={n}", generator.randint(1, 30)
    return generator.choice(
        [
            "/",
            "/glossary/",
            f"/query/?{query}&classes-page={page}",
            f"/query/?{query}&m={m}&datasets-page={page}",
            f"/query/?{query}&m={m}&monomials=x1*x2&classes-sort=-num_bases",
            f"/class/{label}/",
            f"/api/v1/classes?{query}&m={m}",
        ]
    )


def hard_path(generator: random.Random) -> str:
    """New data each time, since the result of a question asked before is kept."""
    seed = generator.getrandbits(32)
    questions: dict[str, dict[str, object]] = {
        "/analyze/": {"p": 2, "points": random_points(2, 14, 40, seed), "search": "long"},
        "/fit/": {"table": series(15, 30, seed)},
        "/infer/": {"table": series(30, 40, seed), "plan": 8},
    }
    path = generator.choice(list(questions))
    return f"{path}?{urlencode(questions[path])}"


def client(server: Server, seed: int, end: float) -> list[Timing]:
    generator, timings = random.Random(seed), []
    while (start := time.monotonic()) < end:
        path = (hard_path if seed < ANALYSES else catalogue_path)(generator)
        with server.open(path) as response:
            response.read()
        timings.append((response.status, time.monotonic() - start))
    return timings


def main(server: Server) -> None:
    end, memory = time.monotonic() + 60 * MINUTES, []
    psutil.cpu_times_percent()
    with ThreadPoolExecutor(ANALYSES + CLIENTS) as pool:
        running = [pool.submit(client, server, seed, end) for seed in range(ANALYSES + CLIENTS)]
        while time.monotonic() < end:
            memory.append(megabytes(server.pid))
            time.sleep(0.25)
    hard = [timing for done in running[:ANALYSES] for timing in done.result()]
    pages = [timing for done in running[ANALYSES:] for timing in done.result()]
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    report("Processor time withheld by a virtual machine's host", stolen, "%")
    print("Statuses of pages:", dict(Counter(status for status, _ in pages)))
    print("Statuses of analyses:", dict(Counter(status for status, _ in hard)))
    report("Server errors", sum(status == 500 for status, _ in pages + hard), "", 0)
    report("Catalogue pages: median", median(t for _, t in pages), "s")
    report("Catalogue pages: p95", quantiles((t for _, t in pages), n=20)[-1], "s", 1)
    report("Hard analyses: slowest", max(t for _, t in hard), "s")
    half = len(memory) // 2
    report("Peak memory in the first minute", max(memory[: len(memory) // MINUTES]), "MB")
    report("Peak memory in the first half", max(memory[:half]), "MB")
    report(
        "Peak memory in the second half", max(memory[half:]), "MB", round(1.2 * max(memory[:half]))
    )


if __name__ == "__main__":
    with scratch() as directory, serving(directory) as server:
        server.text("/analyze/?points=00+11")
        server.text("/infer/?example=simulated-measurements&plan=1")
        main(server)
