"""A table's transitions as inference sees them: each cell a chance for each level."""

from dataclasses import dataclass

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
    cells: Array  # [transition, variable, level]
    outcomes: Array  # [transition, output, level], scaled to a largest of 1
    scales: list[Scale | None]  # for each output that is graded, and not clearly at levels

    def last(self, output: int) -> int:
        """The input that holds this output's level one step earlier, or −1."""
        return int(self.own[output]) if self.table.series else -1

    def complete_rows(self, output: int) -> tuple[Array, Array]:
        """The inputs and outcomes of an output's rows that have no empty cell."""
        inputs, outcomes = self.table.inputs, self.table.outputs[:, output]
        kept = (inputs != MISSING).all(axis=1) & (outcomes != MISSING)
        return inputs[kept], outcomes[kept]


def evidence_in(table: Transitions, names: Names, outputs: Names) -> Evidence:
    tops = {name: max(1, len(table.cuts.get(name, ()))) for name in (*names, *outputs)}
    for name, column in zip((*names, *outputs), [*table.inputs.T, *table.outputs.T], strict=True):
        tops[name] = max(tops[name], int(column.max()))
    counts, output_counts = (np.array([tops[name] + 1 for name in it]) for it in (names, outputs))
    levels = max(tops.values()) + 1
    own = np.array([names.index(name) if name in names else -1 for name in outputs])
    starting = {row: t for t, row in enumerate(table.rows.tolist())} if table.series else {}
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
            if scale and (known := np.isfinite(measured[:, j])).any():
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
    return Evidence(
        table, levels, counts, output_counts, settings, own, following, cells, outcomes, by_output
    )


def _is_graded(table: Transitions, scales: list[Scale | None], own: Array) -> bool:
    """One answer for the whole table, by its typical output."""
    measured = [(output, scale) for output, scale in enumerate(scales) if scale]
    if not measured:
        return False
    if not table.series:
        return bool(np.median([scale.clarity for _, scale in measured]) < CLEAR)
    correlations = []
    for output, scale in measured:
        steps = np.array([table.measured_inputs[:, own[output]], table.measured_outputs[:, output]])
        levels = table.outputs[:, output]
        stays = np.isfinite(steps).all(axis=0) & (table.inputs[:, own[output]] == levels)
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
