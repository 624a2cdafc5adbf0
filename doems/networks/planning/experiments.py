"""The two kinds of experiment that can be planned, behind one interface.

The search for a batch sees only points: one small number for each input of the table.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from doems._kernels.jit import Array
from doems.algebra import Point
from doems.networks.constraints import Constraints
from doems.networks.evidence import Evidence
from doems.networks.models.interface import Observer
from doems.networks.models.prediction import Prediction
from doems.networks.planning.allowed import Allowed


class Predictor(Protocol):
    """What says how an experiment would turn out: a fitted model, or the user's own."""

    def settle(self, holds: Array, doses: Array | None = None) -> Prediction: ...

    def step(self, cells: Array) -> Prediction: ...

    def observers(self, count: int) -> list[Observer]: ...


class Instructions(NamedTuple):
    """What to do at the bench. `PlannedExperiment` explains the fields."""

    point: Point
    held: dict[str, float]
    description: str
    start: int | None = None
    changes: dict[str, float] | None = None


@dataclass(frozen=True, eq=False)
class ExperimentKind(ABC):
    evidence: Evidence
    constraints: Constraints

    @property
    @abstractmethod
    def allowed(self) -> Allowed: ...

    @property
    @abstractmethod
    def control(self) -> Array:
        """The point of the experiment with which the others are compared."""

    @abstractmethod
    def tested(self, rows: Array) -> Array:
        """The points of those of these rows that are experiments of this kind."""

    @abstractmethod
    def predict(self, predictor: Predictor, points: Array) -> Prediction: ...

    @abstractmethod
    def observers(self, predictor: Predictor, outputs: list[int], count: int) -> list[Observer]:
        """From points to what they would show of these outputs, in `count` sampled networks."""

    @abstractmethod
    def instructions(self, point: Array, likeliest: Array | None = None) -> Instructions:
        """`likeliest` has the level that each output should take."""
