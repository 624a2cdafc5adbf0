"""Choosing each node's scale: cuts, words, codes or plain levels."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from typing import Any

from doems.errors import InputError
from doems.limits import MAX_P
from doems.reading.advice import routine
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.roles import Roles, find_column
from doems.reading.layout.table import Table
from doems.reading.levels.factors import own_scales
from doems.reading.levels.kmeans import cut_between
from doems.reading.levels.scale import Scale, about_cuts, cut_scale
from doems.reading.options import EVERY_NODE, Options
from doems.reading.samples.conditions import is_control
from doems.reading.samples.holds import held_rows, inhibitor_targets
from doems.reading.values import (
    LADDERS,
    SWITCHES,
    is_missing,
    is_undetermined,
    number_in,
    number_text,
    stated_level,
    word_in,
)
from doems.wording import listing

FEW_LEVELS = 5

Ladder = tuple[str, ...]


def scales_of(table: Table, roles: Roles, options: Options, notices: list[str]) -> dict[str, Scale]:
    """A node's input and output columns share one scale, as do all runs."""
    cells: dict[str, list[str]] = {}
    for column in roles.nodes:
        cells.setdefault(column.name, []).extend(column.cells)
    numbers = {name: _numbers(column) for name, column in cells.items()}
    thresholds, scales = _thresholds(roles, options), {}
    if unknown := [name for name in options.orders if name not in cells]:
        notices.append(f"“levels” names {listing(unknown)}, but no factor is called so.")
    if options.over_reals or options.orders:
        return own_scales(cells, numbers, thresholds, options, notices)
    if table.is_worksheet and not (options.levels or options.expects_measurements or roles.outputs):
        own = own_scales(cells, numbers, thresholds, options, [])
        used = {word for scale in own.values() for word in scale.words}
        coded = {"0"} <= used <= set("01234")
        if not coded and all(0 < len(s.words) <= (options.p or MAX_P) for s in own.values()):
            notices.append(routine("Each factor's own levels were numbered 0, 1, … in order."))
            return own
    inverted = {column.name for column in roles.nodes if column.inverted}
    # Differences and ratios are measurements, even where they happen to be whole.
    derived = {c.name for c in roles.nodes if c.inverted and roles.having("reference")}
    switches = _switches(roles, numbers, thresholds, notices)
    switches |= _settings(roles, numbers, thresholds, options, notices)
    numbers = {name: found for name, found in numbers.items() if name not in switches}
    held = _held_places(roles) if options.expects_measurements else {}
    doses = {column.name for column in roles.treatments if numbers.get(column.name)}
    signs = _are_signs(numbers.values())
    codes: list[set[Any]] = [
        _levels_in_use(numbers.values(), options),
        set(map(number_in, options.levels)),
    ]
    for name, found in numbers.items():
        values = set(found.values())
        coded = (signs and values <= {-1, 1}) or any(map(values.issubset, codes))
        coded &= name not in derived
        default = None if coded else thresholds.get(EVERY_NODE)
        if name in doses and 0 == min(values) < max(values) and (options.discretise or 0) == 2:
            default = default or (cut_between(0, min(values - {0})),) * (not coded) or None
        if found and (name in thresholds or default or (options.discretise and not coded)):
            scales[name] = cut_scale(
                cells[name],
                found,
                thresholds.get(name, default),
                options,
                name in inverted,
                held=held.get(name, ()),
            )
    rest = {name: set(cells[name]) for name in numbers if name not in scales}
    if scales:
        notices += about_cuts(scales, list(rest), thresholds)
    elif options.expects_measurements:
        notices.append(routine("Nothing was cut, as every column already holds levels."))
    used = {word_in(cell) for name, found in rest.items() for cell in found - numbers[name].keys()}
    ladders = [options.levels] if options.levels else []
    ladders += [("-1", "1")] * (signs and not options.levels) + _ladders(used)
    columns = [(found, numbers[name]) for name, found in rest.items()]
    mixed = [ladder for ladder in ladders if _stands_beside_digits(ladder, columns, options)]
    for name, uncut in rest.items():
        scales[name] = _coded(uncut, numbers[name], ladders, mixed, options)
    usual = tuple(map(str, range(len(options.levels))))
    if options.levels != usual and all(scale.words != options.levels for scale in scales.values()):
        notices.append(
            "“levels” changed nothing, as no column holds those words. It cannot reorder "
            "measurements: a higher value is always a higher level."
        )
    for words in dict.fromkeys(
        s.words for s in scales.values() if s.words not in ((), options.levels)
    ):
        notice = f"{listing(words)} were read as the levels {listing(range(len(words)))}."
        notices.append(routine(notice))
    scales |= switches
    top = max([1, *(scale.highest for scale in scales.values())])
    for name in inverted:
        if not scales[name].cuts:
            scales[name] = _reversed(scales[name], 1 if name in switches else top)
    return {name: scales[name] for name in cells}


