"""A column of sample names becomes a column for each key that the names hold."""

from dataclasses import replace

from doems.errors import InputError, excerpt
from doems.reading.advice import Advice, Remedy, routine
from doems.reading.layout.headings import PERTURBATION, Meaning
from doems.reading.layout.table import Column, Split, Table
from doems.reading.layout.times import in_one_unit, time_in
from doems.reading.options import HOLDS, TREATMENTS, Options
from doems.reading.patterns import AS_LABELS, fields_of, parts_of, with_fields
from doems.reading.samples.shapes import SAMPLED_NAMES, guessed_pattern
from doems.reading.samples.treatments import role_of_words
from doems.reading.values import looks_like_value, unguarded
from doems.wording import listing


def with_names_apart(table: Table, options: Options, notices: list[str]) -> Table:
    if options.samples == AS_LABELS:
        return table
    labels = table.having("sample") or sorted(
        table.labels, key=lambda c: not c.means(Meaning.SAMPLE)
    )
    # With {node}, the pattern is for the columns' titles, unless each well's name held its target.
    if options.samples and ("node" not in fields_of(options.samples) or table.was_long):
        if not labels:
            message = "No column holds the names of samples. Give one the role “sample”."
            raise InputError(message, "samples")
        fitting = (c for c in labels if parts_of(unguarded(c.cells[0]), options.samples))
        return _taken_apart(table, next(fitting, labels[0]), options.samples)
    for column in labels:
        if pattern := _useful_pattern(table, column, options):
            notice = f"Names such as {excerpt(column.cells[0])} were read as {pattern}."
            undo = Remedy("Keep the names as labels", {"samples": AS_LABELS})
            notices.append(routine(f"{notice} “samples” can change that.", undo))
            table = _taken_apart(table, column, pattern)
            notices += _unknown_losses(table)
            return table
    for column in labels[:1] if not (options.steady or options.series or options.outputs) else ():
        pattern = _useful_pattern(table, column, replace(options, series=True))
        if pattern and "{replicate}" in pattern:
            notice = (
                f"Names such as {excerpt(column.cells[0])} were read as labels, as it is not clear "
                "which of their numbers is a time. “samples” can say how to take them apart."
            )
            notices.append(Advice(notice, Remedy(f"Read as {pattern}", {"samples": pattern})))
    if labels and options.steady:
        notices += _unused_groups(table, labels[0])
    return table


def _unused_groups(table: Table, column: Column) -> list[str]:
    """Names such as lean_1 and obese_1 tell groups apart, which no other column does."""
    pattern = guessed_pattern(column.cells, timed=True)
    is_said = table.having(*HOLDS, *TREATMENTS) or any(
        other.means(Meaning.CONDITION) for other in table.columns
    )
    if is_said or "{replicate}" not in pattern or "{experiment}" not in pattern:
        return []
    place = fields_of(pattern).index("experiment")
    groups = {parts[place]: None for name in column.cells if (parts := parts_of(name, pattern))}
    if not 1 < len(groups) <= len(column.cells) / 2:
        return []
    pattern = with_fields(pattern, {place: "treatment"})
    notice = (
        f"The samples' names tell {listing(list(map(excerpt, groups)))} apart, but were read as "
        f"labels. If those are treatments, give {pattern} as “samples”."
    )
    return [Advice(notice, Remedy("Read them as treatments", {"samples": pattern}))]


def _unknown_losses(table: Table) -> list[str]:
    runs = dict.fromkeys(cell for column in table.having("experiment") for cell in column.cells)
    names = [excerpt(name) for name in runs if PERTURBATION.search(name)]
    notice = f"No node was held in the runs of {listing(names)}, as the name holds none of them."
    return [notice] if names else []


def _useful_pattern(table: Table, column: Column, options: Options) -> str:
    """One that all its names fit, and that tells something which no other column does."""
    roles, names = {other.role for other in table.columns}, list(map(unguarded, column.cells))
    is_timed = "time" in roles or options.steady
    if looks_like_value(names[0]) or time_in(names[0])[1] in ("date", "clock"):
        return ""
    if is_timed and column.means(Meaning.CONDITION):
        return ""
    pattern = guessed_pattern(names, series=options.series and not is_timed, timed=is_timed)
    if not pattern:
        return ""
    guessed = fields_of(pattern)
    said_elsewhere = (roles | {"time"} if is_timed else roles) - {"experiment"}
    fields = ["ignore" if field in said_elsewhere else field for field in guessed]
    # The words in the names may say what was done, unless a column does.
    has_conditions = any(c.means(Meaning.CONDITION) for c in table.columns if c is not column)
    if not (has_conditions or table.having(*HOLDS, *TREATMENTS)):
        parts = filter(None, (parts_of(name, pattern) for name in names[:SAMPLED_NAMES]))
        for k, cells in enumerate(zip(*parts, strict=True)):
            if fields[k] == "experiment":
                words = column.derived("", list(cells), role="")
                role = role_of_words(words, table.measured_names, steady=options.steady)
                fields[k] = role or "experiment"
    gives_conditions = is_timed and ("knockout" in fields or "treatment" in fields)
    gives_runs = "time" in guessed and not options.steady and "experiment" not in roles
    gives_times = "time" in guessed and not is_timed
    if not (gives_conditions or gives_runs or gives_times) or set(fields) == {"ignore"}:
        return ""
    pattern = with_fields(pattern, dict(enumerate(fields)))
    return pattern if all(parts_of(name, pattern) for name in set(names)) else ""


def _taken_apart(table: Table, column: Column, pattern: str) -> Table:
    fields, found = fields_of(pattern), dict[str, tuple[str, ...]]()
    for row, cell in enumerate(column.cells):
        if (parts := found.get(cell) or parts_of(unguarded(cell), pattern)) is None:
            problem = f"holds {excerpt(cell)}, which does not fit {excerpt(pattern, 60)}."
            raise table.error(row, column, problem, "samples")
        found[cell] = parts
    made = [column.having_role("sample")]
    for k, field in enumerate(fields):
        cells = [found[cell][k] for cell in column.cells]
        cells = in_one_unit(cells) if field == "time" else cells
        if field not in ("ignore", "node"):
            made.append(column.derived(field, cells, field))
    return replace(table.replacing(column, made), split=Split(pattern, fields, [*found.items()]))
