"""Infer: the probable network, with its predictions, a what-if and a plan if they are asked for."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import doems
from doems.algebra import Point
from doems.arguments import inputs_to_predict
from doems.networks import MAX_BATCH
from doems.option import Option
from doems.reading import records_in
from doems_site.questions.options import (
    CONSTRAINTS,
    MAX_CHANGES,
    MAX_TREATMENTS,
    MEASUREMENTS,
    OUTPUTS,
    PREDICT,
    PRIOR,
    PRIOR_FILE,
    PRIOR_MODE,
    P,
)
from doems_site.questions.question import Question, Request, Window

_USUAL_BATCH = 4

HOLD = Option(
    "hold", "Nodes to hold", "What if these were held at these levels?", example="Ana=0, EGF=1"
)
PLAN = Option(
    "plan",
    "Experiments in the batch",
    f"From 1 to {MAX_BATCH}; usually {_USUAL_BATCH}.",
    kind="number",
)
FOCUS = Option(
    "focus", "What you care about", "Optional: outputs or edges.", example="Sp8, Emx2 -> Pax6"
)
GOAL = Option(
    "goal",
    "Aim",
    "An output to lower or raise as far as possible. Without one, the plan learns the network.",
    example="Viability=min",
)
# These mean nothing without a plan.
PLAN_OPTIONS = (*CONSTRAINTS, FOCUS, GOAL)
MODEL = Option(
    "model",
    "Model",
    "Every part of the answer is read from it.",
    kind="choice",
    choices={
        "auto": "auto: chosen for your data",
        "rules": "rules: nodes are clearly on or off",
        "tables": "tables: many cells that follow no rule",
        "graded": "graded: values vary by degrees",
    },
    default="auto",
)


@dataclass
class InferAnswer:
    experiments: doems.Experiments
    inference: doems.Inference
    inputs_to_predict: list[Point] = field(default_factory=list)
    predictions: list[dict[str, dict[int, float]]] = field(default_factory=list)
    simulation: doems.Simulation | None = None
    plan: doems.Plan | None = None
    # The limits that a page chose for its plan, by the option's name.
    usual_limits: dict[str, int] = field(default_factory=dict)


def _infer(request: Request) -> InferAnswer:
    experiments = request.table()
    prior = request.prior(*nodes_for_prior(experiments))
    found = request.ask(doems.infer, experiments, prior, **request.given(PRIOR_MODE, MODEL))
    answer = InferAnswer(experiments, found)

    with request.follow_up(PREDICT):
        levels = dict.fromkeys(found.variables, range(found.levels))
        inputs = inputs_to_predict(request.value_of(PREDICT), found.p, len(levels), levels)
        answer.predictions = list(map(found.predict, inputs))
        answer.inputs_to_predict = inputs

    if (held := request.value_of(HOLD)) is not None:
        with request.follow_up(HOLD, whatever_it_names=True):
            answer.simulation = request.ask(found.simulate, _holds_in(held))

    if _wants_a_plan(request):
        count = request.given(PLAN).get(PLAN.name, _USUAL_BATCH)
        request.fill_in(PLAN, count)
        with request.follow_up(PLAN):
            answer.plan, answer.usual_limits = _plan(request, answer, count)
    return answer


def _plan(request: Request, answer: InferAnswer, count: int) -> tuple[doems.Plan, dict[str, int]]:
    """A page plans experiments like those in the table, unless the user has set other limits."""
    focus = request.value_of(FOCUS) or ""
    # Each line of a page's list is one item, even if a name in it has a comma.
    options = {"focus": focus.splitlines() if isinstance(focus, str) else focus}
    options |= request.given(*CONSTRAINTS, GOAL)
    usual = _limits_in(answer.experiments) if request.on_page else {}
    if "settable" in options:  # Whoever names nodes to hold means to hold some.
        usual.pop(MAX_CHANGES.name, None)
    plan = request.ask(answer.inference.plan, count, **usual | options)
    has_run_out = len(plan.experiments) < count and plan.goal is None
    if has_run_out and MAX_CHANGES.name in usual.keys() - options.keys():
        usual[MAX_CHANGES.name] = 1  # The treatments alone have little more to tell.
        plan = request.ask(answer.inference.plan, count, **usual | options)
    return plan, usual


def _limits_in(experiments: doems.Experiments) -> dict[str, int]:
    """No more treatments at once than any row had; and no holds, in a screen that had none."""
    records = records_in(experiments)
    if not records.treatments:
        return {}
    columns = [records.names.index(name) for name in records.treatments]
    most = max(sum(bool(row.inputs[column]) for column in columns) for row in records.rows)
    limits = {MAX_TREATMENTS.name: max(most, 1)}
    if records.steady and not any(row.holds for row in records.rows):
        limits[MAX_CHANGES.name] = 0
    return limits


def _wants_a_plan(request: Request) -> bool:
    """A page always shows one, and its sheet is one. Any other request has to ask for it."""
    if request.on_page and request.format in (None, "csv"):
        return True
    return request.mentions(PLAN) or bool(request.given(*PLAN_OPTIONS))


def nodes_for_prior(experiments: doems.Experiments) -> tuple[object, ...]:
    records = records_in(experiments)
    return records.names, records.outputs, dict(records.inhibitors) if records.steady else {}


def _holds_in(text: str) -> Mapping[str, Any] | str:
    """A JSON object can hold names with punctuation, and can say that nothing is held."""
    with suppress(ValueError, RecursionError):
        if isinstance(held := json.loads(text), dict):
            return held
    return text


def _as_json(answer: InferAnswer, window: Window) -> dict[str, Any]:
    content = answer.inference.to_dict(*window(), predict=answer.inputs_to_predict)
    if answer.simulation:
        content["simulation"] = answer.simulation.to_dict()
    if answer.plan:
        content["plan"] = answer.plan.to_dict()
    return content


INFER = Question(
    name="infer",
    summary="The probable network behind noisy measurements, and what to run next.",
    table=MEASUREMENTS,
    options=(P, OUTPUTS, PRIOR, PRIOR_FILE, PRIOR_MODE, MODEL, HOLD, PREDICT, PLAN, *PLAN_OPTIONS),
    offered_later=(MODEL, HOLD, PREDICT, PLAN, *PLAN_OPTIONS),
    offers_select=True,
    run=_infer,
    as_json=_as_json,
)
