"""The forms that make a study and add to it, for pages and JSON routes alike."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from django import forms

from doems import InputError
from doems.limits import MAX_TEXT
from doems.reading import Options
from doems.rounds import SCALE_OPTIONS, Study, experiments_of, is_study_file, study_in, with_round
from doems.wording import listing
from doems_site.questions.infer import nodes_for_prior
from doems_site.questions.registry import QUESTIONS
from doems_site.rendering.forms import Form, number_field, text_field
from doems_site.serving import jobs
from doems_site.studies import store
from doems_site.workbench.examples import EXAMPLE_OPTIONS, example_text
from doems_site.workbench.forms.making import form_for
from doems_site.workbench.forms.priors import joined_prior

MAX_TITLE = 200
_QUICK_BYTES = 100_000
_FIELDS = {
    name: field
    for question in QUESTIONS
    if question.table
    for name, field in form_for(question).base_fields.items()
}
READING_OPTIONS = [option.name for option in fields(Options) if option.name in _FIELDS]
# The data, and what is asked of one result only.
_PASSING = ("table", "points", "example", "study", "search", "predict", "hold")
SETTINGS = [
    name
    for name, field in _FIELDS.items()
    if name in SCALE_OPTIONS
    or not (name in READING_OPTIONS or name in _PASSING or isinstance(field, forms.FileField))
]


def _title_field(label: str, help_text: str = "", required: bool = False) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, max_length=MAX_TITLE, required=required
    )


def _with_round(study: Study, content: bytes | str, *more: Any) -> Study:
    """Small tables are joined on the spot, so that a busy site can still save them."""
    if len(content) + sum(len(each.table) for each in study.rounds) < _QUICK_BYTES:
        return with_round(study, content, *more)
    return jobs.run(with_round, study, content, *more)


class TitleForm(Form):
    title = _title_field("Title", required=True)


class _UploadForm(Form):
    file = forms.FileField(
        label="File", help_text="CSV, TSV, text or a workbook.", required=False, max_length=1000
    )
    table = text_field("Or paste the table", rows=5)

    def option_fields(self) -> list[forms.BoundField]:
        """The kind of model is the study's own."""
        return [self[name] for name in READING_OPTIONS if name != "over"]

    def has_options(self) -> bool:
        return any(n in self.errors or self.data.get(n) for n in (*READING_OPTIONS, "repeats"))

    def typed(self, names: list[str]) -> dict[str, str]:
        """The values that were given, as text that needs no form to be understood."""
        given = {n: self.cleaned_data[n] for n in names if str(self.data.get(n) or "").strip()}
        for name, value in given.items():
            if len(str(value)) > MAX_TEXT:
                raise InputError(f"The text is too long: the limit is {MAX_TEXT:,} letters.", name)
        return {n: str(v).lower() if isinstance(v, bool) else str(v) for n, v in given.items()}

    def _content(self) -> bytes | str:
        if file := self.cleaned_data["file"]:
            return bytes(file.read())
        return str(self.cleaned_data["table"])

    @property
    def _file_name(self) -> str:
        file = self.cleaned_data["file"]
        return str(file.name)[:MAX_TITLE] if file else ""

    @property
    def _source(self) -> str:
        return "file" if self.files.get("file") else "table"


class RoundForm(_UploadForm):
    name = _title_field("Name of the round", "Optional: the file's name otherwise.")
    repeats = number_field(
        "Last round that it repeats",
        "Its rows from that round and before count once; 0 makes all new. Otherwise guessed.",
    )

    def add_to(self, key: str) -> store.Saved | None:
        """The study with this round, or None if the form has errors."""
        if self.is_valid():
            with self.blaming(self._source):
                content, data = self._content(), self.cleaned_data
                if not content.strip():
                    raise InputError("Choose the filled-in sheet, or paste its table.")
                if is_study_file(content):
                    raise InputError("This is a whole study, not a round's table.")
                given = (
                    self.typed(READING_OPTIONS),
                    data["name"] or self._file_name,
                    data["repeats"],
                )
                return store.change(key, lambda study: _with_round(study, content, *given))
        return None


class NewStudyForm(_UploadForm):
    title = _title_field("Title", "Optional: the nodes' names otherwise.")

    def study(self) -> Study | None:
        """From a table and its settings, or from a study file. None if the form has errors."""
        if self.is_valid():
            with self.blaming(self._source):
                study = self._given_study()
                return replace(study, title=self.cleaned_data["title"] or _title_of(study))
        return None

    def _given_study(self) -> Study:
        data = self.cleaned_data
        content = self._content() or data["points"]
        options, kept = self.typed(READING_OPTIONS), self.typed(SETTINGS)
        if is_study_file(content):
            return study_in(content)
        if not content.strip() and data["example"]:
            content = example_text(data["example"])
            options = EXAMPLE_OPTIONS.get(data["example"], {}) | options
        if not content.strip():
            raise InputError("Give a table, or a file.")
        study = _with_round(Study("", kept), content, options, self._file_name)
        if file := data["prior_file"]:
            nodes = nodes_for_prior(experiments_of(study))
            prior = joined_prior(data["prior"], file, data["prior_mode"] or "favoured", *nodes)
            return replace(study, settings=study.settings | {"prior": prior or ""})
        return study


# The workbench's own fields, so that an option means the same here.
RoundForm.base_fields |= {name: _FIELDS[name] for name in READING_OPTIONS}
NewStudyForm.base_fields |= {
    name: _FIELDS[name] for name in (*READING_OPTIONS, *SETTINGS, "points", "example", "prior_file")
}


def _title_of(study: Study) -> str:
    return study.title[:MAX_TITLE] or default_title(study.nodes)


def default_title(names: Sequence[str]) -> str:
    return f"Study of {listing(names, 4)}"[:MAX_TITLE]


def settings_in(state: Mapping[str, Any]) -> dict[str, str]:
    """For a plan. Its sheet has the nodes' names, which the results may list in another order."""
    return {name: str(state[name]) for name in SETTINGS if state.get(name) and name != "names"}
