"""The Fit page."""

from itertools import product
from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Fit, Polynomial
from doems.algebra import Names, short_rule, variables_of
from doems.exports import MOST_FITTED_EDGES, NETWORK_FORMATS, fit_network, formats_for
from doems.fitting import Edge, NodeFit
from doems_site.questions.fit import FIT, FitAnswer
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.networks.batch import setting_menus
from doems_site.workbench.networks.diagram import diagram
from doems_site.workbench.networks.levels import Levels, fitted_levels

_FIRST_NODES, _SUGGESTIONS = 5, 3
_MOST_MODELS = 5
_MOST_BASES = 4
_MOST_TABLE_ROWS = 27
_TERMS_ON_A_PAGE = 20_000


@workbench_page(FIT, "workbench/fit.html")
def page(
    answer: FitAnswer, form: QuestionForm[FitAnswer], given: QueryDict
) -> Context | HttpResponseBase:
    fit = answer.fit
    numbers = ",".join(map(str, given.getlist("choose"))).replace(",", " ").split()
    if chosen := chosen_format(NETWORK_FORMATS, given):
        # Written out here, so that a refusal can still be shown on the page.
        text = list(chosen.render(fit_network(fit, numbers)))
        return download(text, f"model.{chosen.extension}")
    room = _TERMS_ON_A_PAGE // sum(node.points.m for node in fit.nodes)
    per_page = max(1, min(_MOST_MODELS, room // (1 + _MOST_BASES)))
    bases = max(0, min(_MOST_BASES, room // per_page - 1))
    edges, outcomes = fit.edges, [fit.predict(point) for point in answer.inputs_to_predict]
    longest = range(max(len(node.models) for node in fit.nodes))
    page = Paginator(longest, per_page).get_page(given.get("page"))
    network, levels = fit_network(fit), fitted_levels(answer.experiments, fit.p)
    if len(numbers) != len(fit.nodes):
        numbers = ["1"] * len(fit.nodes)
    state = form.state()
    if set(numbers) != {"1"}:
        state["choose"] = ",".join(numbers)
    return {
        "result": fit,
        "state": state,
        "chosen": ",".join(numbers),
        "names": fit.variables,
        **diagram(fit, network, answer.experiments, levels),
        "simplest": [_simplest(fit, node) for node in fit.nodes[:_FIRST_NODES]],
        "more_nodes": len(fit.nodes[_FIRST_NODES:]),
        "suggestions": [
            (levels.setting(fit.variables, s.point), s.outputs)
            for s in fit.suggestions[:_SUGGESTIONS]
        ],
        "num_edges": len(edges),
        "most_drawn": MOST_FITTED_EDGES,
        "page": page,
        "nodes": [_node(fit, node, edges, list(page), bases) for node in fit.nodes],
        "predict_menus": setting_menus(fit.variables, levels, answer.inputs_to_predict),
        "settings": [levels.setting(fit.variables, point) for point in answer.inputs_to_predict],
        "predictions": [(n.name, [_votes(n.name, o, levels) for o in outcomes]) for n in fit.nodes],
        "regulator_lists": _regulator_lists(fit, answer.experiments.outputs),
        "choices": [
            (node.name, {"count": len(node.models), "chosen": number})
            for node, number in zip(fit.nodes, numbers, strict=True)
        ],
        "formats": formats_for(network),
    }


def _regulator_lists(fit: Fit, outputs: Names) -> list[tuple[str, list[tuple[str, bool]]]]:
    chosen = {node.name: node.regulators or () for node in fit.nodes}
    return [(y, [(x, x in chosen.get(y, ())) for x in fit.variables]) for y in outputs]


def _simplest(fit: Fit, node: NodeFit) -> tuple[NodeFit, str, str | None]:
    polynomial = node.models[0].polynomial
    return node, str(polynomial), short_rule(polynomial, fit.variables)


def _votes(name: str, outcome: dict[str, dict[int, int]], levels: Levels) -> list[tuple[str, int]]:
    return [(levels.word(name, level), bases) for level, bases in outcome[name].items()]


def _node(
    fit: Fit, node: NodeFit, edges: tuple[Edge, ...], places: list[int], most_bases: int
) -> dict[str, Any]:
    models = node.models[places[0] : places[-1] + 1]
    return {
        "fit": node,
        "inputs": [edge for edge in edges if edge.target == node.name],
        "models": [
            {
                "number": number,
                "polynomial": str(model.polynomial),
                "rule": short_rule(model.polynomial, fit.variables),
                "table": _value_table(model.polynomial, fit),
                "num_bases": len(model.bases),
                "bases": model.bases[:most_bases],
            }
            for number, model in enumerate(models, places[0] + 1)
        ],
    }


def _value_table(polynomial: Polynomial, fit: Fit) -> dict[str, Any] | None:
    """A model of several levels at each setting of its inputs, since it has no rule in words."""
    variables, rows = variables_of(polynomial), []
    if fit.p == 2 or not 1 < fit.p ** len(variables) <= _MOST_TABLE_ROWS:
        return None
    for levels in product(range(fit.p), repeat=len(variables)):
        setting = dict(zip(variables, levels, strict=True))
        rows.append((*levels, polynomial(setting.get(i, 0) for i in range(len(fit.variables)))))
    return {"inputs": [fit.variables[i] for i in variables], "rows": rows}
