from argparse import ArgumentParser
from typing import Any

import doems
from doems.algebra import Names
from doems.designs import Candidate
from doems.wording import count_of
from doems_site.management.regression import runs_text, spoken
from doems_site.management.text import table_text
from doems_site.management.workbench import TEXT_LIMIT, CommandRequest, QuestionCommand
from doems_site.questions.analyze import NEXT, AboutTable

Answer = AboutTable[doems.NextExperiments]


class Command(QuestionCommand[Answer]):
    question = NEXT
    items = "experiments"

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--bases", action="store_true", help="List the bases that each leaves.")

    def as_json(self, answer: Answer, request: CommandRequest) -> dict[str, Any]:
        content = super().as_json(answer, request)
        found = _bases(answer.result, request.limit, request)
        for entry, bases in zip(content["candidates"], found, strict=False):
            entry["bases"] = list(map(str, bases))
        return content

    def write(self, answer: Answer, request: CommandRequest) -> None:
        result = answer.result
        self.notify(result.notices)
        if request.format == "json":
            self.write_json(answer, request)
            return
        space, shown = result.space, result.candidates[: request.limit or TEXT_LIMIT]
        self.stdout.write(f"{result.summary}\n{result.completion.verdict}")
        if added := result.completion.points:
            codes = f"Add: {' '.join(map(space.text, added))}"
            self.stdout.write(codes if space.reads_as_digits else runs_text(space, added))
        if shown:
            gains = "New interactions" if result.ranked_by == "bases" else "Puts in every basis"
            rows = ([spoken(space, c.point), *_effect(c, result.names)] for c in shown)
            self.stdout.write(table_text(["Experiment", "Leaves", gains], rows))
        for candidate, bases in zip(shown, _bases(result, len(shown), request), strict=False):
            self.stdout.write(f"With {spoken(space, candidate.point)}:")
            for basis in bases:
                self.stdout.write(f"  {', '.join(term.named(result.names) for term in basis)}")
            if len(bases) < candidate.num_bases or not candidate.complete:
                self.stdout.write("  These are the first; analyze lists them all.")
        self.say_if_more(len(shown), len(result.candidates))


def _bases(
    result: doems.NextExperiments, limit: int | None, request: CommandRequest
) -> tuple[tuple[doems.MonomialSet, ...], ...]:
    count = limit or len(result.candidates)
    return result.bases(0, count, budget=request.budget).bases if request.flags["bases"] else ()


def _effect(candidate: Candidate, names: Names) -> tuple[str, str]:
    if candidate.settled is not None:
        leaves, terms = f"{candidate.num_ambiguous:,} ambiguous", candidate.settled
    elif candidate.new_monomials is not None:
        leaves, terms = count_of(candidate.num_bases, "model basis"), candidate.new_monomials
    else:
        return "not ranked", "not known"
    return leaves, ", ".join(term.named(names) for term in terms)
