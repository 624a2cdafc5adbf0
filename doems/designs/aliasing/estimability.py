"""Whether least squares can estimate a model, and if not, what is aliased with what. Exact.

A model holds the divisors of its terms, so the answer is the same in every coding of the levels.
Aliases are given in coded units, −1 to +1, where they are shortest.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq_mat

from doems.algebra import (
    Monomial,
    MonomialSet,
    Point,
    RationalPointSet,
    closure,
    evaluate_exactly,
    linear,
    residues,
)
from doems.budget import UNLIMITED, Meter
from doems.designs.factors.space import Space
from doems.designs.factors.unpacking import Given
from doems.designs.interactions.listing import simplest_first
from doems.errors import InputError
from doems.fans import nodes_of
from doems.limits import MAX_M
from doems.wording import count_of, listing

# Exact elimination on more can take longer than a budget.
_MANY_SETTINGS = 128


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
    elif points.m < np.prod(points.level_counts, dtype=float) and not _independent(model, points):
        named = [term.named([names[i] for i in nodes]) for term in model]
        aliases += _dependencies(evaluate_exactly(model, points), ["the mean", *named[1:]])
    return Estimability(not aliases, tuple(aliases))


def about_main_effects(given: Given) -> str:
    """Of the factors that vary: with all their powers, or else as straight lines."""
    counts = [len(set(column)) for column in zip(*given.runs, strict=True)]
    unit, meter = np.eye(len(counts), dtype=int), Meter.start(UNLIMITED)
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


def confounded_with_blocks(terms: MonomialSet, given: Given) -> list[str]:
    """The terms of an estimable model that are lost once each block has its own mean."""
    blocks, model = list(dict.fromkeys(given.blocks)), simplest_first(closure(terms))[1:]
    if len(blocks) < 2 or not model:
        return []
    rows = sorted(set(zip(given.runs, given.blocks, strict=True)))
    points = _coded(given.space, given.runs, range(len(given.space.names)))
    settings = sorted(set(given.runs))
    values = dict(zip(settings, evaluate_exactly(model, points).tolist(), strict=True))
    # Differences within a block are free of its mean.
    first = {block: values[run] for run, block in rows[::-1]}
    within = [[a - b for a, b in zip(values[run], first[k], strict=True)] for run, k in rows]
    pivots = _pivots(fmpq_mat(within))[0]
    return [term.named(given.space.names) for k, term in enumerate(model) if k not in pivots]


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
    vars(coded)["levels"] = tuple(levels)  # they may have a digit more than a user can give
    return coded


def _independent(model: list[Monomial], points: RationalPointSet) -> bool:
    """Full rank modulo a prime, which proves it over Q."""
    reduced, prime = residues(points, np.array(points.points))
    values = linear.evaluate(model, reduced, prime)
    return len(linear.independent_columns(values, prime)) == len(model)


def _pivots(values: fmpq_mat) -> tuple[list[int], list[list[bool]]]:
    """The columns that are no combinations of earlier ones, and which of them each column needs."""
    reduced, rank = values.rref()
    needs = [[bool(entry != 0) for entry in row] for row in reduced.tolist()[:rank]]
    return [row.index(True) for row in needs], needs


def _dependencies(values: fmpq_mat, names: list[str]) -> list[str]:
    pivots, needs = _pivots(values)
    aliases = []
    for column in sorted(set(range(len(names))) - set(pivots)):
        others = [names[pivot] for pivot, row in zip(pivots, needs, strict=True) if row[column]]
        others.sort(key=names[0].__eq__)
        if others[1:]:
            pair = [names[column], f"a combination of {listing(others, 12)}"]
        else:
            pair = sorted([*(others or names[:1]), names[column]], key=names[0].__eq__)
        aliases.append(" is aliased with ".join(pair))
    return aliases
