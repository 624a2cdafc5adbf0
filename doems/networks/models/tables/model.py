"""With many noisy rows, such as single cells, no rule is exact: a Bayesian network stands in.

Each output has a table of probabilities on its parents, scored on the rows in which it is not
held (Cooper and Yoo, 1999). Real cells are not independent draws from any such network, so the
posterior is averaged over resamples of a bounded size. Its likeliest levels are reported as rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, MIXED, PLUS
from doems.algebra import all_points
from doems.budget import Meter
from doems.networks.evidence import FREE, Evidence, padded
from doems.networks.models.logic.prior import ParentPrior
from doems.networks.models.logic.rule_set import Rules, joined
from doems.networks.models.logic.truth_tables import Frame, Tables, as_rules, constants, table_rule
from doems.networks.models.orders import sampled_orders
from doems.networks.models.rules.ensemble import Ensemble, Outcomes
from doems.networks.models.rules.node_posterior import NodePosterior, fixed_posterior
from doems.networks.models.tables.multinomial import (
    TableLikelihood,
    parent_set_scores,
    votes_of,
)
from doems.reading import MISSING

# A resample has this many rows, or this many for each different experiment, within the bound.
RESAMPLE, ROWS_AN_EXPERIMENT, LARGEST_RESAMPLE = 1200, 100, 5000
CANDIDATES, MOST_PARENTS, MOST_SETTINGS = 10, 4, 32
_WORTH_KEEPING = 1e-3
_CELLS_A_NETWORK = 32
# A parent has a sign if this share of its effect goes one way.
_AGREEMENT = 0.8


@dataclass(frozen=True, eq=False)
class BayesianEnsemble(Ensemble):
    """Each of `rules` only marks a parent set: it is on if any of those parents is."""

    tables: Sequence[TableLikelihood]
    orders: Array  # [network, turn]: the outputs, parents first

    def outcomes(self, holds: Array) -> Outcomes:
        """By ancestral sampling."""
        random, levels = np.random.default_rng(0), self.rules[0].levels
        chances = np.zeros((len(self.networks), len(holds), len(self.own), levels))
        start = np.where(holds == FREE, self.control, holds)
        for number, (network, order) in enumerate(zip(self.networks, self.orders, strict=True)):
            states = np.repeat(start[None], _CELLS_A_NETWORK, axis=0)
            for output in order:
                j = self.own[output]
                given = padded(self.tables[output].chances(network[output], states), levels)
                given = np.where(holds[:, j, None] == FREE, given, np.eye(levels)[start[:, j]])
                draws = random.random((_CELLS_A_NETWORK, 1, 1))
                states[..., j] = (given.cumsum(axis=2)[..., :-1] < draws).sum(axis=2)
                chances[number, :, output] = given.mean(axis=0)
        return Outcomes(chances, np.zeros(chances.shape[:-1], bool))


def bayesian_network(
    evidence: Evidence, priors: Sequence[ParentPrior], resamples: int, meter: Meter
) -> tuple[list[NodePosterior], list[NodePosterior], BayesianEnsemble]:
    """Each output's posterior over parent sets, and over the rules that they give."""
    table, random = evidence.table, np.random.default_rng(0)
    guesses = (evidence.cells.cumsum(axis=2) < random.random((*table.inputs.shape, 1))).sum(axis=2)
    states = np.where(table.inputs == MISSING, guesses.clip(max=evidence.counts - 1), table.inputs)
    experiments = len(evidence.experiments[0])
    size = min(len(states), LARGEST_RESAMPLE, max(RESAMPLE, ROWS_AN_EXPERIMENT * experiments))
    picks = random.integers(len(states), size=(resamples, size))
    known, width = table.outputs != MISSING, min(CANDIDATES, len(evidence.counts))
    members = all_points(2, width)[:, ::-1] == 1  # [set, candidate]
    candidates = np.zeros((len(priors), width), int)
    scores = np.full((resamples, len(priors), len(members)), -np.inf)
    for k, prior in enumerate(priors):
        meter.check("scoring the regulators")
        candidates[k], edges = _candidates(
            states[known[:, k]], table.outputs[known[:, k], k], prior
        )
        logs = _log_priors(members, candidates[k], edges, prior)
        usable = np.flatnonzero(np.isfinite(logs))
        sets = -np.sort(-np.where(members[usable], candidates[k], -1), axis=1)
        for resample, rows in enumerate(picks):
            rows = rows[known[rows, k]]
            fits = parent_set_scores(states[rows], table.outputs[rows, k], sets, prior.counts)
            scores[resample, k, usable] = logs[usable] + fits
    samples = sampled_orders(scores, candidates, evidence.own)
    ranks, chances = map(np.concatenate, zip(*samples, strict=True))
    networks = (np.log(chances + 1e-300) + random.gumbel(size=chances.shape)).argmax(axis=2)
    by_parents, by_rule, tables = [], [], []
    for k, (prior, weights) in enumerate(zip(priors, chances.mean(axis=0), strict=True)):
        meter.check("counting the outcomes")
        kept = np.union1d(np.flatnonzero(weights >= _WORTH_KEEPING), networks[:, k])
        kept = kept[np.argsort(-weights[kept], kind="stable")]
        networks[:, k] = (networks[:, k, None] == kept).argmax(axis=1)
        parents = [np.sort(candidates[k, members[place]]) for place in kept]
        seen, outcomes = states[known[:, k]], table.outputs[known[:, k], k]
        votes = [votes_of(seen[:, j], outcomes, prior.counts[j], prior.outcomes) for j in parents]
        shares = [own / own.sum(axis=-1, keepdims=True) for own in votes]
        tables.append(likelihood := TableLikelihood(parents, shares, weights[kept]))
        marks = joined([_marks(*pair, prior) for pair in zip(parents, votes, strict=True)])
        by_parents.append(fixed_posterior(likelihood, marks, weights[kept], prior))
        by_rule.append(_likeliest_levels(likelihood, prior))
    about = [own.rules for own in by_parents], networks, evidence.own, evidence.control
    return by_parents, by_rule, BayesianEnsemble(*about, tables, ranks.argsort(axis=1))


