"""When a term counts as mattering, though the regression took it for a small effect.

To the regression, small means small beside the largest terms. A user also wants to hear of any
term that is plain to see in the runs and is more than a trifle.
"""

from dataclasses import replace

import numpy as np

from doems._kernels.jit import Array
from doems.regression import Posterior

# Such a term is at least this many standard errors from 0, which noise would rarely give among
# hundreds of terms. It also holds at least this share of the response's variance.
PLAIN_ERRORS, LEAST_SHARE = 5.0, 0.01

# A size is taken from the draws in which its term matters, once there are this many.
_FEWEST_DRAWS = 80


def with_plain_terms(posterior: Posterior, columns: Array, response: Array) -> Posterior:
    """`columns` and `response` have had the blocks taken out. The models become the draws'."""
    ends = np.cumsum(posterior.widths)
    included, given = posterior.included.copy(), dict(posterior.given_that_it_matters)
    for term, (start, end) in enumerate(zip(ends - posterior.widths, ends, strict=True)):
        own, drawn = columns[:, start:end], posterior.coefficients[:, start:end]
        squares = np.sum(drawn @ (own.T @ own) * drawn, axis=1)
        # Each further column of a factor of words adds about one squared error by chance.
        plain = squares >= (PLAIN_ERRORS**2 + end - start - 1) * posterior.noise**2
        plain &= (squares >= LEAST_SHARE * (response @ response)) & ~included[:, term]
        included[:, term] |= plain
        if plain.any() and (term not in given or included[:, term].sum() >= _FEWEST_DRAWS):
            given[term] = drawn[included[:, term]]
    # Of the probability that a term was outside the model, this share goes over.
    outside = (~posterior.included).sum(axis=0)
    gained = (included & ~posterior.included).sum(axis=0) / np.maximum(outside, 1)
    return replace(
        posterior,
        probability=posterior.probability + gained * (1 - posterior.probability),
        models=included,
        included=included,
        given_that_it_matters=given,
    )
