"""Searching a slice that is stored by classes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bases.index import Index
from bases.search.conditions import basis_conditions, family_wide_mask, full_rank_terms, holding
from bases.search.criteria import Criteria
from bases.search.found import FamilyCounts, SliceMatches, blocks
from bases.search.members import MemberFilter
from doems.algebra import Array, as_array, encode
from doems.enumeration import RankTest


@dataclass(frozen=True)
class ClassMatches(SliceMatches):
    index: Index
    with_representative: Array  # whether each class's representative is a matching data set

    @cached_property
    def members(self) -> Array:
        """The places of the matching data sets, in a slice that stores them."""
        matching = _stored_matches(self.index, self.entries, self.member_filter)
        if (representative := self.member_filter.criteria.representative) is not None:
            matching &= self.index.is_representative == representative
        return np.flatnonzero(matching)

    def by_family(self) -> FamilyCounts:
        firsts = self.index.first_of_family[self.entries]
        entries, family, classes = np.unique(firsts, return_inverse=True, return_counts=True)
        datasets = np.bincount(family, self.datasets).astype(np.int64)
        return FamilyCounts(entries=entries, classes=classes, datasets=datasets)

    def with_basis(self, *, alone: bool = False) -> Array:
        index = self.index
        weights = np.zeros(len(index.sizes))
        weights[self.entries] = self.datasets
        if alone:
            links, weights = index.links[index.first_links], weights * (index.num_bases == 1)
        else:
            links, weights = index.links, np.repeat(weights, index.num_bases)
        return np.bincount(links, weights, minlength=len(index.bases)).astype(np.int64)

    def with_full_rank(self, bases: Array) -> Array:
        index, totals = self.index, np.zeros(len(bases))
        test = RankTest(index.bases[bases], index.slice.p, index.slice.n)
        for some in blocks(np.arange(len(self.entries)), width=len(bases)):
            full = test.on(index.representatives[self.entries[some]])
            totals += full @ self.datasets[some].astype(float)
        return totals.astype(np.int64)


def match_classes(index: Index, member_filter: MemberFilter) -> ClassMatches:
    criteria = member_filter.criteria
    entries = np.flatnonzero(_class_mask(index, criteria))
    representatives = index.representatives.take(entries, axis=0)
    with_representative = member_filter.keeps(representatives)
    if index.stores_members and not member_filter.keeps_all:
        owners = index.owners[_stored_matches(index, entries, member_filter)]
        counts = np.bincount(owners, minlength=len(index.sizes))[entries]
    else:
        counts = member_filter.count(representatives, index.sizes[entries])
    if criteria.representative:
        counts = with_representative.astype(np.int64)
    elif criteria.representative is not None:
        counts, with_representative = counts - with_representative, np.zeros(len(counts), bool)
    some = counts > 0
    return ClassMatches(
        index=index,
        entries=entries[some],
        classes=np.ones(some.sum(), np.int64),
        datasets=counts[some],
        member_filter=member_filter,
        with_representative=with_representative[some],
    )


def _class_mask(index: Index, criteria: Criteria) -> Array:
    kept = family_wide_mask(index, criteria)
    for representative in criteria.classes:
        kept &= (index.representatives == encode(as_array(representative), criteria.p)).all(axis=1)
    if criteria.family:
        named = index.entries_with(encode(as_array(criteria.family), criteria.p)[None])
        kept &= np.isin(index.first_of_family, index.first_of_family[named])
    for bases, wanted in basis_conditions(index, criteria):
        kept &= (bases.any() and index.classes_with(bases)) == wanted
    if criteria.full_rank:
        kept &= _have_full_rank(index, criteria, among=kept)
    return kept


def _have_full_rank(index: Index, criteria: Criteria, among: Array) -> Array:
    terms = full_rank_terms(index, criteria)
    if terms is None:
        return np.zeros(len(among), bool)
    # Terms that lie in a model basis have full rank, so only the other classes need the test.
    full = index.classes_with(holding(index, terms))
    if len(unsettled := np.flatnonzero(among & ~full)):
        test = RankTest(terms[None], criteria.p, criteria.n)
        full[unsettled] = test.on(index.representatives[unsettled])[0]
    return full


def _stored_matches(index: Index, classes: Array, member_filter: MemberFilter) -> Array:
    kept = np.zeros(len(index.sizes), bool)
    kept[classes] = True
    return np.asarray(kept.take(index.owners) & member_filter.keeps(index.members))
