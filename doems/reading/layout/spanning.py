"""Headers in which one name stands over several columns, perhaps above a second row of names."""

from dataclasses import replace
from itertools import groupby

from doems.reading.cells.sheet import Row, Sheet, row_of
from doems.reading.layout import headings
from doems.reading.layout.headings import Meaning, means
from doems.reading.options import Options
from doems.reading.values import is_missing, looks_like_value, number_in

JOINT = " | "
_SEARCHED, _SAMPLED = 30, 50


def with_one_header(sheet: Sheet, options: Options) -> Sheet:
    """Each column gets its whole name: “Sox2”, or from two rows, “WT | 0h”."""
    if sheet.row_word != "row" or options.over_reals:
        return sheet
    rows, has_begun = sheet.rows, False
    for k, row in enumerate(rows[:_SEARCHED]):
        if has_begun and not means(row.first(1)[0], Meaning.KEY):
            break  # under a header, gaps are empty cells; only a further row of keys may span
        later = [other for other in rows[k + 1 : k + _SAMPLED] if not _is_units(other, row)]
        below = [other.cells for other in later]
        if not below or row.text[0] in "#!":
            continue
        width = max(row.width, *map(len, below))
        upper, *below = (cells + [""] * (width - len(cells)) for cells in (row.cells, *below))
        upper = ["" if means(cell, Meaning.UNTITLED) else cell for cell in upper]
        titles, count = _header(upper, below, options)
        if count:
            last = rows.index(later[0], k) if count == 2 else k
            header = row_of(rows[last].number, titles)
            return replace(sheet, rows=[*rows[:k], header, *rows[last + 1 :]])
        if 2 * sum(looks_like_value(cell, options.words) for cell in upper) > width:
            break
        has_begun |= sum(map(bool, upper)) > max(2, width / 2)
    return sheet


def _is_units(row: Row, header: Row) -> bool:
    near = row.number <= header.number + 2
    return near and not row.text[0].isdecimal() and headings.holds_units(row.cells)


def _header(upper: list[str], below: list[list[str]], options: Options) -> tuple[list[str], int]:
    """The titles, and how many rows they replace: none, unless names span columns."""
    groups = _groups(upper, [any(column) for column in zip(*below, strict=True)])
    if not groups or not _could_be_titles(upper, groups, below[-1][0], options):
        return upper, 0
    names = {k: upper[group[0]] for group in groups for k in group}
    filled = [names.get(k, cell) for k, cell in enumerate(upper)]
    lead, lower = groups[0][0], below[0]
    if (
        lead
        and lower[0] != upper[0]
        and means(upper[0], Meaning.KEY)
        and means(lower[0], Meaning.KEY)
    ):
        return filled, 1  # each is a row of keys, over nodes in rows
    if len(below) > 1 and _is_second_row(upper, lower, groups):
        shared = {lower[k] for group in groups if group[1:] for k in group}
        titles = [b or a for a, b in zip(filled, lower, strict=True)]
        for k, name in names.items():
            titles[k] = f"{name}{JOINT}{lower[k]}" if lower[k] in shared else name
        return titles, 2

    def is_datum(cell: str) -> bool:
        return looks_like_value(cell, options.words) or is_missing(cell)

    # A title in two pieces may stand above nodes in rows.
    named = not lead and not all(is_datum(row[0]) for row in below[:3])
    return filled, int(2 * sum(is_datum(lower[k]) for k in names) > len(names) and not named)


def _could_be_titles(row: list[str], groups: list[list[int]], side: str, options: Options) -> bool:
    """Numbers on top are times, if a name is at the `side`. Otherwise they are data."""
    lead, names = groups[0][0], [row[group[0]] for group in groups]
    if any(looks_like_value(cell, options.words) for cell in row[:lead]) or all(
        map(is_missing, names)
    ):
        return False
    corner = not row[0] or means(row[0], Meaning.KEY | Meaning.NODES)
    in_rows = bool(lead and corner) and not looks_like_value(side, options.words)
    return in_rows or not any(looks_like_value(name, options.words) for name in names)


def _groups(cells: list[str], used: list[bool]) -> list[list[int]]:
    """The columns under each name, from the first that has several. None if that may be a slip."""
    name, named = "", []
    for k, cell in enumerate(cells):
        name = cell or name
        named += [(name, k)] * (bool(name) and used[k])
    groups = [[k for _, k in group] for _, group in groupby(named, key=lambda pair: pair[0])]
    while groups and len(groups[0]) == 1:
        del groups[0]
    if not groups or not all(cells[group[0]] for group in groups):
        return []
    if len(groups) == 1:
        stated = len(groups[0]) > 2 or cells[groups[0][1]]
        return groups if stated and groups[0][0] and means(cells[0], Meaning.ANY_TIME) else []
    return groups if 2 * sum(len(group) > 1 for group in groups) > len(groups) else []


def _is_second_row(upper: list[str], lower: list[str], groups: list[list[int]]) -> bool:
    """Its names differ under one name, and come again under the next."""
    under, lead = [[lower[k] for k in group] for group in groups if group[1:]], groups[0][0]
    if not all(all(names) and len(set(names)) == len(names) for names in under):
        return False
    if len(under) > 1 and len({name for names in under for name in names}) == sum(map(len, under)):
        return False
    numbers = [[number_in(name) for name in names] for names in under]
    if None in numbers[0]:
        keyed = any(number_in(cell) is not None for cell in lower[:lead])
        return not keyed and (len(under) > 1 or not lower[0])
    corner = zip(upper[:lead], lower, strict=False)
    one_title = all(not b or a == b or (not a and means(b, Meaning.CORNER)) for a, b in corner)
    rising = all(None not in row and row == sorted(row, key=lambda x: x or 0) for row in numbers)
    return bool(lead) and one_title and rising
