"""Screen: a first batch of experiments on a network, before there are any data."""

import doems
from doems.algebra import join_names, split_names
from doems.networks import MAX_BATCH, node_names
from doems.option import Option
from doems_site.questions.options import CONSTRAINTS, PRIOR, PRIOR_FILE, PRIOR_MODE
from doems_site.questions.question import Question, Request

_USUAL_BATCH = 12

NAMES = Option(
    "names",
    "Names of the nodes",
    "Your genes, proteins or drugs. Without them, those of your prior are used.",
    example="Fgf8, Emx2, Sp8",
    default="",
)
COUNT = Option(
    "count",
    "Experiments in the batch",
    f"From 1 to {MAX_BATCH}; usually {_USUAL_BATCH}.",
    kind="number",
    default=_USUAL_BATCH,
)
TREATMENTS = Option(
    "treatments", "Treatments", "The nodes that you add, and nothing regulates.", example="EGF"
)
READOUTS = Option(
    "readouts", "Readouts", "The nodes that you only measure, and cannot hold.", example="Viability"
)
BASELINE = Option(
    "baseline",
    "Resting state",
    "Changes count from it. Usually all is off, also a model's inputs that you did not name.",
    example="EGF=1",
)
_SYSTEM = (
    Option("p", "Levels, p", "2, 3 or 5. Usually 2, for off and on.", kind="number"),
    Option(
        "steady",
        "I hold a few nodes, and measure where the rest settle",
        "Otherwise every node is set, and measured one step later.",
        kind="switch",
        default=False,
    ),
    TREATMENTS,
    READOUTS,
    BASELINE,
)


def _screen(request: Request) -> doems.Plan:
    names, count = request.value_of(NAMES), request.value_of(COUNT)
    request.fill_in(COUNT, count)
    named = tuple(split_names(names))
    prior = request.prior(named, named)
    if prior and not named:
        names = join_names(node_names(prior))
        request.fill_in(NAMES, names)  # If they are too many, the user can strike some out.
    options = request.given(*_SYSTEM, *CONSTRAINTS, PRIOR_MODE)
    return request.ask(doems.screen, names, count, prior=prior, **options)


SCREEN: Question[doems.Plan] = Question(
    name="screen",
    summary="A first batch of experiments, before any data.",
    options=(NAMES, COUNT, *_SYSTEM, PRIOR, PRIOR_FILE, PRIOR_MODE, *CONSTRAINTS),
    aliases={"m": COUNT},  # Design's page calls it m, and has a button that leads here.
    offered_later=(TREATMENTS, READOUTS, BASELINE, *CONSTRAINTS),
    run=_screen,
    as_json=lambda plan, window: plan.to_dict(),
)
