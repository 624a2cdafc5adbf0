"""What is believed once the responses are seen."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from doems._kernels.jit import Array
from doems.regression.predictive import Predictive


def with_intercept(fixed: ArrayLike | None, rows: int) -> Array:
    ones = np.ones((rows, 1))
    return ones if fixed is None else np.column_stack([ones, np.asarray(fixed, float)])


@dataclass(frozen=True)
class Posterior:
    """Each term's probability, and equally likely draws of the whole model."""

    probability: Array  # [term]: that it matters
    models: Array  # [sweep, term]: whether it matters, in every recorded sweep
    included: Array  # [draw, term]: the same, in each draw
    coefficients: Array  # [draw, column], small effects included
    fixed_coefficients: Array  # [draw, 1 + fixed column]: the intercept comes first
    noise: Array  # [draw]: its standard deviation
    widths: Array  # [term]: how many columns it has
    # For each term that was asked for: [draw, its column], in models where it matters.
    given_that_it_matters: Mapping[int, Array] = field(default_factory=dict)

    @property
    def mean(self) -> Array:
        """Each column's coefficient, averaged over the models."""
        return self.coefficients.mean(axis=0)

    @property
    def positive(self) -> Array:
        """For each column, the chance that its coefficient is positive, given that it matters."""
        inside = np.repeat(self.included, self.widths, axis=1)
        return ((inside & (self.coefficients > 0)).sum(axis=0) + 0.5) / (inside.sum(axis=0) + 1)

    def predict(
        self, columns: ArrayLike, *, fixed: ArrayLike | None = None, prior_mean: ArrayLike = 0.0
    ) -> Predictive:
        """New measurements at these rows. The arguments mean what they do in `regress`."""
        rows = np.asarray(columns, float)
        centres = rows @ self.coefficients.T
        centres += with_intercept(fixed, len(rows)) @ self.fixed_coefficients.T
        return Predictive(centres + np.reshape(prior_mean, (-1, 1)), self.noise)
