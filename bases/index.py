"""A slice's search index as arrays. Points and monomials are held as their numbers in Z_p^n."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from threading import Lock

import numpy as np

from bases.fetching import sorted_rows
from bases.models import IndexPiece, SearchIndex
from doems.algebra import Array
from equivclasses.models import Slice

# Bytes go to and from PostgreSQL, and into pg_dump, as hex, and no message may pass 1 GB.
# Stored indexes are cut at this length, so changing it needs a migration.
PIECE_BYTES = 2**26


@dataclass(frozen=True, eq=False)
class Index:
    """A place in these arrays, plus the slice's `first_id`, is the id of a row."""

    slice: Slice
    representatives: Array
    sizes: Array
    num_bases: Array
    links: Array  # class after class, its rows of `bases`
    bases: Array
    members: Array  # empty unless the slice stores its members
    owners: Array

    @cached_property
    def first_links(self) -> Array:
        return np.asarray(np.cumsum(self.num_bases, dtype=np.int64) - self.num_bases)

    @cached_property
    def is_representative(self) -> Array:
        return np.asarray((self.members == self.representatives[self.owners]).all(axis=1))

    def classes_with(self, bases: Array) -> Array:
        """For each class, whether it has one of the marked bases."""
        return np.asarray(np.logical_or.reduceat(bases.take(self.links), self.first_links))


def pack(**arrays: Array) -> bytes:
    """The stored form: numpy's .npz, each array in the narrowest type that holds it."""
    file = io.BytesIO()
    narrow = {k: a.astype(np.min_scalar_type(int(a.max(initial=0)))) for k, a in arrays.items()}
    np.savez(file, allow_pickle=False, **narrow)
    return file.getvalue()


def unpack(slice_: Slice, packed: bytes | memoryview) -> Index:
    return Index(slice_, **np.load(io.BytesIO(packed)))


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


_loaded: dict[int, tuple[str, Index]] = {}
_loading = Lock()


def load_indexes(held: Mapping[Slice, str]) -> list[Index]:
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
