"""The result tables that count the matches: by model basis, and by family."""

from html import escape

from bases.search.rows import BasisRow, FamilyRow
from doems.wording import figure
from doems_site.query.tables import Column, ResultTable
from doems_site.rendering.links import class_link, link
from doems_site.rendering.typesetting import spaced, typeset


def _model(row: BasisRow) -> str:
    address = escape(link("model", p=row.p, n=row.n, basis=row.basis.strip("{}")))
    return f'<a href="{address}">{typeset(row.basis)}</a>'


def _full_rank(row: BasisRow) -> str:
    count = row.datasets_full_rank
    return '<span class="quiet">not counted</span>' if count is None else figure(count)


def _family(row: FamilyRow) -> str:
    address = escape(link("query", p=row.p, n=row.n, family=row.family))
    return f'<a href="{address}#summary">{row.family}</a>'


def _representative(row: FamilyRow) -> str:
    return f'<a href="{class_link(row.family)}">{spaced(row.representative)}</a>'


class BasisTable(ResultTable):
    name = "bases"

    basis = Column("Model basis", "model-basis", _model, "sets")
    m = Column("m", "data-set", lambda row: row.m, "number")
    degree = Column("Degree", "degree", lambda row: row.degree, "number")
    datasets = Column("As a basis", "model-basis", lambda row: figure(row.datasets), "number")
    datasets_alone = Column("Alone", "fan", lambda row: figure(row.datasets_alone), "number")
    datasets_full_rank = Column(
        "With full rank", "identifiable", _full_rank, "number", orderable=False
    )

    @property
    def some_not_counted(self) -> bool:
        return any(row.datasets_full_rank is None for row in self.records)


class FamilyTable(ResultTable):
    name = "families"

    family = Column("Family", "family", _family, "label")
    m = Column("m", "data-set", lambda row: row.m, "number")
    representative = Column("Representative", "representative", _representative, "points")
    classes = Column("Classes", "class", lambda row: figure(row.classes), "number")
    datasets = Column("Data sets", "data-set", lambda row: figure(row.datasets), "number")
    num_bases = Column("Bases", "fan", lambda row: row.num_bases, "number")
