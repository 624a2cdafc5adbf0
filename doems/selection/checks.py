"""Warnings that the model's assumptions do not hold.

The thresholds are our own, and strict, so that a warning is seldom false. The benchmark counts
how often one is.
"""

from dataclasses import replace

import numpy as np
from flint import arb

from doems.budget import Meter
from doems.regression import regress
from doems.selection.model import LIKELY, SURE, Model
from doems.selection.validation import QUICK_SWEEPS, Validation, validate
from doems.selection.wording import figure_text
from doems.selection.worksheet import FEWEST_RUNS, Worksheet
from doems.wording import listing

# Lack of fit is reported below this p-value, if it also adds this much to the noise's variance.
# With thousands of runs, a trifle would be significant.
_LACK_OF_FIT_P, _LACK_OF_FIT_SHARE = 0.01, 0.1

# This many of the runs that fit worst each get a term of their own, several times a usual term's
# size. Together with the number of outliers that a table is expected to hold, that is their prior.
_SUSPECTS, _OUTLIER_SCALE, _EXPECTED_OUTLIERS = 4, 4.0, 0.15

# An outlier is named from this probability on.
_OUTLIER_PROBABILITY = 0.8

# A logarithm is tried if the largest response is this many times the least. It is advised if it
# raises the held-out log score by this much.
_LOGARITHM_RATIO, _LOGARITHM_GAIN = 3.0, 4.0


def check_assumptions(model: Model, validation: Validation, meter: Meter) -> tuple[list[str], bool]:
    """The warnings, and whether they advise a logarithm.

    One slip of the decimal point makes a logarithm look better, so it is judged without the
    outliers. If it is still better, they were only the largest responses on the wrong scale.
    """
    outliers, notices = _outliers(model, meter)
    others = model.sheet.part(~np.isin(range(len(model.sheet.runs)), outliers))
    if _wants_logarithm(model, others, None if outliers else validation, meter):
        notice = (
            f"{others.response} wants a logarithm: held-out runs are predicted better if the "
            "factors multiply it than if they add to it. On the present scale, interactions may "
            "only reflect that. Turn “logarithm” on."
        )
        return [notice], True
    return notices or _lack_of_fit(model), False


def _lack_of_fit(model: Model) -> list[str]:
    """The F test of the selected terms against the scatter of replicates."""
    sheet, values = model.sheet, model.sheet.within_blocks(model.sheet.values)
    keys = np.column_stack([sheet.blocks, sheet.runs])
    _, settings, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    pure = float(np.sum((values - (np.bincount(settings, values) / counts)[settings]) ** 2))
    columns = sheet.within_blocks(model.terms.at(sheet.runs, _fitted_terms(model)))
    coefficients, _, rank, _ = np.linalg.lstsq(columns, values, rcond=1e-9)
    total = float(np.sum((values - columns @ coefficients) ** 2))
    pure_freedom = len(values) - len(counts)
    freedom = len(counts) - len(sheet.block_names) - int(rank)
    # Replicates that agree exactly were copied or rounded, and measure no noise.
    if min(pure_freedom, freedom) < 1 or pure <= 1e-18 * float(values @ values):
        return []
    noise, scatter = pure / pure_freedom, total / (pure_freedom + freedom)
    p = float(arb(min(pure / total, 1.0)).beta_lower(pure_freedom / 2, freedom / 2, regularized=1))
    if not (p < _LACK_OF_FIT_P and scatter > (1 + _LACK_OF_FIT_SHARE) * noise):
        return []
    return [
        f"Lack of fit: the runs scatter about the selected terms by {np.sqrt(scatter):.3g}, but "
        f"replicates by only {np.sqrt(noise):.3g} (p {'< 0.001' if p < 0.001 else f'= {p:.3f}'}). "
        "Terms or a factor may be missing, or the replicates were not run independently."
    ]


def _fitted_terms(model: Model) -> list[int]:
    """Rival terms may all stay under 50%, though the likeliest model holds one of them."""
    drawn, counts = np.unique(model.posterior.models, axis=0, return_counts=True)
    return sorted({*model.selected, *np.flatnonzero(drawn[counts.argmax()]).tolist()})


def _outliers(model: Model, meter: Meter) -> tuple[list[int], list[str]]:
    """Their places and notices. One can hide the terms that show it up, so both are selected."""
    sheet, prior, terms = model.sheet, model.prior, len(model.terms.names)
    misfit = np.abs(sheet.within_blocks(sheet.values - model.mean(sheet.runs)))
    suspects = np.argsort(-misfit, kind="stable")[:_SUSPECTS]
    added = len(suspects)

    def extended(rows: object, value: float, axis: int = 1) -> np.ndarray:
        array = np.asarray(rows)
        padding = [(0, added * (k == axis)) for k in range(array.ndim)]
        return np.pad(array, padding, constant_values=value)

    found = regress(
        np.hstack([model.terms.at(sheet.runs), np.arange(len(misfit))[:, None] == suspects]),
        sheet.values,
        replace(
            prior,
            chances=extended(prior.chances, _EXPECTED_OUTLIERS / len(misfit)),
            parents=[*prior.parents, *[()] * added],
            widths=extended(prior.widths, 1, axis=0),
            scales=extended(prior.scales, _OUTLIER_SCALE),
            small=extended(prior.small, 0),
        ),
        fixed=sheet.block_columns,
        sweeps=3 * QUICK_SWEEPS,
        chains=2,
        meter=meter,
    )
    notices, named = [], np.flatnonzero(found.probability[terms:] >= _OUTLIER_PROBABILITY)
    for k in named:
        run, shift = suspects[k], found.coefficients[found.included[:, terms + k], k - added].mean()
        expected = sheet.in_own_units(sheet.values[run] - shift)
        notices.append(
            f"Row {sheet.rows[run]} looks like an outlier: its {sheet.response} is "
            f"{sheet.measured[run]:g}, where the other runs suggest about "
            f"{figure_text(expected, abs(expected - sheet.measured[run]))}. Check it, and if it is "
            "wrong, correct it or empty the cell."
        )
    hidden = (found.probability[:terms] >= SURE) & (model.posterior.probability <= LIKELY)
    if notices and (names := [model.terms.names[term] for term in np.flatnonzero(hidden)]):
        notices[-1] += f" Without it, {listing(names)} would be selected."
    return suspects[named].tolist(), notices


def _wants_logarithm(
    model: Model, sheet: Worksheet, validation: Validation | None, meter: Meter
) -> bool:
    """`validation` is that of these runs on the present scale, if it is known already."""
    if sheet.logarithm or not 0 < _LOGARITHM_RATIO * sheet.measured.min() <= sheet.measured.max():
        return False
    if len(sheet.runs) < FEWEST_RUNS + len(sheet.block_names) - 1:
        return False
    plain = validation or validate(sheet, model.terms, model.prior, meter)
    other = validate(replace(sheet, logarithm=True), model.terms, model.prior, meter)
    # The Jacobian makes the two densities those of the same measurements.
    jacobian = -np.log(sheet.measured[other.places] * np.log(10))
    return bool((other.log_density + jacobian - plain.log_density).sum() >= _LOGARITHM_GAIN)
