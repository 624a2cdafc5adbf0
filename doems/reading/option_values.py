"""The checked value of each kind of reading option, from text or from a Python value."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from doems.algebra import split_names
from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_CUT_LEVELS, MAX_TEXT
from doems.reading.patterns import fields_of
from doems.reading.values import number_in, word_in

EVERY_NODE = "*"


def switch_in(value: object) -> bool:
    if isinstance(value, str):
        value = {"true": True, "false": False}.get(value.strip().lower(), value)
    if value not in (True, False):
        raise InputError(f"give True or False, not {excerpt(value)}.")
    return bool(value)


def number_system_in(value: object) -> str:
    if (word := str(value).strip().lower()) not in ("field", "reals"):
        raise InputError(f"give “field” or “reals”, not {excerpt(value)}.")
    return word


def pattern_in(value: object) -> str:
    fields_of(pattern := tidy_name(value))
    return pattern


def inverted_nodes_in(value: object) -> bool | tuple[str, ...]:
    words = dict.fromkeys(["true", "yes", "on", "1", "all", EVERY_NODE], True)
    words |= dict.fromkeys(["false", "no", "off", "0", "none"], False)
    # NO is nitric oxide.
    if value != "NO" and (word := str(value).strip().lower()) in words:
        return words[word]
    return names_in(value)


def _items(value: object) -> list[Any]:
    if isinstance(value, str):
        if len(value) > MAX_TEXT:
            raise InputError(f"the text is too long: the limit is {MAX_TEXT:,} characters.")
        value = _json(value) if re.fullmatch(r"\s*\[[-0-9].*\]\s*", value) else split_names(value)
    if not isinstance(value, Iterable):
        raise InputError(f"give a list or text, not {excerpt(value)}.")
    if len(items := list(value)) > MAX_COLUMNS:
        raise InputError(f"there are too many entries: the limit is {MAX_COLUMNS}.")
    return items


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{excerpt(text)} is not valid JSON.") from None


def tidy_name(name: object) -> str:
    return " ".join(str(name).split())


def names_in(value: object) -> tuple[str, ...]:
    return tuple(filter(None, map(tidy_name, _items(value))))


def level_words_in(value: object) -> tuple[str, ...]:
    words = tuple(map(word_in, names_in(value)))
    if len(set(words)) < len(words) or len(words) == 1:
        raise InputError("give two or more different words, lowest first, as in low,mid,high.")
    return words


def whole_number_in(value: Any) -> Any:
    typed = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value)
    return int(value) if typed else value


def level_count_in(value: object) -> int:
    value = whole_number_in(value)
    if not isinstance(value, Integral) or not 2 <= int(value) <= MAX_CUT_LEVELS:
        raise InputError(f"give a number of levels, such as 2: the limit is {MAX_CUT_LEVELS}.")
    return int(value)


def _pairs(value: object, example: str) -> dict[str, Any]:
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = _json(value)
    if isinstance(value, Mapping):
        return {tidy_name(name): item for name, item in _items(value.items())}
    if isinstance(value, str):
        value = re.split(r"[,;\r\n](?=[^,;\r\n=]*=)", value)
    pairs: dict[str, Any] = {}
    for entry in _items(value):
        name, _, item = str(entry).rpartition("=")
        if not (name := tidy_name(name)):
            raise InputError(f"{excerpt(entry)} is not of the form {example}.")
        if name in pairs:
            raise InputError(f"{excerpt(name)} is given twice.")
        pairs[name] = item.strip(" ,;\t\r\n")
    return pairs


def roles_in(value: object, known: Sequence[str]) -> dict[str, str]:
    roles = {name: str(role).lower() for name, role in _pairs(value, "step=time").items()}
    for role in roles.values():
        if role not in known:
            raise InputError(f"{excerpt(role)} is not a role. Use {', '.join(known)}.")
    return roles


def thresholds_in(value: object) -> dict[str, tuple[float, ...]]:
    if not isinstance(value, Iterable) or re.fullmatch(r"[-+0-9.,;eE\s]+", str(value)):
        value = {EVERY_NODE: value}
    return {name: _cuts(name, cuts) for name, cuts in _pairs(value, "Sox2=0.4").items()}


def _cuts(name: str, given: object) -> tuple[float, ...]:
    if isinstance(given, str):
        # A comma parts two cuts only where it cannot be a decimal comma.
        parting = re.search(r"\.|,\d+,", given)
        given = re.split(r"[\s;,]+" if parting else r",?[\s;]+", given.strip())
    several = isinstance(given, Iterable) and not isinstance(given, str)
    cuts = set()
    for word in (_items(given) or [""]) if several else [given]:
        if (cut := number_in(str(word))) is None:
            raise InputError(f"the threshold of {excerpt(name)}, {excerpt(word)}, is not a number.")
        cuts.add(cut)
    return tuple(sorted(cuts))


def table_text_in(value: object) -> str:
    """This is never taken for the name of a file, since it may come from a form."""
    if not isinstance(value, str):
        raise InputError(f"give a table as text, not {excerpt(value)}.")
    return value
