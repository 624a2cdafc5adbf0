"""Simulated experiments with a measured response, whose true terms are known.

A term is a tuple of factors' numbers, with a number twice for a square.
"""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

import doems
from doems.algebra import Array

Term = tuple[int, ...]


def columns(runs: Array, terms: list[Term]) -> Array:
    return np.array([runs[:, term].prod(axis=1) for term in terms]).reshape(-1, len(runs)).T


def interactions(factors: int, most: int) -> list[Term]:
    return [term for size in range(1, most + 1) for term in combinations(range(factors), size)]


def table(runs: Array, response: Array) -> doems.Experiments:
    header = [*(f"F{i}" for i in range(runs.shape[1])), "Y [response]"]
    rows = np.column_stack([runs, response]).tolist()
    return doems.parse_experiments(
        "\n".join(",".join(map(str, row)) for row in [header, *rows]), over="reals"
    )


def _full(factors: int) -> Array:
    return np.array(list(product((-1, 1), repeat=factors)))


def _residues(prime: int) -> Array:
    """Paley's matrix: 1 where the difference of row and column is a square, and 0 where it is 0."""
    signs = -np.ones(prime, int)
    signs[np.arange(prime) ** 2 % prime], signs[0] = 1, 0
    return signs[np.subtract.outer(range(prime), range(prime))]


def _plackett_burman(runs: int) -> Array:
    return np.vstack([_residues(runs - 1) + np.eye(runs - 1, dtype=int), [-1] * (runs - 1)])


def _definitive(factors: int) -> Array:
    conference = np.pad(_residues(factors - 1), (1, 0), constant_values=1)
    conference[0, 0] = 0
    return np.vstack([conference, -conference, [0] * factors])


DESIGNS = {
    "6 factors in 12 runs": _plackett_burman(12)[:, :6],
    "9 factors in 20 runs": _plackett_burman(20)[:, :9],
    "14 factors in 24 runs": _plackett_burman(24)[:, :14],
    "7 factors in 16 runs": columns(
        _full(4), [(0,), (1,), (2,), (3,), (0, 1, 2), (0, 1, 3), (0, 2, 3)]
    ),
    "5 doses in 13 runs": _definitive(6)[:, :5],
}


@dataclass(frozen=True)
class Screening:
    """A few terms of 0.8 to 3.5 times the noise. Interactions mostly join factors that matter."""

    runs: Array
    terms: list[Term]
    truth: dict[Term, float]

    @classmethod
    def drawn(cls, runs: Array, random: np.random.Generator) -> "Screening":
        factors = runs.shape[1]
        squares = [(i, i) for i in range(factors) if len(set(runs[:, i])) > 2]
        terms = [*interactions(factors, 2), *squares]
        active = set(random.permutation(factors)[: random.integers(1, len(runs) // 6 + 3)].tolist())
        further = terms[factors:]
        odds = np.array([8.0 ** sum(i in active for i in term) for term in further])
        count = random.binomial(len(active), 0.35)
        chosen = random.choice(len(further), count, replace=False, p=odds / odds.sum())
        true = [*((i,) for i in sorted(active)), *(further[k] for k in chosen)]
        sizes = random.choice([-1, 1], len(true)) * random.uniform(0.8, 3.5, len(true))
        return cls(
            runs, terms, dict(zip(true, sizes / columns(runs, true).std(axis=0), strict=True))
        )

    def measure(self, runs: Array, random: np.random.Generator) -> Array:
        signal = columns(runs, list(self.truth)) @ list(self.truth.values())
        return 100 + signal + random.normal(size=len(runs))


@dataclass(frozen=True)
class Landscape:
    """Every combination of some mutations, with many effects of all sizes and no true model.

    A trait with heavy-tailed effects and some interactions is seen directly, or through
    saturation, a floor or growth, as fitness and activity are.
    """

    runs: Array
    response: Array

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "Landscape":
        factors = int(random.integers(5, 11))
        runs, terms = _full(factors), interactions(factors, 4)
        strengths = random.lognormal(0, random.uniform(0.1, 1.1), factors)
        strengths /= np.linalg.norm(strengths)
        epistasis = random.uniform(0.2, 1.5)
        spreads = [strengths[list(term)].prod() * epistasis ** (len(term) - 1) for term in terms]
        trait = columns(runs, terms) @ (spreads * random.standard_t(5, len(terms)))
        trait = (trait - trait.mean()) / trait.std() + random.uniform(-0.8, 0.8)
        seen = [trait, np.tanh(1.2 * trait), trait.clip(0), np.exp(0.6 * trait)][random.integers(4)]
        noise = random.uniform(0.08, 0.5) * random.normal(size=len(runs))
        return cls(runs, 10 + seen / seen.std() + noise)

    def large_terms(self) -> dict[Term, float]:
        """Those that hold a hundredth of the variance, with their coefficients."""
        terms = interactions(self.runs.shape[1], 3)
        sizes = self.response @ columns(self.runs, terms) / len(self.runs)
        least = 0.1 * self.response.std()
        return {term: size for term, size in zip(terms, sizes, strict=True) if abs(size) >= least}

    def sample(self, count: int, random: np.random.Generator) -> Array:
        """Random rows, among which every factor varies."""
        while True:
            rows = random.permutation(len(self.runs))[:count]
            if np.ptp(self.runs[rows], axis=0).all():
                return rows
