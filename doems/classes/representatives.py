"""Finding the representatives of a batch of data sets, within a budget."""

from functools import lru_cache

import numpy as np

from doems._kernels import representative as kernel
from doems._kernels.jit import FUEL, Array
from doems._kernels.representative import Columns, Found, Search
from doems.algebra import distance_of
from doems.budget import Meter
from doems.errors import OutOfBudgetError


def find_representatives(datasets: Array, p: int, meter: Meter) -> Found:
    count, m, n = datasets.shape
    levels = min(m, p)
    maps = levels * (p - 1) + 1
    if 4 * n * maps * (levels + 4) > meter.max_bytes:
        raise OutOfBudgetError("The memory budget is too small to find the representative.")
    columns = Columns(
        levels=np.empty((n, levels), np.int64),
        level_count=np.empty(n, np.int64),
        level_of=np.empty((n, m), np.int64),
        map_count=np.empty(n, np.int64),
        maps=np.empty((n, maps, 2), np.int32),
        images=np.empty((n, maps, levels), np.int32),
        reach=np.zeros(n + 1),
        floor=np.zeros(n + 1),
    )
    search = Search(
        choice=np.empty(n, np.int64),
        squares=np.zeros((n + 1, m), np.int64),
        best=np.empty(1),
        norms=np.empty((2, m), np.int64),
        shifted=np.empty((m, n), np.int32),
        ascending=np.empty(m, np.int64),
        slopes=np.empty(m),
        level_slopes=np.empty(levels),
    )
    found = Found(
        points=np.empty((count, m, n), np.int32),
        shifts=np.empty((count, n, 2), np.int64),
        symmetries=np.empty(count, np.int64),
    )
    at = np.zeros(1, kernel.PROGRESS)[0]
    at["p"], at["fuel"] = p, FUEL
    given = np.array(datasets, np.int32, order="C")
    while (status := kernel.advance(at, given, columns, search, found)) != kernel.DONE:
        if status == kernel.CLOSE_CALL:
            at["verdict"] = _verdict(*map(tuple, search.norms.tolist()))
        else:
            meter.check("looking for the representative")
        at["fuel"] = FUEL if at["fuel"] < 0 else at["fuel"] - 1000
    return found


@lru_cache(maxsize=4096)
def _verdict(candidate_norms: tuple[int, ...], best_norms: tuple[int, ...]) -> int:
    candidate, best = distance_of(candidate_norms), distance_of(best_norms)
    if candidate == best:
        return kernel.TIED
    return kernel.CLOSER if candidate < best else kernel.FARTHER


def class_sizes(found: Found, p: int) -> Array:
    """Orbit–stabiliser, in Python integers. A constant column has p images, any other p(p−1)."""
    n = found.points.shape[2]
    varying = found.points.any(axis=1).sum(axis=1)
    maps = np.array([p**n * (p - 1) ** k for k in range(n + 1)], object)
    return np.asarray(maps[varying] // found.symmetries.astype(object))
