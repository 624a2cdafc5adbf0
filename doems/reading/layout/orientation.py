"""Tables with a row for each node."""

import re
from dataclasses import replace
from itertools import groupby, islice, zip_longest

from doems.errors import InputError
from doems.limits import MAX_COLUMNS
from doems.reading.advice import routine
from doems.reading.cells.sheet import Row, Sheet, row_of
from doems.reading.layout.headings import (
    MAYBE_LABELS,
    NODE_LIST,
    NUMBERED_SAMPLE,
    RUN,
    SAMPLE,
    SPECIAL,
    STEP,
    SUMMARY,
    bare_name,
    holds_units,
    is_corner,
    is_key,
    is_marked_output,
)
from doems.reading.layout.times import count_times
from doems.reading.options import Options
from doems.reading.patterns import fields_of, parts_of
from doems.reading.samples.conditions import condition_in, names_control
from doems.reading.samples.shapes import guessed_pattern
from doems.reading.values import could_be_level, is_missing, looks_like_value, number_in
from doems.wording import listing, rows_text

# How many columns of identifiers and descriptions may come before the values.
LEADING = 8
_SAMPLED = 50


def block_of(sheet: Sheet) -> list[Row]:
    """The rows of the table proper, with the corner that R leaves out of a header put back."""
    rows = [row for row in sheet.rows if not re.match(r"[#!^]([^\0]|$)", row.text)] or sheet.rows
    width = replace(sheet, rows=rows).usual_width
    start = next((k for k, row in enumerate(rows) if _filled(row) >= min(width - 1, 3)), 0)
    head, *body = rows[start:]
    if body and holds_units(body[0].cells) and not re.match(r"(?!(?i:unit))[^\W_]", body[0].text):
        del body[0]
    while body and _is_below_table(body[-1]):
        body.pop()
    if body and head.text[0] != "\0" and all(row.width == head.width + 1 for row in body):
        head = Row(head.number, "\0" + head.text)
    return [head, *body]


def _is_below_table(row: Row) -> bool:
    return (row.width == 1 and " " in row.text) or bool(SUMMARY.fullmatch(row.first(1)[0]))


def _filled(row: Row) -> int:
    return sum(map(bool, row.first(MAX_COLUMNS)))


def nodes_are_in_rows(sheet: Sheet, options: Options) -> bool:
    """Whether that is clearly meant: the nodes named are there, or times run along the top."""
    if sheet.row_word != "row":
        return False
    head, *body = block_of(sheet)
    if options.nodes:
        wanted = {name.lower() for name in options.nodes}
        if wanted & {bare_name(cell).lower() for cell in head.cells}:
            return False
        if any(cell.lower() in wanted for row in body for cell in row.first(LEADING)):
            return _names_column(body, options) >= 0 and not _are_titles(wanted, body)
    if _names_last(head, body, options):
        head, *body = (
            row_of(r.number, [r.cells[-1], *r.cells[:-1]]) for r in (head, *body[:_SAMPLED])
        )
    corner, top = head.cells[0], list(filter(None, head.cells[1:]))
    if not body or not all(_is_name(row.first(1)[0], options) for row in body[:_SAMPLED]):
        return False
    numeric = bool(top) and all(number_in(cell) is not None for cell in top)
    times = count_times([cell for cell, _ in groupby(top)])
    if SPECIAL["time"].fullmatch(corner) or STEP.fullmatch(corner):
        return len(top) > 1 and (numeric or times > 1)
    if is_corner(corner) and any(SPECIAL["time"].fullmatch(row.first(1)[0]) for row in body[:3]):
        return True
    columns = zip_longest(*(row.cells for row in (head, *body[:_SAMPLED])), fillvalue="")
    titles = [cells[0] for cells in islice(columns, 1, 2000) if not _is_annotation(cells, options)]
    side = [row.first(1)[0] for row in body[:_SAMPLED]]
    if _names_samples(corner, list(filter(None, titles)), side, options):
        return True
    # T1, T2, T3 could be nodes, unless the corner says that the nodes are below it.
    numbered = all(cell[:1].isdecimal() for cell in top)
    clear = NODE_LIST.fullmatch(corner) or (numbered and MAYBE_LABELS.fullmatch(corner))
    return bool(clear) and times > 2


def _names_last(head: Row, body: list[Row], options: Options) -> bool:
    """Whether the rows begin with values, and end with their names."""
    rows = [row.cells for row in body[:_SAMPLED]]
    ends = (
        len(row) == head.width and looks_like_value(row[0]) and _is_name(row[-1], options)
        for row in rows
    )
    titled = NODE_LIST.fullmatch(head.cells[-1]) or SAMPLE.fullmatch(head.cells[-1])
    return bool(rows and titled) and all(ends)


