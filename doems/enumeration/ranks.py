"""Which of some staircases have full rank on which of very many data sets."""

from functools import cached_property

import numpy as np

from doems._kernels import scanning as kernels
from doems._kernels.jit import Array
from doems.algebra import all_points, decode, evaluate, linear, row_order

# This many data sets are eliminated side by side. Their vectors then fit the fastest cache.
_LANES = 256
# On bits, about this many subtractions of one vector from another were measured per nanosecond.
_GAIN_OF_BITS = 30


class RankTest:
    """The staircases are all of one size. Their monomials, like points, are given as numbers."""

    def __init__(self, staircases: Array, p: int, n: int) -> None:
        self.staircases, self.p, self.n = staircases.astype(np.int64), p, n
        self._on_bits = p == 2 and p**n <= 64
        if self._on_bits:
            self._prepare_bits()

    def cost(self, m: int) -> float:
        """The work for one data set of m points, in steps of about a nanosecond."""
        count, length = self.staircases.shape
        return float(count * length * length * (1 / _GAIN_OF_BITS if self._on_bits else m))

    def on(self, datasets: Array, wanted: Array | None = None) -> Array:
        """Truth values [staircase, data set]. Those that are not `wanted` may be left false."""
        if self._on_bits:
            return self._by_bits(datasets)
        if len(datasets) < len(self.staircases):
            return self._by_datasets(datasets)
        settings, places = self._decoded(datasets)
        full = np.zeros((len(self.staircases), len(datasets)), bool)
        for row, staircase in enumerate(self.staircases):
            some = slice(None) if wanted is None else wanted[row]
            values = evaluate(decode(staircase, self.p, self.n), settings, self.p)
            full[row, some] = linear.ranks(values, places[some], self.p) == len(staircase)
        return full

    def _by_datasets(self, datasets: Array) -> Array:
        monomials, places = self._monomials
        full = np.empty((len(self.staircases), len(datasets)), bool)
        for column, points in enumerate(datasets):
            values = evaluate(monomials, decode(points, self.p, self.n), self.p).T.copy()
            full[:, column] = linear.ranks(values, places, self.p) == places.shape[1]
        return full

    @cached_property
    def _monomials(self) -> tuple[Array, Array]:
        return self._decoded(self.staircases)

    def _decoded(self, rows: Array) -> tuple[Array, Array]:
        """The distinct points or monomials of some rows as vectors, and the place of each."""
        distinct, places = np.unique(rows, return_inverse=True)
        return decode(distinct, self.p, self.n), places.reshape(rows.shape)

    def _prepare_bits(self) -> None:
        """Order terms and staircases so that neighbours begin alike, and share their work."""
        points = all_points(2, self.n)
        self._point_bits = (1 << np.arange(len(points), dtype=np.uint64)).astype(
            np.uint32 if len(points) <= 32 else np.uint64
        )
        uses = np.bincount(self.staircases.ravel(), minlength=len(points))
        commonest_first = np.argsort(-uses, kind="stable")
        places = np.sort(np.argsort(commonest_first)[self.staircases], axis=1)
        self._order = row_order(places)
        ordered = commonest_first[places[self._order]]
        alike = np.logical_and.accumulate(ordered[1:] == ordered[:-1], axis=1)
        self._shared = np.concatenate([[0], alike.sum(axis=1)])
        values = evaluate(points, points, 2).astype(self._point_bits.dtype)
        self._terms = (values @ self._point_bits)[ordered]

    def _by_bits(self, datasets: Array) -> Array:
        sets = np.zeros(len(datasets), self._point_bits.dtype)
        for column in datasets.T:
            sets |= self._point_bits.take(column)
        reduced = np.empty((self._terms.shape[1] + 1, _LANES), sets.dtype)
        alive = np.ones(reduced.shape, bool)
        full = np.empty((len(self._terms), len(sets)), bool)
        kernels.independent_modulo_2(self._terms, self._shared, sets, reduced, alive, full)
        return full[np.argsort(self._order)]
