"""A screen's resting state, as the user gives it."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from doems.algebra import ANY, Names, read_setting
from doems.arguments import argument, is_in_digits, points_from
from doems.errors import InputError
from doems.networks.priors import Model

BaselineLike: TypeAlias = str | Sequence[int] | Mapping[str, int | str]


def resting_levels(
    baseline: BaselineLike | None, names: Names, model: Model, p: int
) -> dict[str, int]:
    """The levels that are given: one for each of `names` in turn, or for any node by its name.

    >>> resting_levels("01", ("A", "B"), {}, p=2), resting_levels("B on", ("A", "B"), {}, p=2)
    ({'A': 0, 'B': 1}, {'B': 1})
    """
    if baseline is None:
        return {}
    if is_in_digits(baseline) and not isinstance(baseline, Mapping):
        given = baseline if isinstance(baseline, str) else [baseline]
        points = points_from(given, p, len(names), "baseline")
        if len(points) > 1:
            raise InputError("Give one level for each node, once.", "baseline")
        return dict(zip(names, points[0], strict=True)) if points else {}
    levels = dict.fromkeys(names, range(p))
    levels |= {n.name: range(n.top + 1) for n in model.values() if n.name not in names}
    with argument("baseline"):
        text = baseline if isinstance(baseline, str | Mapping) else ", ".join(map(str, baseline))
        setting = read_setting(text, levels, whole=False, kind="node")
    return {name: level for name, level in zip(levels, setting, strict=True) if level != ANY}
