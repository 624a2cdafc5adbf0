"""How well the chosen model predicted held-out rows, beside plain guesses."""

from dataclasses import dataclass, replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import Evidence
from doems.networks.models.held_out import FOLDS, Folds, Forecast
from doems.networks.nodes import rounded
from doems.reading import MISSING
from doems.wording import percent

# In standard errors: a one-sided test at 5%.
_CLEAR_LEAD = 1.64
# Saving a smaller share of the squared error than this is no gain worth the name.
_LEAST_GAIN = 0.05
# More points than this would only blacken a plot.
_MOST_POINTS = 2000


@dataclass(frozen=True)
class Validation:
    """The share of held-out outcomes whose level each way of predicting gets right.

    `rules` is the chosen model's share. `no_change` is None if no output is also an input; in a
    steady state it is the control's level.

    For measurements, `error` is the model's root-mean-square error in the table's units, and
    `baseline_error` is that of the better plain guess, which `baseline` names.

    To beat the baselines, the model must lead by more than chance would explain: in its error if
    there are measurements, and otherwise in its levels.
    """

    outcomes: int
    rules: float
    commonest_level: float
    no_change: float | None
    beats_baselines: bool
    error: float | None = None
    baseline_error: float | None = None
    baseline: str | None = None

    def in_words(self, unit: str) -> str:
        """A sentence without its full stop. `unit` names what was held out, such as "rows"."""
        caution = ", so treat the answer with caution"
        if self.error is not None and self.baseline_error is not None:
            errors = (
                f"On held-out {unit}, predictions are typically off by {_figures(self.error)} in "
                f"your table's units (guessing {self.baseline}: {_figures(self.baseline_error)})"
            )
            return errors if self.beats_baselines else f"{errors}. That is no clear gain{caution}"
        score, guess = self.commonest_level, "the commonest level"
        if self.no_change is not None and self.no_change > score:
            score, guess = self.no_change, "no change"
        if self.beats_baselines:
            return (
                f"The rules get {percent(self.rules)} of outcomes right on held-out {unit} "
                f"(guessing {guess} gets {percent(score)})"
            )
        return (
            f"The rules do not clearly beat guessing “{guess}” on held-out {unit} "
            f"({percent(self.rules)} right, against {percent(score)}), so treat them with caution"
        )


class HeldOutValue(NamedTuple):
    """A measurement, and what was predicted for it by a model that had not seen its row."""

    row: int
    name: str
    observed: float
    predicted: float


def validation_of(evidence: Evidence, folds: Folds, forecast: Forecast) -> Validation:
    control, evidence = evidence.control, evidence.sample(folds.rows)
    table = evidence.table
    votes = table.outputs[:, :, None] == np.arange(evidence.levels)
    by_fold = [votes[folds.folds != fold].sum(axis=0).argmax(axis=1) for fold in range(FOLDS)]
    commonest = np.array(by_fold)[folds.folds]
    before = np.where(table.steady[:, None], control, table.inputs)[:, evidence.own]
    before[:, evidence.own < 0] = MISSING
    scored = evidence.has_outcome & np.isfinite(forecast.values)
    guesses = forecast.chances.argmax(axis=2), commonest, np.where(before < 0, commonest, before)
    ours, usual, unchanged = ((guess == table.outputs)[scored] for guess in guesses)
    in_levels = Validation(
        outcomes=len(ours),
        rules=_share(ours),
        commonest_level=_share(usual),
        no_change=_share(unchanged) if (evidence.own >= 0).any() else None,
        beats_baselines=_wins_more(ours, usual) and _wins_more(ours, unchanged),
    )
    observed = evidence.observed()
    scored = np.isfinite(observed) & np.isfinite(forecast.values) & evidence.is_measured
    if not scored.any():
        return in_levels

    def squares(guess: Array) -> Array:
        return np.where(scored, guess - observed, 0) ** 2

    plain = {name: squares(guess) for name, guess in _plain_guesses(evidence, folds).items()}
    baseline = min(plain, key=lambda name: plain[name].sum())
    missed = squares(evidence.signs * forecast.values)
    return replace(
        in_levels,
        beats_baselines=_errs_less(missed, plain[baseline], folds.groups),
        error=sqrt(missed.sum() / scored.sum()),
        baseline_error=sqrt(plain[baseline].sum() / scored.sum()),
        baseline=baseline,
    )


def _plain_guesses(evidence: Evidence, folds: Folds) -> dict[str, Array]:
    """[row, output] for each guess: the mean of the other folds, and no change."""
    observed, table = evidence.observed(), evidence.table
    means = np.array([_means(observed[folds.folds != fold]) for fold in range(FOLDS)])[folds.folds]
    before = np.where(evidence.own >= 0, table.measured_inputs[:, evidence.own], np.nan)
    if table.steady.all():
        control = observed[evidence.control_rows[folds.folds[evidence.control_rows] < 0]]
        before[:] = np.where(np.isfinite(control).any(axis=0), _means(control), np.nan)
    return {"each node's mean": means, "no change": np.where(np.isnan(before), means, before)}


def _means(values: Array) -> Array:
    return np.asarray(np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0).clip(1))


def held_out_values(
    evidence: Evidence, folds: Folds, forecast: Forecast
) -> tuple[HeldOutValue, ...]:
    observed = evidence.signs * evidence.observed(folds.rows)
    cells = np.argwhere(np.isfinite(observed) & np.isfinite(forecast.values) & evidence.is_measured)
    shown = np.sort(np.random.default_rng(0).permutation(len(cells))[:_MOST_POINTS])
    return tuple(
        HeldOutValue(
            row=int(evidence.table.outcome_rows[folds.rows[place]]),
            name=evidence.outputs[output],
            observed=float(observed[place, output]),
            predicted=rounded(forecast.values[place, output]),
        )
        for place, output in cells[shown]
    )


def _share(right: Array) -> float:
    return float(right.sum() / max(1, len(right)))


def _wins_more(ours: Array, theirs: Array) -> bool:
    """A sign test on the outcomes that just one of the two gets right."""
    wins, losses = int((ours & ~theirs).sum()), int((theirs & ~ours).sum())
    return wins - losses > _CLEAR_LEAD * sqrt(wins + losses)


def _errs_less(ours: Array, theirs: Array, groups: Array) -> bool:
    """A paired test on the squared errors [row, output] of each group of replicates."""
    gains = np.bincount(groups, (theirs - ours).sum(axis=1)) / (theirs.sum() + 1e-300)
    return bool(gains.sum() > max(_LEAST_GAIN, _CLEAR_LEAD * np.linalg.norm(gains)))


def _figures(number: float) -> str:
    """To three significant figures, and written out in full where that is short."""
    return f"{float(f'{number:.3g}'):,g}"
