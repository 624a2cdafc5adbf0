"""Terms that no response on these runs could tell apart, and the runs that would."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Point
from doems.designs import Level
from doems.selection.candidates import NOTHING_FORBIDDEN, candidate_runs, neighbours
from doems.selection.model import Model

# A group of aliases is spoken of once the chance that one of them matters reaches this.
NOTABLE = 0.25

_MOST_NOTABLE = 12
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class AliasGroup:
    """Terms whose columns span the same space, once the blocks are taken out."""

    terms: tuple[int, ...]  # the likeliest first
    probability: float  # that at least one of them matters
    # The members that a reader would take seriously. A term of three factors is no rival to a
    # simpler term that the prior favours.
    rivals: tuple[int, ...]
    # For a notable group: runs that part all its members, even as a block of their own.
    parting: tuple[Point, ...] = ()


class Aliases(NamedTuple):
    """The same in the user's words."""

    terms: tuple[str, ...]
    probability: float
    parting_runs: tuple[Mapping[str, Level], ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "terms": list(self.terms),
            "probability": self.probability,
            "parting_runs": list(map(dict, self.parting_runs)),
        }


def notable_aliases(model: Model, groups: Sequence[AliasGroup]) -> tuple[Aliases, ...]:
    return tuple(
        Aliases(
            terms=tuple(model.terms.names[term] for term in group.terms),
            probability=round(group.probability, 6),
            parting_runs=tuple(map(model.sheet.setting, group.parting)),
        )
        for group in groups
        if group.parting
    )


def replaceable_terms(model: Model, groups: Sequence[AliasGroup]) -> frozenset[str]:
    """The notable terms that have a serious rival among their aliases."""
    serious = (group for group in groups if group.parting and len(group.rivals) > 1)
    return frozenset(model.terms.names[term] for group in serious for term in group.rivals)


def alias_groups(model: Model) -> list[AliasGroup]:
    """The likeliest first."""
    terms, posterior = model.terms, model.posterior
    columns = model.sheet.within_blocks(terms.at(model.sheet.runs))
    # Two spaces are equal if random vectors have the same projections on both.
    probes = np.random.default_rng(0).standard_normal((len(columns), 3))
    informed = np.flatnonzero(model.informed)
    shadows = np.array([_shadow(columns[:, terms.place(t)], probes) for t in informed.tolist()])
    groups, free = [], np.ones(len(informed), bool)
    for first in range(len(informed)):
        if not free[first]:
            continue
        same = np.abs(shadows - shadows[first]).max(axis=1) < _TOLERANCE
        free &= ~same
        if same.sum() > 1:
            members = sorted(informed[same].tolist(), key=lambda t: -posterior.probability[t])
            degree = max(2, terms.monomials[members[0]].degree)
            either = posterior.models[:, members].any(axis=1).mean()
            groups.append(
                AliasGroup(
                    terms=tuple(members),
                    probability=float(max(either, posterior.probability[members[0]])),
                    rivals=tuple(t for t in members if terms.monomials[t].degree <= degree),
                )
            )
    groups.sort(key=lambda group: (len(group.rivals) < 2, -round(group.probability, 3)))
    notable = [group for group in groups if group.probability >= NOTABLE][:_MOST_NOTABLE]
    return [
        replace(group, parting=_parting_runs(model, group.terms, columns, probes[:, 0]))
        if group in notable
        else group
        for group in groups
    ]


def _shadow(columns: Array, probes: Array) -> Array:
    return (probes.T @ columns @ np.linalg.lstsq(columns, probes, rcond=_TOLERANCE)[0]).ravel()


def _parting_runs(
    model: Model, members: Sequence[int], columns: Array, probe: Array
) -> tuple[Point, ...]:
    """Each member is fitted alone to one response. The fits agree on the runs so far.

    A new block has a level of its own, so only differences inside it count. The first run repeats
    an old one, and each further run splits the fits into as many sets as it can.
    """
    terms = model.terms
    start = model.sheet.runs[0]
    near = neighbours(model, start, NOTHING_FORBIDDEN)
    runs = np.vstack([start, near, candidate_runs(model, NOTHING_FORBIDDEN, most=256)])
    # Among equally good runs, the one with the fewest changes comes first.
    runs = runs[np.argsort((runs != start).sum(axis=1), kind="stable")]
    fits = np.column_stack(
        [
            terms.at(runs, [term]) @ np.linalg.lstsq(columns[:, terms.place(term)], probe)[0]
            for term in members
        ]
    )
    fits -= fits[0]
    apart = np.abs(fits[:, :, None] - fits[:, None, :]) > 1e-7 * np.abs(fits).max()
    chosen, together = [0], ~np.eye(len(members), dtype=bool)
    while (gains := (apart & together).sum(axis=(1, 2))).any():
        chosen.append(int(gains.argmax()))
        together &= ~apart[chosen[-1]]
    return tuple(map(tuple, runs[chosen].tolist()))
