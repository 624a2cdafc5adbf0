"""The form that a question's declaration gives."""

from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from doems.limits import MAX_FILE_BYTES
from doems.option import Option
from doems_site.questions.question import Question
from doems_site.rendering.forms import Form
from doems_site.studies.parameter import STUDY
from doems_site.workbench.examples import EXAMPLES, WORKSHEET_EXAMPLES
from doems_site.workbench.forms.fields import field_for
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.forms.table import TableForm

Answer = TypeVar("Answer")

FILE = Option(
    "file",
    "Or upload a file",
    f"CSV, TSV, text or a workbook, up to {MAX_FILE_BYTES >> 20} MB. It replaces the text above.",
    kind="file",
    file_types=(
        *(".csv", ".tsv", ".tab", ".txt", ".gct", ".oa", ".gz", ".pzfx"),
        *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    ),
)
EXAMPLE = Option(
    "example",
    "Example",
    f"In place of your own data: {', '.join(EXAMPLES | WORKSHEET_EXAMPLES)}.",
    kind="choice",
    choices=EXAMPLES | WORKSHEET_EXAMPLES,
    hidden=True,
)


@cache
def form_for(
    question: Question[Answer], table_form: type[TableForm[Any]] = TableForm
) -> type[QuestionForm[Answer]]:
    sources = (question.table, FILE, EXAMPLE, STUDY) if question.table else ()
    fields = {option.name: field_for(option) for option in (*sources, *question.all_options)}
    for option in question.reading_options if question.table else ():
        # These stand in the panel “How your table was read”, which is outside the <form>.
        fields[option.name].widget.attrs["form"] = "question"
    base = table_form if question.table else QuestionForm
    return type(f"{question.name.title()}Form", (base,), {"question": question, **fields})


def aliases_form(question: Question[Any]) -> type[Form]:
    """It checks nothing, but tells the API's description of the other names that options have."""
    fields = {
        alias: field_for(replace(option, help=f"Another name for `{option.name}`."))
        for alias, option in question.aliases.items()
    }
    return type("AliasesForm", (Form,), fields)
