"""The part of the Analyze page that tells of each interaction."""

from collections import Counter
from typing import Any

from doems import Analysis
from doems.designs import Advice, logical_p, modulo_note, up_to_text, wanting_advice
from doems.limits import MAX_M
from doems_site.rendering.pictures import pairs_picture
from doems_site.workbench.frame import Context
from doems_site.workbench.problem import Problem
from doems_site.workbench.runs import runs_table

_TERMS_UNFOLDED, _MOST_TERMS = 10, 400
_ADVICE_UNFOLDED, _MOST_ADVICE = 5, 40
_CHECKS_UNFOLDED = 5
# Past these, a remedy is hard to read as a sentence, and a link too long to repeat on every row.
_READABLE_LEVELS, _LINKED_LEVELS = 12, 1000
_MOST_SHEET_ROWS = 16


def interactions_context(analysis: Analysis, problem: Problem) -> Context:
    present = {interaction.status for interaction in analysis.interactions}
    statuses = ["every", *(s for s in ("some", "found") if s in present), "none"]
    asked = {check.monomials[0] for check in analysis.checks if len(check.monomials) == 1}
    on_asked = [advice for advice in analysis.advice if advice.monomial in asked][:_MOST_ADVICE]
    on_rest = [advice for advice in analysis.advice if advice.monomial not in asked][:_MOST_ADVICE]
    rows = [_advice_row(analysis, advice, problem) for advice in on_rest]
    checks = sorted(analysis.checks, key=_together_then_simplest)
    return {
        "groups": [_group(analysis, status) for status in statuses],
        "sizes": _sizes(analysis) if len(analysis.interactions) > 3 * _TERMS_UNFOLDED else [],
        "up_to": up_to_text(analysis.settled_up_to, analysis.points.n),
        "pairs": pairs_picture(analysis),
        "checks": checks[:_CHECKS_UNFOLDED],
        "more_checks": checks[_CHECKS_UNFOLDED:],
        "modulo_note": modulo_note(logical_p(analysis.points)),
        "asked_advice": [_advice_row(analysis, advice, problem) for advice in on_asked],
        "advice": {
            "first": rows[:_ADVICE_UNFOLDED],
            "folded": rows[_ADVICE_UNFOLDED:],
            "left_out": len(wanting_advice(analysis)) - len(on_asked) - len(on_rest),
        },
    }


def _together_then_simplest(check: Any) -> tuple[int, int, list[int]]:
    return -len(check.monomials), check.monomials[0].degree, [-e for e in check.monomials[0]]


def _group(analysis: Analysis, status: str) -> dict[str, Any]:
    members = [i for i in analysis.interactions if i.status == status]
    return {
        "status": status,
        "first": members[:_TERMS_UNFOLDED],
        "folded": members[_TERMS_UNFOLDED:_MOST_TERMS],
        "left_out": max(0, len(members) - _MOST_TERMS),
    }


def _sizes(analysis: Analysis) -> list[dict[str, int]]:
    """How many interactions of each number of nodes have each status, until all are in none."""
    n, rows, possible = analysis.points.n, [], [1]
    for count in analysis.points.level_counts:  # the monomials of each number of nodes
        possible = [
            a + b * max(1, count - 1) for a, b in zip([*possible, 0], [0, *possible], strict=True)
        ]
    counts = Counter((n - i.monomial.count(0), i.status) for i in analysis.interactions)
    for size in range(1, analysis.settled_up_to + 1):
        every, some = counts[size, "every"], counts[size, "some"]
        none = possible[size] - every - some
        rows.append({"size": size, "every": every, "some": some, "none": none})
        if not every + some:
            break
    return rows


def _advice_row(analysis: Analysis, advice: Advice, problem: Problem) -> dict[str, Any]:
    points, space = analysis.points, analysis.space
    row: dict[str, Any] = vars(advice) | {"remedy": advice.remedy_in(space)}
    if advice.add and (m := points.m + len(advice.add)) <= MAX_M and m * points.n <= _LINKED_LEVELS:
        row["way"] = problem.way_to("analyze", *advice.add, asking=advice.monomial)
        row["try_label"] = f"Try it for {advice.monomial.named(space.names)}"
    if len(advice.add) * points.n > _READABLE_LEVELS:
        row["sheet"] = runs_table(space, advice.add[:_MOST_SHEET_ROWS])
    return row
