"""The representatives of all classes of a family, found without visiting each class.

Renaming keeps set distance. So the representative of a renamed class is the renamed representative,
unless several members tie for the least distance: then the renaming decides which comes first.
"""

from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import distance_of, distinct_rows
from doems.enumeration.scanning import first_images, to_bits
from doems.enumeration.slices import classify
from doems.enumeration.symmetries import symmetry


class Represented(NamedTuple):
    """A rival is another member of the family's first class that wins under some renaming."""

    representatives: Array  # of the first class of each family, which gives the family its label
    sizes: Array
    renamings: Array  # the one that carried each given subset's class to that first class
    rivals: Array
    rival_owners: Array
    rival_wins: Array  # [word, rival]: the renamings under which it is the representative


def represent_families(subsets: Array, p: int, n: int) -> Represented:
    """Each subset is any data set of its family."""
    renamings = symmetry(p, n).renamings
    classes = classify(subsets, p, n)
    nearest, owners = _nearest_members(classes.representatives, p, n)
    bounds = np.searchsorted(owners, np.arange(len(subsets) + 1))
    first, renaming = first_images(nearest, bounds, renamings)
    nearest = np.sort(renamings[renaming[owners][:, None], nearest], axis=1)
    wins = np.zeros((len(renamings), len(nearest)), bool)
    for number, row in enumerate(wins):
        row[first_images(nearest, bounds, renamings[number : number + 1])[0]] = True
    wins[:, first] = False
    rivals = np.flatnonzero(wins.any(axis=0))
    return Represented(
        representatives=nearest[first],
        sizes=classes.sizes,
        renamings=renaming,
        rivals=nearest[rivals],
        rival_owners=owners[rivals],
        rival_wins=to_bits(wins[:, rivals]),
    )


def _nearest_members(representatives: Array, p: int, n: int) -> tuple[Array, Array]:
    """All members that can represent their class under a renaming, class by class."""
    # With two levels there are far fewer shifts than renamings to try, and otherwise far more.
    members, owners = (_by_shifts if p == 2 else _by_renamings)(representatives, p, n)
    members.sort(axis=1)
    kept, _ = distinct_rows(members)
    kept = kept[np.argsort(owners[kept], kind="stable")]
    return members[kept], owners[kept]


def _by_shifts(representatives: Array, p: int, n: int) -> tuple[Array, Array]:
    """Ties are decided exactly: a set distance is written as a number, a digit for each root."""
    base = n * representatives.shape[1] + 1
    roots = [distance_of([ones]).terms for ones in range(n + 1)]
    radicands = sorted({k for terms in roots for k, _ in terms})
    norms = np.array([sum(c * base ** radicands.index(k) for k, c in terms) for terms in roots])
    shifts = np.arange(p**n, dtype=np.int32)
    shifted_norms = norms[np.bitwise_count(shifts[:, None] ^ shifts)]
    distances = np.zeros((len(representatives), len(shifts)), np.int64)
    for points in representatives.T:
        distances += shifted_norms[points]
    owners, tied = np.nonzero(distances == distances[:, :1])
    return representatives[owners] ^ shifts[tied, None], owners


def _by_renamings(representatives: Array, p: int, n: int) -> tuple[Array, Array]:
    members = [
        np.argsort(renaming)[classify(renaming[representatives], p, n).representatives]
        for renaming in symmetry(p, n).renamings
    ]
    owners = np.tile(np.arange(len(representatives)), len(members))
    return np.concatenate(members).astype(np.int32), owners
