"""Filling table 2, and with it making a slice visible."""

import shutil

import numpy as np
from django.core.management.base import CommandError
from django.db import transaction

from bases.checking import BuildCheck
from bases.index import pack, store, unpack
from bases.models import ClassBasis, ModelBasis, SearchIndex
from doems import InputError
from doems.enumeration import Runner, all_members, slice_classes, slice_fans
from equivclasses.building import has_orbits, monomials_writer
from equivclasses.bulk import insert, rows_of
from equivclasses.models import Slice


def has_fans(slice_: Slice) -> bool:
    return SearchIndex.objects.filter(slice_id=slice_.id).exists()


def build_fans(slice_: Slice, runner: Runner, check: BuildCheck) -> None:
    """Compute a slice's fans and check them, then write or replace them in one transaction."""
    p, n, m, first = slice_.p, slice_.n, slice_.m, slice_.first_id
    if not has_orbits(slice_):
        raise InputError(
            f"The classes of {slice_} come first: run `doems precompute_orbits -p {p} -n {n}`, "
            "or `doems precompute`, which does both."
        )
    representatives, sizes = slice_classes(p, n, m, runner)
    bases, counts, links = slice_fans(p, n, m, runner)
    members, owners = representatives[:0], sizes[:0]
    if slice_.stores_members:
        members, owners = all_members(representatives, p, n)
    packed = pack(
        representatives=representatives,
        sizes=sizes,
        num_bases=counts,
        links=links,
        bases=bases,
        members=members,
        owners=owners,
    )
    if problem := check.first_problem(unpack(slice_, packed), runner.on_progress):
        shutil.rmtree(runner.directory, ignore_errors=True)  # or a rerun would resume from them
        raise CommandError(
            f"The check over galois failed for {problem}. Nothing of the fans of {slice_} was "
            "stored. This is a fault in DoEMS or in this machine, not in your command."
        )
    text = monomials_writer(p, n)
    class_ids = np.repeat(first + np.arange(len(counts)), counts)
    with transaction.atomic():
        slice_.save()  # locks the slice against a build on another machine
        ClassBasis.objects.filter(equivalence_class__id__range=slice_.id_range).delete()
        ModelBasis.objects.filter(id__range=slice_.id_range).delete()
        numbered = enumerate(rows_of(bases), first)
        insert(ModelBasis, ((pk, slice_.id, text(codes)) for pk, (codes,) in numbered))
        insert(ClassBasis, rows_of(class_ids, first + links))
        store(slice_, packed)
