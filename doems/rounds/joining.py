"""The round that a file makes, once it is known which of its rows the study holds already."""

import secrets
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count

from doems.errors import InputError, excerpt
from doems.reading import is_routine
from doems.reading.sheets.identifiers import batch_of
from doems.rounds.columns import Rows, is_node, is_outcome, shown_name
from doems.rounds.common_scale import levels_restated, scale_warnings
from doems.rounds.comparing import amended, conflicts
from doems.rounds.known import KnownRows
from doems.rounds.repeats import Repeats
from doems.rounds.runs import NamedRuns, with_runs_named
from doems.rounds.study import WITHDRAWN, Round, Study
from doems.rounds.uploads import Upload
from doems.wording import count_of, listing


def joined(
    known: KnownRows,
    upload: Upload,
    repeats: Repeats,
    *,
    settings: Mapping[str, str],
    name: str,
    repeats_was_given: bool,
) -> Study:
    """The study with one more round. `settings` came with the file, and hold for all rounds."""
    study, counted = known.study, _Count(known, upload, repeats)
    replaced = {setting: study.settings.get(setting, "") for setting in settings}
    # The cautions about a first file were shown with the result that was saved.
    cautions = [note for note in new_notices(study, upload) if not is_routine(note)]
    cautions = cautions if study.rounds else []
    warnings = [
        *map(str, cautions),
        *upload.warnings,
        *counted.corrections(),
        *(() if repeats_was_given else counted.doubts()),
        *scale_warnings(known, upload, list(counted.new.rows.values())),
        *_about_replaced_settings(settings, replaced if study.has_outcomes else {}),
    ]
    keys = dict(zip(counted.new.rows, count(max(known.rows, default=0) + 1), strict=False))
    identifiers = {key: _identifier(number, upload, known) for number, key in keys.items()}
    rows = counted.amended | {key: counted.new.rows[number] for number, key in keys.items()}
    rows |= levels_restated(known, upload, rows)
    keys |= {number: key for key, number in repeats.pairs.items()}
    keys |= dict.fromkeys(upload.withdrawn, WITHDRAWN)
    used_titles = (title for cells in rows.values() for title in cells)
    columns = tuple(dict.fromkeys([*upload.columns, *used_titles]))
    added = Round(
        id=secrets.token_hex(4),
        name=name,
        added=datetime.now(UTC).replace(microsecond=0),
        table=upload.table,
        options=upload.options,
        columns=columns,
        rows={key: tuple(rows[key].get(title, "") for title in columns) for key in sorted(rows)},
        has_outcomes=upload.has_outcomes,
        is_whole=not study.rounds and not upload.withdrawn,
        repeats=repeats.last_round,
        recount=repeats.alternative,
        notes=(*counted.notes(), *(str(note) for note in upload.notes if note not in cautions)),
        warnings=tuple(warnings),
        words=upload.words,
        identifiers=identifiers,
        digest=upload.digest,
        repeats_was_given=repeats_was_given,
        keys=tuple(map(keys.get, range(1, len(upload.numbers) + 1))),
        settings=dict(settings),
        replaced_settings=replaced,
    )
    return replace(study, settings=study.settings | added.settings, rounds=(*study.rounds, added))


def _identifier(number: int, upload: Upload, known: KnownRows) -> str:
    """A new row keeps the identifier that it came with, unless another row of the study has it."""
    given = upload.identifiers.get(number)
    return given if given and given not in known.keys else f"{upload.spare_batch}-{number:02}"


def new_notices(study: Study, upload: Upload) -> list[str]:
    """What the reader says of this file, and said of no earlier one."""
    usual = {note for each in study.rounds for note in (*each.notes, *each.warnings)}
    return [note for note in upload.notes if note not in usual]


def _about_replaced_settings(new: Mapping[str, str], old: Mapping[str, str]) -> Iterator[str]:
    for name, before in old.items():
        if new[name] != before:
            instead = f", in place of {excerpt(before)}," if before else ""
            yield (
                f"“{name}” came with this round as {excerpt(new[name])}, and holds for all "
                f"rounds{instead} unless this one is removed."
            )


