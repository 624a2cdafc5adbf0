"""Experiments on a page, in their factors' own levels: as tables, and in links."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from doems import InputError, parse_experiments
from doems.algebra import Point
from doems.designs import Given, Space, unpack
from doems.exports import csv_text
from doems.reading import sheet_header
from doems_site.rendering.links import names_parameter
from doems_site.rendering.typesetting import shade

# With more nodes than this, a row of “off” and “on” is too wide.
_MOST_WORDED = 12


def level_cells(space: Space, point: Point) -> SafeString:
    digits = space.reads_as_digits or (space.is_numbered and len(point) > _MOST_WORDED)
    cells = (
        (shade(level, len(factor.labels) - 1), level if digits else factor.words[level])
        for factor, level in zip(space.factors, point, strict=True)
    )
    return format_html_join("", '<td class="level {}">{}</td>', cells)


def runs_table(space: Space, runs: Sequence[Point], done: Sequence[Point] = ()) -> list[Any]:
    """The rows of `workbench/runs.html`. A replicate of a run that was done is still to do."""
    left, rows = list(done), []
    for run in runs:
        rows.append((run in left, level_cells(space, run)))
        if run in left:
            left.remove(run)
    return rows


class DataParameters:
    """The shortest parameters that give these experiments to Analyze or Next.

    They are `exact` if they give the very same runs and levels. `levels` is the reading option.
    """

    def __init__(self, given: Given, levels: str = "") -> None:
        self._given, self._levels, space = given, levels, given.space
        self._way, self.exact = "points", bool(space.p) and space.is_numbered
        for way in () if self.exact else ("points", "table", "worksheet"):
            if self._reads_back(self._written(way, ())):
                self._way, self.exact = way, True
                break
        if not (self.exact or space.p):
            self._way = "worksheet"

    def adding(self, *added: Point) -> dict[str, str]:
        runs = self._given.runs
        unused = (
            all(run[i] != level for run in runs) for point in added for i, level in enumerate(point)
        )
        # Modulo p, a level that was never used may have no word.
        way = "points" if self._way != "points" and any(unused) else self._way
        return {name: text for name, text in self._written(way, added).items() if text}

    def _written(self, way: str, added: Sequence[Point]) -> dict[str, str]:
        space, runs, blocks = self._given
        runs = (*runs, *added)
        field = {"p": str(space.p)} if space.p else {"over": "reals"}
        if way == "points":
            points = space.set_text(sorted(runs) if space.p else runs)
            return field | {"points": points, "names": names_parameter(space.names)}
        header, rows = sheet_header(space.names, ()), [list(space.setting(run)) for run in runs]
        if blocks:
            header.append("Block [block]")
            for row, block in zip(rows, [*blocks, *["new"] * len(added)], strict=True):
                row.append(block)
        if way == "worksheet":
            header, rows = ["RunOrder", *header], [[k, *row] for k, row in enumerate(rows, 1)]
        return field | {"points": "".join(csv_text(header, rows)), "levels": self._levels}

    def _reads_back(self, written: dict[str, str]) -> bool:
        space = self._given.space
        with suppress(InputError):
            table = parse_experiments(
                written["points"], space.p or None, over=space.over, levels=written.get("levels")
            )
            return unpack(table, written.get("names"), space.over)[0] == self._given
        return False
