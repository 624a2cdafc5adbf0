"""Recognising a long table, which has a row for each node of each sample, by its shape."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS
from doems.reading.cells.sheet import TITLE_ROWS, Sheet, with_corner
from doems.reading.layout import headings
from doems.reading.layout.columns import about_skipped, columns_of
from doems.reading.layout.headings import Meaning, title_pattern
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.roles import with_stated_roles
from doems.reading.layout.table import Column, Table
from doems.reading.options import Options
from doems.reading.patterns import fields_of, parts_of
from doems.reading.values import VALUES, kind_of, looks_like_value, number_in, unguarded

# These may name samples as well as nodes.
_VAGUE = title_pattern(r"name|key|measure|species")
# In each list, an earlier title is preferred.
_NODE = (
    title_pattern(r"(target|detector|assay)([ _.]?(name|gene))?|gene[ _.]?(name|symbol)|symbol"),
    headings.NODE_LIST,
    title_pattern(r"variable|analyte|marker|readout|primers?|antibody|metabolite|cytokine"),
    _VAGUE,
)
_VALUE = (
    headings.CYCLES,
    headings.ANY_CYCLES,
    title_pattern(
        r"((mean|norm(ali[sz]ed)?|rel(ative)?|log2?)[ _.]?)?(values?|expr(ession)?|level|signal"
        r"|intensity|counts?|[tc]pm|[fr]pkm|abundance|measurement|rq|fold[ _.]?change|mfi|state"
        r"|activity|quantity)( ?[(\[].*)?"
    ),
)
# These describe a well, a dye or a measurement, and never a sample.
_NO_KEY = title_pattern(
    r"(well|pos(ition)?\b|tech(nical)?[ _.-]?rep|baseline|threshold|amp |automatic|tm\d?\b).*"
    r"|.*\b(c[tqpт]|sd|sem?|sq|std|mean|quantity|colou?r|flags?)\b.*"
    r"|row|col(umn)?|task|content|reporter|quencher|fluor|dye|omit|notes?|comments?|units?|tech"
)
_SAMPLED = 5000
# A column is a key if the samples that it adds have at least this share of the usual nodes.
_SHARE_OF_NODES = 0.55


class LongHeader(NamedTuple):
    """The header's index among the rows, and the numbers of two of its columns."""

    row: int
    node: int
    value: int
    nodes_in_names: bool = False  # the column `node` has samples' names, which hold the nodes


def long_header(sheet: Sheet, options: Options) -> LongHeader | None:
    """Where the table starts, if it is stated to be long or clearly is."""
    stated = {role: key for key, role in options.roles.items() if role in ("node", "value")}
    if not stated and (options.transpose or options.over_reals):
        return None
    rows, width = sheet.rows, sheet.usual_width if stated else 0
    in_names = bool(options.samples) and "node" in fields_of(options.samples)
    for index, row in enumerate(rows[:-1][:TITLE_ROWS]):
        is_wide = max(1, width - 2) < row.width <= MAX_COLUMNS
        if not is_wide or any(map(looks_like_value, row.cells)):
            continue
        titled = any(usual.fullmatch(title) for usual in _NODE for title in row.cells)
        if not (stated or titled or in_names):
            continue
        table = long_table(replace(sheet, rows=rows[: index + _SAMPLED]), index, options, [])
        node = _column_for("node", table, usual=() if "node" in stated else _NODE)
        value = _column_for("value", table, usual=() if "value" in stated else _VALUE)
        fitting = (
            c
            for c in table.having("", "sample")
            if c.cells and parts_of(c.cells[0], options.samples)
        )
        if in_names and value and (names := next(fitting, None)):
            return LongHeader(index, names.number, value.number, nodes_in_names=True)
        if node and not value and "value" not in stated:
            value = _only_measurement(table.columns, node)
        if not (node and value) or node is value:
            continue
        if stated or _is_long(table, node, value, options):
            return LongHeader(index, node.number, value.number)
    if stated:
        titles = next(row for row in rows if row.width >= width).cells
        for key in stated.values():
            if key.lower() not in map(str.lower, titles) and not key.isdecimal():
                raise unknown_name(key, titles, "roles")
        raise InputError("A long table needs two titled columns: “node” and “value”.", "roles")
    return None


def long_table(sheet: Sheet, header: int, options: Options, notices: list[str]) -> Table:
    """The table as it stands, with a row for each value. It ends where another section begins."""
    head, below = sheet.rows[header], sheet.rows[header + 1 :]
    section = takewhile(lambda row: not re.fullmatch(r"\[[\w ]+\]", row.text), below)
    body = [row for row in section if row.text != head.text and not row.text.startswith("# ")]
    is_numbered = all(row.text[0].isdecimal() for row in body[:20])
    titles = list(map(unguarded, (with_corner(head, body[:20]) if is_numbered else head).cells))
    titles += [""] * (min(MAX_COLUMNS, max((row.width for row in body), default=0)) - len(titles))
    used = {head.number, *(row.number for row in body)}
    notices += about_skipped([row for row in sheet.rows if row.number not in used], MAX_COLUMNS)
    columns = columns_of(titles, body, sheet.column_numbers)
    table = Table(columns, [row.number for row in body], sheet, sheet.row_word)
    return with_stated_roles(table, options)


