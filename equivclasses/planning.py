"""Which slices a build covers, and whether they can fit on this machine."""

import shutil
from collections.abc import Callable, Sequence
from math import comb, factorial, isqrt
from typing import NamedTuple

from django.conf import settings
from django.db import connection

from doems import InputError, class_count
from doems.algebra import parse_range
from doems.enumeration import MAX_TABLE_ENTRIES, check_enumerable, mean_num_bases, uses_renaming
from doems.limits import MAX_M, check_limits
from doems.wording import figure
from equivclasses.memory import available_memory
from equivclasses.models import Slice

DEFAULT_SPACES = [(2, 2), (2, 3), (2, 4), (3, 2)]
# Each server process holds a slice's whole search index in memory.
_MAX_INDEX_BYTES = 10**9

# The mean number of bases of a class of the slice p, n, m, or a bound on it.
NumBases = Callable[[int, int, int], float]


class Cost(NamedTuple):
    """In bytes. Memory and the index are those of the largest slice."""

    disk: int
    memory: int
    search_index: int


def slices_of(p: int, n: int, sizes: str | None = None) -> list[Slice]:
    check_limits(p, n)
    check_enumerable(p, n)
    if sizes is None and p**n > MAX_M:
        raise InputError(f"Z_{p}^{n} is too large for every m: choose m, up to {MAX_M}, with -m.")
    wanted = range(1, p**n + 1) if sizes is None else parse_range(sizes)
    for m in (wanted[0], wanted[-1]):
        check_limits(p, n, m)
    return [Slice.of(p, n, m) for m in wanted]


def default_slices() -> list[Slice]:
    return [slice_ for p, n in DEFAULT_SPACES for slice_ in slices_of(p, n)]


def could_be_stored(p: int, n: int, m: int) -> bool:
    """False if the slice would pass our own limits on any machine."""
    shifts = (p * (p - 1)) ** n
    if shifts > MAX_TABLE_ENTRIES:
        return False
    # An entry of the index stands for at most this many data sets, and has at least one basis.
    symmetries = shifts * (factorial(n) if uses_renaming(p, n) else 1)
    return comb(p**n, m) * _index_bytes(m, rows=1, links=1) <= _MAX_INDEX_BYTES * symmetries


def _index_bytes(m: int, rows: int, links: int) -> int:
    return rows * (m + 6) + 3 * links


def count_classes(slices: Sequence[Slice]) -> int:
    return sum(class_count(s.p, s.n, s.m) for s in slices)


def size_text(size: int) -> str:
    return f"{-(-size // 10**6):,} MB" if size < 10**10 else f"{figure(size // 10**9)} GB"


def one_basis(p: int, n: int, m: int) -> float:
    return 1


def _num_families(slice_: Slice) -> int:
    """Roughly. Most families have n! classes, and the term added is fitted to the others."""
    p, n, m = slice_.p, slice_.n, slice_.m
    classes = class_count(p, n, m)
    return (classes + comb(n, 2) * isqrt(isqrt(classes**3))) // factorial(n)


def seconds_to_build(slices: Sequence[Slice], num_bases: NumBases) -> float:
    """On one core, to within a factor of about two. The weights are fitted to timed builds."""
    nanoseconds, walked = 0.0, set()
    for s in slices:
        points, scalings, classes = s.p**s.n, (s.p - 1) ** s.n, class_count(s.p, s.n, s.m)
        generated = min(s.m, points - s.m)
        parents = class_count(s.p, s.n, generated - 1) if generated > 2 else 0
        nanoseconds += points * (80 * s.n + 30 * scalings)  # the tables of points and shifts
        nanoseconds += 150_000 * (s.m**2 + 500)  # the check over galois
        if not s.by_families:
            nanoseconds += (
                12 * parents * points * scalings * generated  # orderly generation
                + classes * (30_000 + 7 * s.m**2 * scalings)  # representatives
                + 6000 * classes * num_bases(s.p, s.n, s.m)
                + (7000 + 350 * s.m) * s.num_datasets * s.stores_members
            )
            continue
        nanoseconds += classes * s.m * (5 if s.p == 2 else 7 * s.m * scalings)  # representatives
        if (s.p, s.n, generated) not in walked:  # a slice and its complement share their fans
            walked.add((s.p, s.n, generated))
            nanoseconds += 2 * parents * points * scalings * generated
            nanoseconds += 150 * generated * s.n * _num_families(s) * num_bases(s.p, s.n, s.m)
    return nanoseconds / 1e9


def estimate(slices: Sequence[Slice], num_bases: NumBases) -> Cost:
    costs = [(_by_families if s.by_families else _by_classes)(s, num_bases) for s in slices]
    disks, memories, indexes = zip(*costs, strict=True)
    tables = max(24 * s.n * s.p**s.n + 4 * (s.p * (s.p - 1)) ** s.n for s in slices)
    return Cost(disk=sum(disks), memory=tables + max(memories), search_index=max(indexes))


def _by_classes(s: Slice, num_bases: NumBases) -> Cost:
    """Bytes per row are as measured on SQLite, and at the peak of a build, rounded up."""
    classes, text = class_count(s.p, s.n, s.m), s.m * (s.n + 1) * (1 if s.p <= 10 else 3)
    links = classes * round(100 * num_bases(s.p, s.n, s.m)) // 100
    members = s.num_datasets if s.stores_members else 0
    index = _index_bytes(s.m, classes + members, links)
    disk = classes * (75 + text) + members * (32 + text) + 26 * links + index
    return Cost(disk=disk, memory=48 * s.m * classes + 96 * links, search_index=index)


def _by_families(s: Slice, num_bases: NumBases) -> Cost:
    families = _num_families(s)
    links = families * round(100 * num_bases(s.p, s.n, s.m)) // 100
    index = families * (s.m + 8) + 2 * links
    return Cost(disk=index, memory=48 * s.m * families + 64 * links, search_index=index)


def check_fits(slices: Sequence[Slice]) -> Cost:
    """The cost of a build, if this machine can bear it."""
    # One basis a class is a lower bound that needs no computing: hopeless builds end at once.
    _refuse_excess(estimate(slices, one_basis), "at least")
    cost = estimate(slices, mean_num_bases)
    _refuse_excess(cost, "about")
    return cost


def _refuse_excess(cost: Cost, roughly: str) -> None:
    limits = [
        ("of memory", cost.memory, available_memory()),
        ("for one slice's search index", cost.search_index, _MAX_INDEX_BYTES),
    ]
    if connection.vendor == "sqlite":
        limits.insert(0, ("of disk space", cost.disk, shutil.disk_usage(settings.DATA_DIR).free))
    for what, needed, available in limits:
        if needed > available:
            raise InputError(
                f"This cannot fit: it needs {roughly} {size_text(needed)} {what}, and "
                f"there is room for {size_text(available)}. Choose fewer m, or try `doems census`, "
                "which stores no classes."
            )
