"""Finding the sets of inputs, and the tables on them, that fit an output best."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from math import log, prod
from typing import NamedTuple

import numpy as np

from doems._kernels import rule_scores
from doems._kernels.jit import Array
from doems.algebra import encode
from doems.networks.models.logic import prior
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules
from doems.networks.models.logic.truth_tables import (
    MONOTONE_RULES,
    MOST_TABLES,
    Frame,
    Tables,
    as_rules,
    catalogue,
    described,
    filled,
    unnested,
)
from doems.networks.models.rules.nested import packed

# Tables with up to the first number of settings are always tried, and none with over the second.
_ALWAYS_SETTINGS, _MOST_SETTINGS = 9, 32
# Of each size, this many of the best sets of inputs get their tables scored.
_WEIGHED_SUBSETS = 8


class Fitting(NamedTuple):
    """One output's rows, the log likelihood by misses, its prior, and what is worth keeping."""

    points: Array
    outcomes: Array
    by_misses: Array
    parent_prior: ParentPrior
    floor: float
    most: int  # tables of each size


def small_tables(fitting: Fitting) -> list[Rules]:
    """The likeliest tables on the sets of inputs that fit best."""
    counts = sorted(set(fitting.parent_prior.counts.tolist()))
    return [rules for levels in counts for rules in _on_inputs_of(levels, fitting)]


def _on_inputs_of(levels: int, fitting: Fitting) -> Iterator[Rules]:
    """Tables whose inputs have at most so many levels, and one of them no fewer."""
    points, outcomes, by_misses, parent_prior, floor, _ = fitting
    rows, inputs = len(points), np.flatnonzero(parent_prior.counts <= levels)
    at_level = packed(points.T[inputs, None] == np.arange(levels)[:, None])
    classes = packed(outcomes == np.arange(parent_prior.outcomes)[:, None])
    costs, best = parent_prior.edges.max(axis=1)[inputs], np.empty((1, 0), np.int64)
    for size in range(1, min(len(parent_prior.sizes), len(inputs) + 1)):
        frame = Frame(levels, parent_prior.outcomes, size)
        # A large table with under two rows a setting could not be told from chance.
        if frame.settings > min(_MOST_SETTINGS, max(rows / 2, _ALWAYS_SETTINGS)):
            break
        flawless = by_misses[0] + size * costs.max() + parent_prior.sizes[size]
        if flawless + _best_shape(frame, np.array([frame.settings]))[0] <= floor:
            break
        if frame.is_boolean and size == 1:
            continue
        # All sets where that is cheap; else the best smaller ones, each with one more input.
        cheap = size <= (3 if classes.shape[1] <= 32 else 2)
        subsets = _all_subsets(len(inputs), size) if cheap else _grown(best, len(inputs))
        fits = np.empty((len(subsets), 2), np.int64)
        cells = np.empty((frame.settings, classes.shape[1]), np.int64)
        rule_scores.table_fits(at_level, classes, subsets, cells, fits)
        right, seen = fits.T
        bounds = by_misses[rows - right] + costs[subsets] @ np.ones(size) + parent_prior.sizes[size]
        order = _highest(bounds - log(frame.outcomes) * seen, _WEIGHED_SUBSETS)
        best, bounds = subsets[order], bounds[order] + _best_shape(frame, seen[order])
        promising = inputs[best[bounds > floor]]
        if len(promising := promising[(parent_prior.counts[promising] == levels).any(axis=1)]):
            yield from _weighed(promising, frame, fitting)


def _highest(scores: Array, count: int) -> Array:
    return (
        np.argpartition(-scores, count)[:count] if len(scores) > count else np.arange(len(scores))
    )


def _best_shape(frame: Frame, seen: Array) -> Array:
    """About the highest log prior of a table. A parity needs nearly all its settings seen."""
    if not frame.is_boolean:
        return np.full(len(seen), frame.any_table)
    usual = log(prior.MONOTONE / MONOTONE_RULES.get(frame.size, 6))
    return np.where(seen >= 0.9 * frame.settings, log(prior.PARITY / 2), usual)


def _grown(subsets: Array, n: int) -> Array:
    masks, bits = (1 << subsets).sum(axis=1), 1 << np.arange(n)
    grown = np.unique((masks[:, None] | bits)[masks[:, None] & bits == 0])
    return np.nonzero(grown[:, None] & bits)[1].reshape(len(grown), -1).copy()


@cache
def _all_subsets(n: int, size: int) -> Array:
    return np.array(list(combinations(range(n), size)), np.int64)


def _weighed(subsets: Array, frame: Frame, fitting: Fitting) -> Iterator[Rules]:
    """Score the catalogue on these sets of inputs, and the table that follows each one's rows."""
    points, outcomes, by_misses, parent_prior, floor, most = fitting
    shape = len(subsets), frame.settings, frame.outcomes
    cells = encode(points[:, subsets], frame.levels) + frame.settings * np.arange(len(subsets))
    votes = np.bincount((cells * frame.outcomes + outcomes[:, None]).ravel(), minlength=prod(shape))
    votes = votes.reshape(shape)
    if (parent_prior.counts[subsets] < frame.levels).any():
        # A table over levels that its input lacks would have false signs.
        for subset, majority in zip(subsets, votes.argmax(axis=2), strict=True):
            own = majority.reshape([frame.levels] * frame.size)
            own = filled(own[tuple(map(slice, parent_prior.counts[subset]))], frame.levels)
            if len((found := described(own.reshape(1, -1), frame)).values):
                yield as_rules(found, subset[None], frame, parent_prior)
        return
    tables = _with_majorities(votes.argmax(axis=2), frame)
    gives = tables.values[:, :, None] == np.arange(frame.outcomes)
    right = votes.reshape(len(subsets), -1) @ gives.reshape(-1, prod(shape[1:])).T.astype(float)
    scores = by_misses[len(points) - np.asarray(right, int)] + tables.shapes
    for j in range(frame.size):
        scores += parent_prior.edges[subsets[:, j]][:, tables.signs[:, j]]
    kept = np.flatnonzero(scores + parent_prior.sizes[frame.size] > floor)
    if len(kept := kept[_highest(scores.ravel()[kept], min(most, MOST_TABLES))]):
        chosen, table = np.divmod(kept, len(tables.values))
        yield as_rules(
            Tables(*(column[table] for column in tables)), subsets[chosen], frame, parent_prior
        )


def _with_majorities(majorities: Array, frame: Frame) -> Tables:
    listed = catalogue(frame)
    if listed and frame.has_few_tables:
        return listed
    own = unnested(described(np.array(sorted(set(map(tuple, majorities.tolist())))), frame), frame)
    if listed is None:
        return own
    new = own.shapes < listed.shapes.min() - 1e-9
    return Tables(*(np.concatenate([a, b[new]]) for a, b in zip(listed, own, strict=True)))
