"""The graded model: each node is a sparse linear function of the others."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from doems._kernels.jit import Array
from doems._kernels.trees import MINUS, PLUS
from doems.networks.evidence import Evidence
from doems.networks.models.graded.nearest_rules import nearest_rules, strongest_inputs
from doems.networks.models.graded.regulators import Networks, fit_networks, prior_chances
from doems.networks.models.graded.responses import Responses, fit_responses
from doems.networks.models.graded.values import Values, values_of
from doems.networks.models.interface import FittedModel, Model, Observer, Rivals, what_is_held
from doems.networks.models.logic.prior import Knowledge, ParentPrior, first_parent_priors
from doems.networks.models.logic.rule_set import joined
from doems.networks.models.logic.weighted import WeightedRules, regulator_set
from doems.networks.models.prediction import Prediction, normal_prediction
from doems.reading import routine

# A node is slow if it keeps more than this share of its last value.
_SLOW = 0.25
# This only limits the work: the regressions see far fewer rows at a time.
_MOST_ROWS = 2000


class GradedModel(Model):
    """It works on the values themselves. The cuts serve only to state its answers as levels."""

    name = "graded"
    method = (
        "Each node's values were regressed on those of the others with a spike-and-slab prior, and "
        "the posteriors were averaged over subsamples of the rows."
    )

    def fit(self, *, brief: bool = False) -> "FittedGraded":
        evidence = self.evidence
        if len(evidence.following) > _MOST_ROWS:
            evidence = evidence.sample(evidence.spread_rows(_MOST_ROWS))
        values = values_of(evidence)
        networks = fit_networks(values, self.allowed, self.meter, brief=brief)
        responses = fit_responses(values, networks, self.meter, brief=brief)
        return FittedGraded(self.evidence, self.allowed, values, networks, responses)


@dataclass(frozen=True, eq=False)
class FittedGraded(FittedModel):
    evidence: Evidence
    knowledge: Knowledge
    values: Values
    networks: Networks
    responses: Responses
    rests_on_cuts = False

    @property
    def support(self) -> Array:
        return self.networks.support

    @cached_property
    def prior_support(self) -> Array:
        return prior_chances(self.evidence, self.knowledge)

    @property
    def wirings(self) -> Array:
        return self.networks.wirings

    @cached_property
    def rules(self) -> list[WeightedRules]:
        return nearest_rules(self.values, self.networks, self._priors, self.knowledge.rules)

    def slow(self, output: int) -> float:
        return float(np.mean(self.networks.persistence[:, output] > _SLOW))

    def remarks(self) -> list[str]:
        text = (
            "The model works on the values themselves. Its rules are the nearest ones in levels, "
            "so they lack any edge that is too weak to change a level."
        )
        if self.evidence.table.steady.all():
            text += (
                " In steady states an edge may be indirect: a noisy regulator can be bypassed, and "
                "an unmeasured one links its targets."
            )
        return [routine(text)]

    def step(self, cells: Array, measured: Array | None = None) -> Prediction:
        networks, inputs = self.networks, self.values.of_cells(cells, measured)
        centres = inputs @ networks.weights.swapaxes(1, 2) + networks.intercepts[:, None]
        centres += networks.persistence[:, None] * inputs[:, self.evidence.own]
        variances = centres.var(axis=0) + np.mean(networks.noise**2, axis=0)
        return self._prediction(centres.mean(axis=0), variances)

    def settle(self, holds: Array, doses: Array | None = None) -> Prediction:
        return self._prediction(*self.responses.at(holds, doses))

    def _prediction(
        self, means: Array, variances: Array, unsettled: Array | float = 0.0
    ) -> Prediction:
        centres, deviations = self.values.output_scale
        return normal_prediction(
            self.evidence,
            means=centres + deviations * means,
            deviations=deviations * np.sqrt(variances + 1e-12),
            unsettled=unsettled,
        )

    def rivals(self, output: int) -> Rivals:
        """The sets of regulators that were drawn."""
        weights, wirings = self.networks.weights[:, output], self.networks.wirings[:, output]
        _, firsts, counts = np.unique(wirings, axis=0, return_index=True, return_counts=True)
        sets = []
        for draw in firsts:
            inputs = strongest_inputs(weights[draw], wirings[draw], self.values)
            signs = np.where(weights[draw, inputs] > 0, PLUS, MINUS)
            sets.append(regulator_set(inputs, signs, self._priors[output]))
        return Rivals(joined(sets), counts / counts.sum(), parent_prior=None)

    def observers(self, count: int) -> list[Observer]:
        return [partial(what_is_held, self.evidence)]

    @cached_property
    def _priors(self) -> list[ParentPrior]:
        return first_parent_priors(self.evidence, self.knowledge)
