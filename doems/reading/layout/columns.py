"""From the rows under a header to a table of columns. Whatever is left out gets a notice."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from doems.errors import InputError
from doems.limits import MAX_COLUMNS, MAX_KEPT_CELLS, MAX_ROWS
from doems.reading.advice import routine
from doems.reading.cells.sheet import Row, Sheet
from doems.reading.layout.header import COMMENT, find_header
from doems.reading.layout.headings import INVERTED, SUMMARY, TAGGED, holds_units
from doems.reading.layout.table import Column, Table, lines_text, with_marks
from doems.reading.options import Options
from doems.reading.values import looks_like_value, unguarded

_ROWS_AT_ONCE = 500


def table_of(
    sheet: Sheet, options: Options, notices: list[str], *, header_at: int | None = None
) -> Table:
    """The table of a sheet that has a row for each experiment. Its header is found if not given."""
    _check_size(sheet)
    word = sheet.row_word
    if word == "point":
        header, rows = None, sheet.rows
    else:
        header, rows = _header_and_rows(sheet, options, header_at, notices)
    if len(rows) > MAX_ROWS:
        raise InputError(f"The table has too many {word}s: the limit is {MAX_ROWS:,}.")
    if header is None and len(rows) > 1 and _numbers_the_columns(rows):
        titles, rows = ["#", *[""] * (rows[0].width - 1)], rows[1:]
    elif header is None:
        titles = [""] * _common_width(rows, word)
    else:
        titles = _titles(header, rows)
        _check_beyond_header(rows, header, len(titles), word, notices)
    columns = columns_of(titles, rows, sheet.column_numbers)
    return Table(columns, [row.number for row in rows], sheet, word, has_header=header is not None)


def columns_of(titles: list[str], rows: Iterable[Row], numbers: Sequence[int]) -> list[Column]:
    """A column for each title. One that holds nothing at all is dropped."""
    cells: list[list[str]] = [[] for _ in titles]
    rows, width = iter(rows), len(titles)
    # Equal cells share one string, since millions of short strings would take ten times the room.
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        text = "\0".join(row.text_of_width(width) for row in some)
        in_turn = list(map(sys.intern, text.split("\0")))
        for k, column in enumerate(cells):
            column += in_turn[k::width]
    columns: list[Column] = []
    for number, title, column in zip(numbers, titles, cells, strict=False):
        if title or any(column):
            tag = INVERTED.fullmatch(title)
            position = len(columns) + 1
            title = tag[1] if tag else title
            columns.append(Column(number, title, column, inverted=bool(tag), position=position))
    return with_marks(columns)


def about_skipped(rows: list[Row], width: int, word: str = "row") -> Iterator[str]:
    """Notices for rows that stand outside a table of this width."""

    def looks_like_data(row: Row) -> bool:
        values = sum(map(looks_like_value, row.first(MAX_COLUMNS)))
        return 2 * values >= min(width, MAX_COLUMNS) and row.text[0] not in "!^"

    data = [row.number for row in rows if looks_like_data(row)]
    if notes := sorted({row.number for row in rows} - set(data)):
        yield routine(f"Skipped as a title or a note: {lines_text(notes, word)}.")
    if data:
        yield f"Skipped as a note or a total, though it may be data: {lines_text(data, word)}."


def _header_and_rows(
    sheet: Sheet, options: Options, header_at: int | None, notices: list[str]
) -> tuple[Row | None, list[Row]]:
    rows, word = sheet.rows, sheet.row_word
    header: Row | None
    if header_at is None:
        header, start = find_header(sheet, options)
        only_comments = all(row.text.startswith(("#", "%")) for row in rows[:start])
        if only_comments and _states_size(rows[start:], notices):
            notices.append(routine(f"Row {rows[start].number} was read as the table's size."))
            header, rows = None, rows[:start] + rows[start + 1 :]
    else:
        header, start = rows[header_at], header_at + 1
        if start < len(rows) and _is_units(rows[start], sheet):
            start += 1
    end = len(rows)
    while end > start + 1 and _is_footnote(rows[end - 1], rows[start]):
        end -= 1
    # A long printout repeats its header.
    titles = header.text if header else None
    data = [row for row in rows[start:end] if row.text != titles and not COMMENT.match(row.text)]
    if not data:
        raise InputError("There are no experiments: every row is a title or a note.")
    used = {row.number for row in (header, *data) if row}
    skipped = [row for row in rows if row.number not in used]
    among_data = [r for r in skipped if r.number >= rows[start].number and r.text != titles]
    if among_data:
        where = lines_text([row.number for row in among_data], word)
        notices.append(f"Skipped as a title or a note: {where}.")
    width = max(data[0].width, sheet.usual_width)
    notices += about_skipped(sorted(set(skipped) - set(among_data)), width, word)
    return header, data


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


def _is_units(row: Row, sheet: Sheet) -> bool:
    """Dashes are levels, and no units, in a table that has a plus."""
    has_signs = "-" in row.cells and any("+" in other.cells for other in sheet.rows)
    has_values = has_signs or any(map(looks_like_value, row.cells))
    return not has_values and (holds_units(row.cells) or not row.cells[0])


def _states_size(rows: list[Row], notices: list[str]) -> bool:
    """Whether the first row gives the numbers of rows and columns, as in a matrix file."""
    if len(rows) < 2 or sorted(rows[0].cells) != sorted([str(len(rows) - 1), str(rows[1].width)]):
        return False
    if rows[1].width == 2 and len(rows) > 4 and all(set(r.cells) <= {"0", "1"} for r in rows[1:]):
        notices.append(f"Row {rows[0].number} was read as levels. Delete it if it is the size.")
    return rows[1].width > 2


def _is_footnote(row: Row, first: Row) -> bool:
    if SUMMARY.fullmatch(row.first(1)[0]):
        return True
    filled = [cell for cell in row.cells if cell]
    is_sentence = len(filled) == 1 and re.search(r"[^\W\d]{2}.* ", filled[0][:500])
    return bool(is_sentence) and first.width > 1 and not looks_like_value(filled[0])


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(k) for k in range(start, start + len(cells))] for start in (0, 1))


def _numbers_the_columns(rows: list[Row]) -> bool:
    """pandas writes 0, 1, 2, … above columns that have no names."""
    corner, *top = rows[0].cells
    return not corner and _counts_up(top) and all(row.width == rows[0].width for row in rows)


def _titles(header: Row, rows: list[Row]) -> list[str]:
    titles = list(map(unguarded, header.cells))
    if not TAGGED.fullmatch(titles[0]):
        titles[0] = titles[0].removeprefix("# ")
    # R and pandas write no title above the names of the rows.
    if all(row.width == len(titles) + 1 for row in rows):
        firsts = [row.first(1)[0] for row in rows]
        if (_counts_up(firsts) and len(rows) > 2) or not any(map(looks_like_value, firsts)):
            return ["", *titles]
    return titles


def _check_beyond_header(
    rows: list[Row], header: Row, width: int, word: str, notices: list[str]
) -> None:
    """Remarks beside a few rows are skipped. A value there, or a word beside most, is a fault."""
    if not (longer := [row for row in rows if row.width > width]):
        return
    with_values = [row for row in longer if any(map(looks_like_value, row.cells[width:]))]
    if with_values or 2 * len(longer) > len(rows):
        row, across = (with_values or longer)[0], "rows" if word == "column" else "columns"
        raise InputError(
            f"{word.capitalize()} {row.number} has {row.width} {across}, but the header in "
            f"{word} {header.number} names {width}."
        )
    where = lines_text([row.number for row in longer], word)
    notices.append(f"A remark beside {where} was skipped. The values there were used.")


def _common_width(rows: list[Row], word: str) -> int:
    width = rows[0].width
    for row in rows:
        if row.width != width:
            raise InputError(
                f"{word.capitalize()} {row.number} has length {row.width}, but "
                f"{word} {rows[0].number} has length {width}: each needs one level per node."
            )
    return width
