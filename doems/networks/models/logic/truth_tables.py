"""Rules that need not be nested: any table on a few inputs, such as a majority or an xor.

A table lists a rule's levels at all settings of its inputs, the first input changing slowest.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import log
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import FIRST, MINUS, MIXED, NO_EDGE, NODE, PLUS
from doems.algebra import all_points
from doems.networks.models.logic import prior
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules

MOST_TABLES = 256
_LARGEST_TABLE = 4096
# The on/off rules that depend on all of k inputs, and are monotone in each but not nested.
MONOTONE_RULES = {3: 8, 4: 1088, 5: 209_984}


class Frame(NamedTuple):
    """Tables on `size` inputs of `levels` levels each, with `outcomes` levels for the output."""

    levels: int
    outcomes: int
    size: int

    @property
    def settings(self) -> int:
        return int(self.levels**self.size)

    @property
    def is_boolean(self) -> bool:
        return self.levels == self.outcomes == 2

    @property
    def any_table(self) -> float:
        return log(prior.ANY_TABLE) - self.settings * log(self.outcomes)

    @property
    def has_few_tables(self) -> bool:
        return bool(self.outcomes**self.settings <= MOST_TABLES)


class Tables(NamedTuple):
    values: Array  # [table, setting]
    signs: Array  # [table, input]
    shapes: Array


def described(values: Array, frame: Frame) -> Tables:
    """Those of these tables that depend on all their inputs, with their signs and log priors."""
    steps = [_steps(values, frame.levels, j) for j in range(frame.size)]
    rises, falls = (np.array([(way * s > 0).any(axis=1) for s in steps]).T for way in (1, -1))
    signs = np.where(rises & falls, MIXED, np.where(rises, PLUS, MINUS))
    shapes = np.full(len(values), frame.any_table)
    if frame.is_boolean:
        tilts = np.array([2 * prior.ACTIVATING, 2 - 2 * prior.ACTIVATING, 0])[signs].prod(axis=1)
        monotone = tilts / MONOTONE_RULES.get(frame.size, np.inf)
        parity = np.all([s.all(axis=1) for s in steps], axis=0) / 2
        shapes = np.log(np.exp(shapes) + prior.MONOTONE * monotone + prior.PARITY * parity)
    kept = (rises | falls).all(axis=1)
    return Tables(values[kept], signs[kept], shapes[kept])


def unnested(tables: Tables, frame: Frame) -> Tables:
    """With two levels the search for nested rules has the others. With more, twins are merged."""
    if not frame.is_boolean:
        return tables
    kept = [not _is_nested(tuple(values)) for values in tables.values.tolist()]
    return Tables(*(column[np.array(kept, bool)] for column in tables))


@lru_cache(maxsize=4096)
def _is_nested(values: tuple[int, ...]) -> bool:
    for bit in range(len(values).bit_length() - 1):
        halves = [tuple(x for s, x in enumerate(values) if s >> bit & 1 == on) for on in (0, 1)]
        for half, rest in (halves, halves[::-1]):
            if len(set(half)) == 1:
                return _is_nested(rest)
    return len(values) == 1


def _steps(values: Array, levels: int, place: int) -> Array:
    """How each table changes as one input goes up a level."""
    split = values.astype(np.int8).reshape(len(values), levels**place, levels, -1)
    return np.diff(split, axis=2).reshape(len(values), -1)


@cache
def catalogue(frame: Frame) -> Tables | None:
    """Every table where there are few; for four on/off inputs, those of high prior."""
    if frame.has_few_tables:
        return unnested(described(all_points(frame.outcomes, frame.settings), frame), frame)
    if frame != Frame(2, 2, 4):
        return None
    every = described(np.indices([2] * 16, np.int8).reshape(16, -1).T, frame)
    return unnested(Tables(*(column[every.shapes > every.shapes.min()] for column in every)), frame)


@cache
def _template(levels: int, size: int) -> tuple[Array, Array]:
    """A table's tree, with the setting s as the child −1 − s; and a node of each input."""
    nodes: list[tuple[int, ...]] = []

    def grow(place: int, low: int, setting: int) -> int:
        if place == size:
            return -1 - setting
        if low == levels - 1:
            return grow(place + 1, 0, setting * levels + low)
        slot = len(nodes)
        nodes.append(())
        below, above = grow(place + 1, 0, setting * levels + low), grow(place, low + 1, setting)
        nodes[slot] = (place, low + 1, low, levels, below, above, NO_EDGE)
        return FIRST + slot

    grow(0, 0, 0)
    return np.array(nodes, NODE), np.arange(size)


