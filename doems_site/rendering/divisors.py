"""A staircase on any number of nodes, drawn by degree, with lines from terms to divisors."""

from itertools import groupby

from django.utils.safestring import SafeString, mark_safe

from doems import Monomial, MonomialSet
from doems.algebra import largest_divisors
from doems_site.rendering.typesetting import plain_term

MOST_TERMS = 64
_LAYER_HEIGHT, _CHARACTER_WIDTH, _GAP = 76, 9, 14
# A picture of this width fits a phone without being shrunk.
_LEAST_WIDTH = 300


def divisors_picture(staircase: MonomialSet) -> SafeString | None:
    """None if there are too many terms to read."""
    if len(staircase) > MOST_TERMS:
        return None
    labels = {term: plain_term(str(term)) for term in staircase}
    descending = sorted(staircase, key=lambda term: (term.degree, term), reverse=True)
    layers = [list(terms) for _, terms in groupby(descending, lambda term: term.degree)]
    cells = [_GAP + _CHARACTER_WIDTH * max(len(labels[term]) for term in layer) for layer in layers]
    width = max(
        _LEAST_WIDTH, *(cell * len(layer) for cell, layer in zip(cells, layers, strict=True))
    )
    places = {
        term: (round((column + 0.5) * width / len(layer)), 28 + row * _LAYER_HEIGHT)
        for row, layer in enumerate(layers)
        for column, term in enumerate(layer)
    }
    lines = "".join(
        "M{},{}L{},{}".format(*places[term], *places[Monomial(divisor)])
        for term in staircase
        for divisor in largest_divisors(term)
    )
    dots = "".join(
        f'<g class="chosen" transform="translate({x},{y})"><circle r="6"/>'
        f'<text y="-12">{labels[term]}</text></g>'
        for term, (x, y) in places.items()
    )
    height = (len(layers) - 1) * _LAYER_HEIGHT + 50
    return mark_safe(
        f'<svg class="lattice divisors" viewBox="0 0 {width} {height}" width="{width}" role="img" '
        f'aria-label="The terms by degree, each joined to its divisors">'
        f'<path class="frame" d="{lines}"/>{dots}</svg>'
    )
