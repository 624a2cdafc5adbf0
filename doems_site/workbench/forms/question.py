"""The form of a question: it checks the input, runs the question, and can ask it again."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.forms import BoundField
from django.http import QueryDict

from doems import Budget, Experiments, InputError
from doems.limits import MAX_KEPT_CELLS
from doems.option import Option
from doems.reading import records_in
from doems_site.questions.analyze import SEARCH
from doems_site.questions.options import PRIOR, PRIOR_FILE, PRIOR_MODE
from doems_site.questions.question import Question, Request
from doems_site.rendering.forms import Form
from doems_site.serving import slots
from doems_site.serving.calls import Calls, ExpiredError
from doems_site.serving.jobs import StoppedError
from doems_site.workbench.forms.priors import joined_prior

Answer = TypeVar("Answer")

# A brief search takes so long. With the time to draw it, a page then comes within two seconds.
BRIEF_SECONDS = 1.4
# The shares of the site's time that go on drawing a page, and on reading the largest table.
_DRAWING_SHARE, _READING_SHARE = 0.05, 0.45


class QuestionForm(Form, Generic[Answer]):
    """`form_for` gives each question a subclass, which has a field for each of its options.

    The data are text, as it could have been typed. Only `amend` changes them afterwards.
    """

    question: Question[Answer]

    def __init__(
        self,
        data: Mapping[str, Any] | None = None,
        files: Any = None,
        *,
        on_page: bool = False,
        initial: dict[str, Any] | None = None,
    ) -> None:
        self.data: dict[str, Any]
        super().__init__(None if data is None else self._own_copy(data), files, initial=initial)
        self.on_page = on_page
        self.calls = Calls(str(self.data.get("stamp", "")))
        self.stopped: StoppedError | None = None

    def _own_copy(self, data: Mapping[str, Any]) -> dict[str, Any]:
        """With each option under its own name. That name counts for more than an alias."""
        own = dict(data.items())
        for alias, option in self.question.aliases.items():
            if own.get(alias) and not own.get(option.name):
                own[option.name] = own.pop(alias)
        return own

    def is_given(self, name: str) -> bool:
        return bool(str(self.data.get(name) or "").strip()) and name in self.cleaned_data

    def value_of(self, option: Option) -> Any:
        return self.cleaned_data[option.name] if self.is_given(option.name) else option.default

    def amend(self, texts: Mapping[str, str]) -> None:
        """Go on as if the user had typed these. The page shows them, and its links hold them."""
        self.data.update(texts)
        self.cleaned_data.update(
            {name: self.fields[name].to_python(self[name].data) for name in texts}
        )

    @property
    def budget(self) -> Budget:
        whole = slots.site_budget()
        if SEARCH not in self.question.options:
            return whole
        usual = "brief" if self.on_page and not self.data.get("format") else "long"
        if (self.value_of(SEARCH) or usual) == "long":
            return whole
        return replace(whole, seconds=min(BRIEF_SECONDS, whole.seconds))

    def answer(self) -> Answer | None:
        """None if the form has errors that leave nothing to show."""
        if self.is_valid():
            with self.blaming(self._main_field):
                self.join_prior_file()  # This comes first, so that a refused table loses no file.
                return self.question.run(_FormRequest(self))
        return None

    @property
    def _main_field(self) -> str:
        """A fault that names no field is shown beside this one."""
        return self.question.options[0].name

    def experiments(self) -> Experiments:
        raise TypeError(f"The question {self.question.name} declares no table.")

    def join_prior_file(self, *nodes: object) -> None:
        """Move an uploaded prior into the text box. A long one waits until `nodes` are known."""
        if file := self.cleaned_data.get(PRIOR_FILE.name):
            typed, mode = self.value_of(PRIOR) or "", self.value_of(PRIOR_MODE)
            if (text := joined_prior(typed, file, mode, *nodes)) is not None:
                self.amend({PRIOR.name: text})
                self.cleaned_data[PRIOR_FILE.name] = None
            elif nodes:
                message = "Name the nodes to take from so long a prior, and choose its file again."
                raise InputError(message, "names")

    @contextmanager
    def blaming(self, field: str | None, *, whatever_it_names: bool = False) -> Iterator[None]:
        try:
            with super().blaming(field, whatever_it_names=whatever_it_names):
                yield
        except ExpiredError as error:
            self.add_error(None, str(error))
        except StoppedError as error:
            self.stopped = error
            self.add_error(None, str(error))

    def later_fields(self) -> list[BoundField]:
        return [self[option.name] for option in self.question.offered_later]

    def state(self) -> QueryDict:
        """The input as text, for links and buttons that ask for the same result again."""
        query = QueryDict(mutable=True)
        query.update({name: str(self.data[name]) for name in self.fields if self.data.get(name)})
        query.update(self.carried)
        if self.calls.stamp:
            query["stamp"] = self.calls.stamp
        return query

    @cached_property
    def carried(self) -> dict[str, str]:
        """What the user told another page. A prior that came as a file goes on as text."""
        texts = {each.name: str(self.data.get(each.name, "")) for each in self.question.carried}
        if PRIOR.name in texts and (file := self.files.get(PRIOR_FILE.name)):
            mode = texts[PRIOR_MODE.name] or str(PRIOR_MODE.default)
            with suppress(InputError):  # The other page would refuse it too.
                joined = joined_prior(texts[PRIOR.name], file, mode, *self._nodes_for_prior())
                texts[PRIOR.name] = joined or texts[PRIOR.name]
        return {name: text for name, text in texts.items() if text}

    def _nodes_for_prior(self) -> tuple[object, ...]:
        return ()


class _FormRequest(Request):
    def __init__(self, form: QuestionForm[Any]) -> None:
        self._form, self.on_page = form, form.on_page
        self.format = form.data.get("format") or None

    def value_of(self, option: Option) -> Any:
        return self._form.value_of(option)

    def mentions(self, option: Option) -> bool:
        return option.name in self._form.data

    def table(self) -> Experiments:
        return self._form.experiments()

    def prior(self, *nodes: object) -> list[str]:
        """As lines, so that no text is taken for the name of a file on the server."""
        self._form.join_prior_file(*nodes)
        return str(self.value_of(PRIOR) or "").splitlines()

    def ask(self, function: Any, *arguments: Any, **options: Any) -> Any:
        return self._form.calls.ask(function, *arguments, **{"budget": self._form.budget} | options)

    def budget_after_reading(self, experiments: Experiments) -> Budget:
        """By the table's size, and not by the clock: a kept result is found by its budget too."""
        records, whole = records_in(experiments), self._form.budget
        cells = len(records.rows) * (len(records.names) + len(records.outputs))
        reading = _READING_SHARE * min(1, cells / MAX_KEPT_CELLS)
        return replace(whole, seconds=whole.seconds * (1 - _DRAWING_SHARE - reading))

    def follow_up(self, option: Option, *, whatever_it_names: bool = False) -> Any:
        return self._form.blaming(option.name, whatever_it_names=whatever_it_names)

    def fill_in(self, option: Option, value: object) -> None:
        self._form.amend({option.name: str(value)})
