"""Experiments as a table to fill in, in their factors' own levels."""

from collections.abc import Sequence
from typing import NamedTuple

from doems.algebra import Point
from doems.designs.factors.space import Level, Space
from doems.reading import blank_sheet, sheet_header


class RunSheet(NamedTuple):
    header: list[str]
    rows: list[list[Level]]


def run_sheet(space: Space, runs: Sequence[Point]) -> RunSheet:
    """Modulo p, with an output for each node; over the reals, a worksheet with one response."""
    names = space.names
    if space.p:
        return RunSheet(*blank_sheet(names, map(space.setting, runs)))
    # In standard order the first factor changes fastest.
    standard = sorted(range(len(runs)), key=lambda k: runs[k][::-1])
    places = {k: place for place, k in enumerate(standard, 1)}
    header = ["StdOrder", "RunOrder", *sheet_header(names, ()), "Response [response]"]
    rows = [[places[k], k + 1, *space.setting(run), ""] for k, run in enumerate(runs)]
    return RunSheet(header, rows)
