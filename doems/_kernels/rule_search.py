"""Beam search for nested rules: "if A is off, off; else if B is on, on; …; else off".

Neighbouring tests with the same outcome form a layer, and stand in ascending order. The last test
could be turned round, so it joins the layer before it where it can. With two levels, each rule is
then written in exactly one way.

Long rules are each unlikely but together count for much, so keeping only the best would leave too
few inputs. With `draws`, the beam is a priority sample (Duffield, Lund and Thorup, 2007): the best
are sure to stay, and each of the others that stays stands for those like it that did not.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from doems._kernels.arithmetic import popcount
from doems._kernels.jit import Array, Record, kernel, step
from doems._kernels.rule_scores import (
    Bits,
    Children,
    score_levels,
    score_switches,
)
from doems._kernels.trees import FIRST, MINUS, MIXED, NO_EDGE, PLUS

# A rule, or the start of one, as its last test and its parent's place in the beam.
PATH = np.dtype(
    [(name, np.float64) for name in ("shape", "guide", "score", "multiplicity")]
    + [(name, np.int64) for name in ("parent", "test", "value", "other", "used", "depth")]
    + [(name, np.int64) for name in ("layers", "top")]
)


class Weights(NamedTuple):
    """The log prior of a nested rule, piece by piece."""

    guide: Array  # [test, its level]: for the test's variable and likely sign
    sizes: Array  # by the number of variables
    forms: Array  # [tests, layers, the first layer's level]
    tilts: Array  # [a test's level, whether it asks for the high side]
    outcomes: int  # how many levels the output has
    required: int  # a bit for each variable that a rule must use


class Best(NamedTuple):
    """The highest scores so far, as a heap with the lowest on top. Unused places hold −inf."""

    scores: Array
    slots: Array


class Work(NamedTuple):
    beam: Array  # `width` paths for each depth
    leading: Best
    found: Array
    kept: Best
    tests: Array
    values: Array
    low: Array
    high: Array
    counts: Array  # how many levels each variable has
    variables: Array  # of each test
    draws: Array  # exponential variates to add to scores, a power of two of them


@step
def _admit(best: Best, score: float) -> int:
    """Replace the lowest score, and return the slot that it frees."""
    slot, place = best.slots[0], 0
    while 2 * place + 1 < len(best.scores):
        child = 2 * place + 1
        if child + 1 < len(best.scores) and best.scores[child + 1] < best.scores[child]:
            child += 1
        if best.scores[child] >= score:
            break
        best.scores[place], best.slots[place] = best.scores[child], best.slots[child]
        place = child
    best.scores[place], best.slots[place] = score, slot
    return slot


@step
def _load(path: Record, work: Work, levels: int) -> None:
    """Spell out a path's tests, and the levels that they leave to each variable."""
    for variable in range(len(work.low)):
        work.low[variable], work.high[variable] = 0, work.counts[variable]
    for j in range(path.depth - 1, -1, -1):
        work.tests[j], work.values[j] = path.test, path.value
        variable, cut = divmod(path.test >> 1, levels - 1)
        if path.test & 1:
            work.high[variable] = min(work.high[variable], cut + 1)
        else:
            work.low[variable] = max(work.low[variable], cut + 1)
        path = work.beam[path.parent]


