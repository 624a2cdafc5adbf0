"""Predictions for any setting, and the best setting."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.arguments import argument
from doems.designs import Level
from doems.errors import InputError, excerpt
from doems.regression import Predictive
from doems.selection.candidates import candidate_runs, climbed, first_best, is_searched_whole
from doems.selection.effects import rounded
from doems.selection.model import COVERAGE, Model
from doems.selection.settings import SettingsLike, settings_from
from doems.wording import listing

GOALS = {"max": 1, "min": -1}

# In a grid too large to search whole, a climb starts from each of this many good settings.
_CLIMBS = 5

# Settings are predicted this many at a time, which bounds the memory.
_BATCH = 500


class Prediction(NamedTuple):
    """`low` and `high` bound a 90% interval for one new measurement."""

    setting: Mapping[str, Level]
    value: float
    low: float
    high: float

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"setting": dict(self.setting)}


@dataclass(frozen=True)
class Predictions:
    predictions: tuple[Prediction, ...]
    notices: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "predictions": [prediction.to_dict() for prediction in self.predictions],
            "notices": list(self.notices),
        }


def predict(model: Model, given: SettingsLike) -> Predictions:
    with argument("predict"):
        settings = settings_from(given, model)
    values = np.array([s.values for s in settings]).reshape(-1, len(model.terms.codings))
    predictions: list[Prediction] = []
    for first in range(0, len(values), _BATCH):
        part = slice(first, first + _BATCH)
        blocks = [setting.block for setting in settings[part]]
        said = model.predictive(model.terms.columns(values[part]), blocks)
        predictions += _predictions(model, [setting.shown for setting in settings[part]], said)
    return Predictions(tuple(predictions), tuple(_beyond_the_runs(model, values)))


def predictions_at(model: Model, runs: Array) -> list[Prediction]:
    """In a new block, for settings given as the levels' numbers."""
    said = model.predictive(model.terms.at(runs), [None] * len(runs))
    return _predictions(model, map(model.sheet.setting, runs.tolist()), said)


def _predictions(
    model: Model, settings: Iterable[Mapping[str, Level]], said: Predictive
) -> list[Prediction]:
    """After a logarithm, the value is a geometric mean."""
    sheet = model.sheet
    figures = sheet.in_own_units(np.column_stack([said.mean, *said.interval(COVERAGE)]))
    predictions = []
    for setting, own in zip(settings, figures, strict=True):
        scale = max(own[1], 1e-300) if sheet.logarithm else np.ptp(sheet.measured)
        predictions.append(Prediction(setting, *(rounded(figure, scale) for figure in own)))
    return predictions


def _beyond_the_runs(model: Model, values: Array) -> list[str]:
    outside, between = [], []
    for place, coding in enumerate(model.terms.codings):
        asked, measured = values[:, place], coding.levels[np.unique(model.sheet.runs[:, place])]
        unseen = asked[~np.isin(asked, measured)]
        beyond = (unseen < measured[0]) | (unseen > measured[-1]) | (not coding.has_numbers)
        if beyond.any():
            outside.append(coding.factor.name)
        elif len(unseen) and len(measured) == 2:
            between.append(coding.factor.name)
    notices = []
    if outside:
        notices.append(
            f"A setting takes {listing(outside)} beyond the levels that were measured, where the "
            "model may not hold."
        )
    if between:
        notices.append(
            f"Between the two levels of {listing(between)} the response is taken to be straight, "
            "which these runs cannot check."
        )
    return notices


def direction_of(goal: object) -> int:
    if not isinstance(goal, str) or goal not in GOALS:
        raise InputError(f"{excerpt(goal)} is no goal. Use max or min.", "goal")
    return GOALS[goal]


def best_run(model: Model, direction: int, forbidden: Array) -> Array:
    """The allowed setting whose expected response is furthest in this direction."""
    runs, coefficients = candidate_runs(model, forbidden), direction * model.posterior.mean
    if not is_searched_whole(model):
        starts = runs[np.argsort(-model.terms.at(runs) @ coefficients, kind="stable")[:_CLIMBS]]
        runs = np.array([climbed(model, start, coefficients, forbidden) for start in starts])
    return runs[first_best(model.terms.at(runs) @ coefficients)]
