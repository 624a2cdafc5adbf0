"""A user's own model as the source of a screen's predictions."""

from dataclasses import dataclass, field

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE
from doems.networks.models.interface import FittedModel, Observer
from doems.networks.models.prediction import Prediction, ValuesByLevel
from doems.networks.priors import Dynamics


@dataclass(frozen=True, eq=False)
class OwnModel:
    """Where the model lacks a node, the prediction is that of `fitted`, which has seen no row."""

    dynamics: Dynamics
    fitted: FittedModel
    # A search asks about the same experiments again for each place in the batch.
    _settled: dict[bytes, tuple[Array, Array]] = field(default_factory=dict)

    def settle(self, holds: Array, doses: Array | None = None) -> Prediction:
        chances, unsettled = self.dynamics.settle(holds)
        own = self.fitted.evidence.own
        return self._prediction(chances, self.fitted.settle(holds), unsettled[:, own])

    def step(self, cells: Array) -> Prediction:
        return self._prediction(self.dynamics.step(cells.argmax(axis=2)), self.fitted.step(cells))

    def observers(self, count: int) -> list[Observer]:
        """Its rules are tested in the states that the model itself expects."""
        return [self._observe]

    def _observe(self, holds: Array) -> tuple[Array, Array]:
        keys = [row.tobytes() for row in holds]
        if new := [place for place, key in enumerate(keys) if key not in self._settled]:
            for place, *outcome in zip(new, *self.dynamics.settle_once(holds[new]), strict=True):
                self._settled[keys[place]] = outcome[0], outcome[1]
        outcomes = np.array([self._settled[key] for key in keys], int).reshape(-1, 2, len(holds.T))
        is_seen = (holds == FREE) & (outcomes[:, 1] == 0)
        return outcomes[:, 0], is_seen[:, self.fitted.evidence.own]

    def _prediction(
        self, chances: Array, otherwise: Prediction, unsettled: Array | float = 0.0
    ) -> Prediction:
        evidence = self.fitted.evidence
        is_in_model = np.isin(evidence.outputs, self.dynamics.nodes)[:, None]
        chances = np.where(is_in_model, chances[:, evidence.own], otherwise.chances)
        return ValuesByLevel(evidence).prediction(chances, unsettled)
