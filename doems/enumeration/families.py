"""A slice by families: one class of each, with its model bases, and how renaming moves those."""

from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import decode, distinct_rows, encode, ranges, row_keys, row_order
from doems.classes import generating_renamings
from doems.enumeration.counting import class_count
from doems.enumeration.orbits import Chunk, orbits_in, smaller_side, split
from doems.enumeration.representing import represent_families
from doems.enumeration.runner import Columns, Runner
from doems.enumeration.slices import classify, walk_subsets
from doems.enumeration.symmetries import complement_bases, complements, symmetry

# Fans are walked this many at a time, which keeps the walk's buffers small.
_BATCH = 1000


class Families(NamedTuple):
    """Ascending by label. What is said of a class is said of each family's first."""

    representatives: Array
    sizes: Array
    num_classes: Array
    num_bases: Array
    links: Array  # family after family, ascending rows of `bases`
    bases: Array  # every staircase of the slice, ascending
    renamed_bases: Array  # [renaming, basis]: the row of `bases` that it becomes
    rivals: Array  # these three are as in `Represented`, ascending by owner
    rival_owners: Array
    rival_wins: Array


def chunk_families(chunk: Chunk) -> Columns:
    p, n, m = chunk.p, chunk.n, chunk.m
    subsets, stabilisers = orbits_in(chunk)
    staircases, counts = [np.empty((0, m), np.int32)], [np.empty(0, np.int64)]
    for start in range(0, len(subsets), _BATCH):
        walked = walk_subsets(subsets[start : start + _BATCH], p, n)
        monomials = encode(walked.exponents, p).astype(np.int32)
        staircases.append(np.sort(monomials[walked.bases], axis=1))
        counts.append(walked.counts)
    cones = np.concatenate(staircases)
    first, links = distinct_rows(cones)
    return {
        "subsets": subsets.astype(np.min_scalar_type(p**n)),
        "datasets": symmetry(p, n).order // stabilisers,
        "counts": np.concatenate(counts),
        "bases": cones[first],
        "links": links.astype(np.min_scalar_type(len(first))),
    }


def slice_families(p: int, n: int, m: int, runner: Runner) -> Families:
    renamings = symmetry(p, n).renamings
    chunks = runner.run(chunk_families, split(p, n, m, listing_classes=False))
    parts = [dict(part) for part in chunks if len(part["subsets"])]
    if smaller_side(p, n, m) != m:
        for part in parts:
            part["subsets"] = complements(part["subsets"], p**n)
            part["bases"] = complement_bases(part["bases"], p**n)
    walked = _distinct(np.concatenate([part["bases"] for part in parts]))
    bases = _distinct(np.sort(renamings[:, walked], axis=2).reshape(-1, m))
    renamed_bases = np.array(
        [places_among(bases, np.sort(renaming[bases], axis=1)) for renaming in renamings],
        np.min_scalar_type(len(bases)),
    )
    families = _in_order([_labelled(part, bases, renamed_bases, p, n) for part in parts])
    if families.num_classes.sum() != class_count(p, n, m):
        raise RuntimeError(f"The families of {p}.{n}.{m} disagree with Burnside's lemma.")
    return families


def _distinct(rows: Array) -> Array:
    return np.asarray(rows[distinct_rows(rows)[0]])


def places_among(ascending: Array, rows: Array) -> Array:
    """Where each row stands, or would stand, among the ascending ones."""
    most = int(max(ascending.max(), rows.max()))
    return np.searchsorted(row_keys(ascending, most), row_keys(rows, most))


def _labelled(part: Columns, bases: Array, renamed_bases: Array, p: int, n: int) -> Families:
    """A chunk's families, each renamed to its first class."""
    found, counts = represent_families(part["subsets"], p, n), part["counts"]
    walked = places_among(bases, part["bases"])[part["links"]]
    owners = np.repeat(np.arange(len(counts)), counts)
    links = renamed_bases[found.renamings[owners], walked]
    return Families(
        representatives=found.representatives,
        sizes=found.sizes,
        num_classes=part["datasets"] // found.sizes,
        num_bases=counts,
        links=(np.sort(owners * len(bases) + links) % len(bases)).astype(links.dtype),
        bases=bases,
        renamed_bases=renamed_bases,
        rivals=found.rivals,
        rival_owners=found.rival_owners,
        rival_wins=found.rival_wins,
    )


def _in_order(parts: list[Families]) -> Families:
    def joined(name: str, axis: int = 0) -> Array:
        return np.concatenate([getattr(part, name) for part in parts], axis=axis)

    representatives, counts = joined("representatives"), joined("num_bases")
    order = row_order(representatives)
    starts = np.cumsum([0, *(len(part.sizes) for part in parts[:-1])])
    owners = [start + part.rival_owners for start, part in zip(starts, parts, strict=True)]
    rival_owners = np.argsort(order)[np.concatenate(owners)]
    by_owner = np.argsort(rival_owners, kind="stable")
    return parts[0]._replace(
        representatives=representatives[order],
        sizes=joined("sizes")[order],
        num_classes=joined("num_classes")[order],
        num_bases=counts[order],
        links=joined("links")[ranges((np.cumsum(counts) - counts)[order], counts[order])],
        rivals=joined("rivals")[by_owner],
        rival_owners=rival_owners[by_owner],
        rival_wins=joined("rival_wins", axis=1)[:, by_owner],
    )


def first_of_families(representatives: Array, p: int, n: int) -> Array:
    """For all classes of a slice, ascending, the place of the first class of each one's family.

    The least place is passed along the generating renamings until nothing changes, which needs no
    table of all n! renamings.
    """
    first = np.arange(len(representatives))
    points, places = np.unique(representatives, return_inverse=True)
    settings = decode(points.astype(np.int64), p, n)
    neighbours = []
    for order in generating_renamings(n):
        renamed = encode(settings[:, order], p)[places.reshape(representatives.shape)]
        neighbours.append(places_among(representatives, classify(renamed, p, n).representatives))
    while True:
        least = np.minimum.reduce([first, *(first[others] for others in neighbours)])
        if (least == first).all():
            return first
        first = least[least]
