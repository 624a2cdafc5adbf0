"""Experiments typed as answers print them: `(37,LB,0.1) (30,M9,1)`, or `Sox2 on, Nanog off`."""

import re

from doems.algebra import THE_REST, check_packed_points, digits_meant, parse_settings
from doems.errors import InputError
from doems.limits import MAX_TEXT
from doems.reading.cells.sheet import Sheet, row_of

_IN_BRACKETS = re.compile(r'\{?(\s*\((?:[^()"\n]|"[^"\n]*")*\)\s*[,;]?)+\s*\}?')
_ENDS_IN_A_LEVEL = re.compile(r".*\w.*(=\s*\S.*| on| off)\)?\s*", re.IGNORECASE)


def typed_settings(text: str) -> Sheet | None:
    """None for any other text: a table, or points in digits alone."""
    text = text.strip()
    if len(text) > MAX_TEXT or not re.search(r"[^\W\d]", text):
        return None
    _refuse_mistyped_points(text)
    if not (_IN_BRACKETS.fullmatch(text) or _is_by_name(text)):
        return None
    settings = parse_settings(text)
    named = [setting for setting in settings if isinstance(setting, dict)]
    if not named:
        return Sheet([row_of(k, list(row)) for k, row in enumerate(settings, 1)], row_word="point")
    if len(named) < len(settings):
        raise InputError("Give every experiment by its factors' names, or none.")
    names = [name for name in {name: None for row in named for name in row} if name != THE_REST]
    rows = [row_of(0, names)]
    for number, row in enumerate(named, 1):
        if THE_REST not in row and (missing := [name for name in names if name not in row]):
            raise InputError(f"Experiment {number} needs a level of {missing[0]}.")
        rows.append(row_of(number, [row.get(name) or row[THE_REST] for name in names]))
    return Sheet(rows, row_word="experiment")


def _is_by_name(text: str) -> bool:
    """Whether each line ends in a name with its level, as no table's line of titles does."""
    lines = (line for line in re.split("[;\n]", text) if line.strip())
    last_parts = (line.rpartition(",")[2][-200:] for line in lines)
    return "\t" not in text and all(map(_ENDS_IN_A_LEVEL.fullmatch, last_parts))


def _refuse_mistyped_points(text: str) -> None:
    """A point such as O11 would pass for a title, or make the points one row of words."""
    words = re.findall(r"[^\s,;{}]+", text)
    others = [word for word in words if not word.isdigit()]
    points = [word for word in words if word.isdigit()]
    are_packed = any(re.fullmatch("0[0-9]+|[012]{3,}", word) for word in points)
    if not are_packed or len({len(word) for word in points}) > 1:
        return
    if all(map(digits_meant, others)):
        check_packed_points(words)
    if "\n" not in text and len(others) < len(points):
        raise InputError(f"“{others[0][:40]}” is no point, such as {points[0]}.")
