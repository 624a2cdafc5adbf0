"""Which nodes were knocked out, overexpressed or set from outside in each row."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from doems.errors import excerpt
from doems.reading.layout.headings import date_warning, is_date
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column, Table, find_column
from doems.reading.options import HOLDS
from doems.reading.samples.conditions import condition_in, is_control
from doems.reading.values import SWITCHES, number_in, unguarded
from doems.wording import listing, nearest

HELD = {"knockout": "knocked out", "overexpressed": "overexpressed", "perturbed": "perturbed"}
# What is written around a node's name: ΔSox2, Sox2-/-, Sox2 KO.
_OFF = r"[Δ∆]|\(?[-−–]/[-−–]\)?|KO\b|(?i:(^|[ _-])(d?ko|knock(ed)?[ -]?out|null)(\b|_))"
_ON = r"OE\b|(?i:(^|[ _-])(oe|ox|over-?express(ed|ion))(\b|_))"
_MARKS = {"knockout": _OFF, "overexpressed": _ON, "perturbed": f"{_OFF}|{_ON}"}


class Hold(NamedTuple):
    node: str
    role: str


Holds = frozenset[Hold]


def holds_of(table: Table, roles: Roles, notices: list[str], *, narrowed: bool) -> list[Holds]:
    """For each row, the nodes that its cells name. In a `narrowed` table they may be gone."""
    columns = [column for column in roles.columns if column.role in HOLDS]
    if not columns:
        return [frozenset()] * len(table.row_numbers)
    named = [_named(table, roles, column, narrowed, notices) for column in columns]
    rows = list(zip(*(column.cells for column in columns), strict=True))
    found = {cells: Holds().union(*map(dict.__getitem__, named, cells)) for cells in set(rows)}
    return [found[cells] for cells in rows]


def held_rows(roles: Roles, *, inhibited: bool = False) -> dict[str, set[int]]:
    """The rows in which each node is held, as far as that can be read. A hold lasts for its run."""
    count, runs = len(roles.steady), roles.having("experiment") if roles.series else None
    keys = [runs.cells[row] if runs and not roles.steady[row] else row for row in range(count)]
    held: dict[str, set[str | int]] = {}
    for column in (column for column in roles.columns if column.role in HOLDS):
        named = {cell: _nodes(cell, column.role, roles) for cell in set(column.cells)}
        for key, cell in zip(keys, column.cells, strict=True):
            for node in named[cell]:
                held.setdefault(node, set()).add(key)
    rows = {node: {row for row in range(count) if keys[row] in at} for node, at in held.items()}
    for column, target in inhibitor_targets(roles).items() if inhibited else ():
        absent = {c for c in set(column.cells) if is_control(c) or SWITCHES.get(c.lower()) == 0}
        given = (row for row, cell in enumerate(column.cells) if cell not in absent)
        rows.setdefault(target, set()).update(given)
    return rows


def inhibitor_targets(roles: Roles) -> dict[Column, str]:
    """An inhibitor is named for its target: MEKi, or MEK inhibitor."""
    measured = [column for column in roles.nodes if column not in roles.treatments]
    targets = {}
    for column in roles.all_having("inhibitor"):
        if named := re.fullmatch(r"(.+?)([ _-]?(?i:inh|inhibitor)|[_-]?i)", column.name):
            target = find_column(named[1], measured)
            targets[column] = target.name if target else named[1]
    return targets


def common_holds(table: Table, roles: Roles, holds: list[Holds], rows: Iterable[int]) -> Holds:
    """Those of a run, or of a single row. A node cannot be both off and on."""
    common = Holds()
    for row in rows:
        if not holds[row] <= common:
            common |= holds[row]
            for node, role in sorted(holds[row]):
                other = {"knockout": "overexpressed", "overexpressed": "knockout"}.get(role, "")
                if (node, other) in common and (column := roles.having(role)):
                    where = "that row" if (node, other) in holds[row] else "the same run"
                    problem = f"names {node}, which is also {HELD[other]} in {where}."
                    raise table.error(row, column, f"{problem} A node is held at one level.")
    return common


def _named(
    table: Table, roles: Roles, column: Column, narrowed: bool, notices: list[str]
) -> dict[str, Holds]:
    named: dict[str, list[str]] = {}
    treatments = {treatment.name for treatment in roles.treatments}
    for row, cell in enumerate(column.cells):
        if cell in named:
            continue
        if nodes := _nodes(cell, column.role, roles):
            named[cell] = nodes
        elif is_control(cell):
            named[cell] = []
        elif is_date(cell):
            raise table.error(row, column, f"names no node. {date_warning(cell)}")
        elif column.role == "perturbed" and number_in(cell) is not None:
            known = f"they are numbered from 1 to {len(roles.numbered)}, and 0 is none"
            hint = known if roles.numbered else "in so large a table, give their names"
            raise table.error(row, column, f"holds {excerpt(cell)}, which is no node: {hint}.")
        elif narrowed:
            names = _splits(cell, column.role)[-1]
            named[cell] = [_node(name, column.role, roles) or name for name in names]
        else:
            hint = nearest(cell, [node.name for node in roles.nodes])
            problem = f"holds {excerpt(cell)}, which does not name a node.{hint}"
            raise table.error(row, column, problem)
        for name in sorted(treatments.intersection(named[cell])):
            raise table.error(row, column, f"names {name}, a treatment. Its own column sets it.")
    if others := set().union(*named.values()) - {node.name for node in roles.nodes}:
        gone = listing([excerpt(name) for name in sorted(others)])
        notices.append(f"{HELD[column.role].capitalize()}, but not among the nodes kept: {gone}.")
    readouts = {readout.name for readout in roles.all_having("readout")}
    for cell, nodes in named.items():
        for name in sorted(readouts.intersection(nodes)):
            problem = f"names {name}, a readout, which cannot be held."
            raise table.error(column.cells.index(cell), column, problem)
    return {cell: Holds(Hold(node, column.role) for node in named[cell]) for cell in named}


def could_be_knockouts(column: Column, roles: Roles) -> bool:
    """Whether some cells name nodes, and all the others say that none is knocked out."""
    cells = {cell for cell in column.cells if not is_control(cell)}
    if not cells or roles.having("knockout"):
        return False
    return all(_nodes(cell, "knockout", roles) for cell in cells)


def _splits(cell: str, role: str) -> list[list[str]]:
    """The lists of names that a cell could be, the most literal first."""
    texts = cell, re.sub(_MARKS[role], " ", cell).strip() or cell
    return [s for t in texts for s in ([t], t.split(";"), re.split(r"[\s,;+&|/]+", t))]


def _nodes(cell: str, role: str, roles: Roles) -> list[str]:
    lists = _splits(cell, role)
    found = ([_node(unguarded(name.strip()), role, roles) for name in names] for names in lists)
    if names := next(filter(all, found), []):
        return names
    holds, words = condition_in(cell, [column.name for column in roles.nodes])
    return (
        []
        if words or any(role not in (r, "perturbed") for _, r in holds)
        else [n for n, _ in holds]
    )


def _node(name: str, role: str, roles: Roles) -> str:
    if role == "perturbed" and (number := number_in(name)) is not None:
        known = number.is_integer() and 0 < number <= len(roles.numbered)
        return roles.numbered[int(number) - 1] if known else ""
    ignored = [column for column in roles.columns if column.role == "ignore"]
    found = (find_column(name, columns) for columns in (roles.inputs, roles.outputs, ignored))
    return next((column.name for column in found if column), "")
