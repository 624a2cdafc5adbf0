"""A polynomial as a table of levels, and what the table shows: signs and conditions."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra.polynomials import Polynomial, variables_of

MAX_SETTINGS = 2**19

# Activates, inhibits, or neither is known to hold everywhere.
Sign: TypeAlias = Literal["+", "-", "?"]
VERBS = {"+": "activates", "-": "inhibits", "?": "regulates"}
# A range of levels for each axis of a table.
Box: TypeAlias = tuple[slice, ...]


def table_of_levels(polynomial: Polynomial, levels: int) -> Array | None:
    """Its value at each setting, with an axis for each of its variables; None past MAX_SETTINGS."""
    p, variables = polynomial.p, variables_of(polynomial)
    if p ** len(variables) > MAX_SETTINGS:
        return None
    table = np.zeros((p,) * len(variables), np.int32)
    for term, coefficient in polynomial.terms:
        table[tuple(term[i] for i in variables)] = coefficient
    powers = np.array([[pow(x, e, p) for x in range(levels)] for e in range(p)], np.int32)
    for _ in variables:  # each turn evaluates the first axis, and puts it last
        table = np.tensordot(table, powers, (0, 0)) % p
    return table


def signs_of(polynomial: Polynomial, levels: int) -> dict[int, Sign]:
    """For each variable that matters: "+" if raising it never lowers the value, "-" if it never
    raises it, and "?" if it does both or the table is too large to tell.

    >>> from doems.algebra import parse_polynomials
    >>> signs_of(parse_polynomials("x1*x2+x1", 2, ("x1", "x2"))[0], levels=2)
    {0: '+', 1: '-'}
    """
    variables, table = variables_of(polynomial), table_of_levels(polynomial, levels)
    if table is None:
        return dict.fromkeys(variables, "?")
    signs: dict[int, Sign] = {}
    for axis, variable in enumerate(variables):
        steps = np.diff(table, axis=axis)
        rises, falls = steps.max() > 0, steps.min() < 0
        if rises or falls:
            signs[variable] = "?" if rises and falls else "+" if rises else "-"
    return signs


def boxes_of(region: Array) -> Iterator[Box]:
    """Boxes that together fill the true cells of a table, each as large as it can be."""
    left = np.array(region)
    while left.any():
        box = [slice(int(x), int(x) + 1) for x in np.unravel_index(left.argmax(), left.shape)]
        for axis, size in enumerate(left.shape):
            low, high = box[axis].start, box[axis].stop
            along: Box = (*box[:axis], slice(None), *box[axis + 1 :])
            fits = [layer.all() for layer in region[along].swapaxes(0, axis)]
            while low and fits[low - 1]:
                low -= 1
            while high < size and fits[high]:
                high += 1
            box[axis] = slice(low, high)
        left[tuple(box)] = False
        yield tuple(box)
