"""The matching data sets. A slice that does not store them is listed class by class."""

from functools import cached_property

import numpy as np

from bases.search.by_classes import ClassMatches
from bases.search.by_families import FamilyMatches
from bases.search.found import SliceMatches
from bases.search.listings import Listing, Part
from bases.search.rows import ClassRow, DataSetRow, class_rows, dataset_rows
from doems.algebra import Array
from doems.enumeration import all_members

_CLASSES_KEPT = 2000


class DataSetListing(Listing[DataSetRow]):
    """A run is a stored data set, a class's representative, its other members, or a family."""

    sorts = ("dataset", "m", "classlabel", "is_representative", "num_bases")
    columns = DataSetRow.columns

    def _parts_of(self, found: SliceMatches) -> list[Part]:
        if isinstance(found, ClassMatches):
            return [_stored(found) if found.index.stores_members else _derived(found)]
        assert isinstance(found, FamilyMatches)
        halves = found.split_by_representative() if self._column == "is_representative" else [found]
        return [Part(half, half.datasets, {"entry": half.entries}) for half in halves]

    def _key(self, part: Part) -> Array | None:
        found = part.found
        if self._column == "classlabel":
            return part.columns["entry"] + np.int64(found.index.slice.first_id)
        if self._column == "num_bases":
            return part.of_entries(found.index.num_bases)
        if self._column != "is_representative":
            return None
        if isinstance(found, FamilyMatches):
            return np.full(len(part.lengths), found.member_filter.criteria.representative, np.uint8)
        return part.columns["is_representative"].astype(np.uint8)

    def _rows(self, part: Part, runs: Array, offsets: Array) -> list[DataSetRow]:
        found, entries = part.found, part.columns["entry"][runs]
        if isinstance(found, FamilyMatches):
            return self._rows_of_families(found, entries, offsets)
        assert isinstance(found, ClassMatches)
        if found.index.stores_members:
            datasets = found.index.members[part.columns["member"][runs]].astype(np.int64)
        else:
            datasets = found.index.representatives[entries].astype(np.int64)
            others = ~part.columns["is_representative"][runs]
            for entry in np.unique(entries[others]):
                wanted = others & (entries == entry)
                datasets[wanted] = self._other_members(found, entry)[offsets[wanted]]
        return dataset_rows(self._classes(found, entries), found.index, entries, datasets)

    @cached_property
    def _known_classes(self) -> dict[int, ClassRow]:
        return {}

    def _classes(self, found: ClassMatches, entries: Array) -> list[ClassRow]:
        """A class's members are scattered through a download, so its row is kept for a while."""
        known, first_id = self._known_classes, found.index.slice.first_id
        if len(known) > _CLASSES_KEPT:
            known.clear()
        ids = [first_id + entry for entry in entries.tolist()]
        if new := list(set(ids).difference(known)):
            known.update(zip(new, class_rows(found, np.array(new) - first_id), strict=True))
        return [known[pk] for pk in ids]

    def _other_members(self, found: ClassMatches, entry: int) -> Array:
        representative, slice_ = found.index.representatives[entry], found.index.slice
        members, _ = all_members(representative[None], slice_.p, slice_.n)
        kept = found.member_filter.keeps(members) & (members != representative).any(axis=1)
        return members[kept][:: -1 if self.sort in ("-dataset", "-m") else 1]


def _stored(found: ClassMatches) -> Part:
    index, members = found.index, found.members
    return Part.of_single_rows(
        found,
        entry=index.owners[members],
        member=members,
        is_representative=index.is_representative[members],
    )


def _derived(found: ClassMatches) -> Part:
    first = found.with_representative
    lengths = np.column_stack([first, found.datasets - first]).ravel()
    kept = np.flatnonzero(lengths)
    columns = {"entry": found.entries[kept >> 1], "is_representative": kept & 1 == 0}
    return Part(found, lengths[kept], columns)
