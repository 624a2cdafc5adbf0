from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

import doems
from doems.exports import design_sheet, json_text
from doems.wording import count_of, listing
from doems_site.management.workbench import (
    TEXT_LIMIT,
    WorkbenchCommand,
    add_names,
    budget_of,
    table_text,
)


class Command(WorkbenchCommand):
    help = "Which experiments identify these interactions? --format csv gives the best one's sheet."
    formats = ["csv"]
    items = "designs"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("-p", type=int, required=True, help="levels of a node: a prime")
        parser.add_argument("-n", type=int, help="number of nodes (default: as many as --names)")
        parser.add_argument("--monomials", required=True, help='interactions, such as "x1*x2,x3"')
        add_names(parser)
        parser.add_argument("-m", type=int, help="experiments in all (default: the fewest)")
        parser.add_argument("--done", default="", help='experiments already done: "000 110"')
        parser.add_argument("--forbidden", default="", help='settings that cannot be run: "1*0"')
        super().add_arguments(parser)

    def handle(self, *args: Any, format: str, limit: int | None, **options: Any) -> None:
        question = {
            k: options[k] for k in ("monomials", "p", "n", "m", "done", "forbidden", "names")
        }
        result = doems.design(**question, budget=budget_of(options))
        self.notify(result.notices)
        if format == "json":
            self.emit([json_text(result.to_dict(limit=limit))])
        elif format == "text":
            self._text(result, limit or TEXT_LIMIT)
        elif result.designs:
            self.notify([result.verdict])
            self.emit(design_sheet(result.designs[0].points, result.names))
        else:
            raise CommandError(result.verdict)

    def _text(self, result: doems.Designs, limit: int) -> None:
        self.stdout.write(result.verdict)
        added = [term.named(result.names) for term in result.added]
        if added:
            self.stdout.write(
                f"Also needed, as the baseline (1) or as parts: {listing(added, 40)}."
            )
        if not (result.fewest_active and result.most_active):
            return
        self.stdout.write(f"Fewest active nodes: {result.fewest_active.points}")
        self.stdout.write(f"Most active nodes: {result.most_active.points}")
        rows = (
            [count_of(d.num_bases, "model basis", d.complete), d.active, d.points]
            for d in result.designs[:limit]
        )
        header = ["Leaves", "Active", f"Experiments ({', '.join(result.names)})"]
        self.stdout.write(table_text(header, rows))
        self.say_if_more(limit, len(result.designs))
