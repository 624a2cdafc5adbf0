from argparse import ArgumentParser
from typing import Any

import doems
from doems.algebra import Names
from doems.designs import Candidate
from doems.exports import json_text
from doems.wording import count_of
from doems_site.management.regression import add_over, runs_text, spoken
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
        add_over(parser)
        parser.add_argument("--bases", action="store_true", help="list the bases that each leaves")
        super().add_arguments(parser)

    def handle(self, *args: Any, format: str, limit: int | None, **options: Any) -> None:
        question = {name: options[name] for name in ("names", "over")}
        result = doems.next_experiments(data_of(options), **question, budget=budget_of(options))
        self.notify(result.notices)
        if format == "json":
            answer = result.to_dict(limit=limit)
            for entry, bases in zip(
                answer["candidates"], _bases(result, limit, options), strict=False
            ):
                entry["bases"] = list(map(str, bases))
            self.emit([json_text(answer)])
            return
        space, shown = result.space, result.candidates[: limit or TEXT_LIMIT]
        self.stdout.write(f"{result.summary}\n{result.completion.verdict}")
        if added := result.completion.points:
            codes = f"Add: {' '.join(map(space.text, added))}"
            self.stdout.write(codes if space.reads_as_digits else runs_text(space, added))
        if shown:
            gains = "New interactions" if result.ranked_by == "bases" else "Puts in every basis"
            rows = ([spoken(space, c.point), *_effect(c, result.names)] for c in shown)
            self.stdout.write(table_text(["Experiment", "Leaves", gains], rows))
        for candidate, bases in zip(shown, _bases(result, len(shown), options), strict=False):
            self.stdout.write(f"With {spoken(space, candidate.point)}:")
            for basis in bases:
                self.stdout.write(f"  {', '.join(term.named(result.names) for term in basis)}")
            if len(bases) < candidate.num_bases or not candidate.complete:
                self.stdout.write("  These are the first; analyze lists them all.")
        self.say_if_more(len(shown), len(result.candidates))


def _bases(
    result: doems.NextExperiments, limit: int | None, options: dict[str, Any]
) -> tuple[tuple[doems.MonomialSet, ...], ...]:
    count = limit or len(result.candidates)
    return result.bases(0, count, budget=budget_of(options)).bases if options["bases"] else ()


def _effect(candidate: Candidate, names: Names) -> tuple[str, str]:
    if candidate.settled is not None:
        leaves, terms = f"{candidate.num_ambiguous:,} ambiguous", candidate.settled
    elif candidate.new_monomials is not None:
        leaves, terms = count_of(candidate.num_bases, "model basis"), candidate.new_monomials
    else:
        return "not ranked", "not known"
    return leaves, ", ".join(term.named(names) for term in terms)
