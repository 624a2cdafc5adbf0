"""Experiments chosen for what they should do to one node, rather than for what they would tell."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, row_keys
from doems.arguments import known_name
from doems.budget import Meter
from doems.errors import InputError, excerpt, expect
from doems.networks.models.prediction import Prediction
from doems.networks.nodes import rounded
from doems.networks.plan import ExpectedValue
from doems.networks.planning.allowed import Allowed, distinct
from doems.networks.planning.experiments import ExperimentKind, Predictor
from doems.networks.planning.reasons import nothing_allowed
from doems.wording import percent

_DIRECTIONS = {
    **dict.fromkeys(("min", "minimum", "minimise", "minimize", "low", "lower", "lowest"), -1),
    **dict.fromkeys(("max", "maximum", "maximise", "maximize", "high", "raise", "highest"), 1),
}
# Where the allowed experiments are too many to list, this many are sampled. The best few are then
# improved by changing one node at a time, for at most this many rounds.
_SAMPLED, _LEADERS, _MOST_ROUNDS = 500, 6, 8
# Two expected values count as equal if they differ by less than this share of the largest move.
_NO_DIFFERENCE = 0.01
# So many experiments are predicted at a time, which bounds the memory that a large network takes.
_AT_ONCE = 512


class Goal(NamedTuple):
    """`direction` is 1 to raise the node, and −1 to lower it."""

    node: str
    direction: int

    @property
    def verb(self) -> str:
        return "raise" if self.direction > 0 else "lower"

    def __str__(self) -> str:
        return f"{self.node}={'max' if self.direction > 0 else 'min'}"


def parse_goal(text: str, outputs: Names) -> Goal:
    """An output, and the way to move it.

    >>> parse_goal("viability = min", ("pERK", "Viability"))
    Goal(node='Viability', direction=-1)
    """
    expect(text, str, f"an output with min or max, such as “{outputs[-1]}=min”")
    parts = re.fullmatch(r"\s*(.*[^\s=:])[\s=:]+(\w+)\s*", " ".join(text[:500].split()))
    if not parts or parts[2].lower() not in _DIRECTIONS:
        raise InputError(
            f"{excerpt(text)} should be an output with min or max, such as {outputs[-1]}=min."
        )
    return Goal(known_name(parts[1], outputs, "output"), _DIRECTIONS[parts[2].lower()])


@dataclass(frozen=True, eq=False)
class Pursuit:
    """The search for a goal among one kind of experiment. Moves are counted from the control."""

    goal: Goal
    kind: ExperimentKind
    predictor: Predictor

    def best(self, count: int, meter: Meter) -> Array:
        def progress(points: Array) -> Array:
            values = []
            for start in range(0, len(points), _AT_ONCE):
                meter.check("planning")
                values.append(self._predicted(points[start : start + _AT_ONCE]).values)
            return self.goal.direction * (np.concatenate(values) - self._in_control)

        return furthest(progress, self._allowed, count, meter)

    def explained(self, points: Array) -> Iterator[tuple[str, ExpectedValue]]:
        """Each experiment's reason, and what it should give."""
        if not len(points):
            return
        goal, evidence = self.goal, self.kind.evidence
        tested = set(map(tuple, self.kind.tested(evidence.has_outcome[:, self._output]).tolist()))
        for point, chances, value, low, high, _ in zip(
            points, *self._predicted(points), strict=True
        ):
            if evidence.is_measured[self._output]:
                reason = (
                    f"should {goal.verb} {goal.node} to {value:.3g} "
                    f"(90% interval: {low:.3g} to {high:.3g})"
                )
            else:
                top = evidence.output_counts[self._output] - 1
                level = top if goal.direction > 0 else 0
                word = ("off", "on")[level] if top == 1 else f"at level {level}"
                reason = f"should leave {goal.node} {word} ({percent(chances[level])})"
            if tuple(point.tolist()) in tested:
                reason += "; you have run it before"
            yield reason, ExpectedValue(goal.node, rounded(value), rounded(low), rounded(high))

    def verdict(self, found: int, count: int) -> str:
        aim = f"{self.goal.verb} {self.goal.node}"
        if not found:
            which = "allowed experiment" if self._allowed.listed is not None else "experiment found"
            return nothing_allowed(self._allowed) or f"No {which} is expected to {aim}."
        subject = "This experiment" if found == 1 else f"These {found} experiments"
        text = f"{subject} should {aim} the most"
        if self.kind.evidence.is_measured[self._output]:
            text += f", from {self._in_control:.3g} in the control"
        return f"{text}." + (" No other would add to that." if found < count else "")

    @cached_property
    def _output(self) -> int:
        return self.kind.evidence.outputs.index(self.goal.node)

    @cached_property
    def _allowed(self) -> Allowed:
        """To hold the node itself would be no answer."""
        evidence, allowed = self.kind.evidence, self.kind.allowed
        if not evidence.table.steady.any():
            return allowed
        is_other = np.arange(len(evidence.names)) != evidence.own[self._output]
        return replace(allowed, settable=allowed.settable & is_other)

    @cached_property
    def _in_control(self) -> float:
        return float(self._predicted(self.kind.control[None]).values[0])

    def _predicted(self, points: Array) -> Prediction:
        every = self.kind.predict(self.predictor, points)
        return Prediction(*(part[:, self._output] for part in every))


def furthest(
    progress: Callable[[Array], Array], allowed: Allowed, count: int, meter: Meter
) -> Array:
    """Up to `count` allowed experiments that make the most progress, the best first.

    `progress` says how far each experiment should move the node, in the direction that is wanted.
    An experiment that only adds something idle to a better one is left out.
    """
    points = allowed.listed
    if points is None:
        points, gains = _searched(progress, allowed, meter)
    else:
        gains = progress(points) if len(points) else np.zeros(0)
    if not (gains > 0).any():
        return points[:0]
    margin = _NO_DIFFERENCE * gains.max()
    chosen: list[int] = []
    for place in _best_first(points, gains):
        if len(chosen) == count or gains[place] <= margin:
            break
        is_within = ((points == points[place]) | (points == 0)).all(axis=1)
        is_within[place] = False
        if not (is_within & (abs(gains - gains[place]) <= margin)).any():
            chosen.append(place)
    return np.asarray(points[chosen])


def _best_first(points: Array, gains: Array) -> Array:
    """Among equals, the experiment with the fewest nodes to set comes first."""
    return np.lexsort([np.count_nonzero(points, axis=1), -gains.round(9)])


def _searched(
    progress: Callable[[Array], Array], allowed: Allowed, meter: Meter
) -> tuple[Array, Array]:
    """The experiments that a search tried, and their progress. It tries every single change."""
    sampled = allowed.sample(_SAMPLED, np.random.default_rng(0))
    single_changes = allowed.kept(allowed.neighbours(allowed.states[:_LEADERS]))
    points = distinct(np.concatenate([sampled, single_changes]))
    gains = progress(points) if len(points) else np.zeros(0)
    for _ in range(_MOST_ROUNDS):
        meter.check("planning")
        leaders = points[_best_first(points, gains)[:_LEADERS]]
        nearby = distinct(allowed.kept(allowed.neighbours(leaders)))
        if len(nearby):
            nearby = nearby[~np.isin(row_keys(nearby), row_keys(points))]
        if not len(nearby):
            break
        points, gains = np.concatenate([points, nearby]), np.append(gains, progress(nearby))
    return points, gains
