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
# These mean nothing without a plan.
PLAN_OPTIONS = (*CONSTRAINTS, FOCUS)


@dataclass
class InferAnswer:
    experiments: doems.Experiments
    inference: doems.Inference
    inputs_to_predict: list[Point] = field(default_factory=list)
    predictions: list[dict[str, dict[int, float]]] = field(default_factory=list)
    simulation: doems.Simulation | None = None
    plan: doems.Plan | None = None


def _infer(request: Request) -> InferAnswer:
    experiments = request.table()
    prior = request.prior(*nodes_for_prior(experiments))
    found = request.ask(doems.infer, experiments, prior, **request.given(PRIOR_MODE))
    answer = InferAnswer(experiments, found)

    with request.follow_up(PREDICT):
        inputs = inputs_to_predict(request.value_of(PREDICT), p=found.p, n=len(found.variables))
        answer.predictions = list(map(found.predict, inputs))
        answer.inputs_to_predict = inputs

    if (held := request.value_of(HOLD)) is not None:
        with request.follow_up(HOLD, whatever_it_names=True):
            answer.simulation = request.ask(found.simulate, _holds_in(held))

    if _wants_a_plan(request):
        count = request.given(PLAN).get(PLAN.name, _USUAL_BATCH)
        request.fill_in(PLAN, count)
        with request.follow_up(PLAN):
            focus = request.value_of(FOCUS) or ""
            # Each line of a page's list is one item, even if a name in it has a comma.
            focus = focus.splitlines() if isinstance(focus, str) else focus
            answer.plan = request.ask(found.plan, count, **request.given(*CONSTRAINTS), focus=focus)
    return answer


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
    options=(P, OUTPUTS, PRIOR, PRIOR_FILE, PRIOR_MODE, HOLD, PREDICT, PLAN, *PLAN_OPTIONS),
    offered_later=(HOLD, PREDICT, PLAN, *PLAN_OPTIONS),
    offers_select=True,
    run=_infer,
    as_json=_as_json,
)
