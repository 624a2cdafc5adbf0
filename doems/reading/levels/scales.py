"""Choosing each node's scale: its own settings, cuts, words, codes or plain levels."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from doems.errors import InputError
from doems.limits import MAX_P
from doems.reading.advice import routine
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Table, find_column
from doems.reading.levels.codes import are_signs, coded_scales, reversed_scale
from doems.reading.levels.factors import own_scales
from doems.reading.levels.kmeans import cut_between
from doems.reading.levels.scale import FEW_LEVELS, Scale, cut_scale
from doems.reading.levels.settings import setting_scales
from doems.reading.levels.splits import about_cuts
from doems.reading.options import EVERY_NODE, Options
from doems.reading.samples.holds import held_rows
from doems.reading.values import number_in, word_in
from doems.wording import listing

Cuts = tuple[float, ...]
# For each node, the number in each of its cells that holds one.
Numbers = Mapping[str, dict[str, float]]


def scales_of(table: Table, roles: Roles, options: Options, notices: list[str]) -> dict[str, Scale]:
    """A node's input and output columns share one scale, as do all runs."""
    cells: dict[str, list[str]] = {}
    for column in roles.nodes:
        cells.setdefault(column.name, []).extend(column.cells)
    numbers = {name: _numbers(column) for name, column in cells.items()}
    thresholds = _thresholds(roles, options)
    if unknown := [name for name in options.orders if name not in cells]:
        notices.append(f"“levels” names {listing(unknown)}, but no factor is called so.")
    if options.over_reals or options.orders:
        return own_scales(cells, numbers, thresholds, options, notices)
    if table.is_worksheet and not (options.levels or options.expects_measurements or roles.outputs):
        own = own_scales(cells, numbers, thresholds, options, [])
        are_levels = (
            {"0"} <= {word for scale in own.values() for word in scale.words} <= set("01234")
        )
        if not are_levels and all(0 < len(s.words) <= (options.p or MAX_P) for s in own.values()):
            notices.append(routine("Each factor's own levels were numbered 0, 1, … in order."))
            return own
    settings = setting_scales(roles, numbers, options, notices, excepted=thresholds)
    numbers = {name: found for name, found in numbers.items() if name not in settings}
    cut = _cut_scales(roles, cells, numbers, thresholds, options)
    rest = {name: set(cells[name]) for name in numbers if name not in cut}
    notices += about_cuts(cut, thresholds)
    if cut and rest:
        notices.append(routine(f"Not cut, and read as levels: {listing(list(rest), 32)}."))
    elif not cut and options.expects_measurements:
        notices.append(routine("Nothing was cut, as every column already holds levels."))
    scales = cut | coded_scales(rest, numbers, options, notices)
    highest = max([1, *(scale.highest for scale in scales.values())])
    scales |= settings
    for name in {column.name for column in roles.nodes if column.inverted} - cut.keys():
        scales[name] = reversed_scale(scales[name], highest=1 if name in settings else highest)
    return {name: scales[name] for name in cells}


def _cut_scales(
    roles: Roles,
    cells: Mapping[str, list[str]],
    numbers: Numbers,
    thresholds: Mapping[str, Cuts],
    options: Options,
) -> dict[str, Scale]:
    """Those of the nodes that hold measurements, or that `thresholds` names."""
    if not options.expects_measurements:
        return {}
    inverted = {column.name for column in roles.nodes if column.inverted}
    treatments = {column.name for column in roles.treatments}
    codes: list[set[Any]] = [
        _levels_in_use(numbers.values(), options),
        set(map(number_in, options.levels)),
    ]
    codes += [{-1, 1}] * are_signs(numbers.values())
    held, scales = _held_places(roles), {}
    for name, found in numbers.items():
        values = set(found.values())
        # Differences of cycles are measurements, even where they happen to be whole.
        is_normalised = name in inverted and roles.having("reference")
        holds_levels = any(map(values.issubset, codes)) and not is_normalised
        cuts = thresholds.get(name) or (None if holds_levels else thresholds.get(EVERY_NODE))
        if not found or not (cuts or (options.discretise and not holds_levels)):
            continue
        # Of many doses in two levels, the lower is the dose 0 alone.
        are_doses = name in treatments and min(values) == 0 < max(values)
        if are_doses and not cuts and options.discretise == 2:
            cuts = (cut_between(0, min(values - {0})),)
        scales[name] = cut_scale(
            cells[name],
            found,
            cuts,
            options,
            inverted=name in inverted,
            held=() if cuts else held.get(name, ()),
        )
    return scales


def _held_places(roles: Roles) -> dict[str, set[int]]:
    """Where each node is held or inhibited, among the cells of its columns laid end to end."""
    columns, count = Counter(column.name for column in roles.nodes), len(roles.steady)
    return {
        name: {k * count + row for k in range(columns[name]) for row in rows}
        for name, rows in held_rows(roles, inhibited=True).items()
    }


def _numbers(cells: list[str]) -> dict[str, float]:
    return {cell: number for cell in set(cells) if (number := number_in(cell)) is not None}


def _levels_in_use(columns: Iterable[Mapping[str, float]], options: Options) -> set[int]:
    """The whole numbers that are levels already, in a table of measurements."""
    count = max(options.discretise or 2, options.p or 2)
    if not options.p:  # There may be a few more, if the columns of small numbers leave none out.
        few = set(range(FEW_LEVELS))
        used = set().union(*(values for c in columns if (values := set(c.values())) <= few))
        count = max(count, min(set(range(FEW_LEVELS + 1)) - used))
    return set(range(count))


def _thresholds(roles: Roles, options: Options) -> dict[str, Cuts]:
    found = {}
    for name, cuts in options.thresholds.items():
        column = find_column(name, roles.inputs) or find_column(name, roles.outputs)
        if column is None and name != EVERY_NODE:
            raise unknown_name(name, [column.name for column in roles.nodes], "thresholds")
        if column and any(word_in(cell) in options.words for cell in column.cells[:1]):
            raise InputError(f"{column.name} holds levels, not numbers to cut.", "thresholds")
        found[column.name if column else name] = cuts
    return found
