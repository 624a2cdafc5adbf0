"""The words and columns of tables of edges, as databases write them."""

import csv
import re
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter

from doems.errors import InputError, excerpt

# In place of a sign: an edge without a direction, and an arrow, whose sign depends on its list.
UNDIRECTED, ARROW = "~", ">"
_MODES = {
    "favoured": "favoured favored favour favor",
    "required": "required require",
    "forbidden": "forbidden forbid",
    "only": "only allowed",
}
_SIGNS = {
    "+": "+ 1 +1 1.0 activates activate activation activator activating positive promotes "
    "stimulates stimulation up-regulates upregulates",
    "-": "- − -1 −1 -1.0 -| --| ⊣ inhibits inhibit inhibition inhibitor represses repression "
    "repressor negative down-regulates downregulates",
    "?": "? 0 +- regulates regulation interacts unknown dual pp pd",
    ARROW: "-> --> → >",
}
MODE_OF = {word: mode for mode, words in _MODES.items() for word in words.split()}
SIGN_OF = {word: sign for sign, words in _SIGNS.items() for word in words.split()}
# Titles in lower case without punctuation, the preferred first. Gene symbols beat accessions.
_SOURCES = "sourcegenesymbol entitya source from regulator tf parent ida"
_TARGETS = "targetgenesymbol entityb target targetgene to regulated child idb"
_ENDS = (
    "preferrednamea node1 protein1 officialsymbolinteractora node1stringid stringida",
    "preferrednameb node2 protein2 officialsymbolinteractorb node2stringid stringidb",
)
_DETAILS = {
    "sign": "sign effect interaction mor modeofregulation regulation relation type direction",
    "mode": "mode status prior",
    "stimulates": "isstimulation consensusstimulation",
    "inhibits": "isinhibition consensusinhibition",
    "directed": "isdirected",
}
_TRUE, _FALSE = ("1", "1.0", "true", "t", "yes"), ("0", "0.0", "false", "f", "no")
# What our own list of a fit's edges has under "status".
_NO_MODE = ("", "every", "some", "found")

Row = tuple[str, str, str, str]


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
    """Where a table's rows have what. A second place for the ends is that of their accessions."""

    delimiter: str | None
    width: int
    sources: list[int]
    targets: list[int]
    details: dict[str, int]
    titled: bool = True
    directed: bool = True
    strange_signs: list[str] = field(default_factory=list)
    _meanings: dict[object, tuple[str, str] | None] = field(default_factory=dict)

    @cached_property
    def _details_of(self) -> "itemgetter[int] | itemgetter[tuple[int, ...]]":
        return itemgetter(*self.details.values() or [-1])

    def row(self, cells: list[str], nodes: frozenset[str]) -> Row | None:
        """Source, target, sign and mode; None if the cells are no row of this table."""
        if len(cells) != self.width:
            if not self.titled:
                return None
            cells = cells + [""] * (self.width - len(cells))
        source, target = cells[self.sources[0]], cells[self.targets[0]]
        if len(self.sources) > 1 and (cells[self.sources[1]] in nodes or not source):
            source = cells[self.sources[1]]
        if len(self.targets) > 1 and (cells[self.targets[1]] in nodes or not target):
            target = cells[self.targets[1]]
        key = self._details_of(cells) if self.details else None
        if key not in self._meanings:
            self._meanings[key] = self._meaning(cells)
        meaning = self._meanings[key]
        return (source, target, *meaning) if meaning and source and target else None

    def _meaning(self, cells: list[str]) -> tuple[str, str] | None:
        said = {kind: cells[place].strip().lower() for kind, place in self.details.items()}
        word, mode = said.get("sign", ""), said.get("mode", "")
        if not self.titled:
            return (SIGN_OF.get(word, "?"), "") if word in SIGN_OF or not said else None
        if mode in SIGN_OF:  # "mode" of regulation
            word, mode = mode, ""
        if mode not in (*MODE_OF, *_NO_MODE):
            raise InputError(f"{excerpt(mode)} is none of {', '.join(_MODES)}.")
        if not self.directed or said.get("directed") in _FALSE:
            sign = UNDIRECTED
        elif "stimulates" in said or "inhibits" in said:
            sign = "?+-?"[(said.get("stimulates") in _TRUE) + 2 * (said.get("inhibits") in _TRUE)]
        else:
            sign = self._sign(word)
        return sign, MODE_OF.get(mode, "")

    def _sign(self, words: str) -> str:
        """By the first word, as in SIGNOR's “up-regulates activity”."""
        first = next(iter(words.lstrip("'").split()), "?")
        if first not in SIGN_OF and words not in self.strange_signs[:8]:
            self.strange_signs.append(words)
        return SIGN_OF.get(first, "?")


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
