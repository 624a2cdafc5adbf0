"""Whether least squares can estimate a model, and if not, what is aliased with what. Exact.

A model holds the divisors of its terms, so the answer is the same in every coding of the levels.
Aliases are given in coded units, −1 to +1, where they are shortest.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from doems.algebra import (
    MonomialSet,
    Point,
    RationalPointSet,
    closure,
    dependencies,
    with_levels,
)
from doems.budget import Meter
from doems.designs.factors.space import Space
from doems.designs.factors.unpacking import Given
from doems.designs.interactions.listing import simplest_first
from doems.errors import InputError
from doems.fans import nodes_of
from doems.limits import MAX_M
from doems.wording import count_of, listing

# With more settings than this, and more terms than settings, the aliases are too many to help.
_MANY_SETTINGS = 128
_NOT_PROVED = " (as far as arithmetic modulo a large prime shows: a proof did not fit the budget)"


class Estimability(NamedTuple):
    estimable: bool
    aliases: tuple[str, ...]


def estimability(terms: MonomialSet, given: Given, meter: Meter) -> Estimability:
    """A large model with more terms than settings is only said to have too many."""
    names, nodes = given.space.names, nodes_of(*terms)
    if not nodes:
        return Estimability(True, ())
    points = _coded(given.space, given.runs, nodes)
    highest = [max(term[i] for term in terms) for i in nodes]
    aliases = [
        f"{names[i]} was run at one level only, so it is aliased with the mean"
        if count == 1
        else f"{names[i]} was run at {count} levels only, so {names[i]}^{count} is aliased with "
        "its lower powers"
        for i, power, count in zip(nodes, highest, points.level_counts, strict=True)
        if power >= count
    ]
    try:
        model = simplest_first(
            closure(
                tuple(min(term[i], k - 1) for i, k in zip(nodes, points.level_counts, strict=True))
                for term in terms
            )
        )
    except InputError:
        aliases.append(_too_many(f"more than {MAX_M}", points))
        return Estimability(False, tuple(aliases))
    if len(model) > points.m and (points.m > _MANY_SETTINGS or meter.expired):
        aliases.append(_too_many(len(model), points))
    elif points.m < np.prod(points.level_counts, dtype=float):
        named = ["the mean", *(term.named([names[i] for i in nodes]) for term in model[1:])]
        needs, proved = dependencies(model, points, meter)
        caveat = "" if proved else _NOT_PROVED
        aliases += (_alias(place, needs[place], named) + caveat for place in needs)
    return Estimability(not aliases, tuple(aliases))


def about_main_effects(given: Given, meter: Meter) -> str:
    """Of the factors that vary: with all their powers, or else as straight lines."""
    counts = [len(set(column)) for column in zip(*given.runs, strict=True)]
    unit = np.eye(len(counts), dtype=int)
    whole = MonomialSet((unit[i] * (k - 1)).tolist() for i, k in enumerate(counts) if k > 1)
    lines = MonomialSet(unit[i].tolist() for i, k in enumerate(counts) if k > 1)
    if not lines:
        return ""
    which = "all main effects" if min(counts) > 1 else "the main effects of the factors that vary"
    fits = sum(counts) - len(counts) < len(set(given.runs))
    if whole != lines and fits and estimability(whole, given, meter).estimable:
        return f"A regression can estimate {which}, curvature included."
    estimable, aliases = estimability(lines, given, meter)
    if estimable:
        return f"A regression can estimate {which}{' as straight lines' * (whole != lines)}."
    return f"A regression cannot estimate {which} together: {aliases[0]}."


def about_blocks(terms: MonomialSet, given: Given, meter: Meter) -> list[str]:
    """A notice of the terms of an estimable model that are lost once each block has its mean."""
    blocks, model = list(dict.fromkeys(given.blocks)), simplest_first(closure(terms))[1:]
    if len(blocks) < 2 or not model:
        return []
    # Each block joins the factors as one more, which is 1 in that block and 0 elsewhere.
    space, indicators = given.space, np.eye(len(blocks), dtype=int).tolist()
    points = RationalPointSet(
        {
            (*run, *indicators[blocks.index(block)])
            for run, block in zip(given.runs, given.blocks, strict=True)
        },
        [*(factor.values for factor in space.factors), *[(0, 1)] * len(blocks)],
    )
    block_means = [[0] * len(space.names) + indicator for indicator in indicators]
    effects = [[*term, *[0] * len(blocks)] for term in model]
    needs, proved = dependencies(block_means + effects, points, meter)
    lost = [model[place - len(blocks)].named(space.names) for place in needs]
    if not lost:
        return []
    return [
        f"{listing(lost)} {'are' if lost[1:] else 'is'} confounded with the blocks"
        f"{'' if proved else _NOT_PROVED}: estimable only if the blocks are left out of the "
        "regression."
    ]


def _too_many(count: object, points: RationalPointSet) -> str:
    settings = count_of(points.m, "setting")
    return f"with their divisors these are {count} terms, on only {settings} of their factors"


def _coded(space: Space, runs: Sequence[Point], nodes: Sequence[int]) -> RationalPointSet:
    """The settings of these factors, each centred on the range that was run."""
    columns, levels = [], []
    for i in nodes:
        used = sorted({run[i] for run in runs})
        values, place = space.factors[i].values, {level: k for k, level in enumerate(used)}
        ends = min(values[x] for x in used) + max(values[x] for x in used)
        columns.append([place[run[i]] for run in runs])
        levels.append(tuple(2 * values[x] - ends for x in used))
    coded = space.real_points(runs[:1]).projected(nodes, set(zip(*columns, strict=True)))
    return with_levels(coded, levels)


def _alias(place: int, needs: list[int], names: list[str]) -> str:
    """One dependency in words. The first name is the mean's, which is said last."""
    others = [names[other] for other in sorted(needs, key=lambda other: other == 0)]
    if others[1:]:
        return f"{names[place]} is aliased with a combination of {listing(others, 12)}"
    if needs and needs[0] != 0:
        return f"{others[0]} is aliased with {names[place]}"
    return f"{names[place]} is aliased with the mean"
