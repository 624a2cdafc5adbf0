"""Deriving a class's cones again, by Buchberger–Möller over galois.GF(p)."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

import doems
from bases.index import AnyIndex
from doems.algebra import decode, from_array
from doems.budget import UNLIMITED
from doems.classes import subset_rank
from equivclasses.building import monomials_writer

USUAL_CONES = 4


def disagreements(
    points: doems.PointSet, bases: Sequence[str], places: Iterable[int], generator: random.Random
) -> Iterator[str]:
    """Where galois contradicts the bases at these places, or finds one that is not listed.

    The walk only proposes a weight for each basis. What that weight selects is for galois to say.
    """
    cones = doems.fan(points, budget=UNLIMITED)
    if [str(cone.basis) for cone in cones] != list(bases):
        yield "walking its own fan gives other bases"
        return
    for place in places:
        cone = cones[place]
        found = doems.buchberger_moller(points, cone.weight)
        if str(found.basis) != bases[place]:
            yield f"galois finds {found.basis}, not {bases[place]}, at the weight {cone.weight}"
        elif str(found.groebner_basis) != str(cone.groebner_basis):
            yield f"galois finds another Gröbner basis at the weight {cone.weight}"
    weight = tuple(generator.randrange(1, 1000) for _ in range(points.n))
    if str(basis := doems.buchberger_moller(points, weight).basis) not in bases:
        yield f"galois finds {basis} at the weight {weight}, and it is missing"


class BuildCheck:
    """A seeded sample of `most` cones of each slice, or all of them; and a tally."""

    def __init__(self, most: int | None) -> None:
        self.most, self.checked, self.cones = most, 0, 0

    def first_problem(self, index: AnyIndex, on_progress: Callable[[float], None]) -> str | None:
        s, total = index.slice, len(index.links)
        generator, text = random.Random(s.id), monomials_writer(s.p, s.n)
        count = min(self.most or total, total)
        links = (
            np.arange(total) if count == total else np.sort(generator.sample(range(total), count))
        )
        owners = np.searchsorted(index.first_links, links, side="right") - 1
        sampled, starts, counts = np.unique(owners, return_index=True, return_counts=True)
        for owner, start, some in zip(sampled, starts, counts, strict=True):
            codes, first = index.representatives[owner].astype(np.int64), index.first_links[owner]
            own = index.links[first : first + int(index.num_bases[owner])]
            for problem in disagreements(
                from_array(decode(codes, s.p, s.n), s.p),
                list(map(text, index.bases[own].tolist())),
                (links[start : start + some] - first).tolist(),
                generator,
            ):
                return f"class {s}.{subset_rank(codes.tolist(), s.p**s.n, s.m)}: {problem}"
            on_progress(some / count)
        self.checked += count
        self.cones += total
        return None
