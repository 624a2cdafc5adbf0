"""Polynomials over GF(p), and Gröbner bases."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from operator import attrgetter
from typing import TYPE_CHECKING

from doems.algebra.monomials import Monomial
from doems.errors import InputError


class _Written:
    """What a polynomial holds besides its fields: its text, and its number of variables."""

    __slots__ = ("_n", "_text")
    _n: int
    _text: str


@dataclass(frozen=True, slots=True, repr=False)
class Polynomial(_Written):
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
        return self._text

    def __repr__(self) -> str:
        return f"<Polynomial {self} over GF({self.p})>"

    if not TYPE_CHECKING:  # which would then allow any attribute

        def __getattr__(self, name):
            """A polynomial starts with its terms or with its text. The other is made on demand."""
            if name == "_text":
                return write(self, str)
            if name != "terms":
                return object.__getattribute__(self, name)
            n = self._n
            terms = tuple([_read_term(term, n) for term in self._text.split("+")])
            object.__setattr__(self, name, terms)
            return terms


@lru_cache(maxsize=2**16)
def _read_term(text: str, n: int) -> tuple[Monomial, int]:
    exponents, coefficient = [0] * n, 1
    for factor in text.split("*"):
        if factor[0] == "x":
            variable, _, power = factor[1:].partition("^")
            exponents[int(variable) - 1] = int(power or 1)
        else:
            coefficient = int(factor)
    return Monomial(exponents), coefficient


_set_p, _set_n, _set_text = (getattr(Polynomial, name).__set__ for name in ("p", "_n", "_text"))


def from_text(p: int, n: int, text: str) -> Polynomial:
    """The polynomial that a kernel wrote. Terms cost far more than text, and are seldom read.

    >>> from_text(3, 2, "2*x1*x2+1").terms
    ((<Monomial x1*x2>, 2), (<Monomial 1>, 1))
    """
    polynomial = object.__new__(Polynomial)
    _set_p(polynomial, p)
    _set_n(polynomial, n)
    _set_text(polynomial, text)
    return polynomial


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


_text_of = attrgetter("_text")


class GroebnerBasis(tuple[Polynomial, ...]):
    """Monic polynomials, each with its leading term first, ascending by that term's exponents."""

    __slots__ = ()

    def __str__(self) -> str:
        return "{" + ",".join(map(_text_of, self)) + "}"

    def __repr__(self) -> str:
        return f"<GroebnerBasis {self}>"
