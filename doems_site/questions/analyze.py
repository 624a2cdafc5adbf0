"""The two questions that start from a data set: Analyze and Next."""

from typing import Any

import doems
from doems.fans import quickly_written
from doems.option import Option
from doems_site.questions.options import OVER, P
from doems_site.questions.question import Question, Request, Window

POINTS = Option(
    "points",
    "Experiments",
    "The level of each node in each experiment: as points, or pasted from a spreadsheet.",
    example="000 001 011 100 110",
    rows=4,
)
NAMES = Option(
    "names",
    "Names of the nodes",
    "Optional, in the order of the levels.",
    example="Rkip, Kras, Raf1",
)
MONOMIALS = Option(
    "monomials", "Interactions to check", "Optional, separated by commas.", example="Rkip*Kras"
)
SEARCH = Option(
    "search",
    "Length of the search for bases",
    "Brief, or long, which takes the site's whole budget. Pages are brief unless told; downloads "
    "and JSON are long.",
    kind="choice",
    choices={"brief": "brief", "long": "long"},
    hidden=True,
    has_flag=False,
)


def _analyze(request: Request) -> doems.Analysis:
    return request.ask(doems.analyze, request.table(), **request.given(NAMES, OVER, MONOMIALS))


def _analysis_as_json(analysis: doems.Analysis, window: Window) -> dict[str, Any]:
    return analysis.to_dict(*window(quickly_written(analysis.points)))


def _next(request: Request) -> doems.NextExperiments:
    return request.ask(doems.next_experiments, request.table(), **request.given(NAMES, OVER))


ANALYZE = Question(
    name="analyze",
    summary="Which interactions do these experiments identify?",
    table=POINTS,
    options=(P, NAMES, OVER, MONOMIALS, SEARCH),
    aliases={"table": POINTS},
    run=_analyze,
    as_json=_analysis_as_json,
)
NEXT: Question[doems.NextExperiments] = Question(
    name="next",
    summary="Which experiment should be added to these?",
    table=POINTS,
    options=(P, NAMES, OVER, SEARCH),
    aliases={"table": POINTS},
    run=_next,
    as_json=lambda following, window: following.to_dict(*window()),
)
