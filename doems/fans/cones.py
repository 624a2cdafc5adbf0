"""One cone of a fan: a model basis with its leading terms and Gröbner basis."""

from collections.abc import Sequence
from itertools import repeat
from math import gcd
from typing import Any

from doems.algebra import GroebnerBasis, MonomialSet, PointSet, corners
from doems.fans.groebner import Batch


class Cone:
    """The monomial orders that give a data set one particular model basis."""

    __slots__ = ("_batch", "_corners", "_place")

    def __init__(self, points: PointSet, basis: MonomialSet, weight: Sequence[int]) -> None:
        self._batch, self._place = Batch.of_one(points, basis, weight), 0

    @property
    def basis(self) -> MonomialSet:
        """The standard monomials."""
        return self._batch.staircases()[self._place]

    @property
    def weight(self) -> tuple[int, ...]:
        """Positive weights of x1 … xn that select this basis, however ties are broken."""
        weights = self._batch.weights[self._place].tolist()
        divisor = gcd(*weights)
        return tuple(weight // divisor for weight in weights)

    @property
    def _points(self) -> PointSet:
        return self._batch.common.points

    @property
    def leading_terms(self) -> MonomialSet:
        """The minimal generators of the leading term ideal."""
        if not hasattr(self, "_corners"):
            self._corners = corners(self.basis)
        return self._corners

    @property
    def groebner_basis(self) -> GroebnerBasis:
        """The reduced Gröbner basis, worked out when asked for."""
        batch = self._batch
        return (batch.common.solved.get(batch.key) or batch.groebner_bases())[self._place]

    def __reduce__(self) -> tuple[Any, ...]:
        return Cone, (self._points, self.basis, self.weight)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cone) and (self._points, self.basis) == (
            other._points,
            other.basis,
        )

    def __hash__(self) -> int:
        return hash((self._points, self.basis))

    def __repr__(self) -> str:
        return f"<Cone with basis {self.basis}>"


def cones_of(batch: Batch) -> list[Cone]:
    cones = list(map(object.__new__, repeat(Cone, len(batch.bases))))
    for place, cone in enumerate(cones):
        cone._batch, cone._place = batch, place
    return cones
