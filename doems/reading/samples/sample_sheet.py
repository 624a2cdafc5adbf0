"""A second table with a row for each sample, as sequencing pipelines have beside their counts."""

import re
from dataclasses import replace
from functools import lru_cache

from doems.errors import InputError, excerpt
from doems.reading.advice import routine
from doems.reading.cells.sources import Source, sheet_in, sheet_of
from doems.reading.layout.columns import table_of
from doems.reading.layout.guesses import as_key
from doems.reading.layout.headings import Meaning
from doems.reading.layout.table import Column, Table
from doems.reading.options import Options
from doems.reading.values import word_in
from doems.wording import listing

_FIELD = "sample_sheet"
# What pipelines add to a sample's name, when they title a column by its file.
_FILE_ENDING = re.compile(
    r"([._](aligned|sortedbycoord|sorted|sort|markdup|dedup|out|counts?|bam|sam|cram|txt|tsv|cel|gz))+$"
)
_AROUND_NAMES = re.compile(r"[\s_;,+Δ∆]+|-/-|-?(?:KO|KD|OE)$|^s[ihg]")


def sample_key(name: str) -> str:
    """One spelling of a name, for `aligned/WT-1.sorted.bam`, `WT_1`, and R's `WT.1` or `X5510`."""
    bare = _FILE_ENDING.sub("", re.split(r"[/\\]", word_in(name[:500]))[-1])
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]+", "_", bare))


def sample_sheet_text(given: Source | None) -> str:
    """A sample sheet may come in any form that a table does, or as text of several lines."""
    if given is None or (isinstance(given, str) and (not given or "\n" in given)):
        return given or ""
    try:
        # An empty file must not pass for no sample sheet at all.
        return sheet_in(given, Options()).as_text() or ",\n"
    except InputError as error:
        raise InputError(f"In the sample sheet: {error}", _FIELD) from None


@lru_cache(maxsize=2)
def _read(content: str) -> Table:
    try:
        sheet = sheet_of(content, Options())
        least = max(2, sheet.usual_width - 1) if sheet.rows else 2
        wide = (k for k, row in enumerate(sheet.rows) if row.width >= least and row.text[0] != "#")
        if (header := next(wide, None)) is None:
            raise InputError(
                "Give a table with a column of the samples' names, and others about them."
            )
        return table_of(sheet, Options(), [], header_at=header)
    except InputError as error:
        raise InputError(f"In the sample sheet: {error}", _FIELD) from None


def words_in_sample_sheet(options: Options) -> list[str]:
    """Its cells, and the words in them. The samples and any held nodes are among these."""
    if not options.sample_sheet:
        return []
    cells = {cell for column in _read(options.sample_sheet).columns for cell in column.cells}
    return [*cells, *(word for cell in cells for word in _AROUND_NAMES.split(cell))]


def with_sample_sheet(table: Table, options: Options, notices: list[str]) -> Table:
    """The table with the sheet's columns, and without the samples that the sheet lacks."""
    sheet = _read(options.sample_sheet)
    names, theirs = _joining_columns(table, sheet)
    spelling = str if set(names.cells) <= set(theirs.cells) else sample_key
    described = [_with_role(c, options) for c in sheet.columns if c is not theirs]
    used = [column for column in described if _is_used(column, options)]
    rows: dict[str, int] = {}
    for row, name in enumerate(theirs.cells):
        # A sample that was sequenced in several lanes has a row for each.
        first = rows.setdefault(spelling(name), row)
        for column in (c for c in used if name and c.cells[row] != c.cells[first]):
            place = sheet.place(row, column)
            message = f"{place} differs from {sheet.rows_text([first])}, of the same sample."
            raise InputError(f"In the sample sheet: {message}", _FIELD)
    ours = list(map(spelling, names.cells))
    if lacking := [excerpt(n) for n, key in zip(names.cells, ours, strict=True) if key not in rows]:
        notices.append(f"Not in the sample sheet, and so left out: {listing(lacking, 12)}.")
    if extra := [
        excerpt(theirs.cells[row]) for key, row in rows.items() if key and key not in ours
    ]:
        notices.append(f"In the sample sheet, but not in the table: {listing(extra, 12)}.")
    notices.append(_about(theirs, used, [column for column in described if column not in used]))
    order = [rows.get(key, 0) for key in ours]
    added = [
        replace(
            column,
            cells=[column.cells[row] for row in order],
            places=[(sheet.row_numbers[row], column.number) for row in order],
            position=0,
            in_sample_sheet=True,
        )
        for column in used
    ]
    joined = table.replacing(names, [names.having_role("ignore"), *added])
    return joined.only([row for row, key in enumerate(ours) if key in rows])


def _joining_columns(table: Table, sheet: Table) -> tuple[Column, Column]:
    """The table's column and the sheet's that share the most names."""
    candidates = [
        c for c in table.columns if c is table.columns[0] or c.means(Meaning.SAMPLE | Meaning.INDEX)
    ]
    keys = {c: set(map(sample_key, set(c.cells))) - {""} for c in (*candidates, *sheet.columns)}
    pairs = [(ours, theirs) for ours in candidates for theirs in sheet.columns]
    ours, theirs = max(pairs, key=lambda pair: len(keys[pair[0]] & keys[pair[1]]))
    if keys[ours].isdisjoint(keys[theirs]):
        raise InputError(
            f"The sample sheet names none of the table's samples. It begins with "
            f"{excerpt(theirs.cells[0])}, and the table with {excerpt(ours.cells[0])}.",
            _FIELD,
        )
    return ours, theirs


def _with_role(column: Column, options: Options) -> Column:
    column = as_key(column)
    says_what_was_done = column.may_be_key and column.means(Meaning.CONDITION)
    if says_what_was_done and len(set(column.cells)) > 1 and (options.steady or options.series):
        return column.having_role("treatment")
    return column


def _is_used(column: Column, options: Options) -> bool:
    is_named = column.title.lower() in map(str.lower, options.roles)
    return is_named or column.role != "ignore" or column.means(Meaning.CONDITION | Meaning.RUN)


def _about(names: Column, used: list[Column], unused: list[Column]) -> str:
    roles = [f"{excerpt(c.title)} ({'labels' if c.role == 'ignore' else c.role})" for c in used]
    notice = f"The sample sheet was joined by its column {names.number}."
    if used:
        notice += f" It gives {listing(roles, 12)}."
    if not unused:
        return routine(notice)
    notice += f" Not used: {listing([excerpt(c.title) for c in unused], 12)}."
    # A few values that recur may say what was done, under a title that we do not know.
    if any(1 < len(set(column.cells)) <= len(column.cells) / 2 for column in unused):
        return f"{notice} If one of them is a treatment or a condition, say so in “roles”."
    return routine(notice)
