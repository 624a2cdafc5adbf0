"""Why each run of a plan is there, in words."""

from collections import Counter

import numpy as np

from doems._kernels.jit import Array
from doems.regression import Predictive
from doems.selection.model import Model
from doems.selection.prediction import Prediction
from doems.selection.wording import figure_text, interval_text
from doems.wording import percent

# A term is still in doubt between this probability and its complement.
_IN_DOUBT = 0.05

# A run is said to test a term that explains this share of its measurement's variance.
_TESTED_SHARE = 0.03

# Two terms are rivals if their being in the model is correlated at least this negatively.
_RIVALRY = -0.2


def reasons_to_learn(model: Model, runs: Array, predictions: list[Prediction]) -> list[str]:
    """The term in doubt that bears most on each run. One that was named already counts for less."""
    included, names = model.posterior.included, model.terms.names
    shares = included.mean(axis=0)
    doubted = np.flatnonzero((shares > _IN_DOUBT) & (shares < 1 - _IN_DOUBT))
    standard = (included[:, doubted] - shares[doubted]) / included[:, doubted].std(axis=0)
    rivalry = standard.T @ standard / len(standard)
    reasons, named = [], np.zeros(len(doubted))
    for centres, said in zip(model.centres(model.terms.at(runs)), predictions, strict=True):
        variance = centres.var() + np.mean(model.posterior.noise**2)
        bearing = (centres - centres.mean()) @ standard / len(standard) / np.sqrt(variance)
        tested = bearing**2 * (bearing**2 >= _TESTED_SHARE)
        if not tested.any():
            expected = interval_text(said.value, said.low, said.high)
            reasons.append(f"Sharpens the sizes of the effects: expect {expected}.")
            continue
        first = int(np.argmax(tested / (1 + 2 * named)))
        named[first] += 1
        inside = included[:, doubted[first]]
        opposed = np.where(bearing * bearing[first] < 0, rivalry[first], 0)
        name = names[doubted[first]]
        if opposed.min() <= _RIVALRY:
            rival = doubted[opposed.argmin()]
            other = included[:, rival]
            one, two = _expected(model, centres[inside & ~other], centres[other & ~inside])
            reason = f"Tells {name} from {names[rival]}: expect about {one} if {name} matters, "
            reasons.append(f"{reason}and {two} if {names[rival]} does.")
        else:
            one, two = _expected(model, centres[inside], centres[~inside])
            reasons.append(f"Tests {name}: expect about {one} if it matters, and {two} if not.")
    return _with_repeats(model, runs, reasons)


def _expected(model: Model, first: Array, second: Array) -> tuple[str, str]:
    one, two = model.sheet.in_own_units(np.array([first.mean(), second.mean()]))
    return figure_text(one, abs(one - two)), figure_text(two, abs(one - two))


def chances_to_improve(model: Model, runs: Array, direction: int, record: float) -> Array:
    """That each run's measurement beats the record, once blocks are allowed for."""
    said = Predictive(model.centres(model.terms.at(runs)), model.posterior.noise)
    below = said.cdf(np.full(len(runs), record))
    return 1 - below if direction > 0 else below


def reasons_to_improve(
    model: Model, runs: Array, predictions: list[Prediction], chances: Array, record: float
) -> list[str]:
    blocked, record = len(model.sheet.block_names) > 1, model.sheet.in_own_units(record)
    best = figure_text(record, np.ptp(model.sheet.measured) / 10) if blocked else f"{record:g}"
    reasons = [
        f"Has a chance of {percent(chance)} to beat the best so far, {best}"
        f"{' in an average block' * blocked}: expect {interval_text(*said[1:])}."
        for said, chance in zip(predictions, chances, strict=True)
    ]
    return _with_repeats(model, runs, reasons)


def _with_repeats(model: Model, runs: Array, reasons: list[str]) -> list[str]:
    rows = dict(zip(map(tuple, model.sheet.runs.tolist()), model.sheet.rows, strict=True))
    planned, told = Counter[tuple[int, ...]](), []
    for run, reason in zip(map(tuple, runs.tolist()), reasons, strict=True):
        if run in rows:
            reason += f" It repeats row {rows[run]}."
        elif planned[run]:
            reason += " It repeats a run above."
        planned[run] += 1
        told.append(reason)
    return told
