"""A slice's search index as arrays. Points and monomials are held as their numbers in Z_p^n."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from threading import Lock
from typing import TypeAlias

import numpy as np

from bases.fetching import sorted_rows
from bases.models import IndexPiece, SearchIndex
from doems.algebra import Array, as_array, decode, distinct_rows, encode, from_array, ranges
from doems.budget import UNLIMITED, Meter
from doems.classes import family_of
from doems.enumeration import (
    Classes,
    RankTest,
    Runs,
    classify,
    first_of_families,
    places_among,
    renamings_of,
)
from equivclasses.models import Slice
from equivclasses.models.catalogue import MAX_STORED_CLASSES

# Bytes go to and from PostgreSQL, and into pg_dump, as hex, and no message may pass 1 GB.
# Stored indexes are cut at this length, so changing it needs a migration.
PIECE_BYTES = 2**26


@dataclass(frozen=True, eq=False)
class BaseIndex:
    """An entry is a class, or in a `FamilyIndex` the first class of a family. Entries ascend."""

    slice: Slice
    representatives: Array
    sizes: Array
    num_bases: Array
    links: Array  # entry after entry, its rows of `bases`
    bases: Array  # every staircase of m terms, since each is a basis of the data set of its shape

    @cached_property
    def link_bounds(self) -> Array:
        return np.concatenate([[0], np.cumsum(self.num_bases, dtype=np.int64)])

    @property
    def first_links(self) -> Array:
        return self.link_bounds[:-1]

    def runs(self, entries: Array) -> Runs:
        """The bases of these entries."""
        return Runs(self.links, self.link_bounds.take(entries), self.link_bounds[1:].take(entries))

    def links_of(self, entries: Array) -> Array:
        _, starts, ends = self.runs(entries)
        return np.asarray(self.links[ranges(starts, ends - starts)])

    @cached_property
    def has_staircase(self) -> Array:
        """A class holds a staircase exactly if its representative has the shape of its basis."""
        single = np.flatnonzero(self.num_bases == 1)
        shapes = self.bases[self.links[self.first_links[single]]]
        found = np.zeros(len(self.sizes), bool)
        found[single] = (shapes == self.representatives[single]).all(axis=1)
        return found

    @cached_property
    def rank_test(self) -> RankTest:
        return RankTest(self.bases, self.slice.p, self.slice.n)

    def entries_with(self, representatives: Array) -> Array:
        """The entries, ascending, that have one of these representatives."""
        places = np.minimum(
            places_among(self.representatives, representatives), len(self.sizes) - 1
        )
        return np.unique(places[(self.representatives[places] == representatives).all(axis=1)])


@dataclass(frozen=True, eq=False)
class Index(BaseIndex):
    """A place in these arrays, plus the slice's `first_id`, is the id of a row."""

    members: Array  # empty unless the slice stores its members
    owners: Array
    families: Array | None = None  # as `first_of_family`; earlier releases did not store it

    @property
    def stores_members(self) -> bool:
        return len(self.members) > 0

    @cached_property
    def is_representative(self) -> Array:
        return np.asarray((self.members == self.representatives[self.owners]).all(axis=1))

    @cached_property
    def first_of_family(self) -> Array:
        """For each class, the place of the class whose label its family bears."""
        if self.families is not None:
            return self.families
        return first_of_families(self.representatives, self.slice.p, self.slice.n)

    def family_representatives(self, entries: Array) -> Array:
        if self.families is not None or len(self.sizes) <= MAX_STORED_CLASSES:
            return np.asarray(self.representatives[self.first_of_family[entries]])
        # An earlier release stored this large slice by classes, and sorting them all takes minutes.
        p, n, meter = self.slice.p, self.slice.n, Meter.start(UNLIMITED)
        datasets = (from_array(rows, p) for rows in decode(self.representatives[entries], p, n))
        return encode(np.array([as_array(family_of(points, meter)[0]) for points in datasets]), p)

    def classes_with(self, bases: Array) -> Array:
        """For each class, whether it has one of the marked bases."""
        return np.asarray(np.logical_or.reduceat(bases.take(self.links), self.first_links))


