"""What a study's rounds say so far, and what to run next.

The workbench's questions work this out, in one job. What it returns is small whatever the size of
the study, and holds neither link, so all the study's readers share it.
"""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from django.template.loader import render_to_string

from doems import Experiments, InputError
from doems.algebra import Point
from doems.designs import Space, run_sheet, unpack
from doems.exports import inferred_network, plan_sheet, sheet_text
from doems.reading import ID_TITLE, continued_sheet, is_routine, records_in, sheet_header
from doems.rounds import RESPONSE, Study
from doems.selection import FEWEST_RUNS, LIKELY, details_of, setting_text
from doems_site.questions.analyze import NEXT
from doems_site.questions.infer import INFER
from doems_site.questions.select import SELECT
from doems_site.studies.asking import asked, response_of
from doems_site.studies.history import edge_history, is_quick, term_history
from doems_site.studies.outline import question_for
from doems_site.workbench.networks.diagram import diagram
from doems_site.workbench.networks.levels import levels_in
from doems_site.workbench.selection.page import leading_effects


@dataclass(frozen=True)
class Findings:
    # For studies/study.html.
    context: dict[str, Any]
    # The sheet of the next round, to fill in, if there is a plan. It repeats all the study's rows,
    # and is compressed because every view of the page loads it.
    packed_sheet: bytes = b""

    @property
    def sheet(self) -> str:
        return zlib.decompress(self.packed_sheet).decode()

    @property
    def stamp(self) -> str:
        """A link with it gives the sheet of the plan that was shown, or else none."""
        return sha256(self.packed_sheet).hexdigest()[:12]


def _findings(context: dict[str, Any], sheet: Iterable[str] | None) -> Findings:
    text = "".join(sheet or ())
    return Findings(context, zlib.compress(text.encode(), level=1) if text else b"")


def findings_of(study: Study, wants_history: bool) -> Findings:
    """A long study has its history worked out only for a reader who `wants_history`."""
    question, with_history = question_for(study), wants_history or is_quick(study)
    if question == INFER.name:
        return _inferred(study, with_history)
    if question == SELECT.name:
        return _selected(study, with_history)
    if question == NEXT.name:
        return _completed(study)
    return _findings({"additions": study.first_plan}, [study.first_sheet])


def _inferred(study: Study, with_history: bool) -> Findings:
    answer, faults = asked(INFER, study, {})
    found, plan = answer.inference, answer.plan
    levels = levels_in(answer.experiments, found.levels)
    wiring = diagram(found, inferred_network(found), answer.experiments, levels)
    has_plan = plan is not None and bool(plan.experiments)
    context = {
        "verdict": found.trust,
        "is_doubtful": not found.validation.beats_baselines,
        "notices": _cautions(found.notices),
        "faults": faults,
        "wiring": render_to_string("workbench/wiring.html", wiring | {"result": found}),
        "planned": render_to_string("workbench/planned.html", {"batch": plan}) if has_plan else "",
        "why_no_plan": plan.verdict if plan else "",
        "thresholds": levels.thresholds(),
        "history_of": "edge",
    }
    if with_history:
        context["history"] = edge_history(study, found, cuts=records_in(answer.experiments).cuts)
    return _findings(context, plan_sheet(plan) if plan and has_plan else None)


def _selected(study: Study, with_history: bool) -> Findings:
    try:
        answer, faults = asked(SELECT, study, {"response": response_of(study)})
    except InputError as refusal:
        if not _needs_more_runs(study):
            raise
        findings = _completed(study)
        return replace(findings, context=findings.context | {"notices": [str(refusal)]})
    found, plan = answer.selection, answer.plan
    runs = plan.experiments if plan else ()
    context = {
        "verdict": found.verdict,
        "is_doubtful": not details_of(found).has_sure_term,
        "notices": _cautions((*found.notices, *(plan.notices if plan else ()))),
        "faults": faults,
        "response": found.response,
        "other_responses": [name for name in study.responses if name != found.response],
        "effects": leading_effects(found),
        "likely": LIKELY,
        "runs": [{"setting": setting_text(run.setting), "reason": run.reason} for run in runs],
        "history_of": "term",
    }
    if with_history:
        context["history"] = term_history(study, found)
    return _findings(context, sheet_text(*plan.sheet()) if plan and runs else None)


def _needs_more_runs(study: Study) -> bool:
    """Whether the measured runs are too few for Select, or the response has not varied yet."""
    title = f"{response_of(study)}{RESPONSE}"
    values = [cells[title] for cells in study.rows().values() if title in cells]
    return title in study.columns and (len(values) < FEWEST_RUNS or len(set(values)) == 1)


def _completed(study: Study) -> Findings:
    """With nothing measured yet, the plan is what leaves a single model basis."""
    answer, _ = asked(NEXT, study, {"search": "brief"})
    result, table = answer.result, answer.table
    completion = result.completion.points
    if completion is None:
        completion = tuple(candidate.point for candidate in result.candidates[:1])
    # The experiments that the user had added to the table come first, until they have been run.
    over, added = (study.settings.get(name, "") for name in ("over", "added"))
    (space, runs, _, chosen), _ = unpack(table, result.names, over or "field", added)
    done = runs[: len(runs) - len(chosen)]
    points = [*(point for point in chosen if point not in done), *completion]
    context = {
        "verdict": result.completion.verdict,
        "additions": [space.describe(point) for point in points],
        "additions_ignore_constraints": "forbidden" in study.settings,
        "why_no_plan": "No further setting is needed. Fill in the sheet's outcomes.",
    }
    return _findings(context, sheet_text(*_sheet_with_outcomes(table, space, done, points)))


def _sheet_with_outcomes(
    table: Experiments, space: Space, done: Sequence[Point], points: Sequence[Point]
) -> tuple[list[str], list[list[Any]]]:
    """The study's rows and these points, with empty columns for what is to be measured."""
    if not space.p:
        return run_sheet(space, done, points, table)
    # A logical model's sheet has every row of the study, replicates too, in levels.
    header, rows = continued_sheet(table, points, identified=True)
    if space.names != table.names:  # the study's settings have given the names
        header[: len(space.names)] = sheet_header(space.names, ())
    if any(title.endswith(RESPONSE) for title in header):
        return header, rows
    outputs = [title for title in sheet_header((), space.names) if title not in header]
    place = header.index(ID_TITLE)
    for row in rows:
        row[place:place] = [""] * len(outputs)
    return [*header[:place], *outputs, *header[place:]], rows


def _cautions(notices: Iterable[str]) -> list[str]:
    return [str(notice) for notice in notices if not is_routine(notice)]
