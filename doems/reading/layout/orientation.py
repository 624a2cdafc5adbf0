"""Whether the nodes are in rows or in columns, weighed once from all the signs.

Each sign has a weight, which is positive if it speaks for nodes in rows. The table is turned if
they add up to `_ENOUGH`. What the user said outweighs everything, and no single name is enough.
"""

import re
from collections.abc import Iterator
from itertools import groupby, islice, zip_longest
from typing import NamedTuple

from doems.errors import excerpt
from doems.limits import MAX_NAME
from doems.reading.advice import NODES_IN_COLUMNS, NODES_IN_ROWS, Advice, Remedy, routine
from doems.reading.cells.sheet import Row, Sheet
from doems.reading.layout import headings
from doems.reading.layout.headings import NUMBERED_SAMPLE, Meaning, means
from doems.reading.layout.times import are_accessions, count_times
from doems.reading.layout.transposing import LEADING, SAMPLED, are_names, block_of, is_annotation
from doems.reading.options import Options
from doems.reading.patterns import fields_of, parts_of
from doems.reading.samples.conditions import condition_in, names_combinations, names_control
from doems.reading.samples.sample_sheet import sample_key, words_in_sample_sheet
from doems.reading.samples.shapes import guessed_pattern
from doems.reading.values import looks_like_value, number_in

# The weights were set so that each layout in the tests falls on its right side.
_HINT, _LIKELY, _ENOUGH, _CLEAR, _STATED = 1, 2, 3, 8, 100

_GENE = re.compile(r"[A-Z][A-Za-z]{1,7}[-.]?\d{0,3}[A-Za-z]?\d?")
_STEPS_IN_COLUMNS = Remedy(
    "Read nodes from rows, and columns as steps", {"transpose": "true", "series": "true"}
)


class _Sign(NamedTuple):
    weight: int
    reason: str = ""


def nodes_are_in_rows(sheet: Sheet, options: Options, notices: list[str]) -> bool:
    if options.transpose is not None or sheet.row_word != "row":
        return bool(options.transpose)
    signs = sorted(_signs(block_of(sheet), options), reverse=True)
    total = sum(sign.weight for sign in signs)
    against = -sum(sign.weight for sign in signs if sign.weight < 0)
    if total >= _ENOUGH:
        notice = "Read with nodes in rows. If they are in columns, turn “transpose” off."
        is_close = total - against < _ENOUGH
        notices.append((Advice if is_close else routine)(notice, NODES_IN_COLUMNS))
    elif total > 0:
        notice = (
            f"{signs[0].reason}, but each row was read as an experiment. If your nodes are in "
            "rows, use “transpose”, with “series” if the columns are consecutive steps."
        )
        notices.append(Advice(notice, NODES_IN_ROWS, _STEPS_IN_COLUMNS))
    return total >= _ENOUGH


def _signs(block: list[Row], options: Options) -> Iterator[_Sign]:
    head, *body = block
    if not body:
        return
    corner, side = head.cells[0], [row.first(1)[0] for row in body[:SAMPLED]]
    columns = zip_longest(*(row.cells for row in block[: SAMPLED + 1]), fillvalue="")
    top = [c[0] for c in islice(columns, 1, 2000) if c[0] and not is_annotation(c, options)]
    yield from _what_was_stated(head, body, top, side, options)
    if are_names(side, options):
        yield from _along_the_top(corner, top, side, options)
        yield from _down_the_side(corner, top, side, options)
    elif not options.samples and "{time}" in guessed_pattern([corner, *top]):
        yield _Sign(_HINT, f"Columns such as {excerpt(corner)} look like samples")


def _what_was_stated(
    head: Row, body: list[Row], top: list[str], side: list[str], options: Options
) -> Iterator[_Sign]:
    titles = {headings.bare_name(cell).lower() for cell in head.cells}
    if wanted := {name.lower() for name in options.nodes}:
        # Under a title of several cells, the header itself may be among the first rows.
        first_rows = (row.text.lower().split("\0") for row in body[:LEADING])
        headers = (set(row) for row in first_rows if not any(map(looks_like_value, row)))
        if wanted & titles or any(map(wanted.issubset, headers)):
            yield _Sign(-2 * _STATED)
        elif any(cell.lower() in wanted for row in body for cell in row.first(LEADING)):
            yield _Sign(2 * _STATED)
    if set(map(str.lower, top)) & set(map(str.lower, (*options.outputs, *options.roles))):
        yield _Sign(-_ENOUGH - _LIKELY)
    if listed := set(map(sample_key, words_in_sample_sheet(options))):
        above, beside = (len(listed & set(map(sample_key, names))) for names in (top, side))
        yield _Sign(_STATED if above > beside else -_STATED if beside else 0)
    fields = fields_of(options.samples) if options.samples else ()
    if "node" in fields:
        yield _Sign(-_CLEAR)
    elif len(fields) > 1 and all(parts_of(cell, options.samples) for cell in side):
        yield _Sign(-_STATED)
    elif len(fields) > 1 and 2 * sum(bool(parts_of(c, options.samples)) for c in top) > len(top):
        yield _Sign(_STATED if are_names(side, options) else 0)


