"""Steady experiments as points: a treatment's level, and for any other node one of three codes."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import ANY
from doems.networks.evidence import FREE, Evidence
from doems.networks.models.interface import FittedModel
from doems.networks.planning.allowed import Allowed
from doems.networks.planning.partition import Observer

LEFT_FREE, KNOCKED_OUT, OVEREXPRESSED = range(3)
# Without `max_changes`. Few benches hold more nodes at once.
MOST_HELD = 2
_NO_CODE = 3


def holds_at(evidence: Evidence, points: Array) -> Array:
    levels = np.choose(points.clip(max=OVEREXPRESSED), [FREE, 0, evidence.counts - 1])
    return np.where(evidence.treatments, points, levels)


def points_of(evidence: Evidence, holds: Array) -> Array:
    """A hold at a middle level gets a code that no planned experiment has."""
    kinds = [holds == FREE, holds == 0, holds == evidence.counts - 1]
    codes = np.select(kinds, [LEFT_FREE, KNOCKED_OUT, OVEREXPRESSED], _NO_CODE)
    return np.where(evidence.treatments, holds, codes)


def allowed_holds(
    evidence: Evidence, settable: Array, most: int | None, patterns: Array
) -> Allowed:
    """Treatments are always settable, and do not count among the changes."""
    treatments = evidence.treatments
    return Allowed(
        states=(evidence.control * treatments)[None],
        tops=np.where(treatments, evidence.counts - 1, OVEREXPRESSED),
        settable=settable | treatments,
        most=min(MOST_HELD if most is None else most, len(settable)),
        patterns=np.where(patterns == ANY, ANY, points_of(evidence, patterns)),
        costless=treatments,
    )


def observers(found: FittedModel, outputs: Sequence[int], count: int) -> list[Observer]:
    """What an experiment would show of these outputs, in each of some sampled networks."""
    return [partial(_observed, found.evidence, it, outputs) for it in found.observers(count)]


def _observed(
    evidence: Evidence, observer: Observer, outputs: Sequence[int], points: Array
) -> tuple[Array, Array]:
    states, seen = observer(holds_at(evidence, points))
    return states, seen[:, outputs]
