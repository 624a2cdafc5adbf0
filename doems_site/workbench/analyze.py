"""The two pages that start from a data set: Analyze, and Next experiment."""

from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Analysis, NextExperiments
from doems.algebra import Point
from doems.designs import factors_text, listed_cones, run_sheet, up_to_text
from doems.exports import ANALYSIS_FORMATS, Format, sheet_text
from doems.fans import quickly_written
from doems_site.questions.analyze import ANALYZE, NEXT
from doems_site.rendering.cones import cones_page
from doems_site.rendering.links import link
from doems_site.serving import slots
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.heat_map import heat_map
from doems_site.workbench.interactions import interactions_context
from doems_site.workbench.runs import DataParameters, level_cells, runs_table

_CANDIDATES_ON_A_PAGE, _CANDIDATES_IN_WORDS = 20, 3
_MOST_RUNS_SHOWN = 64
_LONG_INPUT = 2000
_NOT_ABOUT_THE_TABLE = {"monomials", "search", "stamp"}


def _sheet(result: Analysis | NextExperiments, *added: Point) -> Any:
    return sheet_text(*run_sheet(result.space, [*result.given.runs, *added]))


_ANALYZE_FORMATS = ANALYSIS_FORMATS | {"sheet": Format[Analysis]("Sheet", "csv", _sheet)}
_NEXT_FORMATS = {
    "sheet": Format[NextExperiments](
        "Sheet", "csv", lambda result: _sheet(result, *result.completion.points or ())
    )
}


def _about(result: Analysis | NextExperiments, form: QuestionForm[Any]) -> Context:
    space, state = result.space, form.state()
    data = DataParameters(result.given, form.cleaned_data["levels"] or "")
    if len(state.get("points", "")) > _LONG_INPUT and data.exact:  # links need not the whole table
        for name in set(state) - _NOT_ABOUT_THE_TABLE:
            del state[name]
        state.update(data.adding())
    downloads = state.copy()
    downloads.setdefault("search", "brief")  # so that they hold what is shown
    over_reals = state.copy()
    over_reals["over"] = "reals"
    for name in ("p", "stamp"):
        over_reals.pop(name, None)
    whole = slots.site_budget()
    return {
        "result": result,
        "names": result.names,
        "data": data,
        "state": state,
        "download_query": downloads.urlencode(),
        "reals_query": space.p and over_reals.urlencode(),
        "known": space.to_dict() | {"points": result.points.points if space.p else None},
        "longer_seconds": form.budget != whole and whole.seconds,
    }


@workbench_page(ANALYZE, "workbench/analyze.html")
def page(
    analysis: Analysis, form: QuestionForm[Analysis], given: QueryDict
) -> Context | HttpResponseBase:
    if chosen := chosen_format(_ANALYZE_FORMATS, given):
        long = len(listed_cones(analysis)) >= quickly_written(analysis.points)
        return download(chosen.render(analysis), f"analysis.{chosen.extension}", long=long)
    about, space, runs = _about(analysis, form), analysis.space, analysis.given.runs
    return {
        **about,
        **interactions_context(analysis, about["data"]),
        "shift": str(analysis.shift),
        "runs": runs_table(space, runs) if len(runs) <= _MOST_RUNS_SHOWN else None,
        "heat_map": heat_map(analysis.correlations, analysis.names),
        "heat_map_first": not (space.p or analysis.checks or analysis.fraction),
        "next_link": link("next", **about["data"].adding()),
        "design_link": _design_link(analysis),
        "bases": cones_page(analysis.fan, given.get("page"), space.text),
        "formats": ANALYSIS_FORMATS,
        "listed": len(listed_cones(analysis)),
    }


def _design_link(analysis: Analysis) -> str | None:
    """To the runs that would make the model estimable, if its factors have levels enough."""
    space, runs = analysis.space, analysis.given.runs
    if space.p or not analysis.checks or analysis.checks[0].estimable or min(space.counts) < 2:
        return None
    terms = analysis.checks[0].monomials
    if len(runs) > _MOST_RUNS_SHOWN or any(any(map(int.__ge__, t, space.counts)) for t in terms):
        return None
    return link(
        "design",
        over="reals",
        levels=factors_text(space),
        monomials=", ".join(term.named(space.names, "*") for term in terms),
        done=" ".join(map(space.text, runs)),
    )


@workbench_page(NEXT, "workbench/next.html")
def next_page(
    result: NextExperiments, form: QuestionForm[NextExperiments], given: QueryDict
) -> Context | HttpResponseBase:
    if chosen := chosen_format(_NEXT_FORMATS, given):
        return download(chosen.render(result), f"next.{chosen.extension}")
    about, space = _about(result, form), result.space

    def adding(*added: Point) -> str:
        return link("next", **about["data"].adding(*added), search=form.cleaned_data["search"])

    def row(candidate: Any) -> Context:
        point = candidate.point
        gained = candidate.new_monomials if result.ranked_by == "bases" else candidate.settled
        shown = {"words": space.describe(point), "cells": level_cells(space, point)}
        return shown | {"candidate": candidate, "gained": gained, "link": adding(point)}

    page = Paginator(result.candidates, _CANDIDATES_ON_A_PAGE).get_page(given.get("page"))
    rows = list(map(row, page))
    if show_bases := bool(given.get("bases") and rows):
        about["state"]["bases"] = "1"
        found = form.calls.ask(result.bases, page.start_index() - 1, len(rows), budget=form.budget)
        for shown, bases in zip(rows, found.bases, strict=True):
            common = set.intersection(*(set(map(str, basis)) for basis in bases))
            whole = link("analyze", **about["data"].adding(shown["candidate"].point))
            shown |= {"bases": bases, "common": common, "analysis": whole}
    added = result.completion.points
    return {
        **about,
        "page": page,
        "up_to": up_to_text(result.ambiguous_up_to or result.points.n, result.points.n),
        "best": list(map(row, result.candidates[:_CANDIDATES_IN_WORDS])),
        "candidates": rows,
        "show_bases": show_bases,
        "completion": added and runs_table(space, added),
        "add_all": added and adding(*added),
    }
