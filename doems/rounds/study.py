"""A study, and the one table that its rounds make."""

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from doems.reading import ID_TITLE
from doems.reading.values import number_in
from doems.rounds.columns import RESPONSE, Cells, in_order, is_node, is_treatment, node_in

MAX_ROUNDS = 100
# No row has this key, as keys count from 1.
WITHDRAWN = 0
# These say what values mean, so they hold for the whole study. The others describe one file.
SCALE_OPTIONS = ("p", "over", "discretise", "thresholds")
# These choose among the nodes of the joined rounds.
CHOICE_OPTIONS = ("nodes", "outputs")


@dataclass(frozen=True)
class Round:
    """One file of a study: what was given, and what the study counted of it.

    Each row of a study has a key, a whole number. A round holds the rows that it brought under new
    keys, and the earlier rows that it corrected or filled in under their own.
    """

    id: str
    name: str
    added: datetime
    # The file as CSV, and the reading options with which it was read.
    table: str
    options: dict[str, str]
    # What was counted, in the layout of a planned sheet.
    columns: tuple[str, ...]
    rows: dict[int, tuple[str, ...]]
    has_outcomes: bool
    # Whether `rows` are all of `table`, as they usually are in a first round.
    is_whole: bool
    # The number of the last earlier round whose rows the file holds again, or 0.
    repeats: int = 0
    # Where that is in doubt, the other number that it could be.
    recount: int | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # For each node whose cells were words: those words, from level 0 up.
    words: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # For each row that the round brought, the identifier that it bears in a sheet.
    identifiers: dict[int, str] = field(default_factory=dict)
    # A digest of the file's cells, by which the same file is known when it comes again.
    digest: str = ""
    # Whether the user gave `repeats`, so that it must not be guessed again.
    repeats_was_given: bool = False
    # For each row of the file, the key of the row that it became or repeated. It is None for a
    # row that was not counted, and WITHDRAWN for a copy of a row that has since been removed.
    # Rounds saved in format 1 have no keys.
    keys: tuple[int | None, ...] = ()
    # The study's settings that came with this round, and the values that they took the place of.
    settings: dict[str, str] = field(default_factory=dict)
    replaced_settings: dict[str, str] = field(default_factory=dict)

    @property
    def layout(self) -> dict[str, str]:
        """The reading options that describe this one file."""
        return {name: value for name, value in self.options.items() if name not in SCALE_OPTIONS}

    def last_rows(self, count: int) -> dict[int, tuple[str, ...]]:
        return {key: self.rows[key] for key in list(self.rows)[-count:]}

    def cells(self) -> dict[int, Cells]:
        return {
            key: {title: cell for title, cell in zip(self.columns, row, strict=True) if cell}
            for key, row in self.rows.items()
        }


@dataclass(frozen=True)
class Study:
    """A campaign's rounds, in the order in which they were added.

    `settings` are parameters of the workbench, as they would be typed: thresholds, the prior and
    constraints. `first_plan` has the experiments, in words, of a plan that was saved before there
    were any data, and `first_sheet` is its sheet.
    """

    title: str
    settings: dict[str, str] = field(default_factory=dict)
    rounds: tuple[Round, ...] = ()
    first_sheet: str = ""
    first_plan: tuple[str, ...] = ()

    @property
    def columns(self) -> list[str]:
        return in_order(title for each in self.rounds for title in each.columns)

    @property
    def nodes(self) -> list[str]:
        return list(dict.fromkeys(node_in(title)[0] for title in self.columns if is_node(title)))

    @property
    def has_outcomes(self) -> bool:
        """Whether a network's outputs have been measured. A worksheet has `responses` instead."""
        return any(each.has_outcomes for each in self.rounds)

    @property
    def responses(self) -> list[str]:
        """The names of a worksheet's responses that hold a measured number."""
        titles = (
            title
            for each in self.rounds
            for place, title in enumerate(each.columns)
            if title.endswith(RESPONSE)
            and any(number_in(row[place]) is not None for row in each.rows.values())
        )
        return [title.removesuffix(RESPONSE) for title in dict.fromkeys(titles)]

    def rows(self) -> dict[int, Cells]:
        """By key. A round that does not mention a treatment did not apply it."""
        rows: dict[int, Cells] = {}
        treatments = list(filter(is_treatment, self.columns))
        for each in self.rounds:
            rows |= each.cells()
            if not_given := {title: "0" for title in treatments if title not in each.columns}:
                rows |= {key: rows[key] | not_given for key in each.rows}
        return rows

    def new_rows(self) -> list[list[int]]:
        """For each round, the keys of the rows that it was the first to hold."""
        seen: set[int] = set()
        found = []
        for each in self.rounds:
            found.append([key for key in each.rows if key not in seen])
            seen.update(each.rows)
        return found

    def identifiers(self) -> dict[int, str]:
        return {key: name for each in self.rounds for key, name in each.identifiers.items()}

    def table(self, *, identified: bool = False) -> str:
        """All rounds as CSV, to be read with `parameters`.

        With `identified`, any sheet that continues the table names its rows as the study does.
        """
        if only := self.only_file:
            return only.table
        return self.joined(identified=identified)

    def parameters(self) -> dict[str, str]:
        """The reading options of `table`, and the other settings."""
        if only := self.only_file:
            return only.layout | self.settings
        return self.joined_parameters()

    def joined(self, rounds: int | None = None, *, identified: bool = False) -> str:
        """The first so many rounds as CSV, in the layout of a planned sheet."""
        rows = replace(self, rounds=self.rounds[:rounds]).rows()
        if not identified:
            return _csv(self.columns, rows.values())
        identifiers = self.identifiers()
        named = (cells | {ID_TITLE: identifiers.get(key, "")} for key, cells in rows.items())
        return _csv([*self.columns, ID_TITLE], named)

    def joined_parameters(self) -> dict[str, str]:
        return {name: value for name, value in self.settings.items() if name != "names"}

    @property
    def only_file(self) -> Round | None:
        """A lone file stands as it was given, so that results name its own rows."""
        if len(self.rounds) == 1 and self.rounds[0].is_whole:
            return self.rounds[0]
        return None


def _csv(columns: list[str], rows: Iterable[Mapping[str, str]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
