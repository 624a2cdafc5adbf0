"""Two levels, where no order is needed.

The product of a set of nodes is in some basis when the data show all its settings, that is,
shatter it. It is in every basis when one fibre does: the data hold a whole cube along those nodes.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial, Point, PointSet, as_array
from doems.budget import Meter
from doems.fans.interactions.node_sets import Layer, Outlook, Status, check_room, masks_of

# Sets of nodes are examined this many at a time, which bounds the memory.
_BATCH = 512


class Shattering:
    def __init__(self, points: PointSet, meter: Meter) -> None:
        levels = as_array(points)
        self._meter, self._nodes = meter, np.arange(points.n)
        self._columns = np.ascontiguousarray(levels.T, np.int16)
        self._codes = self._encoded(levels)
        self._cubes = set[int]().union(*map(self._cubes_at, self._codes.tolist()))
        self._new_cubes = cache(lambda corner: self._cubes_at(corner) - self._cubes)

    def layer(self, sets: Array, listed: int) -> Layer:
        lacking, _ = self._gaps(sets, listed + len(sets))
        masks = masks_of(sets)
        statuses: list[Status] = [
            "every" if mask in self._cubes else "none" if count else "some"
            for mask, count in zip(masks.tolist(), lacking.tolist(), strict=True)
        ]
        return Layer(dict(zip(self._monomials(masks), statuses, strict=True)), lacking == 0)

    def outlook(self, sets: Array, candidates: Sequence[Point]) -> Outlook:
        size, codes = sets.shape[1], self._encoded(np.array(candidates))
        load = len(sets) // 4  # counting costs less than listing
        lacking, first_gap = self._gaps(sets, load)
        cubes = sum(cube.bit_count() == size for cube in self._cubes)
        ambiguous = np.full(len(codes), np.count_nonzero(lacking == 0) - cubes)
        nearly = sets[lacking == 1]
        gaps = (first_gap[lacking == 1, None] >> np.arange(size) & 1) << nearly.astype(np.int64)
        for mask, gap in zip(masks_of(nearly), gaps.sum(axis=1), strict=True):
            check_room(load, self._meter)
            ambiguous += codes & mask == gap
        settled = []
        for code in codes.tolist():
            new = [cube for cube in self._new_cubes(code) if cube.bit_count() == size]
            settled.append(self._monomials(np.array(new)) if new else [])
        return Outlook(ambiguous - list(map(len, settled)), settled, lacking == 0)

    def in_every_basis(self, monomial: Monomial) -> bool:
        return int(self._encoded(np.array([monomial]))[0]) in self._cubes

    def _gaps(self, sets: Array, load: int) -> tuple[Array, Array]:
        """How many settings of each set no point shows, and the first of them."""
        lacking, first = np.empty((2, len(sets)), np.int64)
        for start in range(0, len(sets), _BATCH):
            check_room(load, self._meter)
            batch = sets[start : start + _BATCH]
            settings = sum(self._columns[nodes] << place for place, nodes in enumerate(batch.T))
            unseen = np.ones((len(batch), 2 ** sets.shape[1]), bool)
            unseen[np.arange(len(batch))[:, None], settings] = False
            lacking[start : start + _BATCH] = unseen.sum(axis=1)
            first[start : start + _BATCH] = unseen.argmax(axis=1)
        return lacking, first

    def _cubes_at(self, corner: int) -> set[int]:
        """The sets of nodes along which this corner and the data make a whole cube."""
        moves = self._codes ^ corner
        steps = moves[(moves & (moves - 1) == 0) & (moves > 0)]
        cubes, edges = {0}, steps.tolist()
        for move in sorted(moves[moves & ~steps.sum() == 0].tolist()):
            if all(move ^ edge in cubes for edge in edges if move & edge):
                cubes.add(move)
        return cubes

    def _encoded(self, levels: Array) -> Array:
        return np.asarray((levels << self._nodes).sum(axis=1))

    def _monomials(self, masks: Array) -> list[Monomial]:
        return list(map(Monomial, (masks[:, None] >> self._nodes & 1).tolist()))
