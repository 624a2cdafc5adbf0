"""What Z_2^6 and Z_3^4 would cost, as the Markdown table in docs/performance.md."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import comb

import django
import numpy as np

from benchmarks.measuring import scratch, seconds
from doems import class_count
from doems.enumeration.census import slice_census
from doems.enumeration.estimate import mean_num_bases
from doems.enumeration.runner import Runner
from doems.enumeration.slices import walk_subsets
from doems.enumeration.symmetries import symmetry

# Each space, with an m whose census is run in full.
SPACES = [(2, 6, 7), (3, 4, 7)]
SAMPLE = 100
TIME_UNITS = [(365 * 86400, "y"), (86400, "d"), (3600, "h"), (60, "min"), (1, "s")]
SIZE_UNITS = [(10**15, "PB"), (10**12, "TB"), (10**9, "GB"), (10**6, "MB")]


def walking_seconds(p: int, n: int, m: int) -> float:
    """The time of one random fan, times the number of orbits under shifts and renaming."""
    generator = np.random.default_rng(0)
    subsets = np.array([generator.choice(p**n, m, replace=False) for _ in range(SAMPLE)])
    each = seconds(partial(walk_subsets, subsets, p, n), 3) / SAMPLE
    return each * comb(p**n, m) / symmetry(p, n).order


def overhead(p: int, n: int, m: int) -> float:
    """How much longer a real census takes on one core than its fans alone."""
    with scratch() as directory, ThreadPoolExecutor(1) as executor:
        runner = Runner(executor, directory)
        slice_census(p, n, 3, runner)
        real = seconds(partial(slice_census, p, n, m, runner))
    print(f"The census of {p}.{n}.{m} took {real:.0f} s on one core.")
    return real / walking_seconds(p, n, m)


def rounded(value: float, units: list[tuple[int, str]]) -> str:
    for size, name in units:
        if value >= size:
            return f"{float(f'{value / size:.2g}'):,.12g} {name}"
    return f"< 1 {units[-1][1]}"


def cells(p: int, n: int, m: int, factor: float) -> list[str]:
    from equivclasses.planning import estimate, slices_of

    if 2 * m > p**n:
        return [""] * 3
    classes = class_count(p, n, m)
    return [
        f"{classes:,}" if classes < 10**9 else f"{classes:.1e}",
        rounded(factor * walking_seconds(p, n, m), TIME_UNITS),
        rounded(estimate(slices_of(p, n, str(m)), mean_num_bases).disk, SIZE_UNITS),
    ]


if __name__ == "__main__":
    with scratch() as data:
        os.environ.update(DJANGO_SETTINGS_MODULE="doems_site.settings", DOEMS_DATA_DIR=str(data))
        django.setup()
        factors = {(p, n): overhead(p, n, m) for p, n, m in SPACES}
        print("Overheads:", *(f"{factor:.1f}" for factor in factors.values()))
        for m in range(6, 16):
            row = [cell for (p, n), factor in factors.items() for cell in cells(p, n, m, factor)]
            print(f"| {m} | {' | '.join(row)} |", flush=True)
