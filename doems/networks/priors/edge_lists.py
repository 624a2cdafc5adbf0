"""Reading lists of edges: typed, as SIF, or as a database's table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from doems.errors import InputError, excerpt
from doems.networks.priors.databases import (
    ARROW,
    MODE_OF,
    SIGN_OF,
    Columns,
    Row,
    cells_of,
    titled_columns,
)
from doems.networks.priors.files import Document, Line
from doems.reading import unguarded

MODES = ("favoured", "required", "forbidden", "only")
# Up to so many typed edges, a name that leads nowhere is taken for a slip.
SHORT_LIST = 50
# Past so many lines, a row that is shaped like the one before is not examined further.
_LONG_LIST = 1000

_ARROW = re.compile(r"(--?>|→|--?\||⊣)")
_ARROW_FIELD = re.compile(rf"[,;]\s*\"?{_ARROW.pattern}\"?\s*([,;]|$)")
_VERB = re.compile(r"(?<= )(activates|inhibits|represses|regulates) +", re.IGNORECASE)
_LEADING_MODE = re.compile(rf"({'|'.join(MODE_OF)})\b:?\s+", re.IGNORECASE)
_SCORE = re.compile(r"[-+]?\d+([.,]\d+)?(e[-+]?\d+)?", re.IGNORECASE)
_HOW = "Write “A -> B”, “A activates B” or “A inhibits B”, one a line."

# Source, target, sign, mode (empty if the line does not say) and line. A plain tuple is quickest.
ListedEdge: TypeAlias = tuple[str, str, str, str, int]


@dataclass
class EdgeList:
    """`typed` has the places in `edges` of those whose names must be known."""

    edges: list[ListedEdge] = field(default_factory=list)
    typed: list[int] = field(default_factory=list)
    strange_signs: list[str] = field(default_factory=list)
    lists_nodes: bool = False  # a SIF file gives a node without edges a line of its own


def parse_edges(document: Document, nodes: frozenset[str]) -> EdgeList:
    """An arrow means activation only in a list that also has bars for inhibition."""
    is_long = len(document.lines) > _LONG_LIST
    is_sif = document.file is not None or any("\t" in line for line in document.lines)
    found, columns, number = EdgeList(lists_nodes=is_sif), None, 0
    try:
        for number, line in enumerate(document.lines, 1):
            if is_long and columns and isinstance(line, str) and line[:1] != "#":
                if row := columns.row(cells_of(line, columns.delimiter), nodes):
                    found.edges.append((*row, number))
                    continue
                if columns.titled:  # databases have rows without a name
                    continue
            columns = _read_line(line, number, columns, nodes, found)
    except InputError as error:
        raise InputError(f"Line {number}: {error}") from None
    if document.file is not None or len(found.edges) > SHORT_LIST:
        found.typed.clear()
    if any(edge[2] == ARROW for edge in found.edges):
        has_bars = any("-|" in line or "⊣" in line for line in document.lines)
        for place, (source, target, sign, mode, number) in enumerate(found.edges):
            if sign == ARROW:
                sign = "+" if has_bars and mode != "forbidden" else "?"
                found.edges[place] = (source, target, sign, mode, number)
    return found


def _read_line(
    line: Line, number: int, columns: Columns | None, nodes: frozenset[str], found: EdgeList
) -> Columns | None:
    """Add its edges to those found, and return the columns that the next line may have."""
    for fields, mode, delimiter in _entries(line, nodes):
        if titled := titled_columns(fields, delimiter, nodes):
            titled.strange_signs = found.strange_signs
            return titled
        if isinstance(line, str) and line.lstrip().startswith("#"):
            break
        if columns and columns.titled and delimiter == columns.delimiter and any(fields[1:]):
            if not (row := columns.row(fields, nodes)):
                raise InputError(f"{excerpt(' '.join(fields))} lacks a source or a target.")
            found.edges.append((*row[:3], row[3] or mode, number))
            continue
        if not any(fields[1:]) and fields and (found.lists_nodes or _is_name(fields[0], nodes)):
            continue
        rows = list(_edges(fields, nodes))
        is_download = delimiter == "\t" or (
            delimiter != "" and any(map(_SCORE.fullmatch, fields[1:]))
        )
        if not is_download:
            found.typed += range(len(found.edges), len(found.edges) + len(rows))
        found.edges += [(*row[:3], row[3] or mode, number) for row in rows]
        if len(rows) == 1 and not (mode or rows[0][3] or (columns and columns.titled)):
            columns = _columns_like(fields, rows[0], delimiter or None)
    return columns


def _columns_like(fields: list[str], row: Row, delimiter: str | None) -> Columns:
    target = fields.index(row[1], 1)
    signs = {"sign": 3 - target} if target < 3 and len(fields) > 2 else {}
    if signs and _SCORE.fullmatch(fields[3 - target]) and fields[3 - target] not in SIGN_OF:
        signs = {}
    return Columns(delimiter, len(fields), [0], [target], signs, titled=False)


def _entries(line: Line, nodes: frozenset[str]) -> Iterator[tuple[list[str], str, str | None]]:
    """The fields of each edge on a line, the mode written before them, and their delimiter.

    That is None for white space, and empty for a phrase or for fields that came apart.
    """
    if not isinstance(line, str):
        yield [" ".join(text.split()) for text in line], "", ""
        return
    line, mode = line.replace("\xa0", " ").strip(" \r\ufeff"), ""
    is_comment = line.startswith("#") and "\t" not in line and not line.startswith("#node1")
    if is_comment or not line.strip(',;\t" ') or line.startswith(("sep=", "```")):
        return
    worded = _VERB.search(line) and "\t" not in line
    for entry in re.split("[,;]", line) if _has_arrow(line) or worded else [line]:
        entry = entry.strip(" ")
        if (leading := _LEADING_MODE.match(entry)) and leading[1] not in nodes:
            entry, mode = entry[leading.end() :], MODE_OF[leading[1].lower()]
        if entry:
            fields, delimiter = _fields(entry, nodes)
            yield [" ".join(text.split()) for text in fields], mode, delimiter


def _has_arrow(line: str) -> bool:
    """Whether it has one that is not a field of a table."""
    return bool(_ARROW.search(line)) and not _ARROW_FIELD.search(line) and line.count("\t") < 3


def _fields(entry: str, nodes: frozenset[str]) -> tuple[list[str], str | None]:
    if _has_arrow(entry):
        *first, last = _ARROW.split(entry)
        rest, _, word = last.strip().rpartition(" ")
        return [*first, rest, word] if rest and word.lower() in MODE_OF else [*first, last], ""
    if delimiter := next((d for d in "\t;," if _splits(entry, d)), None):
        return [unguarded(cell.strip()) for cell in cells_of(entry, delimiter)], delimiter
    source, *worded = _VERB.split(entry, maxsplit=1)
    if worded:  # names may hold spaces
        is_one = _is_name(worded[1].strip(), nodes)
        return [source, worded[0], *(worded[1:] if is_one else worded[1].split())], ""
    return cells_of(entry, None), None


def _splits(entry: str, delimiter: str) -> bool:
    """Semicolons also separate references within the last cell of a row."""
    cells = cells_of(entry, delimiter)
    before = re.split("[, ]+", cells[0].lower().replace('"', "")) if delimiter == ";" else []
    return len(cells) > 1 and not any(word in SIGN_OF for word in before[2:-1])


def _edges(fields: list[str], nodes: frozenset[str]) -> Iterator[Row]:
    """SIF has one source, a word, and any number of targets. A table has the word after the
    target, and then perhaps scores or references.
    """
    source, *rest = [text for text in fields if text] or [""]
    words = ["" if text in nodes else text.lower() for text in rest]
    signs = [SIGN_OF[word] for word in words if word in SIGN_OF]
    modes = [MODE_OF[word] for word in words if word in MODE_OF]
    targets = [t for t, w in zip(rest, words, strict=True) if w not in SIGN_OF and w not in MODE_OF]
    is_sif = bool(words) and words[0] in SIGN_OF
    if not is_sif and len(words) > 1 and not _ARROW.fullmatch(words[1]):
        if words[1] in SIGN_OF:
            targets, signs = targets[:1], signs[:1]
        elif _SCORE.fullmatch(words[1]):
            targets, signs = targets[:1], []
    if not targets or (targets[1:] and not is_sif) or len(signs) > 1 or len(modes) > 1:
        raise InputError(f"{excerpt(' '.join(fields))} is not an edge. {_HOW}")
    for target in targets:
        yield source, target, next(iter(signs), "?"), next(iter(modes), "")


def _is_name(text: str, nodes: frozenset[str]) -> bool:
    return text.casefold() in {name.casefold() for name in nodes}
