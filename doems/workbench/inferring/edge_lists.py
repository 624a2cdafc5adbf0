"""Reading lists of edges: typed, as SIF, or as CSV."""

import csv
import re
from collections.abc import Iterable, Iterator
from os import PathLike
from typing import NamedTuple, TypeAlias

from doems.algebra import Names
from doems.errors import InputError, excerpt, expect
from doems.limits import MAX_TEXT, check_length
from doems.reading import decode, first_bytes, unguarded
from doems.workbench.arguments import known_name

EdgesLike: TypeAlias = str | bytes | PathLike[str] | Iterable[str | Iterable[object]]

MODES = ("favoured", "required", "forbidden", "only")

_MODES = {
    "favoured": "favoured favored favour favor",
    "required": "required require",
    "forbidden": "forbidden forbid",
    "only": "only allowed",
}
_SIGNS = {
    "+": "+ 1 +1 activates activate activation activator activating positive promotes",
    "-": "- − -1 −1 -| --| ⊣ inhibits inhibit inhibition inhibitor represses repression negative",
    "?": "? 0 regulates regulation interacts unknown pp pd",
    ">": "-> --> → >",
}
_MODE_OF = {word: mode for mode, words in _MODES.items() for word in words.split()}
_SIGN_OF = {word: sign for sign, words in _SIGNS.items() for word in words.split()}
_ARROW = re.compile(r"\s*(--?>|→|--?\||⊣)\s*")
_VERB = re.compile(r" +(activates|inhibits|represses|regulates) +", re.IGNORECASE)
_LEADING_MODE = re.compile(rf"({'|'.join(_MODE_OF)})\b:?\s+", re.IGNORECASE)
_COLUMNS = (
    ("source", "from", "regulator", "tf", "parent"),
    ("target", "to", "regulated", "child"),
    ("sign", "interaction", "effect", "type", "relation", "regulation", "mor", "direction"),
    ("mode", "status", "prior"),
)
_FILE_NAME = re.compile(r"[^\n]*\.(sif|csv|tsv|txt|xlsx?|ods)", re.IGNORECASE)
_HOW = "Write “A -> B”, “A activates B” or “A inhibits B”, one a line."


class GivenEdge(NamedTuple):
    """`sign` is "+", "-" or "?". `mode` is empty if the line does not say."""

    source: int
    target: int | None  # None for a node that is no output
    sign: str
    mode: str
    line: int


def lines_of(given: EdgesLike) -> list[str | list[str]]:
    """Text that ends like a file's name is taken for one. Lists hold lines, or their fields."""
    expect(given, str | bytes | PathLike | Iterable, "edges as text, a file or a list")
    if isinstance(given, PathLike) or (isinstance(given, str) and _FILE_NAME.fullmatch(given)):
        given = first_bytes(given, 4 * MAX_TEXT + 4)
    if isinstance(given, bytes):
        given = edge_text(given)
    if isinstance(given, str):
        check_length(given)
        return list(given.splitlines())
    items = list(given)
    for item in items:
        expect(item, Iterable, "each edge as text, or as (source, target)")
    return [item if isinstance(item, str) else list(map(str, item)) for item in items]


def edge_text(content: bytes) -> str:
    text = decode(content, "")[0]
    if "\0" in text:
        raise InputError("This is not a text file. Save the edges as SIF or CSV.")
    return text


def parse_edges(lines: list[str | list[str]], names: Names, outputs: Names) -> list[GivenEdge]:
    """An arrow means activation only in a list that also has bars for inhibition."""
    edges, header = [], None
    nodes, targets = {*names, *outputs}, tuple(dict.fromkeys([*outputs, *names]))
    has_bars = any(isinstance(line, str) and re.search(r"-\||⊣", line) for line in lines)
    for number, line in enumerate(lines, 1):
        try:
            for fields, mode in _entries(line, nodes):
                if columns := _header(fields, nodes):
                    header = columns
                    continue
                if header:
                    fields = [fields[k] for k in header if k < len(fields)]
                for source, target, sign, own in _edges(fields, nodes):
                    arrow = "+" if has_bars and (own or mode) != "forbidden" else "?"
                    sign = arrow if sign == ">" else sign
                    source = known_name(source, names, "input")
                    target = known_name(target, targets, "node")
                    place = outputs.index(target) if target in outputs else None
                    edges.append(GivenEdge(names.index(source), place, sign, own or mode, number))
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    return edges


def _entries(line: str | list[str], nodes: set[str]) -> Iterator[tuple[list[str], str]]:
    """The fields of each edge on a line, and the mode written before them."""
    if not isinstance(line, str):
        yield line, ""
        return
    line, mode = line.strip(" \r\ufeff"), ""
    if not line.strip(",;\t") or line.startswith(("#", "sep=", "```")):
        return
    worded = _VERB.search(line) and "\t" not in line
    for entry in re.split("[,;]", line) if _is_typed(line) or worded else [line]:
        entry = entry.strip(" ")
        if (leading := _LEADING_MODE.match(entry)) and leading[1] not in nodes:
            entry, mode = entry[leading.end() :], _MODE_OF[leading[1].lower()]
        if entry:
            yield _fields(entry, nodes), mode


def _is_typed(line: str) -> bool:
    """Whether it has an arrow that is not a field of a table."""
    return bool(_ARROW.search(line)) and not re.search(rf"[,;]{_ARROW.pattern}([,;]|$)", line)


def _fields(entry: str, nodes: set[str]) -> list[str]:
    if _is_typed(entry):
        *first, last = _ARROW.split(entry)
        rest, _, word = last.rpartition(" ")
        return [*first, rest, word] if rest and word.lower() in _MODE_OF else [*first, last]
    if delimiter := next((d for d in "\t;," if d in entry), None):
        cells = next(csv.reader([entry], delimiter=delimiter, skipinitialspace=True))
        return [unguarded(cell.strip()) for cell in cells]
    source, *worded = _VERB.split(entry, maxsplit=1)
    if worded:  # names may hold spaces
        return [source, worded[0], *(worded[1:] if worded[1] in nodes else worded[1].split())]
    return entry.split()


def _header(fields: list[str], nodes: set[str]) -> list[int] | None:
    titles = ["" if field in nodes else field.lower() for field in fields]
    found = [next((k for k, t in enumerate(titles) if t in words), None) for words in _COLUMNS]
    return None if None in found[:2] else [k for k in found if k is not None]


def _edges(fields: list[str], nodes: set[str]) -> Iterator[tuple[str, str, str, str]]:
    """SIF has one source, a word, and any number of targets; a table has the word last."""
    source, *rest = [field for field in fields if field] or [""]
    words = [field for field in rest if field not in nodes]
    signs = [_SIGN_OF[word.lower()] for word in words if word.lower() in _SIGN_OF]
    modes = [_MODE_OF[word.lower()] for word in words if word.lower() in _MODE_OF]
    targets = [f for f in rest if f in nodes or f.lower() not in {*_SIGN_OF, *_MODE_OF}]
    if not rest and source in nodes:  # SIF lists a node without edges so
        return
    several = len(targets) > 1 and rest[0].lower() not in _SIGN_OF
    if not targets or several or len(signs) > 1 or len(modes) > 1:
        raise InputError(f"{excerpt(' '.join(fields))} is not an edge. {_HOW}")
    for target in targets:
        yield source, target, next(iter(signs), "?"), next(iter(modes), "")
