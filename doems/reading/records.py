"""A table's content, free of its layout: rows of levels, and which row follows which."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.reading.layout.times import STEADY
from doems.reading.samples.holds import Holds
from doems.reading.values import number_text

Levels = tuple[int | None, ...]
Values = tuple[float | None, ...]


class Record(NamedTuple):
    """One row. In a series or a steady state, its outputs are its own levels of those nodes."""

    number: int
    run: str
    time: str
    holds: Holds  # of its whole run
    inputs: Levels
    outputs: Levels
    measured_inputs: Values  # None where nothing was cut
    measured_outputs: Values
    labels: tuple[str, ...] = ()
    block: str = ""
    identifier: str = ""  # in a sheet of ours

    @property
    def steady(self) -> bool:
        return self.time == STEADY

    def held(self, role: str) -> frozenset[str]:
        return frozenset(hold.node for hold in self.holds if hold.role == role)


_MEASURED = ("measured_inputs", "measured_outputs")


def _packed(rows: Sequence[Values]) -> tuple[Array, Array]:
    """The different values, and each cell's place among them."""
    different = list(dict.fromkeys(chain.from_iterable(rows)))
    place_of = {value: place for place, value in enumerate(different)}.__getitem__
    places = np.fromiter(
        map(place_of, chain.from_iterable(rows)), np.min_scalar_type(len(different))
    )
    return np.array(different, object), places.reshape(len(rows), len(rows[0]))


class Step(NamedTuple):
    source: Record
    result: Record

    @property
    def knockouts(self) -> frozenset[str]:
        return self.source.held("knockout")


@dataclass(frozen=True)
class Records:
    p: int
    names: Names
    outputs: Names
    rows: tuple[Record, ...]  # run by run, in order of time; then the steady states
    cuts: tuple[tuple[str, tuple[float, ...]], ...]
    series: bool
    label_titles: Names = ()
    steady: bool = False  # whether any row is
    highest: int = 1  # the level of an overexpressed node
    treatments: Names = ()
    inhibitors: tuple[tuple[str, str], ...] = ()  # treatments, each with its target
    levels: tuple[tuple[str, ...], ...] = ()  # of each of `names` as written, lowest first
    output_levels: tuple[tuple[str, ...], ...] = ()
    over_reals: bool = False
    inverted: Names = ()  # their cuts and measurements are the table's own, but fall as levels rise
    undetected: tuple[tuple[str, float], ...] = ()  # the value that stands for “Undetermined”
    references: tuple[tuple[str, int], ...] = ()  # each with the value that changes nothing
    label_roles: tuple[str, ...] = ()
    settings: Names = ()  # doses and factors whose levels are their own few numbers
    is_p_given: bool = field(default=False, repr=False, compare=False)
    readouts: Names = ()  # measured nodes that regulate nothing and cannot be held

    def __getstate__(self) -> dict[str, Any]:
        """The rows go column by column. Pickle would store each float anew, in 5 times the room."""
        columns = dict(zip(Record._fields, zip(*self.rows, strict=True), strict=False))
        packed = {name: _packed(columns.pop(name)) for name in _MEASURED if self.rows}
        return vars(self) | {"rows": (columns, packed)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        columns, packed = state["rows"]
        for name, (different, places) in packed.items():
            columns[name] = map(tuple, different[places].tolist())
        rows = map(Record, *(columns.get(name, ()) for name in Record._fields))
        vars(self).update(state, rows=tuple(rows))

    def labelled(self, role: str) -> dict[str, list[str]]:
        """The cells of each column that is no node and has this role, by its title."""
        columns: dict[str, list[str]] = {}
        for k, title in enumerate(self.label_titles):
            if self.label_roles[k] == role:
                unique = f"{title} {k + 1}" if title in columns else title
                columns[unique] = [row.labels[k] for row in self.rows]
        return columns

    def as_written(self) -> dict[str, list[str]]:
        """Each node's cells, in the table's own numbers or words. An input hides its output."""
        levels = zip(*(row.outputs + row.inputs for row in self.rows), strict=True)
        values = zip(*(r.measured_outputs + r.measured_inputs for r in self.rows), strict=True)
        names, labels = self.outputs + self.names, self.output_levels + self.levels

        def cell(level: int | None, value: float | None, words: tuple[str, ...]) -> str:
            if value is not None:
                return number_text(value)
            return "" if level is None else words[level] if level < len(words) else str(level)

        return {
            name: [cell(level, value, words) for level, value in zip(ours, measured, strict=True)]
            for name, words, ours, measured in zip(names, labels, levels, values, strict=True)
        }

    @property
    def responses(self) -> dict[str, list[str]]:
        return self.labelled("response")

    @property
    def has_states(self) -> bool:
        return self.series or self.steady

    def runs(self) -> list[list[Record]]:
        """The time series."""
        runs: dict[str, list[Record]] = {}
        for row in self.rows if self.series else ():
            if not row.steady:
                runs.setdefault(row.run, []).append(row)
        return list(runs.values())

    def steps(self) -> Iterator[Step]:
        """Each input with the row of its outcome: the next in its run, or else itself."""
        for run in self.runs():
            yield from map(Step._make, pairwise(run))
        yield from (Step(row, row) for row in self.rows if row.steady or not self.series)
