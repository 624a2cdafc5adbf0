"""Removing a round, which gives the study that never had it.

The later rounds are added again, each from its own file. A later sheet may hold copies of the
removed rows, and of the removed round's corrections. In the study that never had that round, the
sheet would not have held them, so they are taken out of it first.
"""

from collections.abc import Iterator
from dataclasses import replace

from doems.errors import InputError
from doems.rounds.columns import (
    BLOCK,
    LABEL,
    Cells,
    Rows,
    has_outcome,
    is_node,
    is_outcome,
    is_treatment,
    shown_name,
)
from doems.rounds.joining import joined
from doems.rounds.known import KnownRows
from doems.rounds.repeats import Repeats, repeats_in
from doems.rounds.settings import needed_settings, settings_from
from doems.rounds.study import Round, Study
from doems.rounds.titles import fitted_to
from doems.rounds.uploads import Upload
from doems.rounds.ways import read_again
from doems.rounds.words import words_of


def place_of(study: Study, round_id: str) -> int:
    for place, each in enumerate(study.rounds):
        if each.id == round_id:
            return place
    raise InputError("The study has no such round. Someone may have just removed it.")


def without_round(study: Study, round_id: str) -> Study:
    """The study without this round's rows, corrections, columns and settings."""
    place = place_of(study, round_id)
    start, later = _rewound(study, place)
    try:
        shorter = _replayed(start, later, original=study)
    except InputError:
        return _with_stored_rows(start, later, original=study)
    # A sheet has levels in place of words, so the words must keep the levels that they had.
    words = words_of(study)
    renumbered = any(words.get(name) != found for name, found in words_of(shorter).items())
    if renumbered and any(each.repeats for each in later):
        return _with_stored_rows(start, later, original=study)
    return shorter


def _rewound(study: Study, place: int) -> tuple[Study, list[Round]]:
    """The study as it was before the round at this place, and the rounds after that one.

    A setting that the user changed after a round had given it is the study's own, and stays.
    """
    settings, rounds = dict(study.settings), list[Round]()
    for each in reversed(study.rounds[place:]):
        in_force = {
            name: text for name, text in each.settings.items() if settings.get(name) == text
        }
        for name in in_force:
            settings[name] = each.replaced_settings.get(name, "")
            if not settings[name]:
                del settings[name]
        rounds.insert(0, replace(each, settings=in_force))
    return replace(study, settings=settings, rounds=study.rounds[:place]), rounds[1:]


def _replayed(study: Study, later: list[Round], original: Study) -> Study:
    identifiers = original.identifiers()
    new_keys = {key: key for each in study.rounds for key in each.rows}
    for each, before in zip(later, _studies_before(later, original), strict=True):
        known = KnownRows(study)
        upload = read_again(known, each)
        if len(upload.numbers) != len(each.keys):
            raise InputError("This round's file was read differently when it was added.")
        # The rows keep their identifiers, as sheets that bear them may still be at the bench.
        named = {
            row: identifiers[key] for row, key in enumerate(each.keys, 1) if key in identifiers
        }
        upload = replace(upload, identifiers=upload.identifiers | named)
        upload, repeats = _as_it_would_have_been(upload, each, before, known, new_keys)
        study = joined(
            known,
            upload,
            repeats,
            settings=settings_from(study, upload, each.settings),
            name=each.name,
            repeats_was_given=each.repeats_was_given,
        )
        again = replace(study.rounds[-1], id=each.id, added=each.added, digest=each.digest)
        study = replace(study, rounds=(*study.rounds[:-1], again))
        new_keys |= {
            old: new for old, new in zip(each.keys, again.keys, strict=True) if old and new
        }
    return study


def _studies_before(later: list[Round], original: Study) -> Iterator[Study]:
    for count in range(len(original.rounds) - len(later), len(original.rounds)):
        yield replace(original, rounds=original.rounds[:count])


