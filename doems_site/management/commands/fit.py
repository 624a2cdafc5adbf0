from argparse import ArgumentParser
from collections.abc import Sequence

import doems
from doems.algebra import Point, short_rule, write
from doems.exports import NETWORK_FORMATS, fit_network
from doems.fitting import NodeFit
from doems.wording import count_of, listing
from doems_site.management.workbench import TEXT_LIMIT, CommandRequest, QuestionCommand
from doems_site.questions.fit import FIT, FitAnswer
from doems_site.workbench.networks.levels import Levels, fitted_levels


class Command(QuestionCommand[FitAnswer]):
    question = FIT
    formats = list(NETWORK_FORMATS)
    items = "models"

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--choose",
            default="",
            help="The model to export for each output, such as 1,3,1. Default: each one's first.",
        )

    def write(self, answer: FitAnswer, request: CommandRequest) -> None:
        result, format = answer.fit, request.format or "text"
        self.notify(result.notices)
        if format == "json":
            self.write_json(answer, request)
        elif format == "text":
            self.stdout.write(result.verdict)
            for node in result.nodes:
                self._node(node, result, request.limit or TEXT_LIMIT)
            levels = fitted_levels(answer.experiments, result.p)
            self._predictions(result, answer.inputs_to_predict, levels)
            self._suggestion(result, levels)
        else:
            chosen = fit_network(result, request.flags["choose"].replace(",", " ").split())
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
