"""The wiring diagram: place the nodes, route the edges between them, and draw both as SVG.

Points and sizes are complex numbers, in pixels.
"""

from doems.exports.wiring.drawing import FAINTEST, MOST_FITTED_EDGES, wiring_svg

__all__ = ["FAINTEST", "MOST_FITTED_EDGES", "wiring_svg"]
