from argparse import ArgumentParser
from typing import Any

import doems
from doems.exports import json_text, plan_sheet
from doems_site.management.planning import add_constraints, constraints_of, plan_lines
from equivclasses.management.base import DoemsCommand


class Command(DoemsCommand):
    help = "A first batch of experiments, before any data. --format csv gives its sheet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--names", required=True, help='the nodes, such as "Rkip,Kras,Raf1"')
        parser.add_argument("--count", type=int, required=True, help="experiments in the batch")
        parser.add_argument("-p", type=int, default=2, help="levels of a node (default: 2)")
        parser.add_argument("--baseline", help="the resting state, such as 010 (default: all off)")
        add_constraints(parser)
        parser.add_argument("--format", choices=["text", "json", "csv"], default="text")

    def handle(self, *args: Any, names: str, count: int, format: str, **options: Any) -> None:
        plan = doems.screen(
            names, count, **constraints_of(options), p=options["p"], baseline=options["baseline"]
        )
        if format == "text":
            self.stdout.write("\n".join(plan_lines(plan)))
        elif format == "json":
            self.stdout.write(json_text(plan.to_dict()))
        else:
            self.notify([plan.verdict])
            self.stdout.write("".join(plan_sheet(plan)))
