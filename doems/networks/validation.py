"""Cross-validation: rules found without some rows, scored on those rows."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import distinct_rows
from doems.budget import Meter
from doems.networks.evidence import FREE, Evidence
from doems.networks.models.logic.prior import Knowledge
from doems.networks.models.rules.likelihood import LevelLikelihood
from doems.networks.models.rules.many_rows import sampled_steps
from doems.networks.models.rules.model import (
    BRIEF,
    NetworkPosterior,
    as_table_allows,
    network_posterior,
)
from doems.networks.models.rules.nested import BeamSize
from doems.networks.models.rules.node_posterior import node_posterior
from doems.networks.models.rules.nodewise import (
    beam_size_for,
    first_parent_priors,
    likelihood_of,
)
from doems.networks.models.rules.noise import first_odds
from doems.networks.models.rules.propagation import CellBeliefs
from doems.reading import MISSING

FOLDS = 3
# Expected measurements are weighed by these folds, against a regression that leaves out one.
_MEASURED_FOLDS = 8
_EFFORT = BeamSize(width=6, rules=20)
_MOST_STEADY_ROWS = 2000
# A one-sided sign test at 5%.
_CLEAR_LEAD = 1.64


@dataclass(frozen=True)
class Validation:
    """The share of held-out outcomes that each way of predicting gets right.

    `no_change` is None if no output is also an input; in a steady state it is the control's level.
    To beat the baselines, the rules must lead both by more than chance would explain.
    """

    outcomes: int
    rules: float
    commonest_level: float
    no_change: float | None
    beats_baselines: bool


def cross_validate(
    found: NetworkPosterior, knowledge: Knowledge, meter: Meter
) -> tuple[Validation, Array]:
    """Also the held-out chances [row, output, level], which are NaN for a row that never was."""
    evidence, table = found.evidence, found.evidence.table
    if not table.steady.all():
        folds, chances = _by_node(found, as_table_allows(knowledge, evidence), meter)
    else:
        folds, chances = _by_network(found, knowledge, meter)
    votes = table.outputs[:, :, None] == np.arange(evidence.levels)
    usual_by_fold = [votes[folds != k].sum(axis=0).argmax(axis=1) for k in range(folds.max() + 1)]
    commonest = np.array(usual_by_fold)[folds]
    before = np.where(table.steady[:, None], evidence.control, table.inputs)[:, evidence.own]
    before[:, evidence.own < 0] = MISSING
    known = (table.outputs != MISSING) & (folds >= 0)[:, None]
    guesses = chances.argmax(axis=2), commonest, np.where(before == MISSING, commonest, before)
    ours, usual, unchanged = ((guess == table.outputs)[known] for guess in guesses)
    scores = Validation(
        outcomes=len(ours),
        rules=_share(ours),
        commonest_level=_share(usual),
        no_change=_share(unchanged) if (evidence.own >= 0).any() else None,
        beats_baselines=_leads(ours, usual) and _leads(ours, unchanged),
    )
    return scores, chances


def _by_node(found: NetworkPosterior, knowledge: Knowledge, meter: Meter) -> tuple[Array, Array]:
    """Each outcome from its row's inputs. In a steady row those would give it away."""
    used = sampled_steps(found.evidence)
    evidence = found.evidence if used.all() else found.evidence.sample(used)
    table = evidence.table
    cells, effort = CellBeliefs(evidence), beam_size_for(evidence, _EFFORT)
    groups = evidence.settings
    if groups.max() + 1 >= evidence.counts.prod(dtype=float):  # no setting would be new
        groups = np.arange(len(groups))
    folds = np.where(table.steady, -1, _dealt(groups, FOLDS))
    chances, parts = np.full(evidence.outcomes.shape, np.nan), [folds == k for k in range(FOLDS)]
    for output, parent_prior in enumerate(first_parent_priors(evidence, knowledge)):
        meter.check("checking the rules")
        posterior, outcomes = found.rules[output], table.outputs[:, output]
        tables = bool(posterior.weights @ posterior.rules.tabled > 0.2)
        for held in (held for held in parts if outcomes[held].max(initial=MISSING) != MISSING):
            rows = likelihood_of(cells, output, held)
            alike = isinstance(rows, LevelLikelihood) == isinstance(posterior.rows, LevelLikelihood)
            odds = posterior.odds if alike else first_odds(rows.odds)
            own = node_posterior(rows, parent_prior, odds, effort, tables)
            chances[held, output] = own.forecast(evidence.cells[held], table.measured_inputs[held])
    all_folds, all_chances = np.full(len(used), -1), np.full(found.evidence.outcomes.shape, np.nan)
    all_folds[used], all_chances[used] = folds, chances
    return all_folds, all_chances


def _by_network(found: NetworkPosterior, knowledge: Knowledge, meter: Meter) -> tuple[Array, Array]:
    """Whole experiments from their holds; in a Bayesian network, cells from their parents."""
    evidence, table = found.evidence, found.evidence.table
    places = np.arange(len(table.steady))
    if found.has_tables:  # one fold is plenty
        folds, used = np.where(_dealt(places, FOLDS), -1, 0), np.ones(len(places), bool)
    else:
        groups = evidence.experiments[1]
        units = groups if groups.max() > _MOST_STEADY_ROWS / 10 else places
        used = _dealt(units, -(-len(places) // _MOST_STEADY_ROWS)) == 0
        used[evidence.control_rows[0]] = True
        folds = np.where(used, _steady_folds(evidence, groups), -1)
    chances = np.full(evidence.outcomes.shape, np.nan)
    for fold in range(folds.max() + 1):
        held = folds == fold
        if not held.any() or not (kept := used & ~held).any():
            folds[held] = -1
            continue
        own = network_posterior(evidence.sample(kept), knowledge, meter, BRIEF)
        if found.has_tables:
            given = evidence.cells[held], table.measured_inputs[held]
            chances[held] = np.stack([node.forecast(*given) for node in own.parents], axis=1)
        else:
            first, place = distinct_rows((holds := evidence.holds[held]) - FREE)
            chances[held] = own.ensemble.outcomes(evidence.blocked(holds[first])).once_settled()[
                place
            ]
    return (folds if folds.max() >= 0 else 0 * folds), chances


def _steady_folds(evidence: Evidence, groups: Array) -> Array:
    """Replicates are held out together, and the control never is, unless there is nothing else."""
    if not groups.max():
        return _dealt(np.arange(len(groups)), FOLDS)
    folds = _dealt(groups, _MEASURED_FOLDS if evidence.table.cuts else FOLDS)
    return np.where(groups == groups[evidence.control_rows[0]], -1, folds)


def _dealt(groups: Array, count: int) -> Array:
    return np.asarray(np.random.default_rng(0).permutation(groups.max() + 1)[groups] % count)


def _share(right: Array) -> float:
    return float(right.sum() / max(1, len(right)))


def _leads(ours: Array, theirs: Array) -> bool:
    wins, losses = int((ours & ~theirs).sum()), int((theirs & ~ours).sum())
    return wins - losses > _CLEAR_LEAD * sqrt(wins + losses)
