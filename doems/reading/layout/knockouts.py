"""Which nodes were knocked out in each row."""

import re

from doems.errors import excerpt
from doems.reading.layout.headings import date_warning, is_date
from doems.reading.layout.roles import Roles, find_column
from doems.reading.layout.table import Table
from doems.reading.values import is_missing, unguarded
from doems.wording import listing

_NO_KNOCKOUT = {"wt", "wild type", "wildtype", "wild-type", "control", "0"}


def knockouts(
    table: Table, roles: Roles, narrowed: bool, notices: list[str]
) -> list[frozenset[str]]:
    """For each row, the nodes that its cell names. In a `narrowed` table they may be gone."""
    column = roles.having("knockout")
    if column is None:
        return [frozenset()] * len(table.row_numbers)
    named: dict[str, frozenset[str]] = {}
    for row, cell in enumerate(column.cells):
        if cell in named:
            continue
        splits = ([cell], cell.split(";"), re.split(r"[\s,;+&|/]+", cell))
        found = ([_node(unguarded(name.strip()), roles) for name in names] for names in splits)
        if nodes := next(filter(all, found), None):
            named[cell] = frozenset(nodes)
        elif is_missing(cell) or cell.lower() in _NO_KNOCKOUT:
            named[cell] = frozenset()
        elif is_date(cell):
            raise table.error(row, column, f"names no node. {date_warning(cell)}")
        elif narrowed:
            named[cell] = frozenset(_node(name, roles) or name for name in splits[-1])
        else:
            raise table.error(row, column, f"holds {excerpt(cell)}, which does not name a node.")
    if others := set().union(*named.values()) - {node.name for node in roles.nodes}:
        names = listing([excerpt(name) for name in sorted(others)])
        notices.append(f"Knocked out, but not among the nodes kept: {names}.")
    return [named[cell] for cell in column.cells]


def _node(name: str, roles: Roles) -> str:
    ignored = [column for column in roles.columns if column.role == "ignore"]
    found = (find_column(name, columns) for columns in (roles.inputs, roles.outputs, ignored))
    return next((column.name for column in found if column), "")
