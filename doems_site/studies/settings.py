"""Which of the questions' options a study keeps, and how each question is given them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from doems.option import Option
from doems.reading import READING_OPTIONS
from doems.rounds import SCALE_OPTIONS
from doems_site.questions.analyze import MONOMIALS
from doems_site.questions.options import PRIOR, PRIOR_MODE
from doems_site.questions.question import Question
from doems_site.questions.registry import QUESTIONS
from doems_site.questions.select import SELECT

# A round is kept as one table, so an option that names a second file has no place in it.
TABLE_OPTIONS = {name: each for name, each in READING_OPTIONS.items() if each.kind != "file"}
# These are asked of one result only.
_PASSING = ("search", "predict", "hold")
# Select puts its `monomials` in every model. Those of Design and Analyze are only asked about, and
# must not become assumptions when the responses arrive. So a study keeps the two apart.
KEPT_TERMS = "kept_terms"
_SELECTS_TERMS = next(option for option in SELECT.options if option.name == MONOMIALS.name)


def _kept_options() -> dict[str, Option]:
    options = {name: READING_OPTIONS[name] for name in SCALE_OPTIONS}
    for question in (question for question in QUESTIONS if question.table):
        for option in question.options:
            if option.kind == "file" or option.name in (*_PASSING, *READING_OPTIONS):
                continue
            # Where two questions give one name different kinds of value, text can hold either.
            if options.setdefault(option.name, option).kind != option.kind:
                options[option.name] = replace(option, kind="text")
    return options | {KEPT_TERMS: replace(_SELECTS_TERMS, name=KEPT_TERMS)}


# Every setting that a study can have, by its name.
OPTIONS = _kept_options()


def question_named(name: object) -> Question[Any] | None:
    return next((question for question in QUESTIONS if question.name == name), None)


def parameters_for(question: Question[Any], parameters: Mapping[str, str]) -> dict[str, str]:
    """Those of a study's parameters that this question takes, under its own names."""
    names = {option.name: option.name for option in question.all_options}
    if question is SELECT:
        names[MONOMIALS.name] = KEPT_TERMS
    return {name: parameters[kept_as] for name, kept_as in names.items() if kept_as in parameters}


def posted_by_page(data: Mapping[str, Any]) -> dict[str, Any]:
    """What a question's page posts, as a study's parameters. It names its question in `page`."""
    posted = dict(data.items())
    question = question_named(posted.get("page"))
    if question is SELECT and MONOMIALS.name in posted:
        posted[KEPT_TERMS] = posted.pop(MONOMIALS.name)
    return posted | dict(question.always_read_with if question else {})


class Assumptions(NamedTuple):
    """What a study's answer rests on besides its rows, in words."""

    takes_a_prior: bool
    prior: list[str]
    prior_mode: str
    # Each other setting's label and value.
    others: list[tuple[str, str]]


def assumptions_of(question: Question[Any] | None, settings: Mapping[str, str]) -> Assumptions:
    """Without a question, these are the settings that a first plan was made with."""
    options = {option.name: option for option in question.all_options} if question else OPTIONS
    given = parameters_for(question, settings) if question else dict(settings)
    prior, mode = given.pop(PRIOR.name, ""), given.pop(PRIOR_MODE.name, str(PRIOR_MODE.default))
    return Assumptions(
        takes_a_prior=bool(prior or (question and PRIOR.name in options)),
        prior=prior.splitlines(),
        prior_mode=_in_words(PRIOR_MODE, mode),
        others=[
            (options[name].label, _in_words(options[name], text))
            for name, text in given.items()
            if name in options
        ],
    )


def _in_words(option: Option, text: str) -> str:
    if option.kind == "switch":
        return "yes" if text == "true" else "no"
    return str(option.choices.get(text, text))
