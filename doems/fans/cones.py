"""One cone of a fan: a model basis with its leading terms and Gröbner basis."""

from collections.abc import Sequence
from functools import cached_property
from math import gcd
from typing import Any

from doems._kernels.jit import Array
from doems.algebra import GroebnerBasis, MonomialSet, PointSet, corners
from doems.fans.groebner import Batch


class Cone:
    """The monomial orders that give a data set one particular model basis."""

    # A fan's cone is solved with its neighbours: their batch, and its place there.
    _batch: Batch | None = None
    _place = 0

    def __init__(self, points: PointSet, basis: MonomialSet, weight: Sequence[int]) -> None:
        self._points, self.basis, self._weight = points, basis, weight

    @property
    def weight(self) -> tuple[int, ...]:
        """Positive weights of x1 … xn that select this basis, however ties are broken."""
        divisor = gcd(*self._weight)
        return tuple(weight // divisor for weight in self._weight)

    @cached_property
    def leading_terms(self) -> MonomialSet:
        """The minimal generators of the leading term ideal."""
        return corners(self.basis)

    @property
    def groebner_basis(self) -> GroebnerBasis:
        """The reduced Gröbner basis, worked out when asked for."""
        return _batch_of(self).groebner_basis(self._place)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_batch", "_place")}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cone) and (self._points, self.basis) == (
            other._points,
            other.basis,
        )

    def __hash__(self) -> int:
        return hash((self._points, self.basis))

    def __repr__(self) -> str:
        return f"<Cone with basis {self.basis}>"


def cones_of(batch: Batch, bases: Array, weights: Array) -> list[Cone]:
    """The cones of a batch, from rows of monomials and of weights."""
    cones, points = [], batch.points
    for place, (basis, weight) in enumerate(zip(bases.tolist(), weights.tolist(), strict=True)):
        cone = object.__new__(Cone)  # twice as quick as the constructor
        cone._points, cone.basis, cone._weight = points, tuple.__new__(MonomialSet, basis), weight
        cone._batch, cone._place = batch, place
        cones.append(cone)
    return cones


def _batch_of(cone: Cone) -> Batch:
    return cone._batch or Batch.of_one(cone._points, cone.basis)


def groebner_text(cone: Cone) -> str:
    """`str(cone.groebner_basis)`, which is these very characters cut up and joined again."""
    return _batch_of(cone).text(cone._place)


def first_polynomials(cone: Cone, most: int) -> list[str]:
    """The start of the Gröbner basis, as text. At the limits, the whole is tens of megabytes."""
    (text,) = Batch.of_one(cone._points, cone.basis).texts(most)
    return text[1:-1].split(",")
