"""The rows of the result tables, as pages, CSV and JSON all show them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np

from bases.fetching import sorted_rows
from bases.index import BaseIndex, Index
from bases.search.found import SliceMatches
from doems import Monomial
from doems.algebra import Array, corners, decode, default_names, parse_monomials, presorted
from doems.classes import subset_rank
from doems.fans import groebner_texts
from equivclasses.building import monomials_writer, points_writer
from equivclasses.models import Annotation, Slice

# The steps of about a nanosecond that one class may spend on counting its full-rank models.
_MOST_RANK_STEPS = 10**7


@dataclass(frozen=True)
class _Batch:
    """Classes whose rows were made together. What few answers need is worked out on demand."""

    index: Index
    entries: Array

    @cached_property
    def has_staircase(self) -> list[bool]:
        return list(self.index.has_staircase[self.entries].tolist())

    @cached_property
    def families(self) -> list[str]:
        firsts = self.index.family_representatives(self.entries).tolist()
        return labels_in(self.index.slice, firsts)

    @cached_property
    def num_full_rank(self) -> Sequence[int | None]:
        test = self.index.rank_test
        if test.cost(self.index.slice.m) > _MOST_RANK_STEPS:
            return [None] * len(self.entries)
        return list(test.on(self.index.representatives[self.entries]).sum(axis=0).tolist())


@dataclass(frozen=True)
class ClassRow:
    columns: ClassVar = (
        *("p", "n", "m", "classlabel", "representative", "size"),
        *("num_bases", "bases", "annotations"),
    )

    p: int
    n: int
    m: int
    classlabel: str
    representative: str
    size: int
    bases: list[str]
    annotations: Sequence[Annotation]
    matching: int  # how many of its data sets the query keeps
    batch: _Batch = field(repr=False)
    place: int  # in the batch

    @property
    def num_bases(self) -> int:
        return len(self.bases)

    @cached_property
    def leading_terms(self) -> list[str]:
        return [_leading_terms(text, self.n) for text in self.bases]

    @property
    def has_staircase(self) -> bool:
        return self.batch.has_staircase[self.place]

    def cells(self) -> dict[str, Any]:
        record = {column: getattr(self, column) for column in self.columns}
        return record | {"annotations": list(map(_annotation_dict, self.annotations))}

    def to_dict(self) -> dict[str, Any]:
        return self.cells() | {
            "family": self.batch.families[self.place],
            "has_staircase": self.has_staircase,
            "num_full_rank": self.batch.num_full_rank[self.place],
        }


@dataclass(frozen=True)
class DataSetRow:
    """Everything but the points and the Gröbner bases is the same for the whole class."""

    columns: ClassVar = (
        *("p", "n", "m", "dataset", "classlabel", "is_representative"),
        *("num_bases", "bases", "leading_terms", "groebner_bases"),
    )

    of: ClassRow
    dataset: str
    groebner_bases: list[str]

    @property
    def is_representative(self) -> bool:
        return self.dataset == self.of.representative

    def cells(self) -> dict[str, Any]:
        of = self.of
        cells = (of.p, of.n, of.m, self.dataset, of.classlabel, self.is_representative)
        algebra = (of.num_bases, of.bases, of.leading_terms, self.groebner_bases)
        return dict(zip(self.columns, cells + algebra, strict=True))

    to_dict = cells


class FamilyRow(NamedTuple):
    """`classes` and `datasets` count those that match."""

    p: int
    n: int
    m: int
    family: str
    representative: str
    classes: int
    datasets: int
    num_bases: int

    def cells(self) -> dict[str, Any]:
        return self._asdict()

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()


class BasisRow(NamedTuple):
    """The matching data sets that have it as a basis, as their only one, and with full rank."""

    p: int
    n: int
    m: int
    basis: str
    degree: int
    datasets: int
    datasets_alone: int
    datasets_full_rank: int | None  # None where counting them would be too slow

    def cells(self) -> dict[str, Any]:
        return self._asdict()

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()


def _annotation_dict(annotation: Annotation) -> dict[str, Any]:
    return {
        "title": annotation.title,
        "note": annotation.note,
        "reference": annotation.reference,
        "tags": annotation.tag_list,
    }


@lru_cache(maxsize=4096)
def _stored_monomial(text: str, n: int) -> Monomial:
    return parse_monomials(text, default_names(n))[0]


@lru_cache(maxsize=4096)
def _leading_terms(basis: str, n: int) -> str:
    return str(corners(presorted(_stored_monomial(word, n) for word in basis[1:-1].split(","))))


def labels_in(slice_: Slice, representatives: list[list[int]]) -> list[str]:
    start, size, m = str(slice_), slice_.p**slice_.n, slice_.m
    return [f"{start}.{subset_rank(points, size, m)}" for points in representatives]


def _annotations(labels: list[str]) -> dict[str, list[Annotation]]:
    """One quick query, and a second only if some class is annotated."""
    source = f"{Annotation._meta.db_table} WHERE classlabel IN ({', '.join(['%s'] * len(labels))})"
    annotated = [label for (label,) in sorted_rows("classlabel", source, labels)]
    return Annotation.objects.by_label(annotated) if annotated else {}


def class_rows(found: SliceMatches, entries: Array) -> list[ClassRow]:
    """Rows for some of the matching classes."""
    index, slice_ = found.index, found.index.slice
    assert isinstance(index, Index)
    p, n, m = slice_.p, slice_.n, slice_.m
    representatives = index.representatives[entries].tolist()
    labels = labels_in(slice_, representatives)
    notes = _annotations(labels)
    used, places = np.unique(index.links_of(entries), return_inverse=True)
    written = list(map(monomials_writer(p, n), index.bases[used].tolist()))
    bases = [written[place] for place in places.tolist()]
    bounds = [0, *np.cumsum(index.num_bases[entries]).tolist()]
    matching = found.datasets[np.searchsorted(found.entries, entries)].tolist()
    sizes, batch = index.sizes[entries].tolist(), _Batch(index, entries)
    text = points_writer(p, n)
    return [
        ClassRow(
            p=p,
            n=n,
            m=m,
            classlabel=labels[k],
            representative=text(representatives[k]),
            size=sizes[k],
            bases=bases[bounds[k] : bounds[k + 1]],
            annotations=notes.get(labels[k], ()),
            matching=matching[k],
            batch=batch,
            place=k,
        )
        for k in range(len(entries))
    ]


def dataset_rows(
    classes: Sequence[ClassRow], index: Index, entries: Array, datasets: Array
) -> list[DataSetRow]:
    """Rows for data sets of these classes, as numbered points. All are solved in one batch."""
    p, n, counts = index.slice.p, index.slice.n, index.num_bases[entries].astype(np.int64)
    bases = index.bases[index.links_of(entries)]
    used = np.unique(bases)
    monomials, places = decode(used, p, n), np.searchsorted(used, bases)
    of_basis = np.repeat(np.arange(len(datasets)), counts)
    texts = groebner_texts(decode(datasets, p, n), p, of_basis, monomials, places)
    written, ends = map(points_writer(p, n), datasets.tolist()), np.cumsum(counts).tolist()
    return [
        DataSetRow(of=of, dataset=dataset, groebner_bases=texts[start:end])
        for of, dataset, start, end in zip(classes, written, [0, *ends], ends, strict=False)
    ]


def family_rows(
    index: BaseIndex, entries: Array, *, classes: Array, datasets: Array
) -> list[FamilyRow]:
    slice_, representatives = index.slice, index.representatives[entries].tolist()
    labels, text = labels_in(slice_, representatives), points_writer(slice_.p, slice_.n)
    return [
        FamilyRow(
            p=slice_.p,
            n=slice_.n,
            m=slice_.m,
            family=labels[k],
            representative=text(representatives[k]),
            classes=int(classes[k]),
            datasets=int(datasets[k]),
            num_bases=int(index.num_bases[entry]),
        )
        for k, entry in enumerate(entries)
    ]
