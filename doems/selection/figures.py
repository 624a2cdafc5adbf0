"""The numbers behind Select's plots."""

from itertools import combinations, product
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.selection.aliases import NOTABLE
from doems.selection.model import Model

_MOST_INTERACTIONS = 4

# A plot shows at most so many levels along its axis and as lines, averaged over so many runs.
_MOST_ALONG, _MOST_LINES, _MOST_AVERAGED = 10, 6, 128


class Interaction(NamedTuple):
    """The expected response at each pair of levels, averaged over the other factors as run."""

    along: str
    across: str
    probability: float
    along_levels: tuple[str, ...]
    across_levels: tuple[str, ...]
    means: Array  # [level across, level along]


class Contrast(NamedTuple):
    term: str
    size: float
    quantile: float  # of the half-normal distribution
    selected: bool


class HalfNormal(NamedTuple):
    contrasts: tuple[Contrast, ...]  # the smallest first
    # Lenth's (1989) pseudo standard error: the slope along which contrasts of noise would lie.
    slope: float


class Figures(NamedTuple):
    interactions: tuple[Interaction, ...]
    half_normal: HalfNormal


def figures_of(model: Model) -> Figures:
    return Figures(_interactions(model), _half_normal(model))


def _interactions(model: Model) -> tuple[Interaction, ...]:
    """The pairs of factors that may interact, or else the likeliest pair."""
    chances: dict[tuple[int, ...], float] = {}
    for term, monomial in enumerate(model.terms.monomials):
        for pair in combinations(np.flatnonzero(monomial).tolist(), 2):
            chance = float(model.posterior.probability[term] * model.informed[term])
            chances[pair] = max(chances.get(pair, 0), chance)
    ranked = sorted(chances, key=lambda pair: -round(chances[pair], 3))[:_MOST_INTERACTIONS]
    shown = [pair for pair in ranked if chances[pair] >= NOTABLE] or ranked[:1]
    return tuple(_interaction(model, pair, chances[pair]) for pair in shown)


def _interaction(model: Model, pair: tuple[int, ...], probability: float) -> Interaction:
    space, runs = model.sheet.space, model.sheet.runs
    along, across = sorted(pair, key=lambda factor: -space.counts[factor])
    xs, lines = _some(space.counts[along], _MOST_ALONG), _some(space.counts[across], _MOST_LINES)
    runs = np.random.default_rng(0).permutation(runs)[:_MOST_AVERAGED]
    means = []
    for line, x in product(lines, xs):
        runs[:, along], runs[:, across] = x, line
        means.append(model.mean(runs).mean())
    return Interaction(
        along=space.names[along],
        across=space.names[across],
        probability=probability,
        along_levels=tuple(space.factors[along].labels[level] for level in xs),
        across_levels=tuple(space.factors[across].labels[level] for level in lines),
        means=np.reshape(means, (len(lines), len(xs))),
    )


def _some(count: int, most: int) -> list[int]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def _half_normal(model: Model) -> HalfNormal:
    """Each column in turn gets what the earlier ones leave, the selected terms first.

    No prior enters but through that order. In an orthogonal two-level design the order does not
    matter, and the sizes are the least-squares coefficients.
    """
    sheet, terms, selected = model.sheet, model.terms, model.selected
    order = sorted(range(len(terms.names)), key=lambda term: term not in selected)
    owners = np.repeat(order, terms.widths[order])
    columns = sheet.within_blocks(np.column_stack([terms.at(sheet.runs, order), sheet.values]))
    gram = columns.T @ columns / len(columns)
    sizes, whole = [], gram.diagonal().copy()
    for k, term in enumerate(owners.tolist()):
        if gram[k, k] > 1e-8 * max(whole[k], 1e-8):
            row = gram[k, k + 1 :] / np.sqrt(gram[k, k])
            gram[k + 1 :, k + 1 :] -= np.outer(row, row)
            sizes.append((abs(float(row[-1])), term))
    sizes.sort()
    contrasts = tuple(
        Contrast(
            term=terms.names[term],
            size=size,
            quantile=NormalDist().inv_cdf(0.5 + 0.5 * (rank + 0.5) / len(sizes)),
            selected=term in selected,
        )
        for rank, (size, term) in enumerate(sizes)
    )
    values = np.array([size for size, _ in sizes] or [0.0])
    inert = values[values <= 2.5 * 1.5 * np.median(values)]
    return HalfNormal(contrasts, 1.5 * float(np.median(inert)))
