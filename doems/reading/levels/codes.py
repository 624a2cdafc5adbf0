"""Nodes that are not cut: their cells are digits, words such as low and high, or ±1."""

from collections.abc import Iterable, Mapping

from doems.limits import MAX_P
from doems.reading.advice import routine
from doems.reading.levels.scale import Scale
from doems.reading.options import Options
from doems.reading.values import (
    LADDERS,
    SWITCHES,
    is_missing,
    is_undetermined,
    number_in,
    stated_level,
    word_in,
)
from doems.wording import listing

# Words in their order, lowest first.
Ladder = tuple[str, ...]


def coded_scales(
    cells: Mapping[str, set[str]],
    numbers: Mapping[str, Mapping[str, float]],
    options: Options,
    notices: list[str],
) -> dict[str, Scale]:
    """A scale for each node in `cells`. `numbers` are those of all nodes, cut or not."""
    words = {
        word_in(cell) for name, found in cells.items() for cell in found - numbers[name].keys()
    }
    ladders = [options.levels] if options.levels else [("-1", "1")] * are_signs(numbers.values())
    ladders += _ladders(words)
    columns = [(found, numbers[name]) for name, found in cells.items()]
    mixed = [ladder for ladder in ladders if _stands_beside_digits(ladder, columns, options)]
    scales = {name: _coded(cells[name], numbers[name], ladders, mixed, options) for name in cells}
    used = dict.fromkeys(scale.words for scale in scales.values())
    if options.levels != tuple(map(str, range(len(options.levels)))) and options.levels not in used:
        notices.append(
            "“levels” changed nothing, as no column holds those words. It cannot reorder "
            "measurements: a higher value is always a higher level."
        )
    for ladder in (ladder for ladder in used if ladder not in ((), options.levels)):
        notices.append(
            routine(f"{listing(ladder)} were read as the levels {listing(range(len(ladder)))}.")
        )
    return scales


def reversed_scale(scale: Scale, *, highest: int) -> Scale:
    words = scale.words or tuple(map(str, range(highest + 1)))
    given = {c: k for c, k in scale.levels.items() if k is not None and not is_undetermined(c)}
    levels = {cell: len(words) - 1 - level for cell, level in given.items()}
    return Scale({**scale.levels, **levels}, words, inverted=True)


def are_signs(columns: Iterable[Mapping[str, float]]) -> bool:
    """Whether the design is coded −1 and +1. Beside a 0, they could be two levels of three."""
    coded = [values for found in columns if (values := set(found.values())) <= {-1, 0, 1}]
    return set().union(*coded) in ({-1}, {-1, 1})


def _ladders(used: set[str]) -> list[Ladder]:
    """Of each family of ladders, the one that holds most of the table's words."""
    best: dict[str, Ladder] = {}
    for ladder in LADDERS:
        rival = best.setdefault(ladder[0], ladder)
        best[ladder[0]] = max(rival, ladder, key=lambda words: len(used & set(words)))
    return [ladder for ladder in best.values() if used & set(ladder) - {"-"}]


def _stands_beside_digits(
    ladder: Ladder, columns: list[tuple[set[str], Mapping[str, float]]], options: Options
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
