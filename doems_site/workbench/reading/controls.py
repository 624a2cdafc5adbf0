"""Buttons and menus that stand for reading options. They are folded into the options' fields."""

from collections.abc import Iterable, Set
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from django.http import QueryDict

from doems import InputError
from doems.reading import READING_OPTIONS, Remedy, checked_options, roles_text, with_fields


class Button(NamedTuple):
    label: str
    value: str


def buttons(remedies: Iterable[Remedy], fields: Set[str]) -> list[Button]:
    """One for each different remedy that a form with these fields can apply."""
    usable = (remedy for remedy in remedies if remedy.options.keys() <= fields)
    return list(dict.fromkeys(Button(label, urlencode(options)) for label, options in usable))


def with_controls_applied(given: QueryDict) -> dict[str, str]:
    data = {name: str(value) for name, value in given.items()}
    pressed = dict(parse_qsl(data.get("apply", ""), keep_blank_values=True))
    roles = [data.get("roles", ""), *given.getlist("role"), pressed.pop("roles", "")]
    parts = (choice.partition("=") for choice in map(str, given.getlist("part")))
    if fields := {int(k): field for k, _, field in parts if k in tuple("01234567")}:
        data["samples"] = with_fields(data.get("parts_of", ""), fields)
    if "transpose" in pressed:  # the columns will be others
        data["roles"] = data["samples"] = ""
    elif any(roles[1:]):
        with suppress(InputError):  # the field will say what is wrong with it
            entries = (
                entry for text in roles for entry in checked_options(roles=text).roles.items()
            )
            data["roles"] = roles_text(dict(entries))
    return data | {name: pressed[name] for name in READING_OPTIONS if name in pressed}
