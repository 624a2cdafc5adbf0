"""Polynomials over GF(2) as rules in and, or and not."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from doems.algebra.polynomials import Polynomial, variables_of

MAX_VARIABLES = 8
SHORT_RULE = 10

# Pairs (variable, whether it is on) that must all hold.
Clause = tuple[tuple[int, bool], ...]


class Spelling(NamedTuple):
    conjunction: str
    disjunction: str
    negation: str
    constants: tuple[str, str]


WORDS = Spelling(" and ", " or ", "not ", ("always off", "always on"))
SYMBOLS = Spelling(" & ", " | ", "!", ("0", "1"))


def clauses_of(polynomial: Polynomial) -> list[Clause] | None:
    """A short (not always shortest) "or" of clauses; None past MAX_VARIABLES variables."""
    variables = variables_of(polynomial)
    if len(variables) > MAX_VARIABLES:
        return None
    masks = [
        sum(1 << k for k, i in enumerate(variables) if term[i]) for term, _ in polynomial.terms
    ]
    ones = {s for s in range(1 << len(variables)) if sum(s & m == m for m in masks) % 2}
    covers = {
        cube: {s for s in ones if s & ~cube[1] == cube[0]} for cube in _primes(ones, variables)
    }
    chosen: list[tuple[int, int]] = []
    while ones:
        # The state with the fewest options goes first, so essential clauses are always taken.
        state = min(sorted(ones), key=lambda s: sum(s in cover for cover in covers.values()))
        options = (cube for cube, cover in covers.items() if state in cover)
        chosen.append(
            max(options, key=lambda cube: (len(covers[cube] & ones), cube[1].bit_count()))
        )
        ones -= covers[chosen[-1]]
    clauses = (
        tuple((i, bool(on >> k & 1)) for k, i in enumerate(variables) if not free >> k & 1)
        for on, free in chosen
    )
    return sorted(clauses, key=lambda clause: (len(clause), clause))


def _primes(ones: set[int], variables: list[int]) -> list[tuple[int, int]]:
    """The prime implicants, as (bits that are on, bits that do not matter)."""
    cubes, primes = {(state, 0) for state in ones}, []
    while cubes:
        pairs = [
            (on, free, bit)
            for (on, free), bit in product(cubes, (1 << k for k in range(len(variables))))
            if not free & bit and (on ^ bit, free) in cubes
        ]
        primes += sorted(cubes - {(on, free) for on, free, _ in pairs})
        cubes = {(on & ~bit, free | bit) for on, free, bit in pairs}
    return primes


def spell(clauses: list[Clause], names: Sequence[str], spelling: Spelling) -> str:
    if clauses in ([], [()]):
        return spelling.constants[len(clauses)]
    parts = []
    for clause in clauses:
        # Negations last: “not A and B” could be read in two ways.
        ordered = sorted(clause, key=lambda literal: not literal[1])
        literals = (("" if on else spelling.negation) + names[i] for i, on in ordered)
        text = spelling.conjunction.join(literals)
        parts.append(f"({text})" if len(clause) > 1 and len(clauses) > 1 else text)
    return spelling.disjunction.join(parts)


def short_rule(polynomial: Polynomial, names: Sequence[str]) -> str | None:
    """The rule in words, if p = 2 and it takes at most SHORT_RULE mentions of nodes."""
    if polynomial.p != 2 or len(variables_of(polynomial)) > 6:
        return None
    clauses = clauses_of(polynomial)
    if clauses is None or sum(map(len, clauses)) > SHORT_RULE:
        return None
    return spell(clauses, names, WORDS)
