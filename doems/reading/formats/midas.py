"""MIDAS, the format of CellNOpt and caspo: treatments TR:, times DA: and values DV:."""

import re
from dataclasses import replace
from typing import NamedTuple

from doems.errors import InputError
from doems.reading.advice import AS_SERIES, AS_STEADY, routine
from doems.reading.cells.sheet import Sheet
from doems.reading.formats.format import Format, table_under
from doems.reading.layout.headings import MIDAS
from doems.reading.layout.table import Column, Table
from doems.reading.options import Options
from doems.reading.values import is_missing, number_in, number_text, word_in
from doems.wording import listing

_PREFIX = re.compile(r"^(TR|DA|DV|ID):", re.IGNORECASE)
_MARKER = re.compile(r"NO[-_ ]?(CYTO|INHIB|LIG)", re.IGNORECASE)

Condition = tuple[str, ...]


class _Value(NamedTuple):
    row: int
    time: float
    readout: Column


class _Sample(NamedTuple):
    """Values of one condition and time, which may stand in several rows."""

    row: int
    cells: dict[Column, str]


class Midas(Format):
    """TR:EGF,TR:MEKi,DA:Erk,DV:Erk
    1,0,30,0.91
    """

    name = "MIDAS"

    def fits(self, titles: list[str]) -> bool:
        return {"TR:", "DV:"} <= {title[:3].upper() for title in titles}

    def table(self, sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
        """Each condition's last time, or with `series` its time course."""
        table = table_under(sheet, header, options, notices)
        columns = [
            replace(c, title=_PREFIX.sub(lambda m: m[0].upper(), c.title)) for c in table.columns
        ]
        columns = _with_roles(columns, options.series or options.steady, notices)
        table = replace(table, columns=columns, is_exact=True)
        treatments = [c.cells for c in columns if c.title[:3] == "TR:" and c.role != "ignore"]
        rows = range(len(table.row_numbers))
        conditions = [tuple(word_in(cells[row]) for cells in treatments) for row in rows]
        values = [
            v for column in columns if column.title[:3] == "DV:" for v in _values(table, column)
        ]
        if not values:
            raise InputError("This MIDAS table has no value in any DV: column.")
        if options.series:
            notices.append(routine("Read as MIDAS: a run for each condition and replicate."))
            return _time_courses(table, conditions, values, notices)
        last = _at_last_times(table, conditions, values)
        if options.steady:
            notices.append(
                routine("Read as MIDAS: each condition's last time is its settled state.")
            )
        else:
            notice = "Read as MIDAS: inputs from TR:, and outputs from DV: at the last time."
            notices.append(routine(notice, AS_STEADY, AS_SERIES))
        if earlier := sorted({value.row for value in values} - {value.row for value in last}):
            notices.append(
                routine(f"Not used, as it is an earlier time: {table.rows_text(earlier)}.")
            )
        keys = [conditions[value.row] if options.steady else (str(value.row),) for value in last]
        samples = (sample for group in _samples(last, keys).values() for sample in group)
        return _table_of(table, sorted(samples, key=lambda sample: sample.row))


def _with_roles(columns: list[Column], states: bool, notices: list[str]) -> list[Column]:
    readouts = {column.title[3:].lower() for column in columns if column.title[:3] == "DV:"}
    found, lines = [], []
    for column in columns:
        if not (match := MIDAS.fullmatch(column.title)):
            found.append(column)
            continue
        role, name, kind, cells = "ignore", match[2], (match[3] or "").lower(), column.cells
        if match[1] == "DV":
            role = "input" if states else "output"
        elif match[1] == "TR" and not _MARKER.fullmatch(name):
            cells = [cell or "0" for cell in cells]
            if not kind.startswith("cell") or len(set(cells)) > 1:
                role, name = _treatment(name, kind, readouts) if states else ("input", name)
                lines += [name] * kind.startswith("cell")
        is_label = role == "ignore" and match[1] != "DA"
        found.append(replace(column, role=role, name=name, cells=cells, is_guessed=is_label))
    if lines:
        notices.append(
            f"The table has several cell types, which were read as treatments: {listing(lines)}. "
            "Their networks may differ, so consider a file for each."
        )
    return found


def _treatment(name: str, kind: str, readouts: set[str]) -> tuple[str, str]:
    """Its role, and a name that no readout has."""
    if kind.startswith("inhibitor"):
        marked = name.endswith("i") and name.lower() not in readouts
        return "inhibitor", name if marked else f"{name}i"
    if name.lower() in readouts:
        return "treatment", f"{name} added"
    return "inhibitor" if not kind and name[1:].endswith("i") else "treatment", name


def _clock(table: Table, readout: Column) -> Column | None:
    titled = {column.title.lower(): column for column in table.columns}
    return titled.get("da:" + readout.title[3:].lower()) or titled.get("da:all")


def _values(table: Table, readout: Column) -> list[_Value]:
    clock, values = _clock(table, readout), []
    for row, cell in enumerate(readout.cells):
        if not is_missing(cell):
            time = number_in(clock.cells[row]) if clock else 0.0
            if time is None:
                raise table.error(row, clock or readout, "needs a number: the time of that value.")
            values.append(_Value(row, time, readout))
    return values


def _at_last_times(table: Table, conditions: list[Condition], values: list[_Value]) -> list[_Value]:
    """A value that is missing at its condition's last time is not replaced by an earlier one."""
    end: dict[Column, float] = {}
    for value in values:
        end[value.readout] = max(value.time, end.get(value.readout, value.time))
    last: dict[tuple[Column, Condition], float] = {}
    for readout, latest in end.items():
        clock = _clock(table, readout)
        for row, condition in enumerate(conditions):
            time = number_in(clock.cells[row]) if clock else 0.0
            # At time 0 a treatment has not yet acted.
            if time is not None and (time == latest or 0 < time < latest):
                last[readout, condition] = max(time, last.get((readout, condition), time))
    return [v for v in values if v.time == last.get((v.readout, conditions[v.row]))]


def _samples(values: list[_Value], keys: list[Condition]) -> dict[Condition, list[_Sample]]:
    """For each key, its replicates. Rows that measure different readouts are one replicate."""
    rows: dict[tuple[int, Condition], dict[Column, str]] = {}
    for value, key in zip(values, keys, strict=True):
        rows.setdefault((value.row, key), {})[value.readout] = value.readout.cells[value.row]
    samples: dict[Condition, list[_Sample]] = {}
    filled: dict[tuple[Condition, Column], int] = {}
    for (row, key), cells in sorted(rows.items(), key=lambda item: item[0]):
        replicates = samples.setdefault(key, [])
        place = max(filled.get((key, readout), 0) for readout in cells)
        if place == len(replicates):
            replicates.append(_Sample(row, {}))
        replicates[place].cells.update(cells)
        filled |= {(key, readout): place + 1 for readout in cells}
    return samples


def _time_courses(
    table: Table, conditions: list[Condition], values: list[_Value], notices: list[str]
) -> Table:
    keys = [(*conditions[value.row], number_text(value.time)) for value in values]
    runs: dict[tuple[Condition, int], dict[float, _Sample]] = {}
    for key, replicates in _samples(values, keys).items():
        for replicate, sample in enumerate(replicates):
            runs.setdefault((key[:-1], replicate), {})[float(key[-1])] = sample
    shared = False
    for (condition, _), run in runs.items():
        sources = (runs.get((key, 0), {}) for key in (condition, ("0",) * len(condition)))
        if 0 not in run and (start := next((s[0] for s in sources if 0 in s), None)):
            run[0], shared = start, True
    if shared:
        notices.append("A run with no time 0 starts from that of its condition, or the control's.")
    rows = [(k, time, run) for k, run in enumerate(runs.values(), 1) for time in sorted(run)]
    table = _table_of(
        table, [run[t] for _, t, run in rows], [run[max(run)].row for *_, run in rows]
    )
    number = next((c.number for c in table.columns if c.title[:3] == "DA:"), 1)
    keyed = [
        Column(number, "run", [str(k) for k, _, _ in rows], "experiment", "run"),
        Column(number, "time", [number_text(float(time)) for _, time, _ in rows], "time", "time"),
    ]
    return replace(table, columns=keyed + [c for c in table.columns if c.title[:3] != "DA:"])


def _table_of(table: Table, samples: list[_Sample], treated: list[int] | None = None) -> Table:
    """`treated` are the rows that give the treatments, if not the samples' own."""

    def cells(column: Column) -> list[str]:
        if column.title[:3] == "DV:":
            return [sample.cells.get(column, "") for sample in samples]
        return [column.cells[row] for row in treated or (sample.row for sample in samples)]

    columns = [replace(column, cells=cells(column)) for column in table.columns]
    return replace(table, columns=columns, row_numbers=[table.row_numbers[s.row] for s in samples])
