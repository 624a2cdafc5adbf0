"""The next runs, each with its reason, and the sheet on which to record them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from doems.algebra import Point
from doems.budget import Meter
from doems.designs import Level, Space
from doems.errors import InputError
from doems.reading import Experiments, routine, worksheet
from doems.results import Result
from doems.selection.candidates import MOST_CANDIDATES, is_searched_whole
from doems.selection.model import Model
from doems.selection.planning import best_so_far, runs_to_improve, runs_to_learn
from doems.selection.prediction import Prediction, direction_of, predictions_at
from doems.selection.reasons import chances_to_improve, reasons_to_improve, reasons_to_learn
from doems.selection.settings import SettingsLike, forbidden_patterns

MAX_PLANNED = 96


class PlannedRun(NamedTuple):
    point: Point  # the levels' numbers
    expected: Prediction
    reason: str

    @property
    def setting(self) -> Mapping[str, Level]:
        return self.expected.setting


@dataclass(frozen=True)
class RunPlan(Result):
    """The runs to make next, the most useful first."""

    experiments: tuple[PlannedRun, ...]
    goal: str | None
    notices: tuple[str, ...]
    _space: Space = field(repr=False)
    _table: Experiments = field(repr=False)

    def sheet(self) -> tuple[list[str], list[list[Any]]]:
        """A header and rows: the table so far, and then these runs as a new block to fill in."""
        factors = self._space.factors
        settings = [
            [factor.labels[level] for factor, level in zip(factors, run.point, strict=True)]
            for run in self.experiments
        ]
        return worksheet(self._space.names, settings, earlier=self._table)

    def to_dict(self) -> dict[str, Any]:
        return {
            "goal": self.goal,
            "experiments": [
                run.expected.to_dict() | {"reason": run.reason} for run in self.experiments
            ],
            "notices": list(self.notices),
        }

    def _is_repeatable(self) -> bool:
        return True


def plan_runs(
    model: Model,
    table: Experiments,
    count: int,
    *,
    goal: str | None,
    forbidden: SettingsLike | None,
    meter: Meter,
) -> RunPlan:
    if isinstance(count, bool) or not isinstance(count, Integral) or not 0 < count <= MAX_PLANNED:
        raise InputError(f"Plan a whole number of runs, from 1 to {MAX_PLANNED}.", "plan")
    patterns = forbidden_patterns(forbidden, model.sheet.space)
    if goal is None:
        runs = runs_to_learn(model, count, patterns, meter)
        expected = predictions_at(model, runs)
        reasons = reasons_to_learn(model, runs, expected)
    else:
        direction = direction_of(goal)
        runs = runs_to_improve(model, count, direction, patterns, meter)
        record = best_so_far(model, direction, patterns)
        chances = chances_to_improve(model, runs, direction, record)
        order = np.argsort(-chances, kind="stable")
        runs, expected = runs[order], predictions_at(model, runs[order])
        reasons = reasons_to_improve(model, runs, expected, chances[order], record)
    return RunPlan(
        experiments=tuple(map(PlannedRun, map(tuple, runs.tolist()), expected, reasons)),
        goal=goal,
        notices=tuple(_notices(model, count)),
        _space=model.sheet.space,
        _table=table,
    )


def _notices(model: Model, count: int) -> list[str]:
    notices: list[str] = []
    if count == 1:
        notices.append(
            "A run that is alone in its block tells only that block's level. Plan two or more, or "
            "if nothing has changed since the last block, give it that block on the sheet."
        )
    if not is_searched_whole(model):
        notices.append(
            routine(
                f"The settings are too many to try all, so the runs were chosen among about "
                f"{round(MOST_CANDIDATES, -3):,} of them."
            )
        )
    return notices
