"""The two pages that start from a data set: Analyze, and Next experiment."""

from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Analysis, NextExperiments
from doems.designs import listed_cones, up_to_text
from doems.exports import ANALYSIS_FORMATS, Format, sheet_text
from doems.fans import quickly_written
from doems_site.questions.analyze import ANALYZE, NEXT, AboutTable
from doems_site.rendering.cones import cones_page
from doems_site.serving import slots
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.heat_map import heat_map
from doems_site.workbench.interactions import interactions_context
from doems_site.workbench.problem import Problem
from doems_site.workbench.runs import grid_table, level_cells, runs_table

_CANDIDATES_ON_A_PAGE, _CANDIDATES_IN_WORDS = 20, 3
_MOST_RUNS_SHOWN = 64
_SHEET = "sheet"


def _about(
    answer: AboutTable[Analysis] | AboutTable[NextExperiments], form: QuestionForm[Any]
) -> Context:
    result, space = answer.result, answer.result.space
    problem = Problem(form, answer.table, result.given)
    state = QueryDict(mutable=True)
    state.update({name: text for name, text in problem.same_result().items() if text})
    if form.calls.stamp:
        state["stamp"] = form.calls.stamp
    downloads = state.copy()
    downloads.setdefault("search", "brief")  # so that they hold what is shown
    over_reals = state.copy()
    over_reals["over"] = "reals"
    for name in ("p", "stamp"):
        over_reals.pop(name, None)
    whole = slots.site_budget()
    editable = None if problem.is_bare else grid_table(answer.table, space)
    points = result.points.points if problem.is_bare and not result.given.added else None
    return {
        "result": result,
        "names": result.names,
        "problem": problem,
        "state": state,
        "download_query": downloads.urlencode(),
        "reals_query": space.p and over_reals.urlencode(),
        "known": space.to_dict() | {"points": points, "table": editable},
        "longer_seconds": form.budget != whole and whole.seconds,
    }


@workbench_page(ANALYZE, "workbench/analyze.html")
def page(
    answer: AboutTable[Analysis], form: QuestionForm[Any], given: QueryDict
) -> Context | HttpResponseBase:
    analysis, about = answer.result, _about(answer, form)
    problem, space, runs = about["problem"], analysis.space, analysis.given.runs
    sheet = Format[Analysis]("Sheet", "csv", lambda _: list(sheet_text(*problem.sheet())))
    if chosen := chosen_format(ANALYSIS_FORMATS | {_SHEET: sheet}, given):
        long = len(listed_cones(analysis)) >= quickly_written(analysis.points)
        return download(chosen.render(analysis), f"analysis.{chosen.extension}", long=long)
    return {
        **about,
        **interactions_context(analysis, problem),
        "in_doubt": bool(analysis.checks) and not analysis.checks[0].full_rank,
        "shift": str(analysis.shift),
        "runs": runs_table(space, runs) if len(runs) <= _MOST_RUNS_SHOWN else None,
        "heat_map": heat_map(analysis.correlations, analysis.names),
        "heat_map_first": not (space.p or analysis.checks or analysis.fraction),
        "to_next": problem.way_to("next"),
        "design_link": problem.design_link() if _needs_runs(analysis) else None,
        "bases": cones_page(analysis.fan, given.get("page"), space.text),
        "formats": ANALYSIS_FORMATS,
        "listed": len(listed_cones(analysis)),
    }


def _needs_runs(analysis: Analysis) -> bool:
    """Whether more runs would make the model estimable, and the runs so far fit in a link."""
    space, checks = analysis.space, analysis.checks
    if space.p or not checks or checks[0].estimable or min(space.counts) < 2:
        return False
    lacks_levels = any(any(map(int.__ge__, term, space.counts)) for term in checks[0].monomials)
    return len(analysis.given.runs) <= _MOST_RUNS_SHOWN and not lacks_levels


@workbench_page(NEXT, "workbench/next.html")
def next_page(
    answer: AboutTable[NextExperiments], form: QuestionForm[Any], given: QueryDict
) -> Context | HttpResponseBase:
    result, about = answer.result, _about(answer, form)
    problem, space, added = about["problem"], result.space, result.completion.points
    sheet = Format[NextExperiments](
        "Sheet", "csv", lambda _: list(sheet_text(*problem.sheet(*added or ())))
    )
    if chosen := chosen_format({_SHEET: sheet}, given):
        return download(chosen.render(result), f"next.{chosen.extension}")

    def row(candidate: Any) -> Context:
        point = candidate.point
        gained = candidate.new_monomials if result.ranked_by == "bases" else candidate.settled
        shown = {"words": space.describe(point), "cells": level_cells(space, point)}
        way = problem.way_to("next", point)
        return shown | {"candidate": candidate, "gained": gained, "way": way}

    page = Paginator(result.candidates, _CANDIDATES_ON_A_PAGE).get_page(given.get("page"))
    rows = list(map(row, page))
    if show_bases := bool(given.get("bases") and rows):
        about["state"]["bases"] = "1"
        found = form.calls.ask(result.bases, page.start_index() - 1, len(rows), budget=form.budget)
        for shown, bases in zip(rows, found.bases, strict=True):
            common = set.intersection(*(set(map(str, basis)) for basis in bases))
            whole = problem.way_to("analyze", shown["candidate"].point)
            shown |= {"bases": bases, "common": common, "analysis": whole}
    return {
        **about,
        "page": page,
        "up_to": up_to_text(result.ambiguous_up_to or result.points.n, result.points.n),
        "best": list(map(row, result.candidates[:_CANDIDATES_IN_WORDS])),
        "candidates": rows,
        "show_bases": show_bases,
        "completion": added and runs_table(space, added),
        "add_all": added and problem.way_to("next", *added),
    }
