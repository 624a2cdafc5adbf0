"""What a design must achieve, what the laboratory allows, and why nothing may fit both."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ANY, MonomialSet, closure, linear, matching
from doems.designs.factors.space import Space, grid
from doems.limits import MAX_M
from doems.wording import count_of, listing

# Every allowed setting is listed only in a space of at most this many.
_LISTED_SPACE = 2**16


@dataclass(frozen=True)
class Problem:
    space: Space
    staircase: MonomialSet
    done: Array
    patterns: Array

    @property
    def p(self) -> int:
        return self.space.p

    @property
    def n(self) -> int:
        return len(self.space.factors)

    def forbidden(self, points: Array, patterns: Array | None = None) -> Array:
        """Which of these points match a pattern."""
        return matching(points, self.patterns if patterns is None else patterns)

    def not_done(self, points: Array) -> Array:
        done = set(map(tuple, self.done.tolist()))
        return points[[tuple(point) not in done for point in points.tolist()]] if done else points

    @cached_property
    def free(self) -> Array | None:
        """Every experiment that could still be run, if the space is small enough to list."""
        if self.space.size > _LISTED_SPACE:
            return None
        points = grid(list(map(range, self.space.counts)))
        return self.not_done(points[~self.forbidden(points)])

    def spanning(self, points: Array) -> Array:
        """The points, from the front, that each tell the staircase's terms further apart."""
        kept = points[:0]
        for start in range(0, len(points), 1024):
            some = np.concatenate([kept, points[start : start + 1024]])
            kept = some[linear.independent_columns(*self.space.evaluate(self.staircase, some))]
            if len(kept) == len(self.staircase):
                break
        return kept

    @cached_property
    def least_size(self) -> int:
        """One experiment for each term, and those already done that add nothing to the rank."""
        return len(self.staircase) + len(self.done) - len(self.spanning(self.done))

    def obstacle(self, m: int | None) -> str | None:
        """Why no design (of m experiments) exists, where that can be told without a search."""
        terms = count_of(len(self.staircase), "term")
        if confounded := self._confounded():
            return (
                f"On the settings that can be run, {listing(confounded)} cannot be told apart "
                "from the other terms. Allow more settings."
            )
        if m is not None and m < len(self.staircase):
            return (
                f"With their divisors the interactions are {terms}, and each needs an experiment."
            )
        if m is not None and m < self.least_size:
            return (
                f"Keeping the {count_of(len(self.done), 'experiment')} already done, "
                f"the {terms} need at least {self.least_size} in all."
            )
        if self.least_size > MAX_M:
            return f"It would take {self.least_size} experiments, past the limit of {MAX_M}."
        if self.p and m and self.free is not None and m > len(self.free) + len(self.done):
            return f"Only {count_of(len(self.free) + len(self.done), 'setting')} can be run."
        return None

    def _confounded(self) -> list[str]:
        runnable = self.free if self.free is not None else self._projection()
        if not len(self.patterns) or (runnable is None and self.p):
            return []
        if runnable is None:  # too many to list, but each term's own settings are few
            bound = (self.patterns != ANY).any(axis=0)
            parts = [closure([term]) for term in self.staircase if bound @ np.array(term)]
            lost = (replace(self, staircase=part)._confounded() for part in parts)
            return list(dict.fromkeys(term for terms in lost for term in terms))
        spanning = self.spanning(np.concatenate([self.done, runnable]))
        simplest = sorted(self.staircase, key=sum)
        values, prime = self.space.evaluate(simplest, spanning)
        independent = set(linear.independent_columns(values.T, prime).tolist())
        return [t.named(self.space.names) for k, t in enumerate(simplest) if k not in independent]

    def _projection(self) -> Array | None:
        """The settings of the nodes that matter, less those ruled out whatever the others are."""
        used = np.array(self.staircase).any(axis=0)
        counts = np.where(used, self.space.counts, 1).tolist()
        if prod(counts) > _LISTED_SPACE:
            return None
        points = grid(list(map(range, counts)))
        binding = self.patterns[(self.patterns[:, ~used] == ANY).all(axis=1)]
        return np.asarray(points[~self.forbidden(points, binding)])
