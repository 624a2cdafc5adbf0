"""The part of the Analyze page that tells of each interaction."""

from collections import Counter
from math import comb
from typing import Any
from urllib.parse import urlsplit

from doems import Analysis, PointSet
from doems.limits import MAX_M
from doems.workbench import POINTS_NAMED, Advice, modulo_note, up_to_text, wanting_advice
from doems_site.rendering.links import dataset_link
from doems_site.rendering.pictures import pairs_picture
from doems_site.workbench.frame import Context

_TERMS_UNFOLDED, _MOST_TERMS = 16, 400
_ADVICE_UNFOLDED, _MOST_ADVICE = 5, 40
# Past these, a row of digits is hard to read, and a link too long to repeat on every row.
_READABLE_NODES, _LINKED_LEVELS = 8, 1000
_MOST_SHEET_ROWS = 16


def interactions_context(analysis: Analysis) -> Context:
    present = {interaction.status for interaction in analysis.interactions}
    statuses = ["every", *(s for s in ("some", "found") if s in present), "none"]
    asked = {check.monomials[0] for check in analysis.checks if len(check.monomials) == 1}
    on_asked = [advice for advice in analysis.advice if advice.monomial in asked][:_MOST_ADVICE]
    on_rest = [advice for advice in analysis.advice if advice.monomial not in asked][:_MOST_ADVICE]
    rows = [_advice_row(analysis, advice) for advice in on_rest]
    return {
        "groups": [_group(analysis, status) for status in statuses],
        "sizes": _sizes(analysis) if len(analysis.interactions) > 2 * _TERMS_UNFOLDED else [],
        "up_to": up_to_text(analysis.settled_up_to, analysis.points.n),
        "pairs": pairs_picture(analysis),
        "modulo_note": modulo_note(analysis.points.p),
        "asked_advice": [_advice_row(analysis, advice) for advice in on_asked],
        "advice": {
            "first": rows[:_ADVICE_UNFOLDED],
            "folded": rows[_ADVICE_UNFOLDED:],
            "left_out": len(wanting_advice(analysis)) - len(on_asked) - len(on_rest),
        },
    }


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
    n, p, rows = analysis.points.n, analysis.points.p, []
    counts = Counter((n - i.monomial.count(0), i.status) for i in analysis.interactions)
    for size in range(1, analysis.settled_up_to + 1):
        every, some = counts[size, "every"], counts[size, "some"]
        none = comb(n, size) * (p - 1) ** size - every - some
        rows.append({"size": size, "every": every, "some": some, "none": none})
        if not every + some:
            break
    return rows


def _advice_row(analysis: Analysis, advice: Advice) -> dict[str, Any]:
    points, row = analysis.points, dict(vars(advice))
    if advice.add and (m := points.m + len(advice.add)) <= MAX_M and m * points.n <= _LINKED_LEVELS:
        after = PointSet([*points, *advice.add], points.p)
        link = dataset_link("analyze", after, points.p, analysis.names, monomials=advice.monomial)
        row["query"] = urlsplit(link).query
    row["as_sheet"] = advice.add and (points.n > _READABLE_NODES or len(advice.add) > POINTS_NAMED)
    row["sheet"] = advice.add[:_MOST_SHEET_ROWS]
    return row
