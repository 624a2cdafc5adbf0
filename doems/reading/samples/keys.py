"""The keys of a table's rows, such as run and time, where no title gives them."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate, groupby, takewhile

from doems.reading.advice import routine
from doems.reading.layout import headings
from doems.reading.layout.guesses import having, labels_of
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import count_times, time_in
from doems.reading.options import HOLDS, TREATMENTS, Options
from doems.reading.samples.conditions import names_control
from doems.reading.samples.names import with_names_apart
from doems.reading.samples.treatments import with_conditions

Keys = list[tuple[str, ...]]


def with_keys(table: Table, options: Options, notices: list[str]) -> Table:
    """Sample names and conditions in words are taken apart, and runs are told from each other."""
    marked = any(headings.is_marked_output(column.title) for column in table.columns)
    design = options.over_reals or table.is_worksheet
    if marked or design or "output" in options.roles.values():
        table = with_names_apart(table, options, notices) if options.samples else table
        return table if design else with_conditions(table, options, False, notices)
    table = with_names_apart(_with_untitled_keys(table, options, notices), options, notices)
    timed = bool(having(table, options, "time"))
    table = with_conditions(table, options, timed or options.series or options.steady, notices)
    if not timed or options.steady:
        return table
    return _with_shared_start(_with_runs(table, options, notices), options, notices)


def _with_untitled_keys(table: Table, options: Options, notices: list[str]) -> Table:
    """Two or more first columns without titles, as from an index of pandas: runs and times."""
    leading = list(takewhile(lambda c: headings.UNTITLED.fullmatch(c.title), table.columns))
    if not 1 < len(leading) < len(table.columns) or having(table, options, "time"):
        return table
    free = [c for c in leading if not (c.role or table.stated_role(c, options))]
    clock = max(reversed(free), key=lambda column: _steps(column, leading), default=None)
    if clock is None or not _steps(clock, leading) or options.steady or options.outputs:
        return table
    notices.append(routine(f"{table.describe(clock)} was read as times. “roles” can change that."))
    for column in free:
        # An index prints each name once, above its rows.
        cells = list(accumulate(column.cells, _or_above))
        made = replace(column, role="ignore", cells=cells)
        table = table.replacing(column, [replace(column, role="time") if column is clock else made])
    return table


def _or_above(above: str, cell: str) -> str:
    return cell or above


def _steps(column: Column, keys: list[Column]) -> int:
    """How many times it holds, if they recur from run to run, or else fill the only run."""
    times = {time_in(cell)[0] for cell in set(column.cells)}
    if None in times or len(times) < 2:
        return 0
    one_run = all(len(set(key.cells) - {""}) == 1 for key in keys if key is not column)
    if len(times) == len(column.cells):
        return count_times(column.cells) * one_run
    return len(times) * (0 in times or count_times(column.cells) > 0)


def _with_runs(table: Table, options: Options, notices: list[str]) -> Table:
    """Where times repeat, labels that stay the same over a run tell the runs apart."""
    gathered = table.was_long or table.split is not None
    clock = having(table, options, "time")[0]

    def runs(*more: Column) -> Keys:
        keys = *having(table, options, "experiment", "replicate", *HOLDS, *TREATMENTS), *more
        return list(zip(*(column.cells for column in keys), strict=True)) or [()] * len(clock.cells)

    def repeats(keys: Keys) -> int:
        return len(keys) - len(set(zip(keys, clock.cells, strict=True)))

    # An animal that is sampled once has a number of its own, and is no run.
    for column in having(table, options, "experiment", "replicate") if gathered else ():
        alone = len(set(column.cells)) == len(column.cells) > 2
        if alone and not table.stated_role(column, options):
            table = table.replacing(column, [replace(column, role="ignore")])
    left = repeats(runs())
    for column in labels_of(table, options):
        keys = runs(column) if left and all(column.cells) else []
        if keys and 2 * len(set(keys)) <= len(keys) and repeats(keys) < left:
            role = "replicate" if headings.REPLICATE.fullmatch(column.title) else "experiment"
            notices.append(routine(f"{table.describe(column)} tells the runs apart."))
            table, left = table.replacing(column, [replace(column, role=role)]), repeats(keys)
    if not left:
        return table
    samples = list(zip(runs(), clock.cells, strict=True))
    spanned = table.transposed and all(len(list(group)) > 1 for _, group in groupby(samples))
    if not (spanned or gathered):
        return table
    seen, copies = Counter[object](), []
    for sample in samples:
        seen[sample] += 1
        copies.append(str(seen[sample]))
    notice = (
        "Samples with the same keys were read as replicates: the first at each time make one run, "
        "the second another."
    )
    notices.append(routine(notice) if spanned else notice)
    replicates = Column(clock.number, "replicate", copies, "replicate")
    return table.replacing(clock, [replace(clock, role="time"), replicates])


def _with_shared_start(table: Table, options: Options, notices: list[str]) -> Table:
    """A control that was sampled only at the start is the start of the runs that lack one."""
    clock, described = having(table, options, "time")[0], having(table, options, "sample")
    times = [time_in(cell)[0] for cell in clock.cells] if described else []
    if not described or None in times:
        return table
    keys = having(table, options, "experiment", *HOLDS, *TREATMENTS)
    copies = having(table, options, "replicate")
    runs: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(times)):
        runs.setdefault(tuple(column.cells[row] for column in (*copies, *keys)), []).append(row)
    alone = (rows[0] for rows in runs.values() if not rows[1:] and times[rows[0]] == 0)
    starts = [row for row in alone if names_control([column.cells[row] for column in described])]
    late = [rows[0] for rows in runs.values() if all(times[row] for row in rows)]
    if not starts or not late:
        return table

    def start_of(row: int) -> int:
        return max(starts, key=lambda start: all(c.cells[start] == c.cells[row] for c in copies))

    kept = [row for row in range(len(times)) if row not in starts]
    sampled, named = table.only([*map(start_of, late), *kept]), table.only([*late, *kept])
    columns = zip(table.columns, sampled.columns, named.columns, strict=True)
    notices.append(f"Runs with no time 0 start from the control's: {table.rows_text(starts)}.")
    return replace(sampled, columns=[b if c in keys or c in copies else a for c, a, b in columns])
