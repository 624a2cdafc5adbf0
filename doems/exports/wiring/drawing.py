"""The diagram as SVG, with the classes and data attributes that pages use to filter it."""

import re
import textwrap
import unicodedata
from html import escape
from math import ceil, floor

from doems.exports.network import Arrow, Network
from doems.exports.wiring.layout import LABEL, Link, Route, lay_out
from doems.exports.wiring.legend import SURE, legend
from doems.exports.wiring.marks import COLOURS, INK, arrow_marks, kind_of, line_of, node_box
from doems.exports.wiring.parts import LIKELY, MOST_FITTED_EDGES, Part, whole
from doems.wording import percent

# A name is broken into lines of about this many letters.
_LINE_LETTERS = 14
# The rest are in pixels: a line's height, the picture's margin, the width that the legend needs,
# and the widths up to which a picture fits a phone, or one of a page's two columns.
_LINE = 16
_MARGIN = 14
_NARROWEST = 380
_FITS_A_PHONE, _FITS_A_COLUMN = 520, 860


def wiring_svg(network: Network, threshold: float = LIKELY, part: Part | None = None) -> str:
    """The network, or a part of it. Edges less probable than the threshold are written but hidden.

    A fit hides none that it draws.
    """
    part = part or whole(network)
    arrows, names = part.arrows, part.nodes
    is_probable = network.weights == "probability"
    labels = [_lines(name) for name in names]
    sizes = [_size(lines) for lines in labels]
    # Only the likely edges shape the layout, and no more of them than a fit draws. In an
    # excerpt all do, or a node that only a faint edge brings in would lie apart from the rest.
    is_excerpt = is_probable and bool(part.caption)
    likely = LIKELY if is_probable and arrows and arrows[0].weight >= LIKELY else 0
    links = tuple(
        Link(
            names.index(edge.source),
            names.index(edge.target),
            is_labelled=is_probable and edge.weight <= SURE,
            is_minor=not is_excerpt and (edge.weight < likely or place >= MOST_FITTED_EDGES),
        )
        for place, edge in enumerate(arrows)
    )
    targets = {link.head for link in links}
    set_by_hand = (
        k for k, n in enumerate(names) if n in network.treatments or n not in network.rules
    )
    centres, routes = lay_out(
        tuple(sizes), links, tuple(k for k in set_by_hand if k not in targets)
    )
    low, high = _corners(centres, sizes, routes)
    width = ceil(max((high - low).real + 2 * _MARGIN, _NARROWEST))
    key, depth = legend(network, part, width - 2 * _MARGIN)
    bottom = ceil((high - low).imag + 2 * _MARGIN)
    height = bottom + depth
    shift = complex((width - low.real - high.real) / 2, _MARGIN - low.imag)
    scale = "large" if width > _FITS_A_PHONE else "small"
    scale = "huge" if max(width, height) > _FITS_A_COLUMN else scale
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" class="{scale}" '
        f'role="img" aria-label="Wiring diagram" font-family="Helvetica, Arial, sans-serif" '
        f'font-size="14" fill="{INK}"><rect width="{width}" height="{height}" fill="#fff"/>',
        f'<g class="legend" font-size="12" transform="translate({_MARGIN} {bottom})">{key}</g>',
    ]
    for arrow, (points, tip, label) in reversed(list(zip(arrows, routes, strict=True))):
        moved = Route(tuple(z + shift for z in points), tip + shift, label and label + shift)
        parts.append(_edge(arrow, moved, arrow.weight >= threshold or not is_probable))
    for name, lines, centre, size in zip(names, labels, centres, sizes, strict=True):
        parts.append(
            f'<g class="node" data-node="{escape(name)}"><title>{escape(name)}</title>'
            f"{node_box(centre + shift, size, kind_of(name, network))}"
            f"{_text(lines, centre + shift)}</g>"
        )
    return "\n".join([*parts, "</svg>\n"])


def _corners(
    centres: list[complex], sizes: list[complex], routes: list[Route]
) -> tuple[complex, complex]:
    boxes = [*zip(centres, sizes, strict=True), *((r.label, LABEL) for r in routes if r.label)]
    points = [centre + size * side for centre, size in boxes for side in (-0.5, 0.5)]
    points += [point for route in routes for point in route.points]
    x, y = [point.real for point in points], [point.imag for point in points]
    return complex(min(x), min(y)), complex(max(x), max(y))


def _edge(arrow: Arrow, route: Route, shown: bool) -> str:
    classes = f"edge edge-{arrow.status}" if arrow.status else "edge"
    # Rounded down, so that a page's slider and the threshold here hide the same edges.
    weight = floor(arrow.weight * 100 + 1e-9) / 100
    sign = None if arrow.status == "undirected" else arrow.sign
    hidden, figure = "" if shown else ' display="none"', ""
    if route.label:
        figure = (
            f'<text x="{route.label.real + 1:.1f}" y="{route.label.imag + 4:.1f}" font-size="11" '
            f'text-anchor="middle" fill="{COLOURS[sign]}" stroke="#fff" stroke-width="3" '
            f'paint-order="stroke">{escape(percent(arrow.weight))}</text>'
        )
    return (
        f'<g class="{classes}" data-weight="{weight:.2f}" data-sign="{arrow.sign}" '
        f'data-source="{escape(arrow.source)}" data-target="{escape(arrow.target)}"{hidden}>'
        f"<title>{escape(arrow.label)}</title>"
        f"{arrow_marks(route, sign, arrow.weight, arrow.status)}"
        f'<path class="reach" d="{line_of(route)}" fill="none"/>{figure}</g>'
    )


def _text(lines: list[str], centre: complex) -> str:
    first = centre.imag + 5 - _LINE * (len(lines) - 1) / 2
    return "".join(
        f'<text x="{centre.real:.1f}" y="{first + _LINE * row:.1f}" text-anchor="middle">'
        f"{escape(line)}</text>"
        for row, line in enumerate(lines)
    )


def _lines(name: str) -> list[str]:
    """A long name is broken, if it can be between its words."""
    most, lines = max(_LINE_LETTERS, ceil(len(name) / 3.5)), [""]
    for word in re.split(r"(?<=[ _/:-])|(?<=[a-z])(?=[A-Z][a-z])", name):
        even = ceil(len(word) / ceil(len(word) / most)) if word else 1
        for piece in textwrap.wrap(word, even, drop_whitespace=False):
            if lines[-1] and len(lines[-1] + piece.rstrip()) > most:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _size(lines: list[str]) -> complex:
    widest = max(sum(map(_width, line)) for line in lines)
    return complex(max(round(widest) + 18, 40), _LINE * len(lines) + 10)


def _width(character: str) -> float:
    """Roughly, at 14 pixels: the reader's font is not known."""
    if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%":
        return 13.5
    if character in "Iijlft.,:;!|'/()- ":
        return 4.4
    return 10 if character.isupper() or character == "&" else 7.9
