"""Several columns for one node, such as its replicates, become further rows."""

import re
from dataclasses import replace
from itertools import groupby

import numpy as np

from doems.errors import InputError, excerpt
from doems.limits import MAX_ROWS
from doems.reading.advice import Advice, Remedy, routine
from doems.reading.layout import headings
from doems.reading.layout.headings import Meaning
from doems.reading.layout.spanning import JOINT
from doems.reading.layout.table import Column, Split, Table, with_marks
from doems.reading.layout.times import count_times, in_one_unit
from doems.reading.options import Options
from doems.reading.patterns import DURATION, REPLICATE, TIME, Fields, fields_of, parts_of
from doems.reading.samples.conditions import names_control
from doems.reading.samples.shapes import guessed_pattern
from doems.reading.values import number_in
from doems.wording import listing

_SUFFIXED = headings.title_pattern(rf"(.+?)([ _.:-]+\(?)({REPLICATE}|Y?\d\d?|{DURATION})(\)?)")
_NAMES_REPLICATE = headings.title_pattern(rf"{REPLICATE}|(?-i:[a-h])|[yn]?\d\d?|[ivx]{{1,4}}")
_SPREAD = headings.title_pattern(r"s\.?d\.?|s\.?e\.?m?\.?|st\.? ?d.*|n|%?cv|error")

# Columns are replicates if the variance among them is under this share of the whole.
_AGREEMENT = 0.05

# For each column, the parts of its title.
Parts = dict[Column, Fields]


def stacked(table: Table, options: Options, notices: list[str]) -> Table:
    free = [c for c in table.columns if c.title and not c.is_stated and c.role in ("", "output")]
    stated = bool(options.samples) and "node" in fields_of(options.samples)
    if not stated and (options.over_reals or not free):
        return table
    joined = [column.title.split(JOINT, 1) for column in free if JOINT in column.title]
    has_outputs = any(headings.is_marked_output(column.title) for column in free)
    if has_outputs or all(len(set(names)) == len(joined) for names in zip(*joined, strict=True)):
        joined = []  # No name spans two columns, so the bar is part of a title.
    if stated:
        pattern = options.samples
    elif joined:
        pattern = _pattern_of_two_rows(joined, notices)
    else:
        pattern = "" if options.samples else _pattern_of_suffixes(free, notices)
    if not pattern:
        replicates = _repeated_titles(free, timed=_is_clock(table.columns[0]))
        return _stack(table, ("node", "replicate"), replicates, notices) if replicates else table
    parts = {column: found for column in free if (found := parts_of(column.title, pattern))}
    if not parts:
        message = f"With {{node}}, it is for columns' titles, but none fits {excerpt(pattern, 60)}."
        raise InputError(message, "samples")
    if spreads := [c for c in parts if joined and _SPREAD.fullmatch(parts[c][-1])]:
        titles = listing([excerpt(column.title) for column in spreads], 3)
        notices.append(routine(f"Skipped, as they describe a mean: {titles}."))
        table = replace(table, columns=[c for c in table.columns if c not in spreads])
        parts = {column: found for column, found in parts.items() if column not in spreads}
    split = Split(pattern, fields_of(pattern), [(c.title, found) for c, found in parts.items()])
    return _stack(replace(table, split=split), split.fields, parts, notices) if parts else table


def _repeated_titles(columns: list[Column], *, timed: bool) -> Parts:
    """Neighbours of one title. pandas tells them apart as Sox2, Sox2.1, Sox2.2."""
    titles = {column.title for column in columns}

    def node(column: Column) -> str:
        stem, _, count = column.title.rpartition(".")
        return stem if count.isdecimal() and {stem, f"{stem}.1"} <= titles else column.title

    groups = [(name, list(group)) for name, group in groupby(columns, node)]
    while groups and len(groups[0][1]) == 1:
        del groups[0]
    groups = [
        (name, group)
        for name, group in groups
        if not headings.means(name, Meaning.LABEL | Meaning.REPLICATE)
    ]
    several = sum(len(group) > 1 for _, group in groups)
    enough = several > 1 or timed
    if not enough or 2 * several <= len(groups) or len(dict(groups)) < len(groups):
        return {}
    return {c: (name, str(k)) for name, group in groups for k, c in enumerate(group, 1)}


def _pattern_of_two_rows(joined: list[list[str]], notices: list[str]) -> str:
    """Which of the two names the nodes."""
    upper, lower = (list(dict.fromkeys(names)) for names in zip(*joined, strict=True))
    if field := _field_of(lower):
        return f"{{node}}{JOINT}{{{field}}}"
    if not (field := _field_of(upper)):
        pattern = f"{{node}}{JOINT}{{experiment}}"
        notice = f"Of two rows of titles, the lower was taken to name the nodes: {listing(lower)}."
        notices.append(Advice(notice, Remedy("Read nodes from the upper", {"samples": pattern})))
    return f"{{{field or 'experiment'}}}{JOINT}{{node}}"


