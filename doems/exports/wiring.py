"""The wiring diagram as SVG: nodes on a circle, and an arrow for each edge."""

from cmath import exp, phase, pi
from html import escape

from doems.workbench import Edge, Fit

_DOT = 9
_LETTER = 8.5
_STYLES = {
    "every": ("#14375a", 2.6, "none", "in every model"),
    "some": ("#b4560f", 1.2, "5 4", "in some models"),
    "found": ("#55606b", 1.4, "2 3", "in a model found"),
}


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _curve(start: complex, end: complex) -> str:
    if start == end:
        # Sideways: arrows come from the middle, and the name stands outside.
        aside = start / abs(start) * 1j
        left, right = aside * exp(0.45j), aside * exp(-0.45j)
        bends = f"{_xy(start + 58 * left)} {_xy(start + 58 * right)}"
        return f"M{_xy(start + _DOT * left)} C{bends} {_xy(start + (_DOT + 3) * right)}"
    # Bent to one side, so that A → B and B → A do not overlap.
    bend = (start + end) / 2 + (end - start) * 0.1j
    start += _DOT * exp(1j * phase(bend - start))
    end += (_DOT + 3) * exp(1j * phase(bend - end))
    return f"M{_xy(start)} Q{_xy(bend)} {_xy(end)}"


def _stroke(status: str) -> str:
    colour, width, dashes, _ = _STYLES[status]
    return (
        f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" '
        f'marker-end="url(#head-{status})"'
    )


def _arrow(edge: Edge, places: dict[str, complex]) -> str:
    title = escape(f"{edge.source} → {edge.target}: {edge.num_bases} of {edge.of} bases")
    return (
        f'<path class="edge-{edge.status}" d="{_curve(places[edge.source], places[edge.target])}" '
        f'{_stroke(edge.status)} opacity="{0.3 + 0.7 * edge.num_bases / edge.of:.2f}">'
        f"<title>{title}</title></path>"
    )


def _node(name: str, place: complex) -> str:
    outward = place / abs(place)
    anchor = "middle" if abs(outward.real) < 0.1 else "start" if outward.real > 0 else "end"
    label = place + outward * (_DOT + 11)
    return (
        f'<circle cx="{place.real:.1f}" cy="{place.imag:.1f}" r="{_DOT}" fill="#fff" '
        f'stroke="#14375a" stroke-width="2"/><text x="{label.real:.1f}" y="{label.imag + 5:.1f}" '
        f'text-anchor="{anchor}">{escape(name)}</text>'
    )


def wiring_svg(fit: Fit) -> str:
    names = list(dict.fromkeys([*fit.variables, *(node.name for node in fit.nodes)]))
    radius = max(110, 15 * len(names))
    places = {name: -1j * radius * exp(2j * pi * k / len(names)) for k, name in enumerate(names)}
    edges = sorted(fit.edges, key=lambda edge: edge.num_bases / edge.of)
    statuses = [status for status in _STYLES if any(edge.status == status for edge in edges)]
    side, top = radius + 30 + _LETTER * max(map(len, names)), radius + 42
    width, height = 2 * side, 2 * top + 22 * len(statuses) + 8
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-side} {-top} {width} {height}" '
        f'width="{width}" height="{height}" role="img" aria-label="Wiring diagram" '
        'font-family="sans-serif" font-size="14" fill="#1c2733">'
        f'<rect x="{-side}" y="{-top}" width="{width}" height="{height}" fill="#fff"/>'
    ]
    for row, status in enumerate(statuses):
        y = top + 12 + 22 * row
        parts.append(
            f'<marker id="head-{status}" viewBox="0 0 10 10" refX="8" refY="5" orient="auto" '
            'markerUnits="userSpaceOnUse" markerWidth="11" markerHeight="11">'
            f'<path d="M0,0 L10,5 L0,10 z" fill="{_STYLES[status][0]}"/></marker>'
            f'<path d="M-90,{y} h50" {_stroke(status)}/>'
            f'<text x="-28" y="{y + 5}">{_STYLES[status][3]}</text>'
        )
    parts += [_arrow(edge, places) for edge in edges]
    parts += [_node(name, place) for name, place in places.items()]
    return "\n".join([*parts, "</svg>\n"])
