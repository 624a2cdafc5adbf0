"""Cells that say what was set. They are levels, even in a column of measurements."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from doems.reading.layout import headings
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column
from doems.reading.options import Options
from doems.reading.samples.holds import held_rows
from doems.reading.values import is_missing, number_in, set_level_text, word_in


def with_set_levels(roles: Roles, options: Options, *, is_ours: bool) -> Roles:
    """The digits that were set become cells such as “level 1 (set)”, which no cut takes in.

    In any table they are a column of levels whose own output is measured. In a sheet of ours they
    are also the cells of held nodes, and all that we wrote before a node was first measured.
    """
    if not options.expects_measurements or options.over_reals:
        return roles
    most_cuts = max(map(len, options.thresholds.values()), default=0)
    digits = {str(level) for level in range(max(options.discretise or 2, most_cuts + 1))}

    def holds_levels(cells: Iterable[str]) -> bool:
        return all(number_in(cell) is None or word_in(cell) in digits for cell in cells)

    measured = {column.name for column in roles.nodes if not holds_levels(column.cells)}
    held = held_rows(roles) if is_ours else {}
    batches = _batches(roles) if is_ours else []
    changed = {}
    for column in roles.nodes:
        if column.name not in measured or column in roles.treatments:
            continue
        rows = {row for row in held.get(column.name, ()) if column.cells[row] in digits}
        if column.role == "input" and holds_levels(column.cells):
            rows.update(range(len(column.cells)))
        # We write digits only while the table so far holds nothing else for this node.
        in_batches = [[column.cells[row] for row in batch] for batch in batches]
        if batches and holds_levels(in_batches[0]) and not all(map(is_missing, in_batches[0])):
            for batch, cells in zip(batches, in_batches, strict=True):
                rows.update(batch if holds_levels(cells) else ())
        if rows:
            changed[column] = _with_levels_at(column, rows)
    return roles.replacing(changed)


def _batches(roles: Roles) -> list[list[int]]:
    """The rows that were filled in together. The table that was first given to us comes first.

    The start of a planned run is written by us and its end by the user, so they are kept apart.
    """
    identifiers, runs = roles.having("id"), roles.having("experiment")
    blank: Sequence[str] = [""] * len(roles.steady)
    keys = zip(
        identifiers.cells if identifiers else blank, runs.cells if runs else blank, strict=True
    )
    batches: dict[Hashable, list[int]] = {}
    started = set()
    for row, (identifier, run) in enumerate(keys):
        planned = bool(headings.PLANNED_RUN.fullmatch(run))
        key = identifier.partition("-")[0], planned, planned and run not in started
        batches.setdefault(key, []).append(row)
        started.add(run)
    return list(batches.values())


def _with_levels_at(column: Column, rows: set[int]) -> Column:
    cells = list(column.cells)
    for row in rows:
        if (number := number_in(cells[row])) is not None:
            cells[row] = set_level_text(int(number))
    return replace(column, cells=cells)
