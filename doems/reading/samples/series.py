"""Time series: which rows make a run, and in which order."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from doems.errors import excerpt
from doems.reading.advice import Advice, Remedy, routine
from doems.reading.layout.roles import Roles
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import time_in
from doems.reading.values import is_missing, unguarded
from doems.wording import count_of, listing

_REPLICATES = routine("Each replicate was read as a run of its own.")
_RESTARTS = Remedy("Start a run wherever the time starts again", {"series": "true"})


def runs_of(
    table: Table, roles: Roles, holds: Sequence[Hashable], notices: list[str], *, in_order: bool
) -> dict[str, list[int]]:
    """Each run's name and its rows, by time. `in_order` says that rows are consecutive steps."""
    if any(roles.steady):
        rows = [row for row, steady in enumerate(roles.steady) if not steady]
        table = replace(table, columns=roles.columns).only(rows)
        roles = replace(roles, columns=table.columns, steady=[])
        timed = runs_of(table, roles, [holds[row] for row in rows], notices, in_order=in_order)
        return {name: [rows[k] for k in run] for name, run in timed.items()}
    names, column = _run_names(table, roles), roles.having("time")
    # Rows with one key are one run. The keys are split further for as long as a time repeats.
    keys: Sequence[Hashable] = names or holds
    replicates = roles.having("replicate")
    replicate_names = list(zip(*(c.cells for c in roles.all_having("replicate")), strict=True))
    times: Sequence[float] = range(len(keys))
    if column is None:
        if replicates:
            keys = _split_by(keys, replicate_names)
            notices.append(_REPLICATES)
        keys = _split_at_blank_lines(table, keys, notices) if not names else keys
    else:
        times = _times(table, column)
        if replicates and _repeat_a_time(keys, times):
            keys = _split_by(keys, replicate_names)
            notices.append(_REPLICATES)
        elif replicates:
            notices.append(
                routine(f"{table.describe(replicates)} was not needed to tell runs apart.")
            )
        if _repeat_a_time(keys, times):
            keys = _split_at_blank_lines(table, keys, notices)
        if _repeat_a_time(keys, times):
            done = zip(holds, *(column.cells for column in roles.treatments), strict=True)
            treated = _split_by(keys, list(done))
            keys = keys if _repeat_a_time(treated, times) else treated
        if _repeat_a_time(keys, times) and (blocks := roles.having("block")):
            keys = _split_by(keys, blocks.cells)
        if in_order and _repeat_a_time(keys, times):
            keys = _split_by(
                keys, list(accumulate((b <= a for a, b in pairwise(times)), initial=0))
            )
    runs: dict[Hashable, dict[float, int]] = {}
    for row, key in enumerate(keys):
        earlier = runs.setdefault(key, {}).setdefault(times[row], row)
        if column and earlier != row:
            problem = (
                f"repeats the time of {table.rows_text([earlier])}. Tell separate runs apart with "
                "an experiment column or a blank line, or use “series” if each starts anew."
            )
            raise table.error(row, column, Advice(problem, _RESTARTS))
    if column:
        notices += _uneven_steps(table, runs.values())
    if alone := [min(rows.values()) for rows in runs.values() if len(rows) == 1]:
        notices.append(f"Not used, as its experiment has no other row: {table.rows_text(alone)}.")
    ordered = [[rows[time] for time in sorted(rows)] for rows in runs.values()]
    if len(set(names)) == len(ordered):
        return {names[rows[0]]: rows for rows in ordered}
    return {str(number): rows for number, rows in enumerate(ordered, 1)}


def _uneven_steps(table: Table, runs: Iterable[dict[float, int]]) -> Iterator[str]:
    steps = {(run[a], run[b]): b - a for run in runs for a, b in pairwise(sorted(run))}
    if not steps or max(steps.values()) <= min(steps.values()) * 1.050001:
        return
    usual = float(Counter(f"{step:.9g}" for step in steps.values()).most_common(1)[0][0])
    numbers, word = table.row_numbers, table.row_word
    odd = [
        *dict.fromkeys(
            f"from {word} {numbers[a]} to {numbers[b]}"
            for (a, b), step in steps.items()
            if abs(step - usual) > 0.02 * usual
        )
    ]
    yield (
        f"The times are unevenly spaced: the step is not the usual one {listing(odd, 4)}. "
        f"Each {word} was taken to lead to the next."
    )


def _split_by(keys: Sequence[Hashable], more: Sequence[Hashable]) -> Sequence[Hashable]:
    return list(zip(keys, more, strict=True))


def _repeat_a_time(keys: Sequence[Hashable], times: Sequence[float]) -> bool:
    return len(set(_split_by(keys, times))) < len(times)


def _split_at_blank_lines(
    table: Table, keys: Sequence[Hashable], notices: list[str]
) -> Sequence[Hashable]:
    """Part the rows at blank lines, beyond those of a file that has one after every row."""
    if table.was_long:
        return keys
    gaps = [b - a for a, b in pairwise(table.row_numbers)]
    usual = min((gap for gap in gaps if gap > 0), default=1)
    blocks = list(accumulate((gap > usual for gap in gaps), initial=0))
    if blocks[-1]:
        between = "columns" if table.transposed else "lines"
        notices.append(f"Blank {between} were taken to separate {count_of(blocks[-1] + 1, 'run')}.")
    return _split_by(keys, blocks)


def _run_names(table: Table, roles: Roles) -> list[str]:
    columns = roles.all_having("experiment")
    for column in columns:
        for row, cell in enumerate(column.cells):
            if is_missing(cell) and cell.lower() != "none":
                raise table.error(row, column, "is empty: name the experiment.")
    rows = zip(*(column.cells for column in columns), strict=True)
    return [" ".join(unguarded(cell).removesuffix(".0") for cell in cells) for cells in rows]


def _times(table: Table, column: Column) -> list[float]:
    times, units = [], set()
    for row, cell in enumerate(column.cells):
        time, unit = time_in(cell)
        if time is None:
            found = f"holds {excerpt(cell)}" if cell else "is empty"
            raise table.error(row, column, f"{found}, but a time must be a number, or “steady”.")
        units |= {unit} if time else set()
        if len(units) > 1:
            raise table.error(row, column, f"holds {excerpt(cell)}: give all times in one unit.")
        times.append(time)
    return times
