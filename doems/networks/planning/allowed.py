"""The experiments that a laboratory can run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ANY, distinct_rows, matching

# Up to this many allowed experiments are all compared. Among more, the best are searched for.
MOST_LISTED = 4096
# Listing them is given up before one step would hold this many levels in memory.
_MOST_CELLS = 20_000_000
# A sampled experiment that is forbidden is changed up to this many times before it is dropped.
_REPAIRS = 12


@dataclass(frozen=True, eq=False)
class Allowed:
    """Each is one of `states` with up to `most` settable nodes changed, and matches no pattern.

    It has no more than `most_treatments` of the `treatments` above level 0.
    """

    states: Array
    tops: Array  # each node's highest level
    settable: Array
    most: int
    patterns: Array
    costless: Array  # the settable nodes whose changes do not count
    treatments: Array | None = None
    most_treatments: int | None = None

    @property
    def is_tied_to_states(self) -> bool:
        return self.most < len(self.tops) or not self.settable.all()

    def changes(self, points: Array) -> Array:
        """[point, state]: how many nodes differ; more than n if one of them cannot be set."""
        costs = np.where(self.settable, 1, len(self.tops) + 1.0) * ~self.costless
        same = sum(
            (points == level) * costs @ np.equal(self.states.T, level).astype(float)
            for level in range(self.tops.max() + 1)
        )
        return np.asarray(costs.sum() - same)

    def kept(self, points: Array) -> Array:
        """Those of the points that are allowed."""
        return self._within_limits(points[~matching(points, self.patterns)])

    def _within_limits(self, points: Array) -> Array:
        if self.most_treatments is not None:
            given = np.count_nonzero(points[:, self.treatments], axis=1)
            points = points[given <= self.most_treatments]
        if self.is_tied_to_states:
            points = points[self.changes(points).min(axis=1) <= self.most]
        return points

    @cached_property
    def _moves(self) -> Array:
        """What is added to a point, modulo each node's levels, to change one settable node."""
        can_change = self.settable & (self.costless | (self.most > 0))
        levels = np.arange(self.tops.max())
        nodes, steps = np.nonzero(can_change[:, None] & (levels < self.tops[:, None]))
        moves = np.zeros((len(nodes), len(self.tops)), int)
        moves[np.arange(len(nodes)), nodes] = steps + 1
        return moves

    def neighbours(self, points: Array) -> Array:
        """Each point with one settable node changed. They may not be allowed."""
        moved = (points[:, None] + self._moves) % (self.tops + 1)
        return np.asarray(moved, points.dtype).reshape(-1, len(self.tops))

    @cached_property
    def listed(self) -> Array | None:
        """All of them, unless there are too many."""
        reached = self.states
        for _ in range(min(self.most + self.costless.sum(), self.settable.sum())):
            if len(reached) * self._moves.size > _MOST_CELLS:
                return None
            further = distinct(np.concatenate([reached, self.neighbours(reached)]))
            if self.costless.any():
                further = self._within_limits(further)
            if len(further) > MOST_LISTED:
                return None
            if np.array_equal(further, reached):
                break
            reached = further
        return self.kept(reached)

    def sample(self, count: int, random: np.random.Generator) -> Array:
        """Some of them, from nearly all off to nearly all on."""
        shape = count, len(self.tops)
        starts = self.states[random.integers(len(self.states), size=count)]
        is_on = random.random(shape) < random.uniform(0.05, 0.95, (count, 1))
        wanted = is_on * random.integers(1, self.tops + 1, shape)
        turns = np.where(
            self.settable & ~self.costless & (wanted != starts), random.random(shape), 2
        )
        chosen = (turns < 2) & (turns.argsort(axis=1).argsort(axis=1) < self.most) | self.costless
        points = np.concatenate([np.where(chosen, wanted, starts), self.states])
        if self.most_treatments is not None:
            self._drop_surplus_treatments(points, self.most_treatments, random)
        for _ in range(_REPAIRS if len(self.patterns) else 0):
            self._repair(points, random)
        return self.kept(distinct(points))

    def _drop_surplus_treatments(
        self, points: Array, most: int, random: np.random.Generator
    ) -> None:
        given = points[:, self.treatments]
        places = np.where(given > 0, random.random(given.shape), 2).argsort(axis=1).argsort(axis=1)
        points[:, self.treatments] = given * (places < most)

    def _repair(self, points: Array, random: np.random.Generator) -> None:
        """Change one node of each forbidden pattern in the points that match it."""
        for pattern in self.patterns:
            if len(nodes := np.flatnonzero((pattern != ANY) & self.settable)):
                rows = np.flatnonzero(matching(points, pattern[None]))
                at = random.choice(nodes, len(rows))
                steps = random.integers(1, self.tops[at] + 1)
                points[rows, at] = (points[rows, at] + steps) % (self.tops[at] + 1)


def distinct(points: Array) -> Array:
    return points[distinct_rows(points)[0]] if len(points) else points
