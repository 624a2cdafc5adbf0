"""The experiments already done, when Design is given them as a table."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from typing import NamedTuple, TypeAlias

from doems.algebra import SettingsLike, split_names
from doems.arguments import NamesLike
from doems.designs.factors.unpacking import Given, unpack
from doems.errors import InputError
from doems.limits import MAX_P, is_prime
from doems.reading import (
    READING_OPTIONS,
    Experiments,
    is_routine,
    parse_experiments,
    read_experiments,
    routine,
)
from doems.wording import listing

DoneLike: TypeAlias = SettingsLike | Experiments | PathLike[str]

_OTHER_OPTIONS = "|".join(name for name in READING_OPTIONS if name not in ("p", "over"))
# A title or a cell is quoted too, but in brackets or after “holds”.
_READING_OPTION = re.compile(rf"(?<!\()(?<!holds )“({_OTHER_OPTIONS})”|\brole\b")
_END_OF_CLAUSE = re.compile(r"(.*)(?:[.;]|,(?= (?:unless|or|which) )) ", re.DOTALL)


class RunsDone(NamedTuple):
    table: Experiments
    given: Given
    notices: list[str]

    def by_name(self, *, in_words: bool) -> list[dict[str, str]]:
        """Each run's levels, as they were written or else by their numbers."""
        factors = self.given.space.factors
        return [
            {
                factor.name: factor.labels[level] if in_words else str(level)
                for factor, level in zip(factors, run, strict=True)
            }
            for run in self.given.runs
        ]


def runs_done(
    done: DoneLike, *, names: NamesLike, over: str, p: int | None, levels: object
) -> RunsDone | None:
    """None if they are typed settings, and no table."""
    if isinstance(done, Experiments):
        return RunsDone(done, *unpack(done, None, over))
    if not (isinstance(done, PathLike) or (isinstance(done, str) and _is_table(done, names))):
        return None
    options = {
        "over": over,
        "p": p if isinstance(p, int) and p <= MAX_P and is_prime(p) else None,
        "levels": levels if isinstance(levels, Mapping) else None,
    }
    read = partial(
        parse_experiments if isinstance(done, str) else read_experiments, done, **options
    )
    try:
        table = read()
        given, notices = unpack(table, None, over)
        if others := _beside_the_factors(given.space.names, names):
            table = read(roles=dict.fromkeys(others, "response"))
            given, notices = unpack(table, None, over)
            notices.append(
                f"You did not name {listing(others, 12)} among the factors, so "
                f"{'they were' if others[1:] else 'it was'} read as something that you measured."
            )
    except InputError as error:
        raise InputError(_without_reading_options(str(error))) from None
    return RunsDone(table, given, list(map(_without_reading_options, notices)))


def _beside_the_factors(columns: Sequence[str], names: NamesLike) -> list[str]:
    """The other columns, if all the named factors are there. Few runs make a response look set."""
    named = {
        name.lower() for name in (split_names(names) if isinstance(names, str) else names or ())
    }
    if not named or not named <= {column.lower() for column in columns}:
        return []
    return [column for column in columns if column.lower() not in named]


def _is_table(text: str, names: NamesLike) -> bool:
    """Whether its first line names the factors."""
    first, _, rest = text.strip().partition("\n")
    known = split_names(names) if isinstance(names, str) else names
    titled = all(name in first for name in known) if known else re.search("[A-Za-z]", first)
    is_a_setting = all(re.search(r"=| (on|off)\s*$", part) for part in first.split(","))
    return bool(rest and titled) and not is_a_setting and not first.startswith(("(", "[", "{"))


def _without_reading_options(message: str) -> str:
    """The reader's message up to its advice on options, which Design does not have."""
    mention = _READING_OPTION.search(message)
    if not mention:
        return message
    cause = _END_OF_CLAUSE.match(message, 0, mention.start())
    told = f"{cause[1]}." if cause else message
    if is_routine(message):
        return routine(told)
    return f"{told} Correct the table, or read it in Analyze, which has options for that."
