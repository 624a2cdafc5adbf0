"""What declares a question, and what its function is given to work with."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from doems import Budget, Experiments
from doems.networks import PriorLike
from doems.option import Option
from doems.reading import FILE, LAYOUT, VALUES, options_in

Answer = TypeVar("Answer")
Result = TypeVar("Result")

# Gives the offset and the limit of the items that were asked for. Its argument, if there is one,
# is the most items that can be written quickly.
Window: TypeAlias = Callable[..., tuple[int, int | None]]

# The reading options that still apply once a file's cells are text, and those that do not.
TABLE_OPTIONS = options_in(LAYOUT, VALUES)
FILE_OPTIONS = options_in(FILE)


class Request(ABC):
    """One asking of a question: by a page, a JSON route or a command."""

    # The format that was asked for. It is None for a page that is to be shown, and for a route.
    format: str | None
    # Whether a page or one of its downloads asks, and not a JSON route or a command.
    on_page = False

    @abstractmethod
    def value_of(self, option: Option) -> Any:
        """What the user gave, or else the option's default."""

    def given(self, *options: Option) -> dict[str, Any]:
        """As keyword arguments. An option without a value is left to the library's default."""
        values = ((option.name, self.value_of(option)) for option in options)
        return {name: value for name, value in values if value is not None}

    def mentions(self, option: Option) -> bool:
        """Whether the option was named at all, even with no value."""
        return self.value_of(option) is not None

    @abstractmethod
    def table(self) -> Experiments:
        """The user's table, read with the reading options."""

    @abstractmethod
    def prior(self, *nodes: object) -> PriorLike | None:
        """What is known beforehand. `nodes` are those of `embedded`, to shorten a long upload."""

    @abstractmethod
    def ask(self, function: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
        """Call a function or a method of the library, and give it this request's budget."""

    @abstractmethod
    def budget_after_reading(self, experiments: Experiments) -> Budget:
        """For a search that always uses its whole budget, on a table that may be slow to read."""

    @abstractmethod
    def follow_up(
        self, option: Option, *, whatever_it_names: bool = False
    ) -> AbstractContextManager[None]:
        """A further step. If it fails, a page says so at this option and still shows the rest.

        A fault that names another option is shown there instead, unless `whatever_it_names`.
        """

    @abstractmethod
    def fill_in(self, option: Option, value: object) -> None:
        """Let a page show, and its links hold, the value that was chosen for an empty option."""


@dataclass(frozen=True, eq=False)
class Question(Generic[Answer]):
    name: str
    summary: str
    options: tuple[Option, ...]
    run: Callable[[Request], Answer]
    as_json: Callable[[Answer, Window], dict[str, Any]]
    # The box for a typed or pasted table, if the question reads one.
    table: Option | None = None
    # The reading options that the user may set for that table, and those that are always the same.
    reading_options: tuple[Option, ...] = (*TABLE_OPTIONS, *FILE_OPTIONS)
    always_read_with: Mapping[str, str] = field(default_factory=dict)
    # Other names under which links and programs may give an option.
    aliases: Mapping[str, Option] = field(default_factory=dict)
    # A page offers these beside its result, and not in the form that comes first.
    offered_later: tuple[Option, ...] = ()
    # Options of another question, which this one's page hands back when the user goes there.
    carried: tuple[Option, ...] = ()
    # Whether its page leads to Select when the table has a measured response.
    offers_select: bool = False

    def overruled_aliases(self, given: Mapping[str, Sequence[object]]) -> list[str]:
        """Those that were given in vain, since their option has a value under its own name."""
        return [alias for alias, option in self.aliases.items() if any(given.get(option.name, ()))]

    @property
    def all_options(self) -> tuple[Option, ...]:
        """Its own, and those that say how its table is read."""
        return (*self.options, *self.reading_options) if self.table else self.options
