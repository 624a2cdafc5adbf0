"""The flags that a question's declaration gives."""

from argparse import ArgumentParser, BooleanOptionalAction
from pathlib import Path
from typing import Any

from doems.networks import names_a_file
from doems.option import Option
from doems_site.questions.question import Question

FILE_HELP = "A CSV, TSV or text file, a workbook, or a study file; - for standard input."


def add_flags(parser: ArgumentParser, question: Question[Any]) -> None:
    if question.table:
        # The file may be left out where the table can be typed as a flag instead.
        parser.add_argument("file", nargs="?" if question.table.has_flag else None, help=FILE_HELP)
    for option in filter(None, [question.table, *question.options]):
        add_flag(parser, option)
    if question.table:
        group = parser.add_argument_group("how the table is read (see it with: doems read FILE)")
        for option in question.reading_options:
            add_flag(group, option)


def add_flag(parser: Any, option: Option) -> None:
    """`parser` may be one of a parser's groups. A flag that is left out has the value None."""
    if not option.has_flag:
        return
    flag = f"-{option.name}" if len(option.name) == 1 else f"--{option.name.replace('_', '-')}"
    parser.add_argument(flag, default=None, help=_help(option), **_behaviour(option))


def _behaviour(option: Option) -> dict[str, Any]:
    match option.kind:
        case "switch":
            return {"action": "store_true"}
        case "guess":
            return {"action": BooleanOptionalAction}
        case "number":
            return {"type": int}
        case "choice":
            return {"choices": list(option.choices)}
        case "file":
            return {"type": Path, "metavar": "FILE"}
    behaviour: dict[str, Any] = {}
    if option.bare_flag:
        behaviour |= {"nargs": "?", "const": option.bare_flag}
    if option.repeatable:
        behaviour["action"] = "append"
    if option.takes_path:
        behaviour["type"] = lambda text: Path(text) if names_a_file(text) else text
    return behaviour


def _help(option: Option) -> str:
    sentences = [f"{option.label}.", option.help]
    if option.example:
        sentences.append(f'Such as "{option.example}".')
    if option.takes_path:
        sentences.append("Or give a file's name.")
    if option.repeatable:
        sentences.append("It may be repeated.")
    if option.kind == "choice" and option.default:
        sentences.append(f"Default: {option.default}.")
    return " ".join(filter(None, sentences)).replace("%", "%%")
