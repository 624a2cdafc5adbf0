"""Names for a file's time series, such that no step joins two runs that merely share a name."""

from dataclasses import dataclass, field
from itertools import count

from doems.reading.layout.times import time_in
from doems.rounds.columns import RUN, TIME, Cells, Rows, names_held_nodes, rows_by_run
from doems.rounds.comparing import conflicts
from doems.rounds.pairing import Pairs


@dataclass
class NamedRuns:
    """A file's new rows under the names that their runs have in the study."""

    rows: Rows
    continued: list[str] = field(default_factory=list)
    renamed: dict[str, str] = field(default_factory=dict)


def with_runs_named(new_rows: Rows, *, file_rows: Rows, earlier: Rows, pairs: Pairs) -> NamedRuns:
    """A run with an earlier run's name continues it if its times go on, and is renamed if not."""
    named = NamedRuns(dict(new_rows))
    if not (new_runs := rows_by_run(new_rows)):
        return named
    earlier_runs = rows_by_run(earlier)
    # A run of which the file repeats a part keeps the name that it has in the study.
    names = {file_rows[row].get(RUN): earlier[key].get(RUN) for key, row in pairs.items()}
    taken = {*earlier_runs, *rows_by_run(file_rows)}
    for name, numbers in new_runs.items():
        if not names.get(name) and name in earlier_runs:
            end, start = earlier[earlier_runs[name][-1]], new_rows[numbers[0]]
            if _continues(end, start):
                named.continued.append(name)
                if _time(start) == _time(end):
                    del named.rows[numbers.pop(0)]
            else:
                numbered = (f"{name} ({number})" for number in count(2))
                names[name] = named.renamed[name] = next(n for n in numbered if n not in taken)
        for number in numbers:
            named.rows[number] = new_rows[number] | {RUN: names.get(name) or name}
    return named


def _time(cells: Cells) -> float:
    return time_in(cells[TIME])[0] or 0.0


def _continues(end: Cells, start: Cells) -> bool:
    changed = conflicts(end, start)
    if _time(start) == _time(end):
        return not changed
    return _time(start) > _time(end) and not any(map(names_held_nodes, changed))
