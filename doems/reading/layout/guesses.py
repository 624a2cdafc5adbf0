"""The role of each column that has none yet, from its title and its cells."""

import re
from dataclasses import replace
from itertools import groupby

from doems.reading.advice import routine
from doems.reading.layout import headings
from doems.reading.layout.headings import Meaning
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import are_accessions, count_times, is_steady, time_in
from doems.reading.options import Options
from doems.reading.patterns import TIME
from doems.reading.samples.conditions import names_control
from doems.reading.values import VALUES, Kind, kind_of, looks_like_value, number_in

# Cells such as “1.2 mM” and “35%” are measurements that cannot be read, and no labels.
_MEASURED = re.compile(r"[-<>]?\d*[.,]\d|\d+ ?%")
# So many rows tell labels from levels as well as all would.
_SAMPLED = 5000


def with_guessed_roles(table: Table, options: Options, notices: list[str]) -> Table:
    explained = {column.name for column in table.having("output")}
    # A role that the user gave to one column is not guessed for another.
    taken = {column.role for column in table.columns if column.is_stated}
    may_have_clock = not (options.outputs or explained or table.having("time"))
    may_have_clock &= not any(not c.role and c.means(Meaning.TIME) for c in table.columns)
    columns = []
    for column in table.columns:
        if column.role:
            columns.append(column)
            continue
        role = role_by_title(column)
        if column.means(Meaning.BLOCK) and column.name not in explained:
            role = "block"
        elif not role and may_have_clock and _holds_times(table, column):
            role, may_have_clock = "time", False
            notice = f"{table.describe(column)} was read as times. “roles” can change that."
            notices.append(routine(notice))
        if role:
            columns.append(
                replace(column, role="ignore" if role in taken else role, is_guessed=True)
            )
            continue
        role = "ignore" if _holds_labels(table, column, options) else "input"
        may_be_key = _may_be_key(table, column, options)
        columns.append(replace(column, role=role, is_guessed=True, may_be_key=may_be_key))
    return replace(table, columns=columns)


def role_by_title(column: Column) -> str:
    short = headings.SHORT_HOLDS.get(column.title.lower())
    if short and not any(map(looks_like_value, column.cells)):
        return short
    # The short “rep” is the name of a gene too.
    if column.means(Meaning.REPLICATE) and column.title.lower().startswith("replicate"):
        return "replicate"
    return headings.role_of_title(column.title)


def as_key(column: Column) -> Column:
    """A column that is known to describe the samples, with its role. It is no measured node."""
    if column.role:
        return column
    cells = set(column.cells)
    are_times = all(is_steady(cell) or time_in(cell)[0] is not None for cell in cells)
    # D1 and H1 may be a donor and a cell line, but not beside a D0.
    spelt_as_times = len(cells) > 1 and all(re.fullmatch(TIME, cell, re.I) for cell in cells)
    spelt_as_times &= not all(re.fullmatch(r"[A-Z][1-9]\d*", cell) for cell in cells)
    # Doses have a 0 among them, unlike the numbers of plates or donors.
    are_doses = all(kind_of(cell, frozenset("+-")) in VALUES for cell in cells)
    are_doses &= len(cells) > 1 and not all(map(number_in, cells))
    if role := role_by_title(column):
        return column.having_role(role)
    if are_times and (column.means(Meaning.ANY_TIME) or spelt_as_times):
        return column.having_role("time")
    if column.means(Meaning.REPLICATE):
        return column.having_role("replicate")
    if are_doses and not column.means(Meaning.UNTITLED | Meaning.RUN | Meaning.SAMPLE):
        return column.having_role("treatment")
    return replace(column, role="ignore", may_be_key=not column.means(Meaning.REMARK))


def holds_words(column: Column, options: Options) -> bool:
    """Whether its first cells hold names and no levels. A 0 among names stands for none."""
    kinds = {kind_of(cell, options.words) for cell in set(column.cells[:200]) - {"0"}}
    return kinds - {Kind.GAP} == {Kind.NAME}


def _is_corner(table: Table, column: Column) -> bool:
    """Whether this was the top row of a table with nodes in rows."""
    is_first = table.transposed and table.has_header and column is table.columns[0]
    return is_first and column.means(Meaning.NODES | Meaning.INDEX)


def _holds_times(table: Table, column: Column) -> bool:
    """For a column that is not called time: it counts on, and past any level of the others."""
    if _is_corner(table, column):
        different = [cell for cell, _ in groupby(column.cells)]
        return count_times(different) > 1 and not are_accessions(different)
    if column.means(Meaning.STEP):
        return count_times(column.cells) > 2
    if not column.means(Meaning.TIME_UNIT) or (count := count_times(column.cells)) < 4:
        return False
    # In a factorial design, a factor called day counts on and starts again as well.
    if count < len(column.cells) and not any(map(_names_runs, table.columns)):
        return False
    return not any(_has_levels_up_to(count - 1, c) for c in table.columns if c is not column)


def _names_runs(column: Column) -> bool:
    if column.means(Meaning.CONDITION):
        return names_control(set(column.cells))
    return column.means(Meaning.RUN | Meaning.EXPERIMENT) or column.role in (
        "experiment",
        "replicate",
    )


def _has_levels_up_to(highest: int, column: Column) -> bool:
    numbers = {number_in(cell) for cell in set(column.cells[:1000])} - {None}
    return not role_by_title(column) and highest in numbers and numbers <= set(range(highest + 2))


def _may_be_key(table: Table, column: Column, options: Options) -> bool:
    if column.means(Meaning.REMARK):
        return False
    is_titled = column.means(Meaning.LABEL) or _is_corner(table, column)
    numbers_runs = column.means(Meaning.RUN | Meaning.REPLICATE) and all(
        map(str.isdecimal, column.cells)
    )
    return is_titled or numbers_runs or holds_words(column, options)


def _holds_labels(table: Table, column: Column, options: Options) -> bool:
    if column.means(Meaning.LABEL) or _is_corner(table, column):
        return True
    cells = column.cells[:_SAMPLED]
    is_first = column is table.columns[0]
    could_be_index = table.has_header and is_first and column.means(Meaning.INDEX)
    if not could_be_index and any(number_in(cell) is not None for cell in cells):
        return False
    kinds = {cell: kind_of(cell, options.words) for cell in set(cells)}
    filled = [cell for cell in cells if kinds[cell] is not Kind.GAP]
    if not filled or len(table.columns) == 1:
        return not filled and column.means(Meaning.CONDITION)
    different = set(filled)
    are_distinct = len(different) == len(filled)
    is_design = options.over_reals or table.is_worksheet
    if is_design and column.title and not are_distinct and all(cells):
        return False  # In a design, any word that recurs may be a level.
    if Kind.NUMBER in kinds.values():
        return are_distinct and (len(filled) > 2 or not column.title)
    # Among the names of several genes, one may be called mid or NO.
    levels = sum(kinds[cell] is Kind.WORD for cell in different)
    if levels and not (are_distinct and 2 * levels < len(different)):
        return False
    # Two or three repeated words may be levels that we do not know.
    are_remarks = len(different) == 1 or len(filled) < len(cells)
    return (are_distinct or is_first or are_remarks) and not any(map(_MEASURED.match, different))
