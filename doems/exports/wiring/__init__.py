"""The wiring diagram: Graphviz lays it out, and we write the SVG.

Points and sizes are complex numbers, in pixels.
"""

from doems.exports.wiring.drawing import wiring_svg
from doems.exports.wiring.layout import GRAPHVIZ_LOCK
from doems.exports.wiring.parts import (
    FAINTEST,
    MOST_FITTED_EDGES,
    drawn_edges,
    neighbourhood,
    opening_part,
)

__all__ = [
    "FAINTEST",
    "GRAPHVIZ_LOCK",
    "MOST_FITTED_EDGES",
    "drawn_edges",
    "neighbourhood",
    "opening_part",
    "wiring_svg",
]
