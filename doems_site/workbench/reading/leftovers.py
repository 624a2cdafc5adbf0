"""Options that still stand in the form from an earlier table, when a new file is uploaded."""

from collections.abc import Mapping
from hashlib import sha256
from typing import Any
from urllib.parse import parse_qsl, urlencode

from doems import InputError
from doems.reading import Options, checked_options, is_own_sheet, sheet_of
from doems.wording import listing
from doems_site.questions.question import FILE_OPTIONS, TABLE_OPTIONS

# These describe one file. Cuts describe the nodes, and so hold from round to round.
_LAYOUT = [
    option.name
    for option in TABLE_OPTIONS + FILE_OPTIONS
    if option.name not in ("discretise", "thresholds")
]


def layout_mark(given: Mapping[str, Any]) -> str:
    """For a hidden field, by which the next request tells old options from new ones."""
    return urlencode({name: _digest(given[name]) for name in _LAYOUT if name in given})


def _digest(value: Any) -> str:
    """Short even for a sample sheet, and blind to line ends, which browsers change."""
    return sha256(" ".join(str(value).split()).encode(errors="replace")).hexdigest()[:12]


def ways_to_read(content: bytes, given: Mapping[str, Any], mark: str) -> list[list[str]]:
    """Lists of options to set aside, to try in turn. If all fail, the last one's fault is shown."""
    earlier = dict(parse_qsl(mark))
    old = [name for name in _LAYOUT if name in given and earlier.get(name) == _digest(given[name])]
    if not old:
        return [[]]
    # Our sheets hold levels from 0, which other codes would silently renumber. Words can stay.
    but_words = [name for name in old if name != "levels" or _recodes_zero(given[name])]
    ways = [[], but_words, old]
    if ours := _is_ours(content):
        misleading = [name for name in but_words if not _may_fit_our_sheet(name, given[name])]
        ways = [misleading, but_words, old, []]
    different = [way for place, way in enumerate(ways) if way not in ways[:place]]
    return [*different, but_words if ours else []]


def set_aside_notice(names: list[str]) -> str:
    quoted = listing([f"“{name}”" for name in names], len(_LAYOUT))
    return f"This file was read without {quoted}, which you had set for the table before it."


def _is_ours(content: bytes) -> bool:
    try:
        return is_own_sheet(sheet_of(content, Options()))
    except InputError:
        return False


def _recodes_zero(levels: str) -> bool:
    return "0" in checked_options(levels=levels).levels


def _may_fit_our_sheet(name: str, value: Any) -> bool:
    """Whether the option goes by names, so that it either fits or is refused."""
    if name == "roles":
        return not any(key.isdecimal() for key in checked_options(roles=value).roles)
    return name not in ("transpose", "levels", "samples", "sample_sheet")
