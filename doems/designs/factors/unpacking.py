"""The experiments that a question starts from, with their factors."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from doems.algebra import (
    Names,
    Point,
    PointSet,
    RationalPointSet,
    SettingsLike,
    misplaced_names,
    node_names,
    read_settings,
)
from doems.arguments import DataLike, NamesLike, argument
from doems.designs.factors.space import Factor, Space, checked_over
from doems.errors import InputError
from doems.limits import MAX_M, MAX_P, check_limits
from doems.reading import (
    Experiments,
    Runs,
    advice_in,
    as_experiments,
    measured_responses,
    routine,
    runs_in,
)
from doems.wording import listing


class Given(NamedTuple):
    """Over the reals, `runs` keep their order and their replicates, and may have `blocks`."""

    space: Space
    runs: tuple[Point, ...]
    blocks: tuple[str, ...] = ()
    # The last of the runs, which were not in the table but are to be added to it.
    added: tuple[Point, ...] = ()

    @property
    def points(self) -> PointSet:
        return self.space.point_set(self.runs)


class AboutGiven:
    """A result for some experiments. One that a caller built has only their points and names."""

    points: PointSet
    names: Names
    _given: Given | None

    @property
    def given(self) -> Given:
        return self._given or unpack(self.points, self.names, "field")[0]

    @property
    def space(self) -> Space:
        return self.given.space


def unpack(
    data: DataLike, names: NamesLike, over: str, added: SettingsLike = ()
) -> tuple[Given, list[str]]:
    """A data set or a table within the limits, and the notices about it."""
    if isinstance(data, list | tuple | set):
        raise InputError("Give a PointSet, such as PointSet([(0, 1), (1, 0)], p=2), or a table.")
    reals, notices = checked_over(over) == "reals", list[str]()
    if isinstance(data, RationalPointSet):
        labels = tuple(tuple(map(str, levels)) for levels in data.levels)
        runs, reals = Runs(labels, data.levels, data.points, ()), True
    elif isinstance(data, PointSet):
        check_limits(data.p)
        level = Factor.numbered("", data.p)
        runs = Runs((level.labels,) * data.n, (level.values,) * data.n, data.points, ())
    else:
        table = as_experiments(data, over)
        runs, names, notices = runs_in(table), names or table.names, list(advice_in(table))
        notices += _about_responses(table)
        data = data if reals else table.points
    named = node_names(names, len(runs.labels))
    if isinstance(data, PointSet) and not reals:
        check_limits(data.p, data.n, data.m)
        given = Given(Space(_padded(named, runs, data.p), data.p), data.points)
    else:
        check_limits(MAX_P, len(named))
        if (m := len(set(runs.rows))) > MAX_M:
            raise InputError(f"{m} different experiments are too many: the limit is {MAX_M}.")
        given = _with_own_levels(named, runs, drop_unused=not isinstance(data, RationalPointSet))
    with argument("added"):
        given = _with_added(given, read_settings(added, given.space.labels, whole=True))
    return given, [*notices, *misplaced_names(named), *about_words(given.space)]


def _about_responses(table: Experiments) -> list[str]:
    responses = measured_responses(table)
    if not responses:
        return []
    offer = f"Select finds which terms move {listing(responses)}, and plans the next runs."
    if as_nodes := [name for name in responses if name in table.names]:
        return [
            f"{listing(as_nodes)} looks like a measured response, but was read as a factor. {offer}"
        ]
    return [routine(f"This answer is about the runs alone, whatever was measured in them. {offer}")]


def _with_added(given: Given, added: list[Point]) -> Given:
    space, runs = given.space, given.runs
    if space.p:  # A logical model has no use for replicates.
        added = [point for point in dict.fromkeys(added) if point not in runs]
    if len({*runs, *added}) > MAX_M:
        raise InputError(f"With these there are too many experiments: the limit is {MAX_M}.")
    # The reader's blocks have names, so the empty one is new.
    blocks = given.blocks and (*given.blocks, *[""] * len(added))
    return Given(space, (*runs, *added), blocks, tuple(added))


def _padded(names: Names, runs: Runs, p: int) -> tuple[Factor, ...]:
    """Modulo p, each has p levels. Those past its own go by their numbers."""
    factors = []
    for name, labels, values in zip(names, runs.labels, runs.values, strict=True):
        factor = Factor(name, labels, values)
        more = range(len(labels), p)
        factors.append(
            Factor.numbered(name, p)
            if factor.is_numbered
            else Factor(
                name,
                (*labels, *(f"level {k}" for k in more)),
                (*values, *(max(values) + Fraction(k) for k in more)),
            )
        )
    return tuple(factors)


def _with_own_levels(names: Names, runs: Runs, drop_unused: bool) -> Given:
    factors, columns = [], []
    for i, column in enumerate(zip(*runs.rows, strict=True)):
        kept: Sequence[int] = sorted(set(column)) if drop_unused else range(len(runs.labels[i]))
        labels, values = (tuple(whole[i][k] for k in kept) for whole in (runs.labels, runs.values))
        factors.append(Factor(names[i], labels, values))  # type: ignore[arg-type]
        columns.append(list(map(kept.index, column)))
    return Given(Space(tuple(factors), 0), tuple(zip(*columns, strict=True)), runs.blocks)


def about_words(space: Space) -> list[str]:
    """With more than two words, a factor's name alone is only a part of its effect."""
    worded = [factor for factor in space.factors if factor.is_worded and len(factor.labels) > 2]
    if space.p or not worded:
        return []
    notice = (
        f"The words of {listing([factor.name for factor in worded])} count as 0, 1, 2, … in "
        f"order. To compare all those of {worded[0].name}, ask for "
        f"{worded[0].name}^{len(worded[0].labels) - 1}, which brings its lower powers."
    )
    return [routine(notice)]
