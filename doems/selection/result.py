"""What Select found."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from doems._kernels.jit import Array
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.designs import Space
from doems.reading import Experiments
from doems.results import Result
from doems.selection.aliases import Aliases
from doems.selection.candidates import NOTHING_FORBIDDEN
from doems.selection.effects import Effect, RivalModel, rounded
from doems.selection.figures import Figures, figures_of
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


@dataclass(frozen=True)
class Details:
    """What pages and exports need beyond the public answer."""

    model: Model
    aliased: frozenset[str]  # the notable terms that an alias could well replace
    has_sure_term: bool
    wants_logarithm: bool

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.model)


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Result):
    """The terms behind a measured response, the likeliest first, and the likeliest models.

    `aliases` holds each group of exact aliases of which one may well matter.
    """

    response: str
    verdict: str
    terms: tuple[Effect, ...]
    models: tuple[RivalModel, ...]
    aliases: tuple[Aliases, ...]
    validation: Validation
    notices: tuple[str, ...]
    _details: Details
    _table: Experiments

    def __repr__(self) -> str:
        return f"<Selection: {self.verdict}>"

    @property
    def space(self) -> Space:
        return self._model.sheet.space

    def predict(self, settings: SettingsLike) -> Predictions:
        """The response at each setting, with a 90% interval for one new measurement.

        A setting maps each factor to a level, or lists the levels, or is typed, as in
        "Time=85, Medium=LB". A dose may lie between its levels. The measurement is taken to be in
        a new block, unless the setting names one, as in "Block=2".
        """
        return predict(self._model, settings)

    def best(self, goal: str = "max", forbidden: SettingsLike | None = None) -> Prediction:
        """The allowed setting with the highest ("max") or lowest ("min") expected response."""
        way, patterns = direction_of(goal), forbidden_patterns(forbidden, self.space)
        run = best_run(self._model, way, patterns) if len(patterns) else self._best_runs[way]
        return predictions_at(self._model, run[None])[0]

    def plan(
        self,
        count: int = 4,
        goal: str | None = None,
        forbidden: SettingsLike | None = None,
        *,
        budget: Budget = DEFAULT_BUDGET,
    ) -> RunPlan:
        """The runs that best tell the rival models apart, or with a `goal`, improve on the best.

        `forbidden` holds settings that cannot be run, such as "Time=90, Temp=180". One that
        leaves a factor out forbids all its levels.
        """
        return plan_runs(
            self._model,
            self._table,
            count,
            goal=goal,
            forbidden=forbidden,
            meter=Meter.start(budget),
        )

    def to_dict(self) -> dict[str, Any]:
        model, sheet = self._model, self._model.sheet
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
            "aliases": [group.to_dict() for group in self.aliases],
            "best": {goal: self.best(goal).to_dict() for goal in GOALS},
        }

    @property
    def _model(self) -> Model:
        return self._details.model

    @cached_property
    def _best_runs(self) -> dict[int, Array]:
        """With nothing forbidden, in each direction."""
        return {way: best_run(self._model, way, NOTHING_FORBIDDEN) for way in GOALS.values()}

    def _is_repeatable(self) -> bool:
        return True

    def _work_out(self) -> tuple[object, ...]:
        return self._best_runs, self._details.figures


def details_of(found: Selection) -> Details:
    return found._details