def _held_places(roles: Roles) -> dict[str, set[int]]:
    """Where each node is held or inhibited, among the cells of its columns laid end to end."""
    held, count = held_rows(roles), len(roles.steady)
    for column, target in inhibitor_targets(roles).items():
        absent = {
            cell
            for cell in set(column.cells)
            if is_control(cell) or not SWITCHES.get(cell.lower(), 1)
        }
        given = (row for row, cell in enumerate(column.cells) if cell not in absent)
        held.setdefault(target, set()).update(given)
    columns = Counter(column.name for column in roles.nodes)
    return {
        name: {k * count + row for k in range(columns[name]) for row in rows}
        for name, rows in held.items()
    }


def _reversed(scale: Scale, highest: int) -> Scale:
    words = scale.words or tuple(map(str, range(highest + 1)))
    given = {c: k for c, k in scale.levels.items() if k is not None and not is_undetermined(c)}
    levels = {cell: len(words) - 1 - level for cell, level in given.items()}
    return Scale({**scale.levels, **levels}, words, inverted=True)


def _switches(
    roles: Roles,
    numbers: Mapping[str, Mapping[str, float]],
    cut: Container[str],
    notices: list[str],
) -> dict[str, Scale]:
    """Treatments written as 0 and 1, which are levels whatever the measured nodes hold."""
    scales = {}
    for column in roles.treatments:
        found = numbers[column.name]
        others = set(column.cells) - found.keys()
        if column.name in cut or set(found.values()) - {0, 1} or not all(map(is_missing, others)):
            continue
        levels = dict.fromkeys(others) | {cell: int(x) for cell, x in found.items()}
        if "" in others and 0 not in found.values():
            levels[""] = 0
            notices.append(routine(f"Where {column.name} is empty, it was read as not given."))
        scales[column.name] = Scale(levels)
    return scales


def _settings(
    roles: Roles,
    numbers: Mapping[str, Mapping[str, float]],
    cut: Container[str],
    options: Options,
    notices: list[str],
) -> dict[str, Scale]:
    """Doses and factors that were set to a few numbers. A cut would merge two of their settings."""
    scales, room = {}, min(options.p or FEW_LEVELS, FEW_LEVELS)
    measured = {column.name for column in roles.outputs}
    for column in roles.inputs:
        found = numbers[column.name]
        settings = sorted(set(found.values())) if len(found) <= 4 * room else []
        others = set(column.cells) - found.keys() if settings else set()
        is_dose = column in roles.treatments
        not_given = is_dose and "" in others and min(settings) > 0
        settings = [0.0] * not_given + settings
        # A factor has no outcome of its own, and its settings come again.
        is_factor = measured and column.name not in measured
        is_factor = is_factor and 3 * len(settings) <= 2 * len(column.cells)
        would_merge = len(settings) > (options.discretise or room)
        if (
            (is_dose or (would_merge and (is_factor or settings == [-1, 0, 1])))
            and 1 < len(settings) <= room
            and not set(found.values()) <= set(range(room if len(settings) > 2 else 3))
            and not set(settings) <= set(map(number_in, options.levels))
            and all(map(is_missing, others))
            and not (column.name in cut or column.inverted)
        ):
            values = {**found, **({"": 0.0} if not_given else {})}
            levels = dict.fromkeys(others) | {cell: settings.index(x) for cell, x in values.items()}
            scales[column.name] = Scale(levels, tuple(map(number_text, settings)), values=values)
    if scales:
        kept = listing([f"{name} ({', '.join(s.words)})" for name, s in scales.items()], 12)
        notices.append(routine(f"Each of these settings is a level of its own: {kept}."))
    return scales


