"""Networks drawn from the nodes' regressions on each other.

Real rows are neither independent nor linear, so one posterior would be too sure of itself. The
regressions are repeated on subsamples of the rows, and their posteriors are averaged.
"""

from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, PLUS
from doems.budget import Meter
from doems.networks.evidence import Evidence
from doems.networks.models.graded.directions import sampled_orders
from doems.networks.models.graded.node_regression import node_regression
from doems.networks.models.graded.shifts import shift_factors
from doems.networks.models.graded.values import Values
from doems.networks.models.logic.prior import ACTIVATING, Knowledge
from doems.networks.models.orders import has_required_loop

# These four were chosen on the simulations of `tests/graded.py`.
# A node is expected to have this many regulators, but no edge starts above the given probability.
REGULATORS, MOST_LIKELY = 1.5, 0.25
# A node's prior odds of regulating another rise by this share for each further target that it has.
FURTHER_TARGET = 0.5
# The share of rows in a subsample. A smaller one makes edges less sure, but hardly reorders them.
SUBSAMPLE = 0.75
# With more rows than this, every slight departure from a straight line would become a sure edge.
LARGEST_SUBSAMPLE = 400
# These only set the effort: the number of subsamples is such as to give about so many regressions.
_REGRESSIONS, _MOST_SUBSAMPLES, _FEWEST_SUBSAMPLES, _BRIEF_SUBSAMPLES = 640, 32, 4, 2


class Networks(NamedTuple):
    """The fields of `NodeDraws`, with an axis for the outputs; and each edge's probability."""

    weights: Array  # [draw, output, input]
    persistence: Array  # [draw, output]
    intercepts: Array  # [draw, output]
    noise: Array  # [draw, output]
    wirings: Array  # [draw, output, input]
    support: Array  # [output, input, sign]


def prior_chances(evidence: Evidence, knowledge: Knowledge) -> Array:
    """[output, input]: the probability of each edge before any row is seen."""
    odds = _prior_odds(evidence, knowledge) @ [ACTIVATING, 1 - ACTIVATING]
    return np.where(knowledge.required, 1, odds / (1 + odds))


def _prior_odds(evidence: Evidence, knowledge: Knowledge) -> Array:
    """[output, input, sign], for activating and for inhibiting."""
    chance = min(REGULATORS / len(evidence.names), MOST_LIKELY)
    odds = chance / (1 - chance) * knowledge.factors[..., [PLUS, MINUS]]
    if evidence.table.series:  # A node's own last value is always there, and is no edge.
        odds[evidence.own[:, None] == np.arange(odds.shape[1])] = 0
    return np.asarray(odds)


def fit_networks(values: Values, knowledge: Knowledge, meter: Meter, brief: bool) -> Networks:
    evidence = values.evidence
    odds = _prior_odds(evidence, knowledge) * shift_factors(values)
    nodes = [
        node_regression(values, output, odds=odds[output], required=required)
        for output, required in enumerate(knowledge.required)
    ]
    count = int(np.clip(_REGRESSIONS // len(nodes), _FEWEST_SUBSAMPLES, _MOST_SUBSAMPLES))
    subsamples = _subsamples(evidence, _BRIEF_SUBSAMPLES if brief else count)
    meter.check("inferring the regulators")
    # A first pass shows which nodes regulate many others, and which are worth ordering.
    rows = evidence.some_rows(LARGEST_SUBSAMPLE)
    first = (node.posterior(subsample=rows, chances=node.chances, seed=0) for node in nodes)
    likely = np.array([posterior.probability for posterior in first])
    chances = _favouring_hubs(np.array([node.chances for node in nodes]), likely)
    allowed = np.ones((len(subsamples), *chances.shape), bool)
    # What a node's own holds did shows its edges' direction, so those need follow no order.
    is_directed = evidence.table.held.any(axis=0) | evidence.readouts
    if (
        evidence.table.steady.all()
        and not is_directed[evidence.own].all()
        and not has_required_loop(knowledge.required, evidence.own)
    ):
        meter.check("ordering the nodes")
        places = sampled_orders(values, likely, chances, subsamples, brief=brief)
        allowed[:, :, evidence.own] = places[:, None, :] < places[:, :, None]
        allowed |= knowledge.required | is_directed
    averages = []
    for output, node in enumerate(nodes):
        meter.check("inferring the regulators")
        posteriors = [
            node.posterior(subsample=rows, chances=chances[output] * edges[output], seed=seed)
            for seed, (rows, edges) in enumerate(zip(subsamples, allowed, strict=True))
        ]
        averages.append(node.averaged(posteriors))
    draws, support = zip(*averages, strict=True)
    fields = [np.stack(field, axis=1) for field in zip(*draws, strict=True)]
    return Networks._make([*fields, np.array(support)])


def _favouring_hubs(chances: Array, likely: Array) -> Array:
    """A node that regulates others is likelier to regulate one more."""
    factors = 1 + FURTHER_TARGET * (likely.sum(axis=0) - likely)
    factors /= factors.mean(axis=1, keepdims=True)
    return np.asarray(chances * factors / (1 - chances + chances * factors))


def _subsamples(evidence: Evidence, count: int) -> Array:
    """[subsample, row]: masks. The steps of a series stay together in blocks."""
    rows, random = len(evidence.following), np.random.default_rng(0)
    # The cube root is the usual length of a block (Hall, Horowitz and Jing, 1995).
    length = round(rows ** (1 / 3)) if evidence.table.series else 1
    blocks = (np.arange(rows) + random.integers(length, size=(count, 1))) // length
    turns = np.take_along_axis(random.random((count, rows + 1)), blocks, axis=1)
    size = min(LARGEST_SUBSAMPLE, int(np.ceil(SUBSAMPLE * rows)))
    return np.asarray(turns.argsort(axis=1, kind="stable").argsort(axis=1) < size)
