"""Filling table 1."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from django.db import transaction

from doems import Monomial
from doems.algebra import decode, point_text
from doems.classes import subset_rank
from doems.enumeration import Runner, all_members, slice_classes
from equivclasses.bulk import insert, rows_of
from equivclasses.models import DataSet, EquivalenceClass, Slice


class Stage(NamedTuple):
    """One table's part of a build. Its reports of progress add up to `tasks`."""

    is_done: Callable[[Slice], bool]
    build: Callable[[Slice, Runner], None]
    tasks: int


def has_orbits(slice_: Slice) -> bool:
    return Slice.objects.filter(id=slice_.id).exists()


def clear_orbits(slice_: Slice) -> None:
    """Leave the slice with no rows in table 1, inside the caller's transaction."""
    slice_.save()
    for model in (DataSet, EquivalenceClass):
        model.objects.filter(id__range=slice_.id_range).delete()


def build_orbits(slice_: Slice, runner: Runner) -> None:
    """Compute a slice's classes, then write or replace them in one transaction."""
    p, n, m, first = slice_.p, slice_.n, slice_.m, slice_.first_id
    if slice_.by_families:
        with transaction.atomic():
            clear_orbits(slice_)
        return
    representatives, sizes = slice_classes(p, n, m, runner)
    text = points_writer(p, n)
    classes = (
        (pk, slice_.id, f"{p}.{n}.{m}.{subset_rank(codes, p**n, m)}", text(codes), size)
        for pk, (codes, size) in enumerate(rows_of(representatives, sizes), first)
    )
    with transaction.atomic():
        clear_orbits(slice_)
        insert(EquivalenceClass, classes)
        if slice_.stores_members:
            members, owners = all_members(representatives, p, n)
            flags = (members == representatives[owners]).all(axis=1)
            rows = enumerate(rows_of(members, owners + first, flags), first)
            insert(DataSet, ((pk, owner, text(codes), flag) for pk, (codes, owner, flag) in rows))


ORBITS = Stage(has_orbits, build_orbits, tasks=1)


def _set_writer(write: Callable[[list[int]], str], p: int, n: int) -> Callable[[list[int]], str]:
    """From the numbers of points or monomials to their set's notation, writing each only once."""
    word = cache(lambda code: write(decode(np.array(code), p, n).tolist()))
    return lambda codes: "{" + ",".join(map(word, codes)) + "}"


@lru_cache(maxsize=8)
def points_writer(p: int, n: int) -> Callable[[list[int]], str]:
    return _set_writer(lambda vector: point_text(vector, p), p, n)


@lru_cache(maxsize=8)
def monomials_writer(p: int, n: int) -> Callable[[list[int]], str]:
    return _set_writer(lambda exponents: str(Monomial(exponents)), p, n)
