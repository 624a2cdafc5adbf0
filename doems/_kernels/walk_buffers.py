"""Allocating and growing the arrays of a fan walk."""

import numpy as np

from doems._kernels import walk_state as layout
from doems._kernels.frontier import rehash
from doems._kernels.jit import Array
from doems._kernels.walk_state import Cone, Frontier, Monomials, Output, Staircase, WalkState

_FIRST_CAPACITY = 512


def allocate(datasets: Array, p: int, start: Array, probe: bool) -> WalkState:
    count, m, n = datasets.shape
    progress = np.zeros(1, layout.PROGRESS)[0]
    progress["p"], progress["probe"], progress["monomials"] = p, probe, 1
    border = m * n + 1
    capacity = border + _FIRST_CAPACITY
    monomials = Monomials(
        info=np.zeros(capacity, layout.MONOMIAL),
        exponents=np.zeros((capacity, n), np.int32),
        values=np.empty((capacity, m), np.int32),
        times=np.full((capacity, n), -1, np.int32),
        buckets=np.full(2 * capacity + 1, -1, np.int32),
    )
    staircase = Staircase(
        order=np.empty((len(start) + 1, n), np.int64),
        levels=np.empty(n, np.int64),
        queue=np.empty(border, layout.PLACE),
        tableau=np.empty((m, m), np.int32),
        occupant=np.empty(m, np.int64),
        settled=np.empty(m, np.int64),
        coordinates=np.empty(m, np.int64),
        pairs=np.empty(capacity, layout.PAIR),
    )
    words = n // 64 + 1
    cone = Cone(
        rays=np.empty((n + _FIRST_CAPACITY, n), np.int64),
        tight=np.empty((n + _FIRST_CAPACITY, words), np.int64),
        side=np.empty(n + _FIRST_CAPACITY, np.int64),
        near=np.empty(n + _FIRST_CAPACITY, np.int64),
        cuts=np.empty(64 * words, layout.PAIR),
        heights=np.empty(border, np.int64),
        common=np.empty(words, np.int64),
    )
    frontier = Frontier(
        facets=np.empty(_FIRST_CAPACITY, layout.FACET),
        centres=np.empty((_FIRST_CAPACITY, n), np.int64),
        buckets=np.full(_FIRST_CAPACITY, -1, np.int32),
    )
    output = Output(
        bases=np.empty((count + _FIRST_CAPACITY, m), np.int32),
        weights=np.empty((count + _FIRST_CAPACITY, n), np.int64),
        ends=np.empty(count, np.int64),
        single=np.empty(count, np.bool_),
    )
    return WalkState(progress, datasets, start, monomials, staircase, cone, frontier, output)


# For each status: the part of the state, and its arrays that double, each along an axis.
_GROWTH = {
    layout.NEEDS_MONOMIALS: ("monomials", {"info": 0, "exponents": 0, "values": 0, "times": 0}),
    layout.NEEDS_PAIRS: ("staircase", {"pairs": 0}),
    layout.NEEDS_RAYS: ("cone", {"rays": 0, "tight": 0, "side": 0, "near": 0}),
    layout.NEEDS_CUTS: ("cone", {"tight": 1, "cuts": 0, "common": 0}),
    layout.NEEDS_FACETS: ("frontier", {"facets": 0, "centres": 0, "buckets": 0}),
    layout.NEEDS_OUTPUT: ("output", {"bases": 0, "weights": 0}),
}


def _doubled(array: Array, axis: int) -> Array:
    shape = list(array.shape)
    shape[axis] *= 2
    larger = np.zeros(shape, array.dtype)
    larger[tuple(map(slice, array.shape))] = array
    return larger


def grow(state: WalkState, status: int, max_bytes: float) -> WalkState | None:
    """The state with its full buffer doubled, or None if that would pass `max_bytes`."""
    name, axes = _GROWTH[status]
    part = getattr(state, name)
    held = sum(array.nbytes for group in state if isinstance(group, tuple) for array in group)
    if held + 2 * sum(getattr(part, field).nbytes for field in axes) > max_bytes:
        return None
    part = part._replace(**{f: _doubled(getattr(part, f), axis) for f, axis in axes.items()})
    if status == layout.NEEDS_FACETS:
        part.buckets.fill(-1)
        rehash(part, state.progress["facets"])
    return state._replace(**{name: part})
