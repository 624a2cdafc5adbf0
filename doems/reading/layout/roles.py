"""The roles that the user states, and which columns are then inputs and outputs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from doems.errors import InputError
from doems.reading.advice import AS_SERIES, Advice, Remedy, routine
from doems.reading.layout import headings
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.table import Column, Table, find_column, key_of
from doems.reading.layout.times import is_steady
from doems.reading.options import NODE_ROLES, TREATMENTS, Options, roles_text


@dataclass(frozen=True)
class Roles:
    """In a series or a steady state every node is an input.

    All but the treatments are then outputs too, unless some are picked.
    """

    columns: list[Column]
    inputs: list[Column]
    outputs: list[Column]
    series: bool  # some rows follow one another
    steady: list[bool]  # for each row
    numbered: list[str]  # all the table's nodes, kept or not; none if some were cut away unread
    in_cycles: bool = False  # whether references were subtracted, rather than divided by

    def replacing(self, new: Mapping[Column, Column]) -> "Roles":
        columns, inputs, outputs = (
            [new.get(c, c) for c in old] for old in (self.columns, self.inputs, self.outputs)
        )
        return replace(self, columns=columns, inputs=inputs, outputs=outputs)

    @property
    def has_states(self) -> bool:
        return self.series or any(self.steady)

    @property
    def treatments(self) -> list[Column]:
        return self.all_having(*TREATMENTS)

    @property
    def nodes(self) -> list[Column]:
        return self.all_having(*NODE_ROLES)

    def all_having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def having(self, role: str) -> Column | None:
        return next(iter(self.all_having(role)), None)

    def key(self, column: Column) -> str:
        return key_of(column, self.columns)

    def remedy(self, label: str, column: Column, role: str) -> Remedy:
        return Remedy(label, {"roles": roles_text({self.key(column): role})})


def with_stated_roles(table: Table, options: Options) -> Table:
    """Each entry of `roles` takes effect once, as soon as the table has its column."""
    for key, role in options.roles.items():
        placed = (column for column in table.columns if str(column.position) == key)
        column = find_column(key, table.columns) or next(placed, None)
        if column and key not in table.settled:
            stated = replace(column.having_role(role), is_stated=True)
            table = replace(table.replacing(column, [stated]), settled=table.settled | {key})
    return table


def roles_of(table: Table, options: Options, notices: list[str]) -> Roles:
    table = _with_last_roles(with_stated_roles(table, options), options)
    series, steady = _kinds_of_rows(table, options, notices)
    for column in table.columns:
        is_label = column.role == "ignore" or (column.role == "replicate" and not series)
        if column.is_guessed and (is_label or column.role == "block"):
            notice = f"{table.describe(column)} was read as {'labels' if is_label else 'blocks'}"
            undo = [] if is_label else [table.remedy("Read it as a node", column, "input")]
            notices.append(routine(f"{notice}, not as a node.", *undo))
    columns = _with_default_names(table, options, notices)
    numbered = [c.name for c in columns if c.role in NODE_ROLES and not table.is_narrowed]
    if options.nodes:
        columns = _with_nodes_kept(columns, options)
    columns, inputs, outputs = _with_outputs(columns, options, states=series or any(steady))
    return Roles(columns, inputs, outputs, series=series, steady=steady, numbered=numbered)


def _with_last_roles(table: Table, options: Options) -> Table:
    """The references get their role, as do derived columns by position and nodes such as x2."""
    chosen = {}
    named = {str(place): column for place, column in enumerate(table.columns, 1)}
    named |= {f"x{k}": c for k, c in enumerate(table.having("input"), 1) if not c.title}
    for key, role in options.roles.items():
        if key not in table.settled:
            if key not in named:
                raise unknown_name(key, [column.title for column in table.columns], "roles")
            chosen[named[key]] = role
    for name in options.reference:
        about = [
            c
            for c in table.columns
            if name.lower() in (c.title.lower(), c.name.lower(), headings.gene_in(c.name).lower())
        ]
        if not about:
            raise unknown_name(name, [c.name for c in table.having(*NODE_ROLES)], "reference")
        chosen |= dict.fromkeys(about, "reference")
    return table.with_roles(chosen)


def _kinds_of_rows(table: Table, options: Options, notices: list[str]) -> tuple[bool, list[bool]]:
    """Whether there is a series, and which rows are steady states."""
    clock = next(iter(table.having("time")), None)
    if clock and any(steady := list(map(is_steady, clock.cells))):
        return not all(steady), steady
    if clock and options.steady and len(set(clock.cells)) > 1:
        notice = (
            f"{table.describe(clock)} was not used: with “steady”, every row is a settled state. "
            "If only some are, write “steady” as their time, and leave the option off."
        )
        notices.append(Advice(notice, AS_SERIES))
    series = options.series or (clock is not None and not options.steady)
    has_kind = series or options.outputs or options.over_reals or table.having("output")
    # Otherwise the readouts would be the only outcomes, and the other measurements their settings.
    is_screen = bool(table.having("readout") and table.having(*TREATMENTS)) and not has_kind
    return series, [options.steady or is_screen] * len(table.row_numbers)


def _with_default_names(table: Table, options: Options, notices: list[str]) -> list[Column]:
    """Nodes without titles are x1, x2 and so on. A column of points such as 010 is split."""
    inputs = table.having("input")
    may_be_points = (options.p or 0) <= 10 and not (options.expects_measurements or options.levels)
    if may_be_points and len(inputs) == 1 and _holds_points(inputs[0], options):
        digits = zip(*inputs[0].cells, strict=True)
        table = table.replacing(
            inputs[0], [inputs[0].derived("", list(d), "input") for d in digits]
        )
        if inputs[0].title:
            notices.append(
                routine(f"{table.describe(inputs[0])} was read as points, a digit for each node.")
            )
    names = {
        column: f"x{k}"
        for k, column in enumerate(table.having(*NODE_ROLES), 1)
        if not column.name and (not table.has_header or column not in inputs)
    }
    return [replace(c, title=names[c], name=names[c]) if c in names else c for c in table.columns]


def _holds_points(column: Column, options: Options) -> bool:
    n = len(column.cells[0])
    if n < 2 or column.places or (options.over_reals and column.title):
        return False
    return all(re.fullmatch(f"[0-9]{{{n}}}", cell) for cell in column.cells)


def _with_nodes_kept(columns: list[Column], options: Options) -> list[Column]:
    """The other nodes are ignored, except treatments and those that `roles` names."""
    nodes = [column for column in columns if column.role in NODE_ROLES]
    named = set(map(str.lower, options.roles))
    kept = {c for c in nodes if c.role in TREATMENTS or key_of(c, columns).lower() in named}
    references = set(map(str.lower, options.reference))
    for name in (*options.nodes, *options.outputs):
        found = [column for column in nodes if name in (column.name, column.title)]
        found = found or [c for c in nodes if name.lower() in (c.name.lower(), c.title.lower())]
        if not found and name in options.nodes and name.lower() not in references:
            raise unknown_name(name, [column.title for column in nodes], "nodes")
        kept.update(found)
    return [
        replace(c, role="ignore", is_stated=True) if c in nodes and c not in kept else c
        for c in columns
    ]


def _with_outputs(
    columns: list[Column], options: Options, *, states: bool
) -> tuple[list[Column], list[Column], list[Column]]:
    """All the columns, the inputs and the outputs."""
    # Without states, a readout is an outcome like any other.
    outcomes = ("output",) if states else ("output", "readout")
    outputs = [column for column in columns if column.role in outcomes]
    if options.outputs:
        others = [c for c in columns if c.role in ("input", "readout", "response")]
        available, picked = list(dict.fromkeys(outputs + others)), {}
        for name in options.outputs:
            about = (column for column in outputs if column.name == name)
            if (column := next(about, None) or find_column(name, available)) is None:
                raise unknown_name(name, [column.title for column in available], "outputs")
            picked[column] = column if column.role == "readout" else replace(column, role="output")
        # In a series a marked output is a fault, which must not be hidden.
        unused = {c: replace(c, role="ignore", is_stated=True) for c in outputs if not states}
        columns, outputs = [(unused | picked).get(c, c) for c in columns], list(picked.values())
    inputs = [c for c in columns if c.role in NODE_ROLES and (states or c.role not in outcomes)]
    return columns, inputs, outputs or [c for c in inputs if states and c.role not in TREATMENTS]


def check_roles(table: Table, roles: Roles, options: Options) -> None:
    """Refuse roles that cannot go together."""
    field = "roles" if options.roles else None
    for column in roles.all_having("time")[1:]:
        message = f"{table.describe(column)} is a second time column."
        raise InputError(Advice(message, roles.remedy("Ignore it", column, "ignore")), field)
    for column in roles.nodes:
        if not column.name:
            message = f"{table.describe(column)} has levels but no name in the header."
            raise InputError(Advice(message, roles.remedy("Ignore it", column, "ignore")))
        marked = column.role == "output" and headings.is_marked_output(column.title)
        if marked and any(roles.steady):
            raise InputError(
                f"{table.describe(column)} is an output, but a steady state is its own outcome. "
                "Remove that column, or read the table without “steady”.",
                "steady" if options.steady else None,
            )
        if marked and roles.series:
            time = roles.having("time")
            message = (
                f"{table.describe(column)} is an output, but in "
                f"{'a table with a time column' if time else 'a series'} each row's output is the "
                "next row. Remove one of the two."
            )
            remedies = [roles.remedy("Ignore the times", time, "ignore")] if time else []
            raise InputError(Advice(message, *remedies), None if time else "series")
    if not roles.nodes:
        raise InputError("No column holds the levels of a node.", field)
    if roles.has_states and not roles.outputs:
        raise InputError("Every node is a treatment: at least one must be measured.", field)
    if not roles.inputs:
        blamed = "outputs" if options.outputs else field
        raise InputError("At least one column must stay an input.", blamed)
