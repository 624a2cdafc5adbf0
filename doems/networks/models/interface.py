"""What every model of a network offers. No code outside `models/` needs to know more."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.networks.evidence import FREE, Evidence
from doems.networks.models.logic.prior import ACTIVATING, Knowledge, ParentPrior
from doems.networks.models.logic.rule_set import Rules
from doems.networks.models.logic.weighted import WeightedRules
from doems.networks.models.prediction import Prediction

# An inhibitor is named for its target, so its acting on another node directly is taken to be
# twenty times rarer than other edges. This is a convention, not an estimate.
OFF_TARGET = 0.05
# This many rows give a share to within about two percentage points.
_ROWS_FOR_ERROR_RATES = 2000

# From holds[experiment, input] to the states [experiment, input] in which an output's rivals are
# compared, and to whether each outcome [experiment, output] would be seen.
Observer: TypeAlias = Callable[[Array], tuple[Array, Array]]


class Rivals(NamedTuple):
    """The rival explanations of one output, which a plan should tell apart.

    Without a `parent_prior`, each of `rules` only stands for a set of regulators, and has no
    wording of its own.
    """

    rules: Rules
    weights: Array
    parent_prior: ParentPrior | None


class FittedModel(ABC):
    """A posterior over networks. Every part of an answer is read from one of these."""

    evidence: Evidence
    # Whether repeating an experiment can settle a row that a likely rule misses.
    repeats_tell: ClassVar[bool] = False
    # Whether the edges depend on where measurements were cut into levels.
    rests_on_cuts: ClassVar[bool] = True

    @property
    @abstractmethod
    def support(self) -> Array:
        """[output, input, sign]: the probability of each edge."""

    @property
    @abstractmethod
    def prior_support(self) -> Array:
        """[output, input]: the probability that each edge had before any row was seen."""

    @property
    @abstractmethod
    def wirings(self) -> Array:
        """[sample, output, input]: the edges of some networks drawn from the posterior."""

    @property
    @abstractmethod
    def rules(self) -> Sequence[WeightedRules]:
        """For each output, the logical rules that come nearest to the model."""

    @abstractmethod
    def settle(self, holds: Array, doses: Array | None = None) -> Prediction:
        """What would be measured once the network has settled under holds[experiment, input].

        `doses` may give a treatment's amount, with NaN for the usual amount of its level. A model
        of levels knows only the level.
        """

    @abstractmethod
    def step(self, cells: Array, measured: Array | None = None) -> Prediction:
        """The outcomes that follow from inputs with the chances cells[row, input, level].

        `measured` holds the measurements behind those levels, with NaN where there is none.
        """

    @abstractmethod
    def rivals(self, output: int) -> Rivals: ...

    @abstractmethod
    def observers(self, count: int) -> list[Observer]:
        """What steady experiments would show, in each of up to `count` sampled networks."""

    @cached_property
    def error_rates(self) -> Array:
        """For each output, the estimated share of its outcomes that are at the wrong level."""
        rows = self.evidence.at_most(_ROWS_FOR_ERROR_RATES)
        predicted = self.step(rows.cells, rows.table.measured_inputs).chances.argmax(axis=2)
        wrong = (predicted != rows.table.outputs) & rows.has_outcome
        return np.asarray(wrong.sum(axis=0) / rows.has_outcome.sum(axis=0).clip(1))

    def slow(self, output: int) -> float:
        """The probability that an output of a series takes more than a step to respond."""
        return 0.0

    @property
    def misread_chances(self) -> Array | None:
        """[row, input]: the probability that a cell is wrong, if the model estimates it."""
        return None

    def remarks(self) -> list[str]:
        """Notices about how the model treated the table."""
        return []


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """One kind of model, with the data and the prior knowledge that it is to be fitted to."""

    evidence: Evidence
    knowledge: Knowledge
    meter: Meter
    name: ClassVar[str]
    method: ClassVar[str]  # a sentence for the methods of a paper

    def refusal(self) -> str | None:
        """Why this kind of model cannot take the table, if it cannot."""
        return None

    @abstractmethod
    def fit(self, *, brief: bool = False) -> FittedModel:
        """A `brief` fit spends less effort. It is meant for cross-validation."""

    @cached_property
    def fitted(self) -> FittedModel:
        return self.fit()

    def fit_to(self, rows: Array) -> FittedModel:
        """A brief fit that has seen only the outcomes of these rows."""
        return replace(self, evidence=self.evidence.sample(rows)).fit(brief=True)

    @cached_property
    def allowed(self) -> Knowledge:
        """The user's knowledge, and what the table's layout implies about edges."""
        evidence, factors = self.evidence, self.knowledge.factors.copy()
        if evidence.table.steady.all():  # "A = A" would fit every steady state.
            is_itself = evidence.own[:, None] == np.arange(factors.shape[1])
            factors[is_itself & ~self.knowledge.required] = 0
        factors[:, evidence.readouts] = 0
        factors[:, evidence.inhibitors[:, 0]] *= OFF_TARGET
        # An inhibitor has its target's signs, reversed.
        odds_of_activating = ACTIVATING / (1 - ACTIVATING)
        factors[:, evidence.inhibiting, :2] *= [1 / odds_of_activating, odds_of_activating]
        return replace(self.knowledge, factors=factors)


def what_is_held(evidence: Evidence, holds: Array) -> tuple[Array, Array]:
    """An observer for models without rules: an output answers a hold on one of its regulators."""
    holds = evidence.blocked(holds)
    is_moved = np.where(evidence.treatments, holds != evidence.control, holds != FREE)
    return is_moved.astype(int), holds[:, evidence.own] == FREE
