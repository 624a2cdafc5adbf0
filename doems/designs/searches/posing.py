"""From the arguments of `design` to a Problem."""

from itertools import cycle
from numbers import Integral
from os import PathLike
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from doems.algebra import (
    LevelsLike,
    MonomialSet,
    Names,
    Setting,
    SettingsLike,
    closure,
    in_turn,
    node_names,
    number_of,
    parse_factors,
    parse_patterns,
    parse_settings,
    read_settings,
    split_names,
)
from doems.arguments import (
    MonomialsLike,
    NamesLike,
    argument,
    is_in_digits,
    known_name,
    monomials_from,
    points_from,
)
from doems.designs.factors.space import Factor, Space, checked_over
from doems.designs.factors.typed_levels import factor_from
from doems.designs.factors.unpacking import Given, about_words
from doems.designs.interactions.listing import simplest_first
from doems.designs.searches.problem import Problem
from doems.designs.searches.runs_done import DoneLike, runs_done
from doems.errors import InputError, expect
from doems.limits import MAX_M, MAX_P, check_limits
from doems.reading import Experiments
from doems.wording import count_of, listing

_Declared: TypeAlias = dict[str, list[str]] | list[list[str]]
_SWITCHES = {"off": "0", "on": "1"}
_TABLES = Experiments, PathLike


class Posed(NamedTuple):
    problem: Problem
    asked: MonomialSet
    notices: list[str]
    # The experiments done, if they came as a table.
    table: Experiments | None


def posed(
    monomials: MonomialsLike,
    *,
    over: str,
    p: int | None,
    n: int | None,
    m: int | None,
    names: NamesLike,
    levels: LevelsLike,
    done: DoneLike,
    forbidden: SettingsLike,
) -> Posed:
    reals = checked_over(over) == "reals"
    if levels and not reals:
        raise InputError(
            "Modulo p, every node has the levels 0 to p − 1. For levels of your own, design for a "
            "regression: over the reals.",
            "levels",
        )
    if p is None and not reals:
        raise InputError("Give the number of levels, p: 2 for off and on.", "p")
    with argument("levels"):
        declared = parse_factors(levels) if levels else []
    if not (names or n) and isinstance(declared, dict) and not isinstance(done, _TABLES):
        names = list(declared)
    with argument("done"):
        earlier = runs_done(done, names=names, over=over, p=p, levels=declared)
    table, notices = (earlier.given, earlier.notices) if earlier else (None, [])
    # Modulo p, a table's own words are kept if it was read with this p.
    has_own_words = reals or bool(table and table.space.p == p)
    named = _names(names, n, table, declared)
    check_limits(MAX_P if reals else p or 0, len(named), 1 if reals or m is None else m)
    asked = _asked(monomials, named)
    with argument("done"):
        done = earlier.by_name(in_words=has_own_words) if earlier else cast(SettingsLike, done)
        in_words = reals or not is_in_digits(done)
        labels = {x: declared.get(x, []) for x in named} if isinstance(declared, dict) else None
        settings = parse_settings(done, named, whole=True, labels=labels) if in_words else None
    if reals:
        space = _own_space(named, asked, p=p, declared=declared, table=table, done=settings or [])
        notices += [notice for notice in about_words(space) if notice not in notices]
    else:
        own = {f.name: f for f in table.space.factors} if table and has_own_words else {}
        space = Space(tuple(own.get(x) or Factor.numbered(x, p or 0) for x in named), p or 0)
    _check_powers(asked, space)
    with argument("done"):
        runs: Any = done if settings is None else read_settings(settings, space.labels, whole=True)
        runs = runs if reals else points_from(runs, space.p, len(named), "done")
    with argument("forbidden"):
        patterns = (
            read_settings(forbidden, space.labels, whole=False)
            if reals or not is_in_digits(forbidden)
            else parse_patterns(forbidden, space.p, len(named))
        )
    rows = (np.array(points, int).reshape(-1, len(named)) for points in (runs, patterns))
    problem = Problem(space, closure(asked), *rows)
    if reals and m is not None:
        _check_size(problem, m)
    return Posed(problem, asked, notices, earlier.table if earlier else None)


