"""A table as columns, which can name any cell's place in the user's file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from doems.errors import InputError, excerpt
from doems.reading.advice import Advice, Remedy, remedies_of
from doems.reading.cells.sheet import Sheet
from doems.reading.layout.headings import Meaning, gene_in, marked_columns, means, tag_of
from doems.reading.options import roles_text
from doems.wording import listing, rows_text


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # in the user's file
    title: str
    cells: list[str]
    role: str = ""  # empty until it is decided
    name: str = ""  # of the node that it is about
    inverted: bool = False  # high values mean off
    # Each cell's row and column in the file, if the cells were gathered from several columns.
    places: list[tuple[int, int]] = field(default_factory=list)
    position: int = 0  # among the file's columns that hold anything, from 1; 0 if it was derived
    is_stated: bool = False  # the user gave the role, in `roles` or in the title
    is_guessed: bool = False
    # Labels may turn out to name runs or conditions, or to hold a time.
    may_be_key: bool = False
    in_sample_sheet: bool = False

    def means(self, meanings: Meaning) -> bool:
        return means(self.title, meanings)

    def having_role(self, role: str) -> "Column":
        """The column with a role that is no longer in doubt."""
        return replace(self, role=role, is_guessed=False, may_be_key=False)

    def derived(self, title: str, cells: list[str], role: str) -> "Column":
        """A new column that was worked out from this one's cells."""
        return Column(
            self.number,
            title,
            cells,
            role,
            name=title,
            places=self.places,
            in_sample_sheet=self.in_sample_sheet,
        )


def with_marks(columns: list[Column]) -> list[Column]:
    """Each column gets its node's name, and any role that its title marks, as A_next does."""
    marked = marked_columns({column.title for column in columns})

    def with_mark(column: Column) -> Column:
        role, name = marked.get(column.title, ("", column.title))
        return replace(column, role=role, name=name, is_stated=bool(tag_of(column.title)))

    return list(map(with_mark, columns))


def find_column(name: str, columns: Sequence[Column]) -> Column | None:
    """The only column with this title or about this node; failing that, in any letter case."""
    for fold in (str, str.lower):
        for label in ("title", "name"):
            found = [c for c in columns if fold(getattr(c, label)) == fold(name.strip()) != ""]
            if len(found) == 1:
                return found[0]
    found = [column for column in columns if gene_in(column.name).lower() == name.lower()]
    return found[0] if len(found) == 1 and name else None


def key_of(column: Column, columns: Sequence[Column]) -> str:
    """How the option `roles` names this column: by its title, or else by its position."""
    if find_column(column.title, columns) and not column.title.isdecimal():
        return column.title
    return str(column.position or columns.index(column) + 1)


class Split(NamedTuple):
    """How names were taken apart."""

    pattern: str
    fields: tuple[str, ...]
    names: list[tuple[str, tuple[str, ...]]]

    def examples(self) -> list[tuple[str, tuple[str, ...]]]:
        """The first two names and the last, which is likely to differ in every part."""
        return self.names[:2] + self.names[2:][-1:]


@dataclass(frozen=True)
class Table:
    """A row is an experiment. Words and numbers are the user's, even if it was transposed."""

    columns: list[Column]
    row_numbers: list[int]
    source: Sheet  # the file's cells, without the nodes that were not kept
    row_word: str = "row"
    has_header: bool = True
    is_worksheet: bool = False
    was_long: bool = False
    is_exact: bool = False  # its format states each column's role and each row's keys
    is_narrowed: bool = False  # some nodes were cut away unread
    split: Split | None = None
    settled: frozenset[str] = frozenset()  # entries of “roles” that have had their effect

    @property
    def transposed(self) -> bool:
        return self.row_word == "column"

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def labels(self) -> list[Column]:
        """The columns that may say which sample a row is."""
        return [column for column in self.columns if column.may_be_key or column.role == "sample"]

    @property
    def measured_names(self) -> list[str]:
        return [c.name for c in self.having("input", "output", "readout") if not c.may_be_key]

    def only(self, rows: Sequence[int]) -> "Table":
        columns = [
            replace(
                column,
                cells=[column.cells[row] for row in rows],
                places=[column.places[row] for row in rows] if column.places else [],
            )
            for column in self.columns
        ]
        return replace(self, columns=columns, row_numbers=[self.row_numbers[row] for row in rows])

    def replacing(self, old: Column, new: list[Column]) -> "Table":
        columns = [made for column in self.columns for made in (new if column is old else [column])]
        return replace(self, columns=columns)

    def with_roles(self, roles: Mapping[Column, str]) -> "Table":
        columns = [c.having_role(roles[c]) if c in roles else c for c in self.columns]
        return replace(self, columns=columns)

    def remedy(self, label: str, column: Column, role: str) -> Remedy:
        return Remedy(label, {"roles": roles_text({key_of(column, self.columns): role})})

    def describe(self, column: Column) -> str:
        title = f" ({excerpt(column.title)})" if column.title else ""
        if column.in_sample_sheet:
            return f"The sample sheet's column {column.number}{title}"
        return f"{'Row' if self.transposed else 'Column'} {column.number}{title}"

    def place(self, row: int, column: Column) -> str:
        down, across = (
            column.places[row] if column.places else (self.row_numbers[row], column.number)
        )
        where = self.describe(replace(column, number=across))
        word = "row" if column.in_sample_sheet else self.row_word
        return f"{word.capitalize()} {down}, {where[0].lower()}{where[1:]}"

    def rows_text(self, rows: Iterable[int]) -> str:
        return lines_text([self.row_numbers[row] for row in rows], self.row_word)

    def error(self, row: int, column: Column, problem: str, field: str | None = None) -> InputError:
        message = f"{self.place(row, column)} {problem}"
        return InputError(Advice(message, *remedies_of(problem)), field)


def lines_text(numbers: list[int], word: str) -> str:
    numbers = list(dict.fromkeys(numbers))  # a row of the file may hold several samples
    if word == "column":
        return f"column{'s' * (len(numbers) > 1)} {listing(numbers)}"
    return rows_text(numbers)
