"""Drawing the coefficients and the noise, given drawn models."""

from dataclasses import dataclass

import numpy as np

from doems._kernels.jit import Array
from doems.regression.reduction import Reduced, SmallEffects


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
    means, deviations = np.zeros_like(variances), np.zeros_like(variances)
    noise = np.zeros(len(variances))
    for amount in np.unique(amounts):
        models, effects = amounts == amount, small[amount]
        mean, deviation, residual = _large_effects(effects, variances[models], random)
        if effects.variances.any():
            mean, deviation = _with_small_effects(effects, mean, deviation, random)
        means[models], deviations[models] = mean, deviation
        noise[models] = np.sqrt(residual / random.chisquare(data.freedom, len(residual)))
    on_columns, on_response = data.on_fixed[:, :-1].T, data.on_fixed[:, -1]
    means *= data.unit
    noise *= data.unit
    normal = random.standard_normal((len(noise), data.fixed_root.shape[1]))
    means = np.hstack([means, on_response - means @ on_columns])
    deviations = np.hstack([deviations, normal @ data.fixed_root.T - deviations @ on_columns])
    deviations *= noise[:, None]
    return Draws(np.vstack([means + deviations, means - deviations]), np.tile(noise, 2))


def _large_effects(
    effects: SmallEffects, variances: Array, random: np.random.Generator
) -> tuple[Array, Array, Array]:
    """For each model: the mean, a deviation in units of the noise, and the residual square."""
    used = np.flatnonzero(variances.any(axis=0))
    gram, inside = effects.gram(used), variances[:, used] > 0
    means, deviations = np.zeros_like(variances), np.zeros_like(variances)
    counts = inside.sum(axis=1)
    # Models with the same number of columns are solved together.
    for count in np.unique(counts[counts > 0]):
        models = np.flatnonzero(counts == count)
        places = np.nonzero(inside[models])[1].reshape(-1, count)
        cells = models[:, None], used[places]
        precision = gram[places[:, :, None], places[:, None, :]]
        precision[:, range(count), range(count)] += 1 / variances[cells]
        shaken = np.linalg.cholesky(precision) @ random.standard_normal((len(models), count, 1))
        solved = np.linalg.solve(precision, np.dstack([gram[places, -1], shaken]))
        means[cells], deviations[cells] = solved[..., 0], solved[..., 1]
    return means, deviations, (gram[-1, -1] - means[:, used] @ gram[:-1, -1]).clip(1e-14)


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
