"""Select: the terms behind a measured response, with predictions and a plan if asked for."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import doems
from doems.algebra import Names
from doems.option import Option
from doems.reading import READING_OPTIONS, checked_options, measured_responses, roles_text
from doems.selection import MAX_PLANNED, Prediction, Predictions, RunPlan
from doems_site.questions.question import FILE_OPTIONS, Question, Request, Window

_USUAL_BATCH = 4
_ROLES = READING_OPTIONS["roles"]

WORKSHEET = Option(
    "table",
    "Runs and their response",
    "A row for each run, with a column for each factor and for what you measured. A column "
    "called Block holds the blocks.",
    example="Temp,Medium,Yield",
    rows=8,
    has_flag=False,
)
RESPONSE = Option(
    "response", "Response", "The measured column. Name it if there are several.", example="Yield"
)
_MODEL_OPTIONS = (
    RESPONSE,
    Option("monomials", "Terms to keep", "Optional: these are in every model.", example="Temp*pH"),
    Option(
        "logarithm",
        "Take the response's logarithm",
        "For factors that multiply the response, rather than add to it.",
        kind="switch",
        default=False,
    ),
)
PREDICT = Option(
    "predict",
    "Settings to predict",
    "A level for each factor, with semicolons between settings. A dose may lie between its levels.",
    example="Temp=32, Medium=LB",
    repeatable=True,
)
PLAN = Option(
    "plan", "Runs to plan", f"From 1 to {MAX_PLANNED}; usually {_USUAL_BATCH}.", kind="number"
)
GOAL = Option(
    "goal",
    "Goal",
    "Without one, the runs tell the rival models apart.",
    kind="choice",
    choices={"max": "raise the response", "min": "lower the response"},
)
FORBIDDEN = Option(
    "forbidden",
    "Settings that cannot be run",
    "By name, with semicolons between settings. A factor that is left out may be at any level.",
    example="Temp=37, Medium=M9; pH=6",
)
PLAN_OPTIONS = (PLAN, GOAL, FORBIDDEN)


@dataclass
class SelectAnswer:
    selection: doems.Selection
    responses: Names  # all those that the table has
    # For each goal, the best setting that is not forbidden.
    best: dict[str, Prediction]
    predictions: Predictions | None = None
    plan: RunPlan | None = None


def _select(request: Request) -> SelectAnswer:
    table = _table(request)
    responses = measured_responses(table)
    # A page has a button for each other response, so it need not ask which one comes first.
    if request.on_page and len(responses) > 1 and not request.value_of(RESPONSE):
        request.fill_in(RESPONSE, responses[0])
    found = request.ask(doems.select, table, **request.given(*_MODEL_OPTIONS))
    answer = SelectAnswer(found, responses=responses, best={})
    forbidden = _settings_in(request.value_of(FORBIDDEN))
    with request.follow_up(FORBIDDEN):
        answer.best = {goal: found.best(goal, forbidden) for goal in GOAL.choices}
    if settings := _settings_in(request.value_of(PREDICT)):
        with request.follow_up(PREDICT):
            answer.predictions = found.predict(settings)
    if answer.best and _wants_a_plan(request):
        count = request.given(PLAN).get(PLAN.name, _USUAL_BATCH)
        request.fill_in(PLAN, count)
        with request.follow_up(PLAN):
            answer.plan = request.ask(found.plan, count, request.value_of(GOAL), forbidden)
    return answer


def _settings_in(given: Any) -> Any:
    """A program may send settings as JSON objects, in the form in which it got them."""
    with suppress(ValueError, RecursionError, TypeError):
        read = json.loads(given)
        if all(isinstance(each, dict) for each in (read if isinstance(read, list) else [read])):
            return read
    return given


def _table(request: Request) -> doems.Experiments:
    """If the reader took the named response for a factor and refused it, give it its role."""
    try:
        return request.table()
    except doems.InputError as refusal:
        response, roles = request.value_of(RESPONSE), request.value_of(_ROLES) or ""
        if not response or refusal.field:
            raise
        stated = {**checked_options(roles=roles).roles, response: "response"}
    request.fill_in(_ROLES, roles_text(stated))
    try:
        return request.table()
    except doems.InputError as error:
        if error.field == _ROLES.name:
            request.fill_in(_ROLES, roles)
            error.field = RESPONSE.name
        raise


def _wants_a_plan(request: Request) -> bool:
    """A page always shows one, and a sheet is one. Any other request has to ask for it."""
    if request.format == "sheet" or (request.on_page and request.format is None):
        return True
    return request.mentions(PLAN) or bool(request.given(GOAL, FORBIDDEN))


def _as_json(answer: SelectAnswer, window: Window) -> dict[str, Any]:
    content = answer.selection.to_dict()
    offset, limit = window()
    content["num_terms"] = len(content["terms"])
    content["terms"] = content["terms"][offset:][:limit]
    content["best"] = {goal: best.to_dict() for goal, best in answer.best.items()}
    if answer.predictions:
        content["predictions"] = answer.predictions.to_dict()["predictions"]
        content["notices"] += answer.predictions.notices
    if answer.plan:
        content["plan"] = answer.plan.to_dict()
    return content


SELECT = Question(
    name="select",
    summary="The terms behind a measured response, and the runs that would settle them.",
    table=WORKSHEET,
    options=(*_MODEL_OPTIONS, PREDICT, *PLAN_OPTIONS),
    reading_options=(
        *(READING_OPTIONS[name] for name in ("transpose", "roles", "nodes", "levels")),
        *FILE_OPTIONS,
    ),
    always_read_with={"over": "reals"},
    offered_later=(PREDICT, *PLAN_OPTIONS),
    run=_select,
    as_json=_as_json,
)
