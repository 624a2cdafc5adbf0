"""Headers in which one name stands over several columns, perhaps above a second row of names."""

from dataclasses import replace
from itertools import groupby

from doems.reading.cells.sheet import Row, Sheet, row_of
from doems.reading.layout.headings import Meaning, holds_units, means
from doems.reading.options import Options
from doems.reading.values import Kind, is_missing, kind_of, looks_like_value, number_in

JOINT = " | "
# Such a header is sought among this many rows, and compared with this many below it.
_SEARCHED, _COMPARED = 30, 50

# The columns that stand under one name.
Span = list[int]


def with_one_header(sheet: Sheet, options: Options) -> Sheet:
    """Each column gets its whole name: “Sox2”, or from two rows, “WT | 0h”."""
    if sheet.row_word != "row" or options.over_reals:
        return sheet
    rows, is_under_header = sheet.rows, False
    for k, row in enumerate(rows[:_SEARCHED]):
        if is_under_header and not means(row.first(1)[0], Meaning.KEY):
            break  # Under a header, gaps are empty cells. Only a further row of keys may span.
        later = [other for other in rows[k + 1 : k + _COMPARED] if not _is_units(other, row)]
        if not later or row.text[0] in "#!":
            continue
        width = max(other.width for other in (row, *later))
        upper, *below = (other.text_of_width(width).split("\0") for other in (row, *later))
        upper = ["" if means(cell, Meaning.UNTITLED) else cell for cell in upper]
        titles, replaced = _whole_titles(upper, below, options)
        if replaced:
            last = rows.index(later[0], k) if replaced == 2 else k
            header = row_of(rows[last].number, titles)
            return replace(sheet, rows=[*rows[:k], header, *rows[last + 1 :]])
        if 2 * sum(looks_like_value(cell, options.words) for cell in upper) > width:
            break
        is_under_header |= sum(map(bool, upper)) > max(2, width / 2)
    return sheet


def _is_units(row: Row, header: Row) -> bool:
    is_near = row.number <= header.number + 2
    return is_near and not row.text[0].isdecimal() and holds_units(row.cells)


def _whole_titles(
    upper: list[str], below: list[list[str]], options: Options
) -> tuple[list[str], int]:
    """The titles, and how many rows they replace: none, unless names span columns."""
    spans = _spans(upper, used=[any(column) for column in zip(*below, strict=True)])
    if not spans or not _could_be_titles(upper, spans, side=below[-1][0], options=options):
        return upper, 0
    names = {k: upper[span[0]] for span in spans for k in span}
    filled = [names.get(k, cell) for k, cell in enumerate(upper)]
    has_corner, lower = spans[0][0] > 0, below[0]
    are_keys = lower[0] != upper[0] and all(means(row[0], Meaning.KEY) for row in (upper, lower))
    if has_corner and are_keys:  # Each is a row of keys, above nodes in rows.
        return filled, 1
    if len(below) > 1 and _is_second_header(upper, lower, spans):
        shared = {lower[k] for span in spans if len(span) > 1 for k in span}
        titles = [second or first for first, second in zip(filled, lower, strict=True)]
        for k, name in names.items():
            titles[k] = f"{name}{JOINT}{lower[k]}" if lower[k] in shared else name
        return titles, 2
    # Above nodes in rows, two cells with gaps after them are more likely a title.
    if not has_corner and any(kind_of(row[0], options.words) is Kind.NAME for row in below[:3]):
        return upper, 0
    data = sum(kind_of(lower[k], options.words) is not Kind.NAME for k in names)
    return filled, 1 if 2 * data > len(names) else 0


def _could_be_titles(row: list[str], spans: list[Span], *, side: str, options: Options) -> bool:
    """Numbers on top are times, if a name is at the `side`. Otherwise they are data."""
    corner, names = row[: spans[0][0]], [row[span[0]] for span in spans]
    if all(map(is_missing, names)) or any(looks_like_value(c, options.words) for c in corner):
        return False
    is_corner = corner and (not corner[0] or means(corner[0], Meaning.KEY | Meaning.NODES))
    if is_corner and not looks_like_value(side, options.words):
        return True
    return not any(looks_like_value(name, options.words) for name in names)


def _spans(cells: list[str], *, used: list[bool]) -> list[Span]:
    """From the first name that has several columns. There are none if the gaps may be slips."""
    name, named = "", []
    for k, cell in enumerate(cells):
        name = cell or name
        if name and used[k]:
            named.append((name, k))
    spans = [[k for _, k in group] for _, group in groupby(named, key=lambda pair: pair[0])]
    while spans and len(spans[0]) == 1:
        del spans[0]
    if not spans or not all(cells[span[0]] for span in spans):
        return []
    if len(spans) == 1:  # A single node spans only beside times, and over more than one gap.
        is_meant = len(spans[0]) > 2 or cells[spans[0][1]]
        return spans if is_meant and spans[0][0] and means(cells[0], Meaning.ANY_TIME) else []
    return spans if 2 * sum(len(span) > 1 for span in spans) > len(spans) else []


def _is_second_header(upper: list[str], lower: list[str], spans: list[Span]) -> bool:
    """Its names differ under one name, and come again under the next."""
    under, corner = [[lower[k] for k in span] for span in spans if len(span) > 1], spans[0][0]
    if not all(all(names) and len(set(names)) == len(names) for names in under):
        return False
    if len(under) > 1 and len({name for names in under for name in names}) == sum(map(len, under)):
        return False
    numbers = [[number_in(name) for name in names] for names in under]
    if None in numbers[0]:
        starts_as_data = any(number_in(cell) is not None for cell in lower[:corner])
        return not starts_as_data and (len(under) > 1 or not lower[0])
    # Numbers are titles if they rise under each name, and the two rows share one corner.
    corners = zip(upper[:corner], lower, strict=False)
    share_corner = all(not b or a == b or (not a and means(b, Meaning.CORNER)) for a, b in corners)
    rise = all(None not in row and row == sorted(row, key=lambda x: x or 0) for row in numbers)
    return corner > 0 and share_corner and rise
