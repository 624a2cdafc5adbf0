"""Where things go in the picture of a data set's pairs of nodes."""

from math import cos, pi, sin
from typing import Any

from doems import Analysis, Monomial
from doems_site.rendering.typesetting import plain_term

_CELL, _DENSE_CELL, _DENSE_ABOVE = 30, 18, 12
_LETTER, _MOST_LETTERS = 8, 14
_STATUSES = {
    "every": "in every basis",
    "some": "in some bases",
    "none": "in no basis",
    "found": "in every basis found",
    "open": "not settled",
}


def pairs_picture(analysis: Analysis) -> dict[str, Any]:
    """A triangle of all pairs of nodes, each a disc filled by its share of the bases."""
    names, n, total = analysis.names, analysis.points.n, len(analysis.fan)
    labels = [_shortened(plain_term(f"x{i + 1}", names)) for i in range(n)]
    cell = _DENSE_CELL if n > _DENSE_ABOVE else _CELL
    left, radius = 12 + _LETTER * max(map(len, labels)), min(10, cell // 2 - 2)
    listed = {i.monomial: i for i in analysis.interactions if i.monomial.degree <= 2}
    cells = []
    for row in range(n):
        for column in range(row + 1):
            term = Monomial(int(i in (row, column)) for i in range(n))
            unlisted = "none" if term.degree <= analysis.settled_up_to else "open"
            found = listed.get(term)
            status, count = (found.status, found.num_bases) if found else (unlisted, 0)
            told = f"{count:,} of {total:,} bases" if analysis.complete else _STATUSES[status]
            x, y = left + cell * column + cell // 2, cell * row + cell // 2 + 2
            share = count / total if analysis.complete else 0.5
            cells.append(
                {
                    "x": x,
                    "y": y,
                    "title": f"{plain_term(str(term), names)}: {told}",
                    "kind": {"every": "full", "found": "open", "open": "open"}.get(status),
                    "wedge": status == "some" and _wedge(x, y, radius, share),
                }
            )
    bottom = cell * n + 10
    return {
        "width": left + cell * n + 4,
        "height": bottom + left - 8,
        "radius": radius,
        "cells": cells,
        "any_open": any(found["kind"] == "open" for found in cells),
        "left": left - 4,
        "bottom": bottom,
        "labels": [
            {"name": label, "x": left + cell * i + cell // 2 + 5, "y": cell * i + cell // 2 + 7}
            for i, label in enumerate(labels)
        ],
    }


def _shortened(name: str) -> str:
    return name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS - 5]}…{name[-4:]}"


def _wedge(x: int, y: int, radius: int, share: float) -> str:
    # Never so thin, or so wide, that it passes for none or for all.
    angle = 2 * pi * min(max(share, 0.06), 0.9)
    end = f"{x + radius * sin(angle):.1f},{y - radius * cos(angle):.1f}"
    return f"M{x},{y}v-{radius}A{radius},{radius} 0 {int(angle > pi)} 1 {end}z"
