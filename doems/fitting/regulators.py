"""The nodes that each output may depend on, as the user gives them."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from doems.algebra import Names, split_names
from doems.arguments import known_name
from doems.errors import InputError, excerpt
from doems.limits import check_length

Regulators: TypeAlias = str | Sequence[str] | Mapping[str, str | Sequence[str]]
Places: TypeAlias = tuple[int, ...]

_FORMS = "Give one list for all outputs, such as “A, B”, or one for each, such as “Y: A, B; Z: C”."


def regulators_text(regulators: Mapping[str, Sequence[str]]) -> str:
    """One line that `fit` reads back as this mapping: a JSON object, if plain text will not do.

    >>> regulators_text({"Sp8": ["Fgf8", "Emx2"], "Pax6": []})
    'Sp8: Fgf8, Emx2; Pax6:'
    """
    lists = {output: list(names) for output, names in regulators.items()}
    every = [name for output, names in lists.items() for name in (output, *names)]
    if any(re.search(r"[\s,;:{\[]", name) for name in every):
        return json.dumps(lists, ensure_ascii=False)
    return "; ".join(f"{output}: {', '.join(names)}".strip() for output, names in lists.items())


def regulators_by_output(
    regulators: Regulators | None, names: Names, outputs: Names
) -> dict[str, Places | None]:
    """The outputs to fit, in the table's order, each with its regulators; None for no choice."""
    if regulators is None or (isinstance(regulators, str) and not regulators.strip()):
        return dict.fromkeys(outputs)
    given = _parsed(regulators, names) if isinstance(regulators, str) else regulators
    if not isinstance(given, Mapping):
        return dict.fromkeys(outputs, _places(given, names))
    chosen = _once(
        (known_name(key, outputs, "output", "regulators"), value) for key, value in given.items()
    )
    if not chosen:
        raise InputError(f"No output is named. {_FORMS}", "regulators")
    return {output: _places(chosen[output], names) for output in outputs if output in chosen}


def _parsed(text: str, names: Names) -> Any:
    check_length(text)
    if set(_split(text, names)) <= set(names):  # whatever marks these names hold
        return text
    if text.lstrip().startswith(("{", "[")):
        try:
            return json.loads(text, object_pairs_hook=_once)
        except (json.JSONDecodeError, RecursionError):
            raise InputError(f"{excerpt(text)} is not valid JSON. {_FORMS}", "regulators") from None
    if ":" not in text:
        return text
    entries = [entry for entry in re.split(r"[;\r\n]", text) if entry.strip()]
    for entry in entries:
        if entry.count(":") != 1:
            raise InputError(
                f"{excerpt(entry.strip())} should be one output, a colon and its regulators, such "
                "as “Y: A, B”. Put a semicolon between outputs.",
                "regulators",
            )
    return _once((output.strip(), nodes) for output, nodes in (e.split(":") for e in entries))


def _once(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for output, nodes in pairs:
        if output in found:
            raise InputError(f"{excerpt(output)} is given regulators twice.", "regulators")
        found[output] = nodes
    return found


def _split(text: str, names: Names) -> list[str]:
    return [text.strip()] if text.strip() in names else split_names(text)


def _places(given: object, names: Names) -> Places:
    words = _split(given, names) if isinstance(given, str) else given
    if not isinstance(words, Iterable):
        raise InputError(f"{excerpt(given)} is not a list of names. {_FORMS}", "regulators")
    return tuple(
        sorted({names.index(known_name(word, names, "input", "regulators")) for word in words})
    )
