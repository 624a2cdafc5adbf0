"""Cross-validation: a model is fitted without some rows, and predicts those rows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import distinct_rows
from doems.networks.evidence import Evidence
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
        return Folds(
            rows, np.where(steady[rows], -1, _random_folds(groups)), groups, are_cells=False
        )
    rows = np.flatnonzero(evidence.spread_rows(MOST_ROWS))
    first, experiment = evidence.experiments
    are_cells = len(steady) >= _POPULATION * len(first)
    if are_cells or len(first) == 1:
        groups = np.arange(len(rows))
        return Folds(rows, _random_folds(groups), groups, are_cells)
    groups = np.unique(experiment[rows], return_inverse=True)[1]
    # The control is never held out, since every other experiment starts from it.
    is_control = experiment[rows] == experiment[evidence.control_rows[0]]
    folds = np.where(is_control, -1, _random_folds(groups))
    treated = evidence.holds[rows][:, evidence.treatments] > 0
    return Folds(rows, _showing_each_treatment(folds, groups, treated), groups, are_cells=False)


def _showing_each_treatment(folds: Array, groups: Array, treated: Array) -> Array:
    """Where a fold has all rows of a treatment, its simplest experiment is not held out after all.

    No model can predict a treatment that it has never seen. But if that would leave too few
    experiments to check, as when each drug was tried once, the folds stay as they are.
    """
    shown = folds.copy()
    for has_it in treated.T:
        if len(set(shown[has_it].tolist())) == 1:
            simplest = np.flatnonzero(has_it)[treated[has_it].sum(axis=1).argmin()]
            shown[groups == groups[simplest]] = -1
    return shown if len(np.unique(groups[shown >= 0])) >= FOLDS else folds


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
            first, experiment = asked.experiments
            settled = fitted.settle(asked.holds[first], asked.table.measured_inputs[first])
            _record(from_settings, hidden, settled, experiment)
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
