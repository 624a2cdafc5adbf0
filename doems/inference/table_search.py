"""Finding the sets of inputs, and the tables on them, that fit an output best."""

from functools import cache
from itertools import combinations
from math import log

import numpy as np

from doems._kernels import rule_scores
from doems._kernels.jit import Array
from doems.algebra import encode
from doems.inference import prior
from doems.inference.nested import packed
from doems.inference.prior import Wiring
from doems.inference.rules import Rules
from doems.inference.tables import (
    MONOTONE_RULES,
    MOST_TABLES,
    Tables,
    any_table,
    as_rules,
    catalogue,
    described,
    unnested,
)

_ALWAYS_SETTINGS, _MOST_SETTINGS = 9, 32
_WEIGHED_SUBSETS = 8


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
        return np.full(len(seen), any_table(levels, size))
    usual = log(prior.MONOTONE / MONOTONE_RULES.get(size, 6))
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
    kept = kept[_highest(scores.ravel()[kept], MOST_TABLES)]
    subset, table = np.divmod(kept, len(tables.values))
    chosen = Tables(*(column[table] for column in tables))
    return [as_rules(chosen, subsets[subset], points.shape[1], levels)] if len(kept) else []


def _with_majorities(majorities: Array, levels: int, size: int) -> Tables:
    listed = catalogue(levels, size)
    if listed and levels**levels**size <= MOST_TABLES:
        return listed
    own = described(np.array(sorted(set(map(tuple, majorities.tolist())))), levels, size)
    own = unnested(own, levels)
    if listed is None:
        return own
    new = own.shapes < listed.shapes.min() - 1e-9
    return Tables(*(np.concatenate([a, b[new]]) for a, b in zip(listed, own, strict=True)))
