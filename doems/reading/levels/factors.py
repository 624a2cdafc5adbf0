"""Over the reals, each factor has its own levels: its distinct numbers, or its words in order."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from doems.errors import excerpt
from doems.limits import MAX_P
from doems.reading.advice import routine
from doems.reading.layout.worksheets import is_continuum
from doems.reading.levels.scale import Scale, cut_scale
from doems.reading.levels.splits import about_cuts
from doems.reading.options import EVERY_NODE, Options
from doems.reading.values import (
    LADDERS,
    SWITCHES,
    WITH_UNIT,
    is_missing,
    number_in,
    unguarded,
    word_in,
)

_FRACTION = re.compile(r"[-+]?[0-9]{1,20}/[1-9][0-9]{0,19}")
_ORDERS = (
    *LADDERS,
    ("-", "0", "+"),
    ("none", "very low", "low", "mid", "middle", "medium", "med", "high", "very high"),
    ("lo", "l", "m", "h", "hi"),
    ("small", "medium", "large"),
    ("short", "medium", "long"),
    ("slow", "medium", "fast"),
    ("cold", "warm", "hot"),
)


def own_levels(
    cells: Iterable[str], order: Sequence[str] = ()
) -> tuple[tuple[str, ...], tuple[Fraction, ...]]:
    """A factor's levels as they were written, lowest first, and as numbers.

    Words count 0, 1, 2, …: in the given order, or their plain one, or else the alphabet's.

    >>> own_levels(["20 mM", "0", "5 mM", "5 mM"])
    (('0', '5 mM', '20 mM'), (Fraction(0, 1), Fraction(5, 1), Fraction(20, 1)))
    >>> own_levels(["high", "Low", "low"])[0], own_levels(["M10", "M9", "LB"])[0]
    (('Low', 'high'), ('LB', 'M9', 'M10'))
    """
    places = places_of(list(dict.fromkeys(cells)), order)
    labels: dict[Fraction, str] = {}
    for cell, place in places.items():
        labels.setdefault(place, unguarded(cell))
    return tuple(labels[place] for place in sorted(labels)), tuple(sorted(labels))


def places_of(cells: list[str], order: Sequence[str] = ()) -> dict[str, Fraction]:
    """Each of these different cells as a number. Gaps are left out."""
    words = {word_in(cell) for cell in cells}
    # “None” is a level of many a factor, and so is a dash beside a plus.
    meant = {"none", *order, *["-"] * ("+" in words)}
    cells = [cell for cell in cells if not is_missing(cell) or word_in(cell) in meant]
    if (numbers := _numbers(cells)) is not None:
        return numbers
    words = {word_in(cell) for cell in cells}
    if words <= SWITCHES.keys():
        return {cell: Fraction(SWITCHES[word_in(cell)]) for cell in cells}
    order = list(map(word_in, order))
    ladder = next((ladder for ladder in (order, *_ORDERS) if words <= set(ladder)), None)
    ordered = sorted(words, key=ladder.index if ladder else _alphabetically)
    ranks = {word: Fraction(rank) for rank, word in enumerate(ordered)}
    return {cell: ranks[word_in(cell)] for cell in cells}


def _is_slip(cell: str, among_numbers: bool) -> bool:
    """A word among numbers is one, and so are a spreadsheet's error and a garbled number."""
    if is_missing(cell) or word_in(cell) == "+" or _numbers([cell]) is not None:
        return False
    return among_numbers or bool(re.fullmatch(r"#[A-Z/0]+[!?]|\([\d.,]+\)|[\d.,]+-", cell))


def _has_plain_order(labels: Sequence[str], order: Sequence[str]) -> bool:
    words = set(map(word_in, labels))
    known = any(words <= set(ladder) for ladder in (order, *_ORDERS, SWITCHES))
    return len(words) < 3 or known or _numbers(list(labels)) is not None


def _numbers(cells: list[str]) -> dict[str, Fraction] | None:
    """If every cell is a number, with at most one unit among them."""
    numbers, units = {}, set()
    for cell in cells:
        text = "0" if cell.lower() == "none" else unguarded(cell)
        if number_in(text) is None and (dose := WITH_UNIT.fullmatch(text)):
            text = dose[1]
            units.add(dose[2])
        if _FRACTION.fullmatch(text):
            numbers[cell] = Fraction(text)
        elif (number := number_in(text)) is not None and len(units) < 2:
            numbers[cell] = Fraction(repr(number))
        else:
            return None
    return numbers


def _alphabetically(word: str) -> str:
    """M9 before M10, and “none” before all."""
    return "" if word == "none" else re.sub(r"\d+", lambda digits: digits[0].zfill(20), word)


def own_scales(
    cells: Mapping[str, list[str]],
    numbers: Mapping[str, dict[str, float]],
    thresholds: Mapping[str, tuple[float, ...]],
    options: Options,
    notices: list[str],
) -> dict[str, Scale]:
    """Only a continuum is cut. If that is not asked for, its cells have no level."""
    scales, plain = {}, []
    for name, column in cells.items():
        continuum = is_continuum(column)
        if name in thresholds or (continuum and options.expects_measurements):
            cuts = thresholds.get(name, thresholds.get(EVERY_NODE))
            scales[name] = cut_scale(column, numbers[name], cuts, options)
            continue
        different = list(dict.fromkeys(column))
        numeric = 2 * sum(cell in numbers[name] for cell in column) > len(column)
        different = [cell for cell in different if not _is_slip(cell, numeric)]
        labels, values = own_levels([] if continuum else different, options.order_of(name))
        if continuum or len(labels) > MAX_P:
            scales[name] = Scale({})
            continue
        places = places_of(different, options.order_of(name))
        gaps: dict[str, int | None] = {cell: None for cell in set(column) if is_missing(cell)}
        scales[name] = Scale(gaps | {c: values.index(x) for c, x in places.items()}, labels)
        bare = Counter(label.strip(".,;:*'") for label in labels)
        for word in (word for word, count in bare.items() if count > 1):
            notices.append(f"{name} has several levels that are spelt almost as {excerpt(word)}.")
        if not _has_plain_order(labels, options.order_of(name)):
            plain.append(f"{name}: {' < '.join(labels)}")
    if plain:
        notice = f"Words were put in this order. {'; '.join(plain)}."
        notices.append(routine(f"{notice} “levels” gives another."))
    notices += about_cuts({name: scale for name, scale in scales.items() if scale.cuts}, thresholds)
    return scales
