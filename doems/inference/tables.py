"""Rules that need not be nested: any table on a few inputs, such as a majority or an xor.

A table lists a rule's levels at all settings of its inputs, the first input changing slowest.
"""

from functools import cache, lru_cache
from itertools import combinations
from math import log
from typing import NamedTuple

import numpy as np

from doems._kernels import rule_scores
from doems._kernels.jit import Array
from doems._kernels.trees import FIRST, MINUS, MIXED, NO_EDGE, NODE, PLUS
from doems.algebra import all_points, encode
from doems.inference import prior
from doems.inference.nested import packed
from doems.inference.prior import Wiring
from doems.inference.rules import Rules

_ALWAYS_SETTINGS, _MOST_SETTINGS = 9, 32
_WEIGHED_SUBSETS = 8
_MOST_TABLES = 256
# The on/off rules that depend on all of k inputs, and are monotone in each but not nested.
_MONOTONE_RULES = {3: 8, 4: 1088, 5: 209_984}


class Tables(NamedTuple):
    values: Array  # [table, setting]
    signs: Array  # [table, input]
    shapes: Array


def described(values: Array, levels: int, size: int) -> Tables:
    """Those of these tables that depend on all their inputs, with their signs and log priors."""
    steps = [_steps(values, levels, j) for j in range(size)]
    rises, falls = (np.array([(way * s > 0).any(axis=1) for s in steps]).T for way in (1, -1))
    signs = np.where(rises & falls, MIXED, np.where(rises, PLUS, MINUS))
    shapes = np.full(len(values), _any_table(levels, size))
    if levels == 2:
        tilts = np.array([2 * prior.ACTIVATING, 2 - 2 * prior.ACTIVATING, 0])[signs].prod(axis=1)
        monotone = tilts / _MONOTONE_RULES.get(size, np.inf)
        parity = np.all([s.all(axis=1) for s in steps], axis=0) / 2
        shapes = np.log(np.exp(shapes) + prior.MONOTONE * monotone + prior.PARITY * parity)
    kept = (rises | falls).all(axis=1)
    return Tables(values[kept], signs[kept], shapes[kept])


def _any_table(levels: int, size: int) -> float:
    return float(log(prior.ANY_TABLE) - levels**size * log(levels))


def _unnested(tables: Tables, levels: int) -> Tables:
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
def _catalogue(levels: int, size: int) -> Tables | None:
    """Every table where there are few; for four on/off inputs, those of high prior."""
    if levels**levels**size <= _MOST_TABLES:
        return _unnested(described(all_points(levels, levels**size), levels, size), levels)
    if (levels, size) != (2, 4):
        return None
    every = described(np.indices([2] * 16, np.int8).reshape(16, -1).T, 2, 4)
    return _unnested(Tables(*(column[every.shapes > every.shapes.min()] for column in every)), 2)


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


def small_tables(
    points: Array, outcomes: Array, levels: int, by_misses: Array, wiring: Wiring, floor: float
) -> list[Rules]:
    """The likeliest tables on the sets of inputs that fit best, if they score above `floor`."""
    (rows, n), found = points.shape, []
    at_level = packed(points.T[:, None] == np.arange(levels)[:, None])
    classes = packed(outcomes == np.arange(levels)[:, None])
    costs, best = wiring.edges.max(axis=1), np.empty((1, 0), np.int64)
    for size in range(1 + (levels == 2), len(wiring.sizes)):
        # A large table with under two rows a setting could not be told from chance.
        if levels**size > min(_MOST_SETTINGS, max(rows / 2, _ALWAYS_SETTINGS)):
            break
        # All sets where that is cheap; else the best smaller ones, each with one more input.
        cheap = size <= (3 if classes.shape[1] <= 32 else 2)
        subsets = _all_subsets(n, size) if cheap else _grown(best, n)
        fits = np.empty((len(subsets), 2), np.int64)
        cells = np.empty((levels**size, classes.shape[1]), np.int64)
        rule_scores.table_fits(at_level, classes, subsets, cells, fits)
        right, seen = fits.T
        bounds = by_misses[rows - right] + costs[subsets] @ np.ones(size) + wiring.sizes[size]
        order = _highest(bounds - log(levels) * seen, _WEIGHED_SUBSETS)
        best, bounds = subsets[order], bounds[order] + _best_shape(levels, size, seen[order])
        if len(hopeful := best[bounds > floor]):
            found += _weighed(points, outcomes, levels, hopeful, by_misses, wiring, floor)
    return found


def _highest(scores: Array, count: int) -> Array:
    return (
        np.argpartition(-scores, count)[:count] if len(scores) > count else np.arange(len(scores))
    )


def _best_shape(levels: int, size: int, seen: Array) -> Array:
    """About the highest log prior of a table. A parity needs nearly all its settings seen."""
    if levels > 2:
        return np.full(len(seen), _any_table(levels, size))
    usual = log(prior.MONOTONE / _MONOTONE_RULES.get(size, 6))
    return np.where(seen >= 0.9 * 2**size, log(prior.PARITY / 2), usual)


def _grown(subsets: Array, n: int) -> Array:
    masks, bits = (1 << subsets).sum(axis=1), 1 << np.arange(n)
    grown = np.unique((masks[:, None] | bits)[masks[:, None] & bits == 0])
    return np.nonzero(grown[:, None] & bits)[1].reshape(len(grown), -1).copy()


@cache
def _all_subsets(n: int, size: int) -> Array:
    return np.array(list(combinations(range(n), size)), np.int64)


def _weighed(
    points: Array,
    outcomes: Array,
    levels: int,
    subsets: Array,
    by_misses: Array,
    wiring: Wiring,
    floor: float,
) -> list[Rules]:
    """Score the catalogue on these sets of inputs, and the table that follows each one's rows."""
    count, size = subsets.shape
    settings = levels**size
    cells = (encode(points[:, subsets], levels) + settings * np.arange(count)) * levels
    votes = np.bincount((cells + outcomes[:, None]).ravel(), minlength=count * settings * levels)
    tables = _with_majorities(votes.reshape(count, settings, levels).argmax(axis=2), levels, size)
    if not len(tables.values):
        return []
    votes = votes.reshape(count, settings, levels).astype(np.float32)
    right = sum(
        votes[:, :, x] @ np.equal(tables.values.T, x).astype(np.float32) for x in range(levels)
    )
    scores = by_misses[len(points) - np.asarray(right, int)] + tables.shapes + wiring.sizes[size]
    for j in range(size):
        scores += wiring.edges[subsets[:, j]][:, tables.signs[:, j]]
    kept = np.flatnonzero(scores > floor)
    kept = kept[_highest(scores.ravel()[kept], _MOST_TABLES)]
    subset, table = np.divmod(kept, len(tables.values))
    chosen = Tables(*(column[table] for column in tables))
    return [as_rules(chosen, subsets[subset], points.shape[1], levels)] if len(kept) else []


def _with_majorities(majorities: Array, levels: int, size: int) -> Tables:
    catalogue = _catalogue(levels, size)
    if catalogue and levels**levels**size <= _MOST_TABLES:
        return catalogue
    own = described(np.array(sorted(set(map(tuple, majorities.tolist())))), levels, size)
    own = _unnested(own, levels)
    if catalogue is None:
        return own
    new = own.shapes < catalogue.shapes.min() - 1e-9
    return Tables(*(np.concatenate([a, b[new]]) for a, b in zip(catalogue, own, strict=True)))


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
