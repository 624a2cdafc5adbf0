"""Reading settings with wild cards, such as `1*0`."""

import re
from collections.abc import Iterable

import numpy as np

from doems._kernels.jit import Array
from doems.algebra.notation.point_lists import split_points
from doems.algebra.notation.setting_text import ANY
from doems.errors import InputError, excerpt
from doems.limits import MAX_M


def parse_patterns(given: str | Iterable[object], p: int, n: int) -> Array:
    """Settings such as `1*0`, one a row, with ANY for each star."""
    text = given if isinstance(given, str) else " ".join(map(_pattern_text, given))
    patterns = split_points(re.sub("[?xX]", "*", text), p, n)
    if len(patterns) > MAX_M:
        raise InputError(f"There are too many settings: the limit is {MAX_M}. Use patterns.")
    allowed = {"*": ANY} | {str(level): level for level in range(p)}
    for place, pattern in enumerate(patterns, 1):
        where = f"Setting {place}, {excerpt(('' if p <= 10 else ',').join(pattern))},"
        if len(pattern) != n:
            raise InputError(f"{where} has length {len(pattern)}, but there are {n} nodes.")
        if any(word not in allowed for word in pattern):
            raise InputError(f"{where} may hold only levels 0 to {p - 1}, and * for any level.")
    return np.array([[allowed[word] for word in row] for row in patterns], int).reshape(-1, n)


def _pattern_text(pattern: object) -> str:
    if isinstance(pattern, str) or not isinstance(pattern, Iterable):
        return str(pattern) if "(" in str(pattern) else f"({pattern})"
    return "(" + ",".join(map(str, pattern)) + ")"


def matching(points: Array, patterns: Array) -> Array:
    """Which of these points match a pattern."""
    matches = np.zeros(len(points), bool)
    for pattern in patterns:
        fixed = pattern != ANY
        matches |= (points[:, fixed] == pattern[fixed]).all(axis=1)
    return matches
