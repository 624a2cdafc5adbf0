"""The diagram as SVG, with the classes and data attributes that pages use to filter it."""

import re
import textwrap
import unicodedata
from functools import lru_cache
from html import escape
from math import ceil, floor

import numpy as np

from doems._kernels.jit import Array
from doems.exports.network import Arrow, Network
from doems.exports.wiring.legend import legend
from doems.exports.wiring.marks import INK, arrow_marks, node_box
from doems.exports.wiring.placing import place
from doems.exports.wiring.routing import Router, points_along

# Less probable edges are left out.
FAINTEST = 0.1
# A fit can join every node to every other, and has no slider to thin that out.
MOST_FITTED_EDGES = 80

_LINE = 16
_LINE_LETTERS = 14
_MARGIN = 14
_NARROWEST = 330
_FITS_A_PHONE = 520


def wiring_svg(network: Network, threshold: float = 0.5) -> str:
    """Edges less probable than the threshold are written but hidden. A fit hides none it draws."""
    if network.weights == "probability":
        arrows = [edge for edge in network.edges if edge.weight >= FAINTEST]
    else:
        arrows, threshold = _heaviest(network), 0
    arrows.sort(key=lambda edge: -edge.weight)
    names = network.nodes
    labels = [_lines(name) for name in names]
    sizes = [_size(lines) for lines in labels]
    edges = [(names.index(e.source), names.index(e.target), e.weight) for e in arrows]
    centres, curves, low, high = _layout(tuple(sizes), tuple(edges))
    width = ceil(max((high - low).real + 2 * _MARGIN, _NARROWEST))
    key, top = legend(network, arrows, width - 2 * _MARGIN)
    height = ceil(top + (high - low).imag + 3 * _MARGIN)
    shift = complex((width - low.real - high.real) / 2, top + 2 * _MARGIN - low.imag)
    scale = "large" if width > _FITS_A_PHONE else "small"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" class="{scale}" '
        f'role="img" aria-label="Wiring diagram" font-family="Helvetica, Arial, sans-serif" '
        f'font-size="14" fill="{INK}"><rect width="{width}" height="{height}" fill="#fff"/>',
        f'<g class="legend" font-size="12" transform="translate({_MARGIN} {_MARGIN})">{key}</g>',
    ]
    for arrow, curve in reversed(list(zip(arrows, curves, strict=True))):
        parts.append(_edge(arrow, curve + shift, arrow.weight >= threshold))
    for name, lines, centre, size in zip(names, labels, centres + shift, sizes, strict=True):
        box = node_box(centre, size, name in network.variables, name in network.rules)
        parts.append(
            f'<g class="node" data-node="{escape(name)}"><title>{escape(name)}</title>'
            f"{box}{_text(lines, centre)}</g>"
        )
    return "\n".join([*parts, "</svg>\n"])


def _heaviest(network: Network) -> list[Arrow]:
    """Ties are shared out among the nodes, lest the first few in the table look like hubs."""
    if len(network.edges) <= MOST_FITTED_EDGES:
        return list(network.edges)
    places = {name: place for place, name in enumerate(network.nodes)}

    def rank(edge: Arrow) -> tuple[float, int]:
        return -edge.weight, (places[edge.target] - places[edge.source] - 1) % len(places)

    return sorted(network.edges, key=rank)[:MOST_FITTED_EDGES]


@lru_cache(maxsize=16)  # each page of a result draws it again; no name is held here
def _layout(
    boxes: tuple[complex, ...], edges: tuple[tuple[int, int, float], ...]
) -> tuple[Array, list[Array], complex, complex]:
    """The nodes' centres, the edges' curves, and the two corners of all that."""
    sizes = np.array(boxes)
    centres = place(sizes, edges)
    router = Router(centres, sizes)
    curves = [router.route(*edge) for edge in edges]
    drawn = np.concatenate([centres - sizes / 2, centres + sizes / 2, *map(points_along, curves)])
    x, y = drawn.real, drawn.imag
    return centres, curves, complex(x.min(), y.min()), complex(x.max(), y.max())


def _edge(arrow: Arrow, curve: Array, shown: bool) -> str:
    classes = f"edge edge-{arrow.status}" if arrow.status else "edge"
    # Rounded down, so that a page's slider and the threshold here hide the same edges.
    weight = floor(arrow.weight * 100 + 1e-9) / 100
    hidden = "" if shown else ' display="none"'
    return (
        f'<g class="{classes}" data-weight="{weight:.2f}" data-sign="{arrow.sign}" '
        f'data-source="{escape(arrow.source)}" data-target="{escape(arrow.target)}"{hidden}>'
        f"<title>{escape(arrow.label)}</title>"
        f"{arrow_marks(curve, arrow.sign, arrow.weight, arrow.status)}</g>"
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
