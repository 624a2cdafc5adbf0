"""Finding the header and the rows of data among titles, comments and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass

from doems.errors import InputError, excerpt
from doems.reading.cells.sheet import Row, Sheet
from doems.reading.values import GRADES, is_missing, looks_like_value
from doems.wording import rows_text

# Not a sample's number such as #3, nor a spreadsheet's error such as #DIV/0!.
_COMMENT = re.compile(r"#(?!\d+$|[A-Z/0]+[!?]$|N/A$)", re.IGNORECASE)
_UNIT = re.compile(r"[-–—]?|[(\[].*[)\]]|units?|a\.u\.", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    number: int
    title: str
    cells: list[str]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    row_numbers: list[int]
    row_word: str
    has_header: bool

    def place(self, row: int, column: Column) -> str:
        title = f" ({excerpt(column.title)})" if column.title else ""
        word = self.row_word.capitalize()
        return f"{word} {self.row_numbers[row]}, column {column.number}{title}"

    def error(self, row: int, column: Column, problem: str) -> InputError:
        return InputError(f"{self.place(row, column)} {problem}")


def find_table(sheet: Sheet, notices: list[str]) -> Table:
    if not sheet.rows:
        raise InputError("There are no experiments: the input is empty.")
    typed = sheet.row_word != "row"
    width = Counter(len(row.cells) for row in sheet.rows).most_common(1)[0][0]
    start = next((k for k, row in enumerate(sheet.rows) if typed or _is_data(row, width)), None)
    if start is None:
        raise InputError(
            f"No row holds levels; row {sheet.rows[-1].number} reads "
            f"{excerpt(', '.join(sheet.rows[-1].cells))}. Use 0, 1, 2, …, on/off or true/false."
        )
    while start > 1 and _is_mistyped_data(sheet.rows[start - 1], sheet.rows[start - 2]):
        start -= 1
    above, rest = sheet.rows[:start], sheet.rows[start:]
    header = _header(above, rest[0])
    end = 1 + max(k for k, row in enumerate(rest) if k == 0 or not _is_footnote(row, rest[0]))
    rows = [row for row in rest[:end] if typed or not _is_aside(row, header)]
    used = {row.number for row in (*rows, header) if row}
    if skipped := [row.number for row in sheet.rows if row.number not in used]:
        notices.append(f"Skipped as a title or a note: {rows_text(skipped)}.")
    if not rows:
        raise InputError("There are no experiments: every row is a title or a note.")
    titles = _titles(header, rows) if header else [""] * _common_width(rows, sheet.row_word)
    columns = [
        Column(k + 1, title, [row.cells[k] if k < len(row.cells) else "" for row in rows])
        for k, title in enumerate(titles)
    ]
    columns = [column for column in columns if column.title or any(column.cells)]
    return Table(columns, [row.number for row in rows], sheet.row_word, header is not None)


def _is_data(row: Row, width: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    # NO among names is nitric oxide.
    values = sum(looks_like_value(cell) and cell != "NO" for cell in filled)
    texts = sum(not looks_like_value(cell) and not is_missing(cell) for cell in filled)
    if _COMMENT.match(filled[0]):
        return False
    if not texts:
        return any(map(looks_like_value, filled))
    return (values >= texts or values >= 2) and len(row.cells) >= min(width, 3)


def _is_mistyped_data(row: Row, above: Row) -> bool:
    """Words meant as levels, under a full row of names, are not a second header."""
    meant = sum(cell.lower() in GRADES or cell.lower() in ("o", "wt", "ko") for cell in row.cells)
    return 2 * meant > len(row.cells) == len(above.cells) > 1 and all(above.cells[1:])


def _header(above: list[Row], first: Row) -> Row | None:
    """The last row above the data, unless it is a row of units or as sparse as a title."""
    needed = sum(map(looks_like_value, first.cells))
    for row in reversed(above):
        if 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in row.cells if cell) >= len(row.cells):
            continue
        cells = row.cells[1:] if row.cells[0] == "#" and len(row.cells) > len(first.cells) else None
        filled = sum(map(bool, row.cells))
        if row.cells[0].startswith("#") and len(cells or row.cells) != len(first.cells):
            continue
        if filled >= needed or (filled > 1 and 2 * filled > needed):
            return Row(row.number, cells or row.cells)
    return None


def _is_aside(row: Row, header: Row | None) -> bool:
    if header and row.cells == header.cells:
        return True
    return _COMMENT.match(row.cells[0]) is not None


def _is_footnote(row: Row, first: Row) -> bool:
    if _SUMMARY.fullmatch(row.cells[0]):
        return True
    filled = [cell for cell in row.cells if cell]
    sentence = len(filled) == 1 and re.search(r"[^\W\d]{2}.* ", filled[0])
    return bool(sentence) and len(first.cells) > 1


def _titles(header: Row, rows: list[Row]) -> list[str]:
    # Our own CSV guards a name such as “=A” from spreadsheets with an apostrophe.
    titles = [re.sub(r"^'(?=[-=+@'])", "", cell) for cell in header.cells]
    titles[0] = titles[0].removeprefix("# ")
    if all(len(row.cells) == len(titles) + 1 for row in rows):
        firsts = [row.cells[0] for row in rows]
        counting = firsts == [str(k) for k in range(1, len(rows) + 1)] and len(rows) > 2
        if counting or not any(map(looks_like_value, firsts)):  # R writes row names so
            return ["", *titles]
    for row in rows:
        if len(row.cells) > len(titles):
            raise InputError(
                f"Row {row.number} has {len(row.cells)} columns, but the header in row "
                f"{header.number} names {len(titles)}."
            )
    return titles


def _common_width(rows: list[Row], row_word: str) -> int:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width or not width:
            raise InputError(
                f"{row_word.capitalize()} {row.number} has length {len(row.cells)}, but "
                f"{row_word} {rows[0].number} has length {width}: each needs one level per node."
            )
    return width
