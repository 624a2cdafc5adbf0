"""Rules that need not be nested: any table on a few inputs, such as a majority or an xor.

A table lists a rule's levels at all settings of its inputs, the first input changing slowest.
"""

from functools import cache, lru_cache
from math import log
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import FIRST, MINUS, MIXED, NO_EDGE, NODE, PLUS
from doems.algebra import all_points, encode
from doems.inference import prior
from doems.inference.rules import Rules

MOST_TABLES = 256
# The on/off rules that depend on all of k inputs, and are monotone in each but not nested.
MONOTONE_RULES = {3: 8, 4: 1088, 5: 209_984}


class Tables(NamedTuple):
    values: Array  # [table, setting]
    signs: Array  # [table, input]
    shapes: Array


def described(values: Array, levels: int, size: int) -> Tables:
    """Those of these tables that depend on all their inputs, with their signs and log priors."""
    steps = [_steps(values, levels, j) for j in range(size)]
    rises, falls = (np.array([(way * s > 0).any(axis=1) for s in steps]).T for way in (1, -1))
    signs = np.where(rises & falls, MIXED, np.where(rises, PLUS, MINUS))
    shapes = np.full(len(values), any_table(levels, size))
    if levels == 2:
        tilts = np.array([2 * prior.ACTIVATING, 2 - 2 * prior.ACTIVATING, 0])[signs].prod(axis=1)
        monotone = tilts / MONOTONE_RULES.get(size, np.inf)
        parity = np.all([s.all(axis=1) for s in steps], axis=0) / 2
        shapes = np.log(np.exp(shapes) + prior.MONOTONE * monotone + prior.PARITY * parity)
    kept = (rises | falls).all(axis=1)
    return Tables(values[kept], signs[kept], shapes[kept])


def any_table(levels: int, size: int) -> float:
    return float(log(prior.ANY_TABLE) - levels**size * log(levels))


def unnested(tables: Tables, levels: int) -> Tables:
    """With two levels the search for nested rules has the others. With more, twins are merged."""
    if levels > 2:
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
def catalogue(levels: int, size: int) -> Tables | None:
    """Every table where there are few; for four on/off inputs, those of high prior."""
    if levels**levels**size <= MOST_TABLES:
        return unnested(described(all_points(levels, levels**size), levels, size), levels)
    if (levels, size) != (2, 4):
        return None
    every = described(np.indices([2] * 16, np.int8).reshape(16, -1).T, 2, 4)
    return unnested(Tables(*(column[every.shapes > every.shapes.min()] for column in every)), 2)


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


def as_rules(tables: Tables, inputs: Array, n: int, levels: int) -> Rules:
    """Each table on its own row of `inputs`."""
    template, firsts = _template(levels, inputs.shape[1])
    nodes = np.tile(template, (len(inputs), 1))
    nodes["variable"] = inputs[:, template["variable"]]
    nodes["edge"][:, firsts] = 3 * inputs + tables.signs
    for side in ("below", "above"):
        leaves = np.flatnonzero(template[side] < 0)
        nodes[side][:, leaves] = tables.values[:, -1 - template[side][leaves]]
    lengths = np.full(len(inputs), len(template))
    return Rules(
        n, levels, nodes.ravel(), lengths, tables.shapes, lengths > 0, np.zeros(len(inputs))
    )


@cache
def constants(n: int, levels: int) -> Rules:
    nodes = np.array([(0, 1, 0, levels, x, x, NO_EDGE) for x in range(levels)], NODE)
    ones = np.ones(levels, np.int64)
    return Rules(n, levels, nodes, ones, np.full(levels, -log(levels)), ones == 0, np.zeros(levels))


def spelt_out(points: Array, outcomes: Array, levels: int) -> Rules | None:
    """The rule that the rows spell out, if they hold every setting and do not conflict."""
    n = points.shape[1]
    if levels**n > len(points):
        return None
    table, codes = np.full(levels**n, -1), encode(points, levels)
    table[codes] = outcomes
    if (table < 0).any() or (table[codes] != outcomes).any():
        return None
    used = [j for j in range(n) if _steps(table[None], levels, j).any()]
    if not used:
        return constants(n, levels).take(table[:1])
    own = table.reshape([levels] * n)[tuple(slice(None) if j in used else 0 for j in range(n))]
    return as_rules(described(own.reshape(1, -1), levels, len(used)), np.array([used]), n, levels)
