"""The correlations between a design's effects, in floating point."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from doems.algebra import Monomial, Names, Point
from doems.designs.aliasing.model_matrix import Contrasts
from doems.designs.factors.space import Space
from doems.designs.interactions.listing import simplest_first
from doems.wording import listing

# The main effects and two-factor interactions of 12 factors.
_MOST_EFFECTS = 78


@dataclass(frozen=True)
class Correlations:
    """Of an effect whose column is constant they are None. `left_out` effects did not fit."""

    effects: tuple[Monomial, ...]
    matrix: tuple[tuple[float | None, ...], ...]
    left_out: int

    def summary(self, names: Names) -> str:
        named = [effect.named(names) for effect in self.effects]
        pairs = [(r, j, i) for i, row in enumerate(self.matrix) for j, r in enumerate(row[:i]) if r]
        constant = [name for i, name in enumerate(named) if self.matrix[i][i] is None]
        mean = f" Aliased with the mean: {listing(constant)}." if constant else ""
        if not pairs:
            return f"No two of these effects are correlated.{mean}"
        r, j, i = max(pairs, key=lambda pair: abs(pair[0]))
        mains = [k for k, effect in enumerate(self.effects) if effect.degree == 1]
        clear = mains[1:] and not any(j in mains and i in mains for _, j, i in pairs)
        count = f"{len(pairs):,} pairs of effects are correlated, none more than"
        return (
            f"{'The main effects are orthogonal. ' if clear else ''}"
            f"{count if pairs[1:] else 'The only correlated effects are'} {named[j]} and "
            f"{named[i]} (|r| = {abs(r):.2g}).{mean}"
        )

    def to_dict(self, names: Names) -> dict[str, Any]:
        return {
            "effects": [effect.named(names) for effect in self.effects],
            "matrix": list(map(list, self.matrix)),
            "left_out": self.left_out,
        }


def correlations(space: Space, runs: Sequence[Point], named: Iterable[Monomial]) -> Correlations:
    """Between the named terms, main effects, squares and two-factor interactions.

    Each is a product of polynomials that are orthogonal over the levels that were run, so a full
    factorial has no correlation.
    """
    used, columns = zip(*(np.unique(c, return_inverse=True) for c in np.array(runs).T), strict=True)
    n, counts = len(used), list(map(len, used))
    unit = np.eye(n, dtype=int)
    varying = [i for i in range(n) if counts[i] > 1]
    wanted = [
        *(unit[i] for i in varying),
        *(term for term in named if any(term) and all(map(int.__lt__, term, counts))),
        *(2 * unit[i] for i in varying if counts[i] > 2),
        *(unit[i] + unit[j] for i, j in combinations(varying, 2)),
    ]
    distinct = list(dict.fromkeys(Monomial(map(int, term)) for term in wanted))
    effects = simplest_first(distinct[:_MOST_EFFECTS])
    effects.sort(key=np.count_nonzero)
    values = [[f.values[x] for x in levels] for f, levels in zip(space.factors, used, strict=True)]
    matrix = Contrasts(values, effects).matrix(np.array(columns).T)
    matrix -= matrix.mean(axis=0)
    lengths = np.linalg.norm(matrix, axis=0)
    matrix /= np.where(lengths > 1e-9, lengths, np.nan)
    rounded = ((matrix.T @ matrix).round(4) + 0.0).tolist()
    rows = tuple(tuple(None if np.isnan(r) else r for r in row) for row in rounded)
    return Correlations(tuple(effects), rows, len(distinct) - len(effects))