def _numbers(cells: list[str]) -> dict[str, float]:
    return {cell: number for cell in set(cells) if (number := number_in(cell)) is not None}


def _are_signs(columns: Iterable[Mapping[str, float]]) -> bool:
    """Whether the design is coded −1 and +1. Beside a 0, they could be two levels of three."""
    coded = [values for found in columns if (values := set(found.values())) <= {-1, 0, 1}]
    return set().union(*coded) in ({-1}, {-1, 1})


def _levels_in_use(columns: Iterable[Mapping[str, float]], options: Options) -> set[int]:
    """The whole numbers that are levels already, in a table of measurements."""
    count = max(options.discretise or 2, options.p or 2)
    if not options.p:  # a few more, if the columns of small numbers leave none of them out
        few = set(range(FEW_LEVELS))
        used = set().union(*(values for c in columns if (values := set(c.values())) <= few))
        count = max(count, min(set(range(FEW_LEVELS + 1)) - used))
    return set(range(count))


def _thresholds(roles: Roles, options: Options) -> dict[str, tuple[float, ...]]:
    found = {}
    for name, cuts in options.thresholds.items():
        column = find_column(name, roles.inputs) or find_column(name, roles.outputs)
        if column is None and name != EVERY_NODE:
            raise unknown_name(name, [column.name for column in roles.nodes], "thresholds")
        if column and any(word_in(cell) in options.words for cell in column.cells[:1]):
            raise InputError(f"{column.name} holds levels, not numbers to cut.", "thresholds")
        found[column.name if column else name] = cuts
    return found


def _ladders(used: set[str]) -> list[Ladder]:
    """Of each family of ladders, the one that holds most of the table's words."""
    best: dict[str, Ladder] = {}
    for ladder in LADDERS:
        rival = best.setdefault(ladder[0], ladder)
        best[ladder[0]] = max(rival, ladder, key=lambda words: len(used & set(words)))
    return [ladder for ladder in best.values() if used & set(ladder) - {"-"}]


def _stands_beside_digits(
    ladder: Ladder, columns: list[tuple[set[str], dict[str, float]]], options: Options
) -> bool:
    """Whether columns mix these words with their levels, as a sheet of ours that was filled in."""
    if any(number_in(word) is not None for word in ladder):
        return False
    words, beside, everywhere = set(ladder) - {"-"}, set[float](), set[float]()
    for cells, numbers in columns:
        everywhere.update(numbers.values())
        if words & set(map(word_in, cells - numbers.keys())):
            beside.update(numbers.values())
    if ladder == options.levels:
        return bool(beside) and 0 in everywhere
    # A lone 0 may lie between down and up, and beside a 2, high need not be 1.
    return {0, 1} <= beside and everywhere <= set(range(len(ladder)))


def _coded(
    cells: set[str],
    numbers: Mapping[str, float],
    ladders: list[Ladder],
    mixed: list[Ladder],
    options: Options,
) -> Scale:
    texts, most = cells - numbers.keys(), options.p or MAX_P
    gaps: dict[str, int | None] = {
        c: 0 if is_undetermined(c) else None for c in texts if is_missing(c)
    }
    plain = {cell: int(x) for cell, x in numbers.items() if 0 <= x < most and x.is_integer()}
    plain |= {cell: k for cell in texts if (k := stated_level(cell)) is not None and k < most}
    plain |= {cell: SWITCHES[cell.lower()] for cell in texts if cell.lower() in SWITCHES}
    words = {cell: word_in(cell) for cell in cells} if ladders else {}
    for ladder in ladders:
        levels = {cell: ladder.index(word) for cell, word in words.items() if word in ladder}
        if levels and ladder in mixed and (numbers or levels.keys() - gaps.keys()):
            digits = {cell: k for cell, k in plain.items() if cell in numbers and k < len(ladder)}
            return Scale(gaps | digits | levels, ladder)
        # Among other cells a dash is an empty one, and a stray word is a slip.
        fits = bool(levels.keys() - gaps.keys() if len(gaps) < len(cells) else levels)
        if ladder == options.levels:
            fits |= bool(numbers) and any(number_in(word) is not None for word in ladder)
        else:
            fits &= plain.keys() <= levels.keys()
        if fits:
            return Scale(gaps | levels, ladder)
    return Scale(gaps | plain)
