"""Reduced Gröbner bases, from staircases to text.

A polynomial is a corner, less the one combination of the staircase that equals it on the points.
The tableau is kept from one staircase to the next, so only the monomials that change cost a pivot.
"""

from typing import NamedTuple

from doems._kernels.arithmetic import residue
from doems._kernels.jit import Array, Record, kernel, step, struct
from doems._kernels.spelling import (
    BLOCK,
    CLOSE,
    COMMA,
    NEWLINE,
    OPEN,
    PLUS,
    TIMES,
    copy_block,
    spell_number,
    spell_product,
)
from doems._kernels.tableau import express, pivot

DONE, TEXT_FULL, NOT_A_BASIS = range(3)

# `room` bytes hold any one polynomial, and `width` any one monomial.
PROGRESS = struct("p most room width basis corner corners written")
# A member of the staircase, or a corner, is an earlier member times its own last variable.
PRODUCT = struct("parent variable slot")


class Tree(NamedTuple):
    """One staircase. Going depth first, last variable first, meets monomials in ascending order."""

    members: Array
    corners: Array
    times: Array  # the place of member × variable, from its last variable on; −1 if it is outside
    over: Array  # the place of member ÷ variable, or −1


class Slots(NamedTuple):
    tableau: Array
    values: Array  # of each occupant at each point
    names: Array  # each occupant as text, `width` bytes apart
    lengths: Array
    owner: Array  # the occupant's place in the staircase, or −1 if it is on its way out
    product: Array
    coordinates: Array


@step
def _grow_tree(at: Record, exponents: Array, basis: Array, tree: Tree) -> bool:
    """Find the corners. False unless the monomials are a staircase, in ascending order."""
    m, n = tree.times.shape
    members, corners, times, over = tree
    for j in range(n):
        over[0, j] = -1
        if exponents[basis[0], j]:
            return False
    members[0].variable, at.corners = 0, 0
    member, i, count = 0, n - 1, 1
    while member or i >= 0:
        if i < members[member].variable:
            member, i = members[member].parent, members[member].variable - 1
            continue
        minimal, is_next = True, count < m
        for j in range(i):
            if over[member, j] >= 0:
                minimal &= times[over[member, j], i] >= 0
        times[member, i] = -1
        if minimal and is_next:
            for j in range(n):
                is_next &= exponents[basis[count], j] == exponents[basis[member], j] + (j == i)
        if minimal and is_next:
            times[member, i], members[count].parent, members[count].variable = count, member, i
            for j in range(n):
                over[count, j] = times[over[member, j], i] if over[member, j] >= 0 else -1
            over[count, i] = member
            member, i, count = count, n, count + 1
        elif minimal:
            corners[at.corners].parent, corners[at.corners].variable = member, i
            at.corners += 1
        i -= 1
    return count == m


@step
def _express_product(at: Record, slots: Slots, slot: int, levels: Array) -> None:
    for j in range(len(levels)):
        slots.product[j] = residue(slots.values[slot, j] * levels[j], at.p)
    express(slots.product, slots.tableau, slots.coordinates, at.p)


@step
def _start_afresh(slots: Slots, p: int) -> None:
    """Slot 0 holds the monomial 1, and each other slot the indicator of its point."""
    m = len(slots.owner)
    for j in range(m):
        for slot in range(m):
            slots.tableau[j, slot] = j == slot
        slots.tableau[0, j] = p - 1 if j else 1
        slots.values[0, j], slots.owner[j] = 1, -1


@step
def _keep_common(before: Array, basis: Array, members: Array, owner: Array) -> None:
    """Members of the last staircase that are in this one too stay in their slots."""
    m, k = len(basis), 1
    for old in range(1, m):
        while k < m - 1 and basis[k] < before[old]:
            k += 1
        owner[members[old].slot] = k if basis[k] == before[old] else -1


@step
def _exchange(
    at: Record, columns: Array, exponents: Array, basis: Array, members: Array, slots: Slots
) -> bool:
    """Give every member a slot. False if they are dependent on the points."""
    m = len(basis)
    for k in range(1, m):
        members[k].slot = -1
    for slot in range(1, m):
        if slots.owner[slot] >= 0:
            members[slots.owner[slot]].slot = slot
    for k in range(1, m):
        member = members[k]
        if member.slot >= 0:
            continue
        _express_product(at, slots, members[member.parent].slot, columns[member.variable])
        slot = 1
        while slot < m and (slots.owner[slot] >= 0 or slots.coordinates[slot] == 0):
            slot += 1
        if slot == m:
            return False
        pivot(slots.tableau, slots.coordinates, slot, at.p)
        member.slot, slots.owner[slot] = slot, k
        for j in range(m):
            slots.values[slot, j] = slots.product[j]
        start = slot * at.width
        end = spell_product(slots.names, start, exponents[basis[member.parent]], member.variable)
        slots.lengths[slot] = end - start
    return True


@step
def _spell_tail(at: Record, members: Array, slots: Slots, text: Array, end: int) -> int:
    """Minus the coordinates, largest monomial first."""
    p, width = at.p, at.width
    for k in range(len(members) - 1, 0, -1):
        slot = members[k].slot
        coordinate, length = slots.coordinates[slot], slots.lengths[slot]
        # A term is written even if it is zero, and then overwritten: a branch would cost more.
        text[end] = PLUS
        name = end + 1
        if p > 2:
            star = spell_number(text, name, p - coordinate)
            text[star] = TIMES
            name = name if coordinate == p - 1 else star + 1
        copy_block(text, name, slots.names, slot * width)
        for done in range(BLOCK, length, BLOCK):
            copy_block(text, name + done, slots.names, slot * width + done)
        end += (name + length - end) * (coordinate != 0)
    if slots.coordinates[0]:
        text[end] = PLUS
        end = spell_number(text, end + 1, p - slots.coordinates[0])
    return end


@kernel
def write_bases(
    at: Record,
    columns: Array,
    owners: Array,
    exponents: Array,
    bases: Array,
    tree: Tree,
    slots: Slots,
    text: Array,
) -> int:
    """Write a line for each basis, a row of places in `exponents`, of its owner's data set."""
    at.written = 0
    while at.basis < len(bases):
        b = at.basis
        basis, levels = bases[b], columns[owners[b]]
        if at.corner == at.corners:
            if b and owners[b] == owners[b - 1]:
                _keep_common(bases[b - 1], basis, tree.members, slots.owner)
            else:
                _start_afresh(slots, at.p)
            if not (
                _grow_tree(at, exponents, basis, tree)
                and _exchange(at, levels, exponents, basis, tree.members, slots)
            ):
                return NOT_A_BASIS
            at.corner, at.corners = 0, min(at.corners, at.most)
        end = at.written
        while at.corner < at.corners:
            if end + at.room > len(text):
                at.written = end
                return TEXT_FULL
            corner = tree.corners[at.corner]
            _express_product(at, slots, tree.members[corner.parent].slot, levels[corner.variable])
            text[end] = COMMA if at.corner else OPEN
            end = spell_product(text, end + 1, exponents[basis[corner.parent]], corner.variable)
            end = _spell_tail(at, tree.members, slots, text, end)
            at.corner += 1
        text[end], text[end + 1] = CLOSE, NEWLINE
        at.written = end + 2
        at.basis += 1
    return DONE
