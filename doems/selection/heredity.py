"""The prior chances of terms: a term is likelier to matter if its divisors do."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from doems.algebra import Monomial, largest_divisors
from doems.regression import Prior
from doems.selection.terms import Terms
from doems.selection.worksheet import Worksheet

# In the 113 factorial experiments that Li, Sudarsanam and Frey surveyed (2006), 41% of the main
# effects mattered. Experiments differ, so the data choose among these rates, given these weights.
# The least rate stands for a response that is only noise. More weight on it would make a term from
# noise rarer, but would also understate true terms. This and all the constants below that have no
# other source were chosen on the simulations in `benchmarks/responses.py`.
MAIN_RATES = {0.005: 5.0, 0.2: 2.0, 0.41: 2.0, 0.65: 1.5, 0.9: 1.0}

# A term's chance, by the number of its parents and by how many of those matter. A parent is a
# divisor of one degree less. Those of two-factor interactions are the survey's. We set the others
# to match: a square as an interaction, and higher terms much rarer.
SECOND_DEGREE = {1: (0.045, 0.33), 2: (0.0048, 0.045, 0.33)}
HIGHER_DEGREE = {1: (0.02, 0.15), 2: (0.001, 0.01, 0.1), 3: (0.0003, 0.005, 0.04, 0.2)}

# The data also choose a multiple of the odds of all those terms.
INTERACTION_ODDS = {0.3: 1.0, 1.0: 1.0, 3.0: 0.7}

# Each further degree multiplies a small effect's variance by one of these, and the size of a term
# that matters by one of those. The data choose again.
SMALL_DECAYS = (0.12, 0.5)
SIZE_DECAYS = (1.0, 0.55)

# Small is relative. Once effects add up to more than this many times the noise's variance, the
# largest of them matter.
MOST_SMALL_ALONE = 3.0

# Small interactions are larger among strong factors. A factor's strength is this share of its
# squared main effect, relative to the average factor's, and the rest is the same for all.
STRENGTH_SHARE = 0.6

# Those main effects come from a ridge regression with this penalty, so that few runs will do.
_RIDGE = 2.0


def prior_of(terms: Terms, kept: Sequence[Monomial] = ()) -> Prior:
    place = {monomial: k for k, monomial in enumerate(terms.monomials)}
    degrees = np.array([monomial.degree for monomial in terms.monomials])
    is_kept = np.array([monomial in kept for monomial in terms.monomials])
    parents = [
        [] if monomial in kept else [place[d] for d in largest_divisors(monomial) if d in place]
        for monomial in terms.monomials
    ]
    usual = np.zeros((len(parents), 4))
    for term, own in enumerate(parents):
        if own:
            table = SECOND_DEGREE if degrees[term] == 2 else HIGHER_DEGREE
            usual[term, : len(own) + 1] = table[len(own)]
    tables, weights = [], []
    for rate, odds in product(MAIN_RATES, INTERACTION_ODDS):
        chances = odds * usual / (odds * usual + 1 - usual)
        chances[degrees == 1], chances[is_kept] = rate, 1
        tables.append(chances)
        weights.append(MAIN_RATES[rate] * INTERACTION_ODDS[odds])
    further = np.repeat(degrees - 1, terms.widths)
    scales = np.repeat(1 / terms.spreads, terms.widths)
    return Prior(
        chances=np.array(tables),
        parents=parents,
        rate_weights=weights,
        widths=terms.widths,
        scales=[scales * decay ** np.minimum(further, 2) for decay in SIZE_DECAYS],
        small=[scales**2 * decay**further for decay in SMALL_DECAYS],
        most_small_alone=MOST_SMALL_ALONE,
    )


def with_strengths(prior: Prior, terms: Terms, sheet: Worksheet) -> Prior:
    """Share out the small effects of each degree by the strengths of their factors.

    This looks at the responses, but only at their main effects, and changes only the prior of
    the other terms.
    """
    powers = np.array(terms.monomials)
    degrees = powers.sum(axis=1)
    mains = np.flatnonzero(degrees == 1).tolist()
    columns = sheet.within_blocks(terms.at(sheet.runs, mains))
    penalised = columns.T @ columns + _RIDGE * np.eye(columns.shape[1])
    effects = np.linalg.solve(penalised, columns.T @ sheet.within_blocks(sheet.values))
    owners = np.repeat(powers[mains].argmax(axis=1), terms.widths[mains])
    squares = np.bincount(owners, effects**2, minlength=powers.shape[1])
    strengths = 1 - STRENGTH_SHARE + STRENGTH_SHARE * squares / (squares.mean() or 1)
    shares = np.where(degrees > 1, np.prod(strengths**powers, axis=1), 1)
    shares *= np.bincount(degrees)[degrees] / np.bincount(degrees, shares)[degrees]
    return replace(prior, small=np.asarray(prior.small) * np.repeat(shares, terms.widths))
