"""Designs in order of merit."""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import (
    LazySequence,
    Point,
    PointSet,
    distance_of,
    distinct_rows,
    from_array,
    row_keys,
)
from doems.designs.searches.exhaustive import Found
from doems.wording import count_of


@dataclass(frozen=True)
class Design:
    """A set of experiments. Unless `complete`, `num_bases` is a lower bound.

    Over the reals it has a `d_efficiency`, at most 1, and `runs`: the experiments done, and then
    the others in a random order. Unlike `points`, they may hold replicates.
    """

    points: PointSet
    num_bases: int
    complete: bool
    d_efficiency: float | None = None
    _order: tuple[Point, ...] = ()

    @property
    def runs(self) -> tuple[Point, ...]:
        return self._order or self.points.points

    @property
    def efficiency_text(self) -> str:
        """Never rounded up to 100%."""
        share = self.d_efficiency or 0
        return "100%" if share == 1 else f"{min(share, 0.999):.1%}"

    @property
    def active(self) -> int:
        """How many levels, over all experiments and nodes, are not 0."""
        return sum(level > 0 for point in self.points for level in point)


class RankedDesigns(LazySequence[Design]):
    """Those with a single basis first, then by exact set distance, then lexicographically."""

    def __init__(self, found: Found, p: int) -> None:
        self._p = p
        count, m, n = found.points.shape
        ascending = np.argsort(row_keys(found.points.reshape(-1, n)).reshape(count, m), axis=1)
        points = np.take_along_axis(found.points, ascending[:, :, None], axis=1)
        kept, _ = distinct_rows(points.reshape(count, m * n))
        self._ambiguous = ((found.num_bases > 1) | ~found.complete)[kept]
        distances = _distance_ranks(points[kept])
        order = np.lexsort([distances, self._ambiguous])
        self._found = Found(*(column[kept[order]] for column in (points, *found[1:])))

    def extremes(self) -> tuple[Design, Design]:
        """The least and the most active design, of those with a single basis if there are any."""
        best = self._found.points[: (~self._ambiguous).sum() or len(self)]
        order = np.argsort(np.count_nonzero(best, axis=(1, 2)), kind="stable")
        return self[int(order[0])], self[int(order[-1])]

    def __len__(self) -> int:
        return len(self._found.points)

    def _build(self, start: int, stop: int) -> list[Design]:
        return [
            Design(from_array(points, self._p), int(count), bool(complete))
            for points, count, complete in zip(*(c[start:stop] for c in self._found), strict=True)
        ]

    def __repr__(self) -> str:
        return f"<{count_of(len(self), 'design')}>"


def _distance_ranks(points: Array) -> Array:
    norms = np.sort(np.einsum("kmn,kmn->km", points, points, dtype=np.int32), axis=1)
    first, place = distinct_rows(norms)
    distances = [distance_of(row) for row in norms[first].tolist()]
    # Sorting by floats first leaves the exact sort little to do.
    ascending = sorted(sorted(set(distances), key=float))
    rank = {distance: k for k, distance in enumerate(ascending)}
    return np.array([rank[distance] for distance in distances], int)[place]
