"""The Infer page, with its plan, and the page of a first screen."""

from typing import Any

from django.http import QueryDict
from django.http.response import HttpResponseBase
from django.utils.safestring import mark_safe

from doems import Inference, InputError, Plan
from doems.algebra import point_text, variables_of
from doems.exports import (
    FAINTEST,
    NETWORK_FORMATS,
    Format,
    formats_for,
    inferred_network,
    plan_sheet,
    wiring_svg,
)
from doems.workbench import InferredNode, regulators_text
from doems_site.serving.downloads import download
from doems_site.workbench.forms.infer import InferForm, ScreenForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page

_SHEET = {"csv": Format("Sheet", "csv", plan_sheet)}
_THRESHOLD = 0.5
_SETS_SHOWN = 6
# What still holds for a filled-in sheet, whose layout is our own.
_CARRIED = ("discretise", "thresholds", "prior", "prior_mode", "plan", *InferForm.planning_fields)


@workbench_page(InferForm, "workbench/infer.html")
def page(found: Inference, form: InferForm, given: QueryDict) -> Context | HttpResponseBase:
    if given.get("format") == "csv" and not form.errors:
        if form.batch is None:
            raise InputError("A sheet holds a planned batch: say how many experiments.", "plan")
        return download(plan_sheet(form.batch), "next-round.csv")
    if not form.errors and (chosen := chosen_format(NETWORK_FORMATS, given)):
        # Written out here, so that a refusal can still be shown on the page.
        text = list(chosen.render(inferred_network(found, given.getlist("choose"))))
        return download(text, f"network.{chosen.extension}")
    network, edges = inferred_network(found), [e for e in found.edges if e.probability >= FAINTEST]
    # With nothing above the usual threshold, an empty picture would look like a fault.
    threshold = _THRESHOLD if edges and edges[0].probability >= _THRESHOLD else FAINTEST
    likely = {node.name: _inputs(found, node) for node in found.nodes}
    return {
        "result": found,
        "names": found.variables,
        "wiring": mark_safe(wiring_svg(network, threshold)),
        "threshold": round(100 * threshold),
        "edges": edges,
        "nodes": [_node(found, node) for node in found.nodes],
        "regulators": regulators_text(likely),
        "example_input": point_text([0] * (len(found.variables) - 1) + [1], found.p),
        "predictions": form.predictions and _by_output(found, form.predictions),
        "choices": [(node.name, len(node.rules)) for node in found.nodes],
        "formats": formats_for(network),
        **(_batch(form.batch, form) if form.batch else {}),
    }


def _inputs(found: Inference, node: InferredNode) -> list[str]:
    return [found.variables[j] for j in variables_of(node.rules[0].polynomial)]


def _node(found: Inference, node: InferredNode) -> dict[str, Any]:
    sets, signed = node.minimal_sets or (), node.signed_minimal_sets or ()
    return {
        "node": node,
        # As text, because templates call whatever is callable.
        "rules": [(rule, str(rule.polynomial)) for rule in node.rules],
        "regulators": regulators_text({node.name: _inputs(found, node)}),
        "sets": [(names, regulators_text({node.name: names})) for names in sets[:_SETS_SHOWN]],
        "more_sets": len(sets[_SETS_SHOWN:]),
        "signed": signed[:_SETS_SHOWN],
        "more_signed": len(signed[_SETS_SHOWN:]),
    }


def _by_output(
    found: Inference, predictions: list[dict[str, dict[int, float]]]
) -> list[tuple[str, list[tuple[int, float]]]]:
    return [(n.name, [_likeliest(each[n.name]) for each in predictions]) for n in found.nodes]


def _likeliest(chances: dict[int, float]) -> tuple[int, float]:
    return max(chances.items(), key=lambda pair: pair[1])


def _batch(plan: Plan, form: InferForm | ScreenForm) -> Context:
    rows = [
        (row, [(name, *_likeliest(chances)) for name, chances in row.predicted.items()])
        for row in plan.experiments
    ]
    return {
        "batch": plan,
        "planned": rows,
        "next_round": {name: form.data[name] for name in _CARRIED if form.data.get(name)},
        "batch_points": [row.point for row, _ in rows],
    }


@workbench_page(ScreenForm, "workbench/screen.html")
def screen_page(plan: Plan, form: ScreenForm, given: QueryDict) -> Context | HttpResponseBase:
    if chosen := chosen_format(_SHEET, given):
        return download(chosen.render(plan), "screen.csv")
    return {"result": plan, "names": plan.variables, **_batch(plan, form)}
