"""Nodes' names as the plain words that simulators accept."""

import re
import unicodedata
from collections.abc import Iterable

# Words that readers of .bnet files give a meaning of their own, in any case.
_RESERVED = {"targets", "factors", "true", "false", "and", "or", "not"}
_RESERVED |= {"all", "any", "maj", "sumis", "sumgt", "sumlt"}
# BoolNet takes these for operators even inside a longer word.
_TEMPORAL = re.compile("(time)(?=is|gt|lt)", re.IGNORECASE)
# bioLQM, which reads SBML for GINsim, strips this prefix.
_MISREAD = re.compile("s_")
# CellNOptR takes these for gates, or for a missing value.
MISREAD_BY_CELLNOPT = re.compile(r"and|AND|(?i:and)\d+$|NA$")


def identifiers(names: Iterable[str], misread: re.Pattern[str] = _MISREAD) -> dict[str, str]:
    """A distinct identifier, which starts with a letter, for each name. Plain names keep theirs.

    >>> list(identifiers(["IKKα", "NF-κB", "sumgt", "14-3-3"]).values())
    ['IKKalpha', 'NF_kappaB', 'n_sumgt', 'n_14_3_3']
    """
    wanted = {name: _word(name, misread) for name in names}
    chosen = {name: word for name, word in wanted.items() if name == word}
    for name, word in wanted.items():
        while name not in chosen:
            if word not in chosen.values():
                chosen[name] = word
            word += "_"
    return chosen


def _word(name: str, misread: re.Pattern[str]) -> str:
    letters = "".join(map(_in_ascii, unicodedata.normalize("NFKD", name)))
    word = _TEMPORAL.sub(r"\1_", re.sub(r"\W+", "_", letters).strip("_"))
    is_safe = word.lower() not in _RESERVED and not misread.match(word)
    return word if word[:1].isalpha() and is_safe else f"n_{word}"


def _in_ascii(character: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER .*?(\w+)", unicodedata.name(character, ""))
    if greek:
        letter = greek[2].lower().replace("lamda", "lambda")
        return letter if greek[1] == "SMALL" else letter.capitalize()
    return character if character.isascii() else ""
