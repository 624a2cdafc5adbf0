"""The two result tables."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django_tables2.data import TableData

from bases.search.listings import Listing
from bases.search.rows import ClassRow, DataSetRow
from doems.wording import count_of
from doems_site.links import dataset_link
from doems_site.typesetting import spaced, typeset

# A cell shows this many sets once unfolded, and links to the rest.
_MOST_SETS = 8


class ListingData(TableData):
    def __len__(self) -> int:
        return len(self.data)

    def order_by(self, aliases: Sequence[str]) -> None:
        self.data = self.data.sorted_by(str(aliases[0]) if aliases else "")


class _Column(tables.Column):
    """`glossary` is the entry that its heading links to, and `kind` its class in the stylesheet."""

    def __init__(
        self, title: str, glossary: str, accessor: str | None = None, kind: str = "", **options: Any
    ) -> None:
        super().__init__(title, accessor, empty_values=(), **options)
        self.glossary, self.kind = glossary, kind


@lru_cache(maxsize=1024)
def _class_link(label: str) -> SafeString:
    return format_html('<a href="{}">{}</a>', reverse("class", args=[label]), label)


def _sets(texts: Sequence[str], total: int, noun: str, rest: str) -> SafeString:
    items = "".join(f"<li>{typeset(text)}</li>" for text in texts[:_MOST_SETS])
    more = ""
    if total > _MOST_SETS:
        more = format_html('<a href="{}#bases">All {}</a>', rest, count_of(total, noun))
    return mark_safe(
        f"<details><summary>{count_of(total, noun)}</summary><ol>{items}</ol>{more}</details>"
    )


def _bases(row: ClassRow) -> SafeString:
    if row.num_bases * row.m <= 16:
        return mark_safe("".join(f"<div>{typeset(basis)}</div>" for basis in row.bases))
    return _sets(row.bases, row.num_bases, "basis", reverse("class", args=[row.classlabel]))


def _annotations(row: ClassRow) -> SafeString:
    return format_html_join(
        "", '<div class="annotated">{}</div>', ([a.title] for a in row.annotations)
    )


class _Table(tables.Table):
    def __init__(self, listing: Listing[Any], prefix: str) -> None:
        super().__init__(
            ListingData(listing),
            prefix=f"{prefix}-",
            order_by=listing.sort,
            template_name="query/table.html",
        )
        self.name = prefix


class ClassTable(_Table):
    classlabel = _Column("Label", "label")
    m = _Column("m", "data-set", kind="number")
    representative = _Column("Representative", "representative", kind="points")
    size = _Column("Size", "class", kind="number")
    num_bases = _Column("Bases", "fan", kind="number")
    bases = _Column("Model bases", "model-basis", orderable=False, kind="sets")
    annotations = _Column("Annotations", "annotation", orderable=False)

    def render_classlabel(self, value: str) -> SafeString:
        return _class_link(value)

    def render_representative(self, value: str) -> str:
        return spaced(value)

    def render_bases(self, record: ClassRow) -> SafeString:
        return _bases(record)

    def render_annotations(self, record: ClassRow) -> SafeString:
        return _annotations(record)


class DataSetTable(_Table):
    dataset = _Column("Data set", "data-set", kind="points")
    classlabel = _Column("Label", "label", "of")
    is_representative = _Column("Rep.", "representative")
    num_bases = _Column("Bases", "fan", "of__num_bases", kind="number")
    bases = _Column("Model bases", "model-basis", "of", orderable=False, kind="sets")
    leading_terms = _Column("Leading terms", "leading-terms", "of", orderable=False, kind="sets")
    groebner = _Column("Gröbner bases", "groebner-basis", "of", orderable=False, kind="sets")

    def render_dataset(self, record: DataSetRow) -> SafeString:
        return format_html('<a href="{}">{}</a>', _analysis(record), spaced(record.dataset))

    def render_classlabel(self, value: ClassRow) -> SafeString:
        return format_html("{}{}", _class_link(value.classlabel), _annotations(value))

    def render_is_representative(self, value: bool) -> str:
        return "yes" if value else "no"

    def render_bases(self, value: ClassRow) -> SafeString:
        return _bases(value)

    def render_leading_terms(self, record: DataSetRow) -> SafeString:
        return _sets(record.of.leading_terms, record.of.num_bases, "set", _analysis(record))

    def render_groebner(self, record: DataSetRow) -> SafeString:
        texts = record.groebner_bases(_MOST_SETS)
        return _sets(texts, record.of.num_bases, "basis", _analysis(record))


def _analysis(row: DataSetRow) -> str:
    return dataset_link("analyze", row.dataset, row.of.p)
