"""The distinct minimal models of outputs that share their inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import (
    LazySequence,
    Monomial,
    MonomialSet,
    PointSet,
    Polynomial,
    Sign,
    distinct_rows,
    linear,
    presorted,
    signs_of,
)
from doems.budget import Meter
from doems.search import batch_size
from doems.wording import count_of

# Finding an output's signs stops after about this many cells of tables.
_SIGN_WORK = 2**18
_WORK_OF_A_MODEL = 1000


@dataclass(frozen=True, repr=False)
class Model:
    """A minimal polynomial, and the model bases that give it."""

    polynomial: Polynomial
    bases: Sequence[MonomialSet]

    def __repr__(self) -> str:
        return f"<Model {self.polynomial}, from {count_of(len(self.bases), 'basis')}>"


class _Bases(LazySequence[MonomialSet]):
    def __init__(self, monomials: list[Monomial], rows: Array) -> None:
        self._monomials, self._rows = monomials, rows

    def __len__(self) -> int:
        return len(self._rows)

    def _build(self, start: int, stop: int) -> list[MonomialSet]:
        return [presorted(self._monomials[k] for k in row) for row in self._rows[start:stop]]

    def __repr__(self) -> str:
        return f"<{count_of(len(self), 'basis')}>"


class Models(LazySequence[Model]):
    """Simplest first: by number of terms, then degree, then nodes used, then most bases.

    A term is held as monomial × p + coefficient, and 0 stands for no term.
    """

    def __init__(
        self, p: int, monomials: list[Monomial], exponents: Array, bases: Array, terms: Array
    ) -> None:
        self.p, self.monomials, self.exponents, self._bases = p, monomials, exponents, bases
        first, model_of_basis = distinct_rows(terms)
        terms, counts = terms[first], np.bincount(model_of_basis)
        # Monomial 0 is the constant, so "no term" has degree 0 and no variable.
        masks = (exponents > 0) @ (1 << np.arange(exponents.shape[1]))
        variables = np.bitwise_or.reduce(masks[terms // p], axis=1)
        degrees = exponents.sum(axis=1)[terms // p].max(axis=1)
        order = np.lexsort([-counts, np.bitwise_count(variables), degrees, (terms > 0).sum(axis=1)])
        # The terms are most of what a fit holds, and the site keeps fits in memory.
        narrow = np.int16 if terms.max() <= np.iinfo(np.int16).max else np.int32
        self.terms: Array = terms[order].astype(narrow)
        self.counts, self._variables = counts[order], variables[order]
        self._starts = (np.cumsum(counts) - counts)[order]
        self._grouped = np.argsort(model_of_basis, kind="stable")

    def bases_using(self, variable: int) -> int:
        """How many bases give a model that depends on this variable."""
        return int(self.counts[self._variables >> variable & 1 == 1].sum())

    @cached_property
    def signs(self) -> dict[int, Sign]:
        """For each variable in use, the sign that all its models share; "?" if none was shown."""
        signs: dict[int, Sign] = {}
        unchecked, unsigned, work = self._variables.copy(), 0, 0
        while work < _SIGN_WORK and (waiting := unchecked & ~unsigned).any():
            place = int((waiting != 0).argmax())
            work += self.p ** int(unchecked[place]).bit_count() + len(self) + _WORK_OF_A_MODEL
            if work < _SIGN_WORK:
                unchecked[place] = 0
                for variable, sign in signs_of(self[place].polynomial, self.p).items():
                    if sign == "?" or signs.setdefault(variable, sign) != sign:
                        unsigned |= 1 << variable
        unsigned |= int(np.bitwise_or.reduce(unchecked))
        return {
            variable: "?" if unsigned >> variable & 1 else signs[variable]
            for variable in range(len(self.monomials[0]))
            if unsigned >> variable & 1 or variable in signs
        }

    def bases_by_level(self, point: Sequence[int]) -> dict[int, int]:
        """For each level predicted at a point, how many bases predict it."""
        values = linear.evaluate(self.exponents, [point], self.p)[:, 0]
        levels = (values[self.terms // self.p] * (self.terms % self.p)).sum(axis=1) % self.p
        counts = np.bincount(levels, self.counts)
        return {level: int(count) for level, count in enumerate(counts) if count}

    def __len__(self) -> int:
        return len(self.terms)

    def _build(self, start: int, stop: int) -> list[Model]:
        models = []
        for k in range(start, stop):
            codes = filter(None, self.terms[k, ::-1].tolist())
            terms = tuple((self.monomials[code // self.p], code % self.p) for code in codes)
            rows = self._grouped[self._starts[k] : self._starts[k] + self.counts[k]]
            bases = _Bases(self.monomials, self._bases[rows])
            models.append(Model(Polynomial(terms, self.p), bases))
        return models

    def __repr__(self) -> str:
        return f"<{count_of(len(self), 'model')}>"


def fit_bases(
    points: PointSet, monomials: list[Monomial], bases: Array, targets: Array, meter: Meter
) -> tuple[list[Models], int]:
    """Each target's models, and how many of the bases the budget let in (at least one)."""
    p, m = points.p, points.m
    exponents = np.array(monomials, np.int8)
    values = linear.evaluate(exponents, points.points, p)
    # Terms are held twice over, and sorting one target's takes a few times its own size.
    affordable = meter.max_bytes / (4 * m * (2 * len(targets) + 10))
    parts, used, batch = [], 0, batch_size(m + len(targets))
    while used < len(bases) and not (used and (meter.expired or used > affordable)):
        some = bases[used : used + batch]
        coefficients = linear.interpolate(values, some, targets, p)
        terms = np.where(coefficients, some[:, None, :] * p + coefficients, 0).astype(np.int32)
        parts.append(np.sort(terms, axis=2))
        used += len(some)
    by_target = np.concatenate(parts).swapaxes(0, 1)
    return [Models(p, monomials, exponents, bases[:used], terms) for terms in by_target], used
