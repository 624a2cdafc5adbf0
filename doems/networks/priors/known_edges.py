"""What the user knows beforehand, in the terms of a table."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from types import MappingProxyType

from doems.algebra import Names
from doems.arguments import argument, known_name
from doems.errors import InputError, excerpt
from doems.networks.models.logic.prior import Knowledge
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
)
from doems.networks.priors.relations import MODES
from doems.networks.priors.sbml_qual import is_xml, parse_sbml
from doems.reading import routine
from doems.wording import listing

_GATE = re.compile(r"and\d+", re.IGNORECASE)  # in CellNOpt's SIF


@dataclass(frozen=True)
class Prior:
    """`edges` are the known edges into the table's outputs.

    Only a model gives `rules`, by output, and `free_inputs`: those that nothing regulates.
    """

    knowledge: Knowledge
    notices: tuple[str, ...] = ()
    edges: tuple[KnownEdge, ...] = ()
    rules: Mapping[str, ModelRule] = field(default_factory=dict)
    free_inputs: Names = ()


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
        if is_xml(text) or is_bnet(text, document.file or ""):
            if self.model:
                raise InputError("This is a second model. Give one, and any number of edges.")
            self.model = parse_sbml(text) if is_xml(text) else parse_bnet(text)
            name_as_in_table(self.model, nodes)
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


def read_prior(
    prior: PriorLike | None,
    mode: str,
    names: Names,
    outputs: Names,
    levels: int,
    inhibitors: Mapping[str, str] = MappingProxyType({}),
) -> Prior:
    """Edges or a model, for a table with these inputs and outputs.

    `inhibitors` maps some of `names` to their targets. Where a target is an unmeasured node of the
    prior, its inhibitor acts on what lies downstream of it.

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
    used = tuple(edge for edge in edges if edge.target in outputs)
    if not model:
        return Prior(knowledge, notices=(*notices, *remarks), edges=used)
    rules, left_out = model_rules(model, names, outputs, levels, inhibitors)
    free = {node.name for word, node in model.items() if is_free(word, node)}
    inputs = tuple(name for name in names if name in free)
    for name in set(inputs) & set(outputs):  # in a series, such an input keeps its level
        knowledge.factors[outputs.index(name), names.index(name), 0] = knowledge.factors.max()
    return Prior(
        knowledge,
        notices=(*notices, *remarks, *left_out),
        edges=used,
        rules=rules,
        free_inputs=inputs,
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
