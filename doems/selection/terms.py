"""The terms that a model can hold, and their columns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, combinations_with_replacement, product
from math import prod

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Monomial, Names
from doems.errors import InputError
from doems.selection.coding import Coding, values_at
from doems.selection.worksheet import Worksheet

# This holds every pair of 32 doses and their squares. Time and memory grow with its square.
MAX_TERM_COLUMNS = 750

# Terms of three factors are weighed only while there are at most this many for each run.
_TRIPLES_PER_RUN = 6


@dataclass(frozen=True)
class Terms:
    """They come in order of degree, and a term's columns are adjacent."""

    codings: tuple[Coding, ...]
    monomials: tuple[Monomial, ...]

    @property
    def factor_names(self) -> Names:
        return tuple(coding.factor.name for coding in self.codings)

    @cached_property
    def names(self) -> Names:
        return tuple(monomial.named(self.factor_names) for monomial in self.monomials)

    @cached_property
    def widths(self) -> Array:
        return np.array([_width(self.codings, monomial) for monomial in self.monomials])

    def place(self, term: int) -> slice:
        """Of its columns."""
        start = int(self.widths[:term].sum())
        return slice(start, start + int(self.widths[term]))

    def columns(self, values: Array, terms: Sequence[int] | None = None) -> Array:
        """[setting, column], for settings given as values [setting, factor]."""
        monomials = self.monomials if terms is None else [self.monomials[term] for term in terms]
        used = {part for monomial in monomials for part in _parts(monomial)}
        parts = {(i, power): self.codings[i].columns(values[:, i], power) for i, power in used}
        blocks = [np.empty((len(values), 0))]
        for monomial in monomials:
            block, *others = (parts[part] for part in _parts(monomial))
            for other in others:
                block = (block[:, :, None] * other[:, None, :]).reshape(len(values), -1)
            blocks.append(block)
        return np.hstack(blocks)

    def at(self, runs: Array, terms: Sequence[int] | None = None) -> Array:
        """The same, for settings given as the levels' numbers."""
        return self.columns(values_at(self.codings, runs), terms)

    @cached_property
    def spreads(self) -> Array:
        """For each term, how much the response varies if each of its coefficients is 1."""
        parts = {part for monomial in self.monomials for part in _parts(monomial)}
        spread = {(i, power): self.codings[i].spread(power) for i, power in parts}
        return np.array([prod(spread[part] for part in _parts(m)) for m in self.monomials])

    def by_level(self, term: int) -> tuple[list[str], Array]:
        """The words of a term's factors, and the matrix that gives a coefficient for each."""
        worded = [self.codings[i] for i, _ in _parts(self.monomials[term])]
        worded = [coding for coding in worded if coding.is_words]
        matrix: Array = np.ones((1, 1))
        for coding in worded:
            matrix = np.kron(matrix, coding.columns(coding.levels, 1))
        labels = product(*(coding.factor.labels for coding in worded))
        return [", ".join(words) for words in labels] if worded else [], matrix


@lru_cache(maxsize=4096)
def _parts(monomial: Monomial) -> tuple[tuple[int, int], ...]:
    """Each factor of a term, with its power."""
    return tuple((factor, power) for factor, power in enumerate(monomial) if power)


def _width(codings: tuple[Coding, ...], monomial: Monomial) -> int:
    return prod(len(codings[i].levels) - 1 for i, _ in _parts(monomial) if codings[i].is_words)


def terms_of(
    sheet: Worksheet, codings: tuple[Coding, ...], kept: Sequence[Monomial] = ()
) -> tuple[Terms, list[str]]:
    """Every term worth weighing on these runs, and the names of those that found no room."""
    for monomial in kept:
        _check_kept(monomial, codings)
    varied = [i for i, column in enumerate(sheet.runs.T) if np.ptp(column)]

    def term(*factors: int) -> Monomial:
        counts = Counter(factors)
        return Monomial(counts[i] for i in range(len(codings)))

    def room() -> int:
        return MAX_TERM_COLUMNS - sum(_width(codings, monomial) for monomial in chosen)

    chosen = {*kept, *map(term, varied)}
    if room() < 0:
        raise InputError(
            f"The factors' words and the terms to keep need {MAX_TERM_COLUMNS - room():,} "
            f"coefficients, and the limit is {MAX_TERM_COLUMNS}. Leave a factor out."
        )
    powers = [(i,) * k for i in varied for k in range(2, codings[i].highest_power + 1)]
    wanted = [term(*factors) for factors in (*combinations(varied, 2), *powers)]
    wanted.sort(key=lambda monomial: (_width(codings, monomial), monomial.degree))
    left_out, free = [], room()
    for monomial in (monomial for monomial in wanted if monomial not in chosen):
        free -= _width(codings, monomial)
        if free >= 0:
            chosen.add(monomial)
        else:
            left_out.append(monomial.named(sheet.space.names))
    triples = {term(*factors) for factors in _triples(sheet, codings, varied)} - chosen
    width = sum(_width(codings, monomial) for monomial in triples)
    if not left_out and width <= min(room(), _TRIPLES_PER_RUN * len(sheet.runs)):
        chosen |= triples
    ordered = sorted(sorted(chosen, reverse=True), key=lambda m: (m.degree, max(m)))
    return Terms(codings, tuple(ordered)), left_out


def _triples(
    sheet: Worksheet, codings: tuple[Coding, ...], varied: list[int]
) -> Iterator[tuple[int, ...]]:
    """Three factors, or a square times another factor."""
    for factors in combinations_with_replacement(varied, 3):
        distinct = sorted(set(factors))
        if len(distinct) == 3:
            yield factors
        elif len(distinct) == 2 and codings[factors[1]].highest_power > 1:
            # With its divisors, A²·B is six terms. On fewer pairs of levels, as with centre
            # points alone, it would be only a second name for one of them.
            pairs = sheet.runs[:, distinct] @ [1, len(codings[distinct[0]].levels)]
            if len(np.unique(pairs)) >= 6:
                yield factors


def _check_kept(monomial: Monomial, codings: tuple[Coding, ...]) -> None:
    for i, power in _parts(monomial):
        coding, factor = codings[i], codings[i].factor
        if power <= coding.highest_power:
            continue
        if coding.is_words:
            reason = f"{factor.name} is a factor of words, and has no powers"
        elif power >= len(factor.labels):
            reason = factor.has_only()
        else:
            reason = f"the highest power is {coding.highest_power}"
        name = monomial.named([coding.factor.name for coding in codings])
        raise InputError(f"{name} cannot be kept: {reason}.", "monomials")