def _names(names: NamesLike, n: int | None, table: Given | None, declared: _Declared) -> Names:
    names = names or (table.space.names if table else None)
    if not names and isinstance(declared, dict) and n == len(declared):
        names = list(declared)
    if n is None and names:
        n = len(split_names(names) if isinstance(names, str) else names)
    if n is None and len(declared) < 2:
        raise InputError("Give the number of nodes, n, or their names.", "n")
    check_limits(2, n := len(declared) if n is None else n)
    return node_names(names, n)


def _own_space(
    names: Names,
    asked: MonomialSet,
    *,
    p: int | None,
    declared: _Declared,
    table: Given | None,
    done: list[Setting],
) -> Space:
    if p is not None and not (isinstance(p, Integral) and 2 <= p <= MAX_P):
        raise InputError(f"Over the reals, p is a number of levels from 2 to {MAX_P}.", "p")
    with argument("levels"):
        if isinstance(declared, dict):
            declared = {known_name(name, names, "factor"): x for name, x in declared.items()}
        elif len(declared) in (0, 1, len(names)):
            declared = dict(zip(names, cycle(declared)))
        else:
            raise InputError(
                f"There are {len(names)} factors, but {len(declared)} lists of levels."
            )
        factors = {name: factor_from(name, words) for name, words in declared.items()}
    in_table = {factor.name: factor for factor in table.space.factors} if table else {}
    with argument("done"):
        runs = [in_turn(setting, names) for setting in done]
    for i, name in enumerate(names):
        cells = [run[i] for run in runs if i < len(run)]
        used = {_SWITCHES.get(cell, cell): None for cell in cells if cell not in ("*", "?")}
        numbers = {number_of(cell) for cell in used}
        usual = Factor.numbered(name, p or min(MAX_P, max(2, *(term[i] + 1 for term in asked))))
        if (
            name in factors
            or (p and not table)
            or (len(numbers) < 2 and numbers <= {*usual.values})
        ):
            factors.setdefault(name, usual)
        elif numbers == {0, 1}:
            factors[name] = Factor.numbered(name, 2)
        else:
            with argument("done"):
                factors[name] = in_table.get(name) or factor_from(name, [*used], in_order=False)
    return Space(tuple(factors[name] for name in names), 0)


def _asked(monomials: MonomialsLike, names: Names) -> MonomialSet:
    if not (asked := monomials_from(monomials, names)):
        raise InputError("Name at least one interaction, such as x1*x2.", "monomials")
    return asked


def _check_powers(asked: MonomialSet, space: Space) -> None:
    for term in asked:
        for factor, power in zip(space.factors, term, strict=True):
            if power < len(factor.labels):
                continue
            why = (
                f"with p = {space.p} levels, an exponent of {space.p} or more acts as a lower one."
                if space.p
                else f"{factor.has_only()}. Give it {power + 1} levels, or leave this term out."
            )
            message = f"No experiments can identify {term.named(space.names)}: {why}"
            raise InputError(message, "monomials")


def _check_size(problem: Problem, m: int) -> None:
    expect(m, Integral, "a whole number for m")
    if m > MAX_M:
        raise InputError(f"{m} runs are too many: the limit is {MAX_M}.", "m")
    if m >= problem.least_size:
        return
    terms = simplest_first(problem.staircase)
    message = f"With the mean and the divisors, the model has {count_of(len(terms), 'term')}"
    if len(problem.done):
        message += f"; beside the {count_of(len(problem.done), 'run')} already done, that"
    else:
        message += ", and"
    message += f" takes at least {problem.least_size} runs, not {m}. Give m = {problem.least_size}"
    surplus = [term.named(problem.space.names) for term in terms[max(m, 1) :]]
    message += " or more"
    if surplus and not len(problem.done):
        message += f", or leave out {count_of(len(surplus), 'term')}, such as {listing(surplus)}"
    raise InputError(f"{message}.", "m")
