"""Experiments as a table to fill in, in their factors' own levels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from doems.algebra import Point
from doems.designs.factors.space import Space
from doems.reading import Experiments, blank_sheet, continued_sheet, records_in, worksheet


class RunSheet(NamedTuple):
    header: list[str]
    rows: list[list[Any]]


def run_sheet(
    space: Space, done: Sequence[Point], new: Sequence[Point], table: Experiments | None = None
) -> RunSheet:
    """The runs done, and then the new ones.

    If a `table` holds the runs done, the sheet keeps all that was measured in it. A logical model's
    sheet has an output for each node. Any other is a worksheet, with responses and blocks.
    """
    records = records_in(table) if table else None
    if table and table.outputs and space.p:
        is_renamed = set(table.names) != set(space.names)
        order = range(len(space.names)) if is_renamed else map(space.names.index, table.names)
        places = list(order)
        settings = ([run[place] for place in places] for run in new)
        return RunSheet(*continued_sheet(table, settings, identified=True))
    if space.p and space.is_numbered and not (records and records.responses):
        return RunSheet(*blank_sheet(space.names, [*done, *new], identified=True))
    runs = new if table else [*done, *new]
    words = [label for factor in space.factors for label in factor.labels]
    return RunSheet(*worksheet(space.names, map(space.setting, runs), earlier=table, order=words))
