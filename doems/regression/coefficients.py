"""Drawing the coefficients and the noise, given drawn models."""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.regression.reduction import Reduced, SmallEffects

# The matrices that are solved together hold about this many numbers, which bounds the memory.
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Draws:
    """A row for each draw. Coefficients are those of the columns and then of the fixed columns."""

    coefficients: Array
    noise: Array  # its standard deviation


def draw_coefficients(
    data: Reduced,
    small: list[SmallEffects],
    *,
    amounts: Array,
    variances: Array,
    random: np.random.Generator,
) -> Draws:
    """Two draws for each model, on opposite sides of its mean, so that their average is exact.

    `amounts` [model] picks the small effects. `variances` [model, column] are the prior variances
    of the large effects, and 0 outside the model. A moment prior counts here as the normal prior
    of the same variance, which differs little for a term that the data support.
    """
    means, deviations, residuals = _large_effects(small, amounts, variances, random)
    for amount in np.unique(amounts[amounts > 0]):
        models = amounts == amount
        means[models], deviations[models] = _with_small_effects(
            small[amount], means[models], deviations[models], random
        )
    noise = np.sqrt(residuals / random.chisquare(data.freedom, len(residuals)))
    on_columns, on_response = data.on_fixed[:, :-1].T, data.on_fixed[:, -1]
    means *= data.unit
    noise *= data.unit
    normal = random.standard_normal((len(noise), data.fixed_root.shape[1]))
    means = np.hstack([means, on_response - means @ on_columns])
    deviations = np.hstack([deviations, normal @ data.fixed_root.T - deviations @ on_columns])
    deviations *= noise[:, None]
    return Draws(np.vstack([means + deviations, means - deviations]), np.tile(noise, 2))


def _large_effects(
    small: list[SmallEffects], amounts: Array, variances: Array, random: np.random.Generator
) -> tuple[Array, Array, Array]:
    """For each model: the mean, a deviation in units of the noise, and the residual square."""
    used = np.flatnonzero(variances.any(axis=0))
    present, gram_of = np.unique(amounts, return_inverse=True)
    grams = np.array([small[amount].gram(used) for amount in present])
    means, deviations = np.zeros_like(variances), np.zeros_like(variances)
    # Many models are solved at once, so each is filled up to the size of the largest with columns
    # whose prior variance is 0. In units of its prior deviation, such a column changes nothing.
    size = int((variances > 0).sum(axis=1).max())
    places = np.argsort(variances[:, used] == 0, axis=1, kind="stable")[:, :size]
    parts = 1 + len(variances) * size**2 // _CELLS_AT_ONCE
    for models in np.array_split(np.arange(len(variances)), parts):
        own, gram = places[models], gram_of[models, None]
        cells = models[:, None], used[own]
        roots = np.sqrt(variances[cells])
        precision = grams[gram[..., None], own[:, :, None], own[:, None, :]]
        precision = roots[:, :, None] * precision * roots[:, None, :] + np.eye(size)
        shaken = np.linalg.cholesky(precision) @ random.standard_normal((len(models), size, 1))
        solved = np.linalg.solve(precision, np.dstack([roots * grams[gram, own, -1], shaken]))
        means[cells], deviations[cells] = roots * solved[..., 0], roots * solved[..., 1]
    explained = np.sum(means[:, used] * grams[gram_of, :-1, -1], axis=1)
    return means, deviations, (grams[gram_of, -1, -1] - explained).clip(1e-14)


def _with_small_effects(
    effects: SmallEffects, means: Array, deviations: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """A draw from their prior, corrected by what it leaves unexplained, is a posterior draw."""
    columns, response = effects.rows[:, :-1], effects.rows[:, -1]
    gain = effects.weights[:, None] * columns * effects.variances
    deviations = deviations + random.standard_normal(means.shape) * np.sqrt(effects.variances)
    errors = random.standard_normal((len(means), len(response)))
    return (
        means + (response - means @ columns.T) @ gain,
        deviations - (deviations @ columns.T + errors) @ gain,
    )
