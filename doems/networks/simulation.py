"""What if: the state that the network settles in, with some nodes held."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.arguments import argument
from doems.networks.evidence import FREE, Evidence
from doems.networks.hold_notation import HoldsLike, hold_words, levels_by_name, named
from doems.networks.models.expectation import Expectation
from doems.networks.models.rules.model import NetworkPosterior
from doems.networks.nodes import rounded
from doems.reading import routine
from doems.results import Result
from doems.wording import listing


@dataclass(frozen=True)
class SimulatedNode:
    """`chances[k]` is the chance of level k once it settles, and `unsettled` that it never does.

    `value` is the expected measurement in the table's units, or else the expected level.
    """

    name: str
    chances: tuple[float, ...]
    value: float
    unsettled: float


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """`held` includes every treatment, and `nodes` are the other outputs."""

    held: dict[str, int]
    description: str
    nodes: tuple[SimulatedNode, ...]
    notices: tuple[str, ...]

    def _is_repeatable(self) -> bool:
        return True

    def to_dict(self) -> dict[str, Any]:
        return {
            "held": dict(self.held),
            "description": self.description,
            "nodes": [vars(node) | {"chances": list(node.chances)} for node in self.nodes],
            "notices": list(self.notices),
        }

    def __repr__(self) -> str:
        return f"<Simulation: {self.description}>"


def settled_chances(found: NetworkPosterior, holds: Array) -> tuple[Array, Array]:
    """[experiment, output, level], and the probability [experiment, output] of never settling."""
    evidence = found.evidence
    outcomes = found.ensemble.outcomes(holds := evidence.blocked(holds))
    chances = outcomes.once_settled()
    if not found.has_tables:  # a free node misses its rule as often as it did in the table
        is_free = (holds[:, evidence.own] == FREE) | (evidence.own < 0)
        has_level = np.arange(evidence.levels) < evidence.output_counts[:, None]
        others = (has_level - chances) / (evidence.output_counts[:, None] - 1)
        chances += (is_free * found.error_rates)[..., None] * (others - chances)
    return chances, outcomes.changing.mean(axis=0)


def simulated(
    found: NetworkPosterior, expected: Expectation, held: HoldsLike, names: Names, outputs: Names
) -> Simulation:
    evidence = found.evidence
    with argument("hold"):
        kind = "node" if (evidence.own >= 0).all() else "input"
        asked = levels_by_name(held, names, evidence.counts, kind)
    holds = np.where(evidence.treatments & (asked == FREE), evidence.control, asked)
    (chances,), (unsettled,) = settled_chances(found, holds[None])
    values, fixed = expected.values(holds, chances), named(holds, names)
    # Inference negates the measurements in which high means off.
    values *= np.where(np.isin(outputs, evidence.table.inverted), -1, 1)
    nodes = tuple(
        SimulatedNode(
            name,
            tuple(map(rounded, chances[k].clip(0))),
            rounded(values[k]),
            rounded(unsettled[k]),
        )
        for k, name in enumerate(outputs)
        if name not in fixed
    )
    notices = _notices(evidence, holds, nodes, names)
    return Simulation(fixed, hold_words(holds, evidence, names), nodes, tuple(notices))


def _notices(
    evidence: Evidence, holds: Array, nodes: tuple[SimulatedNode, ...], names: Names
) -> list[str]:
    notices = []
    if restless := [node.name for node in nodes if node.unsettled > 0.5]:
        notices.append(
            f"The network probably never settles: {listing(restless, 12)} would keep changing."
        )
    seen = evidence.table.inputs
    if new := [n for n, k in named(holds, names).items() if k not in seen[:, names.index(n)]]:
        notices.append(f"No row has {listing(new, 12)} at that level, so the answer is a guess.")
    if blocked := [names[j] for j in np.flatnonzero(evidence.blocked(holds[None])[0] != holds)]:
        text = (
            f"An inhibitor stops the action of {listing(blocked)}; its measurement may stay high."
        )
        notices.append(routine(text))
    return notices
