"""Experiments that hold a few nodes, and measure where the rest settle.

A point has each treatment's level, and for any other node one of three codes.
"""

from functools import cached_property, partial

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ANY
from doems.networks.evidence import FREE
from doems.networks.hold_notation import hold_words, named, usual_doses
from doems.networks.models.interface import Observer
from doems.networks.models.prediction import Prediction
from doems.networks.planning.allowed import Allowed, distinct
from doems.networks.planning.experiments import ExperimentKind, Instructions, Predictor

LEFT_FREE, KNOCKED_OUT, OVEREXPRESSED = range(3)
# A hold at a middle level gets this code, which no planned experiment has.
_NO_CODE = 3
# The limit without `max_changes`. Few benches hold more nodes at once.
MOST_HELD = 2


class Interventions(ExperimentKind):
    @cached_property
    def allowed(self) -> Allowed:
        """Treatments can always be set, and do not count among the changes."""
        evidence, constraints = self.evidence, self.constraints
        treatments, most = evidence.treatments, constraints.max_changes
        patterns = constraints.patterns_in(evidence)
        return Allowed(
            states=self.control[None],
            tops=np.where(treatments, evidence.counts - 1, OVEREXPRESSED),
            settable=constraints.settable_in(evidence) | treatments,
            most=min(MOST_HELD if most is None else most, len(treatments)),
            patterns=np.where(patterns == ANY, ANY, self._points_of(patterns)),
            costless=treatments,
            treatments=treatments,
            most_treatments=constraints.max_treatments,
        )

    @property
    def control(self) -> Array:
        return np.where(self.evidence.treatments, self.evidence.control, LEFT_FREE)

    def tested(self, rows: Array) -> Array:
        return distinct(self._points_of(self.evidence.holds[rows & self.evidence.table.steady]))

    def predict(self, predictor: Predictor, points: Array) -> Prediction:
        holds = self._holds_at(points)
        return predictor.settle(holds, usual_doses(holds, self.evidence))

    def observers(self, predictor: Predictor, outputs: list[int], count: int) -> list[Observer]:
        def observe(observer: Observer, points: Array) -> tuple[Array, Array]:
            states, is_seen = observer(self._holds_at(points))
            return states, is_seen[:, outputs]

        return [partial(observe, observer) for observer in predictor.observers(count)]

    def instructions(self, point: Array, likeliest: Array | None = None) -> Instructions:
        evidence, holds = self.evidence, self._holds_at(point)
        state = evidence.control.copy()
        if likeliest is not None:
            state[evidence.own[evidence.own >= 0]] = likeliest[evidence.own >= 0]
        return Instructions(
            point=tuple(np.where(holds == FREE, state, holds).tolist()),
            held=named(holds, evidence),
            description=hold_words(holds, evidence),
        )

    def _holds_at(self, points: Array) -> Array:
        levels = np.choose(points.clip(max=OVEREXPRESSED), [FREE, 0, self.evidence.counts - 1])
        return np.where(self.evidence.treatments, points, levels)

    def _points_of(self, holds: Array) -> Array:
        kinds = [holds == FREE, holds == 0, holds == self.evidence.counts - 1]
        codes = np.select(kinds, [LEFT_FREE, KNOCKED_OUT, OVEREXPRESSED], _NO_CODE)
        return np.where(self.evidence.treatments, holds, codes)
