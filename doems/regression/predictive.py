"""The distribution of new measurements."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from doems._kernels.jit import Array

# Halving the bracket this often leaves a quantile within a millionth of its width.
_BISECTIONS = 20


def normal_cdf(z: Array) -> Array:
    """Within 2e-4, by a logistic function of a cubic (Page, 1977). numpy has no error function."""
    return 0.5 + 0.5 * np.tanh(0.7978845608 * z * (1 + 0.044715 * z * z))


@dataclass(frozen=True)
class Predictive:
    """For each row, an equal mixture of normal distributions, one for each posterior draw."""

    centres: Array  # [row, draw]: the response without its noise
    noise: Array  # [draw]: standard deviations

    @property
    def mean(self) -> Array:
        return self.centres.mean(axis=1)

    def cdf(self, values: ArrayLike) -> Array:
        """For each row, the chance that a new measurement is at most its value."""
        return normal_cdf(self._standardised(values)).mean(axis=1)

    def log_density(self, values: ArrayLike) -> Array:
        logs = -0.5 * self._standardised(values) ** 2 - np.log(self.noise * np.sqrt(2 * np.pi))
        largest = logs.max(axis=1)
        return largest + np.log(np.exp(logs - largest[:, None]).mean(axis=1))

    def quantile(self, share: float) -> Array:
        low = (self.centres - 5 * self.noise).min(axis=1)
        high = (self.centres + 5 * self.noise).max(axis=1)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            below = self.cdf(middle) < share
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return (low + high) / 2

    def interval(self, coverage: float = 0.9) -> tuple[Array, Array]:
        return self.quantile((1 - coverage) / 2), self.quantile((1 + coverage) / 2)

    def _standardised(self, values: ArrayLike) -> Array:
        return (np.reshape(values, (-1, 1)) - self.centres) / self.noise
