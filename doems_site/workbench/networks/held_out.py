"""The plot of what was predicted for held-out rows, against what was observed in them."""

from typing import Any

from doems import Inference
from doems_site.rendering.axes import HEIGHT, WIDTH, Axis

# More would only blacken the plot.
_MOST_POINTS = 500


def held_out_plot(found: Inference) -> dict[str, Any] | None:
    """For parts/scatter.html. There is none if the table holds only levels."""
    if not found.held_out:
        return None
    # Every so many values would be the same few nodes in each row, so they are taken by size.
    by_size = sorted(found.held_out, key=lambda value: value.observed)
    shown = by_size[:: -(-len(by_size) // _MOST_POINTS)]
    values = [(value.observed, value.predicted) for value in shown]
    x, y = Axis.around(values, 0, WIDTH), Axis.around(values, HEIGHT, 0)
    return {
        "x_ticks": x.ticks,
        "y_ticks": y.ticks,
        "line": (0, HEIGHT, WIDTH, 0),
        "points": [
            (x.at(value.observed), y.at(value.predicted), f"{value.name} in row {value.row}", False)
            for value in shown
        ],
        "is_sample": len(shown) < found.validation.outcomes,
    }
