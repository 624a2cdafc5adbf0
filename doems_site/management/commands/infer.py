from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from typing import Any

from django.core.management.base import CommandError

import doems
from doems.algebra import Names
from doems.arguments import inputs_to_predict
from doems.exports import NETWORK_FORMATS, inferred_network, json_text, plan_sheet
from doems.networks import InferredNode, Simulation
from doems.wording import listing, percent, rows_text
from doems_site.management.planning import (
    add_constraints,
    add_prior,
    constraints_of,
    outcome_texts,
    plan_lines,
)
from doems_site.management.workbench import (
    WorkbenchCommand,
    add_table_arguments,
    budget_of,
    table_of,
    table_text,
)
from doems_site.workbench.networks.cross_check import cross_check
from doems_site.workbench.networks.levels import Levels, levels_in, likeliest

_RULES_SHOWN = 3
_LIKELY = 0.5


class Command(WorkbenchCommand):
    help = "The probable network behind noisy measurements, and with --plan what to run next."
    formats = ["csv", *NETWORK_FORMATS]
    items = "rules"
    text_limit = _RULES_SHOWN

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_table_arguments(parser)
        add_prior(parser)
        parser.add_argument("--hold", help='what if these were held: "Ana=0, EGF=1"')
        parser.add_argument("--predict", default="", help='inputs to predict: "011 101"')
        parser.add_argument(
            "--choose", default="", help="the rule to export for each output: 1,3,1 (default: 1s)"
        )
        parser.add_argument(
            "--plan", type=int, metavar="K", help="plan K experiments; --format csv is their sheet"
        )
        add_constraints(parser)
        parser.add_argument("--focus", help='outputs or edges that matter: "Sp8, Emx2 -> Pax6"')
        super().add_arguments(parser)

    def handle(self, *args: Any, format: str, limit: int | None, **options: Any) -> None:
        planning = {**constraints_of(options), "focus": options["focus"]}
        needs_plan = format == "csv" or any(value is not None for value in planning.values())
        if needs_plan and options["plan"] is None:
            raise CommandError("A sheet, constraints and --focus belong to a plan: add --plan K.")
        if options["hold"] is not None and format not in ("text", "json"):
            raise CommandError("--hold applies to the formats text and json only.")
        data, budget = table_of(options), budget_of(options)
        found = doems.infer(data, options["prior"], prior_mode=options["prior_mode"], budget=budget)
        inputs = inputs_to_predict(options["predict"], found.p, len(found.variables))
        plan = simulation = None
        if options["hold"] is not None:
            simulation = found.simulate(options["hold"], budget=budget)
        if options["plan"] is not None:
            plan = found.plan(options["plan"], **planning, budget=budget)
        self.notify([*found.notices, *(simulation.notices if simulation else ())])
        if format == "json":
            answer = found.to_dict(limit=limit, predict=inputs)
            answer |= {"simulation": simulation.to_dict()} if simulation else {}
            self.emit([json_text(answer | ({"plan": plan.to_dict()} if plan else {}))])
        elif format == "text":
            levels = levels_in(data, found.levels)
            self.stdout.write("\n".join(_lines(found, limit or _RULES_SHOWN)))
            for point in inputs:
                outcomes = ", ".join(outcome_texts(found.predict(point), levels))
                self.stdout.write(f"\nAfter {levels.setting(found.variables, point)}: {outcomes}")
            if simulation:
                self.stdout.write(_settled(simulation, levels))
            if plan:
                self.stdout.write("\n" + "\n".join(plan_lines(plan, levels)))
        elif plan and format == "csv":
            self.notify([plan.verdict])
            self.emit(plan_sheet(plan))
        else:
            network = inferred_network(found, options["choose"].replace(",", " ").split())
            self.notify([found.verdict])
            self.emit(NETWORK_FORMATS[format].render(network))


def _lines(found: doems.Inference, limit: int) -> Iterator[str]:
    scores = found.validation
    yield found.verdict
    unchanged = "" if scores.no_change is None else f", no change {percent(scores.no_change)}"
    yield (
        f"Held-out outcomes predicted rightly: the rules {percent(scores.rules)}, "
        f"the commonest level {percent(scores.commonest_level)}{unchanged}."
    )
    if likely := [edge for edge in found.edges if edge.probability >= _LIKELY]:
        rows = (
            [edge, "required" if edge.assumed else percent(edge.probability)] for edge in likely
        )
        yield table_text(["Likelier than not", "Probability"], rows).rstrip()
    yield from map(str, found.undirected)
    for node in found.nodes:
        yield from _node(node, found.variables, limit)
    if found.suspect_cells:
        cells = [f"{cell.name} in row {cell.row}" for cell in found.suspect_cells]
        yield f"\nProbably misread: {listing(cells, 20)}."


def _settled(simulation: Simulation, levels: Levels) -> str:
    rows = []
    for node in simulation.nodes:
        level, chance = likeliest(node.chances)
        rows.append([levels.phrase(node.name, level), percent(chance), f"{node.value:.3g}"])
    table = table_text(["Likeliest", "Probability", "Expected value"], rows)
    return f"\nWhere the network settles ({simulation.description}):{table.rstrip()}"


def _node(node: InferredNode, variables: Names, limit: int) -> Iterator[str]:
    slow = f", slow ({percent(node.slow)})" if node.is_slow and node.slow else ""
    yield f"\n{node.name}: {'open, ' * node.is_open}error rate {percent(node.error_rate)}{slow}"
    for number, rule in enumerate(node.rules[:limit], 1):
        misses = f"; misses {rows_text(rule.misses)}" if rule.misses else ""
        yield f"  {number}. {rule.rule} ({percent(rule.probability)}{misses})"
    if node.given:
        yield f"  Your model: {node.given}"
    yield f"  Cross-check: {cross_check(node, variables)}"
    if not node.minimal_sets or node.signed_minimal_sets is None:
        return
    signed = [[name + sign for name, sign in members] for members in node.signed_minimal_sets]
    yield f"  Min-sets (exact): {_sets(node.minimal_sets, node.minimal_sets_complete)}"
    yield f"  Signed: {_sets(signed, node.signed_minimal_sets_complete)}"
    if node.in_all_minimal_sets:
        yield f"  In every min-set: {', '.join(node.in_all_minimal_sets)}"


def _sets(sets: Sequence[Sequence[str]], complete: bool) -> str:
    shown = " ".join("{" + ", ".join(members) + "}" for members in sets[:_RULES_SHOWN])
    if complete and len(sets) <= _RULES_SHOWN:
        return shown or "none"
    return f"{shown} and more" if shown else "none found"
