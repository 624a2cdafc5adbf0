"""Running the search for nested rules."""

from typing import NamedTuple

import numpy as np

from doems._kernels import rule_search
from doems._kernels.jit import Array
from doems._kernels.rule_scores import Bits, Children
from doems._kernels.rule_search import PATH, Best, Work
from doems._kernels.trees import FIRST, MINUS, NODE, PLUS
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.logic.truth_tables import constants

# A sampled rule stands for a little less than is fair, so that one of them cannot swamp the rest.
_TEMPERING = 0.9
_SIDES = np.array([[False], [True]])
_EXPONENTIAL_DRAWS = -np.log((np.arange(4096) + 0.5) / 4096)


class BeamSize(NamedTuple):
    """Fixed by the size of the data and never by the clock, so that answers repeat."""

    width: int
    rules: int
    sampled: bool = False

    def within(self, width: float, rules: float) -> "BeamSize":
        width, rules = max(4, min(self.width, width)), max(16, min(self.rules, rules))
        return BeamSize(int(width), int(rules), self.sampled)


def packed(flags: Array) -> Array:
    """Rows, on the last axis, as bits in words."""
    padded = np.zeros((*flags.shape[:-1], flags.shape[-1] // 64 * 64 + 64), bool)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1).view(np.int64)


def passing_levels(points: Array, levels: int) -> Array:
    """[test, row]: whether each test holds."""
    under = points.T[:, None, None] < np.arange(1, levels)[:, None, None]
    return np.asarray(under ^ _SIDES).reshape(2 * len(under) * (levels - 1), len(points))


def nested_rules(bits: Bits, parent_prior: ParentPrior, effort: BeamSize) -> Rules:
    n, levels, weights = len(parent_prior.edges), parent_prior.levels, parent_prior.for_search
    tests, depth = len(weights.guide), min(len(weights.forms) - 1, n * (levels - 1))
    children = Children(
        finished=np.empty((tests, levels, levels)),
        bound=np.empty((tests, levels)),
        rest=np.empty(bits.passing.shape[1], np.int64),
        counts=np.empty((2, levels, 2), np.int64),
    )
    work = Work(
        beam=np.zeros((depth + 1) * effort.width, PATH),
        leading=_empty_heap(effort.width),
        found=np.zeros(effort.rules, PATH),
        kept=_empty_heap(effort.rules),
        tests=np.empty(depth, np.int64),
        values=np.empty(depth, np.int64),
        low=np.empty(n, np.int64),
        high=np.empty(n, np.int64),
        counts=parent_prior.counts,
        variables=np.arange(tests) // (2 * levels - 2),
        draws=_EXPONENTIAL_DRAWS if effort.sampled else np.zeros(1),
    )
    trees = np.empty((effort.rules, depth), NODE)
    rule_search.search(bits, weights, children, work, trees)
    lengths = work.found["depth"]
    found = work.found.take(lengths.nonzero()[0])
    nodes = trees.ravel().take((np.arange(depth) < lengths[:, None]).ravel().nonzero()[0])
    shapes = found["shape"] + weights.forms[found["depth"], found["layers"], found["top"]]
    if levels > 2:  # a test is one of its node's cuts
        cuts = np.log(parent_prior.counts - 1)[nodes["variable"]]
        shapes -= np.bincount(np.arange(len(found)).repeat(found["depth"]), cuts, len(found))
    tabled, multiplicity = np.zeros(len(found), bool), _TEMPERING * found["multiplicity"]
    return Rules(n, levels, nodes, found["depth"], shapes, tabled, multiplicity)


def with_fallbacks(rules: Rules, parent_prior: ParentPrior) -> Rules:
    """Add the constants; and if no rule has all the required edges, their "and"."""
    parts, inputs = [rules, constants(parent_prior)], np.flatnonzero(parent_prior.required).tolist()
    if inputs and not np.isfinite(parent_prior.of(rules)).any():
        nodes = []
        for place, j in enumerate(inputs, 1):
            onward = FIRST + place if place < len(inputs) else parent_prior.outcomes - 1
            sign = PLUS if parent_prior.edges[j, PLUS] > -np.inf else MINUS
            sides = (0, onward) if sign == PLUS else (onward, 0)
            nodes.append((j, 1, 0, parent_prior.levels, *sides, 3 * j + sign))
        tree, zero = np.array(nodes, NODE), np.zeros(1)
        shape = zero - len(inputs) * np.log(2)
        parts.append(
            Rules(rules.n, rules.levels, tree, np.array([len(tree)]), shape, zero > 0, zero)
        )
    return joined(parts)


def _empty_heap(size: int) -> Best:
    return Best(np.full(size, -np.inf), np.arange(size))
