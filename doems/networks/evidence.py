"""A table's transitions as inference sees them: each cell a chance for each level."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, distinct_rows
from doems.reading import MISSING, Transitions

# Measurements are *graded* if they tell more than their levels. In a series: if a value's place
# within its level has this correlation with the next one's.
PERSISTENT = 0.15
# Elsewhere: if the levels' centres are fewer standard deviations apart than this. One normal
# distribution, cut in two, gives 2.7, and a uniform one 3.5.
CLEAR = 4
# A graded level fades into the next this many times more gently than clusters would.
SOFTNESS = 4
TREND_STEEPNESS = 3
# Among holds, for a node that is not held.
FREE = -1


@dataclass(frozen=True)
class Scale:
    """How a measured node's values stand to its levels."""

    cuts: Array
    centres: Array
    spread: float

    @property
    def clarity(self) -> float:
        return float(np.diff(self.centres).min() / self.spread)

    def chances(self, values: Array, softness: float) -> Array:
        widths = softness * self.spread**2 / np.diff(self.centres)
        above = (1 + np.tanh((values[..., None] - self.cuts) / widths / 2)) / 2
        return between(np.minimum.accumulate(above, axis=-1))


def between(above: Array) -> Array:
    """The chance of each level, from that of being above each cut."""
    return np.asarray(abs(np.diff(above.clip(0, 1), prepend=1, append=0)))


@dataclass(frozen=True)
class Evidence:
    table: Transitions
    levels: int  # the most that a node has
    counts: Array  # how many levels each input has
    output_counts: Array
    settings: Array  # the same number for transitions with the same input
    own: Array  # for each output, its place among the inputs, or −1
    following: Array  # for each transition, the one that starts from its outcome, or −1
    # A steady row follows itself.
    cells: Array  # [transition, variable, level]
    outcomes: Array  # [transition, output, level], scaled to a largest of 1
    scales: list[Scale | None]  # for each output that is graded, and not clearly at levels
    treatments: Array  # whether each input is one
    inhibitors: Array  # rows of a treatment's place, and that of the measured node that it blocks
    inhibiting: Array  # whether each input is an inhibitor, of a measured node or not
    measurements: Array  # [transition, output], those of a blocked node included
    at_levels: bool = True  # whether a rule must give an output's level, and not just its trend

    def last(self, output: int) -> int:
        """The input that holds this output's level one step earlier, or −1."""
        return int(self.own[output]) if self.table.series else -1

    @cached_property
    def holds(self) -> Array:
        """[row, input]: the level of each treatment and of each node that is held, else FREE."""
        held = self.table.held | self.treatments
        for column, target in self.inhibitors:
            held[:, target] &= self.table.inputs[:, column] < 1
        return np.where(held, self.cells.argmax(axis=2), FREE)

    @cached_property
    def experiments(self) -> tuple[Array, Array]:
        """Rows with the same holds are one experiment: each one's first row, and each row's own."""
        return distinct_rows(self.holds - FREE)

    def blocked(self, holds: Array) -> Array:
        """These holds, and those that their inhibitors imply."""
        holds = holds.copy()
        for column, target in self.inhibitors:
            holds[holds[:, column] > 0, target] = 0
        return holds

    def as_trends(self) -> "Evidence":
        """For rules that say what raises or lowers a graded output, if only within its level."""
        cells = self.cells.copy()
        for j, scale in zip(self.own, self.scales, strict=True):
            values = self.table.measured_inputs[:, j]
            if scale and (known := np.isfinite(values) & ~self.table.held[:, j]).any():
                # As wide as the levels are apart, so that it is nearly linear between them.
                soft = scale.chances(
                    values[known], max(SOFTNESS, scale.clarity**2 / TREND_STEEPNESS)
                )
                cells[known, j] = padded(soft, self.levels)
        return replace(self, cells=cells, at_levels=False)

    def sample(self, kept: Array) -> "Evidence":
        """Some of its rows."""
        table, places = self.table, np.full(len(self.following) + 1, -1)
        places[:-1][kept] = np.arange(len(self.following[kept]))
        arrays: dict[str, Any] = {
            k: v[kept] for k, v in table._asdict().items() if isinstance(v, np.ndarray)
        }
        return replace(
            self,
            table=table._replace(**arrays),
            settings=np.unique(self.settings[kept], return_inverse=True)[1],
            following=places[self.following[kept]],
            cells=self.cells[kept],
            outcomes=self.outcomes[kept],
            measurements=self.measurements[kept],
        )

    @cached_property
    def control_rows(self) -> Array:
        """The steady rows with the fewest holds and treatments; or the ends of such runs."""
        table = self.table
        kind = table.steady if table.steady.any() else self.following < 0
        treated = (table.inputs[:, self.treatments] > 0).sum(axis=1)
        # A treated row with no hold is nearer to the control than a mutant is.
        distance = np.where(kind, table.held.sum(axis=1) * (len(self.counts) + 1) + treated, np.inf)
        return np.flatnonzero(distance == distance.min())

    @cached_property
    def control(self) -> Array:
        """Each input's level in the control. Where that holds it, its level elsewhere."""
        free, rows = self.cells * ~self.table.held[:, :, None], self.control_rows
        near = rows[(self.holds[rows] == self.holds[rows[0]])[:, self.treatments].all(axis=1)]
        return np.asarray((free[near].sum(axis=0) + 1e-3 * free.mean(axis=0)).argmax(axis=1))

    def complete_rows(self, output: int) -> tuple[Array, Array]:
        """The inputs and outcomes of an output's rows that have no empty cell."""
        inputs, outcomes = self.table.inputs, self.table.outputs[:, output]
        kept = (inputs != MISSING).all(axis=1) & (outcomes != MISSING)
        return inputs[kept], outcomes[kept]


