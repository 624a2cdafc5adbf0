"""The answer to: which network gave these measurements?"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from doems.algebra import Names, Point, point_text
from doems.arguments import NamesLike, known_name, one_input
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError
from doems.networks.constraints import Constraints, PatternsLike
from doems.networks.directions import UndirectedEdge, undirected_edges
from doems.networks.edges import Regulation, regulations
from doems.networks.effects import TreatmentEffect, unexplained_effects
from doems.networks.given_edges import GivenEdge
from doems.networks.hold_notation import level_labels
from doems.networks.methods import methods_paragraph
from doems.networks.models.choosing import ModelChoice
from doems.networks.models.held_out import Folds
from doems.networks.models.interface import FittedModel
from doems.networks.nodes import InferredNode, forecasts, node_dict, rounded
from doems.networks.plan import Plan
from doems.networks.planner import Planner
from doems.networks.priors import PriorLike
from doems.networks.simulation import Simulation, simulated
from doems.networks.typed_holds import HoldsLike
from doems.networks.validation import HeldOutValue, Validation
from doems.reading import Experiments
from doems.results import Result
from doems.wording import count_of, listing


class SuspectCell(NamedTuple):
    """A cell that its own rule, and the rules that read it, contradict."""

    row: int
    name: str
    probability: float


@dataclass(frozen=True, repr=False, eq=False)
class Inference(Result):
    """`levels` is how many of the p levels are in use. Everything is read from the one `model`.

    `held_out` has up to 2,000 measurements, each beside what was predicted without its row.
    `given_edges` has a verdict on each edge of the prior.
    """

    p: int
    levels: int
    variables: Names
    nodes: tuple[InferredNode, ...]
    given_edges: tuple[GivenEdge, ...]
    model: ModelChoice
    validation: Validation
    held_out: tuple[HeldOutValue, ...]
    suspect_cells: tuple[SuspectCell, ...]
    notices: tuple[str, ...]
    _experiments: Experiments
    _fitted: FittedModel
    _folds: Folds

    def _is_repeatable(self) -> bool:
        return True

    def _work_out(self) -> tuple[object, ...]:
        nodes = [(n.rules, n.given, n.is_open, n.error_rate, n._sets) for n in self.nodes]
        return nodes, self.edges, self.undirected, self.unexplained_effects

    def _attributes_from(self, table: Experiments | None) -> dict[str, object]:
        return {"_experiments": table}

    @property
    def steady(self) -> bool:
        """Whether any row is a steady state. Then plans hold a few nodes, rather than set all."""
        return bool(self._fitted.evidence.table.steady.any())

    @property
    def at_levels(self) -> bool:
        """Whether the nodes are clearly at levels. If not, no cell is called misread."""
        return self._fitted.evidence.at_levels

    @property
    def treatments(self) -> Names:
        return self._fitted.evidence.table.treatments

    @property
    def readouts(self) -> Names:
        return self._fitted.evidence.table.readouts

    @property
    def control(self) -> dict[str, int]:
        """The levels from which `simulate` starts."""
        return dict(zip(self.variables, self._fitted.evidence.control.tolist(), strict=True))

    @cached_property
    def edges(self) -> tuple[Regulation, ...]:
        """Likeliest first, without those of negligible probability."""
        return regulations(self._fitted, self.nodes)

    @cached_property
    def unexplained_effects(self) -> tuple[TreatmentEffect, ...]:
        """Where a treatment clearly moves a node, but no path of likely edges leads there."""
        return unexplained_effects(self._fitted.evidence, self._fitted.support.sum(axis=2))

    @cached_property
    def undirected(self) -> tuple[UndirectedEdge, ...]:
        """The pairs that are probably linked, in a direction that the data leave open."""
        pairs = undirected_edges(self._fitted)
        return tuple(sorted(pairs, key=lambda pair: -pair.probability))

    def rows_behind(self, source: str, target: str) -> tuple[int, ...]:
        """The rows that the likeliest rule with this edge explains, and the likeliest without it
        does not. If there are none, those in which the source decides that rule's level; or else
        those in which it is held.
        """
        outputs = tuple(node.name for node in self.nodes)
        node = self.nodes[outputs.index(known_name(target, outputs, "output", "target"))]
        j = self.variables.index(known_name(source, self.variables, "input", "source"))
        return node._rows_behind(j) or node._rows_holding(j)

    @property
    def trust(self) -> str:
        """How well the model predicted what it had not seen."""
        scores = self.validation
        by_experiment = self._fitted.evidence.table.steady.all() and not self._folds.are_cells
        text = scores.in_words("experiments" if by_experiment else "rows")
        left = sum(node.is_open for node in self.nodes)
        if left and scores.beats_baselines and scores.error is None:
            text += f", but are undecided for {left} of {len(self.nodes)} outputs"
        return f"{text}."

    @property
    def verdict(self) -> str:
        sure = [edge for edge in self.edges if edge.well_supported]
        sure.sort(key=lambda edge: edge.source == edge.target)
        if sure:
            verb = "is" if len(sure) == 1 else "are"
            found = (
                f"{count_of(len(sure), 'regulation')} {verb} well supported: {listing(sure, 3)}."
            )
        else:
            found = "No regulation is well supported."
        if assumed := sum(edge.assumed for edge in self.edges):
            found += f" That leaves aside the {count_of(assumed, 'edge')} that you required."
        if left := [node.name for node in self.nodes if node.is_open]:
            every = len(left) == len(self.nodes) > 2
            rest = f"The data leave the rule open for {'every output' if every else listing(left)}."
        else:
            rest = "Each output has one likely rule."
        if self.undirected:
            found += f" The direction is open for {count_of(len(self.undirected), 'linked pair')}."
        scores = self.validation
        trust = "" if scores.beats_baselines and scores.error is None else self.trust
        return " ".join(filter(None, [trust, found, rest, self._on_the_model()]))

    def _on_the_model(self) -> str:
        parts = []
        for verdict in ("supported", "overturned", "untested"):
            if names := [n.name for n in self.nodes if n.given and n.given.verdict == verdict]:
                parts.append(f"{verdict} for {listing(names)}")
        return f"Your model's rule is {'; '.join(parts)}." if parts else ""

    @property
    def methods(self) -> str:
        """A paragraph for the methods section of a paper, with the version and the settings."""
        return methods_paragraph(
            experiments=self._experiments,
            evidence=self._fitted.evidence,
            model=self.model,
            validation=self.validation,
            given_edges=self.given_edges,
            given_rules=sum(node.given is not None for node in self.nodes),
        )

    def simulate(self, held: HoldsLike, *, budget: Budget = DEFAULT_BUDGET) -> Simulation:
        r"""Hold some nodes, and let the others settle from the control's state, in random order.

        >>> from doems import infer, parse_experiments
        >>> rows = "knockout,A,B\n" + ",1,1\nA,0,0\nB,1,0\n" * 3
        >>> found = infer(parse_experiments(rows, steady=True))
        >>> [(node.name, round(node.chances[0], 1)) for node in found.simulate("A=0").nodes]
        [('B', 1.0)]
        """
        Meter.start(budget).check("simulating")
        return simulated(self._fitted, held)

    def predict(self, point: str | Sequence[int]) -> dict[str, dict[int, float]]:
        """For each output, the probability of each level after this input."""
        given = one_input(point, self.p, len(self.variables), level_labels(self._fitted.evidence))
        if max(given) >= self.levels:
            raise InputError(
                f"The data have levels 0 to {self.levels - 1} only, so they say nothing about "
                f"{point_text(given, self.p)}.",
                "predict",
            )
        return forecasts(self._fitted, [np.array(given)])[0]

    def plan(
        self,
        count: int,
        settable: NamesLike = None,
        max_changes: int | None = None,
        forbidden: PatternsLike | None = None,
        *,
        focus: PriorLike | None = None,
        max_treatments: int | None = None,
        goal: str | None = None,
        budget: Budget = DEFAULT_BUDGET,
    ) -> Plan:
        """Up to `count` further experiments that together tell the most.

        Each differs from a tested setting only in `settable` nodes, and in at most `max_changes`
        of them, and matches no `forbidden` pattern. `focus` lists the outputs or edges that matter.

        For steady states, each knocks out or overexpresses at most `max_changes` of the `settable`
        nodes, two by default. A pattern then forbids those holds together. No experiment combines
        more than `max_treatments` treatments, and none sets a readout.

        With a `goal` such as "Viability=min", they are instead the allowed experiments that should
        move that node furthest.
        """
        return Planner(
            fitted=self._fitted,
            predictor=self._fitted,
            nodes=self.nodes,
            data=self._experiments,
            constraints=Constraints(settable, max_changes, forbidden, max_treatments),
            meter=Meter.start(budget),
            focus=focus,
        ).plan(count, goal)

    def to_dict(
        self, offset: int = 0, limit: int | None = None, predict: Sequence[Point] = ()
    ) -> dict[str, Any]:
        """The JSON form, with `limit` of each node's rules from `offset` on."""
        shown = slice(offset, None if limit is None else offset + limit)
        scores = asdict(self.validation)
        return {
            "p": self.p,
            "levels": self.levels,
            "variables": list(self.variables),
            "verdict": self.verdict,
            "model": asdict(self.model),
            "methods": self.methods,
            "at_levels": self.at_levels,
            "steady": self.steady,
            "treatments": list(self.treatments),
            "notices": list(self.notices),
            "validation": {k: rounded(v) if isinstance(v, float) else v for k, v in scores.items()},
            "held_out": [value._asdict() for value in self.held_out],
            "offset": offset,
            "nodes": [node_dict(node, shown) for node in self.nodes],
            "edges": [vars(e) | {"probability": rounded(e.probability)} for e in self.edges],
            "given_edges": list(map(asdict, self.given_edges)),
            "undirected": [vars(pair) | {"nodes": list(pair.nodes)} for pair in self.undirected],
            "unexplained_effects": list(map(asdict, self.unexplained_effects)),
            "suspect_cells": [cell._asdict() for cell in self.suspect_cells],
            "predictions": [
                {"point": point_text(point, self.p), "probabilities": self.predict(point)}
                for point in predict
            ],
        }

    def __repr__(self) -> str:
        return f"<Inference: {self.verdict}>"
