"""A batch of experiments, each with its reason."""

from dataclasses import asdict, dataclass, field
from typing import Any

from doems.algebra import Names, Point, point_text
from doems.reading import Experiments, blank_sheet, continued_sheet, steady_sheet
from doems.results import Result


@dataclass(frozen=True)
class ExpectedValue:
    """The node that a goal names: its expected measurement, and a 90% interval for a new one."""

    name: str
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class PlannedExperiment:
    """`held` has what is set: each node's level, or a treatment's dose if the table gives doses.

    A full setting is `point`. Under constraints, it is also the setting of row `start` (0 for a
    screen's baseline) with `changes`. For a steady state, `point` is the likeliest to follow.

    `information` is in bits, beyond the experiments before it. Only a goal gives `expected`.
    """

    point: Point
    reason: str
    information: float
    predicted: dict[str, dict[int, float]]
    start: int | None
    changes: dict[str, float] | None
    held: dict[str, float] = field(default_factory=dict)
    description: str = ""
    expected: ExpectedValue | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Result):
    """Each experiment is the best to add to those before; the best found, unless `exhaustive`.

    `still_open` are the open outputs on which the batch tells little. With a `goal`, the
    experiments are instead those that should move one node furthest.
    """

    p: int
    variables: Names
    experiments: tuple[PlannedExperiment, ...]
    exhaustive: bool
    still_open: Names
    verdict: str
    _data: Experiments | None
    steady: bool = False
    treatments: Names = ()
    notices: tuple[str, ...] = ()
    readouts: Names = ()
    goal: str | None = None

    def _is_repeatable(self) -> bool:
        return True

    def _attributes_from(self, table: Experiments | None) -> dict[str, object]:
        return {"_data": table}

    def levels_set(self, experiment: PlannedExperiment) -> dict[str, int]:
        """As its `held`, but with levels in place of doses."""
        levels = zip(self.variables, experiment.point, strict=True)
        return {name: level for name, level in levels if name in experiment.held}

    def sheet(self) -> tuple[list[str], list[list[str | int | float]]]:
        """A header and rows: any earlier data, then the batch with empty cells for its outcomes.

        Each row has an identifier, by which the sheet is known when it comes back.
        """
        if self.steady:
            return steady_sheet(
                self._data,
                map(self.levels_set, self.experiments),
                names=self.variables,
                treatments=self.treatments,
                readouts=self.readouts,
                identified=True,
            )
        points = [row.point for row in self.experiments]
        if self._data:
            return continued_sheet(self._data, points, identified=True)
        return blank_sheet(self.variables, points, identified=True)

    def to_dict(self) -> dict[str, Any]:
        return {
            "p": self.p,
            "variables": list(self.variables),
            "verdict": self.verdict,
            "goal": self.goal,
            "exhaustive": self.exhaustive,
            "still_open": list(self.still_open),
            "steady": self.steady,
            "notices": list(self.notices),
            "experiments": [
                asdict(row) | {"point": point_text(row.point, self.p)} for row in self.experiments
            ],
        }

    def __repr__(self) -> str:
        return f"<Plan: {self.verdict}>"
