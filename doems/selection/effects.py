"""Each term's probability and size, and the likeliest models."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from doems.selection.aliases import AliasGroup
from doems.selection.model import COVERAGE, Model

_MODELS_LISTED = 10


class Size(NamedTuple):
    """A coefficient with its interval. A factor of words has one for each `level`."""

    level: str
    coefficient: float
    low: float
    high: float


@dataclass(frozen=True)
class Effect:
    """Its sizes are for factors scaled to −1 … 1, given that the term matters."""

    term: str
    powers: Mapping[str, int]
    probability: float
    sizes: tuple[Size, ...]
    aliases: tuple[str, ...]
    # False if the term does not vary inside any block, so that its probability is the prior's.
    informed: bool

    def to_dict(self) -> dict[str, Any]:
        def each(name: str) -> float | dict[str, float]:
            by_level = {size.level: getattr(size, name) for size in self.sizes}
            return by_level if len(self.sizes) > 1 else by_level[""]

        return {
            "term": self.term,
            "powers": dict(self.powers),
            "probability": self.probability,
            **{name: each(name) for name in ("coefficient", "low", "high")},
            "aliases": list(self.aliases),
        }


class RivalModel(NamedTuple):
    terms: tuple[str, ...]
    probability: float


def rounded(value: float, scale: float) -> float:
    """To a millionth of the scale, which hides the last digits' dependence on the processor."""
    return round(float(value), 6 - int(np.floor(np.log10(scale)))) + 0.0


def effects_of(model: Model, groups: Sequence[AliasGroup]) -> tuple[Effect, ...]:
    """The likeliest first, and among the equally likely the largest."""
    terms, scale, ranked = model.terms, float(np.ptp(model.sheet.values)), []
    group_of = {term: group.terms for group in groups for term in group.terms}
    constant = ("the blocks",) if len(model.sheet.block_names) > 1 else ("the mean",)
    for term, draws in model.posterior.given_that_it_matters.items():
        levels, matrix = terms.by_level(term)
        by_level = draws @ matrix.T
        ends = np.quantile(by_level, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2], axis=0)
        sizes = tuple(
            Size(level, *(rounded(figure, scale) for figure in figures))
            for level, *figures in zip(levels or [""], by_level.mean(axis=0), *ends, strict=True)
        )
        aliases = tuple(terms.names[other] for other in group_of.get(term, ()) if other != term)
        powers = zip(terms.factor_names, terms.monomials[term], strict=True)
        effect = Effect(
            term=terms.names[term],
            powers={name: power for name, power in powers if power},
            probability=round(float(model.posterior.probability[term]), 6),
            sizes=sizes,
            aliases=aliases if model.informed[term] else constant,
            informed=bool(model.informed[term]),
        )
        largest = max(abs(size.coefficient) for size in sizes)
        ranked.append((-min(effect.probability, 0.995), -largest, term, effect))
    return tuple(effect for *_, effect in sorted(ranked))


def likeliest_models(model: Model) -> tuple[RivalModel, ...]:
    drawn = model.posterior.models
    counts = Counter(tuple(np.flatnonzero(row).tolist()) for row in drawn)
    return tuple(
        RivalModel(tuple(model.terms.names[term] for term in terms), round(count / len(drawn), 4))
        for terms, count in counts.most_common(_MODELS_LISTED)
    )