def _candidates(states: Array, outcomes: Array, prior: ParentPrior) -> tuple[Array, Array]:
    """The inputs that tell most by themselves, and each one's log prior with its seeming sign."""
    trends = (outcomes - outcomes.mean()) @ states if len(outcomes) else np.zeros(states.shape[1])
    edges = prior.edges[np.arange(len(trends)), np.where(trends >= 0, PLUS, MINUS)]
    edges = np.where(prior.required, 0, edges)
    alone = parent_set_scores(states, outcomes, np.arange(len(edges))[:, None], prior.counts)
    # An input that never varies would cost nothing, and tell nothing.
    edges[~prior.required & ~(states != states[:1]).any(axis=0)] = -np.inf
    chosen = np.lexsort([-(alone + edges), ~prior.required])[:CANDIDATES]
    return chosen, edges[chosen]


def _log_priors(members: Array, candidates: Array, edges: Array, prior: ParentPrior) -> Array:
    sizes, required = members.sum(axis=1), prior.required[candidates]
    settings = np.where(members, prior.counts[candidates], 1).prod(axis=1)
    is_small = (sizes <= MOST_PARENTS) & (settings <= MOST_SETTINGS) | (sizes == required.sum())
    logs = prior.sizes.take(sizes, mode="clip") + np.where(members, edges, 0).sum(axis=1)
    return np.where(is_small & members[:, required].all(axis=1), logs, -np.inf)


def _marks(parents: Array, votes: Array, prior: ParentPrior) -> Rules:
    if not len(parents):
        return constants(prior).take(np.zeros(1, int))
    rows = votes.sum(axis=-1)
    means, signs = votes @ np.arange(votes.shape[-1]) / rows, []
    for axis in range(len(parents)):
        along, counted = np.moveaxis(means, axis, 0), np.moveaxis(rows, axis, 0)
        effects = np.diff(along, axis=0) * np.minimum(counted[1:], counted[:-1])
        rising = effects.clip(0).sum() / (abs(effects).sum() + 1e-300)
        signs.append(PLUS if rising >= _AGREEMENT else MINUS if rising <= 1 - _AGREEMENT else MIXED)
    any_on = (np.arange(2 ** len(parents)) > 0)[None].astype(int)
    tables = Tables(any_on, np.array([signs]), np.zeros(1))
    return as_rules(tables, parents[None], Frame(2, 2, len(parents)), prior)


def _likeliest_levels(likelihood: TableLikelihood, prior: ParentPrior) -> NodePosterior:
    pairs = zip(likelihood.parents, likelihood.tables, strict=True)
    rules = joined([table_rule(table.argmax(axis=-1), inputs, prior) for inputs, table in pairs])
    function = rules.functions(prior.counts)
    distinct = rules.take(np.unique(function, return_index=True)[1])
    free = replace(prior, required=np.zeros_like(prior.required))
    return fixed_posterior(likelihood, distinct, np.bincount(function, likelihood.weights), free)
