"""What the panel shows: the first rows as they were understood, or failing that as they stand."""

from collections.abc import Sequence, Set
from typing import Any

from doems.reading import (
    AS_SERIES,
    AS_STEADY,
    FIELDS,
    NODES_IN_COLUMNS,
    NODES_IN_ROWS,
    ROLES,
    Reading,
    Remedy,
    Sheet,
    ShownCell,
    is_routine,
    remedies_of,
    roles_text,
    scale_text,
    shown_cell,
    summary_of,
)
from doems.wording import count_of
from doems_site.rendering.typesetting import shade
from doems_site.workbench.reading.controls import buttons
from doems_site.workbench.reading.histograms import histograms

_ROWS = 6
_COLUMNS = 72
_RAW_COLUMNS = 12


def reading_panel(reading: Reading, notices: Sequence[str], fields: Set[str]) -> dict[str, Any]:
    """A warning has its buttons beside it. Those that undo a usual guess stand in the panel."""
    table, roles = reading.table, reading.roles
    columns, p = roles.columns[:_COLUMNS], reading.p
    turns = [NODES_IN_COLUMNS if table.transposed else NODES_IN_ROWS] * (not table.was_long)
    if not roles.outputs:
        turns += [AS_STEADY, AS_SERIES]
    elif reading.options.steady:
        turns.append(Remedy(f"Treat {table.row_word}s as unrelated", {"steady": ""}))
    elif roles.series and not roles.having("time"):
        turns.append(Remedy(f"Treat {table.row_word}s as unrelated", {"series": ""}))
    words = {"input": "measured"} if roles.has_states else {}
    turns += (remedy for notice in filter(is_routine, notices) for remedy in remedies_of(notice))
    return {
        "summary": summary_of(reading),
        "word": table.row_word,
        "columns": [
            {
                "title": column.title,
                "place": place,
                "scale": scale_text(reading, column),
                "menu": [
                    (words.get(role, role), "" if role == column.role else roles_text({key: role}))
                    # A sheet's column of identifiers has a role that no other can be given.
                    for role in dict.fromkeys([*ROLES, column.role])
                ],
            }
            for place, column in enumerate(columns, 1)
            for key in [roles.key(column)]
        ],
        "rows": [
            (number, [_cell(shown_cell(reading, column, k), p) for column in columns])
            for k, number in enumerate(table.row_numbers[:_ROWS])
        ],
        "extent": _extent(len(table.row_numbers), len(roles.columns), _COLUMNS, table.transposed),
        "split": _split(reading),
        "turns": buttons(turns, fields),
        "notices": [(n, [] if is_routine(n) else buttons(remedies_of(n), fields)) for n in notices],
        "histograms": histograms(reading),
    }


def _split(reading: Reading) -> dict[str, Any] | None:
    if not (split := reading.table.split):
        return None
    offered = [field for field in FIELDS if field != "node" or "node" in split.fields]
    menus = [
        [(field, "" if field == chosen else f"{place}={field}") for field in offered]
        for place, chosen in enumerate(split.fields)
    ]
    return {"pattern": split.pattern, "names": split.examples(), "menus": menus}


def sheet_panel(sheet: Sheet, transposed: bool, fields: Set[str]) -> dict[str, Any]:
    width = max(row.width for row in sheet.rows)
    size = f"{count_of(len(sheet.rows), 'row')} of {count_of(width, 'column')}"
    return {
        "summary": f"{size}, not yet understood",
        "word": "row",
        "rows": [
            (row.number, [{"text": cell} for cell in row.first(_RAW_COLUMNS)])
            for row in sheet.rows[:_ROWS]
        ],
        "extent": _extent(len(sheet.rows), width, _RAW_COLUMNS, False),
        "turns": buttons([NODES_IN_COLUMNS if transposed else NODES_IN_ROWS], fields),
        "notices": [(notice, buttons(remedies_of(notice), fields)) for notice in sheet.notices],
    }


def _cell(cell: ShownCell, p: int) -> dict[str, Any]:
    if cell.level is None:
        return {"text": cell.text, "unreadable": cell.unreadable}
    text = "" if cell.text == str(cell.level) else cell.text
    return {"text": text, "level": cell.level, "shade": shade(cell.level, p - 1)}


def _extent(rows: int, columns: int, most_columns: int, transposed: bool) -> str:
    down, across = ("columns", "rows") if transposed else ("rows", "columns")
    parts = [f"{_ROWS} of {rows:,} {down}"] * (rows > _ROWS)
    parts += [f"{most_columns} of {columns:,} {across}"] * (columns > most_columns)
    return f"The first {' and '.join(parts)}." if parts else ""
