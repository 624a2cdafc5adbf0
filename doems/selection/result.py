"""What Select found."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from doems.designs import Space
from doems.reading import Experiments
from doems.results import Result
from doems.selection.aliases import AliasGroup
from doems.selection.effects import Effect, RivalModel, rounded
from doems.selection.model import Model
from doems.selection.plan import RunPlan, plan_runs
from doems.selection.prediction import (
    GOALS,
    Prediction,
    Predictions,
    best_run,
    direction_of,
    predict,
    predictions_at,
)
from doems.selection.settings import SettingsLike, forbidden_patterns
from doems.selection.validation import Validation


@dataclass(frozen=True, repr=False)
class Selection(Result):
    """The terms behind a measured response, the likeliest first, and the likeliest models."""

    response: str
    verdict: str
    terms: tuple[Effect, ...]
    models: tuple[RivalModel, ...]
    validation: Validation
    notices: tuple[str, ...]
    _model: Model
    _aliases: tuple[AliasGroup, ...]
    _table: Experiments = field(compare=False)

    def __repr__(self) -> str:
        return f"<Selection: {self.verdict}>"

    @property
    def space(self) -> Space:
        return self._model.sheet.space

    def predict(self, settings: SettingsLike) -> Predictions:
        """The response at each setting, with a 90% interval for one new measurement.

        A setting maps each factor to a level, or lists the levels, or is typed, as in
        "Time=85, Medium=LB". A dose may lie between its levels.
        """
        return predict(self._model, settings)

    def best(self, goal: str = "max", forbidden: SettingsLike | None = None) -> Prediction:
        """The allowed setting with the highest ("max") or lowest ("min") expected response."""
        run = best_run(self._model, direction_of(goal), forbidden_patterns(forbidden, self.space))
        return predictions_at(self._model, run[None])[0]

    def plan(
        self, count: int = 4, goal: str | None = None, forbidden: SettingsLike | None = None
    ) -> RunPlan:
        """The runs that best tell the rival models apart, or with a `goal`, improve on the best.

        `forbidden` holds settings that cannot be run, such as "Time=90, Temp=180". One that
        leaves a factor out forbids all its levels.
        """
        return plan_runs(self._model, self._table, count, goal=goal, forbidden=forbidden)

    def to_dict(self) -> dict[str, Any]:
        model, sheet, names = self._model, self._model.sheet, self._model.terms.names
        scale = float(sheet.values.max() - sheet.values.min())
        blocks = zip(sheet.block_names, model.block_effects, strict=True)
        return {
            "response": self.response,
            "logarithm": sheet.logarithm,
            "verdict": self.verdict,
            "notices": list(self.notices),
            "runs": len(sheet.runs),
            "factors": {factor.name: list(factor.levels) for factor in self.space.factors},
            "validation": self.validation.to_dict(),
            "noise": rounded(model.noise, scale),
            "blocks": {name: rounded(x, scale) for name, x in blocks if len(sheet.block_names) > 1},
            "terms": [effect.to_dict() for effect in self.terms],
            "models": [
                {"terms": list(rival.terms), "probability": rival.probability}
                for rival in self.models
            ],
            "aliases": [
                {
                    "terms": [names[term] for term in group.terms],
                    "probability": round(group.probability, 4),
                    "parting_runs": list(map(sheet.setting, group.parting)),
                }
                for group in self._aliases
                if group.parting
            ],
            "best": {goal: best.to_dict() for goal, best in self._extremes.items()},
        }

    @cached_property
    def _extremes(self) -> dict[str, Prediction]:
        return {goal: self.best(goal) for goal in GOALS}

    def _is_repeatable(self) -> bool:
        return True

    def _work_out(self) -> tuple[object, ...]:
        return (self._extremes,)