@dataclass(frozen=True, eq=False)
class FamilyIndex(BaseIndex):
    """The arrays are those of `doems.enumeration.families.Families`."""

    num_classes: Array
    renamed_bases: Array
    rivals: Array
    rival_owners: Array
    rival_wins: Array

    @property
    def renamings(self) -> Array:
        return renamings_of(self.slice.p, self.slice.n)

    def family_with(self, points: Array) -> int:
        """The entry of the family that holds this data set."""
        return int(self.entries_with(self._renamed(points).representatives)[0])

    def _renamed(self, points: Array) -> Classes:
        return classify(self.renamings[:, points], self.slice.p, self.slice.n)

    def classes_of(self, entry: int) -> Index:
        """One family, as if it were a whole slice that is stored by classes."""
        classes = self._renamed(self.representatives[entry])
        distinct, _ = distinct_rows(classes.representatives)
        own = self.links[self.link_bounds[entry] : self.link_bounds[entry + 1]]
        return Index(
            slice=self.slice,
            representatives=classes.representatives[distinct],
            sizes=classes.sizes[distinct],
            num_bases=np.full(len(distinct), len(own)),
            links=np.sort(self.renamed_bases[:, own][distinct], axis=1).ravel(),
            bases=self.bases,
            members=self.representatives[:0],
            owners=distinct[:0],
            families=np.zeros(len(distinct), np.int64),
        )


AnyIndex: TypeAlias = Index | FamilyIndex


def pack(**arrays: Array) -> bytes:
    """The stored form: numpy's .npz, each array in the narrowest type that holds it."""
    file = io.BytesIO()
    narrow = {k: a.astype(np.min_scalar_type(int(a.max(initial=0)))) for k, a in arrays.items()}
    np.savez(file, allow_pickle=False, **narrow)
    return file.getvalue()


def unpack(slice_: Slice, packed: bytes | memoryview) -> AnyIndex:
    arrays = np.load(io.BytesIO(packed))
    return (FamilyIndex if "num_classes" in arrays else Index)(slice_, **arrays)


def store(slice_: Slice, packed: bytes) -> None:
    """Write or replace a slice's index, inside the caller's transaction."""
    row = SearchIndex(slice=slice_, digest=sha256(packed).hexdigest(), arrays=packed[:PIECE_BYTES])
    row.save()
    row.pieces.all().delete()
    for number, start in enumerate(range(PIECE_BYTES, len(packed), PIECE_BYTES), 1):
        row.pieces.create(number=number, arrays=packed[start : start + PIECE_BYTES])


def whole(pk: int, first_piece: bytes | memoryview) -> bytes | memoryview:
    """What `store` was given."""
    if len(first_piece) < PIECE_BYTES:
        return first_piece
    rest = IndexPiece.objects.filter(index_id=pk).order_by("number")
    return b"".join([first_piece, *rest.values_list("arrays", flat=True).iterator(1)])


_HELD = f"{SearchIndex._meta.db_table} JOIN {Slice._meta.db_table} s ON s.id = slice_id"
_slice_of = cache(Slice.of)


def held_slices() -> dict[Slice, str]:
    """The slices that the site shows, ascending, each with the digest of its index."""
    rows = sorted_rows("p, n, m, digest", _HELD)
    return {_slice_of(p, n, m): digest for p, n, m, digest in rows}


_loaded: dict[int, tuple[str, AnyIndex]] = {}
_loading = Lock()


def load_indexes(held: Mapping[Slice, str]) -> list[AnyIndex]:
    """Each is read once per process, and again only if a build changes its digest."""

    def stale() -> dict[int, Slice]:
        return {s.id: s for s, digest in held.items() if _loaded.get(s.id, ("",))[0] != digest}

    if stale():
        with _loading:
            slices = stale()
            fresh = SearchIndex.objects.filter(pk__in=slices)
            for pk, digest, first in fresh.values_list("pk", "digest", "arrays").iterator(1):
                _loaded[pk] = digest, unpack(slices[pk], whole(pk, first))
    return [_loaded[slice_.id][1] for slice_ in held]
