"""Design over the reals, against the largest determinants that two-level designs can have."""

import time

import numpy as np

import doems
from benchmarks.measuring import report
from doems.designs.searches.aberration import word_length_pattern

# Of a matrix of signs of each order from 1: OEIS A003433.
LARGEST = [
    *(1, 2, 4, 16, 48, 160, 576, 4096, 14336, 73728, 327680, 2985984, 14929920, 77635584),
    *(418037760, 4294967296, 21474836480, 146028888064, 894426939392, 10240000000000),
    *(59392000000000, 409600000000000),
]
# Runs, and how many factors have each number of levels. Only the first three have a time limit.
ORTHOGONAL = [
    *((8, {2: 7}), (12, {2: 11}), (9, {3: 4}), (16, {4: 5}), (18, {2: 1, 3: 7}), (25, {5: 6})),
    *((27, {3: 13}), (32, {2: 1, 4: 9}), (36, {2: 11, 3: 12}), (50, {2: 1, 5: 11})),
    *((54, {2: 1, 3: 25}), (64, {4: 21}), (81, {3: 32}), (32, {2: 19, 4: 4})),
]


# Runs and factors, with the words of lengths 3 and 4 in the regular fraction of minimum aberration.
LEAST_WORDS = {
    **{(16, 6): (0, 3), (16, 7): (0, 7), (16, 8): (0, 14), (16, 9): (4, 14), (16, 12): (16, 39)},
    **{(32, 7): (0, 1), (32, 9): (0, 6), (32, 11): (0, 25), (32, 16): (0, 140), (32, 17): (8, 140)},
    **{
        (32, 20): (32, 188),
        (64, 9): (0, 1),
        (64, 12): (0, 6),
        (64, 14): (0, 22),
        (64, 20): (0, 125),
    },
}


def aberration() -> None:
    reached, slowest = 0, 0.0
    for (m, n), least in LEAST_WORDS.items():
        start = time.process_time()
        best = doems.design(np.eye(n, dtype=int).tolist(), n=n, m=m, over="reals").designs[0]
        slowest = max(slowest, time.process_time() - start)
        reached += word_length_pattern(np.array(best.runs), [2] * n)[2:4] <= least
    report(f"Fractions with the fewest short words, of {len(LEAST_WORDS)}", reached, "")
    report("  the slowest", slowest, "s")


def bound(m: int, k: int) -> float:
    """On det(XᵀX) for k terms in m runs, by m modulo 4. The last holds for m ≥ 2k − 5."""
    return float(
        [
            m**k,
            (m - 1) ** (k - 1) * (m - 1 + k),
            (m - 2) ** (k - 2) * (m - 2 + k + k % 2) * (m - 2 + k - k % 2),
            (m + 1) ** (k - 1) * (m + 1 - k),
        ][m % 4]
    )


def compare(title: str, cases: list[tuple[int, int, float]]) -> None:
    shares, slowest = [], 0.0
    for m, k, largest in cases:
        start = time.process_time()
        found = doems.design(np.eye(k - 1, dtype=int).tolist(), n=k - 1, m=m, over="reals")
        slowest = max(slowest, time.process_time() - start)
        matrix = np.array([[1, *(2 * x - 1 for x in run)] for run in found.designs[0].runs])
        shares.append((np.linalg.det(matrix.T @ matrix) / largest) ** (1 / k))
        if shares[-1] < 1 - 1e-9:
            report(f"  {k - 1} factors in {m} runs, relative D-efficiency", 100 * shares[-1], "%")
    report(f"{title}: at the optimum, of {len(cases)}", sum(s > 1 - 1e-9 for s in shares), "")
    report("  the slowest", slowest, "s")


if __name__ == "__main__":
    doems.design("x1, x2, x3, x4", n=4, over="reals")  # compiles the kernels
    for place, (m, factors) in enumerate(ORTHOGONAL):
        start, powers = time.process_time(), np.repeat(list(factors), list(factors.values())) - 1
        best = doems.design(np.diag(powers).tolist(), n=len(powers), m=m, over="reals").designs[0]
        title = f"{factors} in {m} runs, D-efficiency {best.d_efficiency:.3f}"
        report(title, time.process_time() - start, "s", 2 if place < 3 else None)
    aberration()
    compare("Saturated", [(m, m, float(LARGEST[m - 1]) ** 2) for m in range(3, 23)])
    compare("Half saturated", [(m, m // 2, bound(m, m // 2)) for m in range(9, 41)])