def _along_the_top(
    corner: str, top: list[str], side: list[str], options: Options
) -> Iterator[_Sign]:
    """Signs that the titles are times or samples."""
    lists_nodes = means(corner, Meaning.NODES)
    times = count_times([cell for cell, _ in groupby(top)])
    if means(corner, Meaning.TIME | Meaning.STEP):
        numeric = all(number_in(cell) is not None for cell in top)
        yield _Sign(2 * _CLEAR if len(top) > 1 and (numeric or times > 1) else -2 * _CLEAR)
    elif means(corner, Meaning.CORNER) and any(means(name, Meaning.TIME) for name in side[:3]):
        yield _Sign(2 * _CLEAR)
    if len(top) < 2:
        return
    columns = f"Columns such as {excerpt(top[0])} and {excerpt(top[-1])}"
    like_samples = f"{columns} look like {'times' if times > 2 else 'samples'}"
    # T1, T2 and T3 could be nodes, unless the corner says that the nodes are below it.
    in_digits = all(cell[0].isdecimal() for cell in top)
    if times > 2 and (lists_nodes or (in_digits and means(corner, Meaning.INDEX))):
        yield _Sign(_CLEAR)
    elif times > 2 or all(map(NUMBERED_SAMPLE.fullmatch, top)):
        yield _Sign(_HINT, like_samples)
    elif lists_nodes and are_accessions(top):
        yield _Sign(_LIKELY, like_samples)
    if any(map(headings.is_marked_output, top)):
        yield _Sign(-_CLEAR)
    if any(means(title, Meaning.KEY) for title in top[:LEADING]):
        yield _Sign(-_ENOUGH)
    yield _Sign(_weight_of_names(corner, top, side, options), like_samples)


def _weight_of_names(corner: str, top: list[str], side: list[str], options: Options) -> int:
    """How much the titles look like the names of samples."""
    lists_nodes, first = means(corner, Meaning.NODES), top[:SAMPLED]
    pattern = guessed_pattern(top, series=options.series, timed=options.steady)
    if "}:{time}" in pattern:  # Identifiers such as GO:1 have a single run, which starts at 1.
        runs = {cell.rpartition(":")[0] for cell in top}
        named_so = lists_nodes or corner.lower() in ("", "conditions", "samples")
        return _CLEAR if named_so or len(runs) > 1 or top[0].endswith(":0") else _HINT
    has_control = names_control(first)
    # Sox2_0h could be a node at a time, but then the name would need no replicate.
    timed = "{time}" in pattern and (lists_nodes or not corner or "{replicate}" in pattern)
    if timed or any(condition_in(cell, side).holds for cell in first):
        return _ENOUGH + _HINT
    if (has_control and (pattern or len(set(top)) < len(top))) or names_combinations(first):
        return _ENOUGH
    if "{replicate}" in pattern and not any(cell.startswith(tuple(side)) for cell in top):
        # G1 and G2 may as well be genes, if the control is down the side.
        if lists_nodes and not names_control(side):
            return _LIKELY
        return _HINT * ("_" in top[0][2:] and len(top) > 3)
    return _HINT * (has_control or "{time}" in pattern)


def _down_the_side(
    corner: str, top: list[str], side: list[str], options: Options
) -> Iterator[_Sign]:
    """Signs that the first column names nodes, or that it names samples."""
    are_numbered = list(map(NUMBERED_SAMPLE.fullmatch, side))
    if means(corner, Meaning.NODES):
        needs_nodes = options.series or options.steady or corner == "ID_REF"
        yield _Sign(_ENOUGH if needs_nodes else _HINT, f"Column 1 is called {excerpt(corner)}")
    elif all(are_numbered) or means(corner, Meaning.RUN | Meaning.REPLICATE):
        yield _Sign(-_ENOUGH)
    elif len(top) > 1 and not any(" " in name or not name for name in side):
        unsaid = means(corner, Meaning.INDEX) and not means(corner, Meaning.KEY)
        symbols = all(_GENE.fullmatch(name[:MAX_NAME]) for name in side)
        unnamed = not corner or all(map(looks_like_value, top))
        could = (unnamed or (unsaid and symbols)) and not any(are_numbered)
        yield _Sign(_HINT * could, "Column 1 could name nodes")
    # A panel of knockouts lists genes down the side too, but they are among its titles.
    if set(map(str.lower, top)) & set(map(str.lower, side)):
        yield _Sign(-_ENOUGH)
    if names_control(side):
        # One gene may be called NT, but then the others share no pattern with it.
        like_samples = guessed_pattern(side) or names_combinations(side)
        yield _Sign(-_ENOUGH - _LIKELY if like_samples else -_LIKELY)
    if 2 * len(set(side)) < len(side):
        yield _Sign(-_ENOUGH)
