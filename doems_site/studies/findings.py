"""What a study's rounds say so far, and what to run next. The workbench's forms work it out."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import doems
from doems.algebra import Point
from doems.exports import inferred_network, plan_sheet, sheet_text
from doems.reading import continued_sheet, records_in, sheet_header
from doems.rounds import RESPONSE, Study, experiments_of
from doems_site.questions.analyze import NEXT
from doems_site.questions.infer import INFER, PLAN_OPTIONS
from doems_site.studies.store import Saved
from doems_site.workbench.forms.making import form_for
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.networks.diagram import diagram
from doems_site.workbench.networks.levels import levels_in


@dataclass(frozen=True)
class Findings:
    """`sheet` gives the open plan, to fill in; `context` is for the page."""

    context: dict[str, Any]
    sheet: Iterable[str] | None = None


def findings_of(saved: Saved, stamp: str = "") -> Findings:
    if saved.study.has_outcomes:
        return _inferred(saved, stamp)
    if saved.study.rounds:
        return _completed(saved, stamp)
    if sheet := saved.study.first_sheet:
        return Findings({"additions": saved.study.first_plan}, [sheet])
    return Findings({})


def _inferred(saved: Saved, stamp: str) -> Findings:
    count = saved.study.settings.get("plan", "")
    form = form_for(INFER)({"study": saved.key, "plan": count, "stamp": stamp})
    answer = form.answer()
    context: dict[str, Any] = {"page": "infer", "faults": _faults(form)}
    if answer is None:
        return Findings(context)
    found = answer.inference
    batch, levels = answer.plan, levels_in(answer.experiments, found.levels)
    context |= diagram(found, inferred_network(found), answer.experiments, levels)
    context |= {
        "found": found,
        "batch": batch,
        "stamp": form.calls.stamp,
        "thresholds": levels.thresholds(),
    }
    context["cuts"] = records_in(answer.experiments).cuts
    return Findings(context, plan_sheet(batch) if batch and batch.experiments else None)


def _completed(saved: Saved, stamp: str) -> Findings:
    """With no outcomes yet, the plan is what leaves a single model basis."""
    form = form_for(NEXT)({"study": saved.key, "stamp": stamp, "search": "brief"})
    answer = form.answer()
    result = answer.result if answer else None
    context: dict[str, Any] = {"page": "next", "faults": _faults(form), "following": result}
    if result is None:
        return Findings(context)
    points = result.completion.points
    if points is None:
        points = tuple(candidate.point for candidate in result.candidates[:1])
    context |= {"additions": list(map(result.space.describe, points)), "stamp": form.calls.stamp}
    return Findings(context, _sheet_with_outcomes(saved.study, result, points))


def _sheet_with_outcomes(
    study: Study, result: doems.NextExperiments, points: Iterable[Point]
) -> Iterator[str]:
    experiments = experiments_of(study)
    header, rows = continued_sheet(experiments, points)
    names = result.names  # which the study's settings may have given
    if names != experiments.names:
        header[: len(names)] = sheet_header(names, ())
    if any(title.endswith(RESPONSE) for title in header):
        outcomes = []
    elif result.space.p:
        outcomes = [title for title in sheet_header((), names) if title not in header]
    else:
        outcomes = [f"Response{RESPONSE}"]
    blank = [""] * len(outcomes)
    yield from sheet_text([*header, *outcomes], ([*row, *blank] for row in rows))


def _faults(form: QuestionForm[Any]) -> list[str]:
    return [str(message) for messages in form.errors.values() for message in messages]


def inferred_after(
    study: Study, rounds: int, p: int, cuts: Iterable[tuple[str, tuple[float, ...]]]
) -> doems.Inference | None:
    """From the first so many rounds, at today's cuts, so that only the data differ."""
    unused = ("discretise", "plan", *(option.name for option in PLAN_OPTIONS))
    data = {name: text for name, text in study.joined_parameters().items() if name not in unused}
    data |= {"table": study.joined(rounds), "p": str(p), "thresholds": ""}
    if thresholds := dict(cuts):
        data["thresholds"] = json.dumps(thresholds)
    answer = form_for(INFER)(data).answer()
    return answer.inference if answer else None
