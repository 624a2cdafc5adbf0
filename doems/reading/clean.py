"""Experiments as a clean table, which reads back with no option but the cuts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from doems.algebra import Names, check_point
from doems.errors import InputError
from doems.reading.cells.sheet import Sheet
from doems.reading.experiments import Experiments, records_in
from doems.reading.layout import headings
from doems.reading.layout.times import time_in
from doems.reading.levels.measurements import typical_value
from doems.reading.records import Levels, Record, Records, Values
from doems.reading.values import GRADES, could_be_level, is_missing, number_in

Cell = str | int | float
CleanTable = tuple[list[str], list[list[Cell]]]

_DOUBTFUL_TITLES = (
    *headings.SPECIAL.values(),
    *(headings.STEP, headings.MAYBE_TIME, headings.LABELS, headings.MAYBE_LABELS),
)


def clean_sheet(experiments: Experiments) -> CleanTable:
    """The header and rows of the table as it was understood, in levels."""
    return _written(records_in(experiments), measured=False)


def continued_sheet(experiments: Experiments, points: Iterable[Sequence[int]]) -> CleanTable:
    """The clean table in its measured values, then these experiments with outcomes to fill in.

    In a series each is a run of two rows. A node that was cut gets its level's mean. Columns of
    labels come last, so that rows can be traced to the lab book.
    """
    records = records_in(experiments)
    no_outputs, no_inputs = (None,) * len(records.outputs), (None,) * len(records.names)
    blank = Record(0, "", "", frozenset(), no_inputs, no_outputs, no_inputs, no_outputs)
    taken = {row.run for row in records.rows}
    names = (name for k in count(1) if (name := f"new{k}") not in taken)
    start, end = _usual_times(records)
    measured = {name: _measurements(records, name) for name, _ in records.cuts}
    added = []
    for place, given in enumerate(points, 1):
        point = tuple(map(int, given))
        check_point(point, records.p, len(records.names), place)
        row = blank._replace(inputs=point, measured_inputs=_typical(records, measured, point))
        if records.series:
            name = next(names)
            added += [row._replace(run=name, time=start), blank._replace(run=name, time=end)]
        else:
            added.append(row)
    return _written(replace(records, rows=(*records.rows, *added)), measured=True)


def _usual_times(records: Records) -> tuple[str, str]:
    """The first two consecutive times that are the commonest interval apart."""
    runs = records.runs() if records.series else []
    pairs = [(a.time, b.time) for run in runs for a, b in pairwise(run)]
    gaps = [f"{(time_in(b)[0] or 0) - (time_in(a)[0] or 0):.9g}" for a, b in pairs]
    return pairs[gaps.index(Counter(gaps).most_common(1)[0][0])] if pairs else ("", "")


def _measurements(records: Records, name: str) -> list[float]:
    values: list[float | None] = []
    if name in records.names:
        values += (row.measured_inputs[records.names.index(name)] for row in records.rows)
    if name in records.outputs and not records.series:
        values += (row.measured_outputs[records.outputs.index(name)] for row in records.rows)
    return [value for value in values if value is not None]


def _typical(records: Records, measured: dict[str, list[float]], point: Sequence[int]) -> Values:
    cuts, values = dict(records.cuts), list[float | None]()
    for name, level in zip(records.names, point, strict=True):
        if name in cuts and level > len(cuts[name]):
            raise InputError(f"{name} was cut into levels 0 to {len(cuts[name])}, not {level}.")
        cut = name in cuts
        values.append(typical_value(np.array(measured[name]), cuts[name], level) if cut else None)
    return tuple(values)


def _written(records: Records, measured: bool) -> CleanTable:
    cut = dict(records.cuts) if measured else {}

    def cells(names: Names, levels: Levels, values: Values) -> list[Cell]:
        # A knockout's level 0 is no measurement, so its cell stays empty among those.
        shown = (x if name in cut else k for name, k, x in zip(names, levels, values, strict=True))
        return ["" if x is None else _number(float(x)) for x in shown]

    knockouts = any(row.knockouts for row in records.rows)
    labels = [f"{title} [ignore]" for title in records.label_titles if measured]
    rows = []
    for row in records.rows:
        line: list[Cell] = []
        if records.series:
            line += [row.time if (time := number_in(row.time)) is None else _number(time), row.run]
        line += cells(records.names, row.inputs, row.measured_inputs)
        if not records.series:
            line += cells(records.outputs, row.outputs, row.measured_outputs)
        line += ["; ".join(sorted(row.knockouts))] * knockouts
        if set(line) != {""}:
            rows.append([*line, *(row.labels or [""] * len(labels))[: len(labels)]])
    return _header(records) + ["knockout"] * knockouts + labels, rows


def _number(value: float) -> int | float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def sheet_header(inputs: Names, outputs: Names) -> list[str]:
    """Titles that read back as these inputs and outputs, even of a node called “time”."""
    titles = [name if _is_plain(name) else f"{name} [input]" for name in inputs]
    return titles + [f"{name}_next" for name in outputs]


def is_own_sheet(sheet: Sheet) -> bool:
    """Whether its first row is a header such as we write."""
    titles = sheet.rows[0].cells if sheet.rows else []
    if titles[:2] == ["time", "experiment"]:
        return True
    return any(title.endswith("_next") for title in titles[1:])


def _header(records: Records) -> list[str]:
    if not records.series:
        return sheet_header(records.names, records.outputs)
    picked = records.outputs if set(records.outputs) != set(records.names) else ()
    titles = zip(records.names, sheet_header(records.names, ()), strict=True)
    return ["time", "experiment", *(f"{n} [output]" if n in picked else t for n, t in titles)]


def _is_plain(name: str) -> bool:
    """Whether a column of this title would surely be read as this input."""
    doubtful = any(pattern.fullmatch(name) for pattern in _DOUBTFUL_TITLES)
    value = could_be_level(name, GRADES) or is_missing(name)
    return not (doubtful or value or name.startswith("#")) and headings.bare_name(name) == name
