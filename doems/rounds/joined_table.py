"""The one table that a study's rounds make, as experiments."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from doems.errors import InputError
from doems.limits import MAX_KEPT_CELLS, MAX_ROWS
from doems.reading import Experiments, experiments_in, reading_of, sheet_of
from doems.rounds.study import Study
from doems.rounds.uploads import options_from

# Of each earlier round, so many rows show whether a new one can be read together with it.
_ROWS_CHECKED = 500


def experiments_of(study: Study) -> Experiments:
    """All its rounds, for `infer`, `select`, `fit`, `analyze` or `next_experiments`."""
    return _read(study.table(identified=True), study.parameters())


def _read(table: str, parameters: Mapping[str, str]) -> Experiments:
    options = options_from(parameters)
    return experiments_in(reading_of(sheet_of(table, options), options))


def check_readable(study: Study) -> None:
    """Refuse a study whose rounds can each be read, but not together.

    Reading them all would make a few new rows cost as much as the whole study. So the last round
    is read with a sample of the others, and all are read only to confirm a fault.
    """
    rows = sum(map(len, study.new_rows()))
    most = min(MAX_ROWS, MAX_KEPT_CELLS // (len(study.columns) + 1))
    if rows > most and not study.only_file:
        raise InputError(
            f"The study would have {rows:,} rows, but with its columns the limit is {most:,}. "
            "Remove a round, or start another study."
        )
    *earlier, last = study.rounds
    sample = (replace(each, rows=each.last_rows(_ROWS_CHECKED)) for each in earlier)
    table = replace(study, rounds=(*sample, last)).joined(identified=True)
    with suppress(InputError):
        _read(table, study.joined_parameters())
        return
    try:
        experiments_of(study)
    except InputError as error:
        raise InputError(f"Joined to the earlier rounds, the table is refused. {error}") from None
