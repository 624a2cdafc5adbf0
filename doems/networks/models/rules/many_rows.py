"""What hundreds of steady rows are: replicates, cells that vary together, or many experiments.

Rules that met every row would be far too sure. A misread input makes any other view of it look like
a further regulator, and with enough rows that becomes a certainty.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.logic.prior import Knowledge
from doems.networks.models.logic.rule_set import certain
from doems.networks.models.rules import propagation
from doems.networks.models.rules.likelihood import LevelLikelihood
from doems.networks.models.rules.node_posterior import node_posterior
from doems.networks.models.rules.nodewise import NARROW, first_parent_priors
from doems.networks.models.rules.noise import first_odds
from doems.reading import MISSING

MANY_ROWS = 200
# The share of outcomes that rules typically miss: above one, inexact; under the other, clean.
INEXACT, _CLEAN = 0.06, 0.002
MOST_CLEAN_ROWS, MOST_STEPS = 8192, 20_000
_SAMPLED = "Rules were weighed on a sample of {:,} rows. Their misses are from all rows."
_FEWEST_REPLICATES, _MOST_DISSENT = 3, 0.25
# In standard errors, for the strongest of up to 500 correlations.
_CORRELATED = 4.5


class Summary(NamedTuple):
    evidence: Evidence  # what is left to fit
    needs_tables: bool = False
    misread: float = 0.0
    notice: str | None = None


def summarised(evidence: Evidence, knowledge: Knowledge) -> Summary:
    table = evidence.table
    if not table.steady.all() and not (kept := sampled_steps(evidence)).all():
        return Summary(evidence.sample(kept), notice=_SAMPLED.format(MOST_STEPS))
    if not table.steady.all() or len(table.steady) < MANY_ROWS:
        return Summary(evidence)
    first, groups = evidence.experiments
    if not any(evidence.scales) and (pooled := _pooled(evidence, first, groups)):
        return pooled
    random = np.random.default_rng(0)
    order = random.permutation(len(groups))
    error = _typical_error(evidence.sample(order[: propagation.MOST_ROWS]), knowledge)
    loop = np.linalg.matrix_power(knowledge.required[:, evidence.own], len(evidence.own)).any()
    if error > INEXACT and not loop:
        notice = (
            "No rule fits so many rows, so each node has a table of probabilities, in a network "
            "without loops. The rules shown give the likeliest levels."
        )
        return Summary(evidence, True, notice=notice)
    if len(groups) <= (most := MOST_CLEAN_ROWS if error < _CLEAN else propagation.MOST_ROWS):
        return Summary(evidence)
    # Rare experiments first, and the control before all.
    turns = random.random(len(groups)) * np.bincount(groups)[groups]
    turns[evidence.control_rows[0]] = -1
    return Summary(evidence.sample(np.sort(turns.argsort()[:most])), notice=_SAMPLED.format(most))


def sampled_steps(evidence: Evidence) -> Array:
    """Which rows of a series or a sheet are weighed."""
    return np.random.default_rng(0).permutation(len(evidence.following)) < MOST_STEPS


def _pooled(evidence: Evidence, first: Array, groups: Array) -> Summary | None:
    """One row for each experiment, if its replicates differ only by independent errors."""
    table, sizes = evidence.table, np.bincount(groups)
    if np.median(sizes) < _FEWEST_REPLICATES or len(first) > MOST_CLEAN_ROWS:
        return None
    kinds = evidence.levels + 1  # the first is an empty cell
    cells = (groups[:, None] * kinds + table.inputs - MISSING).T
    votes = np.array([np.bincount(own, minlength=len(first) * kinds) for own in cells])
    votes = votes.reshape(len(cells), len(first), kinds).swapaxes(0, 1)
    usual = votes[..., 1:].argmax(axis=2)
    known = table.inputs != MISSING
    means = votes[..., 1:] @ np.arange(evidence.levels) / votes[..., 1:].sum(axis=2).clip(1)
    residuals = (table.inputs - means[groups]) * known
    scores = residuals.T @ residuals / np.sqrt(residuals.T**2 @ residuals**2 + 1e-9)
    dissent = ((table.inputs != usual[groups]) & known).sum(axis=0) / known.sum(axis=0).clip(1)
    if abs(np.triu(scores, 1)).max() > _CORRELATED or dissent.max() > _MOST_DISSENT:
        return None
    few, empty = evidence.sample(first), 2 * votes[..., 0] > sizes[:, None]
    levels = np.where(empty, MISSING, usual)
    outputs = np.where(few.table.held, MISSING, levels)[:, evidence.own]
    states = np.where(empty[..., None], evidence.cells.mean(axis=0), certain(usual, kinds - 1))
    outcomes = np.where(outputs[..., None] == MISSING, 1, states[:, evidence.own])
    few = replace(few, table=few.table._replace(inputs=levels, outputs=outputs))
    notice = "Replicates differ only by independent errors, so each experiment counts once."
    misread = float(dissent[evidence.own].mean())
    return Summary(replace(few, cells=states, outcomes=outcomes), False, misread, notice)


def _typical_error(evidence: Evidence, knowledge: Knowledge) -> float:
    errors = []
    for output, prior in enumerate(first_parent_priors(evidence, knowledge)):
        rows = LevelLikelihood(evidence.cells, evidence.outcomes[:, output], -1)
        errors.append(node_posterior(rows, prior, first_odds(rows.odds), NARROW, False).level_error)
    return float(np.median(errors))
