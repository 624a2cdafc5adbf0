"""The form of a question that reads a table, which is typed, uploaded, an example or a study."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, TypeVar

from django.forms import BoundField, ValidationError
from django.http import QueryDict

from doems import Experiments, InputError
from doems.algebra import default_names
from doems.limits import MAX_TEXT
from doems.reading import (
    FILE,
    LAYOUT,
    READING_OPTIONS,
    VALUES,
    Remedy,
    Sheet,
    advice_in,
    check_file_size,
    measured_responses,
    options_in,
    remedies_of,
    routine,
    sample_sheet_text,
    with_notice,
)
from doems.wording import listing
from doems_site.questions.infer import nodes_for_prior
from doems_site.questions.question import FILE_OPTIONS
from doems_site.questions.select import SELECT
from doems_site.serving.questions import recall
from doems_site.studies.parameter import differing_from, study_table, with_study
from doems_site.workbench.examples import EXAMPLE_OPTIONS, example_text
from doems_site.workbench.forms.question import QuestionForm
from doems_site.workbench.reading.controls import Button, buttons
from doems_site.workbench.reading.leftovers import layout_mark, set_aside_notice, ways_to_read
from doems_site.workbench.reading.panel import reading_panel, sheet_panel
from doems_site.workbench.reading.tables import Table, read_table
from doems_site.workbench.reading.uploads import keep_upload, kept_upload

Answer = TypeVar("Answer")

_CUT_UNASKED = routine(
    "Your table holds measurements, so each node was cut into two levels, off and on. The plots "
    "show where; “discretise” and “thresholds” change that.",
    Remedy("Cut into 3 levels", {"discretise": "3"}),
)
_OWN_NAMES = "This file has names of its own, so those that stood in the form were not used."
# Each of a page's forms repeats the table. A longer one goes by a ticket, as an upload does.
_MOST_REPEATED = 1_000_000


class TableForm(QuestionForm[Answer]):
    def __init__(
        self, data: Mapping[str, Any] | None = None, files: Any = None, **how: Any
    ) -> None:
        super().__init__(data, files, **how)
        assert self.question.table
        self._text_box = self.question.table.name
        has_own_table = bool(
            self.files.get("file") or str(self.data.get(self._text_box, "")).strip()
        )
        self.saved, self.data = with_study(self.data, self.question, replaced=has_own_table)

        # What reading the table leaves for the page to show.
        self.remedies: list[Button] = []
        self.notices: list[str] = []
        self.read_with = str(self.data.get("read_with", ""))
        self._table: Table | None = None
        self._upload: bytes | None = None
        self._cut_unasked = False
        self._in_text_box: Sheet | None = None

    @property
    def _main_field(self) -> str:
        return "file" if self.files.get("file") else self._text_box

    def clean_sample_sheet(self) -> str:
        """An upload moves into the option's text box, where links and studies find it."""
        if file := self.files.get("sample_sheet"):
            try:
                check_file_size(file.size or 0)
                text = recall(sample_sheet_text, file.read())
            except InputError as error:
                raise ValidationError(str(error)) from None
            if len(text) > MAX_TEXT:
                raise ValidationError(
                    f"The sample sheet is too long: the limit is {MAX_TEXT:,} characters. "
                    "Delete the columns that say nothing of the experiment."
                )
            self.data["sample_sheet"] = self.cleaned_data["sample_sheet"] = text
        return str(self.cleaned_data["sample_sheet"])

    def answer(self) -> Answer | None:
        answer = super().answer()
        if self._table is None:  # Another field is at fault. Show the table, and lose no file.
            with suppress(InputError):
                self.experiments()
        if self._cut_unasked and answer is None:  # The result, once it comes, must say so too.
            self.amend({"discretise": ""})
        return answer

    def experiments(self) -> Experiments:
        self._table = Table()
        content = self._content()
        self._table = table = self._read(content)
        if not self.saved and content != self.cleaned_data.get(self._text_box):
            self._move_into_text_box(table)
        if table.fault:
            raise table.fault
        assert table.experiments
        self.read_with = layout_mark(self._reading_options())
        self._prefer_the_files_names(table.experiments)
        return table.experiments

    def _content(self) -> bytes | str:
        text = str(self.cleaned_data.get(self._text_box, ""))
        if file := self.cleaned_data.get("file"):
            check_file_size(file.size)
            file.seek(0)  # A question may have its table read again, with other options.
            self._upload = file.read()
        elif ticket := self.data.get("upload"):
            self._upload = kept_upload(ticket, text)
        text = study_table(self.saved, self.cleaned_data.get("study", ""), self._upload) or text
        if self._upload or text.strip():
            return self._upload or text
        if not (example := self.cleaned_data.get("example")):
            raise InputError("Enter your experiments here, or upload a file.")
        needed = EXAMPLE_OPTIONS.get(example, {}).items()
        self.amend(
            {name: text for name, text in needed if name in self.fields and not self.data.get(name)}
        )
        return example_text(example)

    def _reading_options(self) -> dict[str, Any]:
        given = {name: self.cleaned_data[name] for name in READING_OPTIONS if self.is_given(name)}
        return given | dict(self.question.always_read_with)

    def _read(self, content: bytes | str) -> Table:
        """A new upload may be read without the options that were meant for the table before it."""
        options = self._reading_options()
        ways: list[list[str]] = [[]]
        if self._upload and self.cleaned_data.get("file"):
            ways = ways_to_read(self._upload, options, self.read_with)
        for set_aside in ways:
            others = {name: value for name, value in options.items() if name not in set_aside}
            table = self._read_or_cut(content, others)
            if table.fault is None:
                break
        if set_aside:
            self.notices.append(set_aside_notice(set_aside))
            self.amend(dict.fromkeys(set_aside, ""))
        if self._cut_unasked:
            self.amend({"discretise": "2"})
        return table

    def _read_or_cut(self, content: bytes | str, options: dict[str, Any]) -> Table:
        """A page cuts measurements rather than refuse them, as it can show where. JSON cannot."""
        table = read_table(content, options)
        self._cut_unasked = self.on_page and self._needs_cutting(table)
        if self._cut_unasked:
            table = read_table(content, options | {"discretise": 2})
            if table.experiments:
                return table._replace(experiments=with_notice(table.experiments, _CUT_UNASKED))
        return table

    def _needs_cutting(self, table: Table) -> bool:
        if not (table.fault and table.reading) or table.fault.field:
            return False
        # A design's doses are better kept as they are, where the page offers a regression.
        suits_a_regression = "over" in self.fields and table.reading.is_design
        can_cut = "discretise" in self.fields and "discretise" not in self.errors
        return table.reading.needs_cutting and can_cut and not suits_a_regression

    def _move_into_text_box(self, table: Table) -> None:
        """All of a file's cells if they are few, or else those that the answer needs."""
        if table.sheet and table.sheet.size <= MAX_TEXT:
            self._in_text_box, text = table.sheet, table.sheet.as_text()
        elif table.reading and table.experiments:
            self._in_text_box, text = table.reading.sheet, table.reading.as_text()
        else:
            return
        self.amend({self._text_box: text, "example": ""})

    def _prefer_the_files_names(self, experiments: Experiments) -> None:
        """On a page, names may still stand in the form from the table before this one."""
        if not (self.on_page and self.cleaned_data.get("file") and self.is_given("names")):
            return
        if experiments.names != default_names(len(experiments.names)):
            self.amend({"names": ""})
            self.notices.append(_OWN_NAMES)

    def _nodes_for_prior(self) -> tuple[object, ...]:
        experiments = self._table and self._table.experiments
        return nodes_for_prior(experiments) if experiments else ()

    @contextmanager
    def blaming(self, field: str | None, *, whatever_it_names: bool = False) -> Iterator[None]:
        with super().blaming(field, whatever_it_names=whatever_it_names):
            try:
                yield
            except InputError as error:
                self.remedies = buttons(remedies_of(error.args[0]), self.fields.keys())
                raise

    def state(self) -> QueryDict:
        """The table as text, with no more than the nodes kept, and the options that read it."""
        state = super().state()
        if self.saved:
            state = differing_from(self.saved, state, self.question)
        elif self._table and (reading := self._table.reading) and reading.options.nodes:
            state[self._text_box] = reading.as_text()
        for option in FILE_OPTIONS:
            state.pop(option.name, None)
        if len(text := str(state.get(self._text_box, ""))) > _MOST_REPEATED:
            state[self._text_box] = ""
            state["upload"] = keep_upload(text.encode(), text="")
        return state

    @cached_property
    def panel(self) -> dict[str, Any]:
        """The context of “How your table was read”."""
        table, names = self._table or Table(), self.fields.keys()
        shown: dict[str, Any] = {}
        transposed = self.cleaned_data.get("transpose") if self.is_bound else None
        if table.reading:
            notices = advice_in(table.experiments) if table.experiments else table.reading.notices
            shown = reading_panel(table.reading, notices, names)
        elif table.sheet and table.sheet.rows:
            shown = sheet_panel(table.sheet, bool(transposed), names)
        faulty = [self[o.name] for o in self.question.reading_options if o.name in self.errors]
        explains_a_fault = shown and self.errors.keys() & {self._text_box, "file", "outputs"}
        return shown | {
            "open": bool(faulty or explains_a_fault or self.data.get("apply") == ""),
            "groups": self._option_groups(),
            "faulty": faulty,
            "cut_unasked": self._cut_unasked,
            "chose_columns": bool(self.data.get("transpose")) and transposed is False,
        }

    def _option_groups(self) -> dict[str, list[BoundField]]:
        return {
            group: [self[option.name] for option in options_in(group) if option.name in self.fields]
            for group in (LAYOUT, VALUES, FILE)
        }

    @cached_property
    def for_select(self) -> dict[str, Any] | None:
        """If the table has a measured response, even a refused one: what takes it to Select."""
        table = self._table or Table()
        read = table.experiments or table.sheet
        if not (read and self.question.offers_select and (responses := measured_responses(read))):
            return None
        state = self.state()
        kept = ("study", "example", *(option.name for option in SELECT.reading_options))
        parameters = {name: state[name] for name in kept if name in state}
        parameters["table"] = state.get(self._text_box, "")
        if len(responses) == 1:
            parameters["response"] = responses[0]
        return {"responses": listing(responses), "parameters": parameters}

    @cached_property
    def upload_ticket(self) -> str:
        """For a file that other options could read differently than its cells in the text box."""
        if not (self._upload and self._table):
            return ""
        box = self._in_text_box
        is_whole = box and box is self._table.sheet and not box.notices
        if is_whole and not any(self.data.get(option.name) for option in FILE_OPTIONS):
            return ""
        return keep_upload(self._upload, self.data.get(self._text_box, ""))
