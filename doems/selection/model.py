"""The regression of a worksheet's response on its terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial
from doems.budget import Meter
from doems.regression import Posterior, Predictive, Prior, regress
from doems.selection.heredity import prior_of, with_strengths
from doems.selection.mattering import with_plain_terms
from doems.selection.terms import Terms
from doems.selection.worksheet import Worksheet

# Terms are listed down to this probability.
LEAST_LISTED = 0.001

# A term is selected above the first of these probabilities, and called sure from the second.
LIKELY, SURE = 0.5, 0.9

COVERAGE = 0.9

# This is as much effort as keeps a screen of twelve factors under a second, checks included.
SWEEPS, DRAWS = 3000, 1000

# With few runs, rival models can be far apart, and tempered chains carry the sampler between them.
_CHAINS, _MANY_RUNS = 3, 500


@dataclass(frozen=True)
class Model:
    """An average over all the subsets of the terms."""

    sheet: Worksheet
    terms: Terms
    prior: Prior  # before it has seen any response
    posterior: Posterior

    @cached_property
    def informed(self) -> Array:
        """For each term, whether it varies inside a block. If not, the runs say nothing of it."""
        varies = np.abs(self.sheet.within_blocks(self.terms.at(self.sheet.runs))).max(axis=0) > 1e-9
        return np.logical_or.reduceat(varies, np.cumsum(self.terms.widths) - self.terms.widths)

    @property
    def selected(self) -> list[int]:
        return np.flatnonzero((self.posterior.probability > LIKELY) & self.informed).tolist()

    def mean(self, runs: Array) -> Array:
        """At settings given as the levels' numbers, in an average block."""
        intercept = self.posterior.fixed_coefficients[:, 0].mean()
        return intercept + self.terms.at(runs) @ self.posterior.mean

    def centres(self, columns: Array) -> Array:
        """[setting, draw]: the response without its noise, in an average block."""
        return columns @ self.posterior.coefficients.T + self.posterior.fixed_coefficients[:, 0]

    def predictive(self, columns: Array, blocks: Sequence[int | None]) -> Predictive:
        """One new measurement for each setting, in the block given. None stands for a new block.

        A new block varies about their average as much as the blocks so far did.
        """
        levels, centres = self._block_levels, self.centres(columns)
        if (count := len(levels)) > 1:
            spread = np.sqrt((levels**2).sum(axis=0) / (count - 1) * (1 + 1 / count))
            # The draws come in two halves, so opposite signs leave the mean as it is.
            normal = np.random.default_rng(0).standard_normal(len(spread) // 2)
            new = np.tile(spread[: len(normal)], 2) * np.append(normal, -normal)
            centres += [new if block is None else levels[block] for block in blocks]
        return Predictive(centres, self.posterior.noise)

    @property
    def noise(self) -> float:
        """Its standard deviation."""
        return float(np.median(self.posterior.noise))

    @property
    def block_effects(self) -> Array:
        return self._block_levels.mean(axis=1)

    @property
    def _block_levels(self) -> Array:
        """[block, draw], about their average."""
        contrasts = self.posterior.fixed_coefficients[:, 1:].T
        return np.vstack([contrasts, -contrasts.sum(axis=0)])


def fit_model(sheet: Worksheet, terms: Terms, kept: Sequence[Monomial], meter: Meter) -> Model:
    prior, columns = prior_of(terms, kept), terms.at(sheet.runs)
    posterior = regress(
        columns,
        sheet.values,
        with_strengths(prior, terms, sheet),
        fixed=sheet.block_columns,
        sweeps=SWEEPS,
        chains=_CHAINS if len(sheet.runs) < _MANY_RUNS else 1,
        draws=DRAWS,
        sizes_above=LEAST_LISTED,
        meter=meter,
    )
    posterior = with_plain_terms(posterior, *map(sheet.within_blocks, (columns, sheet.values)))
    return Model(sheet, terms, prior, posterior)
