"""What every workbench form does: check, compute, and ask again."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from django.http import QueryDict

from doems_site.rendering.forms import Form
from doems_site.serving.calls import Calls, ExpiredError
from doems_site.serving.jobs import StoppedError

Result = TypeVar("Result")
Answer = TypeVar("Answer")


class WorkbenchForm(Form, Generic[Result]):
    main_field: str
    shown_as_page = False
    stopped: StoppedError | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.calls = Calls(str(self.data.get("stamp", "")))

    @abstractmethod
    def _call(self) -> Result: ...

    def ask(self, question: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
        return self.calls.ask(question, *arguments, **options)

    @property
    def stamp(self) -> str:
        return self.calls.stamp

    @property
    def is_repeatable(self) -> bool:
        return self.calls.are_repeatable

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

    def answer(self) -> Result | None:
        """The result, or None if the form has errors."""
        if self.is_valid():
            with self.blaming("file" if self.files else self.main_field):
                return self._call()
        return None

    def state(self) -> QueryDict:
        """The input as text, for links and buttons that ask for the same result again."""
        query = QueryDict(mutable=True)
        query.update({name: str(self.data[name]) for name in self.fields if self.data.get(name)})
        if self.stamp:
            query["stamp"] = self.stamp
        return query
