"""Finding the header and the rows of data among titles, comments and footnotes."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import zip_longest

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_KEPT_CELLS, MAX_ROWS
from doems.reading.advice import routine
from doems.reading.cells.sheet import Row, Sheet
from doems.reading.layout.headings import INVERTED, SUMMARY, TAGGED, holds_units
from doems.reading.layout.table import Column, Table, lines_text
from doems.reading.layout.times import is_steady
from doems.reading.options import Options
from doems.reading.values import (
    GRADES,
    could_be_level,
    is_missing,
    looks_like_value,
    number_in,
    unguarded,
    word_in,
)

# Not a sample's number such as #3, nor a spreadsheet's error such as #DIV/0!.
_COMMENT = re.compile(r"#(?!\d+$|[A-Z/0]+[!?]$|N/A$)", re.IGNORECASE)
_UNIT_WORD = re.compile(
    r"%|.*/.*|(deg ?|°)[CF]?|[CK]|[mµunk]?[gLlMms]|min(utes)?|h(ours|r)?|rpm|psi"
)


def find_table(
    sheet: Sheet, options: Options, notices: list[str], titles_at: int | None = None
) -> Table:
    _check_size(sheet)
    typed, words = sheet.row_word == "point", options.words
    if options.over_reals:
        words = (words - GRADES) | _words_of_factors(sheet) | {"+"}
    if any("+" in row.cells for row in sheet.rows if "+" in row.text):
        words |= {"-"}  # otherwise an empty cell
    if titles_at is None:
        start = 0 if typed else _first_data_row(sheet, words)
    elif (start := titles_at + 1) == len(sheet.rows):
        raise InputError("There are no experiments: no row follows the titles.")
    bare = all(row.text.startswith(("#", "%")) for row in sheet.rows[:start])
    if not typed and bare and _states_size(sheet.rows[start:], notices):
        start, above = start + 1, []
    else:
        above = sheet.rows[:start]
    rest = sheet.rows[start:]
    header = _header(above, rest[0], words) if titles_at is None else sheet.rows[titles_at]
    end = len(rest)
    while end > 1 and _is_footnote(rest[end - 1], rest[0]):
        end -= 1
    rows = [row for row in rest[:end] if typed or not _is_aside(row, header)]
    used = {row.number for row in (*rows, header) if row}
    if skipped := [row.number for row in sheet.rows if row.number not in used]:
        notice = f"Skipped as a title or a note: {lines_text(skipped, sheet.row_word)}."
        lost = any(
            row.number not in used and not (header and row.text == header.text) for row in rest
        )
        notices.append(notice if lost else routine(notice))
    if not rows:
        raise InputError("There are no experiments: every row is a title or a note.")
    if len(rows) > MAX_ROWS:
        raise InputError(f"The table has too many {sheet.row_word}s: the limit is {MAX_ROWS:,}.")
    if header is None and len(rows) > 1 and _numbers_columns(rows):
        titles, rows = ["#", *[""] * (rows[0].width - 1)], rows[1:]
    elif header is None:
        titles = [""] * _common_width(rows, sheet.row_word)
    else:
        titles = _titles(header, rows, sheet.row_word)
    cells = zip_longest(titles, *(row.cells for row in rows), fillvalue="")
    columns = [
        Column(number, tag[1], column, inverted=True)
        if (tag := INVERTED.fullmatch(title))
        else Column(number, title, column)
        for number, (title, *column) in zip(sheet.column_numbers, cells, strict=False)
        if title or any(column)
    ]
    return Table(columns, [row.number for row in rows], sheet.row_word, header is not None)


def _words_of_factors(sheet: Sheet) -> frozenset[str]:
    """Any word below the titles may be a level."""
    width = sheet.usual_width
    rows = dict.fromkeys(row.text for row in sheet.rows[:1000] if row.width >= width)
    columns = zip(*(text.split("\0") for text in rows), strict=False)
    numeric = any(looks_like_value(cell) for text in rows for cell in text.split("\0"))
    # Beside numbers, a word that stands once may be a second row of titles.
    levels = (
        cell
        for cells in columns
        for cell, count in Counter(cells[1:]).items()
        if cell and (count > 1 or not numeric)
    )
    return frozenset(map(word_in, levels))


def _check_size(sheet: Sheet) -> None:
    widest = max(sheet.rows, key=lambda row: row.width)
    if widest.width > MAX_COLUMNS:
        raise InputError(
            f"Row {widest.number} has too many columns: the limit is {MAX_COLUMNS}. "
            "Name the “nodes” to keep, or “transpose” the table if its columns are experiments.",
            "nodes",
        )
    if len(sheet.rows) * widest.width > MAX_KEPT_CELLS:
        message = f"The table has too many cells: the limit is {MAX_KEPT_CELLS:,}."
        raise InputError(f"{message} Name the “nodes” to keep.", "nodes")


def _first_data_row(sheet: Sheet, words: frozenset[str]) -> int:
    rows, width = sheet.rows, sheet.usual_width
    start = next((k for k, row in enumerate(rows) if _is_data(row, width, words)), None)
    if start is None:  # one node may stand among many labels, as in a sheet of ours
        below = (k + 1 for k, row in enumerate(rows[:-1]) if any(map(TAGGED.fullmatch, row.cells)))
        if (start := next(below, None)) is not None:
            return start
        raise InputError(
            f"No row holds levels; row {rows[-1].number} reads "
            f"{excerpt(', '.join(rows[-1].cells))}. Use 0, 1, 2, …, on/off or true/false, or "
            "give your own words as “levels”."
        )
    if _names_nodes(rows[start], rows[start + 1 : start + 2], width, words):
        start += 1
    while start > 1 and _is_weak_data(rows[start - 1], rows[start - 2], words):
        start -= 1
    return _first_under_header(rows, start, words) if start < len(rows) else start


def _first_under_header(rows: list[Row], start: int, words: frozenset[str]) -> int:
    """Rows of gaps between a full header and the first levels are data too."""
    first, top = rows[start], start
    places = [k for k, cell in enumerate(first.cells) if could_be_level(cell, words)]
    # Above numbers, a word such as “up” is a gene's name.
    worded = all(number_in(first.cells[k]) is None for k in places)

    def is_level(cell: str) -> bool:
        return number_in(cell) is not None or (worded and could_be_level(cell, words))

    while top > 1 and _names_no_column(rows[top - 1], places, is_level):
        top -= 1
    if top == start:
        return start
    header, width = rows[top - 1], max(row.width for row in rows[top : start + 1])
    return top if header.width >= max(width - 1, min(width, 2)) and all(header.cells[1:]) else start


def _names_no_column(row: Row, places: list[int], is_level: Callable[[str], bool]) -> bool:
    """Whether it has only gaps and levels at these places, and is more than a remark."""
    cells = row.cells
    if _COMMENT.match(cells[0]) or holds_units(cells):
        return False
    over = [cells[k] for k in places if k < len(cells) and cells[k]]
    unnamed = all(is_missing(cell) or is_level(cell) for cell in over)
    return unnamed and (bool(over) or sum(map(bool, cells)) > 1)


def _is_data(row: Row, width: int, words: frozenset[str]) -> bool:
    filled = [cell for cell in row.cells if cell]
    if row.width > 1 and is_steady(filled[0]):  # a planned row may hold no level yet
        return True
    # NO among names is nitric oxide.
    values = sum(could_be_level(cell, words) and cell != "NO" for cell in filled)
    texts = sum(not could_be_level(cell, words) and not is_missing(cell) for cell in filled)
    if _COMMENT.match(filled[0]):
        return False
    if not texts:
        return any(could_be_level(cell, words) for cell in filled)
    return (values >= texts or values >= 2) and row.width >= min(width, 3)


def _names_nodes(row: Row, below: list[Row], width: int, words: frozenset[str]) -> bool:
    """Genes are called mid, pos and up: a row of those above numbers is a header."""
    if _is_data(row, width, frozenset()) or not below:
        return False
    under = zip(map(word_in, row.cells), map(word_in, below[0].cells), strict=False)
    return not any({a, b} <= words for a, b in under)


def _is_weak_data(row: Row, above: Row, words: frozenset[str]) -> bool:
    """Mistyped or sparse data, under a full row of names, are not a second header."""
    if above.width < max(row.width, 2) or not all(above.cells[1:]):
        return False
    meant = sum(word_in(cell) in words or cell.lower() in ("o", "wt", "ko") for cell in row.cells)
    sparse = row.width > 1 and any(number_in(cell) is not None for cell in row.cells)
    return 2 * meant > row.width == above.width or (sparse and not _COMMENT.match(row.text))


def _states_size(rows: list[Row], notices: list[str]) -> bool:
    """Whether the first row gives the numbers of rows and columns, as in a matrix file."""
    if len(rows) < 2 or rows[0].width != 2:
        return False
    if sorted(rows[0].cells) != sorted([str(len(rows) - 1), str(rows[1].width)]):
        return False
    if rows[1].width == 2 and len(rows) > 4 and all(set(r.cells) <= {"0", "1"} for r in rows[1:]):
        notices.append(f"Row {rows[0].number} was read as levels. Delete it if it is the size.")
    return rows[1].width > 2


def _header(above: list[Row], first: Row, words: frozenset[str]) -> Row | None:
    """The last row above the data, unless it is a row of units or as sparse as a title."""
    needed = sum(could_be_level(cell, words) for cell in first.cells)
    for row in reversed(above):
        cells = row.cells
        named_units = not cells[0] and all(map(_UNIT_WORD.fullmatch, filter(None, cells)))
        if holds_units(cells) or (
            named_units and any(all(r.cells) and r.width >= row.width for r in above)
        ):
            continue
        filled = sum(map(bool, cells))
        if row.width == 1 < first.width and any(r.width >= first.width for r in above):
            continue  # a sample with no values
        if cells[0] == "#" and row.width > first.width:
            row = Row(row.number, row.text[2:])
        if cells[0].startswith("#") and row.width != first.width and not TAGGED.fullmatch(cells[0]):
            continue
        after_keys = row.width == first.width and all(cells[-filled:])
        if filled >= needed or after_keys or (filled > 1 and 2 * filled > needed):
            return row
    return None


def _is_aside(row: Row, header: Row | None) -> bool:
    return bool(header and row.text == header.text) or bool(_COMMENT.match(row.first(1)[0]))


def _is_footnote(row: Row, first: Row) -> bool:
    if SUMMARY.fullmatch(row.first(1)[0]):
        return True
    filled = [cell for cell in row.cells if cell]
    sentence = len(filled) == 1 and re.search(r"[^\W\d]{2}.* ", filled[0][:500])
    return bool(sentence) and first.width > 1 and not looks_like_value(filled[0])


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(k) for k in range(start, start + len(cells))] for start in (0, 1))


def _numbers_columns(rows: list[Row]) -> bool:
    """pandas writes 0, 1, 2, … above columns that have no names."""
    corner, *top = rows[0].cells
    return not corner and _counts(top) and all(row.width == rows[0].width for row in rows)


def _titles(header: Row, rows: list[Row], word: str) -> list[str]:
    titles = list(map(unguarded, header.cells))
    if not TAGGED.fullmatch(titles[0]):
        titles[0] = titles[0].removeprefix("# ")
    if all(row.width == len(titles) + 1 for row in rows):
        firsts = [row.first(1)[0] for row in rows]
        # R and pandas write the names of rows so.
        if (_counts(firsts) and len(rows) > 2) or not any(map(looks_like_value, firsts)):
            return ["", *titles]
    across = "rows" if word == "column" else "columns"
    for row in rows:
        if row.width > len(titles):
            raise InputError(
                f"{word.capitalize()} {row.number} has {row.width} {across}, but the header in "
                f"{word} {header.number} names {len(titles)}."
            )
    return titles


def _common_width(rows: list[Row], word: str) -> int:
    width = rows[0].width
    for row in rows:
        if row.width != width:
            raise InputError(
                f"{word.capitalize()} {row.number} has length {row.width}, but "
                f"{word} {rows[0].number} has length {width}: each needs one level per node."
            )
    return width
