"""Cones as text, and what that costs.

Modulo p, and over Q with short levels, a Gröbner basis is written when it is asked for. With long
levels one polynomial can take minutes. So `write_costly_polynomials` writes those that fit a
budget, and from then on the functions here give only those.
"""

import re
from bisect import bisect
from itertools import accumulate
from math import log2
from typing import Any

from doems.algebra import PointSet, RationalPointSet, level_bits
from doems.budget import Meter
from doems.fans.cones import Cone
from doems.fans.fan import Fan, weighted_degrees
from doems.fans.full_rank import degree_of
from doems.fans.groebner import Batch, cone_cost
from doems.fans.rational_groebner import texts_within_budget

# About how fast Gröbner bases are written modulo p, in the units of `cone_cost`.
_TERMS_A_SECOND = 5_000_000
_TAIL = re.compile(r"[-+][^,}]+")
# Over Q a coefficient can have thousands of digits, and then counts as many terms.
_TERM_CHARACTERS = 25
# A term over Q takes time in proportion to the points times the bits of a determinant. Up to the
# first product it takes a few microseconds, as `cone_cost` assumes. Past the second, a page of
# polynomials would take over a tenth of a second. That admits 128 runs of on/off factors, or about
# 50 of three-digit doses.
_USUAL_WORK, _MOST_WORK = 2**14, 2**16


def write_costly_polynomials(fan: Fan, meter: Meter) -> int:
    """Write a costly fan's polynomials, from the bases of least degree on, while they fit.

    The answer is the number of bases of which a polynomial is left out.
    """
    points = fan.points
    if not isinstance(points, RationalPointSet):
        return 0
    if _work_for_a_term(points.m, weighted_degrees(fan, level_bits(points)).max()) <= _MOST_WORK:
        return 0
    written = texts_within_budget(points, (cone.basis for cone in fan.by_degree), meter)
    fan._common.written = written
    return len(fan) - sum(map(is_written_whole, fan.by_degree[: len(written)]))


def _work_for_a_term(m: int, column_bits: float) -> float:
    """`column_bits` is the sum, over a basis, of the bits of each term's longest value."""
    return m * (column_bits + m * log2(m) / 2)


def _written_ahead(cone: Cone) -> list[str] | None:
    written = cone._batch.common.written
    return None if written is None else written.get(cone.basis, [])


def is_written_whole(cone: Cone) -> bool:
    """Whether no polynomial of its Gröbner basis is left out."""
    texts = _written_ahead(cone)
    return texts is None or len(texts) == len(cone.leading_terms)


def polynomial_texts(cone: Cone) -> list[str]:
    """The polynomials of the Gröbner basis that are not left out."""
    texts = _written_ahead(cone)
    return str(cone.groebner_basis)[1:-1].split(",") if texts is None else texts


def first_polynomials(cone: Cone, most: int) -> list[str]:
    """As many of them as `most` ordinary ones would fill. All can take tens of megabytes."""
    texts = _written_ahead(cone)
    if texts is None:
        texts = list(map(str, Batch.of_one(cone._points, cone.basis, cone.weight).solve(most)[0]))
    if cone._points.p:
        return texts
    room = most * len(cone.basis) * _TERM_CHARACTERS
    return texts[: min(most, bisect(list(accumulate(map(len, texts))), room))]


def cone_dict(cone: Cone) -> dict[str, Any]:
    """`groebner_basis` is None if any of its polynomials is left out."""
    if (texts := _written_ahead(cone)) is None:
        text: str | None = str(cone.groebner_basis)
        leading_terms = _TAIL.sub("", text or "")
    else:
        text = "{" + ",".join(texts) + "}" if is_written_whole(cone) else None
        leading_terms = str(cone.leading_terms)
    return {
        "basis": str(cone.basis),
        "degree": degree_of(cone.basis),
        "leading_terms": leading_terms,
        "groebner_basis": text,
        "weight": list(cone.weight),
    }


def quickly_written(points: PointSet) -> int:
    """How many cones can be written out, Gröbner bases and all, in about a second."""
    cost: float = cone_cost(points)
    if isinstance(points, RationalPointSet):
        # The terms of a typical basis have about this degree.
        m, degree = points.m, log2(points.m) / 2
        work = _work_for_a_term(m, m * degree * level_bits(points).mean())
        cost *= min(max(work, _USUAL_WORK), _MOST_WORK) / _USUAL_WORK
    return max(1, min(1000, int(_TERMS_A_SECOND / cost)))
