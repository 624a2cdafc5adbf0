"""Interactions where the fan is out of reach: in the library, and on the pages."""

from functools import partial
from urllib.parse import urlencode

import doems
from benchmarks.measuring import report, scratch, seconds
from doems import Budget
from doems.budget import Meter
from doems.fans.interactions import settle
from doems.limits import MAX_M, MAX_N, MAX_P
from tests.processes import Server, serving
from tests.strategies import random_points


def up_to(size: int, megabytes: float) -> None:
    """The memory budget is what stops the listing after this size."""
    found = settle(random_points(2, MAX_N, MAX_M), Meter.start(Budget(megabytes=megabytes)))
    if found.up_to != size:
        raise SystemExit(f"Interactions were settled up to {found.up_to} nodes, not {size}")


def library() -> None:
    for size, megabytes, most in ((3, 20, 1), (4, 256, None), (5, 1024, None)):
        elapsed = seconds(partial(up_to, size, megabytes), 3)
        report(
            f"p=2 n={MAX_N} m={MAX_M}: all interactions of up to {size} nodes", elapsed, "s", most
        )
    doems.analyze(random_points(2, 3, 4))  # loads the kernels
    for shape in ((2, MAX_N, MAX_M), (3, 15, 32), (3, MAX_N, MAX_M), (MAX_P, MAX_N, MAX_M)):
        found = doems.analyze(random_points(*shape), budget=Budget(1 if shape[0] == 2 else 10))
        what = "p={} n={} m={}: analyze settles, in {} s".format(*shape, 1 if shape[0] == 2 else 10)
        report(f"{what}, nodes up to", found.settled_up_to, "", least=3 * (shape[0] == 2))


def pages(server: Server) -> None:
    for route in ("analyze", "next"):
        server.text(f"/{route}/?example=lac-operon")
        for p in (2, 3):
            # Different data each time, since the site keeps its results.
            queries = (urlencode({"points": random_points(p, 15, 32, seed)}) for seed in range(3))
            slowest = max(seconds(partial(server.text, f"/{route}/?{query}")) for query in queries)
            report(f"/{route}/ p={p} n=15 m=32: slowest of 3", slowest, "s", 2)


if __name__ == "__main__":
    library()
    with scratch() as directory, serving(directory) as running:
        pages(running)
