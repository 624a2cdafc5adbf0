"""The two pages that start from a data set: Analyze, and Next experiment."""

from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Analysis, NextExperiments, PointSet
from doems.exports import ANALYSIS_FORMATS
from doems.fans import quickly_written
from doems.workbench import listed_cones
from doems_site.rendering.cones import cones_page
from doems_site.rendering.links import dataset_link, names_parameter
from doems_site.rendering.pictures import pairs_picture
from doems_site.serving.downloads import download
from doems_site.workbench.forms.points import AnalyzeForm, NextForm, PointsForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page

_TERMS_UNFOLDED = 16
_MOST_TERMS = 400
_CANDIDATES_ON_A_PAGE = 20
_LONG_INPUT = 2000


def _about(result: Analysis | NextExperiments, form: PointsForm[Any]) -> Context:
    points, state = result.points, form.state()
    if len(state["points"]) > _LONG_INPUT:  # links need only the data set, not the whole table
        state["p"], state["points"] = str(points.p), str(points)
        state["names"] = names_parameter(result.names)
    grid = {"p": points.p, "points": points.points, "names": result.names}
    return {"result": result, "names": result.names, "state": state, "grid": grid}


@workbench_page(AnalyzeForm, "workbench/analyze.html")
def page(analysis: Analysis, form: AnalyzeForm, given: QueryDict) -> Context | HttpResponseBase:
    if chosen := chosen_format(ANALYSIS_FORMATS, given):
        long = len(listed_cones(analysis)) >= quickly_written(analysis.points)
        return download(chosen.render(analysis), f"analysis.{chosen.extension}", long=long)
    statuses = ["every", "some", "none"] if analysis.complete else ["found"]
    if analysis.complete and len(analysis.fan) == 1:
        statuses.remove("some")
    return {
        **_about(analysis, form),
        "shift": str(analysis.shift),
        "groups": [_group(analysis, status) for status in statuses],
        "pairs": pairs_picture(analysis),
        "bases": cones_page(analysis.fan, given.get("page")),
        "formats": ANALYSIS_FORMATS,
        "listed": len(listed_cones(analysis)),
    }


def _group(analysis: Analysis, status: str) -> dict[str, Any]:
    members = [i for i in analysis.interactions if i.status == status]
    return {
        "status": status,
        "first": members[:_TERMS_UNFOLDED],
        "folded": members[_TERMS_UNFOLDED:_MOST_TERMS],
        "left_out": max(0, len(members) - _MOST_TERMS),
    }


@workbench_page(NextForm, "workbench/next.html")
def next_page(result: NextExperiments, form: NextForm, given: QueryDict) -> Context:
    points = result.points

    def adding(*added: tuple[int, ...]) -> str:
        return dataset_link("next", PointSet([*points, *added], points.p), points.p, result.names)

    page = Paginator(result.candidates, _CANDIDATES_ON_A_PAGE).get_page(given.get("page"))
    return {
        **_about(result, form),
        "page": page,
        "candidates": [(candidate, adding(candidate.point)) for candidate in page],
        "add_all": result.completion.points and adding(*result.completion.points),
    }
