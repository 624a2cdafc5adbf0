"""A table's rows as the models see them: levels, measurements, holds and the control."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, distinct_rows
from doems.networks.scales import Scale, are_at_levels, scale_of
from doems.reading import MISSING, Transitions

# Among holds, this marks a node that is not held.
FREE = -1


@dataclass(frozen=True)
class Evidence:
    """A row is an input with its outcome: a step of a series, a sheet's row or a steady state."""

    table: Transitions
    names: Names  # of the inputs
    outputs: Names
    levels: int  # the most that a node has
    counts: Array  # how many levels each input has
    output_counts: Array
    own: Array  # each output's column among the inputs, or −1
    # For each row, the row that starts from its outcome, or −1. A steady row follows itself.
    following: Array
    scales: dict[str, Scale]  # for each measured node that was seen at two levels or more
    at_levels: bool  # whether the nodes are clearly at levels, rather than varying by degrees
    inhibitors: Array  # pairs of a treatment's column and that of the measured node that it blocks
    measurements: Array  # [row, output], including those of a node under its inhibitor

    @cached_property
    def treatments(self) -> Array:
        """Whether each input is a treatment."""
        return np.isin(self.names, list(self.table.treatments))

    @cached_property
    def inhibiting(self) -> Array:
        """Whether each input is an inhibitor, of a measured node or of another."""
        return np.isin(self.names, list(self.table.inhibitors))

    @cached_property
    def readouts(self) -> Array:
        """Whether each input is a readout, which regulates nothing and cannot be held."""
        return np.isin(self.names, list(self.table.readouts))

    @cached_property
    def is_measured(self) -> Array:
        """Whether each output's levels were cut from measurements."""
        return np.isin(self.outputs, [name for name, at in self.table.cuts.items() if at])

    @cached_property
    def signs(self) -> Array:
        """−1 for each output whose measurements were negated, because high means off; else 1."""
        return np.where(np.isin(self.outputs, list(self.table.inverted)), -1, 1)

    @cached_property
    def cuts(self) -> Array:
        """[output, cut], padded with infinity. Plain levels are cut halfway between them."""
        cuts = np.full((len(self.outputs), self.levels - 1), np.inf)
        for output, (name, count) in enumerate(zip(self.outputs, self.output_counts, strict=True)):
            given = self.table.cuts.get(name) or np.arange(count - 1) + 0.5
            cuts[output, : len(given)] = given
        return cuts

    @property
    def has_blocks(self) -> bool:
        return bool((self.table.blocks != self.table.blocks[:1]).any())

    @cached_property
    def has_outcome(self) -> Array:
        """[row, output]"""
        return np.asarray(self.table.outputs != MISSING)

    def observed(self, rows: Array | slice = slice(None)) -> Array:
        """[row, output]: the measurement, or else the level; NaN if it is empty or held."""
        levels = np.where(self.has_outcome[rows], self.table.outputs[rows], np.nan)
        return np.where(self.is_measured, self.measurements[rows], levels)

    @cached_property
    def settings(self) -> Array:
        """The same number for rows with the same inputs."""
        return distinct_rows(self.table.inputs - MISSING)[1]

    @cached_property
    def cells(self) -> Array:
        """[row, input, level]: the chance of each level. An empty cell is like its column."""
        cells = self._chances(self.table.inputs, self.table.measured_inputs, self.names)
        usual = cells.sum(axis=0) + 0.5 * (np.arange(self.levels) < self.counts[:, None])
        rows, columns = np.nonzero(self.table.inputs == MISSING)
        cells[rows, columns] = (usual / usual.sum(axis=1, keepdims=True))[columns]
        return cells

    @cached_property
    def outcomes(self) -> Array:
        """[row, output, level]: how well each level explains the outcome, at most 1."""
        outcomes = self._chances(self.table.outputs, self.table.measured_outputs, self.outputs)
        outcomes[~self.has_outcome] = 1
        return np.asarray(outcomes / outcomes.max(axis=2, keepdims=True))

    def _chances(self, levels: Array, measured: Array, nodes: Names) -> Array:
        """A measurement near its cut leaves its level in doubt."""
        cells = (levels[:, :, None] == np.arange(self.levels)).astype(float)
        for column, scale in enumerate(map(self.scales.get, nodes)):
            if scale:
                # A held node acts at its level, whatever was measured of it.
                values = measured[:, column]
                agrees = np.searchsorted(scale.cuts, values) == levels[:, column]
                known = np.isfinite(values) & agrees
                cells[known, column] = padded(between(scale.above(values[known])), self.levels)
        return cells

    def last(self, output: int) -> int:
        """The input that holds this output's level one step earlier, or −1."""
        return int(self.own[output]) if self.table.series else -1

    @cached_property
    def usual_levels(self) -> Array:
        """[input, level]: in how many rows each level was seen, unless the node was held there."""
        return self._free_levels(slice(None))

    def _free_levels(self, rows: Array | slice) -> Array:
        inputs, free = self.table.inputs[rows], ~self.table.held[rows]
        return np.array([((inputs == level) & free).sum(axis=0) for level in range(self.levels)]).T

    @cached_property
    def filled_inputs(self) -> Array:
        """The inputs' levels, with each empty cell at its node's commonest level."""
        inputs = self.table.inputs.astype(np.int8, order="F")  # Rules read it column by column.
        return np.where(inputs == MISSING, self.usual_levels.argmax(axis=1).astype(np.int8), inputs)

    @cached_property
    def holds(self) -> Array:
        """[row, input]: the level of each treatment and of each node that is held, else FREE."""
        held = self.table.held | self.treatments
        for column, target in self.inhibitors:
            held[:, target] &= self.table.inputs[:, column] < 1
        return np.where(held, self.filled_inputs, FREE)

    @cached_property
    def experiments(self) -> tuple[Array, Array]:
        """Each experiment's first row, and each row's experiment: its holds and its doses."""
        doses = [
            np.searchsorted(known, self.table.measured_inputs[:, self.names.index(name)])
            for name, known in self.table.doses.items()
        ]
        return distinct_rows(np.column_stack([self.holds - FREE, *doses]))

    def blocked(self, holds: Array) -> Array:
        """These holds, and those that their inhibitors imply."""
        holds = holds.copy()
        for column, target in self.inhibitors:
            holds[holds[:, column] > 0, target] = 0
        return holds

    def sample(self, kept: Array) -> "Evidence":
        """Some of its rows."""
        table, places = self.table, np.full(len(self.following) + 1, -1)
        places[:-1][kept] = np.arange(len(self.following[kept]))
        by_row: dict[str, Any] = {
            field: array[kept]
            for field, array in table._asdict().items()
            if isinstance(array, np.ndarray) and len(array)
        }
        return replace(
            self,
            table=table._replace(**by_row),
            following=places[self.following[kept]],
            measurements=self.measurements[kept],
        )

    def some_rows(self, count: int) -> Array:
        """A mask of up to `count` rows, drawn at random but the same each time."""
        return np.random.default_rng(0).permutation(len(self.following)) < count

    def spread_rows(self, count: int) -> Array:
        """A mask of up to `count` rows that has a control, and favours the rarer experiments."""
        experiment = self.experiments[1]
        turns = np.random.default_rng(0).random(len(experiment))
        turns *= np.bincount(experiment)[experiment]
        turns[self.control_rows[0]] = -1
        return np.asarray(turns.argsort().argsort() < count)

    def at_most(self, count: int) -> "Evidence":
        return self if len(self.following) <= count else self.sample(self.some_rows(count))

    @cached_property
    def ends(self) -> Array:
        """The rows that show where the network settles: steady rows, or else the ends of runs."""
        return np.asarray(self.table.steady if self.table.steady.any() else self.following < 0)

    @cached_property
    def control_rows(self) -> Array:
        """Of those rows, the ones with the fewest holds and treatments."""
        treated = (self.table.inputs[:, self.treatments] > 0).sum(axis=1)
        # A treated row with no hold is nearer to the control than a mutant is.
        distance = self.table.held.sum(axis=1) * (len(self.counts) + 1) + treated
        return np.flatnonzero(self.ends & (distance == distance[self.ends].min()))

    @cached_property
    def control(self) -> Array:
        """Each input's level in the control, which has no treatment but those that every row has.

        A node that the control's rows hold, or leave empty, is at its commonest level elsewhere.
        """
        votes = self._free_levels(self.control_rows) * (len(self.following) + 1) + self.usual_levels
        is_optional = self.treatments & ((self.usual_levels > 0).sum(axis=1) > 1)
        return np.where(is_optional, 0, votes.argmax(axis=1))

    def complete_rows(self, output: int) -> tuple[Array, Array]:
        """The inputs and outcomes of an output's rows that have no empty cell."""
        kept = self.is_complete & self.has_outcome[:, output]
        return self.filled_inputs[kept], self.table.outputs[kept, output]

    @cached_property
    def is_complete(self) -> Array:
        """Whether each row has a level for every input."""
        return np.asarray((self.table.inputs != MISSING).all(axis=1))