@step
def _extend(parent: int, weights: Weights, children: Children, work: Work) -> int:
    """Offer every next test to the beam, and every finished rule. Returns how many were kept."""
    path, levels, kept = work.beam[parent], len(weights.tilts), 0
    depth, width, draw = path.depth + 1, len(work.leading.scores), parent * 0x2545F4914F6CDD1D
    for value in range(weights.outcomes):
        joins = depth > 1 and value == path.value
        layers, top = path.layers + (not joins), value if depth == 1 else path.top
        start = path.shape + path.guide + path.multiplicity + weights.forms[depth, layers, top]
        for test in range(path.test + 1 if joins else 0, len(weights.guide)):
            variable = work.variables[test]
            used = path.used | 1 << variable
            size, unmet = popcount(used), popcount(weights.required & ~used)
            guide = 0 if used == path.used else weights.guide[test, value]
            tilt = weights.tilts[value, test & 1]
            prior = start + tilt + guide + weights.sizes[min(size, len(weights.sizes) - 1)]
            draw = draw * 6364136223846793005 + 1442695040888963407
            jitter = work.draws[draw >> 40 & (len(work.draws) - 1)]
            last_jitter = work.draws[draw >> 28 & (len(work.draws) - 1)]
            bound = prior + children.bound[test, value]  # no finished rule scores more
            if (
                bound + jitter <= work.leading.scores[0]
                and bound + last_jitter <= work.kept.scores[0]
            ):
                continue
            cut = (test >> 1) - variable * (levels - 1) + 1
            again = joins and variable == work.variables[path.test] and (test ^ path.test) & 1 == 0
            fits = work.low[variable] < cut < work.high[variable]
            if again or not fits or size + unmet >= len(weights.sizes):
                continue
            # The test's own level stands for "not finished".
            for other in range(weights.outcomes):
                if other == value:
                    score = bound
                    if score + jitter <= work.leading.scores[0]:
                        continue
                    new = work.beam[depth * width + _admit(work.leading, score + jitter)]
                else:
                    score = prior + children.finished[test, value, other]
                    canonical = joins or (test & 1 and (depth == 1 or other != path.value))
                    if unmet or score + last_jitter <= work.kept.scores[0] or not canonical:
                        continue
                    new = work.found[_admit(work.kept, score + last_jitter)]
                    kept += 1
                new.parent, new.test, new.value, new.other = parent, test, value, other
                new.shape, new.guide = path.shape + tilt, path.guide + guide
                new.used, new.depth, new.layers, new.top = used, depth, layers, top
                new.score, new.multiplicity = score, path.multiplicity
    return kept


@step
def _reweight(paths: Array, threshold: float) -> None:
    """A path that needed its draw to stay counts as much as one that just did not."""
    for path in paths:
        path.multiplicity += max(0.0, threshold - path.score) if path.depth else 0


@step
def _write(path: Record, work: Work, levels: int, tree: Array) -> None:
    _load(path, work, levels)
    for variable in range(len(work.low)):
        work.low[variable], work.high[variable] = 0, work.counts[variable]
    for j in range(path.depth):
        node, up, value = tree[j], work.tests[j] & 1, work.values[j]
        variable, cut = divmod(work.tests[j] >> 1, levels - 1)
        node.variable, node.cut = variable, cut + 1
        node.low, node.high = work.low[variable], work.high[variable]
        onward = FIRST + j + 1 if j + 1 < path.depth else path.other
        if up:
            node.below, node.above, work.high[variable] = onward, value, cut + 1
        else:
            node.below, node.above, work.low[variable] = value, onward, cut + 1
        least = most = path.other
        for later in range(j + 1, path.depth):
            least, most = min(least, work.values[later]), max(most, work.values[later])
        sign = MIXED if least < value < most else PLUS if (value >= most) == up else MINUS
        node.edge = 3 * variable + sign
        for earlier in tree[:j]:
            if earlier.variable == variable and earlier.edge != NO_EDGE:
                earlier.edge = node.edge if earlier.edge == node.edge else 3 * variable + MIXED
                node.edge = NO_EDGE


@kernel
def search(bits: Bits, weights: Weights, children: Children, work: Work, trees: Array) -> None:
    """Fill `work.found` and `trees` with the best rules. Unused places keep the depth 0."""
    levels, width = len(weights.tilts), len(work.leading.scores)
    for depth in range(trees.shape[1]):
        for place in range(width):
            work.leading.scores[place] = -inf
        kept = 0
        for parent in range(depth * width, depth * width + (width if depth else 1)):
            if work.beam[parent].depth == depth:
                _load(work.beam[parent], work, levels)
                if levels == 2:
                    score_switches(bits, work.tests, work.values, depth, children)
                else:
                    score_levels(bits, work.tests, work.values, depth, children)
                kept += _extend(parent, weights, children, work)
        _reweight(work.beam[(depth + 1) * width : (depth + 2) * width], work.leading.scores[0])
        if not kept and work.kept.scores[0] > -inf:
            break
    _reweight(work.found, work.kept.scores[0])
    for rule in range(len(trees)):
        _write(work.found[rule], work, levels, trees[rule])
