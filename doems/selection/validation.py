"""How well runs are predicted when the whole selection is made without them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.budget import Meter
from doems.regression import Prior, regress
from doems.selection.heredity import with_strengths
from doems.selection.model import COVERAGE
from doems.selection.terms import Terms
from doems.selection.wording import figure_text
from doems.selection.worksheet import Worksheet

# A small design loses much with each run, so up to this many runs are left out one at a time.
# Larger tables are cut into tenths, and from the last size on, one tenth is enough to judge by.
_ONE_AT_A_TIME, _FOLDS, _ONE_FOLD = 16, 10, 1000

# A held-out mean needs far less effort than a small probability does.
QUICK_SWEEPS = 200


@dataclass(frozen=True)
class Validation:
    """The arrays have an entry for each run that was held out, on the scale that was modelled."""

    method: str
    places: Array  # in the worksheet
    observed: Array
    predicted: Array
    low: Array
    high: Array
    log_density: Array
    # The share of the variance inside blocks that the predictions explain.
    r2: float

    @property
    def error(self) -> float:
        return float(np.sqrt(np.mean((self.observed - self.predicted) ** 2)))

    @property
    def coverage(self) -> float:
        return float(np.mean((self.low <= self.observed) & (self.observed <= self.high)))

    @property
    def r2_text(self) -> str:
        return figure_text(self.r2, 0.1)

    @property
    def summary(self) -> str:
        return (
            f"With {self.method}, R² is {self.r2_text}, the typical error is {self.error:.3g}, and "
            f"{self.coverage:.0%} of the runs lie inside their 90% intervals."
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "held_out": len(self.places),
            "r2": round(self.r2, 4),
            "rmse": float(f"{self.error:.5g}"),
            "coverage": round(self.coverage, 4),
        }


def validate(sheet: Worksheet, terms: Terms, prior: Prior, meter: Meter) -> Validation:
    count = len(sheet.runs)
    if count <= _ONE_AT_A_TIME:
        folds, tried, method = count, count, "each run left out in turn"
    elif count < _ONE_FOLD:
        folds, tried, method = _FOLDS, _FOLDS, "each tenth of the runs left out in turn"
    else:
        folds, tried, method = _FOLDS, 1, "a tenth of the runs left out"
    # The runs of each block are dealt out to the folds in a random order.
    fold_of = np.empty(count, np.int64)
    fold_of[np.lexsort([np.random.default_rng(0).random(count), sheet.blocks])] = (
        np.arange(count) % folds
    )
    # Nothing could predict the only run of a block.
    predictable = np.bincount(sheet.blocks)[sheet.blocks] > 1
    columns, fixed, values = terms.at(sheet.runs), sheet.block_columns, sheet.values
    parts = []
    for fold in range(tried):
        seen, unseen = fold_of != fold, np.flatnonzero((fold_of == fold) & predictable)
        own = with_strengths(prior, terms, sheet.part(seen))
        said = regress(
            columns[seen], values[seen], own, fixed=fixed[seen], sweeps=QUICK_SWEEPS, meter=meter
        ).predict(columns[unseen], fixed=fixed[unseen])
        parts.append(
            [unseen, said.mean, *said.interval(COVERAGE), said.log_density(values[unseen])]
        )
    places, predicted, low, high, log_density = map(np.concatenate, zip(*parts, strict=True))
    variance = np.mean(sheet.within_blocks(values)[places] ** 2) or np.var(values)
    return Validation(
        method=method,
        places=places,
        observed=values[places],
        predicted=predicted,
        low=low,
        high=high,
        log_density=log_density,
        r2=float(1 - np.mean((values[places] - predicted) ** 2) / variance),
    )
