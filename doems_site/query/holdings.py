"""What the catalogue holds."""

from itertools import groupby
from typing import NamedTuple

from bases.index import held_slices
from doems import class_count
from doems.algebra import range_texts


class Holding(NamedTuple):
    p: int
    n: int
    m: str
    classes: int
    datasets: int


def holdings() -> list[Holding]:
    found = []
    for (p, n), group in groupby(held_slices(), lambda s: (s.p, s.n)):
        slices = list(group)
        sizes = ", ".join(range_texts([s.m for s in slices])).replace("-", "–")
        classes = sum(class_count(p, n, s.m) for s in slices)
        found.append(Holding(p, n, sizes, classes, sum(s.num_datasets for s in slices)))
    return found
