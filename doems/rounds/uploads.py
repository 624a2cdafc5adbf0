"""A round's file, read and laid out as a planned sheet."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, fields, replace
from hashlib import sha256
from typing import Any

from doems.algebra import default_names, node_names
from doems.reading import (
    MISSING,
    Experiments,
    Options,
    Reading,
    checked_options,
    continued_sheet,
    experiments_in,
    records_in,
    transitions_of,
)
from doems.reading.layout.table import lines_text
from doems.reading.levels.scales import scales_of
from doems.reading.sheets.identifiers import batch_for, batch_of, identifiers_of
from doems.reading.values import is_missing, number_in
from doems.rounds.columns import LABEL, RESPONSE, Rows, is_outcome, run_of
from doems.rounds.known import KnownRows
from doems.rounds.words import Words, words_in

# A round is kept as text, so these have done their work once it is read.
_FILE_OPTIONS = ("sheet", "encoding")


@dataclass(frozen=True)
class Upload:
    """A file as the reader understood it. Its rows are numbered from 1."""

    table: str
    digest: str
    options: dict[str, str]
    columns: list[str]
    rows: Rows
    # For each row, its number in the user's file. Several rows may come from one line.
    numbers: list[int]
    # What the user would call a row: “column” in a table with its nodes in rows.
    row_word: str
    # The identifiers that the file gives its rows, and unused letters from which to make others.
    identifiers: dict[int, str]
    spare_batch: str
    # The rows that still await their outcome.
    unfilled: frozenset[int]
    has_outputs: bool
    # The nodes whose values were cut into levels, and those with only cells such as “on”.
    measured_nodes: frozenset[str]
    stated_nodes: frozenset[str]
    words: Words
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    # The rows that were taken out, as they were copied from a round that has been removed.
    withdrawn: frozenset[int] = frozenset()
    # The keys of the study's rows whose unchanged copies in the file were not read.
    skipped: frozenset[int] = frozenset()

    @property
    def holds_only_planned_rows(self) -> bool:
        """Whether it is a sheet of ours without its first row, and so without a whole table."""
        is_named = len(self.identifiers) == len(self.numbers)
        return is_named and not any(name.endswith("-01") for name in self.identifiers.values())

    @property
    def has_outcomes(self) -> bool:
        return self.has_outputs and not self.rows.keys() <= self.unfilled

    def lines(self, rows: Iterable[int]) -> str:
        """These rows in the user's terms, such as “rows 2 to 5”."""
        return lines_text(sorted({self.numbers[row - 1] for row in rows}), self.row_word)

    def without(self, rows: Set[int], lower_case_titles: Set[str]) -> "Upload":
        columns = [title for title in self.columns if title.casefold() not in lower_case_titles]
        kept = {
            number: {title: cells[title] for title in columns if title in cells}
            for number, cells in self.rows.items()
            if number not in rows
        }
        return replace(self, columns=columns, rows=kept, withdrawn=frozenset(rows))


def upload_of(reading: Reading, typed: dict[str, str], known: KnownRows) -> Upload:
    """The rows of a file that was read with the options `typed`, for this study."""
    experiments = experiments_in(reading)
    records = records_in(experiments)
    counted = tuple(row._replace(number=place) for place, row in enumerate(records.rows, 1))
    experiments = replace(experiments, _records=replace(records, rows=counted))
    columns, rows = _as_sheet(experiments, known.study.settings.get("names", ""))
    rows = _without_missing_responses(rows, columns)
    given = {row.number for row in counted if row.identifier}
    identifiers = enumerate(identifiers_of(records) if given else (), 1)
    batches = {batch_of(name) for name in (*known.keys, *(row.identifier for row in counted))}
    table = reading.as_text()
    return Upload(
        table=table,
        digest=digest_of(table),
        options={name: value for name, value in typed.items() if name not in _FILE_OPTIONS},
        columns=columns,
        rows=rows,
        numbers=[row.number for row in records.rows],
        row_word=reading.table.row_word,
        identifiers={number: name for number, name in identifiers if number in given},
        spare_batch=batch_for(records, taken=batches),
        unfilled=_without_outcome(experiments, rows),
        has_outputs=bool(experiments.outputs),
        measured_nodes=frozenset(name for name, _ in records.cuts),
        stated_nodes=frozenset(
            name
            for name, scale in reading.scales.items()
            if not scale.words and all(number_in(cell) is None for cell in scale.levels)
        ),
        words=words_in(reading, records),
        notes=_lasting_notices(reading),
    )


