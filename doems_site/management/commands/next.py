from argparse import ArgumentParser
from typing import Any

import doems
from doems.algebra import Names, point_text
from doems.exports import json_text
from doems.wording import count_of
from doems.workbench import Candidate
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
        if shown:
            gains = "New interactions" if result.ranked_by == "bases" else "Puts in every basis"
            rows = ([point_text(c.point, p), *_effect(c, result.names)] for c in shown)
            self.stdout.write(table_text(["Experiment", "Leaves", gains], rows))
        self.say_if_more(len(shown), len(result.candidates))


def _effect(candidate: Candidate, names: Names) -> tuple[str, str]:
    if candidate.settled is not None:
        leaves, terms = f"{candidate.num_ambiguous:,} ambiguous", candidate.settled
    elif candidate.new_monomials is not None:
        leaves, terms = count_of(candidate.num_bases, "model basis"), candidate.new_monomials
    else:
        return "not ranked", "not known"
    return leaves, ", ".join(term.named(names) for term in terms)
