"""What every workbench form does: check, compute, and ask again."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from django.http import QueryDict

from doems_site.rendering.forms import Form
from doems_site.serving import slots

Result = TypeVar("Result")
Answer = TypeVar("Answer")


class WorkbenchForm(Form, Generic[Result]):
    main_field: str

    @abstractmethod
    def _call(self) -> Result: ...

    def ask(self, question: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
        """Call the library within the site's budget, unless `options` hold a smaller one."""
        return question(*arguments, **{"budget": slots.site_budget(), **options})

    def answer(self) -> Result | None:
        """The result, or None if the form has errors. The caller holds a slot."""
        if self.is_valid():
            with self.blaming("file" if self.files else self.main_field):
                return slots.in_background(self._call)
        return None

    def state(self) -> QueryDict:
        """The input as text, for links and buttons that ask the same question again."""
        query = QueryDict(mutable=True)
        query.update({name: str(self.data[name]) for name in self.fields if self.data.get(name)})
        return query
