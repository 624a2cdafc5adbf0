"""Which classes and data sets of each slice meet the criteria."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bases.index import Index, held_slices, load_indexes
from bases.search.conditions import basis_conditions
from bases.search.criteria import Criteria
from bases.search.members import MemberFilter
from doems.algebra import Array, as_array, encode, range_texts
from equivclasses.planning import could_be_stored


@dataclass(frozen=True)
class SliceMatches:
    index: Index
    classes: Array  # the places of the classes that have a matching data set
    counts: Array  # how many match in each of those
    with_representative: Array  # whether the representative is one of them
    member_filter: MemberFilter

    @cached_property
    def members(self) -> Array:
        """The places of the matching data sets, in a slice that stores them."""
        matching = _stored_matches(self.index, self.classes, self.member_filter)
        if (representative := self.member_filter.criteria.representative) is not None:
            matching &= self.index.is_representative == representative
        return np.flatnonzero(matching)


@dataclass(frozen=True)
class Matches:
    """`missing` are the values of m that were asked for but are not built."""

    criteria: Criteria
    member_filter: MemberFilter
    slices: list[SliceMatches]
    missing: list[int]

    @property
    def nothing_built(self) -> bool:
        return bool(self.missing) and not self.slices

    @property
    def missing_text(self) -> str:
        return ", ".join(range_texts(self.missing))

    @cached_property
    def _too_large(self) -> set[int]:
        return {m for m in self.missing if not could_be_stored(self.criteria.p, self.criteria.n, m)}

    @property
    def build_commands(self) -> list[str]:
        p, n = self.criteria.p, self.criteria.n
        possible = [m for m in self.missing if m not in self._too_large]
        return [f"doems precompute -p {p} -n {n} -m {m}" for m in range_texts(possible)]

    @property
    def too_large_text(self) -> str:
        return ", ".join(range_texts(sorted(self._too_large)))


def search(criteria: Criteria) -> Matches:
    wanted = criteria.sizes_of_data
    space = criteria.p, criteria.n
    held = {s: digest for s, digest in held_slices().items() if (s.p, s.n) == space}
    indexes = load_indexes({s: digest for s, digest in held.items() if s.m in wanted})
    built = {slice_.m for slice_ in held}
    member_filter = MemberFilter(criteria)
    slices = [_match(index, criteria, member_filter) for index in indexes]
    return Matches(criteria, member_filter, slices, [m for m in wanted if m not in built])


def _class_mask(index: Index, criteria: Criteria) -> Array:
    kept = np.ones(len(index.sizes), bool)
    for values, wanted in ((index.num_bases, criteria.num_bases), (index.sizes, criteria.size)):
        if wanted:
            kept &= (values >= wanted[0]) & (values <= wanted[-1])
    for representative in criteria.classes:
        kept &= (index.representatives == encode(as_array(representative), criteria.p)).all(axis=1)
    for bases in basis_conditions(index, criteria):
        kept &= bases.any() and index.classes_with(bases)
    return kept


def _stored_matches(index: Index, classes: Array, member_filter: MemberFilter) -> Array:
    kept = np.zeros(len(index.sizes), bool)
    kept[classes] = True
    return np.asarray(kept.take(index.owners) & member_filter.keeps(index.members))


def _match(index: Index, criteria: Criteria, member_filter: MemberFilter) -> SliceMatches:
    classes = np.flatnonzero(_class_mask(index, criteria))
    representatives = index.representatives.take(classes, axis=0)
    with_representative = member_filter.keeps(representatives)
    if index.slice.stores_members and not member_filter.keeps_all:
        owners = index.owners[_stored_matches(index, classes, member_filter)]
        counts = np.bincount(owners, minlength=len(index.sizes))[classes]
    else:
        counts = member_filter.count(representatives, index.sizes[classes])
    if criteria.representative:
        counts = with_representative.astype(np.int64)
    elif criteria.representative is not None:
        counts, with_representative = counts - with_representative, np.zeros(len(counts), bool)
    some = counts > 0
    return SliceMatches(
        index, classes[some], counts[some], with_representative[some], member_filter
    )
