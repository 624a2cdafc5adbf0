"""The worksheets of statistics packages, in which not every column is a factor."""

import re
from collections import Counter
from dataclasses import replace

from doems.errors import excerpt
from doems.limits import MAX_P
from doems.reading.advice import routine
from doems.reading.layout.headings import SPECIAL, is_marked_output, is_time, title_pattern
from doems.reading.layout.table import Column, Table
from doems.reading.options import Options
from doems.reading.values import is_missing, number_in
from doems.wording import listing

# Titles are compared without their spaces and punctuation.
_BOOKKEEPING = title_pattern(
    r"(std|standard|run|random(i[sz]ed)?)(order|rank)(index)?|(center|centre)p(oin)?ts?"
    r"|(pt|point|space|build)type|runno(instdorder|stdrp)"
)
_NUMBERING = title_pattern(
    r"run(no|nr|number)?|std|order|name|trial|exp(eriment)?(no|name)|rep(licate)?s?"
)
_BLOCK = title_pattern(r"bl(oc)?ks?|randomblock|wholeplots?|wp")
_RESPONSE = title_pattern(r"(y|responses?|resp|results?|outcome|yield)\d*")
_PATTERN = re.compile(r"[-−–+0-9aA]+")  # JMP's summary of a row: +−0
_MOST_LEVELS = 12


def with_worksheet_roles(table: Table, options: Options, notices: list[str]) -> Table:
    """Run orders become labels, and blocks and responses get those roles."""
    stated = {c: role for c in table.columns if (role := table.stated_role(c, options))}
    free = [column for column in table.columns if not column.role and column not in stated]
    found = {column: "ignore" for column in free if _is_bookkeeping(column)}
    if {"std", "run"} <= {column.title.lower() for column in free}:
        found |= {column: "ignore" for column in free if column.title.lower() == "std"}
    outputs = options.outputs or any(is_marked_output(column.title) for column in free)
    states = options.series or options.steady
    worksheet = bool(found) or (not (outputs or states) and _ends_in_response(table, options))
    if not (worksheet or (options.over_reals and not outputs and not states)):
        return table
    for column in free:
        title = _bare(column.title)
        if _BLOCK.fullmatch(title):
            found[column] = "block"
        elif _NUMBERING.fullmatch(title) and (worksheet or _numbers_runs(column)):
            found[column] = "ignore"
    rest = [c for c in table.columns if c not in found and stated.get(c, "input") == "input"]
    if not outputs and not states:
        found |= {c: "input" for c in rest if c in free and _is_factor_of_time(c, table)}
        found |= {c: "response" for c in _responses(rest, worksheet) if c in free}
    notices += _about(found)
    columns = [replace(column, role=found.get(column, column.role)) for column in table.columns]
    for place, column in enumerate(columns):
        # Design-Expert letters its factors: A:Temperature.
        if column.role in ("", "input") and re.match(r"[A-Z]:\w", column.title):
            columns[place] = replace(column, role="input", name=column.title[2:])
    return replace(table, columns=columns, is_worksheet=worksheet and not outputs and not states)


def _ends_in_response(table: Table, options: Options) -> bool:
    """Whether a measured “Yield” follows columns of a few settings each."""
    *factors, last = table.columns
    if options.expects_measurements or not factors or not _RESPONSE.fullmatch(_bare(last.title)):
        return False
    measured = {x for x in map(number_in, last.cells) if x and (x % 1 or x >= MAX_P)}
    timed = any(is_time(c.title) and not _is_factor_of_time(c, table) for c in factors)
    return len(measured) > 3 and not timed and not any(is_continuum(c.cells) for c in factors[1:])


def _bare(title: str) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", title)


def _is_bookkeeping(column: Column) -> bool:
    if column.title.lower() == "pattern":
        return all(_PATTERN.fullmatch(cell.removeprefix("'")) for cell in column.cells)
    return bool(_BOOKKEEPING.fullmatch(_bare(column.title)))


def _numbers_runs(column: Column) -> bool:
    return len(set(column.cells)) == len(column.cells) > 2


def _is_factor_of_time(column: Column, table: Table) -> bool:
    """A design's “Time” takes each of a few values many times, and no column names its runs."""
    if not is_time(column.title):
        return False
    named = any(SPECIAL["experiment"].fullmatch(other.title) for other in table.columns)
    return not named and len(set(column.cells)) < min(6, len(column.cells))


def _responses(columns: list[Column], worksheet: bool) -> list[Column]:
    """They follow the factors. Without a worksheet's bookkeeping, only a title can tell one."""
    found: list[Column] = []
    for place, column in reversed(list(enumerate(columns))[1:]):
        filled = [cell for cell in column.cells if not is_missing(cell)]
        measured = worksheet and looks_measured(column.cells, [c.cells for c in columns[:place]])
        if measured or not filled or _is_titled_response(column, columns):
            found.insert(0, column)
        elif all(number_in(cell) is not None for cell in filled):
            break
    return [c for c in columns if c in found or (worksheet and _is_titled_response(c, columns))]


def _is_titled_response(column: Column, columns: list[Column]) -> bool:
    """Y may be a factor too: beside x, or with a few levels."""
    title = _bare(column.title).lower()
    if title.rstrip("0123456789") != "y":
        return bool(_RESPONSE.fullmatch(title))
    return len(set(column.cells)) > 3 and not any(c.title.lower() == "x" for c in columns)


def looks_measured(cells: list[str], factors: list[list[str]]) -> bool:
    """A factor has few levels, each as often as the others, and is filled in."""
    filled = [cell for cell in cells if not is_missing(cell)]
    counts, rows = Counter(filled), len(cells)
    most = max([3, *(len(set(factor)) for factor in factors)])
    uneven = len(set(counts.values())) > 1 and len(counts) > most
    varied = len(counts) > max(5, len(filled) // 2) or len(counts) == len(filled) > 3
    return varied or uneven or 2 * len(filled) <= rows


def _about(found: dict[Column, str]) -> list[str]:
    parts = []
    for role, meaning in (("ignore", "labels"), ("block", "blocks"), ("response", "response")):
        if titles := [excerpt(column.title) for column in found if found[column] == role]:
            parts.append(f"{listing(titles)} ({meaning})")
    notice = f"Read as a worksheet, in which these are not factors: {'; '.join(parts)}."
    return [routine(notice)] if parts else []


def is_continuum(cells: list[str]) -> bool:
    """Whether these look like measurements: many different numbers, seldom repeated."""
    filled = [cell for cell in cells if not is_missing(cell)]
    numbers = {number_in(cell) for cell in set(filled)} - {None}
    if len(numbers) > _MOST_LEVELS:
        return len(numbers) > MAX_P or 2 * len(numbers) > len(filled)
    precise = sum(not x.is_integer() and x != float(f"{x:.2g}") for x in numbers if x)
    return len(numbers) >= max(8, 0.8 * len(filled)) and 2 * precise > len(numbers)
