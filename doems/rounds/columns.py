"""The columns of a planned sheet, which is the layout in which rounds are joined."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from doems.reading.layout.headings import bare_name, is_marked_output
from doems.reading.layout.times import STEADY
from doems.reading.options import HOLDS
from doems.reading.values import number_in

# A row's cells that are not empty, by their columns' titles.
Cells: TypeAlias = dict[str, str]
# A study's rows by their keys, or a file's rows by their numbers.
Rows: TypeAlias = dict[int, Cells]

TIME, RUN = "time", "experiment"
LABEL, RESPONSE, BLOCK = " [ignore]", " [response]", " [block]"
REFERENCE, INVERTED = " [reference]", " [inverted]"


def is_label(title: str) -> bool:
    return title.endswith(LABEL)


def is_treatment(title: str) -> bool:
    return title.endswith((" [treatment]", " [inhibitor]"))


def names_held_nodes(title: str) -> bool:
    """Whether it is a column such as “knockout”, where an empty cell means none, not unknown."""
    return title in HOLDS


def is_node(title: str) -> bool:
    is_other = title.endswith((LABEL, RESPONSE, REFERENCE, BLOCK))
    return not (is_other or title in (TIME, RUN, *HOLDS))


def is_outcome(title: str) -> bool:
    return title.endswith(RESPONSE) or is_marked_output(title.removesuffix(INVERTED))


def node_in(title: str) -> tuple[str, bool]:
    """The node's name, and whether the column holds what followed."""
    return bare_name(title), is_outcome(title)


def shown_name(title: str) -> str:
    return title.removesuffix(INVERTED) if is_outcome(title) else bare_name(title)


def tagged(titles: Iterable[str], tag: str) -> list[str]:
    """The names of the nodes that have this tag."""
    return sorted({bare_name(title) for title in titles if title.endswith(tag)})


def run_of(cells: Cells) -> str | None:
    """The name of the row's time series, or None for a row that stands alone."""
    return None if cells.get(TIME, STEADY) == STEADY else cells.get(RUN, "")


def lone_rows(rows: Rows) -> Rows:
    return {key: cells for key, cells in rows.items() if run_of(cells) is None}


def rows_by_run(rows: Rows) -> dict[str, list[int]]:
    runs = defaultdict(list)
    for key, cells in rows.items():
        if (run := run_of(cells)) is not None:
            runs[run].append(key)
    return dict(runs)


def values_by_node(rows: Iterable[Cells]) -> dict[str, list[float]]:
    """The numbers of each node that is no treatment, as an input and as an output."""
    columns = defaultdict(list)
    for cells in rows:
        for title, cell in cells.items():
            columns[title].append(cell)
    values: dict[str, list[float]] = {}
    for title, column in columns.items():
        if is_node(title) and not is_treatment(title):
            numbers = (number for number in map(number_in, column) if number is not None)
            values.setdefault(bare_name(title), []).extend(numbers)
    return values


def has_outcome(cells: Cells) -> bool:
    """Whether the row holds a result, and not only a setting. A step of a time series does."""
    if cells.get(TIME) != STEADY:
        return TIME in cells or any(map(is_outcome, cells))
    held = {node for role in HOLDS for node in cells.get(role, "").split("; ")}
    nodes = (title for title in cells if is_node(title) and not is_treatment(title))
    return any(bare_name(title) not in held for title in nodes)


def in_order(titles: Iterable[str]) -> list[str]:
    """Each title once: times and runs, then inputs and held nodes, then outputs, then labels."""

    def place(title: str) -> tuple[bool, ...]:
        return is_label(title), is_outcome(title), title != TIME, title != RUN

    return sorted(dict.fromkeys(titles), key=place)
