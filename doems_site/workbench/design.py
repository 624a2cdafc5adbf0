"""The Design page, and a design's sheet."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase

from doems import Designs, InputError
from doems.designs import Given
from doems.exports import sheet_text
from doems.reading import blank_sheet
from doems_site.questions.design import DESIGN
from doems_site.rendering.links import dataset_link, link
from doems_site.rendering.unused import understanding
from doems_site.serving.downloads import download
from doems_site.serving.middleware import refusal
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.forms.sheet import SheetForm
from doems_site.workbench.frame import Context, workbench_page
from doems_site.workbench.heat_map import heat_map
from doems_site.workbench.runs import DataParameters, runs_table

_MOST_DESIGNS = 8
_CELLS_ON_A_PAGE = 4000


@workbench_page(DESIGN, "workbench/design.html", p=2)
def page(
    result: Designs, form: QuestionForm[Designs], given: QueryDict
) -> Context | HttpResponseBase:
    if given.get("format"):
        return download(sheet_text(*result.sheet(_chosen(result, given))), "design.csv")
    space, query = result.space, form.state().urlencode()

    def card(design: Any, number: int = 0) -> Context:
        data = DataParameters(Given(space, design.runs)).adding()
        asked = ", ".join(
            t.named(space.names, "*") for t in result.monomials if t not in result.added
        )
        return {
            "design": design,
            "number": number,
            "runs": runs_table(space, design.runs, result.done),
            "sheet": dataset_link("sheet.csv", design.points, space.p, space.names)
            if space.p
            else f"?{query}&format=csv&number={number}",
            "analysis": link("analyze", **data, monomials="" if space.p else asked),
        }

    cells = len(result.designs[0].runs) * len(result.names) if result.designs else 1
    per_page = max(1, min(_MOST_DESIGNS, _CELLS_ON_A_PAGE // cells))
    page = Paginator(result.designs, per_page).get_page(given.get("page"))
    return {
        "result": result,
        "names": result.names,
        "known": space.to_dict(),
        "terms": sorted(result.monomials, key=lambda term: (-sum(term), term), reverse=True),
        "page": page,
        "best": card(result.designs[0], 1) if result.designs else None,
        "cards": [card(design, k) for k, design in enumerate(page, page.start_index())],
        "fewest_active": result.fewest_active and card(result.fewest_active),
        "most_active": result.most_active and card(result.most_active),
        "heat_map": heat_map(result.correlations, result.names),
    }


def _chosen(result: Designs, given: QueryDict) -> int:
    number, count = str(given.get("number") or "1"), len(result.designs) or 1
    if given["format"] != "csv":
        raise InputError("A design's sheet has one format: csv.")
    if not (number.isdecimal() and len(number) < 9 and 1 <= int(number) <= count):
        raise InputError(f"Choose a design by its number, from 1 to {count:,}.")
    return int(number) - 1


@understanding(SheetForm)
def sheet_csv(request: HttpRequest) -> HttpResponseBase:
    form = SheetForm(request.GET)
    if not form.is_valid():
        return refusal(request, 400, "Bad input", form.error_text())
    return download(sheet_text(*blank_sheet(form.sheet_names, form.sheet_points)), "design.csv")
