"""Choosing the batch that follows from a fitted model: to learn the most, or to reach a goal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.arguments import argument
from doems.budget import Meter
from doems.errors import InputError
from doems.networks.constraints import Constraints, check_count
from doems.networks.models.interface import FittedModel, Observer
from doems.networks.models.logic.weighted import highest
from doems.networks.nodes import InferredNode, rounded
from doems.networks.plan import Plan, PlannedExperiment
from doems.networks.planning.batch import choose_batch
from doems.networks.planning.experiments import ExperimentKind, Predictor
from doems.networks.planning.goal import Pursuit, parse_goal
from doems.networks.planning.interventions import Interventions
from doems.networks.planning.partition import Hypotheses
from doems.networks.planning.reasons import explained, verdict_on
from doems.networks.planning.settings import FullSettings
from doems.networks.priors import PriorLike, focus_from
from doems.reading import Experiments

# Of each output's rival rules, this many of the heaviest are told apart.
_RIVALS = 300
# A rival lighter than this is dropped, since the odds against it would overflow.
_NEGLIGIBLE = 1e-200
# Steady experiments are simulated in this many sampled networks. A batch above the second number
# uses fewer in proportion, so that its planning takes no longer.
_NETWORKS, _FULL_BATCH = 8, 12
# If the whole batch would tell fewer bits than this, it is not worth running.
_WORTHWHILE = 0.1
# An open rule on which the batch would tell fewer bits than this stays open.
_LITTLE = 0.5
# A row is worth repeating if a rule with more than this probability misses it.
_LIKELY = 0.1


@dataclass(frozen=True, eq=False)
class Planner:
    """`data` are the earlier experiments, with which the plan's sheet begins.

    `predictor` says how experiments would turn out. It is the fitted model, unless the user has
    asked to test a model of their own.
    """

    fitted: FittedModel
    predictor: Predictor
    nodes: Sequence[InferredNode]
    data: Experiments | None
    constraints: Constraints
    meter: Meter
    focus: PriorLike | None = None

    def plan(self, count: int, goal: str | None = None) -> Plan:
        check_count(count)
        self.constraints.check_limits()
        return self._to_learn(count) if goal is None else self._towards(goal, count)

    def _to_learn(self, count: int) -> Plan:
        allowed, observers = self._kind.allowed, self._observers(count)
        # A first screen's one row is its baseline, which has not been measured yet.
        is_first = not self.fitted.evidence.has_outcome.any()
        needs_control = is_first and (self._is_steady or allowed.is_tied_to_states)
        points = choose_batch(
            self._questions,
            allowed,
            count=count,
            done=self._kind.tested(self._beyond_doubt()),
            meter=self.meter,
            first=list(allowed.kept(allowed.states)) if needs_control else [],
            observers=observers,
        )
        experiments, bits = self._explained(list(points), observers)
        if bits.sum() < _WORTHWHILE:
            experiments = ()
        plan = self._plan_of(experiments, bits)
        information = [row.information for row in experiments]
        return replace(plan, verdict=verdict_on(information, count, allowed, plan.still_open))

    def _towards(self, text: str, count: int) -> Plan:
        with argument("goal"):
            goal = parse_goal(text, self.fitted.evidence.outputs)
        if self._wanted != dict.fromkeys(range(len(self.nodes)), ()):
            raise InputError("A plan has either a goal or a focus, not both.", "goal")
        pursuit = Pursuit(goal, self._kind, self.predictor)
        points = pursuit.best(count, self.meter)
        experiments, bits = self._explained(list(points), self._observers(count))
        experiments = tuple(
            replace(experiment, reason=reason, expected=expected)
            for experiment, (reason, expected) in zip(
                experiments, pursuit.explained(points), strict=True
            )
        )
        verdict = pursuit.verdict(len(points), count)
        return replace(self._plan_of(experiments, bits), verdict=verdict, goal=str(goal))

    def _explained(
        self, points: list[Array], observers: list[Observer]
    ) -> tuple[tuple[PlannedExperiment, ...], Array]:
        """The experiments, and the bits that they tell together on each output that matters."""
        evidence, told = self.fitted.evidence, np.zeros(len(self._wanted))
        if not points:
            return (), told
        asked = tuple(evidence.outputs[output] for output in self._wanted)
        reasons = explained(self._questions, points, asked, evidence.names, observers)
        predicted = self._kind.predict(self.predictor, np.array(points)).chances
        experiments = []
        for point, (bits, reason), chances in zip(points, reasons, predicted, strict=True):
            told += bits
            instructions = self._kind.instructions(point, likeliest=chances.argmax(axis=1))
            outcomes = {
                name: dict(enumerate(map(rounded, by_level.clip(0))))
                for name, by_level in zip(evidence.outputs, chances, strict=True)
                if not (self._is_steady and name in instructions.held)
            }
            experiments.append(
                PlannedExperiment(
                    reason=reason,
                    information=rounded(bits.sum()),
                    predicted=outcomes,
                    **instructions._asdict(),
                )
            )
        return tuple(experiments), told

    def _plan_of(self, experiments: tuple[PlannedExperiment, ...], bits: Array) -> Plan:
        evidence = self.fitted.evidence
        asked = zip((self.nodes[output] for output in self._wanted), bits, strict=True)
        return Plan(
            p=evidence.table.p,
            variables=evidence.names,
            experiments=experiments,
            exhaustive=self._kind.allowed.listed is not None,
            still_open=tuple(node.name for node, told in asked if node.is_open and told < _LITTLE),
            verdict="",
            _data=self.data,
            steady=self._is_steady,
            treatments=evidence.table.treatments,
            readouts=evidence.table.readouts,
        )

    @property
    def _is_steady(self) -> bool:
        return bool(self.fitted.evidence.table.steady.any())

    @cached_property
    def _kind(self) -> ExperimentKind:
        kind = Interventions if self._is_steady else FullSettings
        return kind(self.fitted.evidence, self.constraints)

    @cached_property
    def _wanted(self) -> dict[int, tuple[int, ...]]:
        with argument("focus"):
            return focus_from(self.focus, self.fitted.evidence.names, self.fitted.evidence.outputs)

    @cached_property
    def _questions(self) -> list[Hypotheses]:
        questions = []
        for output, sources in self._wanted.items():
            rules, weights, parent_prior = self.fitted.rivals(output)
            kept = highest(weights, _RIVALS)
            kept = kept[weights[kept] > _NEGLIGIBLE]
            questions.append(
                Hypotheses(
                    rules=rules.take(kept),
                    weights=weights[kept] / weights[kept].sum(),
                    sources=sources,
                    parent_prior=parent_prior,
                )
            )
        return questions

    def _observers(self, count: int) -> list[Observer]:
        networks = max(2, _NETWORKS * _FULL_BATCH // max(count, _FULL_BATCH))
        return self._kind.observers(self.predictor, list(self._wanted), networks)

    def _beyond_doubt(self) -> Array:
        """The rows not worth a repeat: their outcomes are known, and no likely rule misses them."""
        evidence, table = self.fitted.evidence, self.fitted.evidence.table
        known = evidence.has_outcome[:, list(self._wanted)]
        # A steady row lacks its held nodes, and those that never settled.
        is_whole = np.where(table.steady, known.any(axis=1), known.all(axis=1))
        if not self.fitted.repeats_tell:
            return is_whole
        rules = (rule for output in self._wanted for rule in self.nodes[output].rules)
        missed = [row for rule in rules if rule.probability > _LIKELY for row in rule.misses]
        return np.asarray(is_whole & ~np.isin(table.outcome_rows, missed))
