"""The key to the marks that a diagram uses."""

from collections.abc import Iterator
from html import escape

from doems.algebra import VERBS, Sign
from doems.exports.network import Network
from doems.exports.wiring.layout import Route
from doems.exports.wiring.marks import BOXES, arrow_marks, kind_of, node_box
from doems.exports.wiring.parts import Part

# Above this, an edge's probability is not written beside it.
SURE = 0.99

_ROW = 20
_LETTER = 5.9
_MARK = 40
_SAMPLE = Route((6j, 8 + 6j, 16 + 6j, 24 + 6j), 33 + 6j, None)
_SIGNS: dict[Sign, str] = {"+": VERBS["+"], "-": VERBS["-"], "?": "no single sign"}
_STATUSES = {
    "every": "in every minimal model",
    "some": "in some models",
    "found": "in a model found",
    "undirected": "direction unknown",
}


def legend(network: Network, part: Part, width: float) -> tuple[str, float]:
    """Its entries in rows no wider than `width`, and its height."""
    parts, x, y = [], 0.0, 0
    for mark, words in _entries(network, part):
        length = _MARK + _LETTER * len(words)
        if x and x + length > width:
            x, y = 0, y + _ROW
        text = f'<text x="{_MARK}" y="10">{escape(words)}</text>'
        parts.append(f'<g transform="translate({x:.0f} {y})">{mark}{text}</g>')
        x += length + 16
    return "".join(parts), y + _ROW if parts else 0


def _entries(network: Network, part: Part) -> Iterator[tuple[str, str]]:
    arrows = part.arrows
    if part.caption:
        yield arrow_marks(_SAMPLE, None, 1), part.caption
    for sign, words in _SIGNS.items():
        if any(arrow.sign == sign and arrow.status != "undirected" for arrow in arrows):
            yield arrow_marks(_SAMPLE, sign, 1), words
    for status, words in _STATUSES.items():
        if any(arrow.status == status for arrow in arrows):
            yield arrow_marks(_SAMPLE, None, 1 if status == "every" else 0.7, status), words
    if network.weights == "probability" and any(arrow.weight > SURE for arrow in arrows):
        yield arrow_marks(_SAMPLE, None, 1), f"no figure: over {SURE:.0%}"
    kinds = {kind_of(name, network) for name in part.nodes}
    for kind in BOXES:
        if kind and kind in kinds:
            yield node_box(18 + 6j, 28 + 14j, kind), kind
