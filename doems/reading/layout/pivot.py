"""From a long table to one with a row for each sample and a column for each node.

The table comes with the roles `node` and `value` on two of its columns.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import fmean

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_KEPT_CELLS
from doems.reading.advice import Advice, Remedy, routine
from doems.reading.layout import headings
from doems.reading.layout.cycles import with_last_cycle_silent
from doems.reading.layout.guesses import as_key
from doems.reading.layout.headings import Meaning, title_pattern
from doems.reading.layout.long import keys_among
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.table import Column, Table, with_marks
from doems.reading.options import Options
from doems.reading.values import (
    UNDETERMINED,
    is_missing,
    is_undetermined,
    number_in,
    unguarded,
    word_in,
)
from doems.wording import count_of, listing, nearest

_OMITTED = title_pattern(r"omit(ted)?|excluded?|throughhole\.outlier")
_KIND_OF_WELL = title_pattern(r"task|content|(sample[ _.]?)?type")
_NO_SAMPLE = title_pattern(
    r"(ntc|nrt|nac|no[ -]?(rt|template).*|-rt|h2o|water|blank|std|standard)([ _-]?\d+)?"
)
_FLAGS = {"", "y", "n", "true", "false"}
# Machines write these for a Ct that was never reached.
_NO_SIGNAL = (0, -1, 999)
# Replicates are far apart if they differ by this share of their size, and by half the node's range.
_FAR_APART = 0.15

# For each node, its rows in the long table.
Sample = dict[str, list[int]]


def pivoted(
    long: Table,
    options: Options,
    notices: list[str],
    *,
    described_as: str = "a long table",
    is_listed: Callable[[Column], bool] | None = None,
) -> Table:
    """`is_listed` picks the columns that identify a sample, where a format knows them."""
    long = _with_silent_wells(_with_nodes_kept(long, options), notices)
    long = long.only(_measured_rows(long, notices))
    node, value = long.having("node")[0], long.having("value")[0]
    spelt: dict[str, str] = {}
    names = [spelt.setdefault(cell.lower(), unguarded(cell)) for cell in node.cells]
    others = [column for column in long.columns if column not in (node, value)]
    parting = keys_among(others, names)
    keys = list(filter(is_listed, others)) if is_listed else _without_flags(parting, names)
    notices += _about_unused(long, parting, keys, names)
    if not keys:
        raise InputError(
            f"This long table has nodes in {excerpt(node.title)}, but no column tells its samples "
            "apart. Add one for their names, or for the time."
        )
    samples = _samples(keys, names)
    if len(spelt) > MAX_COLUMNS or len(spelt) * len(samples) > MAX_KEPT_CELLS:
        message = f"{long.describe(node)} names {len(spelt):,} nodes. Name the “nodes” to keep."
        raise InputError(message, "nodes")
    notices.append(_about_columns(long, keys, others, described_as))
    firsts = [next(iter(sample.values()))[0] for sample in samples]
    wide = [as_key(replace(key, cells=[key.cells[row] for row in firsts])) for key in keys]
    wide += with_marks(_averaged(long, samples, list(spelt.values()), notices))
    return replace(
        long, columns=wide, row_numbers=[long.row_numbers[row] for row in firsts], was_long=True
    )


def _with_nodes_kept(long: Table, options: Options) -> Table:
    if not options.nodes:
        return long
    names = list(map(unguarded, long.having("node")[0].cells))
    for name in options.nodes:
        if name.lower() not in map(str.lower, names):
            raise unknown_name(name, names, "nodes")
    wanted = {name.lower() for name in (*options.nodes, *options.outputs, *options.reference)}
    kept = long.only([row for row, name in enumerate(names) if name.lower() in wanted])
    gone = set(long.row_numbers) - set(kept.row_numbers)
    source = replace(long.source, rows=[row for row in long.source.rows if row.number not in gone])
    return replace(kept, source=source, is_narrowed=True)


def _with_silent_wells(long: Table, notices: list[str]) -> Table:
    value = long.having("value")[0]
    if not (value.inverted or headings.CYCLES.fullmatch(value.title)):
        return long
    silent = {cell for cell in set(value.cells) if number_in(cell) in _NO_SIGNAL}
    cells = [UNDETERMINED if cell in silent else cell for cell in value.cells]
    return long.replacing(value, with_last_cycle_silent([replace(value, cells=cells)], notices))


def _is_in_cycles(value: Column) -> bool:
    return value.inverted or bool(headings.ANY_CYCLES.fullmatch(value.title))


def _measured_rows(long: Table, notices: list[str]) -> list[int]:
    """Each row that is left out is named in a notice, which is amber if a value may be lost."""
    node, value = long.having("node")[0], long.having("value")[0]
    rows = list(range(len(long.row_numbers)))

    def leave_out(column: Column, cells: set[str], why: str, *, is_usual: bool) -> None:
        nonlocal rows
        if gone := [row for row in rows if column.cells[row] in cells]:
            rows = [row for row in rows if column.cells[row] not in cells]
            notice = f"{count_of(len(gone), 'row')} left out, {why}: {long.rows_text(gone)}."
            is_usual |= all(number_in(value.cells[row]) is None for row in gone)
            notices.append(routine(notice) if is_usual else notice)

    for column in long.columns:
        marks = _marks_to_leave_out(column, in_cycles=_is_in_cycles(value))
        leave_out(column, marks, "as blanks, standards or omitted wells", is_usual=True)
    gaps = {cell for cell in set(value.cells) if is_missing(cell) and not is_undetermined(cell)}
    leave_out(value, gaps, "with no value", is_usual=True)
    totals = set(filter(headings.SUMMARY.fullmatch, set(long.columns[0].cells)))
    leave_out(long.columns[0], totals, "as totals", is_usual=False)
    leave_out(node, {""}, "as no node is named there", is_usual=False)
    for column in long.columns:
        if column.means(Meaning.SAMPLE) and any(column.cells[row] for row in rows):
            leave_out(column, {""}, "as wells with no sample name", is_usual=False)
            break
    if not rows:
        raise InputError(f"{long.describe(value)} holds no value of any node.")
    return rows


def _marks_to_leave_out(column: Column, *, in_cycles: bool) -> set[str]:
    cells = set(column.cells)
    if _OMITTED.fullmatch(column.title):
        return {cell for cell in cells if word_in(cell) in ("true", "yes", "y", "1")}
    if _KIND_OF_WELL.fullmatch(column.title):
        return {
            c
            for c in cells
            if _NO_SAMPLE.fullmatch(c) or re.match("(?i)(pos|neg)(itive|ative)? c(on)?tro?l", c)
        }
    # Outside qPCR, NTC is the non-targeting control.
    names_samples = in_cycles and column.means(Meaning.SAMPLE)
    return set(filter(_NO_SAMPLE.fullmatch, cells)) if names_samples else set()


def _without_flags(keys: list[Column], names: list[str]) -> list[Column]:
    """Named samples have equally many wells. A column that spoils this only marks some wells."""

    def evenness(columns: list[Column]) -> float:
        wells = Counter(zip(names, *(column.cells for column in columns), strict=True))
        return max(Counter(wells.values()).values()) / len(wells)

    def is_flag(column: Column) -> bool:
        if column.is_stated or column.means(Meaning.KEY):
            return False
        return evenness(keys) < evenness([key for key in keys if key is not column])

    are_named = any(key.means(Meaning.SAMPLE) for key in keys)
    return [key for key in keys if not (are_named and is_flag(key))]


def _about_unused(
    long: Table, parting: list[Column], keys: list[Column], names: list[str]
) -> Iterator[str]:
    """A column that is no key may still part whole samples."""
    values = list(zip(names, *(key.cells for key in keys), strict=True))
    for column in parting:
        is_flag = set(map(str.lower, column.cells)) <= _FLAGS
        if not is_flag and len(set(zip(values, column.cells, strict=True))) > len(set(values)):
            yield Advice(
                f"{long.describe(column)} was not used, so rows that differ in it were averaged.",
                long.remedy("Tell samples apart by it", column, "experiment"),
            )


def _samples(keys: list[Column], names: list[str]) -> list[Sample]:
    spellings = [{cell: word_in(cell) for cell in set(key.cells)} for key in keys]
    samples: dict[tuple[str, ...], Sample] = {}
    for row, cells in enumerate(zip(*(key.cells for key in keys), strict=True)):
        sample = samples.setdefault(tuple(map(dict.__getitem__, spellings, cells)), {})
        sample.setdefault(names[row], []).append(row)
    return list(samples.values())


def _about_columns(long: Table, keys: list[Column], others: list[Column], described_as: str) -> str:
    def titles(columns: list[Column]) -> str:
        return listing([excerpt(c.title) if c.title else f"column {c.number}" for c in columns], 12)

    node, value = long.having("node")[0], long.having("value")[0]
    notice = (
        f"Read as {described_as}: nodes from {titles([node])}, values from {titles([value])}, "
        f"and samples from {titles(keys)}."
    )
    if unused := [column for column in others if column not in keys and any(column.cells)]:
        notice += f" Not used: {titles(unused)}."
    undo: list[Remedy] = []
    if node.title and not long.is_exact:
        undo.append(long.remedy("Read it as a wide table", node, "ignore"))
    return routine(notice, *undo)


def _averaged(
    long: Table, samples: list[Sample], names: list[str], notices: list[str]
) -> list[Column]:
    """A column for each node, with the mean of its technical replicates."""
    value = long.having("value")[0]
    by_cell = {cell: number_in(cell) for cell in set(value.cells)}
    numbers = [by_cell[cell] for cell in value.cells]
    are_levels = all(x is None or x in range(5) for x in by_cell.values())
    columns, sizes, far_apart = [], [], []
    for name in names:
        cells, places = [], []
        every = [x for s in samples for row in s.get(name, ()) if (x := numbers[row]) is not None]
        half_range = (max(every, default=0) - min(every, default=0)) / 2
        for sample in samples:
            rows = sample.get(name, [])
            found = [x for row in rows if (x := numbers[row]) is not None]
            # A word is passed on as it is, so that it can be refused with its place.
            words = [k for k in rows if numbers[k] is None and not is_undetermined(value.cells[k])]
            row = (words or rows or next(iter(sample.values())))[0]
            places.append((long.row_numbers[row], value.number))
            if are_levels and len({word_in(value.cells[k]) for k in rows}) > 1:
                problem = f"differs from {long.rows_text(rows[1:])}, of the same node and sample."
                raise long.error(rows[0], value, f"{problem} Add a column that tells them apart.")
            if len(rows) < 2 or words:
                cells.append(value.cells[row] if rows else "")
                continue
            cells.append(f"{fmean(found):.10g}" if 2 * len(found) >= len(rows) else UNDETERMINED)
            sizes.append(len(rows))
            tolerated = max([half_range, *(_FAR_APART * abs(x) for x in found)])
            if found and max(found) - min(found) > tolerated:
                far_apart.append(row)
        columns.append(
            Column(value.number, name, cells, inverted=_is_in_cycles(value), places=places)
        )
    counts = Counter(name for sample in samples for name in sample)
    if rare := [name for name in names if 4 * counts[name] < len(samples)]:
        hint = nearest(rare[0], [name for name in names if name not in rare])
        notices.append(f"Measured in few of the samples: {listing(rare)}.{hint}")
    if sizes:
        notice = (
            f"Technical replicates were averaged: {count_of(len(sizes), 'value')}, each from up to "
            f"{max(sizes)} rows of the same node and sample."
        )
        notices.append(routine(notice))
    if far_apart:
        notices.append(
            f"The replicates of {long.rows_text(sorted(far_apart))} differ widely, but were "
            "averaged. If they are different samples, add a column that tells them apart."
        )
    return columns
