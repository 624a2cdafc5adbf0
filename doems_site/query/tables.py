"""The two result tables."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import lru_cache
from html import escape
from typing import Any, Self

import django_tables2 as tables
from django.core.paginator import Paginator
from django.http import QueryDict
from django.utils.safestring import SafeString, mark_safe
from django_tables2.data import TableData

from bases.search.listings import Listing
from bases.search.rows import ClassRow, DataSetRow
from doems.wording import count_of
from doems_site.rendering.links import class_link, dataset_link, link, varying
from doems_site.rendering.typesetting import spaced, typeset

_ROWS_ON_A_PAGE = 20
# A cell shows this many sets once unfolded, and links to the rest.
_MOST_SETS = 8
_MOST_TERMS_UNFOLDED = 16


@lru_cache(maxsize=64)
def _analysis_address(dataset: str, p: int) -> str:
    return escape(dataset_link("analyze", dataset, p))


def _label(row: ClassRow) -> str:
    return f'<a href="{class_link(row.classlabel)}">{row.classlabel}</a>'


def _annotations(row: ClassRow) -> str:
    return "".join(f'<div class="annotated">{escape(a.title)}</div>' for a in row.annotations)


def _folded(texts: Sequence[str], total: int, noun: str, rest: str) -> str:
    count = count_of(total, noun)
    items = "".join(f"<li>{typeset(text)}</li>" for text in texts[:_MOST_SETS])
    more = f'<a href="{rest}#bases">All {count}</a>' if total > _MOST_SETS else ""
    return f"<details><summary>{count}</summary><ol>{items}</ol>{more}</details>"


def _bases(row: ClassRow) -> str:
    if row.num_bases * row.m <= _MOST_TERMS_UNFOLDED:
        return "".join(f"<div>{typeset(basis)}</div>" for basis in row.bases)
    return _folded(row.bases, row.num_bases, "basis", class_link(row.classlabel))


def _dataset(row: DataSetRow) -> str:
    return f'<a href="{_analysis_address(row.dataset, row.of.p)}">{spaced(row.dataset)}</a>'


def _leading_terms(row: DataSetRow) -> str:
    return _folded(
        row.of.leading_terms, row.of.num_bases, "set", _analysis_address(row.dataset, row.of.p)
    )


def _groebner_bases(row: DataSetRow) -> str:
    address = _analysis_address(row.dataset, row.of.p)
    return _folded(row.groebner_bases, row.of.num_bases, "basis", address)


class _Column(tables.Column):
    """`cell` gives a row's HTML; `glossary` is the heading's entry, and `kind` a CSS class."""

    def __init__(
        self, title: str, glossary: str, cell: Callable[[Any], object], kind: str = ""
    ) -> None:
        super().__init__(title, orderable=kind not in ("sets", "notes"))
        self.glossary, self.cell, self.kind = glossary, cell, kind

    def __deepcopy__(self, memo: object) -> Self:
        """Each table copies its columns, and changes nothing inside them."""
        return copy(self)


class _ListingData(TableData):
    data: Listing[Any]

    def __len__(self) -> int:
        return len(self.data)

    def order_by(self, aliases: Sequence[str]) -> None:
        self.data = self.data.sorted_by(str(aliases[0]) if aliases else "")


class ResultTable(tables.Table):
    """Writes its own cells: django-tables2's tags and lookups would take most of a page's time."""

    def __init__(self, listing: Listing[Any], name: str, query: QueryDict, csv: str) -> None:
        super().__init__(
            _ListingData(listing),
            prefix=f"{name}-",
            order_by=listing.sort,
            template_name="query/table.html",
        )
        self.name, self.query, self.csv = name, query, csv
        self.paginator = Paginator(self.rows, _ROWS_ON_A_PAGE)
        self.page = self.paginator.get_page(query.get(self.prefixed_page_field))
        # A table is freed only by the cycle collector, and a listing can hold 100 MB of arrays.
        self.data.data = ()

    def head(self) -> SafeString:
        query = varying(self.query, self.prefixed_order_by_field, self.prefixed_page_field)
        cells = []
        for bound in self.columns:
            column, title, order = bound.column, bound.header, bound.order_by_alias
            text, state = title, ""
            if bound.orderable:
                text = f'<a class="sort" href="{escape(query(order.next))}#{self.name}">{title}</a>'
            if bound.is_ordered:
                state = f' aria-sort="{"descending" if order.is_descending else "ascending"}"'
            entry = f"{link('glossary')}#{column.glossary}"
            what = f'<a class="what" href="{entry}" aria-label="Glossary: {title}">?</a>'
            cells.append(f'<th scope="col" class="{column.kind}"{state}>{text}{what}</th>')
        return mark_safe("".join(cells))

    def body(self) -> SafeString:
        columns = [bound.column for bound in self.columns]
        rows = (
            "".join(f'<td class="{c.kind}">{c.cell(record)}</td>' for c in columns)
            for record in self.paginated_rows.data
        )
        return mark_safe("".join(f"<tr>{cells}</tr>\n" for cells in rows))


class ClassTable(ResultTable):
    classlabel = _Column("Label", "label", _label)
    m = _Column("m", "data-set", lambda row: row.m, "number")
    representative = _Column(
        "Representative", "representative", lambda row: spaced(row.representative), "points"
    )
    size = _Column("Size", "class", lambda row: row.size, "number")
    num_bases = _Column("Bases", "fan", lambda row: row.num_bases, "number")
    bases = _Column("Model bases", "model-basis", _bases, "sets")
    annotations = _Column("Annotations", "annotation", _annotations, "notes")


class DataSetTable(ResultTable):
    dataset = _Column("Data set", "data-set", _dataset, "points")
    classlabel = _Column("Label", "label", lambda row: _label(row.of) + _annotations(row.of))
    is_representative = _Column(
        "Rep.", "representative", lambda row: "yes" if row.is_representative else "no"
    )
    num_bases = _Column("Bases", "fan", lambda row: row.of.num_bases, "number")
    bases = _Column("Model bases", "model-basis", lambda row: _bases(row.of), "sets")
    leading_terms = _Column("Leading terms", "leading-terms", _leading_terms, "sets")
    groebner_bases = _Column("Gröbner bases", "groebner-basis", _groebner_bases, "sets")
