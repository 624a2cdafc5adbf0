"""Min-sets: the least sets of inputs that can explain an output, whatever its rule.

Two rows with different outputs differ in some nodes, one of which is an input; a min-set meets
every such difference and has no node to spare (Jarrah, Laubenbacher, Stigler and Stillman, 2007).
If the rule is monotone, an activator rose or an inhibitor fell from the lower output to the higher,
which gives the signed min-sets (Veliz-Cuba, 2012).
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from doems._kernels.hitting import FRAME, INHIBITS, TALLY, hitting_sets, transpose_bits
from doems._kernels.jit import Array

Member = TypeVar("Member", int, tuple[int, str])

MOST_SETS = 20

# Pairs grow as the square of the rows. Past this many, the rest only check the sets found.
_PAIRED_ROWS = 512
_FIRST_LOOK = 8192
_MOST_PAIRS = 2**22
_MOST_CHECKS = 100
_FUEL = 150_000
_FUEL_FOR_A_DIFFERENCE = 10
_NODES = (1 << INHIBITS) - 1


@dataclass(frozen=True)
class MinimalSets:
    """Nodes go by their places, from 0. Sets come smallest first.

    A list that is not complete may be empty, but leaves out no set smaller than its last.
    `signed` is empty and complete if no monotone rule fits. `in_all`, the nodes in every plain
    min-set, is always exact.
    """

    plain: tuple[tuple[int, ...], ...]
    plain_complete: bool
    signed: tuple[tuple[tuple[int, str], ...], ...]
    signed_complete: bool
    in_all: tuple[int, ...]


def minimal_sets(inputs: Array, outputs: Array, most: int = MOST_SETS) -> MinimalSets | None:
    """Up to `most` min-sets of each kind, or None if equal rows have different outputs.

    `inputs` is rows × nodes, with no missing cell. The work is bounded, and never by the clock.

    >>> found = minimal_sets(np.array([[0, 1, 0], [1, 0, 0]]), np.array([0, 1]))
    >>> found.plain, found.signed
    (((0,), (1,)), (((0, '+'),), ((1, '-'),)))
    """
    # In a large and noisy table, a few rows are enough to show a conflict.
    for count in (_FIRST_LOOK, None) if len(outputs) > _FIRST_LOOK else (None,):
        rows = _Rows(_thresholds(np.asarray(inputs[:count])), np.asarray(outputs[:count])).on(-1)
        if len(rows.clashes(_NODES)):
            return None
    spread = slice(None, None, -(-len(rows.outputs) // _PAIRED_ROWS) or 1)
    changes = _Rows(rows.words[:, spread], rows.outputs[spread]).changes()
    unpaired = rows if spread.step > 1 else None
    if unpaired:
        # Two rows can differ in one node alone only if every min-set has it, so one set suffices.
        first, _ = _smallest(_unsigned(changes), 1, unpaired, signed=False)
        needed = _nodes(first[0]) if first else range(np.shape(inputs)[1])
        lone = [rows.clashes(_NODES ^ 1 << node) for node in needed]
        changes = np.concatenate([changes, *map(_shortest_first, lone)])
    differences = _unsigned(changes)
    plain, plain_complete = _smallest(differences, most, unpaired, signed=False)
    signed, signed_complete = _smallest(changes, most, unpaired, signed=True)
    # All the other nodes together explain the output, unless two rows differ in this one alone.
    in_all = np.bitwise_or.reduce(differences[np.bitwise_count(differences) == 1])
    return MinimalSets(
        _in_order([_nodes(members) for members in plain]),
        plain_complete,
        _in_order([_signed_nodes(members) for members in signed]),
        signed_complete,
        _nodes(int(in_all)),
    )


def _thresholds(inputs: Array) -> Array:
    """Levels × rows: bit i says that node i is above the level, and bit 32 + i that it is not."""
    levels = np.arange(max(inputs.max(initial=0), 1))[:, None, None]
    above = (inputs > levels) @ (1 << np.arange(inputs.shape[1]))
    return np.asarray(above | ~above << INHIBITS)


def _unsigned(members: Array) -> Array:
    return np.asarray((members | members >> INHIBITS) & _NODES)


@dataclass(frozen=True)
class _Rows:
    words: Array
    outputs: Array

    def on(self, members: int) -> "_Rows":
        """One row for each setting of these members and each output that it has, in order."""
        keys = np.vstack([self.outputs.astype(np.int64), self.words & members])
        order = np.lexsort(keys)
        fresh = np.ones(len(order), bool)
        fresh[1:] = np.diff(keys[:, order]).any(axis=0)
        return _Rows(self.words[:, order[fresh]], self.outputs[order[fresh]])

    def clashes(self, nodes: int) -> Array:
        """The changes between some rows that agree on these nodes but not in their output."""
        words = self.on(nodes).words
        same = ~np.diff(words & nodes).any(axis=0)
        return np.asarray(np.bitwise_or.reduce((words[:, 1:] & ~words[:, :-1])[:, same]))

    def changes(self) -> Array:
        """For each pair of rows, the nodes that rise and that fall as the output rises."""
        found = [np.zeros(0, np.int64)]
        for level in sorted(set(self.outputs.tolist()))[1:]:
            high, low = self.words[:, self.outputs == level], self.words[:, self.outputs < level]
            found.append(np.bitwise_or.reduce(high[:, :, None] & ~low[:, None, :]).ravel())
        return np.concatenate(found)

    def missed_by(self, members: int, signed: bool) -> Array | None:
        """Some differences that a set misses; None if that is too much work to tell."""
        if not signed:
            return _unsigned(self.clashes(members)[:_PAIRED_ROWS])
        settings = self.on(members)
        if settings.words.size * len(settings.outputs) > _MOST_PAIRS:
            return None
        changes = settings.changes()
        return np.asarray(changes[changes & members == 0][:_PAIRED_ROWS])


def _smallest(
    differences: Array, most: int, unpaired: _Rows | None, signed: bool
) -> tuple[list[int], bool]:
    """The smallest sets, and whether they are all. One that fails a further row adds its reason."""
    tally = np.zeros(1, TALLY)[0]
    tally["fuel"] = _FUEL + _FUEL_FOR_A_DIFFERENCE * len(differences)
    differences = _shortest_first(differences)
    found, complete = _search(differences, most, tally)
    if unpaired is None:
        return found, complete
    checked: list[int] = []
    for _ in range(_MOST_CHECKS):
        members = next((members for members in found if members not in checked), None)
        if members is None:
            return checked, complete
        missed = unpaired.missed_by(members, signed)
        if missed is None or len(checked) == most:
            break
        if not len(missed):
            checked.append(members)
        elif tally["fuel"] > 0:
            tally["fuel"] -= len(differences)
            differences = _shortest_first(np.concatenate([differences, missed]))
            found, complete = _search(differences, most, tally)
        else:
            break
    return checked, False


def _shortest_first(differences: Array) -> Array:
    ordered = np.sort(differences)
    distinct = ordered[np.diff(ordered, prepend=0) != 0]
    return np.asarray(distinct[np.argsort(np.bitwise_count(distinct.view("u8")), kind="stable")])


def _search(differences: Array, most: int, tally: np.void) -> tuple[list[int], bool]:
    if not len(differences):
        return [0][:most], most > 0
    # Repeats fill the last block of 64.
    differences = np.concatenate([differences, differences[:1].repeat(-len(differences) % 64)])
    meets = differences.reshape(-1, 64).copy()
    transpose_bits(meets)
    frames, found = np.zeros(INHIBITS + 1, FRAME), np.zeros(most + 1, np.int64)
    tally["found"] = 0
    for size in range(1, INHIBITS + 1):
        tally["larger"] = 0
        finished = hitting_sets(differences, meets, size, frames, found, tally)
        if not (finished and tally["larger"]):
            break
    count = int(tally["found"])
    return found[: min(count, most)].tolist(), finished and count <= most


def _nodes(members: int) -> tuple[int, ...]:
    return tuple(node for node in range(INHIBITS) if members >> node & 1)


def _signed_nodes(members: int) -> tuple[tuple[int, str], ...]:
    nodes = _nodes(members | members >> INHIBITS)
    return tuple((node, "+" if members >> node & 1 else "-") for node in nodes)


def _in_order(sets: list[tuple[Member, ...]]) -> tuple[tuple[Member, ...], ...]:
    return tuple(sorted(sets, key=lambda members: (len(members), members)))
