"""What one cell means."""

import re
from decimal import Decimal
from functools import lru_cache

from doems.errors import InputError, excerpt
from doems.limits import MAX_P

_OFF = ("off", "false", "no", "inactive", "falsch", "faux", "falso")
_ON = ("on", "true", "yes", "active", "wahr", "vrai", "verdadero", "vero")
_SWITCHES = dict.fromkeys(_OFF, 0) | dict.fromkeys(_ON, 1)
_MISSING = {"", "na", "n/a", "#n/a", "nan", "nd", "n.d.", "null", "none", "?", "-", "–", "—"}
# Words that stand for levels, but do not say which: a column of them is not sample names.
GRADES = {"low", "medium", "mid", "high", "up", "down", "+", "present", "absent", "pos", "neg"}
_NUMBER = re.compile(r"[-+]?([0-9]{1,40}[.,]?[0-9]{0,40}|[.,][0-9]{1,40})([eE][-+]?[0-9]{1,3})?")


def number_in(cell: str) -> Decimal | None:
    cell = cell.removeprefix("'").replace("−", "-")
    return Decimal(cell.replace(",", ".")) if len(cell) < 90 and _NUMBER.fullmatch(cell) else None


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


@lru_cache(maxsize=1024)
def looks_like_value(cell: str) -> bool:
    return cell.lower() in _SWITCHES or number_in(cell) is not None


@lru_cache(maxsize=1024)
def level_in(cell: str, p: int | None) -> int | None:
    """The cell's level, or None if it is empty. An error's message goes on from the place."""
    if is_missing(cell):
        return None
    if cell.lower() in _SWITCHES:
        return _SWITCHES[cell.lower()]
    number = number_in(cell)
    if number is None:
        raise InputError(
            f"holds {excerpt(cell)}, which is not a level. Use 0, 1, 2, …, on/off or true/false."
        )
    if number != number.to_integral_value():
        raise InputError(
            f"holds {excerpt(cell)}, a continuous measurement. Such data must be discretised "
            "first, into levels 0, 1, 2, …: say, 0 below a threshold and 1 above it."
        )
    if number < 0:
        raise InputError(f"holds {excerpt(cell)}, but levels start at 0. Renumber them 0, 1, 2, …")
    if p is not None and number >= p:
        raise InputError(f"holds {excerpt(cell)}, but with p = {p} levels are 0 to {p - 1}.")
    if number >= MAX_P:
        raise InputError(
            f"holds {excerpt(cell)}, but the limit is {MAX_P} levels (0 to {MAX_P - 1}). "
            "Measurements must be discretised first."
        )
    return int(number)
