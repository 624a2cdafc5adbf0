"""The reading options with which a round's file is tried: its own, and those of earlier rounds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from doems.algebra import join_names
from doems.errors import InputError
from doems.reading import (
    ID_TITLE,
    READING_OPTIONS,
    Sheet,
    measured_responses,
    reading_of,
    roles_text,
    sheet_of,
)
from doems.reading.layout.times import STEADY
from doems.rounds.columns import INVERTED, REFERENCE, RESPONSE, TIME, tagged
from doems.rounds.copies import identified_header, without_copies
from doems.rounds.known import KnownRows
from doems.rounds.settings import needed_settings, scale_of
from doems.rounds.study import Round, Study
from doems.rounds.titles import fitted_to
from doems.rounds.uploads import Upload, digest_of, options_from, upload_of

# The layouts of so many of the latest rounds are tried, and that of the first.
_LATEST_LAYOUTS = 3
# Whoever gives one of these options has a network in mind, and not a regression.
_OF_NETWORKS = {"p", "outputs", "series", "steady"}


def uploads_from(known: KnownRows, content: bytes | str, given: Mapping[str, str]) -> list[Upload]:
    """The file read in each of the ways that fit the study. A sheet of ours has only one."""
    study = known.study
    if study.rounds and (sheet := _identified_sheet(content, given)):
        options = _merged(study, _latest_levels(study) | _factors_in(sheet, study), given)
        shorter, skipped = without_copies(sheet, known)
        upload = replace(
            _read(known, shorter, options),
            digest=digest_of(sheet.as_text()),
            skipped=skipped,
        )
        return [fitted_to(known, upload)]
    uploads, faults = [], []
    for options in _ways(study, given):
        try:
            upload = _read(known, _cells(content, options), options)
        except InputError as error:
            faults.append(error)
            continue
        try:
            uploads.append(fitted_to(known, upload))
        except InputError as error:
            faults.insert(0, error)
    if not uploads:
        # An option that the user did not give this time is the least useful thing to blame.
        raise min(faults, key=lambda error: bool(error.field) and error.field not in given)
    return uploads


def read_again(known: KnownRows, given: Round) -> Upload:
    """A round's file, in its own layout and on this study's scale."""
    options = scale_of(known.study) | given.layout | given.settings
    try:
        return _read(known, _cells(given.table, options), options)
    except InputError:
        options |= needed_settings(known.study, given)
        return _read(known, _cells(given.table, options), options)


def _cells(content: bytes | str, options: Mapping[str, str]) -> Sheet:
    return sheet_of(content, options_from(options))


def _identified_sheet(content: bytes | str, given: Mapping[str, str]) -> Sheet | None:
    """The file's cells, if its rows bear identifiers."""
    try:
        sheet = _cells(content, given)
    except InputError:
        return None
    return sheet if identified_header(sheet) is not None else None


def _read(known: KnownRows, sheet: Sheet, options: dict[str, str]) -> Upload:
    """The file read with these options or, if they leave its scale open, with the one it needs."""
    is_open = not options.keys() & {"over", "discretise", "thresholds"}
    # Whether a worksheet's factors are numbered modulo p is settled by the first round.
    may_be_worksheet = is_open and not known.study.rounds and not options.keys() & _OF_NETWORKS
    may_cut = is_open and _answers_a_plan(sheet, known.study)
    try:
        reading = reading_of(sheet, options_from(options))
        if may_cut and reading.roles.outputs and reading.needs_cutting:
            return _read(known, sheet, options | {"discretise": _level_count(known)})
        upload = upload_of(reading, options, known)
    except InputError:
        if not (may_be_worksheet and measured_responses(sheet)):
            raise
    else:
        if not (may_be_worksheet and not upload.has_outputs and measured_responses(sheet)):
            return upload
    return _read(known, sheet, options | {"over": "reals"})


def _answers_a_plan(sheet: Sheet, study: Study) -> bool:
    """A plan is made before anyone knows whether its outcomes will be levels or measurements."""
    if study.has_outcomes:
        return identified_header(sheet) is not None
    return bool(study.first_sheet or study.rounds)


def _level_count(known: KnownRows) -> str:
    highest = max((value for values in known.values.values() for value in values), default=0)
    return known.study.settings.get("p") or str(max(2, int(highest) + 1))


def _latest_levels(study: Study) -> dict[str, str]:
    with_levels = [each.options["levels"] for each in study.rounds if "levels" in each.options]
    return {"levels": with_levels[-1]} if with_levels else {}


def _factors_in(sheet: Sheet, study: Study) -> dict[str, str]:
    """A worksheet's factors stay factors, even if they were moved behind the identifiers."""
    titles = sheet.rows[identified_header(sheet) or 0].cells
    if not any(title.endswith(RESPONSE) for title in titles):
        return {}
    moved = (name for name in study.nodes if name in titles[titles.index(ID_TITLE) :])
    return {"roles": roles_text(dict.fromkeys(moved, "input"))}


def _merged(study: Study, layout: Mapping[str, str], given: Mapping[str, str]) -> dict[str, str]:
    options = {**scale_of(study), **layout, **given}
    return {name: text for name, text in options.items() if name in READING_OPTIONS and text}


def _ways(study: Study, given: Mapping[str, str]) -> Iterator[dict[str, str]]:
    layouts = [each.layout for each in reversed(study.rounds)]
    # What the study's titles say of its columns holds for a file with plain titles too.
    is_worksheet = study.settings.get("over") == "reals"
    roles = dict.fromkeys(study.nodes if is_worksheet else (), "input")
    from_titles = {
        "invert": join_names(tuple(tagged(study.columns, INVERTED))),
        "reference": join_names(tuple(tagged(study.columns, REFERENCE))),
        "roles": roles_text(roles | dict.fromkeys(study.responses, "response")),
    }
    candidates = [*layouts[:_LATEST_LAYOUTS], *layouts[-1:], _latest_levels(study), {}, from_titles]
    if _has_steady_states(study):
        candidates.append(from_titles | {"steady": "true"})
    tried = []
    for layout in candidates:
        if (options := _merged(study, layout, given)) not in tried:
            tried.append(options)
            yield options


def _has_steady_states(study: Study) -> bool:
    return f"{STEADY}," in study.first_sheet or any(
        STEADY in row for each in study.rounds if TIME in each.columns for row in each.rows.values()
    )
