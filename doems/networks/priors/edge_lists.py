"""Reading lists of edges: typed, as SIF, or as a database's table."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from doems.errors import InputError, excerpt
from doems.networks.priors.databases import (
    Columns,
    Row,
    cells_of,
    signor_columns,
    titled_columns,
)
from doems.networks.priors.edge_lines import ARROWS, Entry, entries_on, is_name
from doems.networks.priors.files import Document, Line
from doems.networks.priors.relations import (
    ARROW,
    MODE_OF,
    POSITIVE_WEIGHT,
    SIGN_OF,
    UNIT_WEIGHT,
    number_in,
    sign_of_relation,
    sign_of_weight,
)

# Up to so many typed edges, a name that leads nowhere is taken for a slip.
SHORT_LIST = 50
# Past so many lines, a row that is shaped like the one before is not examined further.
_LONG_LIST = 1000
_HOW = "Write “A -> B”, “A activates B” or “A inhibits B”, one a line."

# Source, target, sign, mode (empty if the line does not say) and line. A plain tuple is quickest.
ListedEdge: TypeAlias = tuple[str, str, str, str, int]


@dataclass
class EdgeList:
    """`typed` has the places in `edges` of those whose names must be known.

    `unknown_relations` are the relations whose sign we cannot tell, and `has_strengths` says that
    the weights were taken for strengths rather than signs.
    """

    edges: list[ListedEdge] = field(default_factory=list)
    typed: list[int] = field(default_factory=list)
    unknown_relations: dict[str, None] = field(default_factory=dict)
    has_strengths: bool = False


def parse_edges(document: Document, nodes: frozenset[str]) -> EdgeList:
    """The edges that a document lists. `nodes` are the table's names, which are never keywords."""
    reader = _ListReader(document, nodes)
    for number, line in enumerate(document.lines, 1):
        try:
            reader.read(line, number)
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    found = reader.found
    if document.file is not None or len(found.edges) > SHORT_LIST:
        found.typed.clear()
    _settle_signs(found, document)
    return found


def _settle_signs(found: EdgeList, document: Document) -> None:
    """An arrow means activation only in a list that also has bars for inhibition. A positive weight
    does so only in a list that also inhibits, or whose weights are all 1.
    """
    signs = {edge[2] for edge in found.edges}
    if not signs & {ARROW, POSITIVE_WEIGHT, UNIT_WEIGHT}:
        return
    has_bars = ARROW in signs and any("-|" in line or "⊣" in line for line in document.lines)
    found.has_strengths = POSITIVE_WEIGHT in signs and "-" not in signs
    for place, (source, target, sign, mode, number) in enumerate(found.edges):
        if sign == ARROW:
            sign = "+" if has_bars and mode != "forbidden" else "?"
        elif sign in (POSITIVE_WEIGHT, UNIT_WEIGHT):
            sign = "?" if found.has_strengths else "+"
        found.edges[place] = (source, target, sign, mode, number)


