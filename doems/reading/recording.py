"""From a reading to its records. The faults that a reading may hold are refused here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from doems.algebra import Names, node_names
from doems.errors import InputError
from doems.limits import MAX_N
from doems.reading.advice import AS_SERIES, AS_STEADY, NODES_IN_ROWS, Advice, routine
from doems.reading.layout.headings import date_warning, is_date
from doems.reading.layout.roles import check_roles
from doems.reading.layout.table import Column, Table, lines_text
from doems.reading.layout.times import STEADY
from doems.reading.levels.refusals import check_cells
from doems.reading.reading import MAX_MEASURED, Reading
from doems.reading.records import Levels, Record, Records
from doems.reading.samples.holds import HELD, Holds, common_holds, holds_of, inhibitor_targets
from doems.reading.samples.series import runs_of
from doems.reading.values import is_undetermined
from doems.wording import listing

# A planned sheet keeps this many columns of labels, so that its rows can be traced.
_MOST_LABELS = 8


def records_of(reading: Reading, notices: list[str]) -> Records:
    table, roles, options, scales = reading.table, reading.roles, reading.options, reading.scales
    check_roles(table, roles, options)
    _check_count(reading)
    names, outputs = _names(table, roles.inputs), _names(table, roles.outputs)
    check_cells(table, roles, scales, options)
    labels = roles.all_having("ignore", "sample", "replicate")[:_MOST_LABELS]
    labels += roles.all_having("block", "response")
    undetected = {
        name: value
        for name, scale in sorted(scales.items())
        for cell, value in scale.values.items()
        if is_undetermined(cell)
    }
    references = dict.fromkeys(column.name for column in roles.all_having("reference"))
    records = Records(
        p=reading.p,
        is_p_given=options.p is not None,
        names=names,
        outputs=outputs,
        rows=tuple(_rows(reading, labels, notices)),
        series=roles.series,
        steady=any(roles.steady),
        highest=reading.highest,
        over_reals=options.over_reals,
        treatments=tuple(column.name for column in roles.treatments),
        inhibitors=tuple((c.name, target) for c, target in inhibitor_targets(roles).items()),
        readouts=tuple(column.name for column in roles.all_having("readout")),
        cuts=tuple((name, scale.cuts) for name, scale in scales.items() if scale.cuts),
        levels=tuple(scales[column.name].labels for column in roles.inputs),
        output_levels=tuple(scales[column.name].labels for column in roles.outputs),
        settings=tuple(name for name, scale in scales.items() if scale.values and not scale.cuts),
        inverted=tuple(name for name, scale in scales.items() if scale.inverted),
        undetected=tuple(undetected.items()),
        references=tuple((name, 0 if roles.in_cycles else 1) for name in references),
        label_titles=tuple(column.name or "label" for column in labels),
        label_roles=tuple(c.role if c.role in ("block", "response") else "ignore" for c in labels),
    )
    return _with_held_levels(records, table.row_word, notices)


def _rows(reading: Reading, labels: list[Column], notices: list[str]) -> Iterator[Record]:
    """Run by run in order of time, and then the rows that stand alone."""
    table, roles, count = reading.table, reading.roles, len(reading.table.row_numbers)
    holds = holds_of(table, roles, notices, narrowed=bool(reading.options.nodes))
    runs: list[tuple[str, Sequence[int]]] = []
    if roles.series:
        runs += runs_of(table, roles, holds, notices, in_order=reading.options.series).items()
    named = roles.having("experiment") if roles.has_states else None
    alone = (row for row in range(count) if roles.steady[row] or not roles.series)
    runs += ((named.cells[row] if named else "", [row]) for row in alone)

    def by_row(columns: Sequence[Iterable[Any]]) -> list[tuple[Any, ...]]:
        return list(zip(*columns, strict=True)) or [()] * count

    def levels_and_values(columns: list[Column]) -> list[tuple[Any, Any]]:
        scales = [(reading.scales[column.name], column.cells) for column in columns]
        levels = by_row([map(scale.levels.get, cells) for scale, cells in scales])
        values = [(None,) * len(columns)] * count  # Where nothing was cut, all rows share a tuple.
        if any(scale.values for scale, _ in scales):
            values = by_row([map(scale.values.get, cells) for scale, cells in scales])
        return list(zip(levels, values, strict=True))

    inputs = levels_and_values(roles.inputs)
    outputs = inputs if roles.outputs == roles.inputs else levels_and_values(roles.outputs)
    labelled = by_row([column.cells for column in labels])
    blocks = by_row([column.cells for column in roles.all_having("block")])
    clock, identifiers = roles.having("time"), roles.having("id")
    nodes = {column.name for column in roles.nodes}
    of_kept_nodes: dict[Holds, Holds] = {}
    for name, run in runs:
        if len(run) > 1 or (common := holds[run[0]]) not in of_kept_nodes:
            common = common_holds(table, roles, holds, run)
            of_kept_nodes[common] = Holds(hold for hold in common if hold.node in nodes)
        for step, row in enumerate(run):
            time = clock.cells[row] if clock else str(step if roles.series else row)
            yield Record(
                number=table.row_numbers[row],
                run=name,
                time=STEADY if roles.steady[row] else time,
                holds=of_kept_nodes[common],
                inputs=inputs[row][0],
                outputs=outputs[row][0],
                measured_inputs=inputs[row][1],
                measured_outputs=outputs[row][1],
                labels=labelled[row],
                block=", ".join(blocks[row]),
                identifier=identifiers.cells[row] if identifiers else "",
            )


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
                row = row._replace(
                    inputs=_with_level(row.inputs, records.names, node, levels[role])
                )
                if records.has_states:
                    outputs = _with_level(row.outputs, records.outputs, node, levels[role])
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


def _with_level(levels: Levels, names: Names, node: str, level: int) -> Levels:
    if node not in names:
        return levels
    place = names.index(node)
    return (*levels[:place], level, *levels[place + 1 :])


def _check_count(reading: Reading) -> None:
    count, scales = len(reading.roles.inputs), reading.scales.values()
    if count <= MAX_N:
        return
    # Measurements that are not cut yet pass here, to be refused for that, which can be mended.
    could_infer = count <= MAX_MEASURED and (any(s.cuts for s in scales) or reading.needs_cutting)
    if could_infer and reading.roles.outputs:
        return
    many = f"{count} nodes are too many: the limit is {MAX_N}"
    if could_infer and reading.roles.treatments:
        message = f"{many}, or {MAX_MEASURED} for Infer on “steady” states or a “series”."
        raise InputError(Advice(message, AS_STEADY, AS_SERIES), "n")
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
