"""MIDAS, the format of CellNOpt and caspo: treatments TR:, times DA: and values DV:."""

from dataclasses import replace

from doems.errors import InputError
from doems.reading.layout.headings import MIDAS
from doems.reading.layout.table import Column, Table
from doems.reading.values import is_missing, number_in


def is_midas(table: Table) -> bool:
    return {"TR:", "DV:"} <= {column.title[:3] for column in table.columns}


def midas_role(column: Column) -> tuple[str, str] | None:
    if not (match := MIDAS.fullmatch(column.title)):
        return None
    one_cell_line = (match[3] or "").lower() == ":cellline" and len(set(column.cells)) == 1
    role = {"TR": "input", "DV": "output"}.get(match[1], "ignore")
    return "ignore" if one_cell_line else role, match[2]


def at_last_time(table: Table, notices: list[str]) -> Table:
    """Only the values that were measured at their readout's last time, and their rows."""
    titled = {column.title: column for column in table.columns}
    latest: dict[Column, list[str]] = {}
    rows: set[int] = set()
    for column in table.columns:
        if column.title.startswith("DV:"):
            clock = titled.get("DA:" + column.title[3:]) or titled.get("DA:ALL")
            kept = _last_rows(table, column, clock)
            latest[column] = [cell if k in kept else "" for k, cell in enumerate(column.cells)]
            rows |= kept
    if not rows:
        raise InputError("This MIDAS table has no value in any DV: column.")
    notices.append("Read as MIDAS: inputs from TR:, and outputs from DV: at the last time.")
    order = sorted(rows)
    columns = [replace(c, cells=[latest.get(c, c.cells)[k] for k in order]) for c in table.columns]
    return replace(table, columns=columns, row_numbers=[table.row_numbers[k] for k in order])


def _last_rows(table: Table, values: Column, clock: Column | None) -> set[int]:
    times = {row: 0.0 for row, cell in enumerate(values.cells) if not is_missing(cell)}
    for row in times:
        if clock is not None:
            if (time := number_in(clock.cells[row])) is None:
                raise table.error(row, clock, "needs a number: the time of that value.")
            times[row] = time
    last = max(times.values(), default=0)
    return {row for row, time in times.items() if time == last}
