"""What a query asks for."""

from collections.abc import Sequence
from dataclasses import dataclass

from doems import MonomialSet, PointSet, Polynomial
from doems.limits import MAX_M


@dataclass(frozen=True)
class Criteria:
    """Filters combine with "and"; an empty one keeps everything. See docs/queries.md."""

    p: int
    n: int
    m: range | None = None
    num_bases: range | None = None
    size: range | None = None
    dataset: PointSet | None = None
    representative: bool | None = None
    # The representatives of the classes that `dataset` and `classlabel` name.
    classes: Sequence[PointSet] = ()
    family: PointSet | None = None  # the representative of any of its classes
    staircase: bool | None = None
    basis: MonomialSet | None = None
    monomials: MonomialSet | None = None
    always: MonomialSet | None = None
    full_rank: MonomialSet | None = None
    leading_terms: MonomialSet | None = None
    groebner: Sequence[Polynomial] = ()

    @property
    def sizes_of_data(self) -> list[int]:
        """The values of m that can match: a data set, a label or a basis allows only one."""
        implied = [len(given) for given in (*self.classes, self.family, self.basis) if given]
        possible = self.m or range(1, min(self.p**self.n, MAX_M) + 1)
        return [m for m in possible if all(m == size for size in implied)]
