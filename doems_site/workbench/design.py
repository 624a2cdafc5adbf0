"""The Design page, and a design's sheet."""

from django.core.paginator import Paginator
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase

from doems import Designs, InputError
from doems.designs import Design, design_sheet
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
from doems_site.workbench.problem import design_parameters
from doems_site.workbench.runs import runs_table

_MOST_DESIGNS = 8
_CELLS_ON_A_PAGE = 4000
# In a link, these stand for the numbers of the least and the most active design.
_FEWEST, _MOST = "fewest", "most"


@workbench_page(DESIGN, "workbench/design.html", p=2)
def page(
    result: Designs, form: QuestionForm[Designs], given: QueryDict
) -> Context | HttpResponseBase:
    if given.get("format"):
        return download(sheet_text(*design_sheet(result, _chosen(result, given))), "design.csv")
    space, query = result.space, form.state().urlencode()

    carried = {name: form.data.get(name) for name in ("monomials", "forbidden", "seed")}
    # Points alone say all that there is to say of a design in numbered levels, with none measured.
    needs_sheet = result._table is not None or not space.is_numbered

    def card(design: Design, number: int | str) -> Context:
        sheet = design_sheet(result, design) if needs_sheet else None
        if space.p and not needs_sheet:
            sheet_link = dataset_link("sheet.csv", design.points, space.p, space.names)
        else:
            sheet_link = f"?{query}&format=csv&number={number}"
        return {
            "design": design,
            "number": number,
            "runs": runs_table(space, design.runs, result.done),
            "sheet": sheet_link,
            "analysis": link("analyze", **design_parameters(space, design.runs, sheet), **carried),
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
        "fewest_active": result.fewest_active and card(result.fewest_active, _FEWEST),
        "most_active": result.most_active and card(result.most_active, _MOST),
        "heat_map": heat_map(result.correlations, result.names),
    }


def _chosen(result: Designs, given: QueryDict) -> Design:
    number, count = str(given.get("number") or "1"), len(result.designs)
    if given["format"] != "csv":
        raise InputError("A design's sheet has one format: csv.")
    if not result.designs:
        raise InputError(result.verdict)
    if extreme := {_FEWEST: result.fewest_active, _MOST: result.most_active}.get(number):
        return extreme
    if not (number.isdecimal() and len(number) < 9 and 1 <= int(number) <= count):
        raise InputError(f"Choose a design by its number, from 1 to {count:,}.")
    return result.designs[int(number) - 1]


@understanding(SheetForm)
def sheet_csv(request: HttpRequest) -> HttpResponseBase:
    form = SheetForm(request.GET)
    if not form.is_valid():
        return refusal(request, 400, "Bad input", form.error_text())
    sheet = blank_sheet(form.sheet_names, form.sheet_points, identified=True)
    return download(sheet_text(*sheet), "design.csv")
