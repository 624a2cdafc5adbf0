"""The rows of the two result tables, as pages, CSV and JSON all show them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from bases.models import ClassBasis
from doems import Monomial, MonomialSet, PointSet
from doems.algebra import corners, default_names, parse_monomials, presorted
from doems.fans import groebner_texts
from equivclasses.models import Annotation, EquivalenceClass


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
    def staircases(self) -> list[MonomialSet]:
        return [_stored_basis(text, self.n) for text in self.bases]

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

    @property
    def is_representative(self) -> bool:
        return self.dataset == self.of.representative

    def groebner_bases(self, most: int | None = None) -> list[str]:
        points = PointSet.parse(self.dataset, self.of.p)
        return groebner_texts(points, self.of.staircases[:most])

    def to_dict(self) -> dict[str, Any]:
        own = {
            "dataset": self.dataset,
            "is_representative": self.is_representative,
            "groebner_bases": self.groebner_bases(),
        }
        return {c: own[c] if c in own else getattr(self.of, c) for c in DATASET_COLUMNS}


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
def _stored_basis(text: str, n: int) -> MonomialSet:
    return presorted(_stored_monomial(word, n) for word in text[1:-1].split(","))


@lru_cache(maxsize=4096)
def _leading_terms(basis: str, n: int) -> str:
    return str(corners(_stored_basis(basis, n)))


def class_rows(ids: Sequence[int]) -> dict[int, ClassRow]:
    """Three queries, however many classes."""
    bases: dict[int, list[str]] = {pk: [] for pk in ids}
    links = ClassBasis.objects.filter(equivalence_class_id__in=bases)
    for pk, monomials in links.order_by("pk").values_list("equivalence_class", "basis__monomials"):
        bases[pk].append(monomials)
    classes = EquivalenceClass.objects.filter(id__in=bases).values_list(
        "id", "slice__p", "slice__n", "slice__m", "classlabel", "representative", "size"
    )
    notes = Annotation.objects.by_label(row[4] for row in classes)
    return {row[0]: ClassRow(*row[1:], bases[row[0]], notes.get(row[4], ())) for row in classes}
