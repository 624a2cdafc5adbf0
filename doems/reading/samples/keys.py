"""The keys of a table's rows, such as run and time, where no title gives them."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate, groupby, takewhile

from doems.reading.advice import routine
from doems.reading.layout.guesses import with_guessed_roles
from doems.reading.layout.headings import Meaning
from doems.reading.layout.roles import with_stated_roles
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import count_times, time_in
from doems.reading.options import HOLDS, TREATMENTS, Options
from doems.reading.samples.conditions import names_control
from doems.reading.samples.names import with_names_apart
from doems.reading.samples.treatments import with_conditions

Keys = list[tuple[str, ...]]


def with_keys(table: Table, options: Options, notices: list[str]) -> Table:
    """Sample names and conditions in words are taken apart, and runs are told from each other."""
    is_design = options.over_reals or table.is_worksheet
    may_have_states = not (is_design or table.having("output"))
    if may_have_states:
        table = _with_untitled_keys(table, options, notices)
    table = with_guessed_roles(table, options, notices)
    if may_have_states or options.samples:
        table = with_stated_roles(with_names_apart(table, options, notices), options)
    if is_design:
        return table
    is_timed = may_have_states and bool(table.having("time"))
    has_states = may_have_states and (is_timed or options.series or options.steady)
    table = with_stated_roles(with_conditions(table, options, notices, states=has_states), options)
    if not is_timed or options.steady or not table.having("time"):
        return table
    return _with_shared_start(_with_runs(table, notices), notices)


def _with_untitled_keys(table: Table, options: Options, notices: list[str]) -> Table:
    """Two or more first columns without titles, as from an index of pandas, are runs and times."""
    leading = list(takewhile(lambda column: column.means(Meaning.UNTITLED), table.columns))
    has_clock = table.having("time") or any(
        c.means(Meaning.TIME | Meaning.STEP) for c in table.columns
    )
    if not 1 < len(leading) < len(table.columns) or has_clock or options.steady or options.outputs:
        return table
    free = [column for column in leading if not column.role]
    clock = max(reversed(free), key=lambda column: _count_steps(column, leading), default=None)
    if clock is None or not _count_steps(clock, leading):
        return table
    notices.append(routine(f"{table.describe(clock)} was read as times. “roles” can change that."))
    for column in (column for column in free if column is not clock):
        # An index prints each name once, above its rows.
        cells = list(accumulate(column.cells, _or_above))
        table = table.replacing(
            column, [replace(column, role="ignore", cells=cells, may_be_key=True)]
        )
    return table.with_roles({clock: "time"})


def _or_above(above: str, cell: str) -> str:
    return cell or above


def _count_steps(column: Column, keys: list[Column]) -> int:
    """How many times it holds, if they recur from run to run, or else fill the only run."""
    times = {time_in(cell)[0] for cell in set(column.cells)}
    if None in times or len(times) < 2:
        return 0
    if len(times) == len(column.cells):
        is_one_run = all(len(set(key.cells) - {""}) == 1 for key in keys if key is not column)
        return count_times(column.cells) if is_one_run else 0
    return len(times) if 0 in times or count_times(column.cells) else 0


def _with_runs(table: Table, notices: list[str]) -> Table:
    """Where times repeat, labels that stay the same over a run tell the runs apart."""
    was_gathered = table.was_long or table.split is not None
    clock = table.having("time")[0]

    def runs(*more: Column) -> Keys:
        keys = *table.having("experiment", "replicate", "block", *HOLDS, *TREATMENTS), *more
        return list(zip(*(column.cells for column in keys), strict=True)) or [()] * len(clock.cells)

    def count_repeats(keys: Keys) -> int:
        return len(keys) - len(set(zip(keys, clock.cells, strict=True)))

    # An animal that is sampled once has a number of its own, and is no run.
    for column in table.having("experiment", "replicate") if was_gathered else ():
        if len(set(column.cells)) == len(column.cells) > 2 and not column.is_stated:
            table = table.with_roles({column: "ignore"})
    repeats = count_repeats(runs())
    for column in table.labels:
        keys = runs(column) if repeats and all(column.cells) else []
        if keys and 2 * len(set(keys)) <= len(keys) and count_repeats(keys) < repeats:
            role = "replicate" if column.means(Meaning.REPLICATE) else "experiment"
            notices.append(routine(f"{table.describe(column)} tells the runs apart."))
            table, repeats = table.with_roles({column: role}), count_repeats(keys)
    samples = list(zip(runs(), clock.cells, strict=True))
    side_by_side = table.transposed and all(len(list(group)) > 1 for _, group in groupby(samples))
    if not repeats or not (side_by_side or was_gathered):
        return table
    seen, copies = Counter[object](), []
    for sample in samples:
        seen[sample] += 1
        copies.append(str(seen[sample]))
    notice = (
        "Samples with the same keys were read as replicates: the first at each time make one run, "
        "the second another."
    )
    notices.append(routine(notice) if side_by_side else notice)
    return table.replacing(clock, [clock, clock.derived("replicate", copies, "replicate")])


def _with_shared_start(table: Table, notices: list[str]) -> Table:
    """A control that was sampled only at the start is the start of the runs that lack one."""
    described = table.having("sample")
    times = [time_in(cell)[0] for cell in table.having("time")[0].cells] if described else []
    if not described or None in times:
        return table
    replicates = table.having("replicate")
    keys = replicates + table.having("experiment", *HOLDS, *TREATMENTS)
    runs: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(times)):
        runs.setdefault(tuple(column.cells[row] for column in keys), []).append(row)
    alone = (rows[0] for rows in runs.values() if len(rows) == 1 and times[rows[0]] == 0)
    starts = [row for row in alone if names_control([column.cells[row] for column in described])]
    late = [rows[0] for rows in runs.values() if all(times[row] for row in rows)]
    if not starts or not late:
        return table

    def start_of(row: int) -> int:
        return max(
            starts, key=lambda start: all(c.cells[start] == c.cells[row] for c in replicates)
        )

    # Each new row has the control's values, and the keys of the run that it starts.
    kept = [row for row in range(len(times)) if row not in starts]
    sampled, named = table.only([*map(start_of, late), *kept]), table.only([*late, *kept])
    columns = zip(table.columns, sampled.columns, named.columns, strict=True)
    notices.append(f"Runs with no time 0 start from the control's: {table.rows_text(starts)}.")
    return replace(sampled, columns=[key if old in keys else value for old, value, key in columns])
