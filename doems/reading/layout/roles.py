"""Each column's role: what the user chose, or else what it seems to be."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from doems.errors import InputError
from doems.reading.advice import AS_SERIES, Advice, Remedy, routine
from doems.reading.layout import guesses, headings
from doems.reading.layout.narrowing import unknown_name
from doems.reading.layout.table import Column, Table
from doems.reading.layout.times import is_steady
from doems.reading.options import HOLDS, NODE_ROLES, TREATMENTS, Options, roles_text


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
        return [column for column in self.columns if column.role in TREATMENTS]

    @property
    def nodes(self) -> list[Column]:
        return [column for column in self.columns if column.role in NODE_ROLES]

    def all_having(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def having(self, role: str) -> Column | None:
        return next(iter(self.all_having(role)), None)

    def key(self, column: Column) -> str:
        """How the option `roles` names this column: by its title, or else by its place."""
        titled = find_column(column.title, self.columns) and not column.title.isdecimal()
        return column.title if titled else str(self.columns.index(column) + 1)

    def remedy(self, label: str, column: Column, role: str) -> Remedy:
        return Remedy(label, {"roles": roles_text({self.key(column): role})})


def find_column(name: str, columns: Sequence[Column]) -> Column | None:
    """The only column with this title or about this node; failing that, in any case."""
    for fold in (str, str.lower):
        for label in ("title", "name"):
            found = [c for c in columns if fold(getattr(c, label)) == fold(name.strip()) != ""]
            if len(found) == 1:
                return found[0]
    found = [column for column in columns if headings.gene_in(column.name).lower() == name.lower()]
    return found[0] if len(found) == 1 and name else None


def assign_roles(table: Table, options: Options, narrowed: bool, notices: list[str]) -> Roles:
    columns = _guessed(table, options)
    known = {new for old, new in zip(table.columns, columns, strict=True) if old.role}
    chosen = {
        _named(key, columns): role
        for key, role in options.roles.items()
        if key not in table.settled
    }
    for name in options.reference:
        about = [
            c for c in columns if name.lower() in (c.name.lower(), headings.gene_in(c.name).lower())
        ]
        if not about:
            raise unknown_name(name, [c.name for c in columns if c.role in NODE_ROLES], "reference")
        chosen |= dict.fromkeys(about, "reference")
    # A second column in a role that the user gave away has lost it.
    taken = set(chosen.values()) & {"time", "experiment", "replicate", *HOLDS}
    if "time" not in taken and not options.outputs and "output" not in chosen.values():
        chosen = _guessed_time(table, columns, chosen, notices) | chosen
    series = options.series or any(chosen.get(c, c.role) == "time" for c in columns)
    labels = ("ignore",) if series else ("ignore", "replicate")
    for column in columns:
        stated = column in chosen or column in known or headings.TAGGED.fullmatch(column.title)
        if column.role == "block" and not stated:
            notice = f"{table.describe(column)} was read as blocks, not as a node."
            undo = Remedy("Read it as a node", {"roles": roles_text({column.title: "input"})})
            notices.append(routine(notice, undo))
        if column.role in labels and not stated:
            notices.append(routine(f"{table.describe(column)} was read as labels, not as a node."))
    spared = {column.number for column in chosen}
    columns = [
        replace(c, role=chosen.get(c, "ignore" if c.role in taken else c.role)) for c in columns
    ]
    columns = _with_default_names(columns, table, options)
    numbered = [column.name for column in columns if column.role in NODE_ROLES and not narrowed]
    if options.nodes:
        columns = _keeping(columns, options, spared)
    series, steady = _kinds_of_rows(table, columns, options, notices)
    return Roles(*_with_outputs(columns, options, series or any(steady)), series, steady, numbered)


def _kinds_of_rows(
    table: Table, columns: list[Column], options: Options, notices: list[str]
) -> tuple[bool, list[bool]]:
    """Whether there is a series, and which rows are steady states."""
    clock = next((column for column in columns if column.role == "time"), None)
    if clock and any(steady := list(map(is_steady, clock.cells))):
        return not all(steady), steady
    if clock and options.steady and len(set(clock.cells)) > 1:
        notice = (
            f"{table.describe(clock)} was not used: with “steady”, every row is a settled state. "
            "If only some are, write “steady” as their time, and leave the option off."
        )
        notices.append(Advice(notice, AS_SERIES))
    series = options.series or (clock is not None and not options.steady)
    return series, [options.steady] * len(table.row_numbers)


def _guessed(table: Table, options: Options) -> list[Column]:
    marked = headings.marked_columns({column.title for column in table.columns})
    columns, replicated = [], False
    explained = {name for role, name in marked.values() if role == "output"}
    for column in table.columns:
        role, name = marked.get(column.title, ("input", column.title))
        if column.role:
            role, name = column.role, column.name or column.title
        elif headings.TAGGED.fullmatch(column.title):
            pass
        elif special := guesses.special_role(column):
            role = special
        elif headings.BLOCK.fullmatch(column.title) and name not in explained:
            role = "block"
        elif role == "input" and guesses.holds_labels(table, column, options):
            replicates = column.title.lower().startswith("replicate") and not replicated
            role, replicated = "replicate" if replicates else "ignore", replicated or replicates
        columns.append(replace(column, role=role, name=name))
    return columns


def _named(key: str, columns: list[Column]) -> Column:
    numbered = (column for place, column in enumerate(columns, 1) if str(place) == key)
    if column := find_column(key, columns) or next(numbered, None):
        return column
    inputs = (column for column in columns if column.role == "input")
    for place, column in enumerate(inputs, 1):
        if not column.title and key == f"x{place}":
            return column
    raise unknown_name(key, [column.title for column in columns], "roles")


def _guessed_time(
    table: Table, columns: list[Column], chosen: dict[Column, str], notices: list[str]
) -> dict[Column, str]:
    if any(column.role in ("time", "output") for column in columns):
        return {}
    for original, column in zip(table.columns, columns, strict=True):
        plain = column not in chosen and column.name == column.title and not original.role
        if plain and guesses.clearly_holds_times(table, original):
            notice = f"{table.describe(column)} was read as times. “roles” can change that."
            notices.append(routine(notice))
            return {column: "time"}
    return {}


def _with_default_names(columns: list[Column], table: Table, options: Options) -> list[Column]:
    inputs = [column for column in columns if column.role == "input"]
    packed = (
        len(inputs) == 1
        and not inputs[0].places
        and (options.p or 0) <= 10
        and not options.expects_measurements
    )
    if packed and not options.levels and not (options.over_reals and inputs[0].title):
        place = columns.index(inputs[0])
        columns = [*columns[:place], *_unpacked(inputs[0]), *columns[place + 1 :]]
    nodes = [column for column in columns if column.role in NODE_ROLES]
    names = {
        column: f"x{k}"
        for k, column in enumerate(nodes, 1)
        if not column.name and (not table.has_header or column not in inputs)
    }
    return [replace(c, title=names[c], name=names[c]) if c in names else c for c in columns]


def _unpacked(column: Column) -> list[Column]:
    """A single column of whole points, such as 010, as one column for each node."""
    n = len(column.cells[0])
    if n > 1 and all(len(cell) == n and re.fullmatch("[0-9]+", cell) for cell in column.cells):
        levels = zip(*column.cells, strict=True)
        return [Column(column.number, "", list(cells), "input") for cells in levels]
    return [column]


def _keeping(columns: list[Column], options: Options, spared: set[int]) -> list[Column]:
    nodes, kept = [column for column in columns if column.role in NODE_ROLES], set()
    references = set(map(str.lower, options.reference))
    for name in (n for n in (*options.nodes, *options.outputs) if n.lower() not in references):
        found = [column for column in nodes if name in (column.name, column.title)]
        kept |= set(
            found or (c for c in nodes if name.lower() in (c.name.lower(), c.title.lower()))
        )
        if (
            name in options.nodes
            and not any(name.lower() == c.name.lower() for c in kept)
            and not found
        ):
            raise unknown_name(name, [column.title for column in nodes], "nodes")
    dropped = {column for column in nodes if column not in kept and column.number not in spared}
    return [replace(column, role="ignore") if column in dropped else column for column in columns]


def _with_outputs(
    columns: list[Column], options: Options, states: bool
) -> tuple[list[Column], list[Column], list[Column]]:
    """All the columns, the inputs and the outputs."""
    # Without states, a readout is an outcome like any other.
    outcomes = ("output",) if states else ("output", "readout")
    outputs = [column for column in columns if column.role in outcomes]
    if options.outputs:
        available, picked = (
            outputs
            + [
                c
                for c in columns
                if c.role in ("input", "readout", "response") and c not in outputs
            ],
            {},
        )
        for name in options.outputs:
            about = (column for column in outputs if column.name == name)
            if (column := next(about, None) or find_column(name, available)) is None:
                raise unknown_name(name, [column.title for column in available], "outputs")
            picked[column] = column if column.role == "readout" else replace(column, role="output")
        # In a series a marked output is a fault, which must not be hidden.
        unused = {c: replace(c, role="ignore") for c in outputs if not states}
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
