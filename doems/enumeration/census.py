"""Counting the classes and data sets of a slice by their number of bases, storing none."""

from collections import Counter
from math import comb
from typing import TypedDict

import numpy as np

from doems.algebra import decode, from_array
from doems.classes import equivalence_class
from doems.enumeration.counting import class_count
from doems.enumeration.orbits import Chunk, orbits_in, smaller_side, split
from doems.enumeration.runner import Columns, Runner
from doems.enumeration.slices import classify, walk_subsets
from doems.enumeration.symmetries import complements, symmetry

_BATCH = 1000


class Witness(TypedDict):
    classlabel: str
    dataset: str


class SliceCensus(TypedDict):
    m: int
    classes: int
    datasets: int
    classes_by_num_bases: dict[str, int]
    datasets_by_num_bases: dict[str, int]
    max_bases: int
    witness: Witness


def chunk_census(chunk: Chunk) -> Columns:
    p, n = chunk.p, chunk.n
    subsets, stabilisers = orbits_in(chunk)
    counts = np.empty(len(subsets), np.int64)
    for start in range(0, len(subsets), _BATCH):
        counts[start : start + _BATCH] = walk_subsets(subsets[start : start + _BATCH], p, n).counts
    datasets = symmetry(p, n).order // stabilisers
    # Renaming keeps a class's size, so an orbit falls into classes of equal size.
    classes = datasets // classify(subsets, p, n).sizes
    num_bases, first, group = np.unique(counts, return_index=True, return_inverse=True)
    totals = np.zeros((len(num_bases), 2), np.int64)
    np.add.at(totals, group, np.column_stack([classes, datasets]))
    return {"num_bases": num_bases, "totals": totals, "examples": subsets[first]}


def slice_census(p: int, n: int, m: int, runner: Runner) -> SliceCensus:
    classes: Counter[int] = Counter()
    datasets: Counter[int] = Counter()
    candidates = []
    for part in runner.run(chunk_census, split(p, n, m, listing_classes=False)):
        rows = (part[column].tolist() for column in ("num_bases", "totals", "examples"))
        for num_bases, (in_classes, in_datasets), example in zip(*rows, strict=True):
            classes[num_bases] += in_classes
            datasets[num_bases] += in_datasets
            candidates.append((-num_bases, example))
    if (classes.total(), datasets.total()) != (class_count(p, n, m), comb(p**n, m)):
        raise RuntimeError(f"The census of {p}.{n}.{m} disagrees with Burnside's lemma.")
    worst = np.array([min(candidates)[1]])
    if smaller_side(p, n, m) != m:
        worst = complements(worst, p**n)
    witness = equivalence_class(from_array(decode(worst[0], p, n), p))
    return {
        "m": m,
        "classes": classes.total(),
        "datasets": datasets.total(),
        "classes_by_num_bases": {str(k): classes[k] for k in sorted(classes)},
        "datasets_by_num_bases": {str(k): datasets[k] for k in sorted(datasets)},
        "max_bases": max(classes),
        "witness": {"classlabel": witness.classlabel, "dataset": str(witness.representative)},
    }
