"""A table's values in the units that the regressions work in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.networks.evidence import FREE, Evidence
from doems.networks.models.graded.blocks import block_offsets
from doems.reading import MISSING

# A treatment runs from 0 to this, so its standard deviation is 1 if half the rows have it.
FULL_DOSE = 2.0


@dataclass(frozen=True, eq=False)
class Values:
    """Each node has a mean of 0 and a standard deviation of 1. Plain levels count as values."""

    evidence: Evidence
    inputs: Array  # [row, input]: what acts on the others. An empty cell is at its mean.
    outcomes: Array  # [row, output], with NaN where it is empty or held
    at_level: Array  # [input, level]: the typical value at each level
    when_held: Array  # [input, level]: the value of a node that is held at that level
    input_scale: tuple[Array, Array]  # the mean and the standard deviation that were taken out
    output_scale: tuple[Array, Array]

    @cached_property
    def means(self) -> Array:
        return np.asarray(self.inputs.mean(axis=0))

    @cached_property
    def control(self) -> Array:
        """Each input's value in the control."""
        evidence, every = self.evidence, np.arange(len(self.at_level))
        measured = self.inputs[evidence.control_rows].mean(axis=0)
        return np.where(evidence.treatments, self.when_held[every, evidence.control], measured)

    def of_cells(self, cells: Array, measured: Array | None) -> Array:
        """[row, input]: each measurement, or else the typical value of its level."""
        typical = (cells * self.at_level).sum(axis=2)
        if measured is None:
            return np.asarray(typical)
        centres, deviations = self.input_scale
        given = (_saturated(self.evidence, measured) - centres) / deviations
        return np.where(np.isfinite(given), given, typical)

    def of_holds(self, holds: Array, doses: Array | None = None) -> Array:
        """[experiment, input]: the value at which each is held, or NaN if it is free."""
        held = np.where(holds == FREE, np.nan, self.when_held[np.arange(holds.shape[1]), holds])
        if doses is None:
            return held
        is_dosed = self.evidence.treatments & np.isfinite(doses)
        return np.where(is_dosed, _saturated(self.evidence, doses), held)


def values_of(evidence: Evidence) -> Values:
    table, is_input = evidence.table, evidence.own >= 0
    own_columns, offsets = evidence.own[is_input], block_offsets(evidence)
    levels = np.where(table.inputs == MISSING, np.nan, table.inputs)
    has_values = np.isin(evidence.names, [*table.cuts, *table.doses])
    inputs = np.where(has_values, _saturated(evidence, table.measured_inputs), levels)
    inputs[:, evidence.treatments & ~has_values] *= FULL_DOSE
    inputs[:, own_columns] -= offsets[:, is_input]
    outcomes = evidence.observed() - offsets

    centres, deviations = _mean_and_deviation(inputs)
    centres[evidence.treatments], deviations[evidence.treatments] = 0, 1
    # A node has the same units as an output that it has as an input.
    output_centres, output_deviations = _mean_and_deviation(outcomes)
    output_centres[is_input] = centres[own_columns]
    output_deviations[is_input] = deviations[own_columns]

    # A held node acts at its level, even if it was measured at another.
    inputs[table.held & _is_at_odds(evidence)] = np.nan
    at_level, when_held = _values_of_levels(evidence, inputs)
    of_holds = when_held[np.arange(len(centres)), evidence.filled_inputs]
    inputs = np.where(table.held & np.isnan(inputs), of_holds, inputs)
    inputs = np.where(np.isnan(inputs), _mean_and_deviation(inputs)[0], inputs)
    return Values(
        evidence=evidence,
        inputs=(inputs - centres) / deviations,
        outcomes=(outcomes - output_centres) / output_deviations,
        at_level=(at_level - centres[:, None]) / deviations[:, None],
        when_held=(when_held - centres[:, None]) / deviations[:, None],
        input_scale=(centres, deviations),
        output_scale=(output_centres, output_deviations),
    )


def _saturated(evidence: Evidence, measured: Array) -> Array:
    """These inputs, with each dose on a logarithmic scale that starts from 0 for none."""
    measured = measured.copy()
    for name, doses in evidence.table.doses.items():
        column, (lowest, *others) = evidence.names.index(name), doses
        if not others:
            measured[:, column] = FULL_DOSE * (measured[:, column] != 0)
        elif lowest < 0:  # These are settings such as −1, 0 and 1, and no amounts.
            measured[:, column] = FULL_DOSE * (measured[:, column] - lowest) / (doses[-1] - lowest)
        else:
            unit = lowest or others[0]
            full = np.log1p(doses[-1] / unit)
            measured[:, column] = FULL_DOSE * np.log1p(measured[:, column].clip(0) / unit) / full
    return measured


def _mean_and_deviation(columns: Array) -> tuple[Array, Array]:
    counts = np.isfinite(columns).sum(axis=0).clip(1)
    means = np.nansum(columns, axis=0) / counts
    deviations = np.sqrt(np.nansum((columns - means) ** 2, axis=0) / counts)
    varies = deviations > 1e-12 * abs(means)
    return means, np.where(varies, deviations, np.where(means == 0, 1, abs(means)))


def _is_at_odds(evidence: Evidence) -> Array:
    """[row, input]: whether the measurement lies at another level than the node was held at."""
    table, at_odds = evidence.table, np.zeros(evidence.table.inputs.shape, bool)
    for column in np.flatnonzero(table.held.any(axis=0)):
        if cuts := table.cuts.get(evidence.names[column]):
            measured = np.searchsorted(cuts, table.measured_inputs[:, column])
            at_odds[:, column] = measured != table.inputs[:, column]
    return at_odds


def _values_of_levels(evidence: Evidence, inputs: Array) -> tuple[Array, Array]:
    """[input, level]: the typical value at each level, and the value of a node held there."""
    table = evidence.table
    at_level, when_held = np.zeros((2, len(evidence.names), evidence.levels))
    for column, (name, count) in enumerate(zip(evidence.names, evidence.counts, strict=True)):
        values, is_treatment = inputs[:, column], evidence.treatments[column]
        for level in range(count):
            rows = (table.inputs[:, column] == level) & np.isfinite(values)
            if rows.any():
                typical = values[rows].mean()
            elif is_treatment:
                typical = FULL_DOSE * level / (count - 1)
            else:  # A level that was never measured lies at its cut.
                cuts = table.cuts.get(name)
                typical = cuts[max(level - 1, 0)] if cuts else level
            at_level[column, level] = when_held[column, level] = typical
            if (held := rows & table.held[:, column]).any():
                when_held[column, level] = values[held].mean()
            elif rows.any() and level in (0, count - 1) and not is_treatment:
                # A knockout goes as low as the node was ever seen, and overexpression as high.
                when_held[column, level] = np.nanmax(values) if level else np.nanmin(values)
    return at_level, when_held
