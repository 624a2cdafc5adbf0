"""The forms that make a study and add to it, for pages and JSON routes alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.core.files.base import ContentFile

from doems import InputError
from doems.limits import MAX_TEXT
from doems.rounds import SCALE_OPTIONS, Study, experiments_of, is_study_file, study_in, with_round
from doems.wording import listing
from doems_site.questions.analyze import POINTS
from doems_site.questions.infer import nodes_for_prior
from doems_site.questions.options import PRIOR, PRIOR_FILE, PRIOR_MODE
from doems_site.rendering.forms import Form, number_field, text_field
from doems_site.studies import store
from doems_site.studies.bounds import check_could_fit
from doems_site.studies.outline import Packed, packed
from doems_site.studies.settings import OPTIONS, TABLE_OPTIONS
from doems_site.workbench.examples import EXAMPLE_OPTIONS, example_text
from doems_site.workbench.forms.fields import field_for
from doems_site.workbench.forms.making import EXAMPLE
from doems_site.workbench.forms.priors import joined_prior
from doems_site.workbench.reading.uploads import kept_upload

MAX_TITLE = 200


def _title_field(label: str, help_text: str = "", required: bool = False) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, max_length=MAX_TITLE, required=required
    )


class TitleForm(Form):
    title = _title_field("Title", required=True)


class _UploadForm(Form):
    file = forms.FileField(
        label="File", help_text="CSV, TSV, text or a workbook.", required=False, max_length=1000
    )
    table = text_field("Or paste the table", rows=5)

    def typed(self, names: Iterable[str]) -> dict[str, str]:
        """The values that were given, as text that needs no form to be understood."""
        texts = {}
        for name in names:
            if str(self.data.get(name) or "").strip():
                value = self.cleaned_data[name]
                texts[name] = str(value).lower() if isinstance(value, bool) else str(value)
                if len(texts[name]) > MAX_TEXT:
                    message = f"The text is too long: the limit is {MAX_TEXT:,} letters."
                    raise InputError(message, name)
        return texts

    def _content(self) -> bytes | str:
        if file := self.cleaned_data["file"]:
            return bytes(file.read())
        text, ticket = str(self.cleaned_data["table"]), self.data.get("upload")
        # A page hands on a very long table by a ticket.
        return (kept_upload(ticket, text) if ticket else None) or text

    @property
    def _file_name(self) -> str:
        file = self.cleaned_data["file"]
        return str(file.name)[:MAX_TITLE] if file else ""

    @property
    def _source(self) -> str:
        """The field beside which a fault of the table is shown."""
        return "file" if self.files.get("file") else "table"


class RoundForm(_UploadForm):
    name = _title_field("Name of the round", "Optional: the file's name otherwise.")
    repeats = number_field(
        "Last round that it repeats",
        "Its rows from that round and before count once; 0 makes all new. Usually not needed.",
    )

    def option_fields(self) -> list[forms.BoundField]:
        """The kind of model is the study's own, so “over” is not offered."""
        return [self[name] for name in TABLE_OPTIONS if name != "over"]

    def has_options(self) -> bool:
        return any(
            name in self.errors or self.data.get(name) for name in (*TABLE_OPTIONS, "repeats")
        )

    def add_to(self, saved: store.Saved) -> tuple[store.Saved, bool] | None:
        """The study with this round, and whether the round is new. None if the form has errors."""
        if self.is_valid():
            with self.blaming(self._source):
                content, options = self._content(), self.typed(TABLE_OPTIONS)
                if not content.strip():
                    raise InputError("Choose the filled-in sheet, or paste its table.")
                if is_study_file(content):
                    raise InputError("This is a whole study, not a round's table.")
                check_could_fit(content, _likely_options(saved) | options)
                name, repeats = self.cleaned_data["name"], self.cleaned_data["repeats"]
                arguments = (content, options, name or self._file_name, repeats)
                return store.change(saved.key, with_round, *arguments, added_bytes=len(content))
        return None


def _likely_options(saved: store.Saved) -> dict[str, str]:
    """A new file will probably be read as the last one was."""
    rounds, settings = saved.outline.rounds, saved.outline.settings
    scale = {name: settings[name] for name in SCALE_OPTIONS if name in settings}
    return scale | (rounds[-1].options if rounds else {})


@dataclass(frozen=True)
class _NewStudy:
    """What was given for a new study: a table with its options and settings, or a study file."""

    title: str
    content: bytes | str
    file_name: str
    options: dict[str, str]
    settings: dict[str, str]
    prior_file: ContentFile | None

    def packed(self) -> Packed:
        study = study_in(self.content) if is_study_file(self.content) else self._from_table()
        title = self.title or study.title[:MAX_TITLE] or default_title(study.nodes)
        return packed(replace(study, title=title))

    def _from_table(self) -> Study:
        study = with_round(Study("", self.settings), self.content, self.options, self.file_name)
        # The scale belongs to the study from the start, and so outlasts its first round.
        study = replace(study, rounds=(replace(study.rounds[0], settings={}),))
        if self.prior_file is None:
            return study
        typed = self.settings.get(PRIOR.name, "")
        mode = self.settings.get(PRIOR_MODE.name, str(PRIOR_MODE.default))
        nodes = nodes_for_prior(experiments_of(study))
        prior = joined_prior(typed, self.prior_file, mode, *nodes)
        return replace(study, settings=study.settings | {PRIOR.name: prior or ""})


class NewStudyForm(_UploadForm):
    title = _title_field("Title", "Optional: the nodes' names otherwise.")

    def study(self) -> Packed | None:
        """None if the form has errors."""
        if self.is_valid():
            with self.blaming(self._source):
                given = self._given()
                size = len(given.content) + (given.prior_file.size if given.prior_file else 0)
                return store.run(given.packed, size=size)
        return None

    def _given(self) -> _NewStudy:
        data = self.cleaned_data
        content, options = self._content() or data[POINTS.name], self.typed(TABLE_OPTIONS)
        if not content.strip() and (example := data[EXAMPLE.name]):
            content, options = example_text(example), EXAMPLE_OPTIONS.get(example, {}) | options
        if not content.strip():
            raise InputError("Give a table, or a file.")
        if not is_study_file(content):
            check_could_fit(content, options)
        prior = data[PRIOR_FILE.name]
        return _NewStudy(
            title=data["title"],
            content=content,
            file_name=self._file_name,
            options=options,
            settings=self.typed(OPTIONS),
            prior_file=ContentFile(prior.read(), prior.name) if prior else None,
        )


# These are the questions' own options, so that each means the same here.
RoundForm.base_fields |= {name: field_for(option) for name, option in TABLE_OPTIONS.items()}
NewStudyForm.base_fields |= {
    option.name: field_for(option)
    for option in (*TABLE_OPTIONS.values(), *OPTIONS.values(), POINTS, EXAMPLE, PRIOR_FILE)
}


def default_title(names: Sequence[str]) -> str:
    return f"Study of {listing(names, 4)}"[:MAX_TITLE]


def settings_of_plan(state: Mapping[str, Any]) -> dict[str, str]:
    """A plan's sheet has the nodes' names, which the results may list in another order."""
    # Design's `levels` give the order of each factor's words.
    names = OPTIONS.keys() - {"names"} | ({"levels"} if state.get("over") == "reals" else set())
    return {name: str(text) for name, text in state.items() if text and name in names}