def evidence_in(table: Transitions, names: Names, outputs: Names, fewest: int = 2) -> Evidence:
    """Every node has at least `fewest` levels."""
    measurements = table.measured_outputs
    pairs = [pair for pair in table.inhibitors.items() if set(pair) <= set(names)]
    inhibitors = np.array([list(map(names.index, pair)) for pair in pairs], int).reshape(-1, 2)
    table = _inhibited(table, inhibitors, [outputs.index(n) if n in outputs else -1 for n in names])
    tops = {name: max(fewest - 1, len(table.cuts.get(name, ()))) for name in (*names, *outputs)}
    highest = [*table.inputs.max(axis=0), *table.outputs.max(axis=0)]
    for name, top in zip((*names, *outputs), highest, strict=True):
        tops[name] = max(tops[name], int(top))
    own = np.array([names.index(name) if name in names else -1 for name in outputs])
    is_chained = table.series or table.steady.any()
    starting = {row: place for place, row in enumerate(table.rows.tolist())} if is_chained else {}
    scales = _scales(table, names, outputs)
    return Evidence(
        table=table,
        names=names,
        outputs=outputs,
        levels=max(tops.values()) + 1,
        counts=np.array([tops[name] + 1 for name in names]),
        output_counts=np.array([tops[name] + 1 for name in outputs]),
        own=own,
        following=np.array([starting.get(row, -1) for row in table.outcome_rows.tolist()]),
        scales=scales,
        at_levels=are_at_levels(
            table,
            [scales.get(name) for name in outputs],
            own=own,
            treatments=np.isin(names, list(table.treatments)),
        ),
        inhibitors=inhibitors,
        measurements=measurements,
    )


def _scales(table: Transitions, names: Names, outputs: Names) -> dict[str, Scale]:
    scales = {}
    for name, cuts in table.cuts.items():
        columns = [np.zeros(0)]
        if name in names:
            column = names.index(name)
            columns.append(table.measured_inputs[~table.held[:, column], column])
        if name in outputs and (name not in names or not table.steady.any()):
            columns.append(table.measured_outputs[:, outputs.index(name)])
        if scale := scale_of(np.concatenate(columns), np.array(cuts)):
            scales[name] = scale
    return scales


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


def between(above: Array) -> Array:
    """The chance of each level, from that of being above each cut."""
    return np.asarray(abs(np.diff(above.clip(0, 1), prepend=1, append=0)))


def padded(chances: Array, levels: int) -> Array:
    """Chances for `levels` levels, from those of a node that has fewer."""
    spare = np.zeros((*chances.shape[:-1], levels - chances.shape[-1]))
    return np.concatenate([chances, spare], axis=-1)
