"""Experiments on a page, as tables in their factors' own levels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from doems import Experiments
from doems.algebra import Point
from doems.designs import Space, factors_text
from doems.reading import LAYOUT, VALUES, options_in, records_in
from doems_site.rendering.typesetting import shade

# With more nodes than this, a row of “off” and “on” is too wide.
_MOST_WORDED = 12
# A browser draws a grid of more cells too slowly. grid.js has the same limit for typed points.
_MOST_GRID_CELLS = 3000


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


def grid_table(table: Experiments, space: Space) -> dict[str, Any] | None:
    """A table as grid.js edits it: each run's level numbers, and its other cells, which it keeps.

    None if the grid could not write the table back whole, as it cannot a time series.
    """
    records = records_in(table)
    is_large = len(records.rows) * len(records.names) > _MOST_GRID_CELLS
    has_gaps = any(None in row.inputs for row in records.rows)
    if records.has_states or records.cuts or is_large or has_gaps:
        return None
    others = {
        f"{title} [{role}]": cells
        for role in ("block", "response", "ignore")
        for title, cells in records.labelled(role).items()
    }
    for k, (name, labels) in enumerate(zip(records.outputs, records.output_levels, strict=True)):
        levels = (row.outputs[k] for row in records.rows)
        others[f"{name} [output]"] = ["" if level is None else labels[level] for level in levels]
    # Modulo p, a factor that goes by numbers can take any level below p.
    factors = [
        factor if space.p and factor.is_numbered else replace(factor, labels=labels)
        for factor, labels in zip(space.factors, records.levels, strict=True)
    ]
    return {
        "labels": [factor.labels for factor in factors],
        "runs": [row.inputs for row in records.rows],
        "others": others,
        "levels": "" if space.is_numbered else factors_text(Space(tuple(factors), space.p)),
        "outdated": [option.name for option in options_in(LAYOUT, VALUES)],
    }
