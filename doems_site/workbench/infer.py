"""The Infer page, with its plan and its downloads."""

from itertools import islice
from typing import Any

from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Inference
from doems.exports import (
    NETWORK_FORMATS,
    Network,
    drawn_edges,
    formats_for,
    inferred_network,
    plan_sheet,
)
from doems_site.questions.infer import INFER, InferAnswer
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.networks.batch import batch_context, constraint_lists, next_round
from doems_site.workbench.networks.cross_check import cross_check_context
from doems_site.workbench.networks.diagram import diagram
from doems_site.workbench.networks.held_out import held_out_plot
from doems_site.workbench.networks.levels import Levels, levels_in
from doems_site.workbench.networks.what_if import what_if_context

# A plan can focus on so many edges, whose probability is this far from certain.
_EDGES_OFFERED, _DOUBTFUL = 12, 0.2
# A table on the page lists no more edges than this. The downloads have them all.
_EDGES_LISTED = 300
# What the user should look at first comes first.
_VERDICTS = ("overturned", "untested", "supported")


@workbench_page(INFER, "workbench/infer.html")
def page(
    answer: InferAnswer, form: QuestionForm[InferAnswer], given: QueryDict
) -> Context | HttpResponseBase:
    found = answer.inference
    if given.get("format") == "csv" and not form.errors and answer.plan:
        return download(plan_sheet(answer.plan), "next-round.csv")
    if not form.errors and (chosen := chosen_format(NETWORK_FORMATS, given)):
        # Written out here, so that a refusal can still be shown on the page.
        text = list(chosen.render(inferred_network(found, given.getlist("choose"))))
        return download(text, f"network.{chosen.extension}")
    network, levels = inferred_network(found), levels_in(answer.experiments, found.levels)
    around = str(given.get("around", ""))
    drawing = diagram(
        found, network, answer.experiments, levels, around if around in network.nodes else ""
    )
    return {
        "result": found,
        "in_doubt": not found.validation.beats_baselines,
        "names": found.variables,
        "network": network,
        **drawing,
        **_edge_table(found, network, drawing["drawn"]),
        "held_out": held_out_plot(found),
        "open_nodes": sum(node.is_open for node in found.nodes),
        **_what_was_known(found),
        **what_if_context(answer, levels),
        **_plan_context(answer, form, levels),
        **cross_check_context(found),
        "choices": [(node.name, [rule.rule for rule in node.rules]) for node in found.nodes],
        "formats": formats_for(network),
    }


def _edge_table(found: Inference, network: Network, drawn: list[dict[str, Any]]) -> Context:
    """An edge links to the rows behind it if it is in the diagram."""
    regulations = {(edge.source, edge.target): edge for edge in found.edges}
    behind = {shown["edge"]: (place, shown["numbers"]) for place, shown in enumerate(drawn, 1)}
    arrows = drawn_edges(network)
    return {
        "edge_count": len(arrows),
        "edge_table": [
            (arrow, None if arrow.status else regulations[arrow[:2]], behind.get(arrow))
            for arrow in arrows[:_EDGES_LISTED]
        ],
    }


def _what_was_known(found: Inference) -> Context:
    """The rules of a given model and the given edges, each by its verdict."""
    rules = {
        verdict: [node for node in found.nodes if node.given and node.given.verdict == verdict]
        for verdict in _VERDICTS
    }
    edges = {
        verdict: [edge for edge in found.given_edges if edge.verdict == verdict]
        for verdict in _VERDICTS
    }
    return {
        "verdicts": {verdict: nodes for verdict, nodes in rules.items() if nodes},
        "edge_verdicts": {verdict: len(judged) for verdict, judged in edges.items() if judged},
        "given_edges": [edge for judged in edges.values() for edge in judged][:_EDGES_LISTED],
    }


def _plan_context(answer: InferAnswer, form: QuestionForm[InferAnswer], levels: Levels) -> Context:
    found, outputs = answer.inference, [node.name for node in answer.inference.nodes]
    doubtful = (edge for edge in found.edges if _DOUBTFUL <= edge.probability <= 1 - _DOUBTFUL)
    edges = (f"{edge.source} → {edge.target}" for edge in islice(doubtful, _EDGES_OFFERED))
    # In a steady screen the treatments can always be set, so they need no tick.
    not_offered = {*found.readouts, *(found.treatments if found.steady else ())}
    lists = constraint_lists(
        form.data,
        levels,
        can_be_set=tuple(name for name in found.variables if name not in not_offered),
        treatments=found.treatments,
        topics=(*outputs, *edges),
    )
    return {
        "lists": lists,
        "usual_limits": answer.usual_limits,
        "goals": {"Lower": "min", "Raise": "max"},
        "next_round": next_round(form.data),
        **(batch_context(answer.plan, levels) if answer.plan else {}),
    }
