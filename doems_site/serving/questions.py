"""When two calls of the library ask the same question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from hashlib import sha256
from types import FunctionType
from typing import Any

import doems
from doems import Experiments, PointSet
from doems.algebra import node_names
from doems.reading import fingerprint
from doems_site.serving.kept import Kept

# Only a table's data set and names matter to these, and their pages' links may carry no more.
_ABOUT_DATA_SETS = (doems.analyze, doems.next_experiments)


def key_of(function: Callable[..., Any], arguments: Sequence[Any], options: dict[str, Any]) -> str:
    """A digest of the whole input, so that only someone who has it can reach the result."""
    if function in _ABOUT_DATA_SETS and isinstance(table := arguments[0], Experiments):
        names = node_names(options.get("names") or table.names, table.points.n)
        arguments, options = [table.points], {**options, "names": names}
    return sha256(ascii(_plain([function, arguments, options])).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | bytes | int | float):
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
