"""The matches as sorted sequences of rows. Only the rows asked for are ever made.

A listing is a list of runs of rows, such as the matching classes of one family. Runs are sorted
whole, and the running total of their lengths leads to any row.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from bases.search.by_families import FamilyMatches
from bases.search.found import SliceMatches
from bases.search.rows import ClassRow, FamilyRow, class_rows, family_rows
from doems import InputError
from doems.algebra import Array, LazySequence
from doems.errors import excerpt

Row = TypeVar("Row")


class Part(NamedTuple):
    """The runs of one slice, in the default order."""

    found: SliceMatches
    lengths: Array
    columns: dict[str, Array]  # what a listing needs to sort the runs, or to make their rows

    @classmethod
    def of_single_rows(cls, found: SliceMatches, **columns: Array) -> "Part":
        return cls(found, np.ones(len(next(iter(columns.values()))), np.int64), columns)

    def of_entries(self, values: Array) -> Array:
        """For each run, the value that belongs to its entry of the index."""
        return values.take(self.columns["entry"])


class _OpenFamily(NamedTuple):
    found: FamilyMatches
    entry: int
    rows: Sequence[Any]


class Listing(LazySequence[Row]):
    """`sort` is one of `sorts`, after a minus sign for descending. Ties keep the default order."""

    sorts: tuple[str, ...]
    columns: tuple[str, ...]  # of the CSV file

    def __init__(self, slices: Sequence[SliceMatches], sort: str = "") -> None:
        if sort and sort.removeprefix("-") not in self.sorts:
            raise InputError(
                f"Cannot sort by {excerpt(sort)}. Use one of {', '.join(self.sorts)}, "
                "with a minus sign in front to reverse it.",
                "sort",
            )
        self.slices = [found for found in slices if len(found.entries)]
        self.sort = sort or self.sorts[0]
        self._column = self.sort.removeprefix("-")
        self._open_family: _OpenFamily | None = None

    def sorted_by(self, sort: str) -> Self:
        return self if (sort or self.sorts[0]) == self.sort else type(self)(self.slices, sort)

    @abstractmethod
    def _parts_of(self, found: SliceMatches) -> list[Part]: ...

    @abstractmethod
    def _key(self, part: Part) -> Array | None:
        """What to sort the runs by; None if they are in that order already."""

    @abstractmethod
    def _rows(self, part: Part, runs: Array, offsets: Array) -> list[Row]:
        """The row at each offset in its run."""

    @cached_property
    def _parts(self) -> list[Part]:
        return [part for found in self.slices for part in self._parts_of(found)]

    def __len__(self) -> int:
        return self._length

    @cached_property
    def _length(self) -> int:
        return sum(int(part.lengths.sum()) for part in self._parts)

    @cached_property
    def _layout(self) -> tuple[Array, Array]:
        """The runs in order, and the row before which each ends."""
        lengths, descending = np.concatenate([p.lengths for p in self._parts]), self.sort[0] == "-"
        keys = [key for key in map(self._key, self._parts) if key is not None]
        if not keys:
            step = -1 if descending else 1
            return np.arange(len(lengths))[::step], np.cumsum(lengths[::step])
        key = np.concatenate(keys)
        key = key.max() - key if descending else key
        # numpy sorts narrow integers by radix, several times faster.
        order = np.argsort(key.astype(np.min_scalar_type(key.max())), kind="stable")
        return order, np.cumsum(lengths.take(order))

    def _build(self, start: int, stop: int) -> list[Row]:
        order, ends = self._layout
        places = np.arange(start, stop)
        ranks = np.searchsorted(ends, places, side="right")
        part_starts = np.cumsum([0, *(len(part.lengths) for part in self._parts)])
        numbers = np.searchsorted(part_starts, order[ranks], side="right") - 1
        rows: dict[int, Row] = {}
        for number in np.unique(numbers):
            part, here = self._parts[number], numbers == number
            runs = order[ranks[here]] - part_starts[number]
            offsets = places[here] - ends[ranks[here]] + part.lengths[runs]
            rows.update(zip(places[here].tolist(), self._rows(part, runs, offsets), strict=True))
        return [rows[place] for place in range(start, stop)]

    def _rows_of_families(self, found: FamilyMatches, entries: Array, offsets: Array) -> list[Row]:
        """Each run is a family, whose rows are those of a listing of that family alone."""
        rows: list[Row] = []
        for wanted in np.split(np.arange(len(entries)), np.flatnonzero(np.diff(entries)) + 1):
            first, last = wanted[0], wanted[-1]
            rows += self._family(found, int(entries[first]))[offsets[first] : offsets[last] + 1]
        return rows

    def _family(self, found: FamilyMatches, entry: int) -> Sequence[Row]:
        """The last one stays open, since several blocks of a download can lie in one family."""
        family = self._open_family
        if family is None or family.found is not found or family.entry != entry:
            rows = type(self)([found.written_out(entry)], self.sort)
            family = self._open_family = _OpenFamily(found, entry, rows)
        return family.rows


class ClassListing(Listing[ClassRow]):
    sorts = ("classlabel", "m", "representative", "size", "num_bases")
    columns = ClassRow.columns

    def _parts_of(self, found: SliceMatches) -> list[Part]:
        return [Part(found, lengths=found.classes, columns={"entry": found.entries})]

    def _key(self, part: Part) -> Array | None:
        index = part.found.index
        values = {"size": index.sizes, "num_bases": index.num_bases}.get(self._column)
        return None if values is None else part.of_entries(values)

    def _rows(self, part: Part, runs: Array, offsets: Array) -> list[ClassRow]:
        found = part.found
        if isinstance(found, FamilyMatches):
            return self._rows_of_families(found, found.entries[runs], offsets)
        return class_rows(found, found.entries[runs])


class FamilyListing(Listing[FamilyRow]):
    sorts = ("family", "m", "representative", "classes", "datasets", "num_bases")
    columns = FamilyRow._fields

    def _parts_of(self, found: SliceMatches) -> list[Part]:
        entries, classes, datasets = found.by_family()
        return [Part.of_single_rows(found, entry=entries, classes=classes, datasets=datasets)]

    def _key(self, part: Part) -> Array | None:
        if self._column == "num_bases":
            return part.of_entries(part.found.index.num_bases)
        return part.columns.get(self._column)

    def _rows(self, part: Part, runs: Array, offsets: Array) -> list[FamilyRow]:
        entries, classes, datasets = (column[runs] for column in part.columns.values())
        return family_rows(part.found.index, entries, classes=classes, datasets=datasets)
