"""`doems.fan` beside `gfan _bases -g`, on one core each, and how its cost grows."""

import os
import resource
import shutil
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from statistics import geometric_mean, median

import doems
from benchmarks.measuring import report, scratch, seconds
from doems.algebra import RationalPointSet
from doems.exports.gfan import gfan_input
from tests.peers import FANS, leading_terms_in, run
from tests.strategies import random_points

CASES = {
    c["name"]: doems.PointSet.parse(c["dataset"], c["p"]) for c in FANS if c["num_bases"] >= 30
}
GROWING = [
    *((2, n, 12) for n in (5, 6, 7, 8, 9)),
    *((2, 6, m) for m in (8, 16, 24, 32)),
    *((5, 3, m) for m in (10, 20, 40, 60)),
]
FIRST_CALL = "import doems; doems.fan(doems.PointSet([(0, 0), (1, 1)], p=2))"


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Processor time, child processes included: other work on the machine disturbs it less."""

    def used() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    times = []
    for _ in range(repeats):
        start = used()
        work()
        times.append(used() - start)
    return median(times)


def all_bases(points: doems.PointSet) -> list[doems.MonomialSet]:
    return [cone.basis for cone in doems.fan(points)]


def written_out(points: doems.PointSet) -> list[str]:
    return [str(cone.groebner_basis) for cone in doems.fan(points)]


def race(name: str, points: doems.PointSet) -> tuple[float, float]:
    """Gfan is handed its first Gröbner basis, and the time that it takes to start is included."""
    fan, output = doems.fan(points), list[str]()
    script = gfan_input(fan[0])
    # The two take turns, so that a change in the machine's speed falls on both alike.
    turns = [
        (
            cpu_seconds(lambda: output.append(run("gfan", "_bases", "-g", input=script))),
            cpu_seconds(partial(all_bases, points), repeats=3),
            cpu_seconds(partial(written_out, points), repeats=3),
        )
        for _ in range(3)
    ]
    theirs, ours, written = map(median, zip(*turns, strict=True))
    if leading_terms_in(output[0], points.n) != sorted(cone.leading_terms for cone in fan):
        raise SystemExit(f"Gfan disagrees on {name}")
    print(
        f"{name:<24}{len(fan):>6}{theirs:>9.2f}{1000 * ours:>10.2f}{theirs / ours:>8.0f}"
        f"{1000 * written:>12.1f}{theirs / written:>7.0f}",
        flush=True,
    )
    return theirs / ours, theirs / written


def against_gfan() -> None:
    print(f"{'case':<24} bases   Gfan s  doems ms   ratio  written ms  ratio")
    ratios = [race(name, points) for name, points in CASES.items()]
    bases, written = zip(*ratios, strict=True)
    for what, times, mean, least in (
        ("Gröbner bases", written, 800, 250),
        ("Fan", bases, 500, 100),
    ):
        title = f"{what}, times faster than Gfan"
        report(f"{title}: geometric mean", geometric_mean(times), "×", least=mean)
        report(f"{title}: least", min(times), "×", least=least)


def over_q() -> None:
    """The same points, read as whole numbers; then with levels that take many primes to certify."""

    def slower(points: doems.PointSet, levels: Sequence[object]) -> float:
        rational = RationalPointSet(points, [levels] * points.n)
        return cpu_seconds(partial(all_bases, rational), 7) / cpu_seconds(
            partial(all_bases, points), 7
        )

    times = [slower(points, range(points.p)) for points in CASES.values()]
    report("Over Q, times the walk modulo p: geometric mean", geometric_mean(times), "×", 3)
    report("Over Q, times the walk modulo p: most", max(times), "×", 3)
    for n, levels in (4, (0, 5, 20)), (4, (1, 10, 100)), (3, range(5)), (3, (0, 1, 10, 100, 1000)):
        times = [slower(random_points(len(levels), n, m), levels) for m in range(10, 61, 10)]
        title = f"Over Q, 10 to 60 runs of {n} factors at {tuple(levels)}"
        report(f"{title}: geometric mean", geometric_mean(times), "×", 3)
        report(f"{title}: most", max(times), "×", 3)
    for n, alpha in (3, "1.682"), (4, "2"), (5, "2.378"):
        star = [[x if i == k else 2 for i in range(n)] for k in range(n) for x in (0, 4)]
        points = doems.PointSet([*product((1, 3), repeat=n), *star, [2] * n], 5)
        ratio = slower(points, ("-" + alpha, -1, 0, 1, alpha))
        report(f"Over Q, a central composite design of {n} factors", ratio, "×", 3)


def growth() -> None:
    print("\n p  n   m   cones  µs a cone  peak bytes a cone")
    for p, n, m in GROWING:
        points = random_points(p, n, m)
        tracemalloc.start()  # the kernels allocate nothing, so this sees all of their memory
        cones = len(doems.fan(points))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        each = cpu_seconds(partial(all_bases, points), 3) / cones
        print(f"{p:>2}{n:>3}{m:>4}{cones:>8}{1e6 * each:>11.1f}{peak / cones:>19,.0f}")
    times = [seconds(partial(all_bases, random_points(2, 8, 16, seed))) for seed in range(10)]
    report("16 random points in Z_2^8: slowest of 10", max(times), "s", 5)


def starts() -> None:
    with scratch() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        for state in ("kernels not yet compiled", "kernels cached"):
            command = partial(
                subprocess.run, [sys.executable, "-c", FIRST_CALL], env=environment, check=True
            )
            report(f"Python start to first fan, {state}", seconds(command), "s")


if __name__ == "__main__":
    if not shutil.which("gfan"):
        raise SystemExit("This benchmark needs Gfan: apt-get install gfan")
    if hasattr(os, "sched_setaffinity"):  # Gfan inherits it
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    against_gfan()
    over_q()
    growth()
    starts()
