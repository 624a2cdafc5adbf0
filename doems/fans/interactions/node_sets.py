"""Sets of nodes, as rows of ascending numbers, and what is found out about those of one size."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial, ranges
from doems.budget import Meter
from doems.errors import OutOfBudgetError

Status: TypeAlias = Literal["every", "some", "none"]

# What it costs to hold, sort and write out one interaction.
_BYTES_EACH, _SECONDS_EACH = 2000, 2e-5
# Enough for every product of up to three of 32 nodes, which takes a few hundredths of a second.
_ALWAYS_AFFORDED = 6000


class Layer(NamedTuple):
    """The monomials that use all the nodes of a set. Of those in no basis, only the least."""

    statuses: dict[Monomial, Status]
    alive: Array  # for each set, whether any basis holds the product of its nodes


class Outlook(NamedTuple):
    """What each of several candidate points would do to the monomials of a layer."""

    ambiguous: Array  # how many would be in some bases only
    settled: list[list[Monomial]]  # those that would newly be in every basis
    alive: Array


def check_room(count: int, meter: Meter) -> None:
    """Stop, if the budget cannot pay for this many interactions."""
    too_many = count * _BYTES_EACH > meter.max_bytes or count * _SECONDS_EACH > meter.remaining
    if too_many and count > _ALWAYS_AFFORDED:
        raise OutOfBudgetError("There are more interactions than the budget can list.")


def masks_of(sets: Array) -> Array:
    masks = np.zeros(len(sets), np.int64)
    for nodes in sets.T:
        masks |= 1 << nodes.astype(np.int64)
    return masks


def single_nodes(n: int) -> Array:
    return np.arange(n, dtype=np.int8)[:, None]


def grown(sets: Array, n: int) -> Array:
    """The sets of one more node, all of whose largest subsets are among these.

    >>> grown(np.array([[0, 1], [0, 2], [1, 2], [1, 3]]), 4).tolist()
    [[0, 1, 2]]
    """
    following = sets[:, -1].astype(np.int64) + 1
    added = ranges(following, n - following).astype(np.int8)
    larger = np.column_stack([np.repeat(sets, n - following, axis=0), added])
    known, masks = masks_of(sets), masks_of(larger)
    for place in range(sets.shape[1]):
        kept = np.isin(masks ^ masks_of(larger[:, place : place + 1]), known)
        larger, masks = larger[kept], masks[kept]
    return larger
