"""Adding a round to a study, and reading its last round in another way."""

from collections.abc import Mapping
from dataclasses import replace

from doems.errors import InputError
from doems.rounds.common_scale import check_responses
from doems.rounds.joined_table import check_readable
from doems.rounds.joining import joined, new_notices
from doems.rounds.known import KnownRows
from doems.rounds.removing import place_of, without_round
from doems.rounds.repeats import Repeats, repeats_in
from doems.rounds.settings import lasting_options, settings_from
from doems.rounds.study import CHOICE_OPTIONS, MAX_ROUNDS, SCALE_OPTIONS, WITHDRAWN, Round, Study
from doems.rounds.uploads import Upload
from doems.rounds.ways import uploads_from


def with_round(
    study: Study,
    content: bytes | str,
    options: Mapping[str, str],
    name: str = "",
    repeats: int | None = None,
) -> Study:
    """The study with the rows of one more file, or text, that it does not hold already.

    `options` are reading options as they would be typed; those of earlier rounds are tried too.
    `repeats` is the last round whose rows the file holds again, 0 for none, or None to guess.
    A file that is one of the study's rounds already leaves the study as it is.
    """
    if repeats is not None and not 0 <= repeats <= len(study.rounds):
        raise InputError(f"Give a round from 1 to {len(study.rounds)}, or 0 for none.", "repeats")
    over = study.settings.get("over") or "field"
    if study.rounds and (options.get("over") or over) != over:
        raise InputError("A round cannot change the kind of model: leave “over” out.", "over")
    known = KnownRows(study)
    uploads = uploads_from(known, content, options)
    for each in study.rounds:
        if any(_is_same_file(each, upload, options, name, repeats) for upload in uploads):
            return study
    if len(study.rounds) >= MAX_ROUNDS:
        raise InputError(f"This study has {MAX_ROUNDS} rounds, which is the limit.")
    ways = [(upload, repeats_in(upload, known)) for upload in uploads]
    upload, found = max(ways, key=lambda way: _merit(study, *way))
    if study.rounds or study.first_sheet:
        check_responses(study, upload)
    if repeats is not None:
        guess, found = found.last_round, repeats_in(upload, known, last_round=repeats)
        if found.alternative is None and guess != found.last_round:
            found.alternative = guess
    longer = joined(
        known,
        upload,
        found,
        settings=settings_from(study, upload, options),
        name=name,
        repeats_was_given=repeats is not None,
    )
    if study.rounds:
        check_readable(longer)
    return longer


def _is_same_file(
    earlier: Round, upload: Upload, options: Mapping[str, str], name: str, repeats: int | None
) -> bool:
    """Whether this was asked before, as by a double click.

    To say that a file holds replicates is another request, and so is each new name given with that.
    """
    if upload.digest != earlier.digest or WITHDRAWN in earlier.keys:
        return False
    if any(upload.options.get(option) != earlier.options.get(option) for option in options):
        return False
    was_told_so = earlier.repeats_was_given and (earlier.repeats, earlier.name) == (repeats, name)
    return repeats is None or was_told_so


def _merit(study: Study, upload: Upload, found: Repeats) -> tuple[int, ...]:
    """How well one way to read a file fits the study: the greater, the better.

    A notice that names one of its options shows that the option was meant for another file.
    An upload's own warnings are about columns that it lacks or adds.
    """
    notices = new_notices(study, upload)
    misfits = sum(f"“{name}”" in notice for notice in notices for name in upload.options)
    return len(found.pairs), upload.has_outcomes, -misfits, -len(upload.warnings)


def recounted(study: Study, round_id: str, repeats: int) -> Study:
    """The study with its last round added again, as repeating those up to number `repeats`."""
    if place_of(study, round_id) != len(study.rounds) - 1:
        raise InputError("A round has been added since, so this one can no longer be recounted.")
    last = study.rounds[-1]
    in_force = {
        name: text for name, text in last.settings.items() if study.settings.get(name) == text
    }
    return _with_last_round_again(study, options=last.layout | in_force, repeats=repeats)


def with_options(study: Study, options: Mapping[str, str]) -> Study:
    """The study with these reading options.

    A lone file is read again by them. Joined rounds have one layout, and take only a few.
    """
    if only := study.only_file:
        # The options become the study's own, so that they stay if the round is removed.
        scale = {name: text for name, text in options.items() if name in SCALE_OPTIONS}
        own = replace(study, settings=study.settings | scale, rounds=(replace(only, settings={}),))
        return _with_last_round_again(own, options=options, repeats=None)
    for name in options.keys() - {*lasting_options(study.settings), *CHOICE_OPTIONS}:
        raise InputError(
            f"“{name}” describes one file, and this study has joined several. To read a round "
            "another way, remove it and add it again."
        )
    kept = {name: text for name, text in study.settings.items() if name not in CHOICE_OPTIONS}
    changed = replace(study, settings=kept | dict(options))
    if study.rounds:
        check_readable(changed)
    return changed


def _with_last_round_again(study: Study, options: Mapping[str, str], repeats: int | None) -> Study:
    last = study.rounds[-1]
    before = without_round(study, last.id)
    again = with_round(before, last.table, options, name=last.name, repeats=repeats)
    if again is before:
        return before
    renewed = replace(again.rounds[-1], id=last.id, added=last.added, digest=last.digest)
    return replace(again, rounds=(*before.rounds, renewed))
