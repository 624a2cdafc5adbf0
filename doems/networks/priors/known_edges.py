"""What the user knows beforehand, in the terms of a table."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import takewhile
from types import MappingProxyType

from doems.algebra import Names
from doems.arguments import argument, known_name
from doems.errors import InputError, excerpt
from doems.networks.models.logic.prior import Knowledge
from doems.networks.models.logic.rule_set import SIGNS
from doems.networks.priors.boolnet import is_bnet, parse_bnet
from doems.networks.priors.edge_lists import ListedEdge, parse_edges
from doems.networks.priors.files import NOTE, Document, PriorLike, documents_in
from doems.networks.priors.knowledge import knowledge_of
from doems.networks.priors.model import Model, is_free
from doems.networks.priors.paths import Graph, KnownEdge, known_edges
from doems.networks.priors.reduction import (
    ModelRule,
    model_edges,
    model_rules,
    name_as_in_table,
    with_inputs_fixed,
)
from doems.networks.priors.relations import MODES
from doems.networks.priors.sbml_qual import is_xml, parse_sbml
from doems.reading import routine
from doems.wording import listing

_GATE = re.compile(r"and\d+", re.IGNORECASE)  # in CellNOpt's SIF


@dataclass(frozen=True)
class Prior:
    """`edges` are the known edges into the table's outputs. Only a model gives `rules`, by output.

    If any edge is more than favoured, `as_favoured` is the knowledge that favours the listed edges
    and forbids none. Only a model fitted with that can tell whether the data agree with the user.
    """

    knowledge: Knowledge
    notices: tuple[str, ...] = ()
    edges: tuple[KnownEdge, ...] = ()
    rules: Mapping[str, ModelRule] = field(default_factory=dict)
    as_favoured: Knowledge | None = None


class Contents:
    """All that a prior's documents list. They add up, but only one can be a model."""

    def __init__(self, prior: PriorLike | None, nodes: Names) -> None:
        self.documents = [] if prior is None else documents_in(prior)
        self.model: Model = {}
        self.edges: list[ListedEdge] = []
        self.typed: list[int] = []
        self.unknown_relations: dict[str, None] = {}
        self.has_strengths = False
        self.notes: list[str] = []
        self.empty: list[str] = []
        self._starts: list[int] = []
        for document in self.documents:
            self._starts.append(len(self.edges))
            try:
                self._add(document, nodes)
            except InputError as error:
                raise InputError(f"{self._title(document)}{error}") from None

    def _add(self, document: Document, nodes: Names) -> None:
        text = [line for line in document.lines if isinstance(line, str)]
        self.notes += (line[len(NOTE) :] for line in takewhile(lambda x: x.startswith(NOTE), text))
        if model := _model_of(document, nodes):
            if self.model:
                raise InputError("This is a second model. Give one, and any number of edges.")
            self.model = model
            self.edges += model_edges(self.model)
        else:
            found = parse_edges(document, frozenset(nodes))
            self.typed += [len(self.edges) + place for place in found.typed]
            self.edges += found.edges
            if document.file is not None and not found.edges and not self.notes:
                self.empty.append(document.file or "The prior's file")
            self.unknown_relations |= found.unknown_relations
            self.has_strengths |= found.has_strengths

    def _title(self, document: Document) -> str:
        return f"{document.file}: " if document.file else ""

    def place(self, edge: int) -> str:
        line = self.edges[edge][4] if edge < len(self.edges) else 0
        title = self._title(self.documents[bisect_right(self._starts, edge) - 1])
        return f"{title}Line {line}" if line else f"{title}In the model"

    def known_ends(self, edge: int, names: Names, outputs: Names) -> tuple[str, str]:
        source, target, *_ = self.edges[edge]
        try:
            source = known_name(source, names, "input")
            return source, known_name(target, tuple(dict.fromkeys([*outputs, *names])), "node")
        except InputError as error:
            raise InputError(f"{self.place(edge)}: {error}") from None


def _model_of(document: Document, nodes: Names) -> Model:
    """Empty if the document is a list of edges."""
    text = [line for line in document.lines if isinstance(line, str)]
    if not is_xml(text) and not is_bnet(text, document.file or ""):
        return {}
    model = parse_sbml(text) if is_xml(text) else parse_bnet(text)
    name_as_in_table(model, nodes)
    return model


def model_in(prior: PriorLike | None, nodes: Names) -> Model:
    """The prior's whole model, with its nodes spelt as `nodes` are. Empty if it has none."""
    with argument("prior"):
        return Contents(prior, nodes).model


