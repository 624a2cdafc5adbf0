"""When two calls ask the same question, and so have one answer."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from hashlib import sha256
from types import FunctionType
from typing import Any, TypeVar, cast

import doems
from doems import Experiments, PointSet
from doems.designs import unpack
from doems.reading import fingerprint, measured_responses
from doems_site.serving import store
from doems_site.serving.disk import DiskFullError
from doems_site.serving.kept import Kept, find_or_compute

Result = TypeVar("Result")

# Only a table's runs and factors matter to these, and their pages' links may carry no more.
_ABOUT_DATA_SETS = (doems.analyze, doems.next_experiments)


def recall(function: Callable[..., Result], *arguments: Any, quick: bool = False) -> Result:
    """A module-level function's value, kept for whoever gives the same plain arguments.

    A `quick` one is not worth a job, and is computed on the spot.
    """
    key = key_of(function, arguments, {})
    if not quick:
        return cast(Result, find_or_compute(key, partial(function, *arguments)).result)
    if (kept := store.get(key)) is None:
        kept = Kept(key, function(*arguments), None)
        with suppress(DiskFullError):
            store.put(key, kept)
    return cast(Result, kept.result)


def key_of(function: Callable[..., Any], arguments: Sequence[Any], options: dict[str, Any]) -> str:
    """A digest of the whole input, so that only someone who has it can reach the result."""
    if function in _ABOUT_DATA_SETS and isinstance(table := arguments[0], Experiments):
        given, _ = unpack(table, options.get("names"), options.get("over", "field"))
        arguments, options = [repr(given), measured_responses(table)], {**options, "names": None}
    return sha256(ascii(_plain([function, arguments, options])).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, bytes):
        return "file", sha256(value).hexdigest()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Experiments):
        return "table", fingerprint(value)
    if isinstance(value, Kept):
        return "result", value.key, value.edition
    if isinstance(value, PointSet):
        return "points", value.p, str(value)
    if isinstance(value, FunctionType) and "<" not in value.__qualname__:
        return "function", value.__module__, value.__qualname__
    if isinstance(value, Mapping):
        return {name: _plain(value[name]) for name in sorted(value)}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if is_dataclass(value):
        return type(value).__name__, [_plain(getattr(value, f.name)) for f in fields(value)]
    raise TypeError(f"A {type(value).__name__} cannot be part of a kept question.")
