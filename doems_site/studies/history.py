"""How the probabilities of a network's edges, or of a model's terms, moved from round to round."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from doems import Inference, InputError, Selection
from doems.algebra import VERBS
from doems.rounds import Study
from doems_site.questions.infer import INFER, PLAN, PLAN_OPTIONS
from doems_site.questions.question import Question
from doems_site.questions.select import PLAN_OPTIONS as SELECTS_PLAN_OPTIONS
from doems_site.questions.select import SELECT
from doems_site.studies.asking import answer_to
from doems_site.studies.settings import parameters_for

Answer = TypeVar("Answer")

# An edge or a term is listed if it was ever this probable.
_LISTED = 0.3
_MOST_ROUNDS = 8
# The page shows so many courses, and folds the rest away.
_SHOWN = 10
# Answering for this many cells, summed over the earlier rounds, takes a few seconds.
_QUICK_CELLS = 20_000


class Step(NamedTuple):
    """What one round said. `chance` is None if its rows could say nothing."""

    chance: float | None
    # The round's own verb, if it gave the edge another sign than the latest round does.
    verb: str = ""


@dataclass(frozen=True)
class Course:
    label: str
    steps: list[Step]

    @property
    def _chances(self) -> list[float]:
        return [step.chance for step in self.steps if step.chance is not None]

    @property
    def change(self) -> int:
        """In percentage points, from the first round that had a probability to the last."""
        return round(100 * (self._chances[-1] - self._chances[0]))

    @property
    def rank(self) -> tuple[int, float]:
        """Those that moved most come first, and then the most probable."""
        return -abs(self.change), -self._chances[-1]

    @property
    def line(self) -> str:
        """The points of a sparkline, in a box of 100 by 24."""
        width = 100 / max(1, len(self.steps) - 1)
        points = ((place * width, step.chance) for place, step in enumerate(self.steps))
        return " ".join(f"{x:.0f},{24 * (1 - y):.1f}" for x, y in points if y is not None)


@dataclass(frozen=True)
class History:
    # The numbers of the rounds that are shown.
    numbers: list[int]
    first: list[Course]
    rest: list[Course]
    listed: float = _LISTED


def _history(numbers: list[int], courses: Iterable[Course]) -> History:
    ranked = sorted(courses, key=lambda course: course.rank)
    return History(numbers, first=ranked[:_SHOWN], rest=ranked[_SHOWN:])


def _rounds_shown(study: Study) -> list[int]:
    """The first and the latest."""
    count = len(study.rounds)
    return [1, *range(max(2, count - _MOST_ROUNDS + 2), count + 1)]


def is_quick(study: Study) -> bool:
    cells = sum(map(len, study.new_rows())) * len(study.nodes)
    return cells * (len(_rounds_shown(study)) - 1) <= _QUICK_CELLS


def _earlier_answers(
    question: Question[Answer], study: Study, fixed: Mapping[str, str]
) -> list[Answer | None]:
    """For each round shown but the last, the answer from the rounds up to it, without a plan."""
    planning = {option.name for option in (PLAN, *PLAN_OPTIONS, *SELECTS_PLAN_OPTIONS)}
    parameters = parameters_for(question, study.joined_parameters()) | dict(fixed)
    parameters = {name: text for name, text in parameters.items() if name not in planning}
    answers: list[Answer | None] = []
    for number in _rounds_shown(study)[:-1]:
        try:
            answers.append(
                answer_to(question, study.joined(number, identified=True), parameters)[0]
            )
        except InputError:
            answers.append(None)
    return answers


def edge_history(
    study: Study, latest: Inference, cuts: Iterable[tuple[str, tuple[float, ...]]]
) -> History:
    """Every round is cut where the latest is, so that only the data differ.

    A required edge is no finding, and is left out.
    """
    thresholds = json.dumps(dict(cuts)) if cuts else ""
    fixed = {"p": str(latest.p), "thresholds": thresholds, "discretise": ""}
    earlier = _earlier_answers(INFER, study, fixed)
    inferences = [*(answer.inference if answer else None for answer in earlier), latest]
    edges_by_round = [
        {(edge.source, edge.target): edge for edge in found.edges} if found else {}
        for found in inferences
    ]
    listed = {
        pair: edge
        for edges in edges_by_round
        for pair, edge in edges.items()
        if edge.probability >= _LISTED and not edge.assumed
    }

    def step(place: int, pair: tuple[str, str]) -> Step:
        found, edge = inferences[place], edges_by_round[place].get(pair)
        if found is None or all(node.name != pair[1] for node in found.nodes):
            return Step(None)
        if edge is None:
            return Step(0.0)
        has_other_sign = edge.probability >= _LISTED and edge.sign != listed[pair].sign
        return Step(edge.probability, VERBS[edge.sign] if has_other_sign else "")

    courses = (
        Course(str(edge), [step(place, pair) for place in range(len(inferences))])
        for pair, edge in listed.items()
    )
    return _history(_rounds_shown(study), courses)


def term_history(study: Study, latest: Selection) -> History:
    """A term that a round's runs did not vary has no probability there."""
    earlier = _earlier_answers(SELECT, study, {"response": latest.response})
    selections = [*(answer.selection if answer else None for answer in earlier), latest]
    effects_by_round = [
        {effect.term: effect for effect in found.terms} if found else None for found in selections
    ]
    listed = {
        term: None
        for effects in effects_by_round
        for term, effect in (effects or {}).items()
        if effect.informed and effect.probability >= _LISTED
    }

    def step(place: int, term: str) -> Step:
        if (effects := effects_by_round[place]) is None:
            return Step(None)
        if term not in effects:
            return Step(0.0)
        return Step(effects[term].probability if effects[term].informed else None)

    courses = (
        Course(term, [step(place, term) for place in range(len(selections))]) for term in listed
    )
    return _history(_rounds_shown(study), courses)
