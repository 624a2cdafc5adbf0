"""Totals over the matches."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bases.index import BaseIndex
from bases.search.found import SliceMatches
from doems.algebra import Array

# Counting beats sorting, but needs a cell for every value up to the largest.
_MOST_COUNTED = 2**16


class Totals(NamedTuple):
    datasets: int
    classes: int
    least_bases: int
    most_bases: int

    @classmethod
    def of_all(cls, parts: Sequence["Totals"]) -> "Totals":
        return cls(
            datasets=sum(part.datasets for part in parts),
            classes=sum(part.classes for part in parts),
            least_bases=min((part.least_bases for part in parts), default=0),
            most_bases=max((part.most_bases for part in parts), default=0),
        )


class Group(NamedTuple):
    """The matches whose size, or number of bases, is from `least` to `most`."""

    least: int
    most: int
    classes: int
    datasets: int


def totals(slices: Sequence[SliceMatches]) -> Totals:
    return Totals.of_all([_totals(found) for found in slices if len(found.entries)])


def _totals(found: SliceMatches) -> Totals:
    num_bases = found.index.num_bases.take(found.entries)
    return Totals(
        datasets=int(found.datasets.sum()),
        classes=int(found.classes.sum()),
        least_bases=int(num_bases.min()),
        most_bases=int(num_bases.max()),
    )


def groups(slices: Sequence[SliceMatches], column: Callable[[BaseIndex], Array]) -> list[Group]:
    """One for each value, ascending."""
    classes: Counter[int] = Counter()
    datasets: Counter[int] = Counter()
    for found in slices:
        values = column(found.index).take(found.entries)
        distinct: Array = np.arange(min(int(values.max(initial=0)), _MOST_COUNTED) + 1)
        if len(distinct) > _MOST_COUNTED:
            distinct, values = np.unique(values, return_inverse=True)
        places = values.astype(np.intp)
        for counter, weights in ((classes, found.classes), (datasets, found.datasets)):
            sums = np.bincount(places, weights).astype(np.int64)
            taken = np.flatnonzero(sums)
            counter.update(dict(zip(distinct[taken].tolist(), sums[taken].tolist(), strict=True)))
    return [
        Group(least=value, most=value, classes=classes[value], datasets=datasets[value])
        for value in sorted(classes)
    ]


def joined(single: Sequence[Group], at_most: int) -> list[Group]:
    """Equally long runs of neighbouring groups become one, if there are too many."""
    step = -(-len(single) // at_most)
    return [
        Group(
            least=run[0].least,
            most=run[-1].most,
            classes=sum(group.classes for group in run),
            datasets=sum(group.datasets for group in run),
        )
        for run in (single[start : start + step] for start in range(0, len(single), step))
    ]
