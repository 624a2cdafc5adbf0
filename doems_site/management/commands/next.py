from argparse import ArgumentParser
from typing import Any

import doems
from doems.algebra import point_text
from doems.exports import json_text
from doems.wording import count_of
from doems_site.management.workbench import (
    TEXT_LIMIT,
    WorkbenchCommand,
    add_data_arguments,
    budget_of,
    data_of,
    table_text,
)


class Command(WorkbenchCommand):
    help = "Which experiment should be added to these?"
    items = "experiments"

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_data_arguments(parser)
        super().add_arguments(parser)

    def handle(self, *args: Any, format: str, limit: int | None, **options: Any) -> None:
        data = data_of(options)
        result = doems.next_experiments(data, names=options["names"], budget=budget_of(options))
        self.notify(result.notices)
        if format == "json":
            self.emit([json_text(result.to_dict(limit=limit))])
            return
        p, shown = result.points.p, result.candidates[: limit or TEXT_LIMIT]
        self.stdout.write(f"{result.verdict}\n{result.completion.verdict}")
        if added := result.completion.points:
            self.stdout.write(f"Add: {' '.join(point_text(point, p) for point in added)}")
        rows = (
            [
                point_text(c.point, p),
                count_of(c.num_bases, "model", c.complete),
                "not known"
                if c.new_monomials is None
                else ", ".join(term.named(result.names) for term in c.new_monomials),
            ]
            for c in shown
        )
        if shown:
            header = ["Experiment", "Leaves", "New interactions"]
            self.stdout.write(table_text(header, rows))
        self.say_if_more(len(shown), len(result.candidates))
