from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

import doems
from doems.algebra import Point, short_rule, write
from doems.arguments import inputs_to_predict
from doems.exports import NETWORK_FORMATS, fit_network, json_text
from doems.fitting import NodeFit
from doems.reading import records_in
from doems.wording import count_of, listing
from doems_site.management.workbench import (
    TEXT_LIMIT,
    WorkbenchCommand,
    add_table_arguments,
    budget_of,
    table_of,
)
from doems_site.workbench.networks.levels import Levels, fitted_levels


class Command(WorkbenchCommand):
    help = "The minimal models of an input-output table or a time series."
    formats = list(NETWORK_FORMATS)
    items = "models"

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_table_arguments(parser)
        parser.add_argument(
            "--regulators",
            help='the only nodes that models may use: "A, B", or for each output to fit, '
            '"Y: A, B; Z: C"',
        )
        parser.add_argument("--order", help="lex, grlex, grevlex, or weights such as 3,1,2")
        parser.add_argument(
            "--drop-conflicts",
            action="store_true",
            help="drop rows whose outputs conflict; with --regulators, keep their majority",
        )
        parser.add_argument("--predict", default="", help='inputs to predict: "011 101"')
        parser.add_argument(
            "--choose", default="", help="the model to export for each output: 1,3,1 (default: 1s)"
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, format: str, limit: int | None, **options: Any) -> None:
        data = table_of(options)
        inputs = inputs_to_predict(options["predict"], records_in(data).p, len(data.names))
        result = doems.fit(
            data,
            regulators=options["regulators"],
            order=options["order"],
            drop_conflicts=options["drop_conflicts"],
            budget=budget_of(options),
        )
        self.notify(result.notices)
        if format == "json":
            self.emit([json_text(result.to_dict(limit=limit, predict=inputs))])
        elif format == "text":
            self.stdout.write(result.verdict)
            for node in result.nodes:
                self._node(node, result, limit or TEXT_LIMIT)
            levels = fitted_levels(data, result.p)
            self._predictions(result, inputs, levels)
            self._suggestion(result, levels)
        else:
            chosen = fit_network(result, options["choose"].replace(",", " ").split())
            self.notify([result.verdict])
            self.emit(NETWORK_FORMATS[format].render(chosen))

    def _node(self, node: NodeFit, result: doems.Fit, limit: int) -> None:
        models = count_of(len(node.models), "model", node.complete or result.order is not None)
        among = (
            ""
            if node.regulators is None
            else f" (regulators: {', '.join(node.regulators) or 'none'})"
        )
        self.stdout.write(
            f"\n{node.name}{among}: {'1 minimal model' if node.determined else models}"
        )
        for number, model in enumerate(node.models[:limit], 1):
            text = write(model.polynomial, lambda t: t.named(result.variables, "*"), plus=" + ")
            rule = short_rule(model.polynomial, result.variables)
            words = f", that is: {rule}" if rule and rule != text else ""
            share = f" [{len(model.bases):,} of {count_of(node.num_bases, 'basis')}]"
            self.stdout.write(f"  {number}. {text}{words}{share if result.order is None else ''}")
        self.say_if_more(limit, len(node.models))
        if node.caution:
            self.stdout.write(f"  {node.caution}")

    def _predictions(self, result: doems.Fit, inputs: Sequence[Point], levels: Levels) -> None:
        for point in inputs:
            self.stdout.write(f"\nAfter {levels.setting(result.variables, point)}:")
            for name, bases in result.predict(point).items():
                words = {levels.word(name, level): count for level, count in bases.items()}
                votes = [f"{word} ({count_of(k, 'basis')})" for word, k in words.items()]
                outcome = " or ".join(votes) if len(words) > 1 else next(iter(words))
                self.stdout.write(f"  {name}: {outcome}")

    def _suggestion(self, result: doems.Fit, levels: Levels) -> None:
        for best in result.suggestions[:1]:
            self.stdout.write(
                f"\nRun next{'' if result.exhaustive else ' (the best found)'}: "
                f"{levels.setting(result.variables, best.point)}, where the models of "
                f"{listing(best.outputs)} disagree."
            )
