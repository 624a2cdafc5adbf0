"""The model bases of the matches, each with the number of matching data sets that give it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from bases.search.found import SliceMatches
from bases.search.listings import Listing, Part
from bases.search.rows import BasisRow
from doems.algebra import Array, decode
from equivclasses.building import monomials_writer

# The steps of about a nanosecond that one query may spend on counting data sets with full rank.
_MOST_RANK_STEPS = 1.5e9


class BasisListing(Listing[BasisRow]):
    """Within a slice, the bases of least degree come first, unless the sort is by `basis`."""

    sorts = ("m", "basis", "degree", "datasets", "datasets_alone")
    columns = BasisRow._fields

    def __init__(self, slices: Sequence[SliceMatches], sort: str = "") -> None:
        super().__init__(slices, sort)
        self._full_rank_counts: dict[int, Array] = {}

    def _parts_of(self, found: SliceMatches) -> list[Part]:
        index, datasets = found.index, found.with_basis()
        places = np.flatnonzero(datasets)
        exponents = decode(index.bases[places].astype(np.int64), index.slice.p, index.slice.n)
        degrees = exponents.sum(axis=(1, 2))
        if self._column != "basis":
            places, degrees = places[np.argsort(degrees, kind="stable")], np.sort(degrees)
        part = Part.of_single_rows(
            found,
            place=places,
            degree=degrees,
            datasets=datasets[places],
            datasets_alone=found.with_basis(alone=True)[places],
        )
        return [part]

    def _key(self, part: Part) -> Array | None:
        return part.columns.get(self._column)

    def _rows(self, part: Part, runs: Array, offsets: Array) -> list[BasisRow]:
        index, full_rank = part.found.index, self._with_full_rank(part.found)
        p, n, m = index.slice.p, index.slice.n, index.slice.m
        columns = (column[runs].tolist() for column in part.columns.values())
        return [
            BasisRow(
                p=p,
                n=n,
                m=m,
                basis=monomials_writer(p, n)(index.bases[place].tolist()),
                degree=degree,
                datasets=datasets,
                datasets_alone=alone,
                datasets_full_rank=None if full_rank is None else int(full_rank[place]),
            )
            for place, degree, datasets, alone in zip(*columns, strict=True)
        ]

    @cached_property
    def _affordable(self) -> set[int]:
        """The values of m whose ranks are counted: the cheapest, so that every page agrees."""
        costs = sorted((found.full_rank_cost, found.index.slice.m) for found in self.slices)
        spent = np.cumsum([cost for cost, _ in costs])
        return {m for (_, m), total in zip(costs, spent, strict=True) if total <= _MOST_RANK_STEPS}

    def _with_full_rank(self, found: SliceMatches) -> Array | None:
        m = found.index.slice.m
        if m in self._affordable and m not in self._full_rank_counts:
            self._full_rank_counts[m] = found.with_full_rank()
        return self._full_rank_counts.get(m)
