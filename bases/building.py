"""Filling table 2, and with it making a slice visible."""

import shutil
from dataclasses import replace

import numpy as np
from django.core.management.base import CommandError
from django.db import transaction

from bases.checking import BuildCheck
from bases.index import Index, pack, store, unpack
from bases.models import ClassBasis, ModelBasis, SearchIndex
from doems import InputError
from doems.enumeration import (
    Runner,
    all_members,
    first_of_families,
    slice_classes,
    slice_families,
    slice_fans,
)
from equivclasses.building import clear_orbits, has_orbits, monomials_writer
from equivclasses.bulk import insert, rows_of
from equivclasses.models import Slice


def has_fans(slice_: Slice) -> bool:
    return SearchIndex.objects.filter(slice_id=slice_.id).exists()


def build_fans(slice_: Slice, runner: Runner, check: BuildCheck) -> None:
    """Compute a slice's fans and check them, then write or replace them in one transaction."""
    p, n = slice_.p, slice_.n
    if not has_orbits(slice_):
        raise InputError(
            f"The classes of {slice_} come first: run `doems precompute_orbits -p {p} -n {n}`, "
            "or `doems precompute`, which does both."
        )
    packed = (_by_families if slice_.by_families else _by_classes)(slice_, runner)
    index = unpack(slice_, packed)
    if problem := check.first_problem(index, runner.on_progress):
        shutil.rmtree(runner.directory, ignore_errors=True)  # or a rerun would resume from them
        raise CommandError(
            f"The check over galois failed for {problem}. Nothing of the fans of {slice_} was "
            "stored. This is a fault in DoEMS or in this machine, not in your command."
        )
    with transaction.atomic():
        slice_.save()  # locks the slice against a build on another machine
        ClassBasis.objects.filter(equivalence_class__id__range=slice_.id_range).delete()
        ModelBasis.objects.filter(id__range=slice_.id_range).delete()
        if isinstance(index, Index):
            _fill_table(index)
        else:
            clear_orbits(slice_)  # an earlier release may have filled table 1
        store(slice_, packed)


def _by_classes(slice_: Slice, runner: Runner) -> bytes:
    p, n, m = slice_.p, slice_.n, slice_.m
    representatives, sizes = slice_classes(p, n, m, runner)
    bases, counts, links = slice_fans(p, n, m, runner)
    members, owners = representatives[:0], sizes[:0]
    if slice_.stores_members:
        members, owners = all_members(representatives, p, n)
    return pack(
        representatives=representatives,
        sizes=sizes,
        num_bases=counts,
        links=links,
        bases=bases,
        members=members,
        owners=owners,
        families=first_of_families(representatives, p, n),
    )


def _by_families(slice_: Slice, runner: Runner) -> bytes:
    # This one pass over the chunks stands for the three of a slice that is stored by classes.
    whole = replace(runner, on_progress=lambda share: runner.on_progress(3 * share))
    return pack(**slice_families(slice_.p, slice_.n, slice_.m, whole)._asdict())


def _fill_table(index: Index) -> None:
    slice_, first = index.slice, index.slice.first_id
    text = monomials_writer(slice_.p, slice_.n)
    numbered = enumerate(rows_of(index.bases), first)
    insert(ModelBasis, ((pk, slice_.id, text(codes)) for pk, (codes,) in numbered))
    class_ids = np.repeat(first + np.arange(len(index.sizes)), index.num_bases)
    insert(ClassBasis, rows_of(class_ids, first + index.links.astype(np.int64)))
