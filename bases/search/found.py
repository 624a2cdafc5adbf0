"""What a search finds in one slice, however that is stored."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bases.index import BaseIndex
from bases.search.members import MemberFilter
from doems.algebra import Array

# Entries are worked on in blocks with about this many cells, which the processor's cache holds.
_CELLS = 2**20


class FamilyCounts(NamedTuple):
    """The matches in each family that has one."""

    entries: Array  # of the families' first classes
    classes: Array
    datasets: Array


@dataclass(frozen=True)
class SliceMatches(ABC):
    index: BaseIndex
    entries: Array  # those of the index that have a matching data set, ascending
    classes: Array  # how many classes match in each of those
    datasets: Array  # and how many data sets
    member_filter: MemberFilter

    @abstractmethod
    def by_family(self) -> FamilyCounts: ...

    @abstractmethod
    def with_basis(self, *, alone: bool = False) -> Array:
        """For each basis of the slice, how many matching data sets have it, or have only it."""

    @abstractmethod
    def with_full_rank(self, bases: Array) -> Array:
        """On how many matching data sets each of these rows of `index.bases` has full rank."""

    @property
    def full_rank_cost(self) -> float:
        """Of `with_full_rank` for all bases, in steps of about a nanosecond."""
        return len(self.entries) * self.index.rank_test.cost(self.index.slice.m)


def blocks(values: Array, width: int) -> list[Array]:
    """Consecutive parts of an array, for work that takes `width` cells for each value."""
    step = max(256, _CELLS // width)
    return np.split(values, range(step, len(values), step))
