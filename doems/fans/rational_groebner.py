"""Reduced Gröbner bases over Q, solved by FLINT."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq

from doems.algebra import (
    Monomial,
    MonomialSet,
    PointSet,
    RationalPointSet,
    combinations,
    corners,
    cost_of,
    evaluate_exactly,
    modular_dependencies,
)
from doems.budget import Meter

# A result may hold this share of its budget's memory as text: 4 MB of the default 1,024 MB.
_TEXT_SHARE = 1 / 256


def rational_texts(
    points: PointSet, bases: Sequence[MonomialSet], most: int | None = None
) -> list[list[str]]:
    """The reduced Gröbner basis of each model basis, or its first `most` polynomials.

    >>> doses = RationalPointSet([(0, 0), (1, 1)], levels=[(0, 5), (-1, 1)])
    >>> rational_texts(doses, [MonomialSet([(0, 0), (0, 1)])])
    [['x2^2-1', 'x1-5/2*x2-5/2']]
    """
    known, texts = _KnownPolynomials(), []
    for basis in bases:
        leading = corners(basis)[:most]
        found = known.serving(basis, leading)
        if missing := [corner for corner in leading if corner not in found]:
            solved = evaluate_exactly(basis, points).solve(evaluate_exactly(missing, points))
            for corner, form in zip(missing, solved.transpose().tolist(), strict=True):
                found[corner] = known.add(corner, dict(zip(basis, form, strict=True)))
        texts.append([found[corner] for corner in leading])
    return texts


def texts_within_budget(
    points: RationalPointSet, bases: Iterable[MonomialSet], meter: Meter
) -> dict[MonomialSet, list[str]]:
    """As `rational_texts`, without the polynomials that would take too much time or room.

    It stops at the first basis that gets no new polynomial though it lacks some.
    """
    writer, texts = _MeteredWriter(points, meter), {}
    for basis in bases:
        if meter.expired:
            break
        leading = corners(basis)
        found = writer.known.serving(basis, leading)
        missing = [corner for corner in leading if corner not in found]
        written = dict(writer.write(missing, basis))
        found |= written
        texts[basis] = [found[corner] for corner in leading if corner in found]
        if missing and not written:
            break
    return texts


class _KnownPolynomials:
    """Polynomials that were written before. Each serves every basis that holds its tail."""

    def __init__(self) -> None:
        self._by_corner: dict[Monomial, list[tuple[set[Monomial], str]]] = defaultdict(list)

    def serving(self, basis: MonomialSet, leading: Iterable[Monomial]) -> dict[Monomial, str]:
        members = set(basis)
        return {
            corner: text
            for corner in leading
            for tail, text in self._by_corner[corner]
            if tail <= members
        }

    def add(self, corner: Monomial, normal_form: dict[Monomial, fmpq]) -> str:
        """Write the corner less its normal form, whose terms ascend."""
        tail = [term for term, coefficient in normal_form.items() if coefficient]
        text = str(corner) + "".join(_less(term, normal_form[term]) for term in reversed(tail))
        self._by_corner[corner].append((set(tail), text))
        return text


class _MeteredWriter:
    def __init__(self, points: RationalPointSet, meter: Meter) -> None:
        self.known = _KnownPolynomials()
        self._points, self._meter = points, meter
        self._characters_left = _TEXT_SHARE * meter.max_bytes

    def write(self, missing: list[Monomial], basis: MonomialSet) -> Iterator[tuple[Monomial, str]]:
        """The polynomials of those of these corners that fit, each with its corner."""
        # A prime shows which terms each polynomial has, and so which polynomials are cheap.
        for start in range(0, len(missing), len(basis)):
            some = missing[start : start + len(basis)]
            if self._meter.expired:
                return
            needs = next(modular_dependencies([*basis, *some], self._points))
            tails = {
                corner: {basis[k] for k in needs.get(place, ()) if k < len(basis)}
                for place, corner in enumerate(some, len(basis))
            }
            yield from self._solve(sorted(some, key=lambda corner: len(tails[corner])), tails)

    def _solve(
        self, wanted: list[Monomial], tails: dict[Monomial, set[Monomial]]
    ) -> Iterator[tuple[Monomial, str]]:
        """All at once if they fit, which is quickest, and else half by half."""
        if self._meter.expired:
            return
        terms = sorted(set().union(*(tails[corner] for corner in wanted)))
        cost = cost_of(wanted, terms, self._points)
        if cost.fits(self._meter) and cost.characters <= self._characters_left:
            # There are no forms if the prime hid a term by accident. Then these are left out.
            forms = combinations(wanted, terms, self._points) or []
            for corner, form in zip(wanted, forms, strict=False):
                text = self.known.add(corner, dict(zip(terms, form, strict=True)))
                self._characters_left -= len(text)
                yield corner, text
        elif len(wanted) > 1:
            yield from self._solve(wanted[: len(wanted) // 2], tails)
            yield from self._solve(wanted[len(wanted) // 2 :], tails)


def _less(term: Monomial, coefficient: fmpq) -> str:
    sign, size = "-" if coefficient > 0 else "+", abs(coefficient)
    return sign + (str(term) if size == 1 else f"{size}*{term}" if any(term) else str(size))
