"""Choosing the one model from which the whole answer is read.

The look of the data names a favourite: rules where nodes are clearly at levels, and otherwise the
graded model. Another takes its place only if it clearly predicts held-out rows better.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.errors import InputError, excerpt
from doems.networks.evidence import Evidence
from doems.networks.models.graded.model import GradedModel
from doems.networks.models.held_out import Folds, Forecast, assign_folds, predict_held_out
from doems.networks.models.interface import FittedModel, Model
from doems.networks.models.logic.prior import Knowledge
from doems.networks.models.rules.many_rows import typical_error
from doems.networks.models.rules.model import RulesModel
from doems.networks.models.tables.model import TablesModel
from doems.wording import listing

_KINDS: tuple[type[Model], ...] = (RulesModel, TablesModel, GradedModel)
MODELS = ("auto", *(kind.name for kind in _KINDS))

# A lead is clear if it is this many standard errors, over the held-out experiments.
_CLEAR_LEAD = 3.0
# No outcome is scored as less likely than this, so that one surprise cannot decide.
_LEAST_CHANCE = 0.01
# Tables are slow to fit, so they are tried only where they could win: where the typical node's
# rule misses more than this share of its outcomes, and there are enough rows to fill a table.
_INEXACT, _FEWEST_ROWS_FOR_TABLES = 0.05, 100

_DESCRIPTIONS = {
    "rules": "logical rules",
    "tables": "tables of probabilities",
    "graded": "a graded model",
}


@dataclass(frozen=True)
class ModelChoice:
    """`scores` has each model that was tried, with its mean log probability of held-out levels."""

    name: str
    reason: str
    scores: dict[str, float]

    @property
    def method(self) -> str:
        """A sentence for the methods of a paper."""
        return next(kind.method for kind in _KINDS if kind.name == self.name)


class Chosen(NamedTuple):
    choice: ModelChoice
    fitted: FittedModel
    folds: Folds
    forecast: Forecast


def choose_model(evidence: Evidence, knowledge: Knowledge, asked: str, meter: Meter) -> Chosen:
    models = {kind.name: kind(evidence, knowledge, meter) for kind in _KINDS}
    if asked == "auto":
        tried, grounds = _candidates(models, evidence)
    elif refusal := models[asked].refusal():
        raise InputError(f"The model “{asked}” cannot be used: {refusal}.", "model")
    else:
        tried, grounds = [asked], "You chose it"
    folds = assign_folds(evidence)
    held_out = {name: predict_held_out(models[name], folds) for name in tried}
    logs = {name: _log_chances(evidence, folds, held_out[name].from_settings) for name in tried}
    scores = {name: _mean_score(logs[name]) for name in tried}
    favourite, *rivals = tried
    errors = {name: _errors(evidence, folds, held_out[name].from_settings) for name in tried}

    def is_better(name: str) -> bool:
        """It leads in the measurements; or in the levels, at no cost in the measurements."""
        savings, gains = errors[favourite] - errors[name], logs[name] - logs[favourite]
        leads_in_levels = _is_clear(gains, folds.groups) and np.nansum(savings) >= 0
        return leads_in_levels or _is_clear(savings, folds.groups)

    better = list(filter(is_better, rivals))
    best = max(better, key=scores.__getitem__, default=favourite)
    if better:
        reason = f"It predicted held-out rows clearly better than {_DESCRIPTIONS[favourite]} did."
    elif rivals:
        others = " or ".join(_DESCRIPTIONS[name] for name in rivals)
        reason = f"{grounds}, and held-out rows were not predicted clearly better by {others}."
    else:
        reason = f"{grounds}."
    choice = ModelChoice(name=best, reason=reason, scores=scores)
    return Chosen(choice, models[best].fitted, folds, held_out[best].reported)


def fit_again(
    choice: ModelChoice, evidence: Evidence, knowledge: Knowledge, meter: Meter
) -> FittedModel:
    """The chosen kind of model, fitted with other prior knowledge."""
    kind = next(kind for kind in _KINDS if kind.name == choice.name)
    return kind(evidence, knowledge, meter).fit()


def check_model(name: object) -> None:
    if name not in MODELS:
        raise InputError(f"{excerpt(str(name))} is none of the models: {listing(MODELS)}.", "model")


def _candidates(models: dict[str, Model], evidence: Evidence) -> tuple[list[str], str]:
    """The models that are worth trying, the favourite first; and why it is the favourite."""
    if models["rules"].refusal():
        return ["graded"], f"No other model takes {len(evidence.names)} nodes"
    if not evidence.at_levels:
        return ["graded", "rules"], "The measurements vary by degrees"
    if evidence.is_measured.any() and (grounds := _calls_for_values(evidence)):
        return ["graded", "rules"], grounds
    tried = ["rules", "graded"] if evidence.is_measured.any() else ["rules"]
    if (
        len(evidence.following) >= _FEWEST_ROWS_FOR_TABLES
        and not models["tables"].refusal()
        and typical_error(evidence, models["rules"].allowed) > _INEXACT
    ):
        tried.append("tables")
    return tried, "The nodes are clearly at levels"


def _calls_for_values(evidence: Evidence) -> str | None:
    """What in the design of the experiments would be lost if measurements were cut into levels."""
    if evidence.has_blocks:
        return "The measurements come in blocks"
    if any(len(doses) > 2 for doses in evidence.table.doses.values()):
        return "A treatment comes in several doses"
    held = evidence.table.held
    if (
        evidence.table.steady.all()
        and held.sum(axis=0).max() == 1
        and held.any(axis=1).mean() > 0.5
    ):
        return "Each node was held only once, so the size of each shift matters"
    return None


def _log_chances(evidence: Evidence, folds: Folds, forecast: Forecast) -> Array:
    """[row, output]: the log probability given to the level that was seen, or NaN."""
    levels = evidence.table.outputs[folds.rows]
    chances = np.take_along_axis(forecast.chances, levels[..., None], axis=2)[..., 0]
    return np.where(evidence.has_outcome[folds.rows], np.log(chances.clip(_LEAST_CHANCE)), np.nan)


def _errors(evidence: Evidence, folds: Folds, forecast: Forecast) -> Array:
    """[row, output]: the squared error of each measurement, over its node's range; or NaN."""
    observed = np.where(
        evidence.is_measured, evidence.signs * evidence.observed(folds.rows), np.nan
    )
    ranges = np.fmax.reduce(observed) - np.fmin.reduce(observed)
    return np.asarray(((forecast.values - observed) / np.where(ranges > 0, ranges, np.nan)) ** 2)


def _mean_score(logs: Array) -> float:
    return round(float(np.nansum(logs)) / max(1, int(np.isfinite(logs).sum())), 4)


def _is_clear(gains: Array, groups: Array) -> bool:
    """Outcomes of one experiment are not independent, so their gains are added up first."""
    leads = np.bincount(groups, np.nansum(gains, axis=1))
    return bool(leads.sum() > _CLEAR_LEAD * np.linalg.norm(leads))
