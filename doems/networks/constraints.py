"""A laboratory's constraints on a batch, as the user gives them."""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ANY, Names, parse_patterns, split_names
from doems.arguments import NamesLike, argument, known_name
from doems.errors import InputError, expect
from doems.limits import MAX_M, check_length
from doems.networks.evidence import FREE
from doems.networks.hold_notation import levels_by_name
from doems.networks.planning.allowed import Allowed

PatternsLike: TypeAlias = str | Iterable[str | Sequence[int]]
# The nodes that can be set, the most changes at once, and the forbidden patterns.
Constraints: TypeAlias = tuple[NamesLike, int | None, PatternsLike | None]

MAX_BATCH = 96


def check_count(count: int) -> None:
    if not isinstance(count, Integral) or not 1 <= count <= MAX_BATCH:
        raise InputError(
            f"A batch has a whole number of experiments from 1: the limit is {MAX_BATCH}.", "count"
        )


def allowed_by(
    constraints: Constraints, states: Array, tops: Array, names: Names, p: int
) -> Allowed:
    settable, most, patterns = checked(constraints, names, p)
    changes = len(names) if most is None else min(most, len(names))
    return Allowed(states, tops, settable, changes, patterns, np.zeros(len(names), bool))


def checked(constraints: Constraints, names: Names, p: int) -> tuple[Array, int | None, Array]:
    """With a flag for each settable node, and a row for each pattern."""
    settable, most, forbidden = constraints
    with argument("settable"):
        expect(settable, str | Iterable | None, "the names of nodes")
        if isinstance(settable, str):
            settable = [settable] if settable.strip() in names else split_names(settable) or None
        chosen = names if settable is None else [known_name(w, names, "input") for w in settable]
    if most is not None and (not isinstance(most, Integral) or most < 0):
        raise InputError("The most changes must be a whole number from 0.", "max_changes")
    with argument("forbidden"):
        expect(forbidden, str | Iterable | None, "patterns such as 1*0")
        patterns = _patterns(() if forbidden is None else forbidden, names, p)
    return np.isin(names, chosen), most, patterns


def _patterns(given: PatternsLike, names: Names, p: int) -> Array:
    """As in a design, or by name: `A=1, B=0; C=on`, which suits thirty nodes better."""
    items = [given] if isinstance(given, str) else list(given)
    named = [item for item in items if isinstance(item, str) and "=" in item]
    plain = given if not named else [item for item in items if item not in named]
    check_length("".join(named))
    lines = [line for item in named for line in re.split(r"[;\r\n]", item) if line.strip()]
    if len(lines) > MAX_M:
        raise InputError(f"There are too many settings: the limit is {MAX_M}.")
    levels = (levels_by_name(line, names, np.full(len(names), p), "input") for line in lines)
    by_name = (np.where(row == FREE, ANY, row) for row in levels)
    return np.vstack([parse_patterns(plain, p, len(names)), *by_name])
