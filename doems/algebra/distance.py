"""Set distances, which are sums of square roots, compared exactly."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, total_ordering
from math import fsum, isqrt, sqrt


@total_ordering
@dataclass(frozen=True, repr=False)
class SetDistance:
    """Σ c·√k over square-free k. Such roots are linearly independent, so the form is unique.

    >>> distance_of([8, 1]) == distance_of([2, 2, 1])
    True
    >>> print(distance_of([8, 1]))
    1+2√2
    """

    terms: tuple[tuple[int, int], ...]

    def __float__(self) -> float:
        return fsum(c * sqrt(k) for k, c in self.terms)

    def __lt__(self, other: "SetDistance") -> bool:
        if self == other:
            return False
        difference = Counter(dict(self.terms))
        difference.subtract(dict(other.terms))
        error = sum(map(abs, difference.values()))
        bits = 64
        # The difference is not zero, so enough digits will show its sign.
        while abs(total := sum(c * isqrt(k << 2 * bits) for k, c in difference.items())) <= error:
            bits *= 2
        return total < 0

    def __str__(self) -> str:
        parts = (str(c) if k == 1 else f"{c if c > 1 else ''}√{k}" for k, c in self.terms)
        return "+".join(parts) or "0"

    def __repr__(self) -> str:
        return f"<SetDistance {self} ≈ {float(self):.4f}>"


@lru_cache(maxsize=2**14)
def _simplified_root(square: int) -> tuple[int, int]:
    """(k, c) with √square = c·√k and k square-free."""
    radicand, outside, factor = 1, 1, 2
    while factor**3 <= square:
        while square % (factor * factor) == 0:
            square //= factor * factor
            outside *= factor
        if square % factor == 0:
            square //= factor
            radicand *= factor
        factor += 1
    # At most two prime factors are left.
    root = isqrt(square)
    return (radicand, outside * root) if root * root == square else (radicand * square, outside)


def distance_of(squared_norms: Iterable[int]) -> SetDistance:
    total: Counter[int] = Counter()
    for square in filter(None, squared_norms):
        radicand, outside = _simplified_root(square)
        total[radicand] += outside
    return SetDistance(tuple(sorted(total.items())))
