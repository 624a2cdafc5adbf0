"""Which rows of a new file are experiments that the study already holds.

A sheet of ours says so, by an identifier on each row. For any other file it must be guessed. Such a
file may repeat every earlier row, while a true replicate may equal an earlier row by chance. So
rows of levels count as repeats only when most of a round comes back, in a way that chance would
not give. Measurements that agree in many digits are repeats anywhere.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import prod

from doems.rounds.columns import (
    TIME,
    Cells,
    Rows,
    is_label,
    is_node,
    is_outcome,
    lone_rows,
    rows_by_run,
    run_of,
)
from doems.rounds.comparing import Content, agree, content_of, same_value
from doems.rounds.known import KnownRows
from doems.rounds.pairing import Pairs, paired_by_content
from doems.rounds.uploads import Upload

# A round has come back if this share of its different rows has. The rest may have been corrected.
_SHARE_THAT_RETURNS = 0.75
# That a file begins with a later round's rows means something only if they are this many.
_ROWS_THAT_SHOW_ORDER = 3
# A match that chance would give less often than this is taken for a repeat.
_COINCIDENCE = 0.01
# A round of more rows than this is not searched whole for the few that a short file may repeat.
_LONG_ROUND = 1000


@dataclass
class Repeats:
    """The rows of a file that the study holds already."""

    pairs: Pairs = field(default_factory=dict)
    # The number of the last round that the file repeats, or 0.
    last_round: int = 0
    # Where that is in doubt: the other number that it could be, and the file's rows in question.
    alternative: int | None = None
    doubtful_rows: list[int] = field(default_factory=list)


def repeats_in(upload: Upload, known: KnownRows, last_round: int | None = None) -> Repeats:
    """`last_round`, if given, is the last round that the file repeats: 0 for none."""
    rounds = known.keys_by_round[:last_round]
    named = {
        known.keys[identifier]: row
        for row, identifier in upload.identifiers.items()
        if identifier in known.keys and row in upload.rows
    }
    pairs = {key: named[key] for keys in rounds for key in keys if key in named}
    found = Repeats(pairs, last_round=known.last_round_with(pairs.keys() | upload.skipped))
    if upload.holds_only_planned_rows:
        return found
    # A sheet that was made outside the study may hold its rounds under other identifiers.
    recognised = named.keys() | upload.skipped
    unnamed_rounds = {
        number: keys
        for number, keys in enumerate(rounds, 1)
        if keys and recognised.isdisjoint(keys)
    }
    named_rounds = (keys for number, keys in enumerate(rounds, 1) if number not in unnamed_rounds)
    absent = [key for keys in named_rounds for key in keys if key not in recognised]
    found.pairs |= _with_lost_identifiers(upload, known, absent)
    _add_guesses(found, upload, known, unnamed_rounds, told_round=last_round)
    return found


def _with_lost_identifiers(upload: Upload, known: KnownRows, absent: list[int]) -> Pairs:
    """A row without an identifier that agrees with one that the sheet lacks is that row."""
    nameless = {row: cells for row, cells in upload.rows.items() if row not in upload.identifiers}
    if not (absent and nameless):
        return {}
    pairs = paired_by_content({key: known.rows[key] for key in absent}, nameless, known)
    return {key: row for key, row in pairs.items() if agree(known.rows[key], nameless[row])}


def _add_guesses(
    found: Repeats,
    upload: Upload,
    known: KnownRows,
    rounds: dict[int, list[int]],
    told_round: int | None,
) -> None:
    """Add the rows that repeat these rounds, each given by its number and the keys of its rows."""
    paired = set(found.pairs.values())
    unpaired = {row: cells for row, cells in upload.rows.items() if row not in paired}
    is_repeated = False
    for number, keys in rounds.items():
        earlier = {key: known.rows[key] for key in keys}
        is_told = number == told_round
        if len(earlier) > _LONG_ROUND and not is_told and not _could_return(earlier, unpaired):
            match = _Match(upload, known, _sharing_a_value(earlier, unpaired, known), unpaired)
            is_repeated = False
        else:
            match = _Match(upload, known, earlier, unpaired)
            has_returned = match.share >= _SHARE_THAT_RETURNS
            is_certain = has_returned and match.is_unmistakable()
            is_likely = has_returned and match.is_likely(number, follows_a_repeat=is_repeated)
            is_repeated = is_told or is_certain or is_likely
            if has_returned and not is_certain:
                found.alternative = found.last_round if is_repeated else number
                found.doubtful_rows = sorted(match.pairs.values())
        if is_repeated:
            found.last_round = max(found.last_round, number)
        pairs = match.pairs if is_repeated else match.unmistakable_pairs()
        found.pairs |= pairs
        for row in pairs.values():
            del unpaired[row]
    if found.alternative == found.last_round:
        found.alternative = None


def _could_return(earlier: Rows, file_rows: Rows) -> bool:
    """Whether the file is long enough to hold most of these rows."""
    states = set()
    for cells in earlier.values():
        states.add(content_of(cells, without=TIME))
        if _SHARE_THAT_RETURNS * len(states) > len(file_rows):
            return False
    return True


def _sharing_a_value(earlier: Rows, file_rows: Rows, known: KnownRows) -> Rows:
    """The rows, with their whole runs, that hold one of the file's measurements."""
    values = {item for cells in file_rows.values() for item in cells.items()}
    values = {item for item in values if known.is_unique(*item)}
    keys = {key for key, cells in earlier.items() if not values.isdisjoint(cells.items())}
    runs = {run_of(earlier[key]) for key in keys} - {None}
    return {key: cells for key, cells in earlier.items() if key in keys or run_of(cells) in runs}


