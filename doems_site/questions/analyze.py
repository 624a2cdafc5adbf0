"""The two questions that start from a data set: Analyze and Next."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import doems
from doems.fans import quickly_written
from doems.option import Option
from doems_site.questions.design import FORBIDDEN, SEED
from doems_site.questions.options import OVER, P
from doems_site.questions.question import Question, Request, Window

Result = TypeVar("Result")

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
ADDED = Option(
    "added",
    "Experiments to add",
    "Not run yet, and counted as if the table held them. One a line.",
    example="Rkip=on, Kras=off, Raf1=on",
    rows=2,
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


@dataclass(frozen=True)
class AboutTable(Generic[Result]):
    """A result depends on the runs alone. A sheet keeps what else the table holds."""

    table: doems.Experiments
    result: Result


def _analyze(request: Request) -> AboutTable[doems.Analysis]:
    table, options = request.table(), request.given(NAMES, OVER, ADDED, MONOMIALS)
    return AboutTable(table, request.ask(doems.analyze, table, **options))


def _analysis_as_json(answer: AboutTable[doems.Analysis], window: Window) -> dict[str, Any]:
    return answer.result.to_dict(*window(quickly_written(answer.result.points)))


def _next(request: Request) -> AboutTable[doems.NextExperiments]:
    table, options = request.table(), request.given(NAMES, OVER, ADDED)
    return AboutTable(table, request.ask(doems.next_experiments, table, **options))


ANALYZE = Question(
    name="analyze",
    summary="Which interactions do these experiments identify?",
    table=POINTS,
    options=(P, NAMES, OVER, MONOMIALS, ADDED, SEARCH),
    carried=(FORBIDDEN, SEED),
    aliases={"table": POINTS},
    offers_select=True,
    run=_analyze,
    as_json=_analysis_as_json,
)
NEXT: Question[AboutTable[doems.NextExperiments]] = Question(
    name="next",
    summary="Which experiment should be added to these?",
    table=POINTS,
    options=(P, NAMES, OVER, ADDED, SEARCH),
    carried=(MONOMIALS, FORBIDDEN, SEED),
    aliases={"table": POINTS},
    offers_select=True,
    run=_next,
    as_json=lambda answer, window: answer.result.to_dict(*window()),
)
