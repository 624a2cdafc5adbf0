"""Fit: every minimal polynomial model of outputs that are at levels."""

from dataclasses import dataclass
from math import isqrt
from typing import Any

import doems
from doems.algebra import Point
from doems.arguments import inputs_to_predict
from doems.fitting import input_levels
from doems.option import Option
from doems.reading import records_in
from doems_site.questions.infer import PLAN_OPTIONS
from doems_site.questions.options import MEASUREMENTS, OUTPUTS, PREDICT, PRIOR, PRIOR_MODE, P
from doems_site.questions.question import Question, Request, Window

# One page of JSON holds about so many terms of polynomials.
_TERMS_IN_JSON = 500_000

_FITTING = (
    Option(
        "regulators",
        "Regulators",
        "Optional: the only nodes that models may use. Give one list for all outputs, or a list "
        "for each output to fit.",
        example="Sp8: Fgf8, Emx2; Pax6: Sp8",
    ),
    Option(
        "order",
        "Monomial order",
        "Optional: lex, grlex, grevlex or weights, for one model only.",
        example="grevlex",
    ),
    Option(
        "drop_conflicts",
        "Drop rows whose outputs conflict",
        "Otherwise the same input with two outputs is an error. With regulators, the majority of "
        "the rows that agree on them is kept.",
        kind="switch",
        default=False,
    ),
)


@dataclass(frozen=True)
class FitAnswer:
    experiments: doems.Experiments
    fit: doems.Fit
    inputs_to_predict: list[Point]


def _fit(request: Request) -> FitAnswer:
    experiments = request.table()
    inputs = inputs_to_predict(
        request.value_of(PREDICT),
        p=records_in(experiments).p,
        n=len(experiments.names),
        levels=input_levels(experiments),
    )
    budget = request.budget_after_reading(experiments)
    fit = request.ask(doems.fit, experiments, **request.given(*_FITTING), budget=budget)
    return FitAnswer(experiments, fit, inputs)


def _as_json(answer: FitAnswer, window: Window) -> dict[str, Any]:
    most = max(1, isqrt(_TERMS_IN_JSON // sum(node.points.m for node in answer.fit.nodes)))
    return answer.fit.to_dict(*window(most), predict=answer.inputs_to_predict)


FIT = Question(
    name="fit",
    summary="The minimal models of an input-output table or a time series.",
    table=MEASUREMENTS,
    options=(P, OUTPUTS, *_FITTING, PREDICT),
    carried=(PRIOR, PRIOR_MODE, *PLAN_OPTIONS),
    offers_select=True,
    run=_fit,
    as_json=_as_json,
)
