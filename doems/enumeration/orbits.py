"""Splitting a slice into chunks, and listing a chunk's orbits under shifts and renaming."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from doems._kernels import orderly
from doems._kernels.jit import FUEL, Array
from doems.enumeration.counting import class_count
from doems.enumeration.symmetries import symmetry

_ORBITS_PER_CHUNK = 5000
_CLASSES_PER_CHUNK = 20_000
# Seeds differ widely in their number of descendants; this many to a chunk evens that out.
_SEEDS_PER_CHUNK = 512


class Chunk(NamedTuple):
    """An independent part of a slice: the canonical m-subsets that begin with one of `seeds`."""

    p: int
    n: int
    m: int
    number: int
    of: int
    seeds: Array

    @property
    def name(self) -> str:
        return f"{self.p}.{self.n}.{self.m}-{self.number + 1}-of-{self.of}"


class Orbits(NamedTuple):
    subsets: Array
    stabilisers: Array


def smaller_side(p: int, n: int, m: int) -> int:
    """The size at which a slice is generated: its own, or that of its complements."""
    return int(min(m, p**n - m)) or m


def split(p: int, n: int, m: int, *, listing_classes: bool) -> list[Chunk]:
    """The chunks of a slice. They depend on the slice alone, never on who computes them."""
    m = smaller_side(p, n, m)
    if m == p**n:
        return [Chunk(p, n, m, 0, 1, np.arange(m, dtype=np.int32)[None])]
    most = _ORBITS_PER_CHUNK * len(symmetry(p, n).renamings)
    count = 1 + class_count(p, n, m) // (min(most, _CLASSES_PER_CHUNK) if listing_classes else most)
    depth = 1
    while count > 1 and depth < m - 1 and len(_level(p, n, depth)) < count * _SEEDS_PER_CHUNK:
        depth += 1
    seeds = _level(p, n, depth)
    count = min(count, len(seeds))
    return [Chunk(p, n, m, k, count, seeds[k::count].copy()) for k in range(count)]


@lru_cache(maxsize=32)
def _level(p: int, n: int, depth: int) -> Array:
    if depth == 1:
        return np.zeros((1, 1), np.int32)
    return np.concatenate([found.subsets for found in _children(p, n, _level(p, n, depth - 1))])


def _children(p: int, n: int, parents: Array) -> Iterator[Orbits]:
    points, _, linear = symmetry(p, n)
    size, m = len(points), parents.shape[1] + 1
    scratch = orderly.Scratch(
        subset=np.empty(m, np.int64),
        moved=np.empty(m, np.int64),
        place=np.full(size, -1, np.int64),
        hit=np.empty(m + 1, np.int64),  # the spare entry takes the writes for place −1
    )
    batch = 1 + 10 * FUEL // (len(linear) * m * m + 20 * size)
    for start in range(0, len(parents), batch):
        some = parents[start : start + batch]
        stabilisers = np.zeros((len(some), size), np.int64)
        orderly.extend(some, linear, p, points, scratch, stabilisers)
        parent, point = np.nonzero(stabilisers)
        subsets = np.column_stack([some[parent], point]).astype(np.int32)
        yield Orbits(subsets, stabilisers[parent, point])


def orbits_in(chunk: Chunk) -> Orbits:
    """One subset from each orbit in the chunk."""
    p, n, m = chunk.p, chunk.n, chunk.m
    group = symmetry(p, n)
    # A seed is the answer itself only for a single point and for the whole space.
    found = Orbits(chunk.seeds, np.array([len(group.linear) if m == 1 else group.order]))
    while found.subsets.shape[1] < m:
        depth = found.subsets.shape[1]
        with_room = found.subsets[found.subsets[:, -1] + m - depth < p**n]
        if not len(with_room):
            return Orbits(np.empty((0, m), np.int32), np.empty(0, np.int64))
        found = Orbits(*map(np.concatenate, zip(*_children(p, n, with_room), strict=True)))
    return found
