"""Guessing the pattern that a list of sample names shares."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from doems.errors import InputError
from doems.reading.patterns import DURATION, REPLICATE, TIME, parts_of

# So many names show a pattern as well as all would.
SAMPLED_NAMES = 2000
_SEPARATORS = " _-.:,;|/()[]"
_ACCESSION = r"(?-i:(?:GSM|[SED]RR)\d+|S\d{1,3}|L00\d|[A-P]\d\d)"
_FILE = r"(?<=\.)(?:bam|sam|cel|fcs|txt|counts)$"


def _tokens(**kinds: str) -> re.Pattern[str]:
    either = "|".join(f"(?P<{kind}>{source})" for kind, source in kinds.items())
    return re.compile(rf"(?<![^\W_])(?:{either})(?![^\W_])", re.IGNORECASE)


_KNOWN = {"time": f"{TIME}|steady", "replicate": REPLICATE, "label": f"{_ACCESSION}|{_FILE}"}
_DECIMAL = r"\d{1,6}(?:\.\d{1,3}(?!\.))?"
# Each cuts a name into parts. They go from the most parts to the fewest, since a number may belong
# to a word, as in IL_6. For the last, the parts have nothing between them.
_TOKENISERS = (
    _tokens(**_KNOWN, number=r"\d{1,6}", letter=r"(?<=.)[a-h]$"),
    _tokens(**_KNOWN, number=r"\d{1,6}"),
    _tokens(**_KNOWN, number=_DECIMAL),
    _tokens(**_KNOWN, number=r"\d{1,6}$"),
    _tokens(time=TIME, replicate=REPLICATE),
    re.compile(rf"(?P<time>(?!X){DURATION}(?=$|[\W_]|rep))|(?P<replicate>rep\d+|\d{{1,2}}$)", re.I),
)


class _Shape(NamedTuple):
    kinds: tuple[str, ...]
    texts: tuple[str, ...]  # before, between and after the parts


def guessed_pattern(names: Sequence[str], *, series: bool = False, timed: bool = False) -> str:
    """With {experiment} for any words. Empty unless they all fit one pattern of several parts.

    A bare number is a time if it does not count from 1, or in a `series`; never if the rows are
    `timed` otherwise.

    >>> guessed_pattern(["WT_0h_rep1", "Sox2_KO_12h_rep2"]), guessed_pattern(["a:0", "a:1"])
    ('{experiment}_{time}_{replicate}', '{experiment}:{time}')
    """
    names = list(dict.fromkeys(names))[:SAMPLED_NAMES]
    if len(names) < 2 or any(len(name) > 200 or "{" in name or "}" in name for name in names):
        return ""
    patterns = [_pattern(names, tokeniser, series, timed) for tokeniser in _TOKENISERS]
    return max(patterns, key=lambda pattern: ("{time}" in pattern, bool(pattern)))


def _pattern(names: list[str], tokeniser: re.Pattern[str], series: bool, timed: bool) -> str:
    shape, rows = _shape_and_parts(names[0], tokeniser)[0], []
    if not 1 < len(shape.kinds) <= 8:
        return ""
    for name in names:
        other, parts = _shape_and_parts(name, tokeniser)
        if other != shape:
            return ""
        rows.append(parts)
    fields = _fields(shape, list(zip(*rows, strict=True)), series, timed)
    pieces = zip(fields, shape.texts[1:], strict=False)
    pattern = shape.texts[0] + "".join(f"{{{field}}}{text}" for field, text in pieces)
    try:
        return pattern if fields and all(parts_of(name, pattern) for name in names) else ""
    except InputError:  # Two words may touch, which no pattern can part.
        return ""


def misfit(names: Sequence[str]) -> str:
    """The first name that is not built as most are."""
    shapes = {name: _shape_and_parts(name[:200], _TOKENISERS[1])[0] for name in names}
    usual = Counter(shapes.values()).most_common(1)[0][0]
    return next((name for name, shape in shapes.items() if shape != usual), "")


def _shape_and_parts(name: str, tokeniser: re.Pattern[str]) -> tuple[_Shape, list[str]]:
    kinds, texts, parts, done = list[str](), list[str](), list[str](), 0
    for match in [*tokeniser.finditer(name), None]:
        between = name[done : match.start() if match else None]
        if word := between.strip(_SEPARATORS):
            word += "-/-" * between.partition(word)[2].startswith("-/-")
            before, _, between = between.partition(word)
            kinds, texts, parts = [*kinds, "word"], [*texts, before], [*parts, word]
        texts.append(between)
        if match:
            kinds, parts, done = [*kinds, str(match.lastgroup)], [*parts, match[0]], match.end()
    return _Shape(tuple(kinds), tuple(texts)), parts


def _fields(shape: _Shape, columns: list[Sequence[str]], series: bool, timed: bool) -> list[str]:
    """Each part's field; none if it is unclear which part is the time."""
    kinds = [_kind(kind, cells) for kind, cells in zip(shape.kinds, columns, strict=True)]
    if "time" not in kinds and not timed:
        numbered = [k for k, kind in enumerate(kinds) if kind == "number"]
        recurring = [k for k in numbered if len(set(columns[k])) < len(columns[k])]
        likely = [k for k in numbered if shape.texts[k] == ":" and kinds[0] != "number"]
        likely = likely or [k for k in recurring if not _count_from_one(columns[k])]
        counts = {k: len(set(columns[k])) for k in recurring if series}
        for k in likely or [k for k in counts if counts[k] == max(counts.values())]:
            kinds[k] = "time"
    if kinds.count("time") > 1:
        return []
    # The last part that could number replicates does so. Any others tell runs apart.
    for kind in ("replicate", "letter", "number"):
        for k in (k for k in reversed(range(len(kinds))) if kinds[k] == kind):
            kinds[k] = "experiment" if "copy" in kinds else "copy"
    named = {"copy": "replicate", "word": "experiment", "label": "ignore"}
    return [named.get(kind, kind) for kind in kinds]


def _kind(kind: str, cells: Sequence[str]) -> str:
    different = set(cells)
    if kind == "label" or (kind != "word" and len(different) == 1):
        return "label" if len(different) in (1, len(cells)) else "word"
    # D1 and D2 may be donors, and H1 and H2 lines.
    initial = kind == "time" and all(re.fullmatch(r"[DHdh]\d+", cell) for cell in different)
    return "word" if initial and _count_from_one(cells) else kind


def _count_from_one(cells: Sequence[str]) -> bool:
    numbers = {cell.lstrip("DHdh0") for cell in cells}
    return numbers == {str(k) for k in range(1, len(numbers) + 1)}
