"""The downloads of an analysis."""

import json
from collections.abc import Iterator
from functools import cache
from itertools import islice

from doems.designs import Analysis, listed_cones
from doems.errors import InputError
from doems.exports.formats import Format, json_text
from doems.exports.gfan import gfan_input
from doems.exports.latex import analysis_latex
from doems.exports.macaulay2 import fan_script
from doems.exports.spreadsheet import csv_text
from doems.fans import cone_dict, is_written_whole
from doems.limits import SCRIPT_WEIGHT_BOUND

MAX_SCRIPT_WEIGHTS = 1000
_GFAN_CANDIDATES = 10


def _bases_csv(analysis: Analysis) -> Iterator[str]:
    header = ["basis", "leading_terms", "groebner_basis", "weight", "named_basis", "complete"]
    named = cache(lambda term: term.named(analysis.names, "*"))

    def rows() -> Iterator[list[object]]:
        for cone in listed_cones(analysis):
            cells = cone_dict(cone)
            yield [
                cells["basis"],
                cells["leading_terms"],
                cells["groebner_basis"] or "left out: too long for the budget",
                "(" + ",".join(map(str, cone.weight)) + ")",
                "{" + ", ".join(map(named, cone.basis)) + "}",
                str(analysis.complete).lower(),
            ]

    return csv_text(header, rows())


def _analysis_json(analysis: Analysis) -> Iterator[str]:
    """The same document as `to_dict`, with the bases written one at a time."""
    yield json_text(analysis.to_dict(limit=0)).removesuffix("]\n}\n")
    for place, cone in enumerate(listed_cones(analysis)):
        yield f"{',' if place else ''}\n    {json.dumps(cone_dict(cone))}"
    yield "\n  ]\n}\n"


def _analysis_macaulay2(analysis: Analysis) -> Iterator[str]:
    usable = (cone for cone in analysis.fan if max(cone.weight) < SCRIPT_WEIGHT_BOUND)
    cones = list(islice(usable, MAX_SCRIPT_WEIGHTS))
    if len(cones) < len(analysis.fan) or not analysis.complete:
        yield f"-- Partial: the weights below select only {len(cones)} of the model bases.\n"
        yield f"-- At most {MAX_SCRIPT_WEIGHTS} are written, and none too large for Macaulay2.\n"
    if coding := analysis.space.coding:
        yield f"-- {' '.join(coding.split())}\n"
    yield fan_script(analysis.points, analysis.names, cones)


def _analysis_gfan(analysis: Analysis) -> list[str]:
    # Costly polynomials are written for the bases of least degree, so those are tried next.
    candidates = analysis.fan[0], *analysis.fan.by_degree[:_GFAN_CANDIDATES]
    for cone in filter(is_written_whole, candidates):
        return [gfan_input(cone)]
    raise InputError(
        "Gfan starts from a whole Gröbner basis, and none fitted the budget. "
        "Round the levels to fewer digits, or take the Macaulay2 script."
    )


ANALYSIS_FORMATS: dict[str, Format[Analysis]] = {
    "csv": Format("CSV", "csv", _bases_csv),
    "json": Format("JSON", "json", _analysis_json),
    "latex": Format("LaTeX", "tex", analysis_latex),
    "macaulay2": Format("Macaulay2", "m2", _analysis_macaulay2),
    "gfan": Format("Gfan", "gfan", _analysis_gfan),
}
