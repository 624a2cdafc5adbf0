"""Choosing the next runs: to learn the model, or to beat the best run so far."""

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import matching
from doems.budget import Meter
from doems.selection.candidates import (
    candidate_runs,
    climbed,
    first_best,
    is_searched_whole,
    neighbours,
)
from doems.selection.model import Model
from doems.selection.prediction import best_run

# Doubt about which terms matter counts this many times as much as doubt about the response. On
# simulated screens, 1 settled slightly more models than 0 or 5.
TERM_WEIGHT = 1.0

# The new runs are a block whose level is unknown. Taking its variance to be this multiple of the
# noise's makes a plan hold runs to compare with each other, without spending one on the level.
BLOCK_VARIANCE = 1.0

# The uncertainty is kept along this many of its principal directions.
_DIRECTIONS = 200

# A fraction of the noise, which is small enough only to break ties between expected gains.
_HOPE_WEIGHT = 0.01

# In a grid too large to search whole, the best settings of this many draws become candidates.
_DRAWS_CLIMBED = 48


def runs_to_learn(model: Model, count: int, forbidden: Array, meter: Meter) -> Array:
    """Add the run that removes most uncertainty, allow for what it would tell, and repeat.

    The uncertainty is the variance of the response, summed over the allowed settings, together
    with that of each term's being in the model. The posterior is treated as jointly normal.
    """
    runs = candidate_runs(model, forbidden)
    responses, terms = _loadings(model, runs)
    # Each kind of uncertainty is scaled to 1. But the terms' is not inflated once it is less than
    # that of a single term at even odds.
    doubt = responses.T @ responses / np.sum(responses**2)
    doubt += TERM_WEIGHT * terms.T @ terms / max(model.posterior.included.var(axis=0).sum(), 0.25)
    # One more variable is the level of the new block. Each run sees it, and it is of no interest.
    measurements = np.column_stack([responses, np.full(len(runs), np.sqrt(BLOCK_VARIANCE))])
    covariances = measurements.copy()  # of each run's measurement with the variables
    weighted = covariances @ np.pad(doubt, (0, 1))
    chosen, uses = [], _were_measured(model, runs)
    for _ in range(count):
        meter.check("planning the runs")
        variances = 1 + np.sum(covariances * measurements, axis=1)
        chosen.append(best := _take_best(np.sum(weighted * covariances, axis=1) / variances, uses))
        slopes = covariances @ measurements[best] / variances[best]
        weighted -= np.outer(slopes, weighted[best])
        covariances -= np.outer(slopes, covariances[best])
    return runs[chosen]


def _loadings(model: Model, runs: Array) -> tuple[Array, Array]:
    """Write what is uncertain as sums of independent standard normal variables.

    The first matrix has a row for the response at each run, in units of the noise. The second has
    a row for each term's being in the model.
    """
    posterior = model.posterior
    drawn = np.column_stack([posterior.coefficients, posterior.fixed_coefficients[:, 0]])
    drawn = (drawn - drawn.mean(axis=0)) / np.sqrt(len(drawn))
    included = (posterior.included - posterior.included.mean(axis=0)) / np.sqrt(len(drawn))
    variables = np.linalg.svd(drawn, full_matrices=False)[0][:, :_DIRECTIONS]
    columns = np.column_stack([model.terms.at(runs), np.ones(len(runs))])
    noise = np.sqrt(np.mean(posterior.noise**2))
    return columns @ (drawn.T @ variables) / noise, included.T @ variables


def runs_to_improve(
    model: Model, count: int, direction: int, forbidden: Array, meter: Meter
) -> Array:
    """Add the run that most raises the batch's expected gain over the record, and repeat."""
    runs, noise = candidate_runs(model, forbidden), model.posterior.noise
    if not is_searched_whole(model):
        runs = np.unique(np.vstack([runs, _promising(model, direction, forbidden)]), axis=0)
    centres = direction * model.centres(model.terms.at(runs))
    records = np.full(len(noise), direction * best_so_far(model, direction, forbidden))
    # Where no draw improves on the record, the mean plus one deviation decides.
    hope = centres.mean(axis=1) + centres.std(axis=1)
    hope = _HOPE_WEIGHT * noise.mean() * (hope - hope.min()) / (np.ptp(hope) or 1)
    chosen, uses, random = [], _were_measured(model, runs), np.random.default_rng(0)
    for _ in range(count):
        meter.check("planning the runs")
        # All candidates share these errors, so that chance favours none of them.
        errors = noise * random.standard_normal(len(noise))
        gains = (centres - (records - errors)).clip(0).mean(axis=1) + hope
        chosen.append(best := _take_best(gains, uses))
        records = np.maximum(records, centres[best] + errors)
    return runs[chosen]


def _were_measured(model: Model, runs: Array) -> Array:
    measured = set(map(tuple, model.sheet.runs.tolist()))
    return np.array([tuple(run) in measured for run in runs.tolist()], np.int64)


def _take_best(gains: Array, uses: Array) -> int:
    """The place of the best setting among the least used, which is then counted as used again.

    A new setting can also show what the model lacks, so none is repeated while others are left.
    """
    best = first_best(np.where(uses == uses.min(), gains, -1))
    uses[best] += 1
    return best


def best_so_far(model: Model, direction: int, forbidden: Array) -> float:
    """Among the allowed runs, if there are any, as it would have been in an average block."""
    sheet = model.sheet
    levelled = direction * (sheet.values - model.block_effects[sheet.blocks])
    allowed = ~matching(sheet.runs, forbidden)
    return direction * float(levelled[allowed].max() if allowed.any() else levelled.max())


def _promising(model: Model, direction: int, forbidden: Array) -> Array:
    """The best setting, those one step from it, and the best under some draws of the model."""
    best, drawn = best_run(model, direction, forbidden), model.posterior.coefficients
    some = direction * drawn[:: len(drawn) // _DRAWS_CLIMBED]
    tops = [climbed(model, best, coefficients, forbidden) for coefficients in some]
    return np.vstack([neighbours(model, best, forbidden), tops])
