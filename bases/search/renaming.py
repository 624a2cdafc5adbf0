"""A query under every renaming of the variables, to be put to the stored class of each family.

A renamed class matches the query exactly when the stored class matches the query renamed back.
"""

from functools import cached_property

import numpy as np

from bases.index import FamilyIndex
from bases.search.conditions import basis_conditions, family_wide_mask, full_rank_terms, holding
from bases.search.found import blocks
from bases.search.members import MemberFilter
from doems.algebra import Array, distinct_rows
from doems.enumeration import RankTest, Runs, count_holders, from_bits, to_bits


class RenamedQueries:
    """Renamings that turn the query into the same one are asked once.

    `count` is the number of distinct queries, and `of_renaming` says which one each renaming gives.
    Each is given by equally many renamings, so if k of them match a family of c classes, then
    c·k/count of those classes match. A set of the queries is held as bits, [word, family].
    """

    def __init__(self, index: FamilyIndex, member_filter: MemberFilter) -> None:
        self.index, self.member_filter = index, member_filter
        self.criteria, renamings = member_filter.criteria, index.renamings
        conditions = basis_conditions(index, self.criteria)
        self._terms = full_rank_terms(index, self.criteria)

        # Each of these has a row for each renaming, and together they describe its query.
        parts: list[Array] = [np.zeros((len(renamings), 1), np.int32)]
        parts += [np.packbits(bases[index.renamed_bases], axis=1) for bases, _ in conditions]
        if self._terms is not None:
            parts.append(np.isin(renamings, self._terms))
        if not member_filter.keeps_all:
            parts.append(member_filter.allowed[renamings])
            if self.criteria.representative is not None:  # renaming can change the representative
                parts.append(np.arange(len(renamings))[:, None])
        self._asked, self.of_renaming = distinct_rows(np.hstack(parts))
        self.count = len(self._asked)
        self._conditions = [(self._bits_of(bases), wanted) for bases, wanted in conditions]

    @cached_property
    def candidates(self) -> Array:
        """The families that meet those filters which renaming cannot affect."""
        if (
            not self.member_filter.keeps_all
            and self.member_filter.allowed.sum() < self.index.slice.m
        ):
            return np.zeros(0, np.int64)
        return np.flatnonzero(family_wide_mask(self.index, self.criteria))

    def matching(self, entries: Array) -> Array:
        """The queries whose filters on whole classes each of these candidates meets."""
        return self._matching.take(entries, axis=1)

    @cached_property
    def _matching(self) -> Array:
        """Kept, because the summary and the table of bases both need it."""
        bits = np.zeros((-(-self.count // 64), len(self.index.sizes)), np.uint64)
        for some in blocks(self.candidates, width=self.count):
            for word, met in zip(bits, self._met_by(some), strict=True):
                word[some] = met
        return bits

    def _met_by(self, entries: Array) -> Array:
        bits = to_bits(np.ones((self.count, 1), bool)).repeat(len(entries), axis=1)
        for marked, wanted in self._conditions:
            found = self.index.runs(entries).unite(marked)
            bits &= found if wanted else ~found
        if self.criteria.full_rank:
            bits &= self._with_full_rank(entries, bits)
        return bits

    def counts(self, entries: Array) -> tuple[Array, Array]:
        """How many classes of each family match, and how many data sets."""
        num_classes = self.index.num_classes[entries].astype(np.int64)
        if self.member_filter.keeps_all:
            queries = np.bitwise_count(self.matching(entries)).sum(axis=0, dtype=np.int64)
            datasets = queries * self.kept_of_whole_classes(entries)
        else:
            each = self.datasets(entries)
            queries = np.einsum("ij->i", each > 0, dtype=np.int32)
            datasets = np.einsum("ij->i", each)
        return num_classes * queries // self.count, num_classes * datasets // self.count

    def datasets(self, entries: Array) -> Array:
        """How many data sets of each family's stored class match each query: [family, query]."""
        matching = self.matching(entries)
        if self.member_filter.keeps_all or not len(entries):
            kept = self.kept_of_whole_classes(entries)[:, None]
        elif self.criteria.representative:
            kept = from_bits(self._allowed_representatives[:, entries], self.count).view(np.uint8)
        else:
            kept = self._allowed_members(entries)
            if self.criteria.representative is not None:
                kept -= from_bits(self._allowed_representatives[:, entries], self.count)
        return np.multiply(kept, from_bits(matching, self.count), dtype=np.int32)

    def _bits_of(self, bases: Array) -> Array:
        """For each stored basis, the queries under which it is one of the marked ones."""
        return to_bits(bases[self.index.renamed_bases[self._asked]])

    def kept_of_whole_classes(self, entries: Array) -> Array:
        """How many data sets of a matching class match, if no filter looks at their points."""
        sizes = self.index.sizes[entries].astype(np.int32)
        if self.criteria.representative is None:
            return sizes
        return np.ones_like(sizes) if self.criteria.representative else sizes - 1

    @cached_property
    def _rank_test(self) -> tuple[Array, RankTest] | None:
        """The queries whose terms each basis holds, and the test of those terms."""
        if self._terms is None:
            return None
        renamed_back = np.argsort(self.index.renamings[self._asked], axis=1)[:, self._terms]
        test = RankTest(renamed_back, self.criteria.p, self.criteria.n)
        return self._bits_of(holding(self.index, self._terms)), test

    def _with_full_rank(self, entries: Array, among: Array) -> Array:
        if self._rank_test is None:
            return np.zeros_like(among)
        held, test = self._rank_test
        # Terms that lie in a model basis have full rank, so only the rest need the test.
        full = self.index.runs(entries).unite(held)
        unsettled = among & ~full
        if len(some := np.flatnonzero(unsettled.any(axis=0))):
            datasets = self.index.representatives.take(entries[some], axis=0)
            wanted = from_bits(unsettled[:, some], self.count).T
            full[:, some] |= to_bits(test.on(datasets, wanted=wanted))
        return full

    @cached_property
    def _images(self) -> Array:
        _, bits = self.member_filter.images
        return np.ascontiguousarray(bits[:, self.index.renamings[self._asked].T])

    def _allowed_members(self, entries: Array) -> Array:
        """As `MemberFilter.count`, for each query."""
        num_images, _ = self.member_filter.images
        holders = count_holders(self._images, self.index.representatives.take(entries, axis=0))
        narrow = num_images * int(self.index.sizes.max()) < 2**31
        sizes = self.index.sizes[entries, None].astype(np.int32 if narrow else np.int64)
        return np.asarray(holders * sizes // num_images)

    @cached_property
    def _allowed_representatives(self) -> Array:
        """For every family, the queries whose class has a representative of allowed points."""
        index = self.index
        forbidden = to_bits(~self.member_filter.allowed[index.renamings[self._asked]])
        allowed = ~Runs.of_rows(index.representatives).unite(forbidden)
        by_renaming = from_bits(index.rival_wins, len(index.renamings))
        wins = to_bits(by_renaming[:, self._asked].T)
        rivals_allowed = ~Runs.of_rows(index.rivals).unite(forbidden)
        for word, own in enumerate(allowed):
            np.bitwise_and.at(own, index.rival_owners, ~wins[word])
            np.bitwise_or.at(own, index.rival_owners, wins[word] & rivals_allowed[word])
        return allowed
