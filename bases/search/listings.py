"""The matches as sorted sequences of rows. Only the rows asked for are read from the database."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

import numpy as np

from bases.index import Index
from bases.search.matches import Matches, SliceMatches
from bases.search.rows import ClassRow, DataSetRow, class_rows, dataset_rows
from doems import InputError
from doems.algebra import Array, LazySequence
from doems.enumeration import all_members
from doems.errors import excerpt

Row = TypeVar("Row")

_REPRESENTATIVE, _OTHERS = -1, -2
_CLASSES_KEPT = 2000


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
    index = found.index
    if index.slice.stores_members:
        members = found.members
        ones = np.ones(len(members), np.int32)
        return _Entries(index.owners[members], members, ones, index.is_representative[members])
    counts = np.column_stack([found.with_representative, found.counts - found.with_representative])
    kept = np.flatnonzero(counts)
    first = kept & 1 == 0
    kinds = np.where(first, _REPRESENTATIVE, _OTHERS)
    return _Entries(found.classes[kept >> 1], kinds, counts.ravel()[kept], first)


class _Group(NamedTuple):
    """The rows of one slice among those asked for: their places, classes and numbered points."""

    places: list[int]
    class_ids: list[int]
    of: Index
    owners: Array
    datasets: Array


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

    def _build(self, start: int, stop: int) -> list[DataSetRow]:
        groups = list(self._groups(np.arange(start, stop)))
        classes = self._classes({pk for group in groups for pk in group.class_ids})
        rows: dict[int, DataSetRow] = {}
        for places, class_ids, index, owners, datasets in groups:
            made = dataset_rows([classes[pk] for pk in class_ids], index, owners, datasets)
            rows.update(zip(places, made, strict=True))
        return [rows[place] for place in range(start, stop)]

    def _groups(self, places: Array) -> Iterator[_Group]:
        order, ends = self._layout
        ranks = np.searchsorted(ends, places, side="right")
        part_starts = np.cumsum([0, *(len(part.rows) for part in self._parts)])
        parts = np.searchsorted(part_starts, order[ranks], side="right") - 1
        for k in np.unique(parts):
            found, here = self.matches.slices[k], parts == k
            index, entries = found.index, order[ranks[here]] - part_starts[k]
            owners, members = self._parts[k].owner[entries], self._parts[k].member[entries]
            if index.slice.stores_members:
                datasets = index.members[members].astype(np.int64)
            else:
                datasets = index.representatives[owners].astype(np.int64)
                from_end = (places - ends[ranks])[here]
                for owner in np.unique(owners[members == _OTHERS]):
                    wanted = (owners == owner) & (members == _OTHERS)
                    datasets[wanted] = self._others(index, owner)[from_end[wanted]]
            class_ids = (owners + np.int64(index.slice.first_id)).tolist()
            yield _Group(places[here].tolist(), class_ids, index, owners, datasets)

    def _others(self, index: Index, owner: int) -> Array:
        representative = index.representatives[owner]
        members, _ = all_members(representative[None], index.slice.p, index.slice.n)
        kept = self.matches.member_filter.keeps(members) & (members != representative).any(axis=1)
        return members[kept][:: -1 if self.sort in ("-dataset", "-m") else 1]

    @cached_property
    def _known_classes(self) -> dict[int, ClassRow]:
        return {}

    def _classes(self, ids: set[int]) -> dict[int, ClassRow]:
        """A class's members are scattered through a download, so its row is kept for a while."""
        known = self._known_classes
        if len(known) > _CLASSES_KEPT:
            known.clear()
        if new := [pk for pk in ids if pk not in known]:
            known |= class_rows(new)
        return known
