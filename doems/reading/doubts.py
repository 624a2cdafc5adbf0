"""Notices for a table that can be read, but perhaps not as its author meant."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from doems.errors import excerpt
from doems.reading.layout.roles import Roles, output_name
from doems.reading.layout.table import Table
from doems.reading.values import level_in

_NODE_LIST = re.compile(r"(gene|protein|node|symbol)s?([ _]?(id|name|symbol))?", re.IGNORECASE)
_FEW_LEVELS = 4


def doubts(table: Table, roles: Roles, p_was_guessed: bool) -> Iterator[str]:
    if len(table.row_numbers) == 1 and not table.has_header and table.row_word == "row":
        yield "The numbers were read as the levels of one experiment."
    yield from _about_labels(table, roles)
    yield from _misspelt_outputs(roles)
    if p_was_guessed:
        yield from _outlying_level(table, roles)


def _about_labels(table: Table, roles: Roles) -> Iterator[str]:
    nodes = {column.title.lower() for column in roles.nodes}
    for column in roles.labels:
        words = {word for cell in set(column.cells) for word in re.split(r"[\s_δ]+", cell.lower())}
        if "knockout" not in roles.special and words & nodes:
            yield (
                f"Column {column.number} names nodes. If they were knocked out, call the column "
                "“knockout”."
            )
        elif column is table.columns[0] and _NODE_LIST.fullmatch(column.title):
            yield (
                f"Column {column.number} is called {excerpt(column.title)}, but each row was read "
                "as an experiment. If your nodes are in rows, transpose the table."
            )


def _misspelt_outputs(roles: Roles) -> Iterator[str]:
    inputs = [column.title for column in roles.nodes]
    outputs = [output_name(column.title) for column in roles.outputs]
    unclaimed = {name.lower(): name for name in inputs if name not in outputs}
    for column, name in zip(roles.outputs, outputs, strict=True):
        if name not in inputs and name != column.title:
            for alike in get_close_matches(name.lower(), unclaimed, 1, 0.8):
                yield (
                    f"The output {excerpt(column.title)} matches no input, so it is a node of its "
                    f"own. Did you mean {unclaimed[alike]}?"
                )


def _outlying_level(table: Table, roles: Roles) -> Iterator[str]:
    columns = roles.nodes + roles.outputs
    levels = {cell: level_in(cell, None) or 0 for column in columns for cell in set(column.cells)}
    highest, used = max(levels, key=levels.__getitem__), len(set(levels.values()))
    if levels[highest] > _FEW_LEVELS and levels[highest] >= 2 * used:
        column = next(column for column in columns if highest in column.cells)
        yield (
            f"{table.place(column.cells.index(highest), column)} holds {excerpt(highest)}, but "
            "most lower levels never occur. Correct it if it is a slip; if these are "
            "measurements, discretise them first."
        )
