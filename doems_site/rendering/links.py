"""Addresses of pages, with their parameters."""

from collections.abc import Sequence
from functools import cache, lru_cache
from urllib.parse import urlencode

from django.urls import reverse

from doems.algebra import default_names, join_names

_address = cache(reverse)


def link(route: str, **parameters: object) -> str:
    given = {name: value for name, value in parameters.items() if value not in (None, "")}
    return _address(route) + (f"?{urlencode(given, safe=',*')}" if given else "")


@lru_cache(maxsize=4096)
def class_link(label: str) -> str:
    return reverse("class", args=[label])


def names_parameter(names: Sequence[str]) -> str:
    return "" if tuple(names) == default_names(len(names)) else join_names(tuple(names))


def dataset_link(
    route: str, points: object, p: int, names: Sequence[str] = (), **parameters: object
) -> str:
    return link(route, p=p, points=str(points), names=names_parameter(names), **parameters)
