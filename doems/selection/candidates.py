"""The settings among which a plan, or the search for the best setting, chooses."""

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ANY, matching
from doems.designs import grid
from doems.errors import InputError
from doems.selection.model import Model

NOTHING_FORBIDDEN = np.empty((0, 0), np.int64)

# A grid of up to this many settings is searched whole, and a larger one by a sample this large.
MOST_CANDIDATES = 2048

_REPAIRS = 50


def is_searched_whole(model: Model) -> bool:
    return model.sheet.space.size <= MOST_CANDIDATES


def candidate_runs(model: Model, forbidden: Array, most: int = MOST_CANDIDATES) -> Array:
    """Allowed settings as the levels' numbers. `forbidden` holds patterns, with ANY for a star."""
    counts = np.array(model.sheet.space.counts)
    if model.sheet.space.size <= most:
        runs = grid([range(count) for count in counts])
    else:
        random = np.random.default_rng(0)
        runs = random.integers(counts, size=(most, len(counts)))
        # Many patterns together can forbid nearly all random settings, so those are drawn again
        # in just the factors that a pattern names.
        for _ in range(_REPAIRS):
            if not matching(runs, forbidden).any():
                break
            for pattern in forbidden:
                redrawn = matching(runs, pattern[None])[:, None] & (pattern != ANY)
                runs = np.where(redrawn, random.integers(counts, size=runs.shape), runs)
        runs = np.unique(runs, axis=0)
    if not len(runs := runs[~matching(runs, forbidden)]):
        found = "Every setting" if model.sheet.space.size <= most else "Every setting tried"
        raise InputError(f"{found} is forbidden. Allow some.", "forbidden")
    return runs


def neighbours(model: Model, run: Array, forbidden: Array) -> Array:
    """The allowed settings that differ from this one in at most one factor."""
    counts = model.sheet.space.counts
    runs = np.tile(run, (sum(counts), 1))
    levels = np.concatenate([np.arange(count) for count in counts])
    runs[range(len(runs)), np.repeat(range(len(counts)), counts)] = levels
    return runs[~matching(runs, forbidden)]


def climbed(model: Model, start: Array, coefficients: Array, forbidden: Array) -> Array:
    """Change one factor at a time, for as long as that raises the response."""
    height = (model.terms.at(start[None]) @ coefficients)[0]
    while True:
        runs = neighbours(model, start, forbidden)
        heights = model.terms.at(runs) @ coefficients
        if heights.max() <= height + 1e-9 * np.abs(heights).max():
            return start
        start, height = runs[first_best(heights)], heights.max()


def first_best(scores: Array) -> int:
    """The first of those that tie for the most, so that rounding errors decide nothing."""
    return int(np.argmax(scores >= scores.max() - 1e-9 * abs(scores.max())))
