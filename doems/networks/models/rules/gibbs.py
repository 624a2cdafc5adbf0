"""Sampling one rule a node, so that no nodes explain each other for free.

In a settled state "A = B" with "B = A" fits every row, and predicts none. So a network pays for
each row in which a node could as well have settled at another level, held there by a loop.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from doems._kernels import networks as kernels
from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.rules.ensemble import bit_planes, candidates_of, in_words, reach_for
from doems.networks.models.rules.node_posterior import NodePosterior
from doems.networks.models.rules.propagation import CellBeliefs
from doems.reading import MISSING

# What a loop costs in log probability for each row: the first where the node left the control's
# level with only the loop to explain it, and the second where it merely stayed at that level. The
# costs stand in for a likelihood, and were chosen on simulated screens.
LOOP_COSTS = np.array([2.0, 0.3])
# The costs rise from this share, so that each loop is broken where that costs least.
_FIRST_SHARE = 0.01
# The costs are counted on a sample of this many rows, and scaled up.
_MOST_ROWS = 255


class Chains(NamedTuple):
    number: int
    sweeps: int


def sampled_networks(
    posteriors: Sequence[NodePosterior], cells: CellBeliefs, chains: Chains
) -> tuple[Array, list[NodePosterior]]:
    """[network, output]: a place in its rules; and each output's marginal over all networks."""
    evidence, random = cells.evidence, np.random.default_rng(0)
    logs = [posterior.logs for posterior in posteriors]
    orders = [np.argsort(-own, kind="stable")[: np.isfinite(own).sum()] for own in logs]
    logs = [own[order] - own.max() for own, order in zip(logs, orders, strict=True)]
    rules = [own.rules.take(order) for own, order in zip(posteriors, orders, strict=True)]
    candidates = candidates_of(rules, evidence.own)
    cumulative = [np.cumsum(weights) / weights.sum() for weights in map(np.exp, logs)]
    draws = [own.searchsorted(random.random(chains.number) * own[-1]) for own in cumulative]
    kept = chains.sweeps // 4  # the sweeps at the full cost
    networks = np.tile(np.column_stack(draws) + candidates.firsts[:-1], (kept, 1, 1))
    steady = np.flatnonzero(evidence.table.steady)
    some = steady if len(steady) <= _MOST_ROWS else random.choice(steady, _MOST_ROWS, replace=False)
    rows = _steady_rows(evidence, cells.beliefs()[some].argmax(axis=2), some)
    total = candidates.firsts[-1]
    chain = kernels.Chain(
        logs=np.concatenate(logs),
        cumulative=np.concatenate(cumulative),
        fitted=np.zeros((total, len(rows.state), evidence.levels), np.int64),
        relaxed=rows.state.copy(),
        reach=reach_for(candidates),
        scores=np.empty(total),
        seed=np.ones(1, np.int64),
    )
    rising = np.geomspace(_FIRST_SHARE * len(some) / len(steady), 1, chains.sweeps - kept)
    shares = np.append(rising, np.ones(kept)) * len(steady) / len(some)
    schedule, marginals = np.outer(shares, LOOP_COSTS), np.zeros(total)
    kernels.gibbs(candidates, rows, schedule, chain, np.arange(len(rules)), networks, marginals)
    networks, linked = networks[::-1].reshape(-1, len(rules)), []
    for k, (posterior, order) in enumerate(zip(posteriors, orders, strict=True)):
        first, weights = candidates.firsts[k], np.zeros(len(posterior.rules))
        weights[order] = marginals[first : first + len(order)] / chains.number
        networks[:, k] = order[networks[:, k] - first]
        linked.append(posterior.reweighted(weights))
    return networks, linked


def _steady_rows(evidence: Evidence, states: Array, rows: Array) -> kernels.SteadyRows:
    table, own, control = evidence.table, evidence.own, evidence.control
    left, seen = states != control, table.outputs[rows] != MISSING
    toggled = np.where(left, control, np.where(states > 0, 0, evidence.counts - 1))
    return kernels.SteadyRows(
        bit_planes(states, evidence.levels),
        bit_planes(toggled, evidence.levels),
        *map(in_words, (~table.held[rows][:, own], seen & left[:, own], seen & ~left[:, own])),
    )
