"""Branch and bound for the linear shift of least set distance, one variable at a time.

Floating point only discards shifts that are clearly worse. A close call between different sums of
roots goes back to the driver, which decides it exactly.
"""

from math import inf, sqrt
from typing import NamedTuple

from doems._kernels.arithmetic import gcd
from doems._kernels.jit import Array, Record, kernel, step, struct

DONE, OUT_OF_FUEL, CLOSE_CALL = range(3)
UNDECIDED, CLOSER, TIED, FARTHER = range(4)
PROGRESS = struct("p fuel dataset started depth verdict")

# Far above the rounding error of a sum of square roots.
_MARGIN = 1e-9


class Columns(NamedTuple):
    """For each variable, the maps a·x + b worth trying."""

    levels: Array  # the distinct levels
    level_count: Array
    level_of: Array  # each point's place in `levels`
    map_count: Array
    maps: Array  # (a, b)
    images: Array  # of each level under each map
    reach: Array  # the most that this and later variables can add to a squared norm
    floor: Array  # the sum, over this and later variables, of (least column total)²


class Search(NamedTuple):
    choice: Array
    squares: Array  # per depth, each point's squared norm so far
    best: Array  # one float: the least distance so far
    norms: Array  # sorted squared norms: row 0 of the candidate, row 1 of the best
    shifted: Array
    ascending: Array
    slopes: Array
    level_slopes: Array


class Found(NamedTuple):
    points: Array
    shifts: Array
    symmetries: Array  # how many different maps of the points give the representative


@step
def _list_levels(columns: Columns, points: Array, i: int) -> None:
    count = 0
    for j in range(len(points)):
        k = 0
        while k < count and columns.levels[i, k] != points[j, i]:
            k += 1
        columns.levels[i, k], columns.level_of[i, j] = points[j, i], k
        count = max(count, k + 1)
    columns.level_count[i] = count


@step
def _list_maps(columns: Columns, p: int, i: int) -> None:
    """Only images that hold 0 and have no common factor: the others can be made smaller."""
    count, largest, least_total, levels = 0, 0, inf, columns.level_count[i]
    for zero in range(levels):
        for a in range(1, p if levels > 1 else 2):
            b = a * (p - columns.levels[i, zero]) % p
            divisor, top, total = 0, 0, 0
            for k in range(levels):
                image = columns.images[i, count, k] = (a * columns.levels[i, k] + b) % p
                divisor, top = gcd(image, divisor), max(top, image)
            if divisor > 1:
                continue
            for k in columns.level_of[i]:
                total += columns.images[i, count, k]
            columns.maps[i, count, 0], columns.maps[i, count, 1] = a, b
            largest = max(largest, top)
            if total < least_total:  # likely the best map, so it is tried first
                least_total = total
                _swap_with_first(columns.maps[i], count)
                _swap_with_first(columns.images[i], count)
            count += 1
    columns.map_count[i] = count
    columns.reach[i] = columns.reach[i + 1] + largest * largest
    columns.floor[i] = columns.floor[i + 1] + least_total * least_total


@step
def _swap_with_first(rows: Array, row: int) -> None:
    for k in range(rows.shape[1]):
        rows[0, k], rows[row, k] = rows[row, k], rows[0, k]


@step
def _chord_bound(at: Record, columns: Columns, search: Search, depth: int) -> float:
    """The least that later variables add. √ lies above its chord, which is linear in them."""
    reach, added = columns.reach[depth], 0.0
    for j, square in enumerate(search.squares[depth]):
        search.slopes[j] = 1 / (sqrt(square + reach) + sqrt(square))
    for i in range(depth, len(search.choice)):
        levels, least = columns.level_count[i], inf
        for k in range(levels):
            search.level_slopes[k] = 0
        for j, k in enumerate(columns.level_of[i]):
            search.level_slopes[k] += search.slopes[j]
        for option in range(columns.map_count[i]):
            total = 0.0
            for k in range(levels):
                total += search.level_slopes[k] * float(columns.images[i, option, k]) ** 2
            least = min(least, total)
        added += least
        at.fuel -= columns.map_count[i] * levels + len(search.slopes)
    return added


