"""Placing a diagram's nodes in slots by simulated annealing, for short edges that seldom cross."""

from doems._kernels.jit import Array, kernel, step

EMPTY = -1
_CROSSING = 1.0
_THROUGH_A_NODE = 2.5


@step
def _cost_around(
    first: int,
    second: int,
    slots: Array,
    ends: Array,
    weights: Array,
    lengths: Array,
    sides: Array,
    covers: Array,
) -> float:
    """The part of the cost that changes when these two nodes move."""
    cost = 0.0
    for edge in range(len(ends)):
        source, target = ends[edge, 0], ends[edge, 1]
        a, b = slots[source], slots[target]
        if source != first and source != second and target != first and target != second:
            passed = covers[a, b, slots[first]] + (second != EMPTY) * covers[a, b, slots[second]]
            cost += weights[edge] * _THROUGH_A_NODE * passed
            continue
        own = lengths[a, b]
        for slot in slots:
            own += _THROUGH_A_NODE * covers[a, b, slot]
        for other in range(len(ends)):
            c, d = slots[ends[other, 0]], slots[ends[other, 1]]
            crosses = (sides[a, b, c] * sides[a, b, d] < 0) & (sides[c, d, a] * sides[c, d, b] < 0)
            own += _CROSSING * weights[other] * crosses
        cost += weights[edge] * own
    return cost


@kernel
def anneal(
    slots: Array,
    moves: Array,
    allowances: Array,
    ends: Array,
    weights: Array,
    lengths: Array,
    sides: Array,
    covers: Array,
    remoteness: Array,
) -> None:
    """Try each move of a node to a slot, and keep it unless it costs more than its allowance.

    For slots a, b and c: sides[a, b, c] is the side of the line ab on which c lies, and
    covers[a, b, c] says that an edge from a to b would run through a node in c.
    """
    for move in range(len(moves)):
        node, there, other = moves[move, 0], moves[move, 1], EMPTY
        here = slots[node]
        for candidate in range(len(slots)):
            if slots[candidate] == there:
                other = candidate
        change = remoteness[there] - remoteness[here] if other == EMPTY else 0.0
        for direction in range(-1, 2, 2):  # before the move, and after it
            change += direction * _cost_around(
                node, other, slots, ends, weights, lengths, sides, covers
            )
            if direction < 0 or change > allowances[move]:
                slots[node] = there if direction < 0 else here
                if other != EMPTY:
                    slots[other] = here if direction < 0 else there