class _ListReader:
    """Reads a document line by line, and remembers the columns that its lines have had."""

    def __init__(self, document: Document, nodes: frozenset[str]) -> None:
        self.document, self.nodes = document, nodes
        self.found = EdgeList()
        self.columns: Columns | None = None
        self.is_long = len(document.lines) > _LONG_LIST
        # Another program's list may name any relation, and a node without edges on a line of its
        # own. In a typed list, either is more likely to be a slip.
        self.is_export = document.file is not None or any("\t" in line for line in document.lines)

    def read(self, line: Line, number: int) -> None:
        if self.is_long and self.columns and isinstance(line, str) and line[:1] != "#":
            if row := self.columns.row(cells_of(line, self.columns.delimiter), self.nodes):
                self.found.edges.append((*row, number))
                return
            if self.columns.titled:  # Databases have rows without a name.
                return
        if self.columns and self.columns.titled and isinstance(line, str):
            delimiter = self.columns.delimiter
            if delimiter in (",", ";") and line.count(delimiter) >= self.columns.width - 1:
                # Here the other delimiters are part of some cell's text, as between references.
                line = line.replace("\t", " ")
                line = line.replace(";", " ") if delimiter == "," else line
        for entry in entries_on(line, self.nodes):
            if titled := titled_columns(entry.fields, entry.delimiter, self.nodes):
                self._use(titled)
                return
            if isinstance(line, str) and line.lstrip().startswith("#"):
                return
            if not self.columns or not self.columns.titled:
                self._use(signor_columns(entry.fields, entry.delimiter) or self.columns)
            self._add(entry, number)

    def _use(self, columns: Columns | None) -> None:
        self.columns = columns
        if columns:
            columns.unknown_relations = self.found.unknown_relations

    def _add(self, entry: Entry, number: int) -> None:
        fields, found = entry.fields, self.found
        titled = self.columns if self.columns and self.columns.titled else None
        if titled and entry.delimiter == titled.delimiter and any(fields[1:]):
            if not (row := titled.row(fields, self.nodes)):
                raise InputError(f"{excerpt(' '.join(fields))} lacks a source or a target.")
            found.edges.append((*row[:3], row.mode or entry.mode, number))
            return
        if fields and not any(fields[1:]) and (self.is_export or is_name(fields[0], self.nodes)):
            return
        rows = self._rows(fields)
        has_score = any(number_in(text) is not None for text in fields[1:])
        is_download = entry.delimiter == "\t" or (entry.delimiter != "" and has_score)
        if not is_download:
            found.typed += range(len(found.edges), len(found.edges) + len(rows))
        found.edges += [(*row[:3], row.mode or entry.mode, number) for row in rows]
        if len(rows) == 1 and not (entry.mode or rows[0].mode or titled):
            self._use(_columns_like(fields, rows[0], entry.delimiter or None))

    def _rows(self, fields: list[str]) -> list[Row]:
        """SIF has a source, a relation, and any number of targets. A table has the relation or a
        weight after the target, and then perhaps scores or references.
        """
        source, *rest = [text for text in fields if text] or [""]
        words = ["" if text in self.nodes else text.lower() for text in rest]
        signs = [SIGN_OF[word] for word in words if word in SIGN_OF]
        modes = [MODE_OF[word] for word in words if word in MODE_OF]
        targets = [
            text
            for text, word in zip(rest, words, strict=True)
            if word not in SIGN_OF and word not in MODE_OF
        ]
        is_sif = bool(words) and words[0] in SIGN_OF
        if not is_sif and len(words) > 1 and not ARROWS.fullmatch(words[1]):
            if words[1] in SIGN_OF:
                targets, signs = targets[:1], signs[:1]
            elif (weight := number_in(words[1])) is not None:
                targets, signs = targets[:1], [sign_of_weight(weight)]
            elif self.is_export and not signs and len(targets) > 1:
                is_sif = self._relation_comes_first
                relation = targets.pop(0 if is_sif else 1)
                if is_name(relation, self.nodes):
                    raise InputError(f"{excerpt(' '.join(fields))} is not an edge. {_HOW}")
                targets, signs = targets if is_sif else targets[:1], [self._sign(relation)]
        if not targets or (targets[1:] and not is_sif) or len(signs) > 1 or len(modes) > 1:
            raise InputError(f"{excerpt(' '.join(fields))} is not an edge. {_HOW}")
        sign, mode = next(iter(signs), "?"), next(iter(modes), "")
        return [Row(source, target, sign, mode) for target in targets]

    def _sign(self, relation: str) -> str:
        if (sign := sign_of_relation(relation)) is None:
            self.found.unknown_relations[relation.lower()] = None
        return sign or "?"

    @cached_property
    def _relation_comes_first(self) -> bool:
        """Whether the relation stands before the target, as in SIF, or after it.

        The targets are in the column that has more names of nodes, and fewer known relations.
        """
        if ".sif" in (self.document.file or "").lower():
            return True
        rows = [
            entry.fields
            for line in self.document.lines[:_LONG_LIST]
            for entry in entries_on(line, self.nodes)
            if len(entry.fields) > 2
        ]
        names = {name.casefold() for name in (*self.nodes, *(row[0] for row in rows))}

        def likeness_to_targets(column: int) -> int:
            cells = [row[column].casefold() for row in rows]
            return sum((cell in names) - (sign_of_relation(cell) is not None) for cell in cells)

        return likeness_to_targets(2) >= likeness_to_targets(1)


def _columns_like(fields: list[str], row: Row, delimiter: str | None) -> Columns:
    """The columns of a list without titles, from one of its rows."""
    target = fields.index(row.target, 1)
    details = {}
    if target < 3 and len(fields) > 2:
        beside = 3 - target
        is_weight = fields[beside] not in SIGN_OF and number_in(fields[beside]) is not None
        details["weight" if is_weight else "sign"] = beside
    return Columns(delimiter, len(fields), [0], [target], details, titled=False)
