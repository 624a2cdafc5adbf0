"""Orderly generation: one subset from each orbit of a group that holds all translations.

A subset is canonical when it is the lexicographically least of its orbit. Dropping the last point
of a canonical subset leaves a canonical one, so each arises once by extending a smaller one.
"""

from typing import NamedTuple

from doems._kernels.jit import Array, kernel, step


class Scratch(NamedTuple):
    subset: Array
    moved: Array
    place: Array  # each point's place in the subset, or −1
    hit: Array


@step
def _difference(a: int, b: int, p: int, digits: Array) -> int:
    if p == 2:
        return a ^ b
    code = 0
    for i in range(digits.shape[1]):
        level = digits[a, i] - digits[b, i]
        code = code * p + (level + p if level < 0 else level)
    return code


@step
def _stabiliser(linear: Array, p: int, digits: Array, scratch: Scratch) -> int:
    """How many group elements keep the subset, or 0 if one makes it smaller."""
    subset, moved, place, hit = scratch
    m, size, count = len(subset), len(place), 0
    for origin in range(m):
        for j in range(m):
            moved[j] = _difference(subset[j], subset[origin], p, digits)
            hit[j] = -1
        for g in range(len(linear)):
            # Of two sets, the smaller holds the least point that they do not share.
            least_new = size
            for j in range(m):
                image = linear[g, moved[j]]
                hit[place[image]] = g
                least_new = min(least_new, image if place[image] < 0 else size)
            if least_new == size:
                count += 1
                continue
            lost = 0
            while hit[lost] == g:
                lost += 1
            if least_new < subset[lost]:
                return 0
    return count


@kernel
def extend(
    parents: Array, linear: Array, p: int, digits: Array, scratch: Scratch, stabilisers: Array
) -> None:
    """stabilisers[k, x] is that of parent k with the later point x, if this is canonical."""
    last = parents.shape[1]
    for k in range(len(parents)):
        for j in range(last):
            scratch.subset[j] = parents[k, j]
            scratch.place[parents[k, j]] = j
        for point in range(parents[k, last - 1] + 1, len(scratch.place)):
            scratch.subset[last], scratch.place[point] = point, last
            stabilisers[k, point] = _stabiliser(linear, p, digits, scratch)
            scratch.place[point] = -1
        for j in range(last):
            scratch.place[parents[k, j]] = -1
