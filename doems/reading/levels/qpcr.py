"""Values that fall as a gene rises, and normalising by housekeeping genes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import fmean

import numpy as np

from doems.algebra import join_names
from doems.errors import InputError, excerpt
from doems.reading.advice import Advice, Remedy, routine
from doems.reading.cells.sheet import Sheet
from doems.reading.layout.cycles import look_like_cycles, with_last_cycle_silent
from doems.reading.layout.headings import CYCLES_IN_TEXT, is_marked_output
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column, Table, find_column
from doems.reading.levels.refusals import CUTTING
from doems.reading.levels.scale import FEW_LEVELS, Scale
from doems.reading.options import TREATMENTS, Options
from doems.reading.values import is_missing, is_undetermined, number_in
from doems.wording import listing

_HOUSEKEEPING = re.compile(
    r"(?i)(actb|(b|beta|β)?-?actin|gapdh|hprt1?|b2m|tbp|rplp0|rpl13a|ppia|gusb|ubc|18s|u6)\b"
)
_FLIP = Remedy("Read high values as off", {"invert": "true"})


def cycles_mentioned(sheet: Sheet) -> str:
    """The first word that suggests Ct values, if any."""
    found = CYCLES_IN_TEXT.search("\n".join(row.text for row in sheet.rows[:2000]))
    return found[0] if found else ""


def as_relative_amounts(
    table: Table, roles: Roles, options: Options, notices: list[str], *, mentions_cycles: bool
) -> tuple[Table, Roles]:
    """Nodes are marked as inverted, and their values normalised by any references."""
    roles = _with_inversions(roles, options)
    are_inverted = any(column.inverted for column in roles.nodes)
    if are_inverted:
        roles = _without_last_cycle(roles, notices)
    if not roles.having("reference"):
        return table, roles
    table, roles = _without_empty_samples(table, roles, notices)
    return table, _normalised(table, roles, are_inverted or mentions_cycles, notices)


def _without_last_cycle(roles: Roles, notices: list[str]) -> Roles:
    columns = [column for column in roles.nodes if column.inverted] + roles.all_having("reference")
    return roles.replacing(
        dict(zip(columns, with_last_cycle_silent(columns, notices), strict=True))
    )


def _without_empty_samples(table: Table, roles: Roles, notices: list[str]) -> tuple[Table, Roles]:
    """Where a reference has no signal, there was no sample. In a series, a gap stays."""
    references = list(zip(*(column.cells for column in roles.all_having("reference")), strict=True))
    empty = [row for row, cells in enumerate(references) if any(map(is_undetermined, cells))]
    if not empty or roles.series or len(empty) == len(references):
        return table, roles
    notices.append(f"Left out, as a reference has no signal there: {table.rows_text(empty)}.")
    kept = sorted(set(range(len(references))) - set(empty))
    table = replace(table, columns=roles.columns).only(kept)
    roles = roles.replacing(dict(zip(roles.columns, table.columns, strict=True)))
    return table, replace(roles, steady=[roles.steady[row] for row in kept])


def _with_inversions(roles: Roles, options: Options) -> Roles:
    """`invert` overrules the titles. True spares treatments, and levels beside measurements."""
    if options.invert is None:
        names = {column.name for column in roles.nodes if column.inverted}
    elif isinstance(options.invert, tuple):
        names = set()
        for name in options.invert:
            known = [*roles.inputs, *roles.all_having("reference")]
            if (column := find_column(name, known) or find_column(name, roles.outputs)) is None:
                raise unknown_name(name, [node.name for node in roles.nodes], "invert")
            names.add(column.name)
    else:
        nodes = [c for c in roles.nodes if options.invert and c.role not in TREATMENTS]
        names = {column.name for column in list(filter(_is_measured, nodes)) or nodes}
    changed = (column for column in roles.nodes if column.inverted != (column.name in names))
    return roles.replacing({c: replace(c, inverted=c.name in names) for c in changed})


def _is_measured(column: Column) -> bool:
    numbers = {number_in(cell) for cell in set(column.cells)} - {None}
    return not numbers <= {0, 1, 2} or all(map(is_missing, column.cells))


def _normalised(table: Table, roles: Roles, in_cycles: bool, notices: list[str]) -> Roles:
    """Each measurement less its sample's mean reference, for Ct, or else divided by it."""
    references = roles.all_having("reference")
    later = [column for column in references if is_marked_output(column.title)]
    earlier = [column for column in references if column not in later] or later
    before, after = (_means(table, columns, in_cycles) for columns in (earlier, later or earlier))
    changed, lost = {}, set()
    for column in roles.nodes:
        if column.role in TREATMENTS or not (column.inverted or _is_measured(column)):
            continue
        cells, means = list(column.cells), after if is_marked_output(column.title) else before
        for row, (value, mean) in enumerate(zip(map(number_in, cells), means, strict=True)):
            if mean is None and (value is not None or is_undetermined(cells[row])):
                cells[row] = ""
                lost.add(row)
            elif value is not None and mean is not None:
                cells[row] = f"{round(value - mean, 9) if in_cycles else value / mean:.10g}"
        changed[column] = replace(column, cells=cells)
    names = listing(list(dict.fromkeys(column.name for column in references)))
    how = "ΔCt: each value less" if in_cycles else "ratios: each value divided by"
    of = "the mean of " * (len(earlier) > 1)
    notices.append(routine(f"Normalised as {how} {of}{names} in the same sample."))
    if lost:
        where = table.rows_text(sorted(lost))
        notices.append(f"A reference has no value in {where}, so nothing there was used.")
    return replace(roles.replacing(changed), in_cycles=in_cycles)


