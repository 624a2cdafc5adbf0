"""The classes of a slice with their members and model bases, as arrays."""

from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import decode, distinct_rows, encode, ranges, row_order
from doems.budget import UNLIMITED, Meter
from doems.classes import class_sizes, find_representatives
from doems.enumeration.orbits import Chunk, orbits_in, smaller_side, split
from doems.enumeration.runner import Columns, Runner
from doems.enumeration.symmetries import complement_bases, complements, symmetry
from doems.errors import OutOfBudgetError
from doems.fans import Walked, walk

_BATCH = 20_000


class Classes(NamedTuple):
    """Ascending by representative, and so by label."""

    representatives: Array
    sizes: Array


class Fans(NamedTuple):
    """The bases of each class, in the order of `Classes`."""

    bases: Array  # the slice's distinct bases, ascending
    counts: Array
    links: Array  # class after class, ascending rows of `bases`


def classify(subsets: Array, p: int, n: int) -> Classes:
    """The representative and class size of each subset."""
    representatives, sizes = np.empty(subsets.shape, np.int32), np.empty(len(subsets), np.int64)
    for start in range(0, len(subsets), _BATCH):
        part = slice(start, start + _BATCH)
        found = find_representatives(decode(subsets[part], p, n), p, Meter.start(UNLIMITED))
        representatives[part], sizes[part] = encode(found.points, p), class_sizes(found, p)
    return Classes(representatives, sizes)


def walk_subsets(subsets: Array, p: int, n: int) -> Walked:
    walked = walk(decode(subsets, p, n), p, Meter.start(UNLIMITED))
    if walked.cut_short_by:
        raise OutOfBudgetError(f"A fan in Z_{p}^{n} passed the {walked.cut_short_by}.")
    return walked


def _renamed_classes(chunk: Chunk, subsets: Array) -> tuple[Classes, Array, Array]:
    """The distinct classes among all renamings, with the orbit and renaming that give each."""
    renamings = symmetry(chunk.p, chunk.n).renamings
    every = classify(renamings[:, subsets].reshape(-1, chunk.m), chunk.p, chunk.n)
    kept, _ = distinct_rows(every.representatives)
    renaming, orbit = np.divmod(kept, len(subsets))
    return Classes(every.representatives[kept], every.sizes[kept]), orbit, renaming


def chunk_classes(chunk: Chunk) -> Columns:
    return _renamed_classes(chunk, orbits_in(chunk).subsets)[0]._asdict()


def chunk_fans(chunk: Chunk) -> Columns:
    """Walk one fan for each orbit, and rename it for the orbit's other classes."""
    p, n = chunk.p, chunk.n
    subsets = orbits_in(chunk).subsets
    classes, orbit, renaming = _renamed_classes(chunk, subsets)
    walked = walk_subsets(subsets, p, n)
    staircases = np.sort(encode(walked.exponents, p)[walked.bases], axis=1)
    first, staircase_of_cone = distinct_rows(staircases)
    renamed = np.sort(symmetry(p, n).renamings[:, staircases[first]], axis=2).reshape(-1, chunk.m)
    distinct, place = distinct_rows(renamed)
    counts = walked.counts[orbit]
    cones = ranges(walked.ends[orbit] - counts, counts)
    links = place[np.repeat(renaming, counts) * len(first) + staircase_of_cone[cones]]
    fans = Fans(renamed[distinct], counts, links.astype(np.int32))
    return {"representatives": classes.representatives, **fans._asdict()}


def _joined(parts: list[Columns], column: str) -> Array:
    return np.concatenate([part[column] for part in parts])


def _representatives(parts: list[Columns], p: int, n: int, m: int) -> Array:
    generated = _joined(parts, "representatives")
    if smaller_side(p, n, m) == m:
        return generated
    return classify(complements(generated, p**n), p, n).representatives


def slice_classes(p: int, n: int, m: int, runner: Runner) -> Classes:
    parts = runner.run(chunk_classes, split(p, n, m, listing_classes=True))
    representatives = _representatives(parts, p, n, m)
    order = row_order(representatives)
    return Classes(representatives[order], _joined(parts, "sizes")[order])


def slice_fans(p: int, n: int, m: int, runner: Runner) -> Fans:
    parts = runner.run(chunk_fans, split(p, n, m, listing_classes=True))
    bases, counts = _joined(parts, "bases"), _joined(parts, "counts")
    if smaller_side(p, n, m) != m:
        bases = complement_bases(bases, p**n)
    distinct, place = distinct_rows(bases)
    places = np.split(place, np.cumsum([len(part["bases"]) for part in parts])[:-1])
    links = np.concatenate([own[part["links"]] for own, part in zip(places, parts, strict=True)])
    order = row_order(_representatives(parts, p, n, m))
    # One sort puts the classes in order, and the bases within each class.
    links += np.repeat(np.argsort(order) * len(distinct), counts)
    links.sort()
    return Fans(bases[distinct], counts[order], links % len(distinct))


def all_members(representatives: Array, p: int, n: int) -> tuple[Array, Array]:
    """Every data set of these classes, ascending, and the row of the class that each is in."""
    members, owners = representatives.astype(np.int32), np.arange(len(representatives))
    levels = np.arange(p, dtype=np.int32)
    scalings = np.outer(levels[1:], levels) % p
    translations = np.add.outer(levels, levels) % p
    for maps in (scalings, translations):
        for place in (p**i for i in range(n)):
            level = members // place % p
            images = (members + (maps[:, level] - level) * place).reshape(-1, members.shape[1])
            images.sort(axis=1)
            kept, _ = distinct_rows(images)
            members, owners = images[kept], owners[kept % len(owners)]
    return members, owners
