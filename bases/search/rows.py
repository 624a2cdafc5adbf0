"""The rows of the two result tables, as pages, CSV and JSON all show them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from bases.fetching import sorted_rows
from bases.index import Index
from bases.models import ClassBasis, ModelBasis
from doems import Monomial
from doems.algebra import Array, corners, decode, default_names, parse_monomials, presorted, ranges
from doems.fans import groebner_texts
from equivclasses.building import points_writer
from equivclasses.models import Annotation, EquivalenceClass, Slice


@dataclass(frozen=True)
class ClassRow:
    p: int
    n: int
    m: int
    classlabel: str
    representative: str
    size: int
    bases: list[str]
    annotations: Sequence[Annotation]

    @property
    def num_bases(self) -> int:
        return len(self.bases)

    @cached_property
    def leading_terms(self) -> list[str]:
        return [_leading_terms(text, self.n) for text in self.bases]

    def to_dict(self) -> dict[str, Any]:
        record = {column: getattr(self, column) for column in CLASS_COLUMNS}
        return record | {"annotations": list(map(_annotation_dict, self.annotations))}


@dataclass(frozen=True)
class DataSetRow:
    """Everything but the points and the Gröbner bases is the same for the whole class."""

    of: ClassRow
    dataset: str
    groebner_bases: list[str]

    @property
    def is_representative(self) -> bool:
        return self.dataset == self.of.representative

    def to_dict(self) -> dict[str, Any]:
        of = self.of
        cells = (of.p, of.n, of.m, self.dataset, of.classlabel, self.is_representative)
        algebra = (of.num_bases, of.bases, of.leading_terms, self.groebner_bases)
        return dict(zip(DATASET_COLUMNS, cells + algebra, strict=True))


CLASS_COLUMNS = (
    *("p", "n", "m", "classlabel", "representative", "size"),
    *("num_bases", "bases", "annotations"),
)
DATASET_COLUMNS = (
    *("p", "n", "m", "dataset", "classlabel", "is_representative"),
    *("num_bases", "bases", "leading_terms", "groebner_bases"),
)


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


_CLASS_AND_BASIS = f"""
    c.id, s.p, s.n, s.m, c.classlabel, c.representative, c.size,
    EXISTS (SELECT 1 FROM {Annotation._meta.db_table} WHERE classlabel = c.classlabel),
    b.id, b.monomials
"""
_LINKS_OF_CLASSES = f"""
    {EquivalenceClass._meta.db_table} c
    JOIN {Slice._meta.db_table} s ON s.id = c.slice_id
    JOIN {ClassBasis._meta.db_table} link ON link.equivalence_class_id = c.id
    JOIN {ModelBasis._meta.db_table} b ON b.id = link.basis_id
    WHERE c.id IN ({{}})
"""


def class_rows(ids: Sequence[int]) -> dict[int, ClassRow]:
    """One query however many classes, and a second if any is annotated."""
    source = _LINKS_OF_CLASSES.format(", ".join(["%s"] * len(ids)) or "NULL")
    rows = sorted_rows(_CLASS_AND_BASIS, source, ids)
    classes = [
        (pk, columns, annotated, [link[-1] for link in links])
        for (pk, *columns, annotated), links in groupby(rows, lambda row: row[:-2])
    ]
    labels = [columns[3] for _, columns, annotated, _ in classes if annotated]
    notes = Annotation.objects.by_label(labels) if labels else {}
    return {
        pk: ClassRow(p, n, m, label, representative, size, bases, notes.get(label, ()))
        for pk, (p, n, m, label, representative, size), _, bases in classes
    }


def dataset_rows(
    classes: Sequence[ClassRow], index: Index, owners: Array, datasets: Array
) -> list[DataSetRow]:
    """Rows for data sets of one slice, given as numbered points. All are solved in one batch."""
    p, n, counts = index.slice.p, index.slice.n, index.num_bases[owners].astype(np.int64)
    bases = index.bases[index.links[ranges(index.first_links[owners], counts)]]
    used = np.unique(bases)
    monomials, places = decode(used, p, n), np.searchsorted(used, bases)
    of_basis = np.repeat(np.arange(len(datasets)), counts)
    texts = groebner_texts(decode(datasets, p, n), p, of_basis, monomials, places)
    written, ends = map(points_writer(p, n), datasets.tolist()), np.cumsum(counts).tolist()
    return [
        DataSetRow(of, dataset, texts[start:end])
        for of, dataset, start, end in zip(classes, written, [0, *ends], ends, strict=False)
    ]