def _as_it_would_have_been(
    upload: Upload, given: Round, before: Study, known: KnownRows, new_keys: dict[int, int]
) -> tuple[Upload, Repeats]:
    """A round's file without what it copied from the removed round, and the rows that it repeats.

    `before` is the study to which the round was added, and `known` that study without the removed
    round. `new_keys` leads from the first one's rows to those of the second.
    """
    old_rows = before.rows()
    changes = _changes(given, old_rows)
    copies, withdrawn = {}, set()
    for number, key in enumerate(given.keys, 1):
        if key in new_keys and key in old_rows:
            copies[number] = key
        elif key is not None and not _is_own(key, old_rows, changes):
            withdrawn.add(number)
    if not copies and not withdrawn:
        upload = fitted_to(known, upload)
        return upload, repeats_in(upload, known, last_round=0 if given.repeats_was_given else None)

    borrowed = _borrowed_columns(before, known.study, changes) | _dropped_columns(upload, given)
    upload = fitted_to(known, upload.without(withdrawn, borrowed))
    titles = {title.casefold(): title for title in upload.columns}
    rows = dict(upload.rows)
    for number, key in copies.items():
        changed = (titles.get(title.casefold(), title) for title in changes.get(key, ()))
        own_cells = {title: rows[number].get(title, "") for title in changed}
        # Any sheet numbers the earlier runs and puts them in a block, whichever round came first.
        written = {
            title: cell for title, cell in rows[number].items() if title.endswith((BLOCK, LABEL))
        }
        rows[number] = _filled(written | known.rows[new_keys[key]] | own_cells)
    pairs = {new_keys[key]: number for number, key in copies.items()}
    return replace(upload, rows=rows), Repeats(pairs, known.last_round_with(pairs.keys()))


def _changes(given: Round, old_rows: Rows) -> Rows:
    """For each row that a round holds, the cells that it put there. An emptied one is “”."""
    changes = {}
    for key, cells in given.cells().items():
        old = old_rows.get(key, {})
        changed = (title for title in old | cells if cells.get(title) != old.get(title))
        changes[key] = {title: cells.get(title, "") for title in changed}
    return changes


def _is_own(key: int, old_rows: Rows, changes: Rows) -> bool:
    """A row belongs to the round that brought it or, if it was a plan, to the one that ran it."""
    if key not in changes:
        return False
    old = old_rows.get(key)
    return old is None or (not has_outcome(old) and has_outcome(old | changes[key]))


def _borrowed_columns(before: Study, shorter: Study, changes: Rows) -> set[str]:
    """In lower case: the columns that only the removed round had, and that a round left unused."""
    used = {
        title
        for cells in changes.values()
        for title, cell in cells.items()
        if not (is_treatment(title) and cell == "0")
    }
    remaining = {title.casefold() for title in (*shorter.columns, *used)}
    return {title.casefold() for title in before.columns} - remaining if shorter.rounds else set()


def _dropped_columns(upload: Upload, given: Round) -> set[str]:
    """In lower case: the file's columns that left the round when an earlier one was removed."""
    if len(upload.columns) <= len(given.columns):
        return set()
    kept = {shown_name(title).casefold() for title in given.columns}
    measured = (title for title in upload.columns if is_node(title) or is_outcome(title))
    return {title.casefold() for title in measured if shown_name(title).casefold() not in kept}


def _filled(cells: Cells) -> Cells:
    return {title: cell for title, cell in cells.items() if cell}


def _with_stored_rows(study: Study, later: list[Round], original: Study) -> Study:
    """The later rounds as they were counted, less what they hold of the removed round.

    This serves where a file cannot be added again: it was saved in format 1, or it fits the study
    only through the removed round's names or words.
    """
    identifiers, removed_number = original.identifiers(), len(study.rounds) + 1
    for each, before in zip(later, _studies_before(later, original), strict=True):
        old_rows, kept_rows = before.rows(), study.rows()
        changes = _changes(each, old_rows)
        rows = {
            key: kept_rows.get(key, old_rows.get(key, {})) | cells
            for key, cells in changes.items()
            if key in kept_rows or _is_own(key, old_rows, changes)
        }
        borrowed = _borrowed_columns(before, study, {key: changes[key] for key in rows})
        columns = tuple(title for title in each.columns if title.casefold() not in borrowed)
        settings = needed_settings(study, each) | each.settings
        kept = replace(
            each,
            columns=columns,
            rows={key: tuple(row.get(title, "") for title in columns) for key, row in rows.items()},
            repeats=each.repeats - 1 if each.repeats >= removed_number else each.repeats,
            recount=None,
            identifiers={
                key: identifiers[key]
                for key in rows.keys() - kept_rows.keys()
                if key in identifiers
            },
            settings=settings,
            replaced_settings={name: study.settings.get(name, "") for name in settings},
        )
        study = replace(study, settings=study.settings | settings, rounds=(*study.rounds, kept))
    return study
