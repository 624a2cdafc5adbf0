"""What if: the state that the network settles in, with some nodes held."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.arguments import argument
from doems.errors import InputError
from doems.networks.evidence import FREE, Evidence
from doems.networks.hold_notation import hold_words, named, usual_doses
from doems.networks.models.interface import FittedModel
from doems.networks.nodes import rounded
from doems.networks.typed_holds import HoldsLike, read_holds
from doems.reading import routine
from doems.results import Result
from doems.wording import listing, rows_text

# Where values vary by degrees, one just across a cut is no surprise. There, the level that was
# measured is at odds with the prediction only if it was given less than this chance.
_SURPRISING = 0.25


@dataclass(frozen=True)
class SimulatedNode:
    """`chances[k]` is the chance of level k once it settles, and `unsettled` that it never does.

    `value` is the expected measurement in the table's units, or else the expected level. `low` and
    `high` bound a 90% interval for one new measurement. If the table has this very experiment,
    `measured` is the mean of what it shows.
    """

    name: str
    chances: tuple[float, ...]
    value: float
    unsettled: float
    low: float
    high: float
    measured: float | None


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """`held` includes every treatment, by its dose if it has any. `nodes` are the other outputs.

    `rows` are the table's rows that have this very experiment.
    """

    held: dict[str, float]
    description: str
    nodes: tuple[SimulatedNode, ...]
    notices: tuple[str, ...]
    rows: tuple[int, ...] = ()

    def _is_repeatable(self) -> bool:
        return True

    def to_dict(self) -> dict[str, Any]:
        return {
            "held": dict(self.held),
            "description": self.description,
            "nodes": [vars(node) | {"chances": list(node.chances)} for node in self.nodes],
            "rows": list(self.rows),
            "notices": list(self.notices),
        }

    def __repr__(self) -> str:
        return f"<Simulation: {self.description}>"


def simulated(fitted: FittedModel, held: HoldsLike) -> Simulation:
    evidence = fitted.evidence
    holds, doses = _holds_asked(evidence, held)
    fixed, predicted = named(holds, evidence, doses), fitted.settle(holds[None], doses[None])
    has_dose = np.isnan(doses) | (evidence.table.measured_inputs == doses)
    rows = np.flatnonzero(
        evidence.table.steady & ((evidence.holds == holds) & has_dose).all(axis=1)
    )
    nodes, differing = [], []
    for output, (name, seen) in enumerate(
        zip(evidence.outputs, evidence.observed(rows).T, strict=True)
    ):
        if name in fixed:
            continue
        seen = seen[np.isfinite(seen)]
        node = SimulatedNode(
            name=name,
            chances=tuple(map(rounded, predicted.chances[0, output].clip(0))),
            value=rounded(predicted.values[0, output]),
            unsettled=rounded(predicted.unsettled[0, output]),
            low=rounded(predicted.low[0, output]),
            high=rounded(predicted.high[0, output]),
            measured=rounded(evidence.signs[output] * seen.mean()) if len(seen) else None,
        )
        nodes.append(node)
        if _differs(node, np.searchsorted(evidence.cuts[output], seen), evidence.at_levels):
            differing.append(name)
    numbers = tuple(sorted(evidence.table.rows[rows].tolist()))
    notices = list(_notices(evidence, holds, nodes))
    if differing:
        notices.append(
            f"You tested this in {rows_text(numbers)}, and what you measured differs from the "
            f"prediction for {listing(differing, 12)}. Trust the model less here."
        )
    description = hold_words(holds, evidence, doses)
    return Simulation(fixed, description, tuple(nodes), tuple(notices), rows=numbers)


def _holds_asked(evidence: Evidence, held: HoldsLike) -> tuple[Array, Array]:
    """Each input's level or FREE, and its dose or NaN. Other treatments are as in the control."""
    with argument("hold"):
        kind = "node" if (evidence.own >= 0).all() else "input"
        asked, doses = read_holds(held, evidence, kind)
        for column in np.flatnonzero(evidence.readouts & (asked != FREE)):
            raise InputError(f"{evidence.names[column]} is a readout, so it cannot be held.")
    holds = np.where(evidence.treatments & (asked == FREE), evidence.control, asked)
    return holds, np.where(np.isnan(doses), usual_doses(holds, evidence), doses)


def _differs(node: SimulatedNode, levels_seen: Array, at_levels: bool) -> bool:
    """Whether the measurements lie outside the interval, or mostly at an unexpected level."""
    if node.measured is None:
        return False
    votes = np.bincount(levels_seen, minlength=len(node.chances))
    chance = max(np.array(node.chances)[votes == votes.max()])
    if at_levels and chance < max(node.chances):
        return True
    # A mean of plain levels lies between them, and is outside an interval of one level at once.
    is_outside = not node.low <= node.measured <= node.high and not at_levels
    return bool(is_outside or (chance < _SURPRISING and chance < max(node.chances)))


def _notices(evidence: Evidence, holds: Array, nodes: list[SimulatedNode]) -> Iterator[str]:
    if restless := [node.name for node in nodes if node.unsettled > 0.5]:
        yield f"The network probably never settles: {listing(restless, 12)} would keep changing."
    names = np.array(evidence.names)
    is_new = (holds != FREE) & ~(evidence.table.inputs == holds).any(axis=0)
    if new := names[is_new].tolist():
        yield f"No row has {listing(new, 12)} at that level, so the answer is a guess."
    if blocked := names[evidence.blocked(holds[None])[0] != holds].tolist():
        yield routine(
            f"An inhibitor stops the action of {listing(blocked)}; its measurement may stay high."
        )
