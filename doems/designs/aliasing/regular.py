"""Regular fractions: the designs that are a coset of a subgroup of Z_s^n, for a prime s.

An effect is a word, a vector w of Z_s^n, and its contrast is w·x. Two words are aliased when they
agree on the subgroup up to a multiple, and those that vanish on it make the defining relation.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import comb
from typing import Any

import numpy as np
from flint import nmod_mat

from doems._kernels.jit import Array
from doems.algebra import Monomial, Names, Point, all_points
from doems.designs.factors.space import Space
from doems.limits import is_prime
from doems.wording import count_of

# Past the first count, a defining relation lists only its generators. Alias chains take in effects
# of more and more factors until there would be more than the second.
_MOST_WORDS, _MOST_EFFECTS = 2048, 1000
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True)
class RegularFraction:
    """`words` are shortest first; where there are too many, only those of the generators.

    `word_lengths` counts all words by their length. `alias_chains` hold the effects of at most
    `chains_up_to` factors, and each starts with one of one or two.
    """

    levels: int
    factors: int
    generators: tuple[str, ...]
    words: tuple[str, ...]
    word_lengths: dict[int, int]
    alias_chains: tuple[str, ...]
    chains_up_to: int
    centre_points: bool

    @property
    def resolution(self) -> int:
        return min(self.word_lengths)

    @property
    def num_words(self) -> int:
        return sum(self.word_lengths.values())

    @property
    def defining_relation(self) -> str:
        return " = ".join(["I", *self.words, *["…"] * (len(self.words) < self.num_words)])

    @property
    def summary(self) -> str:
        size = f"{self.factors}-{len(self.generators)}".translate(_SUPERSCRIPTS)
        tens, ones = divmod(self.resolution, 10)
        numeral = "X" * tens + ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"][ones]
        meaning = {
            2: "some main effects are aliased with each other",
            3: "main effects are clear of each other, but not all are of two-factor interactions",
            4: "main effects are clear of two-factor interactions, but some of those are aliased "
            "with each other",
        }.get(self.resolution, "main effects and two-factor interactions are clear of each other")
        centre = ", with centre points" * self.centre_points
        return f"A regular {self.levels}{size} fraction of resolution {numeral}{centre}: {meaning}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "summary": self.summary,
            "generators": list(self.generators),
            "defining_relation": self.defining_relation,
            "resolution": self.resolution,
            "word_lengths": {str(length): count for length, count in self.word_lengths.items()},
            "alias_chains": list(self.alias_chains),
            "chains_up_to": self.chains_up_to,
        }

    def __repr__(self) -> str:
        return f"<RegularFraction: {count_of(self.num_words, 'word')}. {self.summary}>"


def regular_fraction(space: Space, runs: Sequence[Point]) -> RegularFraction | None:
    """None for any other design, a full factorial included. Constant factors are left out."""
    points = np.array(sorted(set(runs)))
    for rows in (points, _without_centre(space, points)):
        ranks = np.array([np.unique(column, return_inverse=True)[1] for column in rows.T]).T
        varying = np.flatnonzero(ranks.max(axis=0))
        sizes = set((ranks.max(axis=0)[varying] + 1).tolist())
        if len(sizes) == 1 and is_prime(s := sizes.pop()):
            names = tuple(space.names[i] for i in varying)
            coset = _Coset(ranks[:, varying], s, names)
            if len(rows) == s ** len(coset.basis) < s ** len(names):
                return coset.fraction(len(rows) < len(points))
    return None


def _without_centre(space: Space, points: Array) -> Array:
    """Without the runs at which all the three-level factors, two or more, are midway together."""
    middles = []
    for factor, column in zip(space.factors, points.T, strict=True):
        used = np.unique(column)
        if len(used) == 3 and sum(factor.values[x] for x in used) == 3 * factor.values[used[1]]:
            middles.append(column == used[1])
    centred = len(middles) > 1 and (np.array(middles) == middles[0]).all()
    return points[~middles[0]] if centred else points


class _Coset:
    def __init__(self, points: Array, s: int, names: Names) -> None:
        self.s, self.names, self.origin = s, names, points[0]
        self.members = (points - points[0]) % s
        reduced, rank = nmod_mat(self.members.tolist(), s).rref()
        self.basis = np.array([list(map(int, row)) for row in reduced.tolist()[:rank]])

    def fraction(self, centre_points: bool) -> RegularFraction:
        s, n = self.s, len(self.names)
        basic = (self.basis > 0).argmax(axis=1)
        added = np.setdiff1d(np.arange(n), basic)
        own, made_of = np.eye(n, dtype=np.int64)[added], np.zeros((len(added), n), np.int64)
        made_of[:, basic] = self.basis[:, added].T
        words = (made_of - own) % s
        if s ** len(added) <= _MOST_WORDS * (s - 1):
            words = (all_points(s, len(added)) @ words % s)[1:]
        distinct = {self._normal(word) for word in words}
        shortest = sorted(sorted(distinct, reverse=True), key=np.count_nonzero)
        up_to = 2
        while up_to < n and self._num_effects(up_to + 1) <= _MOST_EFFECTS:
            up_to += 1
        return RegularFraction(
            levels=s,
            factors=n,
            generators=tuple(map(self._chain, zip(own, made_of, strict=True))),
            words=tuple(self._signed(np.array(word), np.zeros(n, int)) for word in shortest),
            word_lengths=self._word_lengths(),
            alias_chains=tuple(self._chains(up_to)),
            chains_up_to=up_to,
            centre_points=centre_points,
        )

    def _normal(self, vector: Array) -> tuple[int, ...]:
        """Its multiple that starts with 1."""
        first = int(vector[(vector > 0).argmax()]) or 1
        return tuple((vector * pow(first, -1, self.s) % self.s).tolist())

    def _signed(self, word: Array, lead: Array) -> str:
        """With two levels, coded −1 and +1, a minus where its column is opposite to the lead's."""
        opposite = self.s == 2 and (word + lead) @ (1 - self.origin) % 2
        return "−" * int(opposite) + Monomial(word.tolist()).named(self.names)

    def _chain(self, words: Sequence[Array]) -> str:
        return " = ".join(self._signed(word, words[0]) for word in words)

    def _num_effects(self, up_to: int) -> int:
        return sum(comb(len(self.names), k) * (self.s - 1) ** (k - 1) for k in range(1, up_to + 1))

    def _chains(self, up_to: int) -> Iterator[str]:
        chains: dict[tuple[int, ...], list[Array]] = {}
        for size in range(1, up_to + 1):
            for nodes in combinations(range(len(self.names)), size):
                for powers in product(range(1, self.s), repeat=size - 1):
                    word = np.zeros(len(self.names), np.int64)
                    word[list(nodes)] = 1, *powers
                    chains.setdefault(self._normal(self.basis @ word % self.s), []).append(word)
        for contrast, words in chains.items():
            if any(contrast) and len(words) > 1 and np.count_nonzero(words[0]) <= 2:
                yield self._chain(words)

    def _word_lengths(self) -> dict[int, int]:
        """By the MacWilliams identities, from the runs' distances to the first."""
        s, n = self.s, len(self.names)
        distances = Counter(np.count_nonzero(self.members, axis=1).tolist())
        counts = {
            k: sum(
                count * (-1) ** j * (s - 1) ** (k - j) * comb(d, j) * comb(n - d, k - j)
                for d, count in distances.items()
                for j in range(k + 1)
            )
            // (len(self.members) * (s - 1))
            for k in range(1, n + 1)
        }
        return {length: count for length, count in counts.items() if count}
