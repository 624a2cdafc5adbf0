"""Time series: which row follows which, and which nodes were knocked out."""

import re
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from doems.errors import excerpt
from doems.reading.layout.roles import Roles, find_column, output_name
from doems.reading.layout.table import Column, Table
from doems.reading.values import is_missing, number_in
from doems.wording import rows_text

_NO_KNOCKOUT = {"wt", "wild type", "wildtype", "wild-type", "control", "0"}
_WITH_UNIT = re.compile(r"([^\W\d]*) ?([-+]?[0-9.,]+) ?([^\W\d]*)")


def knockouts(table: Table, roles: Roles) -> list[frozenset[str]]:
    """For each row, the nodes that its knockout cell names."""
    column = roles.special.get("knockout")
    if column is None:
        return [frozenset()] * len(table.row_numbers)
    others = [column for column in roles.outputs if column not in roles.nodes]
    named: dict[str, frozenset[str]] = {}
    for row, cell in enumerate(column.cells):
        if cell in named:
            continue
        names = [cell] if find_column(cell, roles.nodes) else re.split(r"[\s,;+&|/]+", cell)
        found = [find_column(name, roles.nodes) or find_column(name, others) for name in names]
        if all(found):
            named[cell] = frozenset(output_name(node.title) for node in found if node)
        elif is_missing(cell) or cell.lower() in _NO_KNOCKOUT:
            named[cell] = frozenset()
        else:
            raise table.error(row, column, f"holds {excerpt(cell)}, which does not name a node.")
    return [named[cell] for cell in column.cells]


def trajectories(table: Table, roles: Roles, notices: list[str]) -> list[list[int]]:
    """The rows of each experiment, in order of time."""
    column = roles.special["time"]
    times = _times(table, column)
    experiments: dict[object, dict[Decimal, int]] = {}
    keys = _experiment_keys(table, roles)
    replicates = [c.cells for c in roles.labels if c.title.lower().startswith("replicate")]
    if replicates and len(set(zip(keys, times, strict=True))) < len(times):
        keys = list(zip(keys, replicates[0], strict=True))
        notices.append("Each replicate was read as a run of its own.")
    for row, key in enumerate(keys):
        earlier = experiments.setdefault(key, {}).setdefault(times[row], row)
        if earlier != row:
            raise table.error(
                row,
                column,
                f"repeats the time of row {table.row_numbers[earlier]}. "
                "Tell separate runs apart with an experiment column.",
            )
    steps = [b - a for rows in experiments.values() for a, b in pairwise(sorted(rows))]
    if steps and max(steps) > min(steps) * Decimal("1.05"):
        notices.append("The times are unevenly spaced. Each row was taken to lead to the next.")
    alone = [table.row_numbers[min(r.values())] for r in experiments.values() if len(r) == 1]
    if alone:
        notices.append(f"Not used, as its experiment has no other row: {rows_text(alone)}.")
    return [[rows[time] for time in sorted(rows)] for rows in experiments.values()]


def _experiment_keys(table: Table, roles: Roles) -> list[object]:
    column = roles.special.get("experiment")
    if column is None:
        return list(knockouts(table, roles))
    for row, cell in enumerate(column.cells):
        if is_missing(cell):
            raise table.error(row, column, "is empty: name the experiment.")
    return [cell.removesuffix(".0") for cell in column.cells]


def _times(table: Table, column: Column) -> list[Decimal]:
    times, units = [], set()
    for row, cell in enumerate(column.cells):
        time, unit = _time_in(cell)
        if time is None:
            found = f"holds {excerpt(cell)}" if cell else "is empty"
            raise table.error(row, column, f"{found}, but a time must be a number.")
        units |= {unit} if time else set()
        if len(units) > 1:
            raise table.error(row, column, f"holds {excerpt(cell)}: give all times in one unit.")
        times.append(time)
    return times


def _time_in(cell: str) -> tuple[Decimal | None, str]:
    if (number := number_in(cell)) is not None:
        return number, ""
    if match := _WITH_UNIT.fullmatch(cell):
        return number_in(match[2]), (match[1] + match[3]).lower()
    if match := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?", cell):
        return Decimal(3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)), "clock"
    try:
        moment = datetime.fromisoformat(cell).replace(tzinfo=None)
    except ValueError:
        return None, ""
    return Decimal((moment - datetime.min).total_seconds()), "date"
