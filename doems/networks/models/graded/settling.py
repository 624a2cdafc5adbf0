"""The states that drawn linear networks settle in."""

import numpy as np

from doems._kernels.jit import Array
from doems.networks.models.graded.regulators import Networks
from doems.networks.models.graded.values import Values

# A node that keeps more than this share of its last value is taken to keep just this much.
MOST_PERSISTENT = 0.95
# Responses saturate, so a node stays within this many standard deviations of the range seen.
_MARGIN = 0.25
# A node has settled once it moves by less than the first; it keeps changing if it ends up moving by
# more than the second. Both are in standard deviations.
_SETTLED, _CHANGING = 1e-3, 0.05
_MOST_ROUNDS = 40
# Draws × experiments × nodes that are held in memory at once.
_MOST_CELLS = 2_000_000


def resting_terms(networks: Networks) -> tuple[Array, Array]:
    """The weights and intercepts of the value at which each node would rest, given its inputs."""
    speeds = 1 - networks.persistence.clip(max=MOST_PERSISTENT)
    return networks.weights / speeds[..., None], networks.intercepts / speeds


def settled_values(
    values: Values, networks: Networks, holds: Array, doses: Array | None = None
) -> tuple[Array, Array]:
    """[draw, experiment, output]: what would be measured, and whether it keeps changing."""
    evidence, own = values.evidence, values.evidence.own
    acting = values.of_holds(evidence.blocked(holds), doses).astype(np.float32)
    batch = max(1, _MOST_CELLS // networks.noise.shape[0] // holds.shape[1])
    parts = [
        _settled(values, networks, acting[at : at + batch]) for at in range(0, len(holds), batch)
    ]
    outcomes, changing = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    # A node under its inhibitor stops acting, but is still measured as its regulators make it.
    held = np.where(own >= 0, values.of_holds(holds)[:, own], np.nan)
    return np.where(np.isnan(held), outcomes, held), changing


def _settled(values: Values, networks: Networks, acting: Array) -> tuple[Array, Array]:
    own = values.evidence.own
    weights, intercepts = (part.astype(np.float32) for part in resting_terms(networks))
    lowest = np.fmin.reduce(values.outcomes, initial=0).astype(np.float32) - _MARGIN
    highest = np.fmax.reduce(values.outcomes, initial=0).astype(np.float32) + _MARGIN
    start = np.where(np.isnan(acting), values.control, acting).astype(np.float32)
    states, looped = np.repeat(start[None], len(weights), axis=0), np.flatnonzero(own >= 0)
    # Half steps let a negative feedback loop come to rest, as it does in continuous time.
    may_have_loops = values.evidence.table.held.any() or not values.evidence.table.steady.all()
    step = np.float32(0.5 if may_have_loops else 1)
    pace = step * np.isnan(acting[:, own[looped]])
    moves = np.zeros((len(weights), len(acting), len(own)), np.float32)
    for _ in range(_MOST_ROUNDS):
        outcomes = (states @ weights.swapaxes(1, 2) + intercepts[:, None]).clip(lowest, highest)
        moves[..., looped] = pace * (outcomes[..., looped] - states[..., own[looped]])
        if abs(moves).max() < _SETTLED:
            break
        states[..., own[looped]] += moves[..., looped]
    return outcomes, abs(moves) > _CHANGING
