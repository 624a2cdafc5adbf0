"""How an edge and a node look, in the diagram and in its legend alike."""

from collections.abc import Iterable

from doems._kernels.jit import Array
from doems.algebra import Sign
from doems.exports.wiring.routing import HEAD

INK = "#1c2733"

_COLOURS = {"+": "#0b5ca3", "-": "#c2410c", "?": "#55606b", None: INK}
_DASHES = {"some": "6 4", "found": "2 3"}


def arrow_marks(curve: Array, sign: Sign | None, weight: float, status: str | None = None) -> str:
    """A Bézier curve that ends in an arrowhead, a bar, a ring, or with no sign in nothing."""
    colour, end = _COLOURS[sign], curve[3]
    ahead = (end - curve[2]) / abs(end - curve[2])
    line = f"M{_xy(curve[:1])} C{_xy(curve[1:])}"
    if sign == "+":
        corners = [end + ahead * corner for corner in (HEAD + 1, -1 + 4.8j, -1 - 4.8j)]
        head = f'<path d="M{_xy(corners)}z" fill="{colour}" stroke="none"/>'
    elif sign == "-":
        line += f" L{_xy([end + ahead * 5])}"
        bar = [end + ahead * corner for corner in (5 + 7j, 5 - 7j)]
        head = f'<path d="M{_xy(bar)}" stroke-width="3"/>'
    elif sign == "?":
        ring = end + ahead * 4
        head = f'<circle cx="{ring.real:.1f}" cy="{ring.imag:.1f}" r="3.8" stroke-width="1.8"/>'
    else:
        line, head = f"{line} L{_xy([end + ahead * HEAD])}", ""
    dashes = f' stroke-dasharray="{_DASHES[status]}"' if status in _DASHES else ""
    return (
        f'<g fill="none" stroke="{colour}" opacity="{0.25 + 0.75 * weight:.2f}">'
        f'<path d="{line}" stroke-width="{0.7 + 1.6 * weight**2:.1f}"{dashes}/>{head}</g>'
    )


def node_box(centre: complex, size: complex, is_input: bool, is_output: bool) -> str:
    """Square corners mark a node that is only an output, and white one that is only an input."""
    corner = centre - size / 2
    return (
        f'<rect x="{corner.real:.1f}" y="{corner.imag:.1f}" width="{size.real:.0f}" '
        f'height="{size.imag:.0f}" rx="{min(9, size.imag / 3) if is_input else 0:.0f}" '
        f'fill="{"#e3edf7" if is_output else "#fff"}" stroke="#14375a" stroke-width="1.2"/>'
    )


def _xy(points: Iterable[complex]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)
