"""Optimal k-means on a line."""

from collections.abc import Callable

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ranges

Cost = Callable[[Array, Array], Array]


def optimal_cuts(values: Array, k: int) -> tuple[float, ...]:
    """Cuts into k groups of the least total squared distance from their means.

    With fewer than k different values, each is a group.

    >>> optimal_cuts(np.array([0.1, 0.2, 0.9, 1.1, 5.0]), 3)
    (0.55, 3.0)
    """
    points, counts = np.unique(values, return_counts=True)
    n, k = len(points), min(k, len(points))
    if k < 2:
        return ()
    cost, ends = _cost_of_groups(points, counts), np.arange(1, n + 1)
    # best[j] is the least cost of the first j points in as many groups as there are so far.
    best, starts = np.append(np.inf, cost(0 * ends, ends)), []
    for groups in range(2, k + 1):
        best, start = _one_more_group(best, cost, groups, n if groups == k else groups)
        starts.append(start)
    bounds = [n]
    for start in reversed(starts):
        bounds.append(start[bounds[-1]])
    return tuple(cut_between(float(points[b - 1]), float(points[b])) for b in bounds[:0:-1])


def _cost_of_groups(points: Array, counts: Array) -> Cost:
    scaled = points / np.abs(points).max()  # neither overflow nor cancellation
    scaled -= np.average(scaled, weights=counts)
    size, total, squares = (np.append(0, np.cumsum(counts * scaled**power)) for power in range(3))

    def cost(i: Array, j: Array) -> Array:
        return np.asarray(
            squares[j] - squares[i] - (total[j] - total[i]) ** 2 / (size[j] - size[i])
        )

    return cost


def _one_more_group(before: Array, cost: Cost, groups: int, first: int) -> tuple[Array, Array]:
    """For each end from `first` on, the least cost and where the last group then starts.

    That start never falls as the end rises. So halve the ends, each half with its own share of
    the starts, and take all the halves of one depth at once: n log n steps in all.
    """
    n = len(before) - 1
    best, start = np.full(n + 1, np.inf), np.zeros(n + 1, np.int64)
    low, high, least, most = (np.array([x]) for x in (first, n, groups - 1, n - 1))
    while len(low):
        end = (low + high) // 2
        lengths = np.minimum(most, end - 1) - least + 1
        tried, offsets = ranges(least, lengths), np.cumsum(lengths) - lengths
        costs = before[tried] + cost(tried, np.repeat(end, lengths))
        best[end] = np.minimum.reduceat(costs, offsets)
        winners = np.where(costs == np.repeat(best[end], lengths), tried, n)
        start[end] = found = np.minimum.reduceat(winners, offsets)
        halves = np.hstack([[low, end - 1, least, found], [end + 1, high, found, most]])
        low, high, least, most = halves[:, halves[0] <= halves[1]]
    return best, start


def cut_between(below: float, above: float) -> float:
    """A short decimal near the middle of the gap, which can be typed again as a threshold."""
    middle = below / 2 + above / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    near = (cut for cut in rounded if abs(cut - middle) <= (above - below) / 20 and cut < above)
    return next(near, below)
