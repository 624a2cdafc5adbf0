"""The matches as sorted sequences of rows. Only the rows asked for are read from the database."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

import numpy as np

from bases.search.matches import Matches, SliceMatches
from bases.search.rows import ClassRow, DataSetRow, class_rows
from doems import InputError
from doems.algebra import Array, LazySequence, decode, points_text
from doems.enumeration import all_members
from doems.errors import excerpt
from equivclasses.models import DataSet

Row = TypeVar("Row")

_REPRESENTATIVE, _OTHERS = -1, -2


class Listing(LazySequence[Row]):
    """`sort` is one of `sorts`, after a minus sign for descending. Ties keep the default order."""

    sorts: tuple[str, ...]

    def __init__(self, matches: Matches, sort: str = "") -> None:
        if sort and sort.removeprefix("-") not in self.sorts:
            raise InputError(
                f"Cannot sort by {excerpt(sort)}. Use one of {', '.join(self.sorts)}, "
                "with a minus sign in front to reverse it.",
                "sort",
            )
        self.matches, self.sort = matches, sort or self.sorts[0]

    def sorted_by(self, sort: str) -> Self:
        return type(self)(self.matches, sort)

    @abstractmethod
    def _key(self, column: str) -> Array | None:
        """What to sort the entries by; None if they are in that order already."""

    def _joined(self, column: Callable[[SliceMatches], Array]) -> Array:
        return np.concatenate([np.empty(0, np.int64), *map(column, self.matches.slices)])

    def _ordered(self, count: int) -> Array:
        key, descending = self._key(self.sort.removeprefix("-")), self.sort.startswith("-")
        if key is None:
            return np.arange(count)[:: -1 if descending else 1]
        key = key.max(initial=0) - key if descending else key
        # numpy sorts narrow integers by radix, several times faster.
        return np.argsort(key.astype(np.min_scalar_type(key.max(initial=0))), kind="stable")


class ClassListing(Listing[ClassRow]):
    sorts = ("classlabel", "m", "representative", "size", "num_bases")

    def __len__(self) -> int:
        return sum(len(found.classes) for found in self.matches.slices)

    def _key(self, column: str) -> Array | None:
        if column == "size":
            return self._joined(lambda found: found.index.sizes[found.classes])
        if column == "num_bases":
            return self._joined(lambda found: found.index.num_bases[found.classes])
        return None

    @cached_property
    def _ids(self) -> Array:
        ids = self._joined(lambda found: found.classes + found.index.slice.first_id)
        return ids[self._ordered(len(ids))]

    def _build(self, start: int, stop: int) -> list[ClassRow]:
        ids = self._ids[start:stop].tolist()
        rows = class_rows(ids)
        return [rows[pk] for pk in ids]


class _Entries(NamedTuple):
    """A stored data set; or, in a larger slice, a class's representative or its other members."""

    owner: Array
    member: Array
    rows: Array
    is_representative: Array


def _entries(found: SliceMatches) -> _Entries:
    index, members = found.index, found.members
    if members is not None:
        ones = np.ones(len(members), np.int32)
        return _Entries(index.owners[members], members, ones, index.is_representative[members])
    counts = np.column_stack([found.with_representative, found.counts - found.with_representative])
    kept = np.flatnonzero(counts)
    first = kept & 1 == 0
    kinds = np.where(first, _REPRESENTATIVE, _OTHERS)
    return _Entries(found.classes[kept >> 1], kinds, counts.ravel()[kept], first)


class DataSetListing(Listing[DataSetRow]):
    """Slices that do not store their members are listed class by class."""

    sorts = ("dataset", "m", "classlabel", "is_representative", "num_bases")

    def __len__(self) -> int:
        return sum(int(found.counts.sum()) for found in self.matches.slices)

    @cached_property
    def _parts(self) -> list[_Entries]:
        return [_entries(found) for found in self.matches.slices]

    def _key(self, column: str) -> Array | None:
        pairs = zip(self.matches.slices, self._parts, strict=True)
        if column == "classlabel":
            return np.concatenate([e.owner + np.int64(f.index.slice.first_id) for f, e in pairs])
        if column == "num_bases":
            return np.concatenate([f.index.num_bases[e.owner] for f, e in pairs])
        if column == "is_representative":
            return np.concatenate([e.is_representative for _, e in pairs]).astype(np.uint8)
        return None

    @cached_property
    def _layout(self) -> tuple[Array, Array]:
        """The entries in order, and the row before which each ends."""
        counts = np.concatenate([part.rows for part in self._parts])
        order = self._ordered(len(counts))
        return order, np.cumsum(counts[order])

    def _spans(self, start: int, stop: int) -> Iterator[tuple[SliceMatches, int, int, slice]]:
        """Each entry with rows in this range: its slice, class, member, and which of its rows."""
        order, ends = self._layout
        first, last = np.searchsorted(ends, [start, stop - 1], side="right")
        part_starts = np.cumsum([0, *(len(part.rows) for part in self._parts)])
        entries = order[first : last + 1]
        parts = np.searchsorted(part_starts, entries, side="right") - 1
        for k, place, end in zip(parts, entries - part_starts[parts], ends[first:], strict=False):
            owner, member, count, _ = (int(column[place]) for column in self._parts[k])
            rows = slice(max(0, start - end + count), stop - end + count)
            yield self.matches.slices[k], owner, member, rows

    def _build(self, start: int, stop: int) -> list[DataSetRow]:
        spans = list(self._spans(start, stop))
        classes = class_rows([found.index.slice.first_id + owner for found, owner, _, _ in spans])
        ids = [found.index.slice.first_id + member for found, _, member, _ in spans if member >= 0]
        stored = dict(DataSet.objects.filter(id__in=ids).values_list("id", "points"))
        rows = []
        for found, owner, member, wanted in spans:
            first = found.index.slice.first_id
            of = classes[first + owner]
            if member == _OTHERS:
                texts = self._others(found, owner, wanted)
            else:
                texts = [of.representative if member == _REPRESENTATIVE else stored[first + member]]
            rows += [DataSetRow(of, text) for text in texts]
        return rows

    def _others(self, found: SliceMatches, owner: int, wanted: slice) -> list[str]:
        p, n = found.index.slice.p, found.index.slice.n
        representative = found.index.representatives[owner]
        members, _ = all_members(representative[None], p, n)
        kept = self.matches.member_filter.keeps(members) & (members != representative).any(axis=1)
        ordered = members[kept][:: -1 if self.sort in ("-dataset", "-m") else 1]
        return [points_text(points, p) for points in decode(ordered[wanted], p, n).tolist()]
