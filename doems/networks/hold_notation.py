"""Holds as the user gives them, and experiments in the bench's words."""

import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names
from doems.arguments import known_name
from doems.errors import InputError, excerpt, expect
from doems.limits import check_length
from doems.networks.evidence import FREE, Evidence
from doems.wording import listing

HoldsLike: TypeAlias = str | Mapping[str, int | str]


def levels_by_name(given: HoldsLike, names: Names, counts: Array, kind: str) -> Array:
    """From `A=1, B=off` or a mapping: each node's level, or FREE if it is not named."""
    expect(given, str | Mapping, "nodes with their levels, such as {'A': 0} or “A=0, B=1”")
    levels = np.full(len(names), FREE)
    for word, setting in _pairs(given, names) if isinstance(given, str) else given.items():
        place = names.index(name := known_name(word, names, kind))
        words = {"off": 0, "low": 0, "on": 1} | ({"high": 1} if counts[place] == 2 else {})
        words |= {str(level): level for level in range(counts[place])}
        text = f"{float(setting):g}" if isinstance(setting, Real) else str(setting).lower()
        if (level := words.get(text)) is None:
            raise InputError(
                f"{excerpt(f'{name}={text}')} should be a node and a level from 0 to "
                f"{counts[place] - 1}, such as {name}=1."
            )
        if levels[place] not in (FREE, level):
            shown = given.strip() if isinstance(given, str) else f"{word}={text}"
            raise InputError(f"{excerpt(shown)} gives {name} two levels at once.")
        levels[place] = level
    return levels


def _pairs(text: str, names: Names) -> Iterator[tuple[str, str]]:
    check_length(text)
    for part in re.split(r"[,;&\r\n]| and |(?<==\d) +(?!and )", text):
        name, _, word = (piece.strip() for piece in part.rpartition("="))
        if part.strip() and not name:
            raise InputError(
                f"{excerpt(part.strip())} should be a node and a level, such as {names[0]}=1."
            )
        if name:
            yield name, word


def named(holds: Array, names: Names) -> dict[str, int]:
    return {name: level for name, level in zip(names, holds.tolist(), strict=True) if level != FREE}


def hold_words(holds: Array, evidence: Evidence, names: Names) -> str:
    """Such as “knock out Sox2; add FGF”."""
    steps: dict[str, list[str]] = {
        verb: [] for verb in ("knock out", "overexpress", "hold", "add", "leave out")
    }
    for name, level in named(holds, names).items():
        j = names.index(name)
        graded = name if evidence.counts[j] == 2 else f"{name} at level {level}"
        if not evidence.treatments[j]:
            verb = {0: "knock out", evidence.counts[j] - 1: "overexpress"}.get(level, "hold")
            steps[verb].append(graded if verb == "hold" else name)
        elif level:
            steps["add"].append(graded)
        elif evidence.control[j]:
            steps["leave out"].append(name)
    words = (f"{verb} {listing(nodes, 32)}" for verb, nodes in steps.items() if nodes)
    return "; ".join(words) or "the control: hold nothing"


def level_words(levels: Iterable[tuple[str, int]], is_switch: bool) -> str:
    """Such as “A and B on; C off”."""
    by_level: dict[int, list[str]] = {}
    for name, level in sorted(levels, key=lambda pair: -pair[1]):
        by_level.setdefault(level, []).append(name)
    return "; ".join(
        f"{listing(nodes, 32)} {('off', 'on')[level] if is_switch else f'at level {level}'}"
        for level, nodes in by_level.items()
    )
