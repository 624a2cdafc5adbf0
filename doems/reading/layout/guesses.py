"""The role that a column seems to have, from its title and its cells."""

import re
from itertools import groupby

from doems.reading.layout import headings
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import count_times
from doems.reading.options import Options
from doems.reading.samples.conditions import names_control
from doems.reading.values import could_be_level, is_missing, looks_like_value, number_in, word_in


def special_role(column: Column) -> str | None:
    # KO is also the name of a gene, whose cells would be levels.
    short = {"ko": "knockout", "oe": "overexpressed"}.get(column.title.lower().replace(".", ""))
    if short and not any(map(looks_like_value, column.cells)):
        return short
    return next(
        (role for role, rule in headings.SPECIAL.items() if rule.fullmatch(column.title)), None
    )


def is_corner(table: Table, column: Column) -> bool:
    """Whether this was the top row of a table with nodes in rows."""
    named = headings.NODE_LIST.fullmatch(column.title) or headings.MAYBE_LABELS.fullmatch(
        column.title
    )
    return table.transposed and table.has_header and column is table.columns[0] and bool(named)


def clearly_holds_times(table: Table, column: Column) -> bool:
    """For a column that is not called time: it counts on, and past any level of the others."""
    if is_corner(table, column):
        return count_times([cell for cell, _ in groupby(column.cells)]) > 1
    step = headings.STEP.fullmatch(column.title)
    if not (step or headings.MAYBE_TIME.fullmatch(column.title)):
        return False
    count = count_times(column.cells)
    if count < (3 if step else 4):
        return False
    # In a factorial design, a factor called day counts on as well.
    restarts, others = count < len(column.cells), (c for c in table.columns if c is not column)
    if not step and restarts and not any(map(_names_runs, table.columns)):
        return False
    return bool(step) or not any(_has_levels_up_to(count - 1, other) for other in others)


def _names_runs(column: Column) -> bool:
    if headings.CONDITION.fullmatch(column.title):
        return names_control(set(column.cells))
    titled = headings.RUN.fullmatch(column.title) and not headings.REPLICATE.fullmatch(column.title)
    return bool(titled) or (column.role or special_role(column)) in ("experiment", "replicate")


def _has_levels_up_to(highest: int, column: Column) -> bool:
    numbers = {number_in(cell) for cell in set(column.cells[:1000])} - {None}
    return not special_role(column) and highest in numbers and numbers <= set(range(highest + 2))


def holds_labels(table: Table, column: Column, options: Options) -> bool:
    if headings.LABELS.fullmatch(column.title) or is_corner(table, column):
        return True
    filled = [cell for cell in column.cells if not is_missing(cell)]
    different, first = set(filled), column is table.columns[0]
    if not filled or len(table.columns) == 1:
        return not filled and bool(headings.CONDITION.fullmatch(column.title))
    distinct = len(different) == len(filled)
    design = options.over_reals or table.is_worksheet
    if design and column.title and not distinct and all(column.cells):
        return False  # any word that recurs may be a level
    if any(map(looks_like_value, different)):
        named_so = table.has_header and first and headings.MAYBE_LABELS.fullmatch(column.title)
        return bool(named_so) and distinct and (len(filled) > 2 or not column.title)
    graded = [word_in(cell) in options.words for cell in different]
    # Among the names of many genes, one may be called mid or pos.
    if any(graded) and (len(graded) < 8 or not distinct):
        return False
    # Two or three repeated words may be levels; “1.2 mM” and “35%” are measurements.
    remarks = len(different) == 1 or len(filled) < len(column.cells)
    measured = any(re.match(r"[-<>]?\d*[.,]\d|\d+ ?%", cell) for cell in different)
    return (distinct or first or remarks) and not measured


def role_so_far(table: Table, column: Column, options: Options) -> str:
    """What is known before the roles are assigned. Labels that may yet be keys have none."""
    if stated := table.stated_role(column, options):
        return stated
    if role := column.role or special_role(column):
        return "" if role == "ignore" else role
    if column.title.lower().startswith("replicate"):
        return "replicate"
    if not options.outputs and clearly_holds_times(table, column):
        return "time"
    numbers_runs = headings.RUN.fullmatch(column.title) and all(map(str.isdecimal, column.cells))
    titled = headings.LABELS.fullmatch(column.title) or numbers_runs
    return "" if titled or holds_words(column, options) or is_corner(table, column) else "input"


def holds_words(column: Column, options: Options) -> bool:
    filled = [cell for cell in set(column.cells[:200]) if not is_missing(cell) and cell != "0"]
    return bool(filled) and not any(could_be_level(cell, options.words) for cell in filled)


def having(table: Table, options: Options, *roles: str) -> list[Column]:
    return [column for column in table.columns if role_so_far(table, column, options) in roles]


def labels_of(table: Table, options: Options) -> list[Column]:
    """Those that may say which sample a row is."""
    found = having(table, options, "", "sample")
    return [column for column in found if not headings.REMARKS.fullmatch(column.title)]


def measured_names(table: Table, options: Options) -> list[str]:
    return [
        headings.bare_name(c.title) for c in having(table, options, "input", "output", "readout")
    ]
