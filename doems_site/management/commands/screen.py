from argparse import ArgumentParser
from typing import Any

import doems
from doems.exports import json_text, plan_sheet
from doems.networks import node_names
from doems_site.management.planning import add_constraints, add_prior, constraints_of, plan_lines
from doems_site.workbench.networks.levels import Levels
from equivclasses.management.base import DoemsCommand


class Command(DoemsCommand):
    help = "A first batch of experiments, before any data. --format csv gives its sheet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--names", help='the nodes, such as "Rkip,Kras,Raf1" (default: those of the prior)'
        )
        parser.add_argument("--count", type=int, required=True, help="experiments in the batch")
        parser.add_argument("-p", type=int, default=2, help="levels of a node (default: 2)")
        parser.add_argument("--baseline", help="the resting state, such as 010 (default: all off)")
        parser.add_argument(
            "--steady",
            action="store_true",
            help="hold a few nodes, and measure where the rest settle",
        )
        parser.add_argument("--treatments", help="nodes that you add, and nothing regulates")
        add_prior(parser)
        add_constraints(parser)
        parser.add_argument("--format", choices=["text", "json", "csv"], default="text")

    def handle(
        self, *args: Any, names: str | None, count: int, format: str, **options: Any
    ) -> None:
        plan = doems.screen(
            names or node_names(options["prior"] or ()),
            count,
            **constraints_of(options),
            **{
                name: options[name]
                for name in ("p", "baseline", "prior", "prior_mode", "treatments")
            },
            steady=options["steady"],
        )
        self.notify(plan.notices)
        if format == "text":
            self.stdout.write(
                "\n".join(plan_lines(plan, Levels(dict.fromkeys(plan.variables, plan.p))))
            )
        elif format == "json":
            self.stdout.write(json_text(plan.to_dict()))
        else:
            self.notify([plan.verdict])
            self.stdout.write("".join(plan_sheet(plan)))
