"""The columns of tables of edges, as databases write them."""

import csv
import re
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from doems.errors import InputError, excerpt
from doems.networks.priors.relations import (
    MODE_OF,
    MODES,
    SIGN_OF,
    UNDIRECTED,
    number_in,
    sign_of_relation,
    sign_of_weight,
)

# Titles in lower case without punctuation, the preferred first. Gene symbols beat accessions.
_SOURCES = "sourcegenesymbol entitya source from regulator tf parent participanta ida"
_TARGETS = "targetgenesymbol entityb target targetgene to regulated child participantb idb"
_ENDS = (
    "preferrednamea node1 protein1 officialsymbolinteractora node1stringid stringida",
    "preferrednameb node2 protein2 officialsymbolinteractorb node2stringid stringidb",
)
_DETAILS = {
    "sign": "sign effect interaction interactiontype mor modeofregulation regulation relation type "
    "direction",
    "weight": "weight weights edgeweight coefficient coef beta strength",
    "mode": "mode status prior",
    "stimulates": "isstimulation consensusstimulation",
    "inhibits": "isinhibition consensusinhibition",
    "directed": "isdirected",
}
_TRUE, _FALSE = ("1", "1.0", "true", "t", "yes"), ("0", "0.0", "false", "f", "no")
# What our own list of a fit's edges has under "status".
_NO_MODE = ("", "every", "some", "found")

# SIGNOR's web service sends these columns first, but not their titles.
_SIGNOR_TITLES = "ENTITYA TYPEA IDA DATABASEA ENTITYB TYPEB IDB DATABASEB EFFECT"
_SIGNOR_TYPE = re.compile(
    r"(fusion )?protein( ?family)?|complex|chemical|small ?molecule|phenotype|stimulus|antibody"
    r"|drug|(mi|l?nc)rna",
    re.IGNORECASE,
)


class Row(NamedTuple):
    """An edge as a list has it. `mode` is empty if the list does not say."""

    source: str
    target: str
    sign: str
    mode: str


def cells_of(line: str, delimiter: str | None) -> list[str]:
    """None stands for any white space."""
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{excerpt(line)} has a cell that is too long.") from None


@dataclass
class Columns:
    """Where a table's rows have what. A second place for the ends is that of their accessions.

    `unknown_relations` collects, in order, the relations whose sign we cannot tell.
    """

    delimiter: str | None
    width: int
    sources: list[int]
    targets: list[int]
    details: dict[str, int]
    titled: bool = True
    directed: bool = True
    unknown_relations: dict[str, None] = field(default_factory=dict)
    _meanings: dict[object, tuple[str, str] | None] = field(default_factory=dict)

    @cached_property
    def _details_of(self) -> "itemgetter[int] | itemgetter[tuple[int, ...]]":
        return itemgetter(*self.details.values() or [-1])

    def row(self, cells: list[str], nodes: frozenset[str]) -> Row | None:
        """The edge in these cells, or None if they are no row of this table."""
        if len(cells) != self.width:
            if not self.titled:
                return None
            cells = cells + [""] * (self.width - len(cells))
        source, target = cells[self.sources[0]], cells[self.targets[0]]
        if len(self.sources) > 1 and (cells[self.sources[1]] in nodes or not source):
            source = cells[self.sources[1]]
        if len(self.targets) > 1 and (cells[self.targets[1]] in nodes or not target):
            target = cells[self.targets[1]]
        # A million rows have only a few different details, so each meaning is worked out once.
        key = self._details_of(cells) if self.details else None
        meaning = self._meanings.get(key)
        if meaning is None:
            meaning = self._meanings[key] = self._meaning(cells)
        return Row(source, target, *meaning) if meaning and source and target else None

    def _meaning(self, cells: list[str]) -> tuple[str, str] | None:
        """The sign and the mode. Without titles, a row must be like those that were examined."""
        said = {kind: cells[place].strip().lower() for kind, place in self.details.items()}
        relation, mode = said.get("sign", ""), said.get("mode", "")
        if not self.titled:
            if "weight" in said:
                weight = number_in(said["weight"])
                return None if weight is None else (sign_of_weight(weight), "")
            if not said or relation in SIGN_OF or relation in self.unknown_relations:
                return SIGN_OF.get(relation, "?"), ""
            return None
        if mode in SIGN_OF:  # Some databases mean the mode of regulation.
            relation, mode = mode, ""
        if mode not in (*MODE_OF, *_NO_MODE):
            raise InputError(f"{excerpt(mode)} is none of {', '.join(MODES)}.")
        return self._sign(relation, said), MODE_OF.get(mode, "")

    def _sign(self, relation: str, said: dict[str, str]) -> str:
        if not self.directed or said.get("directed") in _FALSE:
            return UNDIRECTED
        if "stimulates" in said or "inhibits" in said:
            stimulates, inhibits = said.get("stimulates") in _TRUE, said.get("inhibits") in _TRUE
            return "?" if stimulates == inhibits else "+" if stimulates else "-"
        sign = sign_of_relation(relation)
        if "weight" in said and (sign is None or not relation):
            if (weight := number_in(said["weight"])) is not None:
                return sign_of_weight(weight)
            relation = said["weight"]
            sign = sign_of_relation(relation)
        if sign is None:
            self.unknown_relations[relation] = None
        return sign or "?"


def titled_columns(
    cells: list[str], delimiter: str | None, nodes: frozenset[str]
) -> Columns | None:
    """The columns, if these cells are titles."""
    titles = ["" if cell in nodes else re.sub(r"[\W_]", "", cell.lower()) for cell in cells]

    def places(words: str) -> list[int]:
        return [titles.index(word) for word in words.split() if word in titles]

    details = {kind: found[0] for kind, words in _DETAILS.items() if (found := places(words))}
    for (first, second), directed in (((_SOURCES, _TARGETS), True), (_ENDS, False)):
        if (sources := places(first)) and (targets := places(second)):
            has_signs = "sign" in details or "directed" in details
            return Columns(
                delimiter, len(cells), sources, targets, details, directed=directed or has_signs
            )
    return None


def signor_columns(cells: list[str], delimiter: str | None) -> Columns | None:
    """The columns, if these cells are a row of SIGNOR. It is known by the types of its two ends."""
    titles = _SIGNOR_TITLES.split()
    if len(cells) < len(titles):
        return None
    if not all(_SIGNOR_TYPE.fullmatch(cells[titles.index(end)]) for end in ("TYPEA", "TYPEB")):
        return None
    return titled_columns(titles, delimiter, frozenset())


def lists_edges(rows: list[list[str]], *, may_be_sif: bool) -> bool:
    """A database's table is known by its columns, and SIF by targets that are sources too."""
    if rows and (titled_columns(rows[0], None, frozenset()) or signor_columns(rows[0], None)):
        return True
    if not may_be_sif or any(len(row) < 3 for row in rows):
        return False
    shared = {row[0] for row in rows} & {row[2] for row in rows}
    return any(name and number_in(name) is None for name in shared)
