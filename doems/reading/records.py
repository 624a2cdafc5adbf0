"""A table's content, free of its layout: rows of levels, and which row follows which."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from doems.algebra import Names, node_names
from doems.errors import InputError
from doems.limits import MAX_N
from doems.reading.advice import NODES_IN_ROWS, Advice, routine
from doems.reading.layout.headings import date_warning, is_date
from doems.reading.layout.roles import check_roles
from doems.reading.layout.table import Column, Table, lines_text
from doems.reading.layout.times import STEADY
from doems.reading.levels.refusals import check_cells
from doems.reading.reading import MAX_MEASURED, Reading
from doems.reading.samples.holds import HELD, Holds, common_holds, holds_of, inhibitor_targets
from doems.reading.samples.series import runs_of
from doems.reading.values import number_text
from doems.wording import listing

_MOST_LABELS = 8

Levels = tuple[int | None, ...]
Values = tuple[float | None, ...]


class Record(NamedTuple):
    """One row. In a series or a steady state, its outputs are its own levels of those nodes."""

    number: int
    run: str
    time: str
    holds: Holds  # of its whole run
    inputs: Levels
    outputs: Levels
    measured_inputs: Values  # None where nothing was cut
    measured_outputs: Values
    labels: tuple[str, ...] = ()
    block: str = ""
    identifier: str = ""  # in a sheet of ours

    @property
    def steady(self) -> bool:
        return self.time == STEADY

    def held(self, role: str) -> frozenset[str]:
        return frozenset(hold.node for hold in self.holds if hold.role == role)


class Step(NamedTuple):
    source: Record
    result: Record

    @property
    def knockouts(self) -> frozenset[str]:
        return self.source.held("knockout")


@dataclass(frozen=True)
class Records:
    p: int
    names: Names
    outputs: Names
    rows: tuple[Record, ...]  # run by run, in order of time; then the steady states
    cuts: tuple[tuple[str, tuple[float, ...]], ...]
    series: bool
    label_titles: Names = ()
    steady: bool = False  # whether any row is
    highest: int = 1  # the level of an overexpressed node
    treatments: Names = ()
    inhibitors: tuple[tuple[str, str], ...] = ()  # treatments, each with its target
    levels: tuple[tuple[str, ...], ...] = ()  # of each of `names` as written, lowest first
    output_levels: tuple[tuple[str, ...], ...] = ()
    over_reals: bool = False
    inverted: Names = ()  # their cuts and measurements are the table's own, but fall as levels rise
    undetected: tuple[tuple[str, float], ...] = ()  # the value that stands for “Undetermined”
    references: tuple[tuple[str, int], ...] = ()  # each with the value that changes nothing
    label_roles: tuple[str, ...] = ()
    settings: Names = ()  # doses and factors whose levels are their own few numbers
    is_p_given: bool = field(default=False, repr=False, compare=False)
    readouts: Names = ()  # measured nodes that regulate nothing and cannot be held

    def labelled(self, role: str) -> dict[str, list[str]]:
        """The cells of each column that is no node and has this role, by its title."""
        columns: dict[str, list[str]] = {}
        for k, title in enumerate(self.label_titles):
            if self.label_roles[k] == role:
                unique = f"{title} {k + 1}" if title in columns else title
                columns[unique] = [row.labels[k] for row in self.rows]
        return columns

    def as_written(self) -> dict[str, list[str]]:
        """Each node's cells, in the table's own numbers or words. An input hides its output."""
        levels = zip(*(row.outputs + row.inputs for row in self.rows), strict=True)
        values = zip(*(r.measured_outputs + r.measured_inputs for r in self.rows), strict=True)
        names, labels = self.outputs + self.names, self.output_levels + self.levels

        def cell(level: int | None, value: float | None, words: tuple[str, ...]) -> str:
            if value is not None:
                return number_text(value)
            return "" if level is None else words[level] if level < len(words) else str(level)

        return {
            name: [cell(*pair, words) for pair in zip(*column, strict=True)]
            for name, words, *column in zip(names, labels, levels, values, strict=True)
        }

    @property
    def responses(self) -> dict[str, list[str]]:
        return self.labelled("response")

    @property
    def has_states(self) -> bool:
        return self.series or self.steady

    def runs(self) -> list[list[Record]]:
        """The time series."""
        runs: dict[str, list[Record]] = {}
        for row in self.rows if self.series else ():
            if not row.steady:
                runs.setdefault(row.run, []).append(row)
        return list(runs.values())

    def steps(self) -> Iterator[Step]:
        """Each input with the row of its outcome: the next in its run, or else itself."""
        for run in self.runs():
            yield from map(Step._make, pairwise(run))
        yield from (Step(row, row) for row in self.rows if row.steady or not self.series)


def records_of(reading: Reading, notices: list[str]) -> Records:
    table, roles, options, scales = reading.table, reading.roles, reading.options, reading.scales
    check_roles(table, roles, options)
    _check_count(reading)
    names, outputs = _names(table, roles.inputs), _names(table, roles.outputs)
    check_cells(table, roles, scales, options)
    count, nodes = len(table.row_numbers), {*names, *outputs}
    holds = holds_of(table, roles, bool(options.nodes), notices)
    runs: list[tuple[str, Sequence[int]]] = []
    if roles.series:
        runs += runs_of(table, roles, holds, options.series, notices).items()
    named = roles.having("experiment") if roles.has_states else None
    alone = (row for row in range(count) if roles.steady[row] or not roles.series)
    runs += ((named.cells[row] if named else "", [row]) for row in alone)

    def by_row(columns: list[Column], what: str) -> list[tuple]:
        if not any(getattr(scales[c.name], what) for c in columns):
            return [(None,) * len(columns)] * count  # One tuple for all rows saves much memory.
        cells = (map(getattr(scales[c.name], what).get, c.cells) for c in columns)
        return list(zip(*cells, strict=True))

    inputs, measured_inputs = (by_row(roles.inputs, what) for what in ("levels", "values"))
    results, measured_results = inputs, measured_inputs
    if roles.outputs != roles.inputs:
        results, measured_results = (by_row(roles.outputs, what) for what in ("levels", "values"))
    clock = roles.having("time")
    labels = [c for c in roles.columns if c.role in ("ignore", "sample", "replicate")][
        :_MOST_LABELS
    ]
    labels += (c for c in roles.columns if c.role in ("block", "response"))
    blocking = [column.cells for column in labels if column.role == "block"]
    blocks = list(map(", ".join, zip(*blocking, strict=True))) or [""] * count
    labelled = list(zip(*(column.cells for column in labels), strict=True)) or [()] * count
    identifiers = column.cells if (column := roles.having("id")) else [""] * count
    rows, kept = [], dict[Holds, Holds]()
    for name, run in runs:
        if len(run) > 1 or (common := holds[run[0]]) not in kept:
            common = common_holds(table, roles, holds, run)
            kept[common] = Holds(hold for hold in common if hold.node in nodes)
        for step, row in enumerate(run):
            place = str(step if roles.series else row)
            time = STEADY if roles.steady[row] else clock.cells[row] if clock else place
            levels = inputs[row], results[row], measured_inputs[row], measured_results[row]
            number = table.row_numbers[row]
            rows.append(
                Record(
                    number,
                    name,
                    time,
                    kept[common],
                    *levels,
                    labelled[row],
                    blocks[row],
                    identifiers[row],
                )
            )
    records = Records(
        p=reading.p,
        names=names,
        outputs=outputs,
        rows=tuple(rows),
        cuts=tuple((name, scale.cuts) for name, scale in scales.items() if scale.cuts),
        series=roles.series,
        label_titles=tuple(column.name or "label" for column in labels),
        steady=any(roles.steady),
        highest=reading.highest,
        treatments=tuple(column.name for column in roles.treatments),
        inhibitors=tuple((c.name, target) for c, target in inhibitor_targets(roles).items()),
        levels=tuple(scales[column.name].labels for column in roles.inputs),
        output_levels=tuple(scales[column.name].labels for column in roles.outputs),
        over_reals=options.over_reals,
        inverted=tuple(name for name, scale in scales.items() if scale.inverted),
        undetected=tuple(
            sorted(
                {
                    (name, x)
                    for name, s in scales.items()
                    for cell, x in s.values.items()
                    if cell[:1].isalpha()
                }
            )
        ),
        references=tuple(
            (name, int(not roles.in_cycles))
            for name in dict.fromkeys(c.name for c in roles.all_having("reference"))
        ),
        label_roles=tuple(c.role if c.role in ("block", "response") else "ignore" for c in labels),
        settings=tuple(name for name, s in scales.items() if s.values and not s.cuts),
        is_p_given=options.p is not None,
        readouts=tuple(column.name for column in roles.all_having("readout")),
    )
    return _with_held_levels(records, table.row_word, notices) if any(kept) else records


def _with_held_levels(records: Records, word: str, notices: list[str]) -> Records:
    """A held node is often not measured, but its level is known.

    In a steady state that level counts even against the cell, as an inhibited protein may still
    be detected. In a series the hold may take time to act, so what was measured stands.
    """
    levels = {"knockout": 0, "overexpressed": records.highest}
    rows, changed = [], dict[tuple[str, bool], dict[int, list[str]]]()
    for row in records.rows:
        for node, role in sorted(row.holds):
            if role not in levels or node not in records.names:
                continue
            shown = row.inputs[records.names.index(node)]
            if shown is None or (row.steady and shown != levels[role]):
                found = changed.setdefault((role, shown is None), {})
                found.setdefault(row.number, []).append(node)
                row = row._replace(inputs=_with(row.inputs, records.names, node, levels[role]))
                if records.has_states:
                    outputs = _with(row.outputs, records.outputs, node, levels[role])
                    row = row._replace(outputs=outputs)
        rows.append(row)
    for (role, empty), found in changed.items():
        names = listing(list(dict.fromkeys(name for nodes in found.values() for name in nodes)))
        where = f"read as level {levels[role]}: {names}, in {lines_text(sorted(found), word)}."
        if empty:
            notices.append(routine(f"Empty where {HELD[role]}, and so {where}"))
        else:
            notices.append(f"Measured at another level where {HELD[role]}, but {where}")
    return replace(records, rows=tuple(rows))


def _with(levels: Levels, names: Names, node: str, level: int) -> Levels:
    return tuple(level if name == node else old for name, old in zip(names, levels, strict=True))


def _check_count(reading: Reading) -> None:
    count, scales = len(reading.roles.inputs), reading.scales.values()
    measured = reading.roles.outputs and (count > MAX_MEASURED or any(s.cuts for s in scales))
    if count <= (MAX_MEASURED if measured else MAX_N):
        return
    many = f"{count} nodes are too many: the limit is {MAX_N}"
    if reading.roles.outputs:
        many += f", or {MAX_MEASURED} for Infer on measurements"
    if reading.table.transposed or reading.options.nodes:
        raise InputError(f"{many}. Name fewer “nodes” to keep.", "nodes")
    message = f"{many}. Name the “nodes” to keep, or “transpose” the table if they are in rows."
    raise InputError(Advice(message, NODES_IN_ROWS), "n")


def _names(table: Table, columns: list[Column]) -> Names:
    for column in columns:
        if is_date(column.name):
            raise InputError(f"{table.describe(column)} has no name. {date_warning(column.name)}")
    try:
        return node_names([column.name for column in columns], len(columns))
    except InputError as error:
        raise InputError(f"In the header: {error}") from None
