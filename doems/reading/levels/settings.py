"""Cells that say what was set. They are levels, even in a column of measurements."""

import re
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from math import isclose

from doems.reading.advice import routine
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column
from doems.reading.levels.scale import FEW_LEVELS, Scale
from doems.reading.options import Options
from doems.reading.samples.holds import held_rows
from doems.reading.values import is_missing, number_in, number_text, set_level_text, word_in
from doems.wording import listing


def setting_scales(
    roles: Roles,
    numbers: Mapping[str, Mapping[str, float]],
    options: Options,
    notices: list[str],
    *,
    excepted: Container[str],
) -> dict[str, Scale]:
    """Treatments and factors that were set to a few numbers. A cut could merge two of those."""
    scales, room = {}, min(options.p or FEW_LEVELS, FEW_LEVELS)
    measured = {column.name for column in roles.outputs}
    for column in roles.inputs:
        found, is_treatment = dict(numbers[column.name]), column in roles.treatments
        if column.name in excepted or len(set(found.values())) > room:
            continue
        gaps: dict[str, int | None] = dict.fromkeys(set(column.cells) - found.keys())
        if not all(map(is_missing, gaps)):
            continue
        if is_treatment and "" in gaps and min(found.values(), default=1) > 0:
            found[""] = 0
            notices.append(routine(f"Where {column.name} is empty, it was read as not given."))
        settings = sorted(set(found.values()))
        if is_treatment and set(settings) <= {0, 1}:
            scales[column.name] = Scale(gaps | {cell: int(x) for cell, x in found.items()})
            continue
        # Small whole numbers, and those in `levels`, are levels as they stand.
        plain = range(room if len(settings) > 2 else 3), set(map(number_in, options.levels))
        are_levels = any(map(set(settings).issubset, plain))
        if are_levels or column.inverted or not 1 < len(settings) <= room:
            continue
        has_no_outcome = bool(measured) and column.name not in measured
        is_factor = settings == [-1, 0, 1] or (has_no_outcome and _were_set(column, found))
        if is_treatment or (is_factor and len(settings) > (options.discretise or room)):
            levels = gaps | {cell: settings.index(x) for cell, x in found.items()}
            scales[column.name] = Scale(levels, tuple(map(number_text, settings)), values=found)
    if own := [
        f"{name} ({', '.join(scale.words)})" for name, scale in scales.items() if scale.words
    ]:
        notices.append(
            routine(f"Each of these settings is a level of its own: {listing(own, 12)}.")
        )
    return scales


def _were_set(column: Column, numbers: Mapping[str, float]) -> bool:
    """A factor's settings each come again, or lie evenly about a centre, as measurements do not."""
    counts = Counter(numbers[cell] for cell in column.cells if cell in numbers)
    ordered = sorted(counts)
    middles = [low / 2 + high / 2 for low, high in zip(ordered, reversed(ordered), strict=True)]
    is_symmetric = all(
        isclose(middle, middles[0], rel_tol=0.01, abs_tol=1e-9) for middle in middles
    )
    return min(counts.values()) > 1 or (is_symmetric and counts.total() >= 1.5 * len(counts))


def with_set_levels(roles: Roles, options: Options, *, is_ours: bool) -> Roles:
    """The digits that were set become cells such as “level 1 (set)”, which no cut takes in.

    In any table they are a column of levels whose own output is measured. In a sheet of ours they
    are also the cells of held nodes, and all that we wrote before a node was first measured.
    """
    if not options.expects_measurements or options.over_reals:
        return roles
    most_cuts = max(map(len, options.thresholds.values()), default=0)
    digits = {str(level) for level in range(max(options.discretise or 2, most_cuts + 1))}

    def holds_levels(cells: Iterable[str]) -> bool:
        return all(number_in(cell) is None or word_in(cell) in digits for cell in cells)

    measured = {column.name for column in roles.nodes if not holds_levels(column.cells)}
    held = held_rows(roles) if is_ours else {}
    batches = _batches(roles) if is_ours else []
    changed = {}
    for column in roles.nodes:
        if column.name not in measured or column in roles.treatments:
            continue
        rows = {row for row in held.get(column.name, ()) if word_in(column.cells[row]) in digits}
        if column.role == "input" and holds_levels(column.cells):
            rows.update(range(len(column.cells)))
        # We write digits only while the table so far holds nothing else for this node.
        in_batches = [[column.cells[row] for row in batch] for batch in batches]
        if batches and holds_levels(in_batches[0]) and not all(map(is_missing, in_batches[0])):
            for batch, cells in zip(batches, in_batches, strict=True):
                rows.update(batch if holds_levels(cells) else ())
        if rows:
            changed[column] = _with_levels_at(column, rows)
    return roles.replacing(changed)


def _batches(roles: Roles) -> list[list[int]]:
    """The rows that were filled in together. The table that was first given to us comes first.

    The start of a planned run is written by us and its end by the user, so they are kept apart.
    """
    identifiers, runs = roles.having("id"), roles.having("experiment")
    blank: Sequence[str] = [""] * len(roles.steady)
    keys = zip(
        identifiers.cells if identifiers else blank, runs.cells if runs else blank, strict=True
    )
    batches: dict[Hashable, list[int]] = {}
    started = set()
    for row, (identifier, run) in enumerate(keys):
        planned = bool(re.fullmatch(r"new\d+", run))
        key = identifier.partition("-")[0], planned, planned and run not in started
        batches.setdefault(key, []).append(row)
        started.add(run)
    return list(batches.values())


def _with_levels_at(column: Column, rows: set[int]) -> Column:
    cells = list(column.cells)
    for row in rows:
        if (number := number_in(cells[row])) is not None:
            cells[row] = set_level_text(int(number))
    return replace(column, cells=cells)
