"""The Infer page, with its plan, and the page of a first screen."""

from itertools import islice
from typing import Any

from django.http import QueryDict
from django.http.response import HttpResponseBase

from doems import Inference, Plan
from doems.algebra import parse_points
from doems.exports import NETWORK_FORMATS, Format, formats_for, inferred_network, plan_sheet
from doems.fitting import regulators_text
from doems.networks import InferredNode
from doems.reading import records_in
from doems_site.questions.infer import INFER, PLAN_OPTIONS, InferAnswer
from doems_site.questions.screen import SCREEN
from doems_site.serving.downloads import download
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.frame import Context, chosen_format, workbench_page
from doems_site.workbench.networks.batch import (
    batch_context,
    constraint_lists,
    level_menus,
    setting_menus,
)
from doems_site.workbench.networks.cross_check import cross_check, inputs_of
from doems_site.workbench.networks.diagram import diagram
from doems_site.workbench.networks.levels import Levels, levels_in, likeliest

_SHEET = {"csv": Format("Sheet", "csv", plan_sheet)}
_SETS_SHOWN = 6
# A plan can focus on so many edges, whose probability is this far from certain.
_EDGES_OFFERED, _DOUBTFUL = 12, 0.2
# What still holds for a filled-in sheet, whose layout is our own.
_CARRIED = (
    "discretise",
    "thresholds",
    "prior",
    "prior_mode",
    "plan",
    *(option.name for option in PLAN_OPTIONS),
)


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
    doubtful = (e for e in found.edges if _DOUBTFUL <= e.probability <= 1 - _DOUBTFUL)
    edges = (f"{edge.source} → {edge.target}" for edge in islice(doubtful, _EDGES_OFFERED))
    topics = *(node.name for node in found.nodes), *edges
    treatments = found.treatments if found.steady else ()
    return {
        "result": found,
        "in_doubt": not found.validation.beats_baselines,
        "names": found.variables,
        **diagram(found, network, answer.experiments, levels),
        "nodes": [_node(found, node) for node in found.nodes],
        "open_nodes": sum(node.is_open for node in found.nodes),
        "verdicts": _verdicts(found),
        "regulators": regulators_text({n.name: inputs_of(n, found.variables) for n in found.nodes}),
        **_what_if(answer, levels),
        "lists": constraint_lists(form.data, found.variables, treatments, topics, levels),
        "choices": [(node.name, [rule.rule for rule in node.rules]) for node in found.nodes],
        "formats": formats_for(network),
        "next_round": _next_round(form),
        **(batch_context(answer.plan, levels) if answer.plan else {}),
    }


def _node(found: Inference, node: InferredNode) -> dict[str, Any]:
    sets, signed = node.minimal_sets or (), node.signed_minimal_sets or ()
    return {
        "node": node,
        # As text, because templates call whatever is callable.
        "polynomials": [str(rule.polynomial) for rule in node.rules],
        "cross_check": cross_check(node, found.variables),
        "sets": [(names, regulators_text({node.name: names})) for names in sets[:_SETS_SHOWN]],
        "more_sets": len(sets) > _SETS_SHOWN or not node.minimal_sets_complete,
        "signed": signed[:_SETS_SHOWN],
        "more_signed": len(signed) > _SETS_SHOWN or not node.signed_minimal_sets_complete,
    }


def _verdicts(found: Inference) -> dict[str, list[InferredNode]]:
    """The nodes of a given model, by what became of their rules."""
    kinds = ("overturned", "untested", "supported")
    nodes = {
        kind: [n for n in found.nodes if n.given and n.given.verdict == kind] for kind in kinds
    }
    return {kind: judged for kind, judged in nodes.items() if judged}


def _what_if(answer: InferAnswer, levels: Levels) -> Context:
    found = answer.inference

    def action(name: str, level: int) -> str:
        verbs = ("leave out", "add") if name in found.treatments else ("knock out", "overexpress")
        is_graded = name in found.treatments and levels.counts[name] > 2
        ends = {0: verbs[0], levels.counts[name] - 1: verbs[1]}
        return f"level {level}" if is_graded or level not in ends else ends[level]

    shown: Context = {"simulation": answer.simulation}
    if records_in(answer.experiments).has_states:
        held = dict(answer.simulation.held) if answer.simulation else {}
        shown["hold_menus"] = level_menus(found.variables, levels, held, action)
    if answer.simulation:
        shown["settled"] = [
            (node, levels.with_threshold(node.name, k), chance)
            for node in answer.simulation.nodes
            for k, chance in [likeliest(node.chances)]
        ]
    if not found.steady or answer.inputs_to_predict:
        shown["predict_menus"] = setting_menus(found.variables, levels, answer.inputs_to_predict)
        shown["settings"] = [levels.setting(found.variables, x) for x in answer.inputs_to_predict]
        shown["predictions"] = [
            (n.name, [_outcome(n.name, each[n.name], levels) for each in answer.predictions])
            for n in found.nodes
        ]
    return shown


def _outcome(name: str, chances: dict[int, float], levels: Levels) -> tuple[str, float]:
    level, chance = likeliest(chances)
    return levels.word(name, level), chance


def _next_round(form: QuestionForm[Any]) -> dict[str, str]:
    return {name: form.data[name] for name in _CARRIED if form.data.get(name)}


@workbench_page(SCREEN, "workbench/screen.html", steady=True)
def screen_page(
    plan: Plan, form: QuestionForm[Plan], given: QueryDict
) -> Context | HttpResponseBase:
    if chosen := chosen_format(_SHEET, given):
        return download(chosen.render(plan), "screen.csv")
    names = plan.variables
    levels = Levels(dict.fromkeys(names, plan.p))
    resting = parse_points(form.cleaned_data["baseline"], plan.p, len(names))
    return {
        "result": plan,
        "names": names,
        **batch_context(plan, levels),
        "lists": constraint_lists(form.data, names, plan.treatments, (), levels),
        "treatments": [(name, name in plan.treatments) for name in names],
        "baseline_menus": setting_menus(names, levels, resting),
        "next_round": _next_round(form),
    }
