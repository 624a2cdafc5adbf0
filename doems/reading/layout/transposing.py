"""Turning a table that has a row for each node."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from doems.errors import InputError
from doems.limits import MAX_COLUMNS
from doems.reading.advice import routine
from doems.reading.cells.sheet import Row, Sheet, row_of, with_corner
from doems.reading.layout.columns import about_skipped, table_of
from doems.reading.layout.headings import SUMMARY, Meaning, holds_units, means
from doems.reading.layout.table import Table
from doems.reading.options import Options
from doems.reading.values import VALUES, Kind, kind_of, looks_like_value
from doems.wording import listing

# How many columns of identifiers and descriptions may come before the values.
LEADING = 8
# How many rows are looked at to tell what a column holds.
SAMPLED = 50
# Columns of numbers that tools for counting reads put before the samples.
_POSITIONS = ("length", "start", "end", "strand", "chr", "gene_length", "width")


def block_of(sheet: Sheet) -> list[Row]:
    """The rows of the table proper, each with its name first."""
    rows = [row for row in sheet.rows if not re.match(r"[#!^]([^\0]|$)", row.text)] or sheet.rows
    least = min(replace(sheet, rows=rows).usual_width - 1, 3)
    wide = (k for k, row in enumerate(rows) if sum(map(bool, row.first(MAX_COLUMNS))) >= least)
    head, *body = rows[next(wide, 0) :]
    if body and holds_units(body[0].cells) and not re.match(r"(?!(?i:unit))[^\W_]", body[0].text):
        del body[0]
    while body and _is_below_table(body[-1]):
        body.pop()
    head = with_corner(head, body)
    if _has_names_last(head, body):
        return [row_of(row.number, [row.cells[-1], *row.cells[:-1]]) for row in (head, *body)]
    return [head, *body]


def _is_below_table(row: Row) -> bool:
    return (row.width == 1 and " " in row.text) or bool(SUMMARY.fullmatch(row.first(1)[0]))


def _has_names_last(head: Row, body: list[Row]) -> bool:
    if not body or not means(head.cells[-1], Meaning.NODES | Meaning.SAMPLE):
        return False
    rows = [row.cells for row in body[:SAMPLED]]
    starts_with_values = all(len(row) == head.width and looks_like_value(row[0]) for row in rows)
    return starts_with_values and are_names([row[-1] for row in rows], Options())


def are_names(cells: Sequence[str], options: Options) -> bool:
    """Whether most are names. A few may be words such as “mid” and “NO”, which name genes too."""
    kinds = [kind_of(cell, options.words) for cell in cells[:SAMPLED]]
    names = kinds.count(Kind.NAME)
    only_words = set(kinds) == {Kind.NAME, Kind.WORD} and len(set(cells)) == len(cells)
    return 2 * names > len(kinds) or only_words


def is_annotation(cells: Sequence[str], options: Options) -> bool:
    """Whether a column, given with its title, says more about the nodes and is no sample."""
    title, *below = cells
    if means(title, Meaning.NODES) or title.lower() in _POSITIONS:
        return True
    kinds = [kind_of(cell, options.words) for cell in below]
    is_text = 2 * kinds.count(Kind.NAME) >= len(kinds) > 0 and not VALUES.intersection(kinds)
    return is_text and not looks_like_value(title)


def turned_table(
    sheet: Sheet, options: Options, notices: list[str], *, mentioned: Sequence[str] = ()
) -> Table:
    """Of several columns of names, the nodes take the one with most that are `mentioned`."""
    block = block_of(sheet)
    if len(block) > MAX_COLUMNS:
        raise InputError(
            f"With nodes in rows, there are {len(block):,} rows, but the limit is {MAX_COLUMNS}. "
            "Name the “nodes” to keep.",
            "nodes",
        )
    columns = list(zip_longest(*(row.cells for row in block), fillvalue=""))
    names = _column_of_names(columns, options, [*options.nodes, *mentioned])
    numbers = list(range(1, len(columns) + 1))
    top = next(row for row in sheet.rows if row.number == block[0].number)
    if block[0].width == top.width and block[0] != top:  # The names were moved from the end.
        numbers.insert(0, numbers.pop())
    rows, annotations = list[Row](), []
    for k, (number, cells) in enumerate(zip(numbers, columns, strict=True)):
        if k == names or (k > names and any(cells) and not is_annotation(cells, options)):
            rows.append(row_of(number, cells))
        elif any(cells):
            annotations.append(number)
    used = {row.number for row in block}
    notices += about_skipped([row for row in sheet.rows if row.number not in used], len(columns))
    if annotations:
        notice = f"Skipped, as it describes the nodes: column {listing(annotations)}."
        notices.append(routine(notice))
    if len(rows) <= (names >= 0):
        raise InputError("With nodes in rows, no column holds an experiment.", "transpose")
    upright = Sheet(rows, row_word="column", column_numbers=[row.number for row in block])
    table = table_of(upright, options, notices, header_at=0 if names >= 0 else None)
    if names >= 0 and all(map(str.isdecimal, columns[names][1:])):
        # A node's name needs a letter, which the identifiers of many arrays lack.
        named = [replace(c, name=f"ID_{c.name}") for c in table.columns[1:]]
        table = replace(table, columns=[table.columns[0], *named])
    return replace(table, source=sheet)


def _column_of_names(columns: list[tuple[str, ...]], options: Options, wanted: list[str]) -> int:
    """Its index, or -1 if the rows have no names."""
    lowered = set(map(str.lower, wanted))
    ranks = {
        k: (len(lowered & set(map(str.lower, cells))), are_names(cells[1:] or cells, options), -k)
        for k, cells in enumerate(columns[:LEADING])
        if are_names(cells[1:] or cells, options) or means(cells[0], Meaning.NODES)
    }
    return max(ranks, key=ranks.__getitem__, default=-1)
