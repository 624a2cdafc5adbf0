"""Searching a slice that is stored by families. Only the families shown are ever written out."""

from dataclasses import dataclass, replace

import numpy as np

from bases.index import FamilyIndex
from bases.search.by_classes import ClassMatches, match_classes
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
        index, queries = self.index, self.queries
        entries = self.entries[index.num_bases[self.entries] == 1] if alone else self.entries
        stored = np.zeros((len(index.bases), queries.count), np.int64)
        if self.member_filter.keeps_all:
            # Nearly all families have no symmetry, and so the same weight. Counting them is
            # quicker than adding up their weights.
            weights = index.num_classes[entries] * queries.kept_of_whole_classes(entries)
            usual = weights.max(initial=0)
            for some in blocks(entries[weights == usual], width=max(queries.count, 32)):
                stored += index.runs(some).tally_bits(
                    queries.matching(some), count=queries.count, num_items=len(index.bases)
                )
            stored *= usual
            entries = entries[weights != usual]
        for some in blocks(entries, width=queries.count):
            stored += index.runs(some).tally(self._weights(some), num_items=len(index.bases))
        return self._by_renamed_basis(stored)

    def with_full_rank(self, bases: Array) -> Array:
        index, queries = self.index, self.queries
        renamed = np.unique(index.renamed_bases[:, bases])
        test = RankTest(index.bases[renamed], index.slice.p, index.slice.n)
        stored = np.zeros((len(index.bases), queries.count), np.int64)
        for some in blocks(self.entries, width=max(len(renamed), queries.count)):
            # Floats make the product quick, and hold these whole numbers exactly.
            totals = test.on(index.representatives[some]) @ self._weights(some).astype(float)
            stored[renamed] += totals.astype(np.int64)
        return np.asarray(self._by_renamed_basis(stored)[bases])

    @property
    def full_rank_cost(self) -> float:
        products = len(self.entries) * len(self.index.bases) * self.queries.count
        return super().full_rank_cost + products / 20

    def _weights(self, entries: Array) -> Array:
        """The matching data sets of each stored class, times its family's classes, by query."""
        return np.asarray(self.index.num_classes[entries, None] * self.queries.datasets(entries))

    def _by_renamed_basis(self, stored: Array) -> Array:
        """From the sums of weights by stored basis and query, the data sets for each basis.

        The n! renamings reach each of a family's c classes n!/c times, so each counts c/n!.
        """
        renamed_bases = self.index.renamed_bases
        totals = np.zeros(len(self.index.bases), np.int64)
        np.add.at(totals, renamed_bases, stored.T[self.queries.of_renaming])
        return totals // len(renamed_bases)


def match_families(index: FamilyIndex, member_filter: MemberFilter) -> FamilyMatches:
    queries = RenamedQueries(index, member_filter)
    entries = queries.candidates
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
