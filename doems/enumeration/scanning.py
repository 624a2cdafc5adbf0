"""Passes over a slice's stored arrays, which answer a question under many renamings at once.

A set of renamings is held as bits, 64 to a word, with the words along the first axis.
"""

from typing import NamedTuple

import numpy as np

from doems._kernels import scanning as kernels
from doems._kernels.jit import Array


def to_bits(marks: Array) -> Array:
    """From truth values [renaming, thing] to bits [word, thing]."""
    count, things = marks.shape
    packed = np.zeros((things, -(-count // 64) * 8), np.uint8)
    packed[:, : -(-count // 8)] = np.packbits(marks.T.copy(), axis=1, bitorder="little")
    return packed.view("<u8").T.copy()


def from_bits(bits: Array, count: int) -> Array:
    """From bits [word, thing] to truth values [thing, renaming], for `count` renamings."""
    octets = np.ascontiguousarray(bits.T, "<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, count=count, bitorder="little").view(bool)


class Runs(NamedTuple):
    """Stretches of one array, such as the bases of some families."""

    items: Array
    starts: Array
    ends: Array

    @classmethod
    def of_rows(cls, rows: Array) -> "Runs":
        bounds = np.arange(len(rows) + 1) * rows.shape[1]
        return cls(items=rows.ravel(), starts=bounds[:-1], ends=bounds[1:])

    def unite(self, bits: Array) -> Array:
        """For each run, the union of its items' bits."""
        united = np.empty((len(bits), len(self.starts)), np.uint64)
        kernels.unite(bits, self.items, self.starts, self.ends, united)
        return united

    def tally(self, weights: Array, num_items: int) -> Array:
        """For each item, the sum of the rows of weights of the runs that hold it."""
        # Narrow integers are added twice as fast.
        kind = np.int32 if int(weights.max(initial=0)) * len(weights) < 2**31 else np.int64
        totals = np.zeros((num_items, weights.shape[1]), kind)
        weights = np.ascontiguousarray(weights, kind)
        kernels.tally(self.items, self.starts, self.ends, weights, totals)
        return totals

    def tally_bits(self, bits: Array, count: int, num_items: int) -> Array:
        """As `tally`, for fewer than 2^16 runs whose weights are the first `count` of their bits.

        Such totals fit in 16 bits, so four of them are added as one number.
        """
        assert len(self.starts) < 2**16
        weights = from_bits(bits, -(-count // 16) * 16).astype(np.uint16)
        totals = np.zeros((num_items, weights.shape[1]), np.uint16)
        kernels.tally(*self, weights.view(np.int64), totals.view(np.int64))
        return totals[:, :count]


def count_holders(bits: Array, datasets: Array) -> Array:
    """How many sets of each group hold each data set, as [data set, group].

    bits[word, point, group] says which of the group's sets hold the point.
    """
    groups = bits.shape[2]
    counts = np.zeros((len(datasets), groups), np.int32)
    kernels.count_holders(bits, datasets, np.empty(groups, np.uint64), counts)
    return counts


def first_images(datasets: Array, bounds: Array, renamings: Array) -> tuple[Array, Array]:
    """For each run of data sets, the row and the renaming that give the first image of all."""
    image, best = np.empty((2, -(-renamings.shape[1] // 64)), np.uint64)
    found = np.empty((len(bounds) - 1, 2), np.int64)
    kernels.first_images(datasets, bounds, renamings, image, best, found)
    return found[:, 0], found[:, 1]