def as_rules(tables: Tables, inputs: Array, frame: Frame, parent_prior: ParentPrior) -> Rules:
    """Each table on its own row of `inputs`."""
    template, firsts = _template(frame.levels, frame.size)
    nodes = np.tile(template, (len(inputs), 1))
    nodes["variable"] = inputs[:, template["variable"]]
    nodes["edge"][:, firsts] = 3 * inputs + tables.signs
    for side in ("below", "above"):
        leaves = np.flatnonzero(template[side] < 0)
        nodes[side][:, leaves] = tables.values[:, -1 - template[side][leaves]]
    lengths, n = np.full(len(inputs), len(template)), len(parent_prior.counts)
    return Rules(
        n,
        parent_prior.levels,
        nodes.ravel(),
        lengths,
        tables.shapes,
        lengths > 0,
        np.zeros(len(inputs)),
    )


def constants(parent_prior: ParentPrior) -> Rules:
    return _constants(len(parent_prior.counts), parent_prior.levels, parent_prior.outcomes)


@cache
def _constants(n: int, levels: int, count: int) -> Rules:
    nodes = np.array([(0, 1, 0, levels, x, x, NO_EDGE) for x in range(count)], NODE)
    ones = np.ones(count, np.int64)
    return Rules(n, levels, nodes, ones, np.full(count, -log(count)), ones == 0, np.zeros(count))


def filled(table: Array, levels: int) -> Array:
    """A table with `levels` levels on each axis: an input that has fewer stays at its highest."""
    return np.asarray(table[np.ix_(*(np.arange(levels).clip(max=k - 1) for k in table.shape))])


def complete_table_rule(points: Array, outcomes: Array, parent_prior: ParentPrior) -> Rules | None:
    """The rule that the rows spell out, if they hold every setting and do not conflict."""
    if parent_prior.counts.prod(dtype=float) > len(points):
        return None
    table = np.full(parent_prior.counts, -1)
    table[tuple(points.T)] = outcomes
    if (table < 0).any() or (table[tuple(points.T)] != outcomes).any():
        return None
    used = parent_prior.counts[_used(table)]
    if int(used.max(initial=1)) ** len(used) > _LARGEST_TABLE:
        return None
    return table_rule(table, range(table.ndim), parent_prior)


def table_rule(table: Array, inputs: Sequence[int] | Array, parent_prior: ParentPrior) -> Rules:
    """From a table with an axis for each of `inputs`, of which some may not matter."""
    table = table[tuple(slice(parent_prior.counts[j]) for j in inputs)]
    table = np.asarray(table.clip(max=parent_prior.outcomes - 1))
    if not (used := _used(table)):
        return constants(parent_prior).take(table.ravel()[:1])
    own = table[tuple(slice(None) if j in used else 0 for j in range(table.ndim))]
    frame = Frame(max(own.shape), parent_prior.outcomes, own.ndim)
    values = filled(own, frame.levels).reshape(1, -1)
    return as_rules(described(values, frame), np.array(inputs)[None, used], frame, parent_prior)


def _used(table: Array) -> list[int]:
    return [j for j in range(table.ndim) if np.diff(table, axis=j).any()]
