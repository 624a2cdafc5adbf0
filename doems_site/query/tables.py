"""What the result tables share, and the tables of classes and of data sets."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from functools import lru_cache
from html import escape
from typing import Any, Self

import django_tables2 as tables
from django.core.paginator import Paginator
from django.http import QueryDict
from django.utils.safestring import SafeString, mark_safe
from django_tables2.data import TableData

from bases.search.criteria import Criteria
from bases.search.listings import Listing
from bases.search.rows import ClassRow, DataSetRow
from doems import InputError
from doems_site.rendering.links import class_link, dataset_link, glossary_mark, link, varying
from doems_site.rendering.typesetting import marked, spaced, typeset

# The rows of a page share this many bases, though each gets a few; a link leads to the rest.
_BASES_ON_A_PAGE, _FEWEST_BASES = 30, 3


@lru_cache(maxsize=64)
def _analysis_address(dataset: str, p: int) -> str:
    return escape(dataset_link("analyze", dataset, p))


def _label(row: ClassRow) -> str:
    notes = "".join(f'<div class="annotated">{escape(a.title)}</div>' for a in row.annotations)
    return f'<a href="{class_link(row.classlabel)}">{row.classlabel}</a>{notes}'


def _dataset(row: DataSetRow) -> str:
    return f'<a href="{_analysis_address(row.dataset, row.of.p)}">{spaced(row.dataset)}</a>'


def _staircase(row: ClassRow) -> str:
    return "yes" if row.has_staircase else "no"


def _terms(text: str) -> frozenset[str]:
    return frozenset(text[1:-1].split(","))


def _is_sought(row: ClassRow, k: int, criteria: Criteria) -> bool:
    """Whether this basis is a reason for its class to match."""
    basis, corners = _terms(row.bases[k]), _terms(row.leading_terms[k])
    outside = [{str(term) for term, _ in f.terms} - basis for f in criteria.groebner]
    asked = [
        (criteria.basis, basis),
        (criteria.monomials, basis),
        (criteria.leading_terms, corners),
    ]
    return any(terms and held.issuperset(map(str, terms)) for terms, held in asked) or bool(
        outside and all(len(terms) == 1 and terms <= corners for terms in outside)
    )


class Column(tables.Column):
    """`cell` gives a row's HTML; `glossary` is the heading's entry, and `kind` a CSS class."""

    def __init__(
        self, title: str, glossary: str, cell: Callable[[Any], object], kind: str = "", **more: Any
    ) -> None:
        super().__init__(title, **more)
        self.glossary, self.cell = glossary, cell
        self.attributes = f'class="{kind}"' + ' colspan="2"' * (kind == "points double")
        # What a phone shows in place of the heading.
        self.label = f' data-label="{title}"' * (kind in ("", "number"))

    def __deepcopy__(self, memo: object) -> Self:
        """Each table copies its columns, and changes nothing inside them."""
        return copy(self)


class _ListingData(TableData):
    data: Listing[Any]

    def __len__(self) -> int:
        return len(self.data)

    def order_by(self, aliases: Sequence[str]) -> None:
        self.data = self.data.sorted_by(str(aliases[0]) if aliases else "")


def _heading(title: str, glossary: str, attributes: str = "", number: bool = False) -> str:
    mark = glossary_mark(glossary, title)
    return f'<th scope="col" class="wide-only{" number" * number}"{attributes}>{title}{mark}</th>'


def asked_sort(query: QueryDict, table: str) -> str:
    return query.get(f"{table}-sort") or query.get("sort", "")


class ResultTable(tables.Table):
    """Writes its own cells: django-tables2's tags and lookups would take most of a page's time."""

    name: str
    rows_on_a_page = 20

    @classmethod
    def asked_for(cls, listing: Listing[Any], query: QueryDict, filters: dict[str, str]) -> Self:
        """The table in the order, and at the page, that the address asks for."""
        with suppress(InputError):  # the headings show which order is in force
            listing = listing.sorted_by(asked_sort(query, cls.name) or listing.sort)
        return cls(listing, query, csv=link(f"{cls.name}.csv", **filters, sort=listing.sort))

    def __init__(self, listing: Listing[Any], query: QueryDict, csv: str) -> None:
        super().__init__(
            _ListingData(listing),
            prefix=f"{self.name}-",
            order_by=listing.sort,
            template_name="query/table.html",
        )
        self.query, self.csv = query, csv
        self.criteria = listing.slices[0].member_filter.criteria
        self.paginator = Paginator(self.rows, self.rows_on_a_page)
        self.page = self.paginator.get_page(query.get(self.prefixed_page_field))
        self.records = list(self.paginated_rows.data)
        # A table is freed only by the cycle collector, and a listing can hold 100 MB of arrays.
        self.data.data = ()

    def head(self) -> SafeString:
        return mark_safe(f"<tr>{self._headings()}</tr>")

    def body(self) -> SafeString:
        return mark_safe(f"<tbody>{''.join(map(self._row, self.records))}</tbody>")

    def _row(self, row: Any) -> str:
        return f"<tr>{self._cells(row)}</tr>\n"

    def _headings(self) -> str:
        query = varying(self.query, self.prefixed_order_by_field, self.prefixed_page_field)
        cells = []
        for bound in self.columns:
            column, title, order = bound.column, bound.header, bound.order_by_alias
            if not bound.orderable:
                cells.append(_heading(title, column.glossary, number="number" in column.attributes))
                continue
            text = f'<a class="sort" href="{escape(query(order.next))}#{self.name}">{title}</a>'
            state = f' aria-sort="{"descending" if order.is_descending else "ascending"}"'
            cells.append(
                f'<th scope="col" {column.attributes}{state * bound.is_ordered}>'
                f"{text}{glossary_mark(column.glossary, title)}</th>"
            )
        return "".join(cells)

    def _cells(self, record: object) -> str:
        columns = (bound.column for bound in self.columns)
        return "".join(f"<td {c.attributes}{c.label}>{c.cell(record)}</td>" for c in columns)

    def _bases(self, row: ClassRow, address: str) -> tuple[dict[int, SafeString], str]:
        """Some bases by their places, those that the query seeks first; and a link to the rest."""
        places, criteria = list(range(row.num_bases)), self.criteria
        most = max(_FEWEST_BASES, _BASES_ON_A_PAGE // len(self.records))
        if criteria.basis or criteria.monomials or criteria.leading_terms or criteria.groebner:
            places.sort(key=lambda k: not _is_sought(row, k, criteria))
        common = frozenset.intersection(*map(_terms, row.bases))
        shown = {k: marked(row.bases[k], common) for k in places[:most]}
        rest = f'<a href="{address}#bases">and {row.num_bases - most:,} more</a>'
        return shown, rest * (row.num_bases > most)


class ClassTable(ResultTable):
    name = "classes"

    classlabel = Column("Label", "label", _label, "label")
    m = Column("m", "data-set", lambda row: row.m, "number")
    representative = Column(
        "Representative", "representative", lambda row: spaced(row.representative), "points"
    )
    size = Column("Size", "class", lambda row: row.size, "number")
    staircase = Column("Staircase", "staircase", _staircase, orderable=False)
    num_bases = Column("Bases", "fan", lambda row: row.num_bases, "number")

    def head(self) -> SafeString:
        return mark_safe(f"<tr>{self._headings()}{_heading('Model bases', 'model-basis')}</tr>")

    def _row(self, row: ClassRow) -> str:
        shown, rest = self._bases(row, class_link(row.classlabel))
        bases = "".join(f"<div>{basis}</div>" for basis in shown.values())
        return f'<tr>{self._cells(row)}<td class="sets">{bases}{rest}</td></tr>\n'


class DataSetTable(ResultTable):
    """A line for each data set, and under it one for each of its bases."""

    name = "datasets"
    rows_on_a_page = 10

    dataset = Column("Data set", "data-set", _dataset, "points double")
    classlabel = Column("Class", "label", lambda row: _label(row.of))
    is_representative = Column(
        "Representative", "representative", lambda row: "yes" if row.is_representative else "no"
    )
    num_bases = Column("Bases", "fan", lambda row: row.of.num_bases, "number")

    def head(self) -> SafeString:
        under = (
            _heading("Model basis", "model-basis")
            + _heading("Leading terms", "leading-terms")
            + _heading("Reduced Gröbner basis", "groebner-basis", ' colspan="3"')
        )
        return mark_safe(f'<tr>{self._headings()}</tr><tr class="wide-only">{under}</tr>')

    def body(self) -> SafeString:
        return mark_safe("".join(map(self._block, self.records)))

    def _block(self, row: DataSetRow) -> str:
        shown, rest = self._bases(row.of, _analysis_address(row.dataset, row.of.p))
        lines = "".join(
            f'<tr><td class="sets" data-label="Basis">{basis}</td>'
            f'<td class="sets" data-label="Leading terms">{typeset(row.of.leading_terms[k])}</td>'
            f'<td class="sets" colspan="3" data-label="Gröbner basis">'
            f"{typeset(row.groebner_bases[k])}</td></tr>"
            for k, basis in shown.items()
        )
        more = rest and f'<tr><td colspan="5">{rest}</td></tr>'
        return f"<tbody><tr>{self._cells(row)}</tr>{lines}{more}</tbody>\n"