class _Match:
    """How well the rows of one earlier round are matched by the file's rows that are still free."""

    def __init__(self, upload: Upload, known: KnownRows, earlier: Rows, file_rows: Rows) -> None:
        self.upload, self.known, self.earlier, self.file_rows = upload, known, earlier, file_rows
        self.pairs = paired_by_content(earlier, file_rows, known)
        self.agreeing = {key: row for key, row in self.pairs.items() if self._agrees(key, row)}
        # Equal states count once, since any two runs that settle in one state have that in common.
        state_of = {key: content_of(cells, without=TIME) for key, cells in earlier.items()}
        self.states = set(state_of.values())
        missing = {state for key, state in state_of.items() if key not in self.agreeing}
        self.share = 1 - len(missing) / max(1, len(self.states))

    def _agrees(self, key: int, row: int) -> bool:
        old, new = self.earlier[key], self.file_rows[row]
        # A planned row agrees with any outcome, and so must be equal to count as evidence.
        if row in self.upload.unfilled:
            return content_of(old) == content_of(new)
        return agree(old, new)

    def is_unmistakable(self) -> bool:
        return self.known.are_unmistakable(self.earlier[key] for key in self.agreeing)

    def unmistakable_pairs(self) -> Pairs:
        """Lone rows and whole runs whose measurements alone show them to be repeats."""
        experiments = [[key] for key in lone_rows(self.earlier)]
        experiments += rows_by_run(self.earlier).values()
        return {
            key: self.agreeing[key]
            for keys in experiments
            if all(key in self.agreeing for key in keys)
            and self.known.are_unmistakable(self.earlier[key] for key in keys)
            for key in keys
        }

    def is_likely(self, round_number: int, *, follows_a_repeat: bool) -> bool:
        """Whether rows of levels, most of which have come back, are repeats and not replicates."""
        if self._is_relabelled():
            return False
        matched = (self.file_rows[row] for row in self.agreeing.values())
        if _have_outcomes(matched) and not _have_outcomes(self.earlier.values()):
            return True
        other_rows = self.file_rows.keys() - self.pairs.values()
        # A file that changes some rows and brings no others is a noisy replicate of the round.
        if self.share < 1 and other_rows <= self.upload.unfilled:
            return False
        order_counts = len(self.earlier) >= _ROWS_THAT_SHOW_ORDER or round_number == 1
        return (
            follows_a_repeat
            or (order_counts and self._is_in_order())
            or self._chance([self.file_rows[row] for row in other_rows]) < _COINCIDENCE
        )

    def _is_relabelled(self) -> bool:
        """Whether most rows have another sample's name, date or replicate number."""
        relabelled = sum(
            any(
                is_label(title) and not same_value(cell, self.file_rows[row].get(title, cell))
                for title, cell in self.earlier[key].items()
            )
            for key, row in self.pairs.items()
        )
        return 2 * relabelled > len(self.pairs)

    def _is_in_order(self) -> bool:
        """Whether the file goes on with these rows, in their order. Runs go by their names."""
        rows = [self.pairs[key] for key in lone_rows(self.earlier) if key in self.pairs]
        return rows == list(lone_rows(self.file_rows))[: len(rows)]

    def _chance(self, other_rows: list[Cells]) -> float:
        """A bound on the probability that a file of new experiments would match so many states.

        A state may turn up because settings are drawn at random, or because it is a common one,
        as the file's other rows would show.
        """
        inputs = [
            title for title in self.upload.columns if is_node(title) and not is_outcome(title)
        ]
        settings = {tuple(map(cells.get, inputs)) for cells in self.upload.rows.values()}
        possible = prod(len(set(column)) for column in zip(*settings, strict=True))
        states: list[Content] = [content_of(cells, without=TIME) for cells in other_rows]
        common = sum(state in self.states for state in states) / max(1, len(states))
        return _binomial_tail_bound(
            trials=len(self.states), share=self.share, chance=max(len(settings) / possible, common)
        )


def _binomial_tail_bound(trials: int, share: float, chance: float) -> float:
    """Chernoff's bound on the probability that at least this share of the trials succeed."""
    if chance >= share:
        return 1.0
    failures = ((1 - chance) / (1 - share)) ** (1 - share) if share < 1 else 1
    return float(((chance / share) ** share * failures) ** trials)


def _have_outcomes(rows: Iterable[Cells]) -> bool:
    return any(is_outcome(title) for cells in rows for title in cells)