def read_prior(
    prior: PriorLike | None,
    mode: str,
    names: Names,
    outputs: Names,
    levels: int,
    inhibitors: Mapping[str, str] = MappingProxyType({}),
    *,
    resting: Mapping[str, int] | None = None,
) -> Prior:
    """Edges or a model, for a table with these inputs and outputs.

    `inhibitors` maps some of `names` to their targets. Where a target is an unmeasured node of the
    prior, its inhibitor acts on what lies downstream of it.

    A screen gives the `resting` levels at which a model's unmeasured inputs stay, 0 unless named.
    A table does not say what those were, so there a rule that depends on one cannot be used.

    >>> model = "targets, factors\\nHid, !A\\nC, Hid & B"
    >>> read_prior(model, "favoured", ("A", "B", "C"), ("C",), 2).rules["C"].text
    'B and not A'
    """
    if mode not in MODES:
        raise InputError(f"{excerpt(mode)} is not one of {listing(MODES)}.", "prior_mode")
    with argument("prior"):
        contents = Contents(prior, tuple(dict.fromkeys([*names, *outputs])))
        model = contents.model
        if model and mode == "forbidden":
            raise InputError("A model cannot be forbidden: only edges can.", "prior_mode")
        if model and not {node.name for node in model.values()} & {*names, *outputs}:
            raise InputError(
                f"The model has none of the table's nodes: it has "
                f"{listing([node.name for node in model.values()], 4)}, and the table "
                f"{listing(outputs, 4)}."
            )
        graph = Graph(contents.edges, mode, names, outputs)
        graph.add_inhibitors(inhibitors)
        edges, lead_nowhere, remarks = known_edges(graph)
        for edge in contents.typed:
            if lead_nowhere[edge]:
                contents.known_ends(edge, names, outputs)
        _check_signs(contents, mode)
        if mode == "only" and not edges:
            raise InputError("No edge between the table's nodes is listed, so none is allowed.")
        knowledge, notices = knowledge_of(edges, names, outputs, levels, contents.place)
    remarks += map(routine if edges else str, contents.notes)
    remarks += (f"{file} lists no edge." for file in contents.empty)
    if contents.unknown_relations:
        words = listing([excerpt(word) for word in contents.unknown_relations], 4)
        remarks.append(f"Read as edges without a sign: {words}.")
    if contents.has_strengths:
        remarks.append(routine("No weight in the prior is negative, so none is taken for a sign."))
    rules: dict[str, ModelRule] = {}
    if model:
        at_rest = model if resting is None else with_inputs_fixed(model, names, resting)
        rules, left_out = model_rules(at_rest, names, outputs, levels, inhibitors)
        if resting is None:
            remarks += left_out
        else:
            # A screen runs the whole model, so it can spare a rule. One that the resting inputs
            # leave constant would only make its node seem not worth testing.
            rules = {name: rule for name, rule in rules.items() if rule.inputs}
    free = {node.name for word, node in model.items() if is_free(word, node)}
    keeping = [(outputs.index(n), names.index(n)) for n in names if n in free and n in outputs]

    def completed(known: Knowledge) -> Knowledge:
        for output, column in keeping:  # In a series, a model's input keeps its level.
            known.factors[output, column, SIGNS.index("+")] = known.factors.max()
        return replace(known, rules={outputs.index(name): rule for name, rule in rules.items()})

    as_favoured = None
    if any(edge.mode != "favoured" for edge in edges):
        favoured = [edge._replace(mode="favoured") for edge in edges if edge.mode != "forbidden"]
        as_favoured = completed(knowledge_of(favoured, names, outputs, levels, contents.place)[0])
    return Prior(
        knowledge=completed(knowledge),
        notices=(*notices, *remarks),
        edges=tuple(edge for edge in edges if edge.target in outputs),
        rules=rules,
        as_favoured=as_favoured,
    )


def _check_signs(contents: Contents, mode: str) -> None:
    """Databases report both signs for an edge, but a typed list should not."""
    required: dict[tuple[str, str], str] = {}
    for edge in contents.typed:
        source, target, sign, own, _ = contents.edges[edge]
        ends, is_fixed = (source.casefold(), target.casefold()), (own or mode) == "required"
        if is_fixed and sign != "?" and required.setdefault(ends, sign) != sign:
            raise InputError(f"{contents.place(edge)}: this edge is required with both signs.")


def node_names(prior: PriorLike) -> Names:
    """The nodes of a model or of a list of edges, in their order there."""
    with argument("prior"):
        contents = Contents(prior, ())
    ends = (str(name).strip() for edge in contents.edges for name in edge[:2])
    first = {node.name.casefold(): node.name for node in contents.model.values()}
    for name in ends:
        first.setdefault(name.casefold(), name)
    return tuple(name for name in first.values() if not _GATE.fullmatch(name))


def typed_edges(lines: PriorLike, names: Names, outputs: Names) -> Iterator[tuple[str, str]]:
    """The ends of each edge, all of which must be nodes of the table."""
    contents = Contents(lines, tuple(dict.fromkeys([*names, *outputs])))
    return (contents.known_ends(edge, names, outputs) for edge in range(len(contents.edges)))
