"""Pairing each input with the row that holds its outputs."""

from collections.abc import Iterator
from itertools import pairwise

from doems.algebra import Names
from doems.errors import InputError
from doems.reading.layout import series
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Table
from doems.wording import rows_text

Levels = tuple[int | None, ...]
# An input's row, the row that holds its outputs, and the nodes knocked out.
Step = tuple[int, int, frozenset[str]]


def transitions(table: Table, roles: Roles, inputs: list[Levels], notices: list[str]) -> list[Step]:
    knockouts = series.knockouts(table, roles)
    if "time" not in roles.special:
        for row, levels in enumerate(inputs):
            if None in levels:
                column = roles.nodes[levels.index(None)]
                raise table.error(row, column, "is empty or missing: each node needs a level.")
        return [(row, row, knocked_out) for row, knocked_out in enumerate(knockouts)]
    steps = []
    for rows in series.trajectories(table, roles, notices):
        knocked_out = frozenset().union(*(knockouts[row] for row in rows))
        steps += [(row, following, knocked_out) for row, following in pairwise(rows)]
    if gaps := [table.row_numbers[row] for row, _, _ in steps if None in inputs[row]]:
        notices.append(f"Not used as an input, as a cell is empty: {rows_text(gaps)}.")
    steps = [step for step in steps if None not in inputs[step[0]]]
    if not steps:
        raise InputError("No complete row has a successor: a time series needs two times or more.")
    notices.append("Read as a time series: the experiments are the rows that have a successor.")
    return steps


def knockout_notices(
    table: Table, names: Names, inputs: list[Levels], steps: list[Step]
) -> Iterator[str]:
    for place, name in enumerate(names):
        rows = sorted({row for step in steps if name in step[2] for row in step[:2]})
        if rows:
            where = rows_text([table.row_numbers[row] for row in rows])
            yield f"{name} is knocked out in {where}, so those do not count for its own model."
        if active := [table.row_numbers[row] for row in rows if inputs[row][place]]:
            yield (
                f"{name} is knocked out but not 0 in {rows_text(active)}. "
                "The other nodes' models use that level as it stands."
            )
