"""Boolean networks in BoolNet's .bnet format."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from doems.algebra import SYMBOLS, Names, Polynomial, clauses_of, spell
from doems.errors import InputError

# Words that readers of the format give a meaning of their own.
_RESERVED = {"targets", "factors", "true", "false", "and", "or", "not", "all", "any", "maj"}


def identifiers(names: Iterable[str]) -> dict[str, str]:
    """A distinct plain identifier for each name. Names that are plain already keep theirs."""
    wanted = {}
    for name in names:
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        word = re.sub(r"\W+", "_", letters).strip("_")
        wanted[name] = word if word[:1].isalpha() and word.lower() not in _RESERVED else f"n_{word}"
    chosen = {name: word for name, word in wanted.items() if name == word}
    for name, word in wanted.items():
        while name not in chosen:
            if word not in chosen.values():
                chosen[name] = word
            word += "_"
    return chosen


def bnet(p: int, variables: Names, rules: Mapping[str, Polynomial]) -> str:
    if p != 2:
        raise InputError(f"A .bnet file holds only on/off rules, and these have p = {p} levels.")
    safe = identifiers(dict.fromkeys([*variables, *rules]))
    inputs = [safe[name] for name in variables]
    lines = ["targets, factors"]
    for name in dict.fromkeys([*variables, *rules]):
        # An input that was not fitted keeps its level.
        lines.append(
            f"{safe[name]}, {_formula(rules[name], inputs) if name in rules else safe[name]}"
        )
    lines += [f"# {word} stands for {name!a}" for name, word in safe.items() if word != name]
    return "\n".join(lines) + "\n"


def _formula(polynomial: Polynomial, names: list[str]) -> str:
    clauses = clauses_of(polynomial)
    if clauses is not None:
        return spell(clauses, names, SYMBOLS)
    return _parity([f"({term.named(names, ' & ')})" for term, _ in polynomial.terms])


def _parity(terms: list[str]) -> str:
    """Exclusive or, split in halves so that the text grows only as the square of the terms."""
    if len(terms) == 1:
        return terms[0]
    left, right = _parity(terms[: len(terms) // 2]), _parity(terms[len(terms) // 2 :])
    return f"(({left} & !{right}) | (!{left} & {right}))"
