"""What one cell can mean."""

import re
from enum import Enum, auto
from functools import lru_cache
from math import isfinite

_OFF = ("off", "false", "no", "inactive", "falsch", "faux", "falso")
_ON = ("on", "true", "yes", "active", "wahr", "vrai", "verdadero", "vero")
SWITCHES = dict.fromkeys(_OFF, 0) | dict.fromkeys(_ON, 1)
UNDETERMINED = "Undetermined"
_UNDETERMINED = {"undetermined", "undet", "undet.", "undetected", "no ct", "no cq", "no amp"}
_MISSING = _UNDETERMINED | {
    *("", "na", "n/a", "#n/a", "<na>", "nan", "nat", "nd", "n.d.", "null", "none"),
    *("?", "-", "–", "—", ".", "•", "*"),
}
# Words whose order is plain, lowest first. Of two ladders that fit, the earlier is meant.
LADDERS = (
    ("-", "+"),
    ("-", "+", "++", "+++"),
    ("low", "high"),
    *(("low", middle, "high") for middle in ("mid", "medium", "med", "intermediate")),
    ("absent", "present"),
    ("neg", "pos"),
    ("negative", "positive"),
    ("down", "up"),
    ("down", "unchanged", "up"),
)
GRADES = frozenset(word for ladder in LADDERS for word in ladder) - _MISSING
NUMBER = re.compile(r"[-+]?([0-9]{1,40}([.,][0-9]{0,40})?|[.,][0-9]{1,40})([eE][-+]?[0-9]{1,3})?")
_STATED = re.compile(r"(on|off|level ([0-9]{1,2})) \((set|[-<>≤≥0-9][^()]*)\)", re.IGNORECASE)
# Thousands that cannot be decimals: 1,250.5 or 1.250.000 or 1 250.
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}([,. ])[0-9]{3}(\1[0-9]{3}){0,9}((?!\1)[.,][0-9]{1,40})?")

WITH_UNIT = re.compile(r"([-+−]?[0-9.,]{1,40}) ?([^\W\d]{1,8}(/[^\W\d]{1,8})?|%|° ?[CF]?)")


class Kind(Enum):
    GAP = auto()
    NUMBER = auto()
    WORD = auto()  # a level in words, such as “on” or “high”
    NAME = auto()  # any other text


VALUES = frozenset({Kind.NUMBER, Kind.WORD})


@lru_cache(maxsize=4096)
def kind_of(cell: str, words: frozenset[str] = frozenset()) -> Kind:
    """`words` are those that count as levels, besides on and off in their spellings."""
    if number_in(cell) is not None:
        return Kind.NUMBER
    if cell.lower() in SWITCHES or stated_level(cell) is not None or word_in(cell) in words:
        return Kind.WORD
    return Kind.GAP if is_missing(cell) else Kind.NAME


def number_in(cell: str) -> float | None:
    cell = cell.removeprefix("'").replace("−", "-")
    if not NUMBER.fullmatch(cell):
        if not (grouped := _GROUPED.fullmatch(cell)):
            return None
        cell = cell.replace(grouped[1], "")
    number = float(cell.replace(",", "."))
    return number if isfinite(number) else None


def number_text(number: float) -> str:
    return repr(number).removesuffix(".0")


def word_in(cell: str) -> str:
    """One spelling for cells that mean the same: 1.0 and +1, Low and low, − and -."""
    if (number := number_in(cell)) is not None:
        return number_text(number + 0.0)
    word = cell.removeprefix("'").lower()
    return "-" if word in ("−", "–", "—") else word


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_undetermined(cell: str) -> bool:
    """No signal in any cycle of qPCR. It is no number, but it says that the gene is off."""
    return cell.lower() in _UNDETERMINED


def stated_level(cell: str) -> int | None:
    """That of a planned cell, such as “on (>4.2)”."""
    if not (match := _STATED.fullmatch(cell)):
        return None
    return int(match[2]) if match[2] else SWITCHES[match[1].lower()]


def set_level_text(level: int) -> str:
    return f"level {level} (set)"


def looks_like_value(cell: str, words: frozenset[str] = frozenset()) -> bool:
    return kind_of(cell, words) in VALUES


def unguarded(cell: str) -> str:
    """Our own CSV guards text such as “=A” or “a;=A” from spreadsheets with an apostrophe."""
    if "'" not in cell:
        return cell
    return re.sub(r"""(?:^|(?<=[;\t\r\n]))'(?=[ "]*[-=+@'])""", "", cell)
