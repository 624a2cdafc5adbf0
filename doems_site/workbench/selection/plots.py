"""Where things go in Select's plots. The templates draw them, so users' text is escaped there."""

from collections.abc import Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from doems.selection import Effect, HalfNormal, Interaction, Validation, interval_text
from doems_site.rendering.axes import HEIGHT, WIDTH, Axis

_MOST_POINTS = 600
_MOST_LEVELS_DRAWN = 8
_MOST_LABELS = 8
_LINE_HEIGHT = 12


class Bar(NamedTuple):
    """Places are percentages of the plot's width."""

    level: str
    text: str
    middle: float
    start: float
    end: float


def effects_plot(effects: Sequence[Effect], *, aliased: Set[str]) -> dict[str, Any]:
    """A factor of many words shows those with the largest coefficients."""
    drawn = []
    for effect in effects:
        largest = sorted(effect.sizes, key=lambda size: -abs(size.coefficient))[:_MOST_LEVELS_DRAWN]
        drawn.append([size for size in effect.sizes if size in largest])
    ends = [end for sizes in drawn for size in sizes for end in (size.low, size.high)]
    axis = Axis.around([0, *ends], 0, 100)
    rows = [
        {
            "effect": effect,
            "parts": effect.term.split("·"),  # A line may break between them.
            "is_aliased": effect.term in aliased,
            "bars": [Bar(s.level, interval_text(*s[1:]), *map(axis.at, s[1:])) for s in sizes],
            "more": len(effect.sizes) - len(sizes),
        }
        for effect, sizes in zip(effects, drawn, strict=True)
    ]
    return {"rows": rows, "zero": axis.at(0), "ticks": axis.ticks}


def interaction_plots(interactions: Sequence[Interaction]) -> list[dict[str, Any]]:
    """They share one scale, so that their slopes can be compared."""
    if not interactions:
        return []
    y = Axis.around(np.concatenate([each.means.ravel() for each in interactions]), HEIGHT, 0)
    plots = []
    for each in interactions:
        x = Axis.around([0, len(each.along_levels) - 1], 10, WIDTH - 10)
        lines = [[(x.at(k), y.at(mean)) for k, mean in enumerate(means)] for means in each.means]
        plots.append(
            {
                "about": each,
                "x_ticks": [(x.at(k), level) for k, level in enumerate(each.along_levels)],
                "y_ticks": y.ticks,
                "lines": list(zip(each.across_levels, lines, strict=True)),
            }
        )
    return plots


def held_out_plot(validation: Validation, rows: Sequence[int]) -> dict[str, Any]:
    """`rows` are the runs' numbers in the user's table."""
    values = [validation.observed, validation.predicted]
    x, y = Axis.around(values, 0, WIDTH), Axis.around(values, HEIGHT, 0)
    missed = (validation.observed < validation.low) | (validation.observed > validation.high)
    runs = list(zip(rows, validation.predicted, validation.observed, missed, strict=True))
    shown = runs[:: -(-len(runs) // _MOST_POINTS)]
    return {
        "x_ticks": x.ticks,
        "y_ticks": y.ticks,
        "line": (0, HEIGHT, WIDTH, 0),
        "points": [(x.at(said), y.at(seen), f"Row {row}", out) for row, said, seen, out in shown],
        "is_sample": len(shown) < len(runs),
    }


def half_normal_plot(found: HalfNormal) -> dict[str, Any]:
    x = Axis.around([0, *(contrast.size for contrast in found.contrasts)], 0, WIDTH)
    y = Axis.around([0, *(contrast.quantile for contrast in found.contrasts)], HEIGHT, 0)
    labels: list[tuple[float, float, str, bool]] = []
    for contrast in reversed(found.contrasts[-_MOST_LABELS:]):
        stands_out = contrast.selected or not labels
        left, top = x.at(contrast.size), y.at(contrast.quantile)
        if stands_out and not (labels and top - labels[-1][1] < _LINE_HEIGHT / 1.5):
            labels.append((left, top, contrast.term, left > WIDTH / 2))
    reach = min(y.high, x.high / found.slope) if found.slope else y.high
    return {
        "x_ticks": x.ticks,
        "y_ticks": y.ticks,
        "line": (x.at(0), y.at(0), x.at(reach * found.slope), y.at(reach)),
        "points": [(x.at(c.size), y.at(c.quantile), c.term, c.selected) for c in found.contrasts],
        "labels": labels,
    }
