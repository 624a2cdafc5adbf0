"""Polynomials over GF(p), and Gröbner bases."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import prod

from doems.algebra.monomials import Monomial
from doems.errors import InputError


@dataclass(frozen=True, slots=True, repr=False)
class Polynomial:
    """Terms (monomial, coefficient in 1 … p−1) in written order: the leading term, where there is
    one, and then descending exponent vectors.

    >>> f = Polynomial(((Monomial((1, 1)), 2), (Monomial((0, 0)), 1)), p=3)
    >>> str(f), f((1, 1))
    ('2*x1*x2+1', 0)
    """

    terms: tuple[tuple[Monomial, int], ...]
    p: int

    def __call__(self, point: Iterable[int]) -> int:
        levels = tuple(map(int, point))
        if self.terms and len(levels) != (n := len(self.terms[0][0])):
            raise InputError(f"The point has {len(levels)} levels, but there are {n} variables.")
        values = (
            coefficient * prod(pow(x, e, self.p) for x, e in zip(levels, monomial, strict=True))
            for monomial, coefficient in self.terms
        )
        return sum(values) % self.p

    def __str__(self) -> str:
        return write(self, str)

    def __repr__(self) -> str:
        return f"<Polynomial {self} over GF({self.p})>"


def write(
    polynomial: Polynomial, monomial: Callable[[Monomial], str], times: str = "*", plus: str = "+"
) -> str:
    """A polynomial in any notation, given how that notation writes a monomial."""
    terms = [
        monomial(term) if c == 1 else f"{c}{times}{monomial(term)}" if any(term) else str(c)
        for term, c in polynomial.terms
    ]
    return plus.join(terms) or "0"


def variables_of(polynomial: Polynomial) -> list[int]:
    """The places of the variables that appear."""
    return sorted({i for term, _ in polynomial.terms for i, power in enumerate(term) if power})


class GroebnerBasis(tuple[Polynomial, ...]):
    """Monic polynomials, each with its leading term first, ascending by that term's exponents."""

    __slots__ = ()

    def __str__(self) -> str:
        return "{" + ",".join(map(str, self)) + "}"

    def __repr__(self) -> str:
        return f"<GroebnerBasis {self}>"
