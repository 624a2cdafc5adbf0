"""The regression, from columns to a posterior."""

import numpy as np
from numpy.typing import ArrayLike

from doems._kernels.jit import Array
from doems.budget import UNLIMITED, Meter
from doems.regression.coefficients import Draws, draw_coefficients
from doems.regression.posterior import Posterior, with_intercept
from doems.regression.prior import Prior, rival_sizes
from doems.regression.reduction import reduce_rows, rival_small_effects
from doems.regression.sampling import draw_models

# The size of a term is estimated from at least this many models that hold it. A term that is too
# rare for that gets draws of its own, and one that no sweep held is added to the usual models.
_FEWEST_MODELS = 40


def regress(
    columns: ArrayLike,
    response: ArrayLike,
    prior: Prior,
    *,
    fixed: ArrayLike | None = None,
    prior_mean: ArrayLike = 0.0,
    sweeps: int = 200,
    chains: int = 1,
    draws: int = 200,
    sizes_above: float = np.inf,
    seed: int = 0,
    meter: Meter | None = None,
) -> Posterior:
    """Average over the subsets of terms that could explain a response.

    The response is `prior_mean`, plus an intercept and the `fixed` columns with flat priors, plus
    the terms that matter, plus small effects of every column, plus normal noise. The noise, the
    typical size of a term and the amount of small effects are all learned from the data. This is
    the variable selection of George and McCulloch (1993), with the heredity of Chipman (1996).

    `columns` [row, column] are not rescaled, so give them a standard deviation near 1, or say
    otherwise in the prior's `scales`. All values must be finite. The sampler records `sweeps`
    passes over the terms, helped by `chains` − 1 tempered chains, and `draws` of the coefficients
    are kept. A term whose probability reaches `sizes_above` also gets draws of its coefficients
    given that it matters. The same arguments always give the same answer.

    >>> random = np.random.default_rng(0)
    >>> x = random.normal(size=(40, 5))
    >>> found = regress(x, 3 * x[:, 1] + random.normal(size=40), Prior(chances=[0.2] * 5))
    >>> np.flatnonzero(found.probability > 0.5).tolist(), round(float(found.mean[1]))
    ([1], 3)
    """
    values = np.asarray(response, float) - np.asarray(prior_mean, float)
    data = reduce_rows(np.asarray(columns, float), values, with_intercept(fixed, len(values)))
    shapes = np.empty((0, 0)) if prior.small is None else np.atleast_2d(prior.small)
    small = rival_small_effects(data.rows, shapes[shapes.any(axis=1)])
    sizes, widths = rival_sizes(prior, data.freedom), prior.term_widths()
    random = np.random.default_rng(seed)
    models = draw_models(
        prior,
        sizes,
        small,
        freedom=data.freedom,
        sweeps=sweeps,
        chains=chains,
        random=random,
        meter=meter or Meter.start(UNLIMITED),
    )

    def coefficients(chosen: Array, included: Array) -> Draws:
        variances = sizes.variances[models.size[chosen]] * np.repeat(included, widths, axis=1)
        return draw_coefficients(
            data, small, amounts=models.small[chosen], variances=variances, random=random
        )

    kept = _evenly(np.arange(len(models.included)), max(draws // 2, 1))
    drawn, included = coefficients(kept, models.included[kept]), models.included[np.tile(kept, 2)]
    given = {}
    for term in np.flatnonzero(models.probability >= sizes_above).tolist():
        own = slice(widths[:term].sum(), widths[: term + 1].sum())
        if included[:, term].sum() >= 2 * _FEWEST_MODELS:
            given[term] = drawn.coefficients[included[:, term], own]
        else:
            holding = np.flatnonzero(models.included[:, term])
            chosen = _evenly(holding if len(holding) else kept, _FEWEST_MODELS)
            with_term = models.included[chosen] | (np.arange(len(widths)) == term)
            given[term] = coefficients(chosen, with_term).coefficients[:, own].copy()
    return Posterior(
        probability=models.probability,
        models=models.included,
        included=included,
        coefficients=drawn.coefficients[:, : widths.sum()],
        fixed_coefficients=drawn.coefficients[:, widths.sum() :],
        noise=drawn.noise,
        widths=widths,
        given_that_it_matters=given,
    )


def _evenly(items: Array, count: int) -> Array:
    return items[np.arange(count) * len(items) // count]
