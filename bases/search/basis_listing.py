"""The model bases of the matches, each with the number of matching data sets that give it."""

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
        index, columns = part.found.index, {k: v[runs].tolist() for k, v in part.columns.items()}
        p, n, m = index.slice.p, index.slice.n, index.slice.m
        places, full_rank = part.columns["place"][runs], [None] * len(runs)
        if m in self._affordable:
            full_rank = part.found.with_full_rank(places).tolist()
        return [
            BasisRow(
                p=p,
                n=n,
                m=m,
                basis=monomials_writer(p, n)(index.bases[place].tolist()),
                degree=columns["degree"][k],
                datasets=columns["datasets"][k],
                datasets_alone=columns["datasets_alone"][k],
                datasets_full_rank=full_rank[k],
            )
            for k, place in enumerate(places)
        ]

    @cached_property
    def _affordable(self) -> set[int]:
        """The values of m whose ranks are counted: the cheapest, so that every page agrees."""
        costs = sorted((found.full_rank_cost, found.index.slice.m) for found in self.slices)
        spent = np.cumsum([cost for cost, _ in costs])
        return {m for (_, m), total in zip(costs, spent, strict=True) if total <= _MOST_RANK_STEPS}