def digest_of(table: str) -> str:
    return sha256(table.encode()).hexdigest()


def options_from(typed: Mapping[str, str]) -> Options:
    """The reading options among parameters that are all text."""
    values: dict[str, Any] = {}
    for option in fields(Options):
        text = values[option.name] = typed.get(option.name, "")
        if option.type in (bool, bool | None):
            values[option.name] = {"true": True, "false": False}.get(text, text or None)
        elif option.type == int | None:
            values[option.name] = int(text) if text.isdecimal() else text or None
    return checked_options(**values)


def _lasting_notices(reading: Reading) -> tuple[str, ...]:
    """The notices but those about levels, since all rounds are cut and numbered together."""
    about_levels: list[str] = []
    scales_of(reading.table, reading.roles, reading.options, about_levels)
    return tuple(notice for notice in reading.notices if notice not in about_levels)


def _as_sheet(experiments: Experiments, names: str) -> tuple[list[str], Rows]:
    records = records_in(experiments)
    if names and records.names == default_names(len(records.names)) and not records.outputs:
        records = replace(records, names=node_names(names, len(records.names)))
        experiments = replace(experiments, _records=records)
    header, lines = continued_sheet(experiments, [])
    columns = [
        f"{title.removesuffix(LABEL)} {place}{LABEL}" if title in header[:place] else title
        for place, title in enumerate(header)
    ]
    return columns, {
        number: {title: str(cell) for title, cell in zip(columns, line, strict=True) if cell != ""}
        for number, line in zip(_written_rows(experiments, len(lines)), lines, strict=True)
    }


def _without_missing_responses(rows: Rows, columns: list[str]) -> Rows:
    """A response such as “n/a” is an empty cell, so that it neither counts nor corrects."""
    if not (responses := {title for title in columns if title.endswith(RESPONSE)}):
        return rows
    return {
        number: {
            title: cell
            for title, cell in cells.items()
            if not (title in responses and is_missing(cell))
        }
        for number, cells in rows.items()
    }


def _written_rows(experiments: Experiments, count: int) -> list[int]:
    """The numbers of the rows that a sheet shows, which leaves out any wholly empty row."""
    rows = records_in(experiments).rows
    if count < len(rows):
        rows = tuple(row for row in rows if {*row.inputs, *row.outputs} != {None} or row.holds)
    return [row.number for row in rows]


def _without_outcome(experiments: Experiments, rows: Rows) -> frozenset[int]:
    """The lone rows and the whole runs of which nothing was measured.

    An empty row within a measured run must stay, or a step would skip it.
    """
    if not experiments.outputs:  # a worksheet's responses, if any, are all that is measured
        done = {number for number, cells in rows.items() if any(map(is_outcome, cells))}
        return frozenset(rows.keys() - done if done else ())

    def experiment(number: int) -> str | int:
        run = run_of(rows.get(number, {}))
        return number if run is None else run

    table = transitions_of(experiments)
    filled = (table.outputs != MISSING).any(axis=1)
    blank = {experiment(number) for number in table.rows[~filled].tolist()}
    blank -= {experiment(number) for number in table.rows[filled].tolist()}
    # Where every node is held, nothing is left to fill in.
    outputs = set(experiments.outputs)
    settled = (row for row in records_in(experiments).rows if row.steady)
    blank -= {row.number for row in settled if outputs <= {hold.node for hold in row.holds}}
    return frozenset(number for number in rows if experiment(number) in blank)
