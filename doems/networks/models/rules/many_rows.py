"""What the rules are fitted to when a table has hundreds of rows or more.

Rules that met every row would be far too sure. A misread input makes any other view of it look like
a further regulator, and with enough rows that becomes a certainty. So replicates are pooled, and
other large tables are sampled.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.logic.prior import Knowledge, first_parent_priors
from doems.networks.models.rules import propagation
from doems.networks.models.rules.likelihood import LevelLikelihood
from doems.networks.models.rules.node_posterior import node_posterior
from doems.networks.models.rules.nodewise import NARROW
from doems.networks.models.rules.noise import first_odds
from doems.reading import MISSING

# Steady rows are clean if the typical node's rule misses less than this share of them. Clean rows
# need no belief propagation, so more of them can be weighed.
_CLEAN = 0.002
# These two bounds only limit the work.
MOST_CLEAN_ROWS, MOST_STEPS = 8192, 20_000
# A vote among replicates needs three of them, and a clear majority in each node.
_FEWEST_REPLICATES, _MOST_DISSENT = 3, 0.25
# Replicates' errors are correlated if a correlation is this many standard errors from zero. The
# strongest of 500 independent ones passes that in 1 table of 300.
_CORRELATED = 4.5
# That test cannot tell cells from replicates in fewer rows than this.
_FEWEST_POOLED_ROWS = 200
_SAMPLED = "Rules were weighed on a sample of {:,} rows. Their misses are from all rows."


class Summary(NamedTuple):
    evidence: Evidence  # what is left to fit
    misread: float = 0.0  # the share of cells that pooling has put right
    notice: str | None = None


def summarised(evidence: Evidence, knowledge: Knowledge) -> Summary:
    rows = len(evidence.following)
    if not evidence.table.steady.all():
        notice = _SAMPLED.format(MOST_STEPS) if rows > MOST_STEPS else None
        return Summary(evidence.at_most(MOST_STEPS), notice=notice)
    if rows >= _FEWEST_POOLED_ROWS and (pooled := _pooled(evidence)):
        return pooled
    if rows <= (most := propagation.MOST_ROWS):
        return Summary(evidence)
    if typical_error(evidence, knowledge) < _CLEAN:
        most = MOST_CLEAN_ROWS
    if rows <= most:
        return Summary(evidence)
    return Summary(evidence.sample(evidence.spread_rows(most)), notice=_SAMPLED.format(most))


def _pooled(evidence: Evidence) -> Summary | None:
    """One row for each experiment, if its replicates differ only by independent errors."""
    first, experiment = evidence.experiments
    inputs, sizes = evidence.table.inputs, np.bincount(experiment)
    if np.median(sizes) < _FEWEST_REPLICATES or len(first) > MOST_CLEAN_ROWS:
        return None
    kinds = evidence.levels + 1  # The first kind of cell is an empty one.
    by_column = (experiment * kinds + column - MISSING for column in inputs.T)
    votes = np.array([np.bincount(cells, minlength=len(first) * kinds) for cells in by_column])
    votes = votes.reshape(-1, len(first), kinds).swapaxes(0, 1)
    empty, votes = votes[..., 0], votes[..., 1:]
    dissent = 1 - votes.max(axis=2).sum(axis=0) / votes.sum(axis=(0, 2)).clip(1)
    dissent *= votes.any(axis=(0, 2))
    means = votes @ np.arange(evidence.levels) / votes.sum(axis=2).clip(1)
    if dissent.max() > _MOST_DISSENT or _vary_together(inputs, means, experiment):
        return None
    pooled = evidence.sample(first)
    levels = np.where(2 * empty > sizes[:, None], MISSING, votes.argmax(axis=2))
    outputs = np.where(pooled.table.held, MISSING, levels)[:, evidence.own]
    table = pooled.table._replace(
        inputs=levels,
        outputs=outputs,
        measured_inputs=np.full(levels.shape, np.nan),
        measured_outputs=np.full(outputs.shape, np.nan),
    )
    return Summary(
        replace(pooled, table=table),
        misread=float(dissent[evidence.own].mean()),
        notice="Replicates differ only by independent errors, so each experiment counts once.",
    )


def _vary_together(inputs: Array, means: Array, experiment: Array) -> bool:
    """Whether two nodes stray from their experiment's mean levels in the same rows."""
    residuals = inputs.astype(np.float32) - means.astype(np.float32)[experiment]
    residuals *= inputs != MISSING
    squares = residuals**2
    scores = residuals.T @ residuals / np.sqrt(squares.T @ squares + 1e-9)
    return bool(abs(np.triu(scores, 1)).max() > _CORRELATED)


def typical_error(evidence: Evidence, knowledge: Knowledge) -> float:
    """The share of steady rows that the median node's rule misses, by a quick search."""
    evidence, errors = evidence.at_most(propagation.MOST_ROWS), []
    for output, prior in enumerate(first_parent_priors(evidence, knowledge)):
        rows = LevelLikelihood(evidence.cells, evidence.outcomes[:, output], last=-1)
        found = node_posterior(rows, prior, first_odds(rows.odds), NARROW, tables=False)
        errors.append(found.level_error)
    return float(np.median(errors))