class _Count:
    """Each row of a file is new, amends an earlier row, repeats one, or awaits its outcome."""

    def __init__(self, known: KnownRows, upload: Upload, repeats: Repeats) -> None:
        self.earlier, self.upload, self.repeats = known.rows, upload, repeats
        unpaired = upload.rows.keys() - repeats.pairs.values()
        # Until there are outcomes, settings are all that a study has, and so they count.
        has_results = known.study.has_outcomes or known.study.responses
        self.waiting = upload.unfilled & unpaired if has_results else frozenset[int]()
        self.new: NamedRuns = with_runs_named(
            {number: upload.rows[number] for number in sorted(unpaired - self.waiting)},
            file_rows=upload.rows,
            earlier=self.earlier,
            pairs=repeats.pairs,
        )
        self.amended: Rows = {}
        for key, number in repeats.pairs.items():
            is_filled = number not in upload.unfilled
            if is_filled and (cells := amended(self.earlier[key], upload.rows[number])):
                self.amended[key] = cells
        self.corrected = {
            key: titles
            for key, cells in self.amended.items()
            if (titles := conflicts(self.earlier[key], cells))
        }
        if self.waiting and not (self.new.rows or self.amended or upload.withdrawn):
            verb = "have" if len(self.waiting) > 1 else "has"
            raise InputError(
                f"Nothing new is filled in: {upload.lines(self.waiting)} still {verb} no outcome."
            )

    def notes(self) -> Iterator[str]:
        lines, pairs = self.upload.lines, self.repeats.pairs
        # A sheet numbers the earlier runs and puts them in a block, which is no news to the user.
        completed = [
            pairs[key]
            for key, cells in self.amended.items()
            if key not in self.corrected
            and any(
                is_node(title) or is_outcome(title)
                for title in cells.keys() - self.earlier[key].keys()
            )
        ]
        repeated = len(pairs) + len(self.upload.skipped)
        if unchanged := repeated - len(completed) - len(self.corrected):
            rows = count_of(unchanged, self.upload.row_word)
            yield f"Already in the study, and counted once: {rows}."
        if completed:
            yield f"Filled in further, and counted once: {lines(completed)}."
        if self.waiting:
            yield f"Not filled in, and so left for a later round: {lines(self.waiting)}."
        if self.upload.withdrawn:
            yield (
                "Copied from a round that has been removed, and so left out: "
                f"{lines(self.upload.withdrawn)}. To count them, add this round's table again."
            )
        if self.new.continued:
            runs = listing([excerpt(name) for name in self.new.continued])
            yield f"Joined to the earlier run of that name, as the times go on: {runs}."
        if self.new.renamed:
            renamed = [f"{excerpt(old)} as {excerpt(new)}" for old, new in self.new.renamed.items()]
            yield f"Kept apart from an earlier run of the same name: {listing(renamed, 3)}."

    def corrections(self) -> Iterator[str]:
        changes = [
            f"{shown_name(title)} in {self.upload.lines([self.repeats.pairs[key]])}"
            f" from {self.earlier[key].get(title, 'none')}"
            f" to {self.amended[key].get(title, 'none')}"
            for key, titles in self.corrected.items()
            for title in titles
        ]
        if changes:
            yield f"Taken as corrections of earlier rounds: {listing(changes, 5)}."

    def doubts(self) -> Iterator[str]:
        # The planned rows of a sheet are one batch, its last. It gave any others as done already.
        named = self.upload.identifiers
        batches = {row: batch_of(named[row]) for row in self.new.rows if row in named}
        if self.repeats.pairs and len(set(batches.values())) > 1:
            planned = batches[max(batches)]
            strangers = self.upload.lines(row for row in batches if batches[row] != planned)
            yield (
                f"Counted as new, though not planned in this sheet: {strangers}. If they belong "
                "to a round that was removed, delete them from the sheet and add it again."
            )
        if (self.repeats.alternative or 0) > self.repeats.last_round:
            lines = self.upload.lines(self.repeats.doubtful_rows)
            yield f"Much like an earlier round, but counted as new replicates: {lines}."
        elif not (self.new.rows or self.amended or self.upload.withdrawn):
            yield "This file adds nothing: the study holds all its rows already."
