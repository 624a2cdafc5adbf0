"""A network to hand on: a rule for each output, and weighted, signed edges."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar

from doems.algebra import Names, Polynomial, Sign
from doems.errors import InputError, excerpt

Rule = TypeVar("Rule")


class Arrow(NamedTuple):
    """`weight` is from 0 to 1, and `label` is its tooltip. `status` qualifies it."""

    source: str
    target: str
    sign: Sign
    weight: float
    label: str
    status: Literal["every", "some", "found", "undirected"] | None = None


class Network(NamedTuple):
    """`rules` are polynomials in `variables`, and take levels below `levels` to such levels.

    `edges` sum up all the rules that were weighed, not only these. `weights` says what their
    weights are: a share of bases is no probability.

    `lacking` are the well-supported edges that the rules do not have. `notes` are sentences on how
    faithful the rules are, which every format with room for a comment carries.
    """

    p: int
    levels: int
    variables: Names
    rules: Mapping[str, Polynomial]
    edges: Sequence[Arrow]
    weights: Literal["probability", "share_of_bases"] = "probability"
    treatments: Names = ()
    undirected: Sequence[Arrow] = ()
    lacking: Sequence[Arrow] = ()
    notes: Sequence[str] = ()

    def comments(self, mark: str) -> list[str]:
        """The notes as lines in ASCII, which every program reads."""
        plain = (note.encode("ascii", "backslashreplace").decode() for note in self.notes)
        return [f"{mark} {' '.join(note.split())}" for note in plain]

    @property
    def nodes(self) -> Names:
        """The variables, and then the outputs that are not among them."""
        return tuple(dict.fromkeys([*self.variables, *self.rules]))


def choose_rules(
    candidates: Mapping[str, Sequence[Rule]], numbers: Iterable[object] = (), noun: str = "rule"
) -> dict[str, Rule]:
    """One candidate for each output, by its number from 1; the first of each if none are given.

    >>> choose_rules({"A": ["B", "not C"], "B": ["A"]}, ["2", "1"])
    {'A': 'not C', 'B': 'A'}
    """
    given = [str(number).strip() for number in numbers] or ["1"] * len(candidates)
    if len(given) != len(candidates):
        raise InputError(
            f"Choose one {noun} number for each of {len(candidates)} outputs.", "choose"
        )
    chosen = {}
    for (name, rules), number in zip(candidates.items(), given, strict=True):
        if not (number.isdecimal() and len(number) < 10 and 1 <= int(number) <= len(rules)):
            raise InputError(
                f"{name} has {noun}s 1 to {len(rules)}, not {excerpt(number)}.", "choose"
            )
        chosen[name] = rules[int(number) - 1]
    return chosen
