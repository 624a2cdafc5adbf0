"""What was done to a sample, in words: “vehicle”, “EGF + siMek”, “Sox2 KO”."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from doems.limits import MAX_NAME
from doems.reading.values import is_missing, unguarded

_CONTROL = (
    r"wt|wild[ _-]?type|parental|veh(icle)?|dmso|pbs|etoh|mock|basal|baseline|none|empty[ _]vector"
    r"|saline|placebo"
    r"|un(treated|stim(ulated)?|perturbed)|no[ _](treatment|drug|stim(ulus)?)|non[ _-]?targeting"
    r"|((si|sh|sg)(rna)?[ _-]?|neg(ative)?[ _])?(control|ctrl|ctl|ctr|scr(ambled?)?|nt)"
    r"([ _-](si|sh|sg)rna)?|(si|sh|sg)[ _-]?(ntc|nc|neg|luc|gfp)"
)
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
_CONTROLS = re.compile(rf"{_START}({_CONTROL}){_END}", re.IGNORECASE)
# In Sick-Veh, the hyphen parts two words. In “EGF-”, it says that EGF was absent.
_CONTROL_AMONG_WORDS = re.compile(rf"-?{_CONTROLS.pattern}-?", re.IGNORECASE)
_LOSS = (
    r"[dc]?ko|kd|knock(?:ed)?[ _-]?(?:out|down)|(?:si|sh|sg)rna|rnai|crispri|null|del(?:etion|ta)?"
)
_GAIN = r"oe|ox|over[ _-]?express(?:ed|ion)|crispra"
# What is written before a node's name, and after it.
_MARKS = {
    "knockout": (
        rf"{_LOSS}|si|sh|sg|anti|Δ|∆|inhibitor of",
        rf"{_LOSS}|inh(?:ib(?:itor|ited|ition)?)?|Δ|∆|\(?[-−–]/[-−–]\)?|(?<![ _-])(?-i:i)",
    ),
    "overexpressed": (_GAIN, _GAIN),
}
_INHIBITOR = re.compile(r"(.+?)(?:[ _-]?(?i:inh(?:ibitor)?)|(?<=[A-Z0-9])i)")
_DOSE = re.compile(r"(?<![^\W_])\(?\d+([.,]\d+)? ?([pnuµμm]?(M|g|U)(/ ?m?[lL])?|%)\)?(?![^\W_])")
_ABSENT = re.compile(r"(?i)(no|without|minus)[ _].*|[-−–] ?\w.*|.*\w ?[-−–]")
_PARTING = re.compile(r"[+;&|]|,(?!\d)|[ _](?:and|with|plus)[ _]|/(?! ?(?:m?[lL]|kg)\b)")


class Condition(NamedTuple):
    holds: tuple[tuple[str, str], ...]  # each node with its role
    words: tuple[str, ...]  # whatever else it names


def is_control(cell: str) -> bool:
    return is_missing(cell) or cell in ("0", "0.0") or bool(_CONTROLS.fullmatch(cell))


def names_control(cells: Collection[str]) -> bool:
    """WT1 alone is a gene, but not beside WT2."""
    stems = Counter(cell[:200].rstrip("0123456789") for cell in set(cells))
    numbered = [stem for stem, count in stems.items() if count > 1]
    return any(_CONTROLS.search(cell[:200]) for cell in (*cells, *numbered))


def names_combinations(cells: Sequence[str]) -> bool:
    """Whether a cell such as “MEKi + EGF” combines others that stand alone."""
    alone = {cell.casefold() for cell in cells}
    combined = ([part.strip() for part in cell.split("+")] for cell in alone if "+" in cell)
    return any(alone.issuperset(parts) for parts in combined)


def condition_in(cell: str, nodes: Sequence[str]) -> Condition:
    """The nodes that a cell says were held, and the other things that it names.

    >>> condition_in("EGF + siMek, Erk OE", ["Mek", "Erk"])
    Condition(holds=(('Erk', 'overexpressed'), ('Mek', 'knockout')), words=('EGF',))
    """
    text, holds = unguarded(cell[:500]), list[tuple[str, str]]()
    spelt = {node.casefold(): node for node in nodes} | {node: node for node in nodes}
    if is_control(cell) or text in spelt:
        return Condition((), () if is_control(cell) else (text,))
    for role, marked in _marked(tuple(nodes)):
        for match in marked.finditer(text):
            holds.append((spelt.get(match[1]) or spelt.get(match[1].casefold(), match[1]), role))
        text = marked.sub("+", text)
    # The knockout of a gene that is no node must not pass for the absence of a treatment.
    text = re.sub(r" ?\(?[-−–]/[-−–]\)?", " KO", text)
    parts = (part.strip(" _") for part in _PARTING.split(_CONTROL_AMONG_WORDS.sub("+", text)))
    words = (part.strip(" _-.:") for part in parts if not _ABSENT.fullmatch(part))
    named = (word for word in words if re.search(r"[^\W\d_]", _DOSE.sub("", word)))
    return Condition(
        tuple(sorted(holds)), tuple(word for word in named if word not in ("only", "alone"))
    )


@lru_cache(maxsize=8)
def _marked(nodes: tuple[str, ...]) -> list[tuple[str, re.Pattern[str]]]:
    """Marks after a name come first: in “Ana KO Bor OE”, KO is not Bor's."""
    name = "|".join(map(re.escape, sorted(filter(None, nodes), key=len, reverse=True))) or "(?!)"
    after = [(role, f"({name})[ _-]?(?:{marks[1]})") for role, marks in _MARKS.items()]
    before = [(role, f"(?:{marks[0]})[ _-]?({name})") for role, marks in _MARKS.items()]
    return [(role, re.compile(_START + text + _END, re.I)) for role, text in after + before]


def treatments_in(conditions: Mapping[str, Condition]) -> dict[str, set[str]]:
    """Each treatment, with the cells that name it. Its name keeps a dose only if it has several."""
    named = {cell: set(condition.words) for cell, condition in conditions.items()}
    pieces = {word: re.split(r"[ _]+", word) for words in named.values() for word in words}
    # In HeLa_ctrl and HeLa_EGF, HeLa is common to all and so is no treatment.
    in_each = ({piece for word in words for piece in pieces[word]} for words in named.values())
    common = set.intersection(*in_each) if len(named) > 1 else set()
    common = common if any(set(split) <= common for split in pieces.values()) else set()
    pieces = {word: [p for p in split if p not in common] for word, split in pieces.items()}
    # EGF_TNF names two treatments if each also stands alone, and otherwise one.
    alone = {split[0] for split in pieces.values() if len(split) == 1}
    found: dict[str, set[str]] = {}
    spelt: dict[str, str] = {}
    for cell, condition in conditions.items():
        for split in map(pieces.__getitem__, condition.words):
            for name in split if set(split) <= alone else [" ".join(split)]:
                found.setdefault(spelt.setdefault(name.casefold(), name), set()).add(cell)
    bare = {name: _DOSE.sub("", name).strip() or name for name in found}
    stems = list(bare.values())
    return {
        (bare[name] if stems.count(bare[name]) == 1 else name)[:MAX_NAME]: cells
        for name, cells in found.items()
    }


def is_inhibitor(name: str) -> bool:
    return bool(_INHIBITOR.fullmatch(name))
