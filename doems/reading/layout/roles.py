"""Telling nodes from outputs, sample names, and the columns of a time series."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from doems.errors import InputError, excerpt
from doems.reading.layout.table import Column, Table
from doems.reading.values import GRADES, is_missing, looks_like_value
from doems.wording import listing

_SPECIAL = {
    "time": r"time([ _]?(point|step))?( ?[(\[].*|[ _](s|min|h|hr|hours|d|days))?",
    "experiment": r"experiment([ _]?(id|name|no\.?|number))?",
    "knockout": r"knock(ed)?[ _-]?outs?",
}
_LABELS = (
    r"samples?([ _]?(id|name|no\.?|number))?|replicates?|notes?|comments?|remarks?|#|unnamed: 0"
)
# Also names of genes and molecules, so these count as labels only if no value repeats.
_MAYBE_LABELS = r"|id|no\.?|nr\.?|run|row|index|name|label|condition|exp\.?"
_OUTPUT = re.compile(r"(.+?) ?(?:['′’]|[ _.]next|\(t ?\+ ?1\))", re.IGNORECASE)


@dataclass
class Roles:
    nodes: list[Column] = field(default_factory=list)
    outputs: list[Column] = field(default_factory=list)
    special: dict[str, Column] = field(default_factory=dict)
    labels: list[Column] = field(default_factory=list)


def output_name(title: str) -> str:
    """The node that an output column is about: A for A' or A_next."""
    match = _OUTPUT.fullmatch(title)
    return match[1] if match else title


def assign_roles(table: Table, p: int | None, notices: list[str]) -> Roles:
    roles = Roles()
    for column in table.columns:
        role = _special_role(column)
        if role in roles.special:
            raise InputError(f"Column {column.number} is a second {role} column.")
        if role:
            roles.special[role] = column
        elif _OUTPUT.fullmatch(column.title):
            roles.outputs.append(column)
        elif _holds_labels(table, column):
            roles.labels.append(column)
            title = f" ({excerpt(column.title)})" if column.title else ""
            notices.append(f"Column {column.number}{title} was read as labels, not as a node.")
        elif table.has_header and not column.title:
            raise InputError(f"Column {column.number} has levels but no name in the header.")
        else:
            roles.nodes.append(column)
    if not roles.nodes:
        raise InputError("No column holds the levels of a node.")
    if len(roles.nodes) == 1 and (p is None or p <= 10):
        roles.nodes = _unpacked(roles.nodes[0])
    return roles


def _special_role(column: Column) -> str | None:
    # KO is also the name of a gene, whose cells would be levels.
    if _matches(r"k\.?o\.?", column) and not any(map(looks_like_value, column.cells)):
        return "knockout"
    return next((name for name, rule in _SPECIAL.items() if _matches(rule, column)), None)


def _matches(pattern: str, column: Column) -> bool:
    return re.fullmatch(pattern, column.title, re.IGNORECASE) is not None


def _holds_labels(table: Table, column: Column) -> bool:
    if _matches(_LABELS, column):
        return True
    filled = [cell for cell in column.cells if not is_missing(cell)]
    distinct, first = len(set(filled)) == len(filled), column is table.columns[0]
    if not filled or len(table.columns) == 1 or any(cell.lower() in GRADES for cell in filled):
        return False
    if not any(map(looks_like_value, filled)):
        # Two or three repeated words may be levels; “1.2 mM” and “35%” are measurements.
        remarks = len(set(filled)) == 1 or len(filled) < len(column.cells)
        return (distinct or first or remarks) and not any(
            re.match(r"[-<>]?\d*[.,]\d|\d+ ?%", c) for c in filled
        )
    named_as_labels = table.has_header and first and _matches(_MAYBE_LABELS, column)
    return named_as_labels and distinct and (len(filled) > 2 or not column.title)


def _unpacked(column: Column) -> list[Column]:
    """A single column of whole points, such as 010, as one column for each node."""
    n = len(column.cells[0])
    if n > 1 and all(re.fullmatch(f"[0-9]{{{n}}}", cell) for cell in column.cells):
        return [Column(column.number, "", [cell[i] for cell in column.cells]) for i in range(n)]
    return [column]


def name_untitled(roles: Roles) -> None:
    roles.nodes = [replace(c, title=c.title or f"x{i}") for i, c in enumerate(roles.nodes, 1)]


def find_column(name: str, columns: Sequence[Column]) -> Column | None:
    """The column with this title; failing that, the only one that differs in case alone."""
    for fold in (str, str.lower):
        found = [column for column in columns if fold(column.title) == fold(name.strip())]
        if len(found) == 1:
            return found[0]
    return None


def choose_outputs(roles: Roles, wanted: Sequence[str]) -> None:
    """Keep the outputs that the user named. In a plain table they stop being inputs."""
    available, chosen = roles.outputs + roles.nodes, []
    for name in wanted:
        about = [column for column in roles.outputs if output_name(column.title) == name]
        column = about[0] if about else find_column(name, available)
        if column is None:
            titles = listing([column.title for column in available], 12)
            raise InputError(f"No column is called {excerpt(name)}. There are {titles}.", "outputs")
        if column not in chosen:
            chosen.append(column)
    roles.outputs = chosen
    if "time" not in roles.special:
        roles.nodes = [column for column in roles.nodes if column not in chosen]
    if not roles.nodes:
        raise InputError("At least one column must stay an input.", "outputs")
