"""The Design page, and a design's sheet."""

from django.core.paginator import Paginator
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase

from doems import Designs
from doems.exports import design_sheet
from doems_site.serving.downloads import download
from doems_site.serving.middleware import refusal
from doems_site.workbench.forms.design import DesignForm, SheetForm
from doems_site.workbench.frame import Context, workbench_page

_MOST_DESIGNS = 8
_CELLS_ON_A_PAGE = 4000


@workbench_page(DesignForm, "workbench/design.html", p=2)
def page(result: Designs, form: DesignForm, given: QueryDict) -> Context:
    cells = result.designs[0].points.m * len(result.names) if result.designs else 1
    per_page = max(1, min(_MOST_DESIGNS, _CELLS_ON_A_PAGE // cells))
    page = Paginator(result.designs, per_page).get_page(given.get("page"))
    return {"result": result, "names": result.names, "page": page}


def sheet_csv(request: HttpRequest) -> HttpResponseBase:
    form = SheetForm(request.GET)
    if not form.is_valid():
        return refusal(request, 400, "Bad input", form.error_text())
    return download(design_sheet(form.sheet_points, form.sheet_names), "design.csv")
