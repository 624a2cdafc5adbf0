"""Many candidate rules for one output, held as decision trees in flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from doems._kernels import trees
from doems._kernels.jit import Array
from doems.algebra import Sign, ranges

# In the order of an edge's three numbers.
SIGNS: tuple[Sign, ...] = ("+", "-", "?")


@dataclass(frozen=True, eq=False)
class Rules:
    """`shapes` is each rule's log prior, apart from its number and choice of inputs."""

    n: int
    levels: int
    nodes: Array
    lengths: Array
    shapes: Array
    tabled: Array  # whether it is written as a full table, and not as nested tests
    multiplicity: Array  # the log of how many rules it represents, if it was sampled

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def starts(self) -> Array:
        starts = np.zeros(len(self.lengths) + 1, np.int64)
        self.lengths.cumsum(out=starts[1:])
        return starts

    @cached_property
    def edges(self) -> tuple[Array, Array]:
        """For each input of each rule: the rule, and 3 × variable + sign."""
        edges = self.nodes["edge"].astype(np.intp)
        marked = edges != trees.NO_EDGE
        return np.arange(len(self.lengths)).repeat(self.lengths)[marked], edges[marked]

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.edges[0], minlength=len(self))

    def total(self, by_edge: Array) -> Array:
        """For each rule, the sum of by_edge[variable, sign] over its inputs."""
        owners, edges = self.edges
        return np.bincount(owners, by_edge.ravel()[edges], len(self))

    def support(self, weights: Array) -> Array:
        """[variable, sign]: the weight of the rules that have that edge."""
        owners, edges = self.edges
        return np.bincount(edges, weights[owners], 3 * self.n).reshape(self.n, 3)

    def tree(self, rule: int) -> Array:
        return self.nodes[self.starts[rule] : self.starts[rule + 1]]

    def take(self, places: Array) -> "Rules":
        lengths = self.lengths[places]
        nodes = self.nodes.take(ranges(self.starts[places], lengths))
        return Rules(
            self.n,
            self.levels,
            nodes,
            lengths,
            self.shapes[places],
            self.tabled[places],
            self.multiplicity[places],
        )

    def levels_at(self, points: Array) -> Array:
        """[rule, point]"""
        levels = np.empty((len(self), len(points)), np.uint8)
        columns, at = np.array(points.T, np.int16, order="C"), np.empty(len(points), np.int16)
        trees.levels_at(self.nodes, self.starts, columns, at, levels)
        return levels

    def chances(self, cells: Array) -> Array:
        """[rule, level, row], given the chances cells[row, variable, level]."""
        out = np.empty((len(self), self.levels, len(cells)))
        trees.chances(self.nodes, self.starts, _cumulative(cells), self._reach(), out)
        return out

    def likelihoods(self, cells: Array, outcomes: Array) -> tuple[Array, Array]:
        """A log scale for each rule, and [rule, noise]; from outcomes[row, rule's level, noise]."""
        noises = outcomes.shape[2]
        scales, table = np.zeros(len(self)), np.ones((len(self), noises))
        given = _cumulative(cells), np.ascontiguousarray(outcomes), self._reach()
        trees.likelihoods(self.nodes, self.starts, *given, np.empty(noises), scales, table)
        return scales, table

    def messages(self, weights: Array, cells: Array, outcomes: Array) -> tuple[Array, Array]:
        """What the other rows imply for each row: for the rule's level, and for each input's."""
        expected, inputs = np.zeros(outcomes.shape), np.full(cells.shape, weights.sum())
        given = weights, _cumulative(cells), np.ascontiguousarray(outcomes), self._reach()
        trees.messages(self.nodes, self.starts, *given, np.empty(trees.BLOCK), expected, inputs)
        return expected / expected.sum(axis=1, keepdims=True), inputs

    def functions(self, counts: Array) -> Array:
        """The same number for rules that agree everywhere."""
        # A function's mean under generic chances is its fingerprint.
        cells, values = _generic_point(tuple(counts.tolist()), self.levels)
        marks = self.chances(cells)[:, :, 0] @ values
        order = np.argsort(marks)
        function = np.empty(len(self), np.intp)
        function[order] = np.cumsum(np.diff(marks[order], prepend=marks[order[0]]) > 1e-14)
        return function

    def merged(self, counts: Array) -> "Rules":
        """One rule for each function, in its shortest form, with the prior of all its forms."""
        function = self.functions(counts)
        order = np.lexsort([-self.shapes, self.lengths, self.tabled, function])
        firsts = np.flatnonzero(np.diff(function[order], prepend=-1))
        own, represented = (
            np.logaddexp.reduceat(logs[order], firsts)
            for logs in (self.shapes, self.shapes + self.multiplicity)
        )
        return replace(self.take(order[firsts]), shapes=own, multiplicity=represented - own)

    def _reach(self) -> Array:
        return np.empty((trees.FIRST + self.lengths.max(initial=0), trees.BLOCK))


def joined(parts: Sequence[Rules]) -> Rules:
    columns = zip(
        *((r.nodes, r.lengths, r.shapes, r.tabled, r.multiplicity) for r in parts), strict=True
    )
    nodes, *others = columns
    # As bytes, since numpy joins records field by field.
    joint = np.concatenate([part.view(np.uint8) for part in nodes]).view(trees.NODE)
    return Rules(parts[0].n, parts[0].levels, joint, *map(np.concatenate, others))


def certain(points: Array, levels: int) -> Array:
    """Points as cells whose levels are beyond doubt."""
    return np.asarray(np.eye(levels)[points])


def _cumulative(cells: Array) -> Array:
    rows, n, levels = cells.shape
    beliefs = np.zeros((n, levels + 1, rows))
    beliefs[:, 1:] = cells.transpose(1, 2, 0)
    for level in range(2, levels + 1):
        beliefs[:, level] += beliefs[:, level - 1]
    return beliefs


@lru_cache(maxsize=64)
def _generic_point(counts: tuple[int, ...], levels: int) -> tuple[Array, Array]:
    random = np.random.default_rng(0)
    cells = random.uniform(1, 2, (1, len(counts), levels)) * np.less.outer(range(levels), counts).T
    return cells / cells.sum(axis=2, keepdims=True), random.random(levels)
