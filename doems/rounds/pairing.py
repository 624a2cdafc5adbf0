"""For a file without identifiers: which of its rows would stand for which rows of a round."""

import re
from collections import defaultdict, deque
from typing import TypeAlias

from doems.rounds.columns import TIME, Rows, lone_rows, rows_by_run
from doems.rounds.comparing import Content, agree, content_of
from doems.rounds.known import KnownRows

# Comparing each row with every other is given up beyond this, which takes about half a second.
_MOST_COMPARISONS = 100_000

# From the key of a study's row to the number of the file's row.
Pairs: TypeAlias = dict[int, int]


def paired_by_content(earlier: Rows, file_rows: Rows, known: KnownRows) -> Pairs:
    """The file's row for each earlier one, should the file turn out to repeat their round."""
    lone_pairs = _paired_lone_rows(lone_rows(earlier), lone_rows(file_rows))
    return lone_pairs | _paired_runs(earlier, file_rows, known)


def _paired_runs(earlier: Rows, file_rows: Rows, known: KnownRows) -> Pairs:
    """Runs are paired by name, and their rows by time.

    An equal run under another name is a replicate, unless the names are mere numbers or its
    measurements are unmistakable.
    """
    file_runs, pairs = rows_by_run(file_rows), Pairs()
    names_by_content = defaultdict(list)
    for name, numbers in file_runs.items():
        names_by_content[tuple(content_of(file_rows[number]) for number in numbers)].append(name)

    def paired_by_time(keys: list[int], name: str) -> Pairs:
        row_at = {file_rows[number][TIME]: number for number in file_runs[name]}
        return {key: row_at[earlier[key][TIME]] for key in keys if earlier[key][TIME] in row_at}

    def agreeing_rows(some: Pairs) -> int:
        return sum(agree(earlier[key], file_rows[number]) for key, number in some.items())

    for name, keys in rows_by_run(earlier).items():
        # The study calls a run “r1 (2)” if it had an “r1” already.
        given_name = re.sub(r" \(\d+\)$", "", name)
        equal_runs = [
            other
            for other in names_by_content[tuple(content_of(earlier[key]) for key in keys)]
            if (given_name + other).isdecimal()
            or known.are_unmistakable(earlier[key] for key in keys)
        ]
        choices = {
            other: paired_by_time(keys, other)
            for other in (name, given_name, *equal_runs)
            if other in file_runs
        }
        if choices:
            best = max(choices, key=lambda other: agreeing_rows(choices[other]))
            pairs |= choices[best]
            del file_runs[best]
    return pairs


def _paired_lone_rows(earlier: Rows, file_rows: Rows) -> Pairs:
    """Equal rows in any order; then rows filled in further; then changed rows in their place."""
    equal_rows: dict[Content, deque[int]] = defaultdict(deque)
    for number, cells in file_rows.items():
        equal_rows[content_of(cells)].append(number)
    row_after = dict(zip([None, *file_rows], file_rows, strict=False))
    pairs, unpaired = Pairs(), dict(file_rows)

    def pair(key: int, number: int) -> None:
        pairs[key] = number
        del unpaired[number]

    def pair_in_place(most_conflicts: int) -> None:
        """Pair each row with the one after its predecessor's, if they differ little."""
        previous = None
        for key, cells in earlier.items():
            number = row_after.get(previous)
            is_free = key not in pairs and number in unpaired
            if number and is_free and agree(cells, unpaired[number], most_conflicts=most_conflicts):
                pair(key, number)
            previous = pairs.get(key, previous)

    pair_in_place(most_conflicts=0)
    for key in [key for key in earlier if key not in pairs]:
        copies = equal_rows[content_of(earlier[key])]
        while key not in pairs and copies:
            if (number := copies.popleft()) in unpaired:
                pair(key, number)
    pair_in_place(most_conflicts=0)
    if (len(earlier) - len(pairs)) * len(unpaired) <= _MOST_COMPARISONS:
        for key in [key for key in earlier if key not in pairs]:
            agreeing = (number for number, cells in unpaired.items() if agree(earlier[key], cells))
            if first := next(agreeing, None):
                pair(key, first)
    # A row in which more than a third of the cells changed is another experiment.
    pair_in_place(most_conflicts=max(map(len, earlier.values()), default=0) // 3 or 1)
    return pairs
