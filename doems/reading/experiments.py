"""From a user's file or text to experiments."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from doems.algebra import Names, Point, PointSet, node_names, split_names
from doems.errors import InputError, expect
from doems.limits import MAX_FILE_BYTES, MAX_P, check_limits, check_prime, prime_above
from doems.reading.cells.sheet import Sheet
from doems.reading.cells.text import decode, text_sheet
from doems.reading.cells.xlsx import workbook_sheet
from doems.reading.doubts import doubts
from doems.reading.layout.roles import assign_roles, choose_outputs, name_untitled, output_name
from doems.reading.layout.table import Column, Table, find_table
from doems.reading.transitions import Levels, knockout_notices, transitions
from doems.reading.values import level_in
from doems.wording import count_of, listing, rows_text


class Observation(NamedTuple):
    """One input and what followed. An output is None where it is missing or knocked out."""

    row: int
    point: Point
    outputs: Levels


@dataclass(frozen=True, repr=False)
class Experiments:
    """What a table holds: the data set, the nodes' names, any outputs, and what was assumed."""

    points: PointSet
    names: Names
    outputs: Names
    notices: tuple[str, ...]
    _observations: tuple[Observation, ...]
    _output_notices: tuple[str, ...]

    def __repr__(self) -> str:
        inputs = f"{count_of(self.points.m, 'experiment')} on {listing(self.names)}"
        return (
            f"<Experiments: {inputs}; p = {self.points.p}; {count_of(len(self.outputs), 'output')}>"
        )


def observations_of(experiments: Experiments) -> tuple[Sequence[Observation], Sequence[str]]:
    """Each row's input and outputs, and the notices that matter only to a fit."""
    return experiments._observations, experiments._output_notices


def read_experiments(
    source: str | PathLike[str] | bytes,
    p: int | None = None,
    *,
    outputs: str | Sequence[str] | None = None,
) -> Experiments:
    """Read a CSV, TSV, text or xlsx file, given its path or its bytes."""
    expect(source, str | PathLike | bytes, "a file's path or its bytes")
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot read {source!s}: {error.strerror}.") from None
    return experiments_in(sheet_of(source, p), p, outputs)


def parse_experiments(
    text: str, p: int | None = None, *, outputs: str | Sequence[str] | None = None
) -> Experiments:
    r"""Read a pasted table, or typed points.

    >>> parse_experiments("A,B,B_next\n0,1,1\n1,1,0")
    <Experiments: 2 experiments on A and B; p = 2; 1 output>
    """
    expect(text, str, "text")
    return experiments_in(sheet_of(text, p), p, outputs)


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"The file is too large: the limit is {MAX_FILE_BYTES >> 20} MB.")


def sheet_of(content: bytes | str, p: int | None) -> Sheet:
    check_file_size(len(content))
    if p is not None:
        check_prime(p, MAX_P)
    if isinstance(content, str):
        return text_sheet(content, p)
    if content.startswith(b"PK\x03\x04"):
        return workbook_sheet(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a protected workbook. Save it as .xlsx or as CSV.")
    text, notices = decode(content)
    sheet = text_sheet(text, p)
    sheet.notices += notices
    return sheet


def experiments_in(
    sheet: Sheet, p: int | None, outputs: str | Sequence[str] | None = None
) -> Experiments:
    notices = list(sheet.notices)
    table = find_table(sheet, notices)
    roles = assign_roles(table, p, notices)
    name_untitled(roles)
    timed = "time" in roles.special
    if timed and roles.outputs:
        raise InputError(
            f"Column {roles.outputs[0].number} is an output, but in a table with a time column "
            "each row's output is the next row. Remove one of the two."
        )
    if outputs:
        choose_outputs(roles, split_names(outputs) if isinstance(outputs, str) else outputs)
    elif timed:
        roles.outputs = roles.nodes
    check_limits(2, len(roles.nodes))
    names = _names([column.title for column in roles.nodes])
    output_names = _names([output_name(column.title) for column in roles.outputs])
    inputs, results = _levels(table, roles.nodes, p), _levels(table, roles.outputs, p)
    notices += doubts(table, roles, p is None)
    if p is None:
        p = prime_above(max(level or 0 for row in inputs + results for level in row))
        notices.append(f"p was not given, so p = {p} was used: the least prime that fits.")
    observations, gaps = [], dict[str, list[int]]()
    steps = transitions(table, roles, inputs, notices)
    for row, result_row, knocked_out in steps:
        kept = []
        for name, level in zip(output_names, results[result_row], strict=True):
            kept.append(None if name in knocked_out else level)
            if level is None:
                gaps.setdefault(name, []).append(table.row_numbers[result_row])
        point = tuple(level or 0 for level in inputs[row])
        observations.append(Observation(table.row_numbers[row], point, tuple(kept)))
    output_notices = [
        f"Left out for {name} only, as its cell is empty: {rows_text(rows)}."
        for name, rows in gaps.items()
        if len(rows) < len(steps)  # an output with no value at all gets one notice, from the fit
    ]
    output_notices += knockout_notices(table, names, inputs, steps)
    points = _merged(observations, p, table.row_word, notices)
    return Experiments(
        points, names, output_names, tuple(notices), tuple(observations), tuple(output_notices)
    )


def _names(titles: list[str]) -> Names:
    try:
        return node_names(titles, len(titles))
    except InputError as error:
        raise InputError(f"In the header: {error}") from None


def _levels(table: Table, columns: list[Column], p: int | None) -> list[Levels]:
    rows = []
    for row in range(len(table.row_numbers)):
        levels = []
        for column in columns:
            try:
                levels.append(level_in(column.cells[row], p))
            except InputError as error:
                raise table.error(row, column, str(error)) from None
        rows.append(tuple(levels))
    return rows


def _merged(observations: list[Observation], p: int, row_word: str, notices: list[str]) -> PointSet:
    first_row: dict[Point, int] = {}
    repeats = [
        f"{row_word} {row} repeats {row_word} {first_row[point]}"
        for row, point, _ in observations
        if first_row.setdefault(point, row) != row
    ]
    if repeats:
        notices.append(f"Repeated experiments were merged: {listing(repeats, 3)}.")
    check_limits(p, len(observations[0].point), len(first_row))
    return PointSet(first_row, p)