def evidence_in(table: Transitions, names: Names, outputs: Names, fewest: int = 2) -> Evidence:
    """Every node has at least `fewest` levels."""
    measurements = table.measured_outputs
    pairs = [pair for pair in table.inhibitors.items() if set(pair) <= set(names)]
    inhibitors = np.array([list(map(names.index, pair)) for pair in pairs], int).reshape(-1, 2)
    table = _inhibited(table, inhibitors, [outputs.index(n) if n in outputs else -1 for n in names])
    tops = {name: max(fewest - 1, len(table.cuts.get(name, ()))) for name in (*names, *outputs)}
    for name, column in zip((*names, *outputs), [*table.inputs.T, *table.outputs.T], strict=True):
        tops[name] = max(tops[name], int(column.max()))
    counts, output_counts = (np.array([tops[name] + 1 for name in it]) for it in (names, outputs))
    levels = max(tops.values()) + 1
    own = np.array([names.index(name) if name in names else -1 for name in outputs])
    chained = table.series or table.steady.any()
    starting = {row: t for t, row in enumerate(table.rows.tolist())} if chained else {}
    following = np.array([starting.get(row, -1) for row in table.outcome_rows.tolist()])
    values = {name: [column] for name, column in zip(names, table.measured_inputs.T, strict=True)}
    for name, column in zip(outputs, table.measured_outputs.T, strict=True):
        values.setdefault(name, []).append(column)
    scales = {
        name: _scale(np.concatenate(values[name]), np.array(cuts))
        for name, cuts in table.cuts.items()
        if name in values
    }
    graded = _is_graded(table, [scales.get(name) for name in outputs], own)

    def chances(levels_read: Array, measured: Array, nodes: Names) -> Array:
        cells = (levels_read[:, :, None] == np.arange(levels)).astype(float)
        for j, scale in enumerate(map(scales.get, nodes)):
            if not scale:
                continue
            # A held node acts at its level, whatever was measured of it.
            agrees = np.searchsorted(scale.cuts, measured[:, j]) == levels_read[:, j]
            if (known := np.isfinite(measured[:, j]) & agrees).any():
                soft = scale.chances(measured[known, j], SOFTNESS if graded else 1)
                cells[known, j] = padded(soft, levels)
        return cells

    cells = chances(table.inputs, table.measured_inputs, names)
    usual = cells.sum(axis=0) + 0.5 * (np.arange(levels) < counts[:, None])
    cells += (table.inputs == MISSING)[:, :, None] * usual / usual.sum(axis=1, keepdims=True)
    outcomes = chances(table.outputs, table.measured_outputs, outputs)
    outcomes[table.outputs == MISSING] = 1
    outcomes /= outcomes.max(axis=2, keepdims=True)
    by_output = [scales.get(name) if graded else None for name in outputs]
    _, settings = distinct_rows(table.inputs - MISSING)
    treatments = np.isin(names, table.treatments)
    about = table, levels, counts, output_counts, settings, own, following
    return Evidence(
        *about,
        cells,
        outcomes,
        by_output,
        treatments,
        inhibitors,
        np.isin(names, list(table.inhibitors)),
        measurements,
    )


