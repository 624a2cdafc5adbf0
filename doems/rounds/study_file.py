"""A study as one JSON file. The database holds the same text."""

import json
import re
from dataclasses import replace
from datetime import MAXYEAR, MINYEAR, datetime
from functools import cache
from hashlib import sha256

from pydantic import TypeAdapter, ValidationError

from doems.errors import InputError, excerpt
from doems.rounds.study import MAX_ROUNDS, Round, Study
from doems.rounds.uploads import digest_of

# Raise it when an older release would misread the file, and keep reading the earlier formats.
FORMAT = 2
_MARK = "doems_study"


def study_text(study: Study) -> str:
    rounds = list(map(vars, study.rounds))
    content = {_MARK: FORMAT, **vars(study), "rounds": rounds, "checksum": _checksum(study)}
    text = json.dumps(content, ensure_ascii=False, check_circular=False, default=datetime.isoformat)
    return text + "\n"


def _checksum(study: Study) -> str:
    """A round holds its cells twice, so an edit by hand would change only one of them."""
    cells = [(each.table, each.columns, sorted(each.rows.items())) for each in study.rounds]
    keys = "".join(json.dumps(each.keys) for each in study.rounds if each.keys)
    tables = json.dumps(cells, check_circular=False)
    return sha256((tables + study.first_sheet + keys).encode()).hexdigest()


def is_study_file(content: bytes | str) -> bool:
    """Whether it has a study file's mark, wherever a program that rewrote it may have put that."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    return any(f'"{_MARK}":'.encode(encoding) in data for encoding in ("utf-8", "utf-16-le"))


def study_in(content: bytes | str, *, trusted: bool = False) -> Study:
    """The study in a file. A `trusted` one, which no user has held, is not searched for edits."""
    try:
        data = json.loads(content.removeprefix("\ufeff") if isinstance(content, str) else content)
        version = data[_MARK]
        if not trusted:
            json.dumps(data, ensure_ascii=False).encode()  # JSON can spell half a character
    except (ValueError, RecursionError, TypeError, KeyError):
        raise InputError("This is not a whole study file. Download the study again.") from None
    if type(version) is not int or version < 1:
        raise _damaged(_MARK, "It should be the number of the format")
    if version > FORMAT:
        raise InputError(
            f"This study file has format {version}, but this release reads formats up to "
            f"{FORMAT}. Upgrade DoEMS."
        )
    try:
        study = _adapter().validate_python(data)
    except ValidationError as error:
        fault = error.errors()[0]
        raise _damaged(".".join(map(str, fault["loc"])), fault["msg"]) from None
    if len(study.rounds) > MAX_ROUNDS:
        raise _damaged("rounds", f"The limit is {MAX_ROUNDS}")
    rounds = tuple(_checked(each, place) for place, each in enumerate(study.rounds))
    if not trusted and data.get("checksum") != _checksum(study):
        raise InputError(
            "The tables in this study file were edited or damaged. Download the study again. To "
            "correct a value, add the corrected table as a round."
        )
    study = replace(study, rounds=rounds)
    return _from_format_1(study) if version == 1 else study


def _from_format_1(study: Study) -> Study:
    """Format 1 has no identifiers, and does not record which settings came with a round.

    Thresholds can be told all the same, as a later round never took them over from the study.
    """
    rounds, thresholds = list[Round](), ""
    for each, keys in zip(study.rounds, study.new_rows(), strict=True):
        identifiers = {key: f"R{each.id.upper()}-{key:02}" for key in keys}
        current = replace(each, identifiers=identifiers, digest=digest_of(each.table))
        given = each.options.get("thresholds", "")
        if given and rounds:
            replaced = {"thresholds": thresholds}
            current = replace(current, settings={"thresholds": given}, replaced_settings=replaced)
        rounds.append(current)
        thresholds = given or thresholds
    return replace(study, rounds=tuple(rounds))


def _checked(each: Round, place: int) -> Round:
    if any(len(row) != len(each.columns) for row in each.rows.values()):
        raise _damaged(f"rounds.{place}.rows", "Each row needs a cell for each column")
    if not re.fullmatch("[0-9a-f]{8}", each.id):
        raise _damaged(f"rounds.{place}.id", "It should be 8 hexadecimal digits")
    if not MINYEAR < each.added.year < MAXYEAR:
        raise _damaged(f"rounds.{place}.added", "The year is out of range")
    if min(each.repeats, each.recount or 0) < 0:
        raise _damaged(f"rounds.{place}", "The number of a round cannot be negative")
    return replace(each, rows=dict(sorted(each.rows.items())))


@cache
def _adapter() -> TypeAdapter[Study]:
    return TypeAdapter(Study)


def _damaged(place: str, problem: str) -> InputError:
    return InputError(f"The study file is damaged at {excerpt(place)}. {problem}.")
