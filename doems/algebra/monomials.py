"""Monomials and sets of them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from doems.algebra.names import default_names
from doems.errors import InputError
from doems.limits import MAX_M


class Monomial(tuple[int, ...]):
    """An exponent vector.

    >>> print(Monomial((1, 0, 2)))
    x1*x3^2
    """

    __slots__ = ()

    @property
    def degree(self) -> int:
        return sum(self)

    def named(self, names: Sequence[str], times: str = "·") -> str:
        """The monomial in the nodes' own names, such as Rkip·Kras."""
        factors = (
            name if power == 1 else f"{name}^{power}"
            for name, power in zip(names, self, strict=True)
            if power
        )
        return times.join(factors) or "1"

    def __str__(self) -> str:
        return _text(self)

    def __repr__(self) -> str:
        return f"<Monomial {self}>"


@lru_cache(maxsize=2**14)
def _text(monomial: Monomial) -> str:
    return monomial.named(default_names(len(monomial)), "*")


class MonomialSet(tuple[Monomial, ...]):
    """Distinct monomials, ascending by exponent vector.

    >>> print(MonomialSet([(1, 0), (0, 0), (0, 1)]))
    {1,x2,x1}
    """

    __slots__ = ()

    def __new__(cls, monomials: Iterable[Iterable[int]] = ()) -> "MonomialSet":
        return super().__new__(cls, sorted(set(map(Monomial, monomials))))

    def __contains__(self, monomial: object) -> bool:
        if isinstance(monomial, str):  # or "x3" would silently be in no basis
            raise InputError("Give a monomial as its exponents, such as (0, 0, 1) for x3.")
        return super().__contains__(tuple(monomial) if isinstance(monomial, list) else monomial)

    def __str__(self) -> str:
        return "{" + ",".join(map(_text, self)) + "}"

    def __repr__(self) -> str:
        return f"<MonomialSet {self}>"


def presorted(monomials: Iterable[Monomial]) -> MonomialSet:
    """A MonomialSet of monomials already known to be distinct and ascending."""
    return tuple.__new__(MonomialSet, monomials)


def largest_divisors(vector: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The vectors one step below this one."""
    return ((*vector[:i], power - 1, *vector[i + 1 :]) for i, power in enumerate(vector) if power)


def corners(staircase: MonomialSet) -> MonomialSet:
    """The minimal monomials outside a staircase: the generators of its leading term ideal.

    >>> print(corners(MonomialSet([(0, 0), (0, 1)])))
    {x2^2,x1}
    """
    standard_divisors: dict[tuple[int, ...], int] = {}
    for vector in staircase:
        for i, power in enumerate(vector):
            multiple = (*vector[:i], power + 1, *vector[i + 1 :])
            standard_divisors[multiple] = standard_divisors.get(multiple, 0) + 1
    inside = set(staircase)
    return MonomialSet(
        vector
        for vector, count in standard_divisors.items()
        if count == len(vector) - vector.count(0) and vector not in inside
    )


def closure(monomials: Iterable[tuple[int, ...]]) -> MonomialSet:
    """The least staircase that holds these monomials: all their divisors.

    >>> print(closure([(1, 1)]))
    {1,x2,x1,x1*x2}
    """
    found = set(monomials)
    waiting = list(found)
    while waiting:
        if len(found) > MAX_M:
            raise InputError(
                f"With their divisors these are more than {MAX_M} terms, and each needs an "
                f"experiment: the limit is {MAX_M}.",
                "monomials",
            )
        new = set(largest_divisors(waiting.pop())) - found
        found |= new
        waiting += new
    return MonomialSet(found)
