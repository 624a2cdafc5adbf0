"""Reduced Gröbner bases, solved and written by the kernel a batch at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from operator import getitem
from typing import Any, NamedTuple

import numpy as np

from doems._kernels import normal_forms
from doems._kernels.jit import Array
from doems._kernels.lanes import padded
from doems._kernels.spelling import BLOCK
from doems.algebra import (
    GroebnerBasis,
    LazySequence,
    Monomial,
    MonomialSet,
    PointSet,
    as_array,
    from_texts,
    written_bases,
)
from doems.errors import InputError
from doems.fans.rational_groebner import rational_texts

# Room for the text at first. It doubles when it is full.
_TEXT_BYTES = 2**19
# How many batches of a fan keep their Gröbner bases.
_KEPT = 4
# Gröbner bases are solved together for at most so many cones, or so many terms.
_BATCH_CONES, _BATCH_TERMS = 256, 2**20
# About how many times as long a term takes over Q.
_RATIONAL_COST = 10


@dataclass(slots=True)
class _Spans(LazySequence[str]):
    text: str
    spans: Array

    def __len__(self) -> int:
        return len(self.spans)

    def _build(self, start: int, stop: int) -> list[str]:
        return [self.text[row[0] : row[1]] for row in self.spans[start:stop].tolist()]


class _Written(NamedTuple):
    """Gröbner bases as text. Neighbouring cones share most of their polynomials."""

    bases: Iterator[str]
    polynomials: _Spans
    places: Array  # in `polynomials`, basis after basis
    ends: list[int]


def _cut(whole: Sequence[Any], ends: list[int]) -> Iterator[Any]:
    return map(getitem, repeat(whole), map(slice, ends, ends[1:]))


def groebner_texts(
    datasets: Array, p: int, owners: Array, exponents: Array, bases: Array
) -> list[str]:
    """The reduced Gröbner basis of each model basis.

    A basis is a row of places in `exponents`, smallest monomial first, and belongs to the data set
    that `owners` names. It costs little if it shares most of its places with the row before.

    >>> diagonal, monomials = np.array([[(0, 0), (1, 1)]]), np.array([(0, 0), (0, 1), (1, 0)])
    >>> groebner_texts(diagonal, 2, np.array([0, 0]), monomials, np.array([(0, 1), (0, 2)]))
    ['{x2^2+x2,x1+x2}', '{x2+x1,x1^2+x1}']
    """
    step = max(1, _BATCH_TERMS // (datasets.shape[1] ** 2 * datasets.shape[2]))
    parts = (slice(start, start + step) for start in range(0, len(bases), step))
    return [
        text for k in parts for text in _write(datasets, p, owners[k], exponents, bases[k]).bases
    ]


def _write(
    datasets: Array, p: int, owners: Array, exponents: Array, bases: Array, most: int | None = None
) -> _Written:
    _, m, n = datasets.shape
    if (bases.shape[1], exponents.shape[-1]) != (m, n):
        raise InputError(f"A model basis of these points has {m} monomials in {n} variables.")
    # A corner in k variables has 2^k − 1 divisors in the staircase.
    width = min(n, m.bit_length() + 1) * len(f"x{n}^{m}*") + BLOCK
    room, most = (m + 1) * (width + len(f"+{p}*")), most or m * n
    at = np.array([(p, most, room, width, *[0] * 11)], normal_forms.PROGRESS)[0]
    tree = normal_forms.Tree(
        members=np.zeros(m, normal_forms.PRODUCT),
        corners=np.empty(m * n, normal_forms.PRODUCT),
        times=np.empty((m + 1, n), np.uint32),
        over=np.empty((m, n), np.uint32),
    )
    slots = normal_forms.Slots(
        tableau=np.empty((m, padded(m)), np.int32),
        values=np.empty((m, m), np.int32),
        names=np.empty(m * width, np.uint8),
        lengths=np.empty(m, np.int64),
        owner=np.empty(m, np.int64),
        product=np.empty(m, np.int32),
        coordinates=np.empty(padded(m), np.int32),
    )
    listing = normal_forms.Listing(
        polynomials=np.empty(len(bases) * most + 1, normal_forms.POLYNOMIAL),
        newest=np.zeros(exponents.shape, np.int64),
        holders=np.empty(len(exponents), np.int64),
        places=np.empty(len(bases) * most, np.int64),
        ends=np.zeros((2, len(bases) + 1), np.int64),
    )
    columns, owners = datasets.transpose(0, 2, 1).astype(np.int32, "C"), owners.astype(np.int32)
    exponents, bases = exponents.astype(np.int32, "C"), bases.astype(np.uint32, "C")
    text = np.empty(room + _TEXT_BYTES, np.uint8)
    arguments = (at, columns, owners, exponents, bases, tree, slots, listing)
    while (status := normal_forms.write_bases(*arguments, text)) == normal_forms.TEXT_FULL:
        text = np.concatenate([text, np.empty_like(text)])
    if status == normal_forms.NOT_A_BASIS:
        wrong = MonomialSet(exponents[bases[at["basis"]]].tolist())
        raise InputError(f"{wrong} is not a model basis of these points.")
    listed, written = listing.ends.tolist()
    whole = str(text.data[: written[-1]], "ascii")
    spans = (
        listing.polynomials[1 : at["polynomials"] + 1].view(np.int64).reshape(-1, 4)[:, :2].copy()
    )
    return _Written(
        _cut(whole, written), _Spans(whole, spans), listing.places[: listed[-1]], listed
    )


def cone_cost(points: PointSet) -> int:
    """The work of one Gröbner basis, in terms modulo p."""
    return points.m**2 * points.n * (1 if points.p else _RATIONAL_COST)


def batch_size(points: PointSet) -> int:
    """How many cones are solved together: a few milliseconds' work, unless one cone is more."""
    return max(1, min(_BATCH_CONES, _BATCH_TERMS // cone_cost(points)))


@dataclass(eq=False)
class Common:
    """What the cones of a fan share."""

    points: PointSet
    exponents: Array  # of the monomials that its bases are made of, ascending
    # The last few batches, and no more: a list of a million cones must not hold all of their text.
    solved: dict[object, list[GroebnerBasis]] = field(default_factory=dict)
    # Where polynomials are costly: those of each basis that fitted the budget. See `writing`.
    written: dict[MonomialSet, list[str]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Common, (self.points, self.exponents, {}, self.written)

    @cached_property
    def monomials(self) -> Array:
        return np.fromiter(map(Monomial, self.exponents.tolist()), object, len(self.exponents))


@dataclass(eq=False, slots=True)
class Batch:
    """Cones of one data set. What is asked of one is worked out for all."""

    common: Common
    key: object  # which of the fan's cones these are
    bases: Array  # as places among the monomials
    weights: Array
    _staircases: list[MonomialSet] | None = None

    @classmethod
    def of_one(cls, points: PointSet, basis: MonomialSet, weight: Sequence[int]) -> "Batch":
        common, places = Common(points, np.array(sorted(basis))), np.arange(len(basis))[None]
        return cls(common, None, places, np.array([weight], object), [basis])

    def staircases(self) -> list[MonomialSet]:
        if self._staircases is None:
            rows = self.common.monomials[self.bases].tolist()
            self._staircases = list(map(tuple.__new__, repeat(MonomialSet), rows))
        return self._staircases

    def solve(self, most: int | None = None) -> list[GroebnerBasis]:
        """Each Gröbner basis, or its first `most` polynomials."""
        points = self.common.points
        p, n = points.p, points.n
        if not p:
            texts = rational_texts(points, self.staircases(), most)
            return [GroebnerBasis(from_texts(p, n, basis)) for basis in texts]
        dataset, owners = as_array(points)[None], np.zeros(len(self.bases), np.int32)
        written = _write(dataset, p, owners, self.common.exponents, self.bases, most)
        polynomials = np.fromiter(from_texts(p, n, written.polynomials), object)
        members = tuple(polynomials[written.places].tolist())
        return written_bases(_cut(members, written.ends), written.bases)

    def groebner_bases(self) -> list[GroebnerBasis]:
        """As `solve`, and kept for a while, except for a lone cone: that may be huge."""
        solved, kept = self.solve(), self.common.solved
        if len(solved) > 1:
            self.common.solved = dict([*kept.items(), (self.key, solved)][-_KEPT:])
        return solved
