"""The answer to the model selection question."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from doems.algebra import LevelsByName, Names, Order, Point, PointSet, Sign, point_text, short_rule
from doems.arguments import known_name, one_input
from doems.fitting.cautions import caution
from doems.fitting.contrasts import closest_contrasts
from doems.fitting.data import OutputData
from doems.fitting.disagreement import Suggestion
from doems.fitting.models import Model, Models
from doems.results import Result
from doems.wording import count_of, listing


@dataclass(frozen=True, repr=False)
class NodeFit:
    """One output's models. `complete` says that they come from its whole fan."""

    name: str
    points: PointSet
    models: Models
    num_bases: int
    complete: bool
    _variables: Names
    _data: OutputData

    @property
    def regulators(self) -> Names | None:
        """The nodes whose fan was used, if the user chose them."""
        places = self._data.regulators
        return None if places is None else tuple(self._variables[i] for i in places)

    @property
    def determined(self) -> bool:
        """Whether a single minimal model fits. That does not make it the true rule."""
        return self.complete and len(self.models) == 1

    @cached_property
    def caution(self) -> str | None:
        """Where the one model of a determined output goes beyond the data, or against a row."""
        if not self.determined:
            return None
        return caution(self.models[0].polynomial, self._data, self._variables)

    def __repr__(self) -> str:
        models = count_of(len(self.models), "model")
        scope = "" if self.complete else ", not the whole fan"
        return f"<NodeFit {self.name}: {models} from {count_of(self.num_bases, 'basis')}{scope}>"


@dataclass(frozen=True)
class Edge:
    """`source` is in the model of `target` for `num_bases` of the `of` bases used.

    `status` is "found" when those are not the whole fan. `sign` is "+" if it activates in every
    one of those models, "-" if it inhibits in every one, and otherwise "?".
    """

    source: str
    target: str
    num_bases: int
    of: int
    status: Literal["every", "some", "found"]
    sign: Sign = "?"


@dataclass(frozen=True, repr=False)
class Fit(Result):
    """`suggestions` are the inputs to test next; the best found, unless `exhaustive`."""

    p: int
    variables: Names
    nodes: tuple[NodeFit, ...]
    order: Order | None
    suggestions: tuple[Suggestion, ...]
    exhaustive: bool
    notices: tuple[str, ...]
    _levels: LevelsByName | None = field(default=None, compare=False)

    def _is_repeatable(self) -> bool:
        return self.complete

    def _work_out(self) -> tuple[object, ...]:
        return tuple(node.caution for node in self.nodes)

    @property
    def complete(self) -> bool:
        """Whether the question asked, of one order or of all, was answered in full."""
        return self.order is not None or all(node.complete for node in self.nodes)

    @property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(
            Edge(self.variables[i], node.name, count, node.num_bases, _status(node, count), sign)
            for node in self.nodes
            for i, sign in node.models.signs.items()
            if (count := node.models.bases_using(i))
        )

    @property
    def verdict(self) -> str:
        outputs = count_of(len(self.nodes), "output")
        if self.order is not None:
            return f"One model for each of {outputs}, under one order. Other orders may differ."
        most = max(self.nodes, key=lambda node: len(node.models))
        models = count_of(len(most.models), "model", most.complete)
        if not self.complete:
            return f"The budget ran out, so models may be missing. {most.name} has {models}."
        data = "The data" if most.regulators is None else "With these regulators, the data"
        single = sum(node.determined for node in self.nodes)
        if single == len(self.nodes):
            names = [node.name for node in self.nodes]
            which = listing(names) if len(names) <= 3 else f"each of {outputs}"
            return f"{data} leave a single minimal model for {which}. That is no proof."
        if len(self.nodes) == 1:
            return f"{data} leave {models} for {most.name}."
        some = f"a single minimal model for {single} of" if single else "several models for each of"
        return f"{data} leave {some} {outputs}. {most.name} has the most: {models}."

    def predict(self, point: str | Sequence[int]) -> dict[str, dict[int, int]]:
        """For each output, the levels predicted at an input, and how many bases give each."""
        given = one_input(point, self.p, len(self.variables), self._levels)
        return {node.name: node.models.bases_by_level(given) for node in self.nodes}

    def rows_behind(self, source: str, target: str) -> tuple[int, ...]:
        """In pairs, the most alike rows between which both the source and the outcome change."""
        outputs = tuple(node.name for node in self.nodes)
        node = self.nodes[outputs.index(known_name(target, outputs, "output"))]
        place = self.variables.index(known_name(source, self.variables, "input"))
        return closest_contrasts(node._data, place)

    def to_dict(
        self, offset: int = 0, limit: int | None = None, predict: Sequence[Point] = ()
    ) -> dict[str, Any]:
        """The JSON form. `limit` bounds the models of each node, and the bases of each model."""
        shown = slice(offset, None if limit is None else offset + limit)
        return {
            "p": self.p,
            "variables": list(self.variables),
            "verdict": self.verdict,
            "order": self.order,
            "complete": self.complete,
            "notices": list(self.notices),
            "offset": offset,
            "nodes": [
                {
                    "name": node.name,
                    "dataset": str(node.points),
                    "regulators": None if node.regulators is None else list(node.regulators),
                    "num_bases": node.num_bases,
                    "num_models": len(node.models),
                    "determined": node.determined,
                    "caution": node.caution,
                    "models": [self._model_dict(model, limit) for model in node.models[shown]],
                }
                for node in self.nodes
            ],
            "edges": [dict(vars(edge)) for edge in self.edges],
            "exhaustive": self.exhaustive,
            "suggestions": [
                {"point": point_text(s.point, self.p), "outputs": list(s.outputs), "score": s.score}
                for s in self.suggestions
            ],
            "predictions": [
                {"point": point_text(point, self.p), "bases_by_level": self.predict(point)}
                for point in predict
            ],
        }

    def _model_dict(self, model: Model, limit: int | None) -> dict[str, Any]:
        return {
            "polynomial": str(model.polynomial),
            "rule": short_rule(model.polynomial, self.variables),
            "num_bases": len(model.bases),
            "bases": [str(basis) for basis in model.bases[:limit]],
        }

    def __repr__(self) -> str:
        return f"<Fit: {self.verdict}>"


def _status(node: NodeFit, count: int) -> Literal["every", "some", "found"]:
    if not node.complete:
        return "found"
    return "every" if count == node.num_bases else "some"
