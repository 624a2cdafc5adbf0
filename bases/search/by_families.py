"""Searching a slice that is stored by families. Only the families shown are ever written out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bases.index import FamilyIndex
from bases.search.by_classes import ClassMatches, match_classes
from bases.search.conditions import family_wide_mask
from bases.search.found import FamilyCounts, SliceMatches, blocks
from bases.search.members import MemberFilter
from bases.search.renaming import RenamedQueries
from doems.algebra import Array
from doems.enumeration import RankTest


@dataclass(frozen=True)
class FamilyMatches(SliceMatches):
    index: FamilyIndex
    queries: RenamedQueries

    def written_out(self, entry: int) -> ClassMatches:
        """The matching classes of one family."""
        return match_classes(self.index.classes_of(entry), self.member_filter)

    def split_by_representative(self) -> list["FamilyMatches"]:
        """The matching representatives, and the other matching data sets."""
        criteria = self.member_filter.criteria
        if criteria.representative is not None:
            return [self]
        first, others = (MemberFilter(replace(criteria, representative=k)) for k in (True, False))
        if not self.member_filter.keeps_all:
            return [match_families(self.index, first), match_families(self.index, others)]
        # Whole classes match, and each has one representative, so there is no need to search again.
        return [
            _with_some(RenamedQueries(self.index, kept), self.entries, self.classes, datasets)
            for kept, datasets in ((first, self.classes), (others, self.datasets - self.classes))
        ]

    def by_family(self) -> FamilyCounts:
        return FamilyCounts(entries=self.entries, classes=self.classes, datasets=self.datasets)

    def with_basis(self, *, alone: bool = False) -> Array:
        index = self.index
        entries = self.entries[index.num_bases[self.entries] == 1] if alone else self.entries

        def tally(some: Array, weights: Array) -> Array:
            return index.runs(some).tally(weights, num_items=len(index.bases))

        return self._by_renamed_basis(entries, tally, width=self.queries.count)

    def with_full_rank(self, bases: Array) -> Array:
        index = self.index
        renamed = np.unique(index.renamed_bases[:, bases])
        test = RankTest(index.bases[renamed], index.slice.p, index.slice.n)

        def tally(some: Array, weights: Array) -> Array:
            totals = np.zeros((len(index.bases), self.queries.count), np.int64)
            # Floats make the product quick, and hold these whole numbers exactly.
            totals[renamed] = test.on(index.representatives[some]) @ weights.astype(float)
            return totals

        width = max(len(renamed), self.queries.count)
        return np.asarray(self._by_renamed_basis(self.entries, tally, width=width)[bases])

    @property
    def full_rank_cost(self) -> float:
        products = len(self.entries) * len(self.index.bases) * self.queries.count
        return super().full_rank_cost + products / 20

    def _by_renamed_basis(
        self, entries: Array, tally: Callable[[Array, Array], Array], width: int
    ) -> Array:
        """Add up the matching data sets by stored basis and query, and then rename the bases.

        The n! renamings reach each of a family's c classes n!/c times, so each counts c/n!.
        """
        index, queries = self.index, self.queries
        stored = np.zeros((len(index.bases), queries.count), np.int64)
        for some in blocks(entries, width):
            classes = index.num_classes[some, None]
            stored += tally(some, classes * queries.datasets(some))
        totals = np.zeros(len(index.bases), np.int64)
        np.add.at(totals, index.renamed_bases, stored.T[queries.of_renaming])
        return totals // len(index.renamed_bases)


def match_families(index: FamilyIndex, member_filter: MemberFilter) -> FamilyMatches:
    queries = RenamedQueries(index, member_filter)
    entries = np.flatnonzero(family_wide_mask(index, member_filter.criteria))
    if not member_filter.keeps_all and member_filter.allowed.sum() < index.slice.m:
        entries = entries[:0]
    counted = map(queries.counts, blocks(entries, width=queries.count))
    classes, datasets = map(np.concatenate, zip(*counted, strict=True))
    return _with_some(queries, entries, classes, datasets)


def _with_some(
    queries: RenamedQueries, entries: Array, classes: Array, datasets: Array
) -> FamilyMatches:
    """Those of these families that have a matching data set."""
    some = np.flatnonzero(datasets)
    return FamilyMatches(
        index=queries.index,
        entries=entries.take(some),
        classes=classes.take(some),
        datasets=datasets.take(some),
        member_filter=queries.member_filter,
        queries=queries,
    )