def _means(table: Table, references: list[Column], in_cycles: bool) -> list[float | None]:
    means: list[float | None] = []
    for row in range(len(table.row_numbers)):
        values = []
        for column in references:
            if (value := number_in(cell := column.cells[row])) is None:
                if is_missing(cell):
                    continue
                raise table.error(row, column, f"holds {excerpt(cell)}, which is not a number.")
            if value <= 0 and not in_cycles:
                problem = f"holds {excerpt(cell)}, but a reference must be above 0 to divide by."
                raise table.error(row, column, Advice(problem, _FLIP), "reference")
            values.append(value)
        means.append(fmean(values) if len(values) == len(references) else None)
    if not any(mean is not None for mean in means):
        raise InputError("No sample has a value for every “reference”.", "reference")
    return means


def about_cycles(
    word: str, roles: Roles, scales: Mapping[str, Scale], options: Options
) -> Iterator[str]:
    if inverted := [name for name, scale in scales.items() if scale.inverted]:
        undo = Remedy("Read high values as on", {"invert": "false"})
        yield routine(f"High values were read as off, as for Ct: {listing(inverted, 12)}.", undo)
        if uncut := [n for n in inverted if not scales[n].cuts and scales[n].highest >= FEW_LEVELS]:
            notice = f"Each whole number of {listing(uncut)} was read as a level of its own."
            yield Advice(f"{notice} If they are measurements, use “discretise”.", *CUTTING)
        constant = [name for name in inverted if _HOUSEKEEPING.match(name)]
        if constant and not roles.having("reference"):
            yield Advice(
                f"{listing(constant)} may be there to correct for loading, but the values were not "
                "normalised. If so, give that as the “reference”.",
                Remedy(
                    f"Normalise by {listing(constant)}", {"reference": join_names(tuple(constant))}
                ),
            )
    elif options.invert is None:
        measured = [s.measurements for s in scales.values() if s.cuts or s.highest > 9]
        values, hint = np.concatenate([[], *measured]), word and excerpt(word)
        if not word and len(values) and look_like_cycles(values):
            hint = f"The highest value, {values.max():g}, recurs as a last cycle would. That"
        if hint and measured and not all(len(each) and (each <= 0).all() for each in measured):
            yield Advice(
                f"{hint} suggests Ct values, which are high where a gene is off. But a "
                "higher value was read as a higher level, so on and off may be swapped. If they "
                "are Ct or ΔCt values, use “invert”, or negate them.",
                _FLIP,
            )
