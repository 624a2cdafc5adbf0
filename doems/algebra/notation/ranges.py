"""A number, or a range such as `2-4`."""

import re
from collections.abc import Sequence
from itertools import groupby

from doems.errors import InputError, excerpt

_RANGE = re.compile(r"([0-9]{1,15})(?: *(?:[-–−]|\.\.) *([0-9]{1,15}))?")


def parse_range(text: str) -> range:
    """Both ends are included.

    >>> parse_range("2-4"), parse_range("7")
    (range(2, 5), range(7, 8))
    """
    match = _RANGE.fullmatch(text.strip())
    if not match:
        raise InputError(f"{excerpt(text)} is not a whole number, or a range such as 2-4.")
    low, high = int(match[1]), int(match[2] or match[1])
    if low > high:
        raise InputError(f"The range {excerpt(text)} runs backwards: write {high}-{low}.")
    return range(low, high + 1)


def range_texts(numbers: Sequence[int]) -> list[str]:
    """Ascending numbers as the fewest ranges.

    >>> range_texts([1, 2, 3, 7])
    ['1-3', '7']
    """
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
