"""Cross-validation: a model is fitted without some rows, and predicts those rows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import distinct_rows
from doems.networks.evidence import FREE, Evidence
from doems.networks.models.interface import Model
from doems.networks.models.prediction import Prediction

FOLDS = 3
# A larger table is checked on a sample of this many rows, which gives a share to within 2%.
MOST_ROWS = 2000
# With this many rows for each experiment, the rows are taken to be cells of a population.
_POPULATION = 20


@dataclass(frozen=True)
class Folds:
    """Which rows are held out together. Every model of a table is checked on the same folds."""

    rows: Array  # the rows that take part
    folds: Array  # for each of those, its fold, or −1 if it is never held out
    groups: Array  # for each of those, the same number for replicates, which share a fold
    are_cells: bool


class Forecast(NamedTuple):
    """For each of the folds' rows: NaN if it was never held out."""

    chances: Array  # [row, output, level]
    values: Array  # [row, output], in the table's units


class HeldOut(NamedTuple):
    # From what was set: a step's inputs, or a steady row's holds. The rest of a steady row would
    # give the answer away.
    from_settings: Forecast
    # The one to report. Among cells it is each node from the same cell's other nodes, since their
    # holds do not say how the cells of one experiment differ.
    reported: Forecast


def assign_folds(evidence: Evidence) -> Folds:
    steady = evidence.table.steady
    if not steady.all():
        rows = np.flatnonzero(evidence.some_rows(MOST_ROWS))
        groups = distinct_rows(evidence.table.inputs[rows] + 1)[1]
        if groups.max() + 1 >= evidence.counts.prod(dtype=float):  # No setting would be new.
            groups = np.arange(len(rows))
        return Folds(rows, np.where(steady[rows], -1, _random_folds(groups)), groups, False)
    rows, (first, experiment) = (
        np.flatnonzero(evidence.spread_rows(MOST_ROWS)),
        evidence.experiments,
    )
    are_cells = len(steady) >= _POPULATION * len(first)
    if are_cells or len(first) == 1:
        groups = np.arange(len(rows))
        return Folds(rows, _random_folds(groups), groups, are_cells)
    groups = np.unique(experiment[rows], return_inverse=True)[1]
    # The control is never held out, since every other experiment starts from it.
    is_control = experiment[rows] == experiment[evidence.control_rows[0]]
    return Folds(rows, np.where(is_control, -1, _random_folds(groups)), groups, False)


def _random_folds(groups: Array) -> Array:
    return np.asarray(np.random.default_rng(0).permutation(groups.max() + 1)[groups] % FOLDS)


def predict_held_out(model: Model, folds: Folds) -> HeldOut:
    evidence = model.evidence
    from_settings = _empty_forecast(evidence, len(folds.rows))
    reported = _empty_forecast(evidence, len(folds.rows)) if folds.are_cells else from_settings
    for fold in range(FOLDS):
        hidden = folds.folds == fold
        if hidden.all() or not hidden.any():
            continue
        fitted, asked = model.fit_to(folds.rows[~hidden]), evidence.sample(folds.rows[hidden])
        if asked.table.steady.all():
            first, experiment = distinct_rows(asked.holds - FREE)
            _record(from_settings, hidden, fitted.settle(asked.holds[first]), experiment)
        if folds.are_cells or not asked.table.steady.all():
            _record(reported, hidden, fitted.step(asked.cells, asked.table.measured_inputs))
    return HeldOut(from_settings, reported)


def _empty_forecast(evidence: Evidence, rows: int) -> Forecast:
    shape = rows, len(evidence.outputs)
    return Forecast(np.full((*shape, evidence.levels), np.nan), np.full(shape, np.nan))


def _record(
    forecast: Forecast, rows: Array, prediction: Prediction, places: Array | slice = slice(None)
) -> None:
    forecast.chances[rows] = prediction.chances[places]
    forecast.values[rows] = prediction.values[places]
