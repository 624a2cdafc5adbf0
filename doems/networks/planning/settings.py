"""Experiments that set every node, and measure one step later. A point is the setting itself."""

from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.networks.hold_notation import level_words, named
from doems.networks.models.interface import Observer
from doems.networks.models.logic.rule_set import certain
from doems.networks.models.prediction import Prediction
from doems.networks.planning.allowed import Allowed, distinct
from doems.networks.planning.experiments import ExperimentKind, Instructions, Predictor


class FullSettings(ExperimentKind):
    @cached_property
    def _starts(self) -> Array:
        """The rows that a setting may start from. With no complete one, all rows may."""
        is_whole = self.evidence.is_complete & self.evidence.has_outcome.any(axis=1)
        return np.flatnonzero(is_whole | ~is_whole.any())

    @cached_property
    def _states(self) -> Array:
        return self.evidence.filled_inputs[self._starts].astype(int)

    @cached_property
    def allowed(self) -> Allowed:
        evidence, constraints = self.evidence, self.constraints
        count, most = len(evidence.names), constraints.max_changes
        return Allowed(
            states=distinct(self._states),
            tops=evidence.counts - 1,
            settable=constraints.settable_in(evidence),
            most=count if most is None else min(most, count),
            patterns=constraints.patterns_in(evidence),
            costless=np.zeros(count, bool),
            treatments=evidence.treatments,
            most_treatments=constraints.max_treatments,
        )

    @property
    def control(self) -> Array:
        return self.evidence.control

    def tested(self, rows: Array) -> Array:
        return distinct(self.evidence.table.inputs[rows & self.evidence.is_complete])

    def predict(self, predictor: Predictor, points: Array) -> Prediction:
        return predictor.step(certain(points, self.evidence.levels))

    def observers(self, predictor: Predictor, outputs: list[int], count: int) -> list[Observer]:
        """None is needed: the rules act in the setting itself, and every outcome is seen."""
        return []

    def instructions(self, point: Array, likeliest: Array | None = None) -> Instructions:
        evidence, levels = self.evidence, tuple(point.tolist())
        held = named(point, evidence)
        if not self.allowed.is_tied_to_states:
            raised = level_words(point, point > 0, evidence)
            rest = "" if point.all() else "; the rest off"
            words = f"set {raised}{rest}" if raised else "set every node off"
            return Instructions(point=levels, held=held, description=words)
        state = self.allowed.states[self.allowed.changes(point[None])[0].argmin()]
        row = int(evidence.table.rows[self._starts[(self._states == state).all(axis=1).argmax()]])
        start = f"as row {row}" if row else "as the baseline"
        changed = level_words(point, point != state, evidence)
        return Instructions(
            point=levels,
            held=held,
            description=f"{start}, but set {changed}" if changed else start,
            start=row,
            changes={
                evidence.names[j]: held[evidence.names[j]] for j in np.flatnonzero(point != state)
            },
        )
