from argparse import ArgumentParser
from collections.abc import Iterator, Sequence

from django.core.management.base import CommandError

import doems
from doems.algebra import Names
from doems.exports import NETWORK_FORMATS, inferred_network, neighbourhood, plan_sheet, wiring_svg
from doems.networks import InferredNode, Simulation
from doems.wording import listing, percent, rows_text
from doems_site.management.planning import outcome_texts, plan_lines
from doems_site.management.text import table_text
from doems_site.management.workbench import CommandRequest, QuestionCommand
from doems_site.questions.infer import HOLD, INFER, PLAN, PLAN_OPTIONS, InferAnswer
from doems_site.workbench.networks.cross_check import cross_check, has_cross_check
from doems_site.workbench.networks.levels import Levels, levels_in
from doems_site.workbench.networks.what_if import settled_rows

_RULES_SHOWN = 3
_LIKELY = 0.5


class Command(QuestionCommand[InferAnswer]):
    question = INFER
    help = "--plan K plans K experiments, and --format csv is their sheet."
    formats = ["csv", *NETWORK_FORMATS]
    items = "rules"
    text_limit = _RULES_SHOWN

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--choose",
            default="",
            help="The rule to export for each output, such as 1,3,1. Default: each one's first.",
        )
        parser.add_argument(
            "--around", help="With --format svg: draw only this node, and its neighbours."
        )

    def check_flags(self, request: CommandRequest) -> None:
        super().check_flags(request)
        needs_plan = request.format == "csv" or request.given(*PLAN_OPTIONS)
        if needs_plan and not request.mentions(PLAN):
            raise CommandError("A sheet, constraints and --focus belong to a plan: add --plan K.")
        if request.mentions(HOLD) and request.format not in ("text", "json"):
            raise CommandError("--hold applies to the formats text and json only.")
        if request.flags["around"] and request.format != "svg":
            raise CommandError("--around applies to the format svg only.")

    def write(self, answer: InferAnswer, request: CommandRequest) -> None:
        found, simulation, plan = answer.inference, answer.simulation, answer.plan
        format = request.format or "text"
        self.notify([*found.notices, *(simulation.notices if simulation else ())])
        if format == "json":
            self.write_json(answer, request)
        elif format == "text":
            levels = levels_in(answer.experiments, found.levels)
            self.stdout.write("\n".join(_lines(found, request.limit or _RULES_SHOWN)))
            for point, predicted in zip(answer.inputs_to_predict, answer.predictions, strict=True):
                outcomes = ", ".join(outcome_texts(predicted, levels))
                self.stdout.write(f"\nAfter {levels.setting(found.variables, point)}: {outcomes}")
            if simulation:
                self.stdout.write(_settled(simulation, levels))
            if plan:
                self.stdout.write("\n" + "\n".join(plan_lines(plan, levels)))
        elif plan and format == "csv":
            self.notify([plan.verdict])
            self.emit(plan_sheet(plan))
        else:
            network = inferred_network(found, request.flags["choose"].replace(",", " ").split())
            self.notify([found.verdict, *network.notes])
            if around := request.flags["around"]:
                self.emit([wiring_svg(network, part=neighbourhood(network, around))])
            else:
                self.emit(NETWORK_FORMATS[format].render(network))


def _lines(found: doems.Inference, limit: int) -> Iterator[str]:
    scores = found.validation
    yield found.verdict
    yield f"Model: {found.model.name}. {found.model.reason}"
    unchanged = "" if scores.no_change is None else f", no change {percent(scores.no_change)}"
    yield (
        f"Held-out outcomes predicted rightly: the model {percent(scores.rules)}, "
        f"the commonest level {percent(scores.commonest_level)}{unchanged}."
    )
    if likely := [edge for edge in found.edges if edge.probability >= _LIKELY]:
        rows = (
            [edge, "required" if edge.assumed else percent(edge.probability)] for edge in likely
        )
        yield table_text(["Likelier than not", "Probability"], rows).rstrip()
    yield from map(str, found.undirected)
    if effects := found.unexplained_effects:
        yield f"Clear effects that no likely path explains: {listing(effects, len(effects))}."
    if found.given_edges:
        rows = ([edge, edge.verdict, edge.finding] for edge in found.given_edges)
        yield table_text(["Your edge", "Verdict", "Because"], rows).rstrip()
    for node in found.nodes:
        yield from _rules(node, limit)
        if has_cross_check(found):
            yield from _min_sets(node, found.variables)
    if found.suspect_cells:
        cells = [f"{cell.name} in row {cell.row}" for cell in found.suspect_cells]
        yield f"\nProbably misread: {listing(cells, 20)}."
    yield f"\nMethods: {found.methods}"


def _settled(simulation: Simulation, levels: Levels) -> str:
    titles = ["Likeliest", "Probability", "Expected value", "90% interval"]
    rows = [
        [
            f"{row['node'].name} {row['level']}",
            percent(row["chance"]),
            row["value"],
            row["interval"],
            row["measured"],
        ]
        for row in settled_rows(simulation, levels)
    ]
    titles.append(f"Measured in {rows_text(simulation.rows)}" if simulation.rows else "")
    used = [column for column in range(len(titles)) if any(row[column] for row in rows)]
    table = table_text([titles[k] for k in used], ([row[k] for k in used] for row in rows))
    return f"\nWhere the network settles ({simulation.description}):{table.rstrip()}"


def _rules(node: InferredNode, limit: int) -> Iterator[str]:
    slow = f", slow ({percent(node.slow)})" if node.is_slow and node.slow else ""
    yield f"\n{node.name}: {'open, ' * node.is_open}error rate {percent(node.error_rate)}{slow}"
    for number, rule in enumerate(node.rules[:limit], 1):
        misses = f"; misses {rows_text(rule.misses)}" if rule.misses else ""
        yield f"  {number}. {rule.rule} ({percent(rule.probability)}{misses})"
    if node.given:
        yield f"  Your model: {node.given}"


def _min_sets(node: InferredNode, variables: Names) -> Iterator[str]:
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
