"""The filters that tell a class's members apart: `dataset`, and where `groebner` vanishes."""

from functools import cached_property

import numpy as np

from bases.search.criteria import Criteria
from doems import InputError
from doems.algebra import Array, all_points, as_array, encode, evaluate
from doems.enumeration import all_members

_MAX_WORK = 2**25


class MemberFilter:
    """Both filters confine a data set to a set of allowed points."""

    def __init__(self, criteria: Criteria) -> None:
        self.criteria = criteria
        self.p, self.n = criteria.p, criteria.n

    @cached_property
    def allowed(self) -> Array:
        allowed = np.full(self.p**self.n, self.criteria.dataset is None)
        if self.criteria.dataset:
            allowed[encode(as_array(self.criteria.dataset), self.p)] = True
        for polynomial in self.criteria.groebner:
            self._check_work(len(polynomial.terms) * self.n * len(allowed))
            terms, coefficients = zip(*polynomial.terms, strict=True)
            values = evaluate(terms, all_points(self.p, self.n), self.p)
            allowed &= np.array(coefficients) @ values % self.p == 0
        return allowed

    @cached_property
    def keeps_all(self) -> bool:
        return not (self.criteria.dataset or self.criteria.groebner) or bool(self.allowed.all())

    def keeps(self, datasets: Array) -> Array:
        if self.keeps_all:
            return np.ones(len(datasets), bool)
        return np.asarray(self.allowed.take(datasets).all(axis=1))

    def count(self, representatives: Array, sizes: Array) -> Array:
        """How many members of each class are kept, without listing them.

        The share of shifts that move the representative into the allowed set equals the share of
        that set's images that hold the representative.
        """
        if self.keeps_all or not len(sizes):
            return sizes.astype(np.int64)
        if self.allowed.sum() < representatives.shape[1]:
            return np.zeros(len(sizes), np.int64)
        if self.criteria.dataset:  # only its own class is ever asked about
            return np.ones(len(sizes), np.int64)
        num_images, words = self.images
        hits = np.zeros(len(sizes), np.int64)
        columns = representatives.T.astype(np.intp, order="C")
        for word in words:
            holding = word.take(columns[0])
            for column in columns[1:]:
                holding &= word.take(column)
            hits += np.bitwise_count(holding)
        return np.asarray(hits * sizes // num_images)

    @cached_property
    def images(self) -> tuple[int, Array]:
        """How many images the allowed set has, and for each point a bit for each that holds it."""
        self._check_work((self.p * (self.p - 1)) ** self.n * len(self.allowed))
        images, _ = all_members(np.flatnonzero(self.allowed)[None], self.p, self.n)
        bits = np.zeros((len(self.allowed), -(-len(images) // 64) * 64), bool)
        bits[images, np.arange(len(images))[:, None]] = True
        return len(images), np.packbits(bits, axis=1).view(np.uint64).T.copy()

    def _check_work(self, work: int) -> None:
        if work > _MAX_WORK:
            raise InputError(
                f"Z_{self.p}^{self.n} is too large to search by polynomial. "
                "Search by leading terms instead.",
                "groebner",
            )
