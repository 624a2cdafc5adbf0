"""With many noisy rows, such as single cells, no rule is exact: a Bayesian network stands in.

Each output has a table of probabilities on its parents, scored on the rows in which it is not
held (Cooper and Yoo, 1999). Real cells are not independent draws from any such network, so the
posterior is averaged over resamples of a bounded size. Its likeliest levels are reported as rules.
"""

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, PLUS
from doems.limits import MAX_N
from doems.networks.evidence import Evidence
from doems.networks.models.interface import Model
from doems.networks.models.logic.prior import ParentPrior, first_parent_priors
from doems.networks.models.orders import has_required_loop, sampled_networks, set_members
from doems.networks.models.tables.fitted import FittedTables
from doems.networks.models.tables.multinomial import (
    NodeTables,
    parent_set_scores,
    signs_of,
    votes_of,
)
from doems.reading import MISSING

# A resample has this many rows, or this many for each different experiment, up to the largest.
# The first was chosen on the single cells of Sachs and others (2005).
RESAMPLE, ROWS_AN_EXPERIMENT, LARGEST_RESAMPLE = 1200, 100, 5000
# The remaining constants only limit the work.
RESAMPLES, BRIEF_RESAMPLES = 40, 4
CANDIDATES, MOST_PARENTS, MOST_SETTINGS = 10, 4, 32
_MOST_ROWS = 20_000
_WORTH_KEEPING = 1e-3


class TablesModel(Model):
    """Each node has a table of probabilities on its parents, in a network without loops."""

    name = "tables"
    method = (
        "The nodes were modelled by a Bayesian network with the BDeu score, and its posterior was "
        "sampled over orders of the nodes and averaged over resamples of the rows."
    )

    def refusal(self) -> str | None:
        if (count := len(self.evidence.names)) > MAX_N:
            return f"it takes at most {MAX_N} nodes, and the table has {count}"
        if not self.evidence.table.steady.all():
            return "it takes only steady states"
        if has_required_loop(self.knowledge.required, self.evidence.own):
            return "it has no loops, and the required edges form one"
        return None

    def fit(self, *, brief: bool = False) -> FittedTables:
        evidence, random = self.evidence, np.random.default_rng(0)
        priors = first_parent_priors(evidence, self.allowed)
        if len(evidence.following) > _MOST_ROWS:
            evidence = evidence.sample(evidence.spread_rows(_MOST_ROWS))
        states = _guessed_states(evidence, random)
        size = max(RESAMPLE, ROWS_AN_EXPERIMENT * len(evidence.experiments[0]))
        shape = BRIEF_RESAMPLES if brief else RESAMPLES, min(len(states), LARGEST_RESAMPLE, size)
        resamples = random.integers(len(states), size=shape)
        members = set_members(min(CANDIDATES, len(evidence.counts)))
        candidates = np.zeros((len(priors), members.shape[1]), int)
        scores = np.full((len(resamples), len(priors), len(members)), -np.inf)
        for output, prior in enumerate(priors):
            self.meter.check("scoring the regulators")
            known, outcomes = evidence.has_outcome[:, output], evidence.table.outputs[:, output]
            candidates[output], edges = _candidates(states[known], outcomes[known], prior)
            logs = _log_priors(members, candidates[output], edges, prior)
            usable = np.flatnonzero(np.isfinite(logs))
            sets = -np.sort(-np.where(members[usable], candidates[output], -1), axis=1)
            for resample, rows in enumerate(resamples):
                rows = rows[known[rows]]
                fits = parent_set_scores(states[rows], outcomes[rows], sets, prior.counts)
                scores[resample, output, usable] = logs[usable] + fits
        sampled = sampled_networks(scores, candidates, evidence.own, brief=brief)
        networks, nodes = sampled.sets.copy(), []
        for output, (prior, weights) in enumerate(zip(priors, sampled.chances, strict=True)):
            self.meter.check("counting the outcomes")
            kept = np.union1d(np.flatnonzero(weights >= _WORTH_KEEPING), networks[:, output])
            kept = kept[np.argsort(-weights[kept], kind="stable")]
            networks[:, output] = (networks[:, output, None] == kept).argmax(axis=1)
            parents = [np.sort(candidates[output, members[place]]) for place in kept]
            known = evidence.has_outcome[:, output]
            seen, outcomes = states[known], evidence.table.outputs[known, output]
            votes = [
                votes_of(seen[:, j], outcomes, prior.counts[j], prior.outcomes) for j in parents
            ]
            nodes.append(
                NodeTables(
                    parents=parents,
                    tables=[counts / counts.sum(axis=-1, keepdims=True) for counts in votes],
                    weights=weights[kept] / weights[kept].sum(),
                    signs=[] if brief else list(map(signs_of, votes)),
                )
            )
        return FittedTables(self.evidence, priors, nodes, networks, sampled.orders)


def _guessed_states(evidence: Evidence, random: np.random.Generator) -> Array:
    """The inputs' levels, with each empty cell drawn like the rest of its column."""
    states = evidence.table.inputs.astype(np.int8)
    for column, (votes, count) in enumerate(
        zip(evidence.usual_levels, evidence.counts, strict=True)
    ):
        empty, shares = states[:, column] == MISSING, votes[:count] + 0.5
        states[empty, column] = random.choice(count, empty.sum(), p=shares / shares.sum())
    return states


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