def _column_for(role: str, table: Table, usual: Sequence[re.Pattern[str]]) -> Column | None:
    """The one that was given this role, or else the first with a usual title."""
    titled = (c for title in usual for c in table.having("") if title.fullmatch(c.title))
    return next(iter(table.having(role)), None) or next(titled, None)


def _only_measurement(columns: list[Column], node: Column) -> Column | None:
    """The last column, whatever its title, if it alone holds fractions."""

    def is_measured(column: Column) -> bool:
        numbers = map(number_in, column.cells[:50])
        return not column.means(Meaning.KEY) and any(x and x % 1 for x in numbers)

    is_alone = list(filter(is_measured, columns)) == columns[-1:]
    return columns[-1] if is_alone and not _VAGUE.fullmatch(node.title) else None


def _is_long(table: Table, node: Column, value: Column, options: Options) -> bool:
    """Whether the same nodes come again for several samples, each with a value."""
    titles = {column.title.lower() for column in table.columns}
    if titles & set(map(str.lower, options.outputs)) or table.having("output"):
        return False
    cells = enumerate(zip(node.cells, value.cells, strict=True))
    rows = [row for row, (name, cell) in cells if name and kind_of(cell, options.words) in VALUES]
    names = [node.cells[row] for row in rows]
    different = set(names)
    if 2 * sum(map(looks_like_value, different)) >= len(different):
        return False
    # In a panel of knockouts, the genes down the side are among the titles too.
    if 2 * len(titles & set(map(str.lower, different))) >= len(different):
        return False
    if headings.ANY_CYCLES.fullmatch(value.title) and len(different) < len(names):
        return True
    others = [c for c in table.only(rows).columns if c.number not in (node.number, value.number)]
    if len(different) == len(names):  # These may be the first sample of a whole genome.
        return len(names) > 1000 and any(len(set(column.cells)) == 1 for column in others)
    keys = keys_among(others, names)
    if _VAGUE.fullmatch(node.title) and not any(key.means(Meaning.KEY) for key in keys):
        return False
    samples = list(zip(*(key.cells for key in keys), strict=True))
    if len(set(samples)) < 2:
        return False
    return 2 * len(set(zip(samples, names, strict=True))) > len(set(samples)) * len(different)


def could_be_long(columns: list[Column], node: Column) -> bool:
    """Whatever the titles: whether each of these names has one last value for each sample."""
    names, value = node.cells[:_SAMPLED], columns[-1]
    measured = len(set(value.cells)) > 5 and number_in(value.cells[0]) is not None
    if not (measured and node.title and value.title and 1 < len(set(names)) <= len(names) / 3):
        return False
    others = (column.cells[:_SAMPLED] for column in columns[:-1] if column is not node)
    samples = set(zip(*others, strict=True))
    return len(samples) > 2 and len(samples) * len(set(names)) <= 1.1 * len(names)


def keys_among(columns: list[Column], names: list[str]) -> list[Column]:
    """The columns that identify a sample, as against a well, a node or a measurement.

    Unless its title or its role says so, a key must part the rows into samples that still have most
    of their nodes.
    """

    def is_known_key(column: Column) -> bool:
        recurs = len(set(column.cells)) < len(names) or len(set(names)) == 1
        return column.is_stated or (recurs and column.means(Meaning.KEY))

    def counts(samples: list[tuple[str, ...]]) -> tuple[int, int]:
        return len(set(samples)), len(set(zip(samples, names, strict=True)))

    kept, samples = set(), list[tuple[str, ...]]([()] * len(names))
    for column in sorted(columns, key=is_known_key, reverse=True):
        no_key = _NO_KEY.fullmatch(column.title) or not any(column.cells)
        if column.role == "ignore" or (no_key and not column.is_stated):
            continue
        parted = [(*sample, cell) for sample, cell in zip(samples, column.cells, strict=True)]
        (count, values), (new_count, new_values) = counts(samples), counts(parted)
        are_whole = new_values - values >= _SHARE_OF_NODES * (new_count - count) * values / count
        if is_known_key(column) or (are_whole and 1 < len(set(column.cells)) < len(names)):
            kept.add(column)
            samples = parted
    return [column for column in columns if column in kept]


def with_nodes_from_names(long: Table, sample: Column, pattern: str) -> Table:
    """Each name gets a * in its node's place, so that the wells of a sample share one name.

    A name that does not fit, such as that of a blank, is left with no node.
    """
    place, texts = fields_of(pattern).index("node"), re.split(r"\{[^{}]*\}", pattern)
    nodes, names = {}, {}
    for cell in set(sample.cells):
        if parts := parts_of(cell, pattern):
            nodes[cell], kept = parts[place], [*parts[:place], "*", *parts[place + 1 :], ""]
            names[cell] = "".join(text + part for text, part in zip(texts, kept, strict=True))
    if not nodes:
        problem = f"holds {excerpt(sample.cells[0])}, which does not fit {excerpt(pattern, 60)}."
        raise long.error(0, sample, problem, "samples")
    targets = sample.derived(sample.title, [nodes.get(cell, "") for cell in sample.cells], "node")
    renamed = replace(sample, cells=[names.get(cell, cell) for cell in sample.cells])
    return long.replacing(sample, [renamed, targets])
