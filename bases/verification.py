"""Rechecking a stored slice by means that the build does not use."""

import random
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256
from itertools import zip_longest

import numpy as np
from django.db.models import Count

import doems
from bases.checking import disagreements
from bases.index import AnyIndex, Index, unpack, whole
from bases.models import ClassBasis, ModelBasis, SearchIndex
from doems.classes import subset_rank
from equivclasses.building import monomials_writer, points_writer
from equivclasses.bulk import rows_of
from equivclasses.models import DataSet, EquivalenceClass, Slice

# Past this many shifts, a sampled class's orbit is not listed by brute force.
_MAX_SHIFTS = 2000
# galois takes milliseconds for each monomial, so a large fan is sampled too.
_MAX_CONES = 4


def problems_in(stored: SearchIndex, sample: int) -> Iterator[str]:
    """Counts and stored text are checked for every class; the algebra for `sample` of them."""
    slice_ = stored.slice
    packed = whole(stored.pk, stored.arrays)
    if sha256(packed).hexdigest() != stored.digest:
        yield "the search index is damaged"
        return
    index = unpack(slice_, packed)
    stored_problems = list(_counts(index))
    if isinstance(index, Index):
        stored_problems += _tables_against(index)
    yield from stored_problems
    if stored_problems:
        return
    generator = random.Random(slice_.id)
    for entry in generator.sample(range(len(index.sizes)), min(sample, len(index.sizes))):
        if isinstance(index, Index):
            yield from _class_problems(index, entry, generator)
            continue
        family, first = index.classes_of(entry), index.representatives[entry].tolist()
        if len(family.sizes) != index.num_classes[entry]:
            yield f"family {_label(slice_, first)} has {len(family.sizes)} classes"
        if family.representatives[0].tolist() != first:
            yield f"family {_label(slice_, first)} has a class with an earlier label"
        yield from _class_problems(family, generator.randrange(len(family.sizes)), generator)


def _label(slice_: Slice, points: list[int]) -> str:
    return f"{slice_}.{subset_rank(points, slice_.p**slice_.n, slice_.m)}"


def _class_problems(index: Index, entry: int, generator: random.Random) -> Iterator[str]:
    p, n, codes = index.slice.p, index.slice.n, index.representatives[entry].tolist()
    points = doems.PointSet.parse(points_writer(p, n)(codes), p)
    own = index.bases[index.links_of(np.array([entry]))]
    bases = list(map(monomials_writer(p, n), own.tolist()))
    places = generator.sample(range(len(bases)), min(len(bases), _MAX_CONES))
    problems = [
        *_orbit(points, size=int(index.sizes[entry])),
        *disagreements(points, bases, places, generator),
    ]
    return (f"class {_label(index.slice, codes)}: {problem}" for problem in problems)


def _counts(index: AnyIndex) -> Iterator[str]:
    slice_ = index.slice
    p, n, m = slice_.p, slice_.n, slice_.m
    if isinstance(index, Index):
        classes = EquivalenceClass.objects.filter(id__range=slice_.id_range)
        sizes = Counter(dict(classes.order_by().values_list("size").annotate(Count("id"))))
    else:
        distinct = np.unique(index.sizes).tolist()
        sizes = Counter({k: int(index.num_classes[index.sizes == k].sum()) for k in distinct})
    if sizes.total() != (expected := doems.class_count(p, n, m)):
        yield f"{sizes.total()} classes are stored, but Burnside's lemma gives {expected}"
    if (total := sum(size * count for size, count in sizes.items())) != slice_.num_datasets:
        yield f"class sizes add up to {total}, not to the binomial {slice_.num_datasets}"
    # The paper's theorems: p divides each size unless m = p^n; p^n does unless p divides m.
    factor = p**n if m % p else p if m < p**n else 1
    for size in sizes:
        if not size or size % factor or (p * (p - 1)) ** n % size:
            yield f"the size {size} is not a multiple of {factor} that divides the number of shifts"


def _tables_against(index: Index) -> Iterator[str]:
    s, first = index.slice, index.slice.first_id
    points = points_writer(s.p, s.n)
    monomials = monomials_writer(s.p, s.n)
    owners = np.repeat(np.arange(len(index.sizes)), index.num_bases)
    links = ClassBasis.objects.filter(equivalence_class__id__range=s.id_range).order_by("pk")
    tables = {
        "classes": (
            EquivalenceClass.objects.filter(id__range=s.id_range).values_list(
                "classlabel", "representative", "size"
            ),
            (
                (_label(s, codes), points(codes), size)
                for codes, size in rows_of(index.representatives, index.sizes)
            ),
        ),
        "data sets": (
            DataSet.objects.filter(id__range=s.id_range).values_list(
                "points", "equivalence_class", "is_representative"
            ),
            (
                (points(codes), first + owner, flag)
                for codes, owner, flag in rows_of(
                    index.members, index.owners, index.is_representative
                )
            ),
        ),
        "model bases": (
            ModelBasis.objects.filter(id__range=s.id_range).values_list("monomials"),
            ((monomials(codes),) for (codes,) in rows_of(index.bases)),
        ),
        "links from classes to bases": (
            links.values_list("equivalence_class", "basis"),
            ((first + owner, first + basis) for owner, basis in rows_of(owners, index.links)),
        ),
    }
    for name, (rows, expected) in tables.items():
        if any(a != b for a, b in zip_longest(rows.iterator(10_000), expected)):
            yield f"the table of {name} differs from the search index"


def _orbit(points: doems.PointSet, size: int) -> Iterator[str]:
    if (points.p * (points.p - 1)) ** points.n > _MAX_SHIFTS:
        return
    members = {member for line in doems.linear_shift_matrix(points) for member in line}
    if len(members) != size:
        yield f"its linear shift matrix holds {len(members)} data sets, not {size}"
    if min(members, key=lambda member: (member.distance, member)) != points:
        yield "another member comes before the representative"