def _names_samples(corner: str, top: list[str], left: list[str], options: Options) -> bool:
    """Whether the names along the top are those of samples, and those down the side are not."""
    titles = {cell.lower() for cell in top}
    named = titles & {name.lower() for name in (*options.outputs, *options.roles)}
    if not top or named or any(map(is_marked_output, top)) or any(map(is_key, top[:LEADING])):
        return False
    if options.samples and "node" in fields_of(options.samples):
        return False
    if options.samples and len(fields_of(options.samples)) > 1:
        fits = [[bool(parts_of(cell, options.samples)) for cell in cells] for cells in (top, left)]
        if all(fits[1]) or 2 * sum(fits[0]) > len(top):
            return not all(fits[1])
    # A panel of knockouts lists genes down the side too, but they are among its titles.
    if titles & set(map(str.lower, left)) or names_control(left) or len(set(left)) < len(left) / 2:
        return False
    listed = bool(NODE_LIST.fullmatch(corner))
    if corner == "ID_REF" or (listed and (options.series or options.steady)):
        return True
    pattern = guessed_pattern(top, options.series, options.steady)
    if "}:{time}" in pattern:  # as against identifiers such as GO:1
        runs = {cell.rpartition(":")[0] for cell in top}
        return (
            listed
            or len(runs) > 1
            or top[0].endswith(":0")
            or corner.lower() in ("", "conditions", "samples")
        )
    if RUN.fullmatch(corner) or (not listed and all(map(NUMBERED_SAMPLE.fullmatch, left))):
        return False
    marked = any(condition_in(cell, left).holds for cell in top[:_SAMPLED])
    known = marked or (names_control(top[:_SAMPLED]) and (pattern or len(set(top)) < len(top)))
    copies = "{replicate}" in pattern and not any(c.startswith(tuple(left)) for c in top)
    # Sox2_0h could be a node at a time, but then the name would need no replicate.
    timed = "{time}" in pattern and (listed or not corner or "{replicate}" in pattern)
    return bool(known or timed or (listed and copies))


def _are_titles(wanted: set[str], body: list[Row]) -> bool:
    """Whether the names stand in a header that comes under a long title."""
    return any(
        wanted <= set(row.text.lower().split("\0")) and not any(map(looks_like_value, row.cells))
        for row in body[:LEADING]
    )


def _is_name(cell: str, options: Options) -> bool:
    return cell == "NO" or not (is_missing(cell) or could_be_level(cell, options.words))


def _names_column(body: list[Row], options: Options) -> int:
    """The column with most of the nodes named, or else the first of names; -1 if none has any."""
    wanted = {name.lower() for name in options.nodes}
    columns = list(zip_longest(*(row.first(LEADING) for row in body), fillvalue=""))
    ranks = {
        k: (len(wanted & set(map(str.lower, column))), -k)
        for k, column in enumerate(columns)
        if 2 * sum(_is_name(cell, options) for cell in column[:_SAMPLED]) > len(column[:_SAMPLED])
    }
    return max(ranks, key=ranks.__getitem__, default=-1)


def transposed(sheet: Sheet, options: Options, notices: list[str]) -> Sheet:
    block = block_of(sheet)
    if len(block) > MAX_COLUMNS:
        raise InputError(
            f"With nodes in rows, there are {len(block):,} rows, but the limit is {MAX_COLUMNS}. "
            "Name the “nodes” to keep.",
            "nodes",
        )
    names = _names_column(block[1:] or block, options)
    rows, annotations = list[Row](), []
    last = block[0].width - 1 if _names_last(block[0], block[1:], options) else -1
    names = names if last < 0 else -1
    for k, cells in enumerate(zip_longest(*(row.cells for row in block), fillvalue="")):
        if k == last:
            rows.insert(0, row_of(k + 1, cells))
        elif k == names or (k > names and any(cells) and not _is_annotation(cells, options)):
            rows.append(row_of(k + 1, cells))
        elif any(cells):
            annotations.append(k + 1)
    used = {row.number for row in block}
    if skipped := [row.number for row in sheet.rows if row.number not in used]:
        notices.append(routine(f"Skipped as a title or a note: {rows_text(skipped)}."))
    if annotations:
        notices.append(
            routine(f"Skipped, as it describes the nodes: column {listing(annotations)}.")
        )
    if not rows:
        raise InputError("With nodes in rows, no column holds an experiment.", "transpose")
    return Sheet(rows, sheet.notices, "column", [row.number for row in block])


def _is_annotation(cells: tuple[str, ...], options: Options) -> bool:
    """A further column about the nodes, such as their descriptions."""
    if NODE_LIST.fullmatch(cells[0]) or cells[0].lower() in (
        "length",
        "start",
        "end",
        "strand",
        "chr",
    ):
        return True
    if looks_like_value(cells[0]) or any(could_be_level(c, options.words) for c in cells[1:]):
        return False
    return 2 * sum(not is_missing(cell) for cell in cells[1:]) >= len(cells) - 1 > 0