@step
def _compare(a: Array, b: Array) -> int:
    for i in range(len(a)):
        if a[i] != b[i]:
            return -1 if a[i] < b[i] else 1
    return 0


@step
def _sort_candidate(columns: Columns, search: Search) -> None:
    m, n = search.shifted.shape
    for j in range(m):
        for i in range(n):
            search.shifted[j, i] = columns.images[i, search.choice[i], columns.level_of[i, j]]
        k = j
        while k and _compare(search.shifted[search.ascending[k - 1]], search.shifted[j]) > 0:
            search.ascending[k] = search.ascending[k - 1]
            k -= 1
        search.ascending[k] = j
        k = j
        while k and search.norms[0, k - 1] > search.squares[n, j]:
            search.norms[0, k] = search.norms[0, k - 1]
            k -= 1
        search.norms[0, k] = search.squares[n, j]


@step
def _consider(at: Record, columns: Columns, search: Search, found: Found, distance: float) -> bool:
    """Keep a complete shift if it beats the best. False if that needs exact arithmetic."""
    m, n = search.shifted.shape
    at.fuel -= 4 * m * m
    _sort_candidate(columns, search)
    verdict, at.verdict = at.verdict, UNDECIDED
    if distance < search.best[0] * (1 - _MARGIN):
        verdict = CLOSER
    elif _compare(search.norms[0], search.norms[1]) == 0:
        verdict = TIED
    if verdict == TIED:
        for j in range(m):
            sign = _compare(search.shifted[search.ascending[j]], found.points[at.dataset, j])
            if sign:
                verdict = CLOSER if sign < 0 else FARTHER
                break
    if verdict == TIED:
        found.symmetries[at.dataset] += 1
    elif verdict == CLOSER:
        search.best[0], found.symmetries[at.dataset] = distance, 1
        for j in range(m):
            search.norms[1, j] = search.norms[0, j]
            for i in range(n):
                found.points[at.dataset, j, i] = search.shifted[search.ascending[j], i]
        for i in range(n):
            for part in range(2):
                found.shifts[at.dataset, i, part] = columns.maps[i, search.choice[i], part]
    return verdict != UNDECIDED


@step
def _branch(at: Record, columns: Columns, search: Search, found: Found) -> int:
    m, n = search.shifted.shape
    while at.depth >= 0:
        if at.fuel < 0:
            return OUT_OF_FUEL
        i, distance = at.depth, 0.0
        for j in range(m):
            image = columns.images[i, search.choice[i], columns.level_of[i, j]]
            search.squares[i + 1, j] = search.squares[i, j] + image * image
            distance += sqrt(search.squares[i + 1, j])
        at.fuel -= 8 * m
        ceiling = search.best[0] * (1 + _MARGIN)
        # The triangle inequality: the points' norms add up to at least the norm of their sum.
        promising = sqrt(distance * distance + columns.floor[i + 1]) <= ceiling
        if promising and i + 2 < n and columns.reach[i + 1] > 0:
            promising = distance + _chord_bound(at, columns, search, i + 1) <= ceiling
        if promising and i + 1 < n:
            at.depth += 1
            search.choice[at.depth] = 0
            continue
        if promising and not _consider(at, columns, search, found, distance):
            return CLOSE_CALL
        while at.depth >= 0:
            search.choice[at.depth] += 1
            if search.choice[at.depth] < columns.map_count[at.depth]:
                break
            at.depth -= 1
    return DONE


@kernel
def advance(at: Record, datasets: Array, columns: Columns, search: Search, found: Found) -> int:
    while at.dataset < len(datasets):
        if not at.started:
            for i in range(datasets.shape[2] - 1, -1, -1):
                _list_levels(columns, datasets[at.dataset], i)
                _list_maps(columns, at.p, i)
            at.started, at.depth, search.choice[0], search.best[0] = 1, 0, 0, inf
        status = _branch(at, columns, search, found)
        if status != DONE:
            return status
        at.dataset += 1
        at.started = 0
    return DONE
