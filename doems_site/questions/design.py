"""Design: the experiments that identify given interactions."""

from typing import Any

import doems
from doems.fans import quickly_written
from doems.option import Option
from doems_site.questions.options import OVER
from doems_site.questions.question import Question, Request, Window

FORBIDDEN = Option(
    "forbidden",
    "Settings that cannot be run",
    "One a line. A node that is left out may have any level.",
    example="Rkip=on, Raf1=off",
    rows=2,
)
SEED = Option("seed", "Seed", "Over the reals: it fixes the random run order.", kind="number")
_OPTIONS = (
    Option(
        "monomials",
        "Interactions to identify",
        "Separated by commas; * joins nodes.",
        example="Rkip*Kras, Raf1",
        default="",
    ),
    OVER,
    Option("p", "Levels, p", "2 for off and on. For a logical model, a prime.", kind="number"),
    Option(
        "levels",
        "Factors and their own levels",
        "Over the reals: one factor a line. Any other has p levels.",
        example="Medium: LB, M9; Dose: 0, 5, 20",
        rows=3,
    ),
    Option("n", "Nodes, n", "Not needed if you name them.", kind="number"),
    Option(
        "names", "Names of the nodes", "Your genes, proteins or drugs.", example="Rkip, Kras, Raf1"
    ),
    Option("m", "Experiments in all, m", "Usually the fewest that will do.", kind="number"),
    Option(
        "done",
        "Experiments already done",
        "Every design will hold them. One a line, or a pasted table.",
        example="Rkip=off, Kras=on, Raf1=on",
        rows=2,
        takes_path=True,
    ),
    FORBIDDEN,
    SEED,
)


def _design(request: Request) -> doems.Designs:
    return request.ask(doems.design, **request.given(*_OPTIONS))


def _as_json(found: doems.Designs, window: Window) -> dict[str, Any]:
    most = quickly_written(found.designs[0].points) if found.designs else 1
    return found.to_dict(*window(most))


DESIGN = Question(
    name="design",
    summary="Which experiments identify these interactions?",
    options=_OPTIONS,
    run=_design,
    as_json=_as_json,
)
