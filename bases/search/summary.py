"""Totals over the matches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bases.search.matches import SliceMatches
from doems.algebra import decode, points_text

_EXAMPLES = 3


class Totals(NamedTuple):
    datasets: int
    classes: int
    least_bases: int
    most_bases: int


class SizeGroup(NamedTuple):
    size: int
    classes: int
    examples: list[str]


def totals(slices: Sequence[SliceMatches]) -> Totals:
    num_bases = [s.index.num_bases[s.classes] for s in slices if len(s.classes)]
    return Totals(
        sum(int(s.counts.sum()) for s in slices),
        sum(len(s.classes) for s in slices),
        min((int(counts.min()) for counts in num_bases), default=0),
        max((int(counts.max()) for counts in num_bases), default=0),
    )


def classes_by_num_bases(slices: Sequence[SliceMatches]) -> dict[int, int]:
    counts = np.bincount(np.concatenate([s.index.num_bases[s.classes] for s in slices]))
    return {num_bases: count for num_bases, count in enumerate(counts.tolist()) if count}


def classes_by_size(slices: Sequence[SliceMatches]) -> list[SizeGroup]:
    """Ascending by size, each with the first few of its representatives."""
    groups: dict[int, SizeGroup] = {}
    for s in slices:
        p, n, sizes = s.index.slice.p, s.index.slice.n, s.index.sizes[s.classes]
        for size in np.unique(sizes).tolist():
            _, count, examples = groups.get(size, SizeGroup(size, 0, []))
            places = s.classes[sizes == size]
            shown = decode(s.index.representatives[places[: _EXAMPLES - len(examples)]], p, n)
            examples += [points_text(points, p) for points in shown.tolist()]
            groups[size] = SizeGroup(size, count + len(places), examples)
    return sorted(groups.values())