def _field_of(names: list[str]) -> str:
    """What a row of titles holds, if it clearly holds no nodes."""
    counted = count_times(names) > 1 and names[0] == "0"
    if counted or all(re.fullmatch(TIME, name, re.IGNORECASE) for name in names):
        return "time"
    if all(map(_NAMES_REPLICATE.fullmatch, names)) or any(map(_SPREAD.fullmatch, names[1:])):
        return "replicate"
    return "experiment" if names_control(names) else ""


def _pattern_of_suffixes(columns: list[Column], notices: list[str]) -> str:
    """Sox2_rep1 is a replicate. But IL-1 and TNF-R1 are nodes, unless their values say not."""
    if columns[0].means(Meaning.NODES):
        return ""
    found = {c: match for c in columns if (match := _SUFFIXED.fullmatch(c.title))}
    nodes: dict[str, list[Column]] = {}
    for column, match in found.items():
        nodes.setdefault(match[1], []).append(column)
    # WT_0h_rep1 is a sample.
    if not nodes or min(map(len, nodes.values())) < 2 or "{time}" in guessed_pattern(list(nodes)):
        return ""
    first, suffixes = next(iter(found.values())), [match[3] for match in found.values()]
    timed = all(re.fullmatch(DURATION, suffix, re.IGNORECASE) for suffix in suffixes)
    pattern = f"{{node}}{first[2]}{{{'time' if timed else 'replicate'}}}{first[4]}"
    if all("rep" in suffix.lower() for suffix in suffixes):
        return pattern
    if len(nodes) < 2 or len(found) != len(nodes) * len(set(suffixes)):
        return ""
    if not timed and all(map(_agree, nodes.values())):
        return pattern
    if max(map(len, nodes)) == 1:  # x_1 and y_1 are variables.
        return ""
    notice = (
        f"Columns such as {excerpt(first[0])} were read as nodes of their own. If they are "
        f"{'times' if timed else 'replicates'} of {first[1]}, give {pattern} as “samples”."
    )
    notices.append(Advice(notice, Remedy(f"Read as {pattern}", {"samples": pattern})))
    return ""


def _agree(columns: list[Column]) -> bool:
    """Whether they differ from each other far less than from row to row."""
    values = np.array([list(map(number_in, column.cells[:1000])) for column in columns], float)
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < 4 or not np.ptp(values := values / (np.abs(values).max() or 1)):
        return False
    return bool(values.var(axis=0).mean() < _AGREEMENT * values.var())


def _stack(table: Table, fields: Fields, parts: Parts, notices: list[str]) -> Table:
    """The table's rows come once for each combination of keys, with one column for each node."""
    keyed = [k for k, field in enumerate(fields) if field not in ("node", "ignore")]
    nodes: dict[str, dict[Fields, Column]] = {}
    for column, found in parts.items():
        by_keys = nodes.setdefault(found[fields.index("node")], {})
        if by_keys.setdefault(tuple(found[k] for k in keyed), column) is not column:
            raise InputError(f"{table.describe(column)} repeats the node and the keys of another.")
    keys = list(dict.fromkeys(key for by_keys in nodes.values() for key in by_keys))
    count, first = len(table.row_numbers), next(iter(parts))
    if len(keys) * count > MAX_ROWS:
        raise InputError(f"The table has too many samples: the limit is {MAX_ROWS:,}.")
    repeated = table.only([*range(count)] * len(keys))
    columns = [
        c for c, old in zip(repeated.columns, table.columns, strict=True) if old not in parts
    ]
    if "time" not in fields and _is_clock(table.columns[0]) and table.columns[0] not in parts:
        columns[0] = replace(columns[0], role="time")
    for place, k in enumerate(keyed if len(keys) > 1 else ()):
        cells = [key[place] for key in keys for _ in range(count)]
        cells = in_one_unit(cells) if fields[k] == "time" else cells
        columns.append(first.derived(fields[k], cells, fields[k]))
    for name, by_keys in nodes.items():
        cells = [
            cell
            for key in keys
            for cell in (by_keys[key].cells if key in by_keys else [""] * count)
        ]
        places = [
            (row, by_keys.get(key, first).number) for key in keys for row in table.row_numbers
        ]
        columns += with_marks(
            [Column(next(iter(by_keys.values())).number, name, cells, places=places)]
        )
    if len(keys) > 1:
        what = listing([f"{fields[k]}s" for k in keyed])
        lines = f"{len(keys)} {'rows' if table.transposed else 'columns'}"
        notices.append(routine(f"A node's {lines} were read as its {what}."))
    whole = replace(repeated, columns=columns)
    # A replicate may stop early, so the empty rows at its end are dropped.
    measured = zip(*(column.cells for column in columns[-len(nodes) :]), strict=True)
    ends = {row // count: row for row, cells in enumerate(measured) if any(cells)}
    rows = [row for row in range(count * len(keys)) if row <= ends.get(row // count, -1)]
    return whole.only(rows) if rows else whole


def _is_clock(column: Column) -> bool:
    titled = column.means(Meaning.ANY_TIME) or column.title in ("", "X")
    return titled and count_times(column.cells) == len(column.cells) > 1