def _inhibited(table: Transitions, inhibitors: Array, as_output: list[int]) -> Transitions:
    """An inhibitor stops its target's action, though the measured phosphorylation may stay high."""
    for column, target in inhibitors:
        rows = table.inputs[:, column, None] > 0
        acting = rows & (np.arange(len(as_output)) == target)
        seen = rows & (np.arange(table.outputs.shape[1]) == as_output[target])
        table = table._replace(
            held=table.held | acting,
            inputs=np.where(acting, 0, table.inputs),
            outputs=np.where(seen, MISSING, table.outputs),
            measured_inputs=np.where(acting, np.nan, table.measured_inputs),
            measured_outputs=np.where(seen, np.nan, table.measured_outputs),
        )
    return table


def _is_graded(table: Transitions, scales: list[Scale | None], own: Array) -> bool:
    """One answer for the whole table, by its typical output."""
    measured = [(output, scale) for output, scale in enumerate(scales) if scale]
    if not measured:
        return False
    if not table.series:
        # Where only its own knockout puts a node at another level, the levels tell nothing.
        varies = [len(set(np.unique(column)) - {MISSING}) > 1 for column in table.outputs.T]
        clarities = [scale.clarity * (varies[k] or not table.steady.any()) for k, scale in measured]
        return bool(np.median(clarities) < CLEAR)
    correlations = []
    for output, scale in measured:
        steps = np.array([table.measured_inputs[:, own[output]], table.measured_outputs[:, output]])
        levels = table.outputs[:, output]
        stays = np.isfinite(steps).all(axis=0) & (table.inputs[:, own[output]] == levels)
        stays &= ~table.steady
        before, after = steps[:, stays] - scale.centres[levels[stays]]
        correlations.append(before @ after / np.sqrt((before @ before) * (after @ after) + 1e-300))
    return bool(np.median(correlations) > PERSISTENT)


def padded(chances: Array, levels: int) -> Array:
    """For a node that has fewer levels than others."""
    spare = np.zeros((*chances.shape[:-1], levels - chances.shape[-1]))
    return np.concatenate([chances, spare], axis=-1)


def _scale(values: Array, cuts: Array) -> Scale | None:
    """None for a node whose values all have one level."""
    values = values[np.isfinite(values)]
    levels = np.searchsorted(cuts, values)
    if len(set(levels.tolist())) < 2:
        return None
    # A level that never occurs is put just beside its cut.
    beside = np.append(
        cuts[0] - values.std(), cuts + np.diff(cuts, append=cuts[-1] + values.std()) / 2
    )
    counts = np.bincount(levels, minlength=len(beside))
    centres = np.where(counts, np.bincount(levels, values, len(beside)) / counts.clip(1), beside)
    return Scale(cuts, centres, max(float(np.std(values - centres[levels])), values.std() / 100))
