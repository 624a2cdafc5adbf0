"""The design question, and its answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from doems.algebra import LevelsLike, MonomialSet, Names, Point, SettingsLike, misplaced_names
from doems.arguments import MonomialsLike, NamesLike
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.designs.aliasing.correlations import Correlations, correlations
from doems.designs.aliasing.regular import RegularFraction, regular_fraction
from doems.designs.factors.sheets import RunSheet, run_sheet
from doems.designs.factors.space import Space, never_used
from doems.designs.searches.efficient import efficient_designs, notices_on
from doems.designs.searches.exhaustive import Found, can_try_all, try_all
from doems.designs.searches.heuristic import Search, count_bases
from doems.designs.searches.posing import posed
from doems.designs.searches.problem import Problem
from doems.designs.searches.ranking import Design, RankedDesigns
from doems.designs.searches.runs_done import DoneLike
from doems.errors import InputError
from doems.limits import MAX_M
from doems.reading import Experiments
from doems.results import Result
from doems.wording import count_of


@dataclass(frozen=True, repr=False)
class Designs(Result):
    """`designs` are best first. If there are none, `reason` says why.

    `monomials` are those asked for with their divisors, of which `added` were not asked for.
    Points number each factor's levels from 0, and `space` has the levels themselves. Over the
    reals `p`, `fewest_active` and `most_active` are None.
    """

    p: int | None
    names: Names
    monomials: MonomialSet
    added: MonomialSet
    done: tuple[Point, ...]
    designs: Sequence[Design]
    fewest_active: Design | None
    most_active: Design | None
    exhaustive: bool
    reason: str | None
    notices: tuple[str, ...]
    _space: Space | None = None
    # Whether the same question would give the same designs again.
    _repeatable: bool = False
    # The table of the experiments done, if they came in one.
    _table: Experiments | None = None

    def _is_repeatable(self) -> bool:
        return self._repeatable

    def _work_out(self) -> tuple[object, ...]:
        return self.fraction, self.correlations

    @property
    def space(self) -> Space:
        return self._space or Space.numbered(self.names, self.p or 0)

    @cached_property
    def fraction(self) -> RegularFraction | None:
        """Of the best design, if it is a regular fraction."""
        return regular_fraction(self.space, self.designs[0].runs) if self.designs else None

    @cached_property
    def correlations(self) -> Correlations | None:
        """In the best design."""
        if not self.designs:
            return None
        return correlations(self.space, self.designs[0].runs, self.monomials)

    def sheet(self, index: int = 0) -> RunSheet:
        """The header and rows of a design, with the outcomes so far and the others to fill in."""
        if not self.designs:
            raise InputError(self.verdict)
        return design_sheet(self, self.designs[index])

    @property
    def verdict(self) -> str:
        if not self.designs:
            return f"No design {'exists' if self.exhaustive else 'was found'}. {self.reason}"
        best = self.designs[0]
        if best.d_efficiency is not None:
            terms = count_of(len(self.monomials), "term")
            can = f"{count_of(len(best.runs), 'run')} can estimate the model's {terms}"
            if best.d_efficiency == 1:
                return f"{can} with a D-efficiency of 100%: no design of this size does better."
            return (
                f"{can}. The best design{'' if self.exhaustive else ' found'} has a D-efficiency "
                f"of {best.efficiency_text}."
            )
        found = (
            f"{count_of(len(self.designs), 'design')} of {count_of(best.points.m, 'experiment')}"
        )
        leaves = count_of(best.num_bases, "model basis", best.complete)
        if self.exhaustive:
            return f"{found} can identify these interactions. The best leaves {leaves}."
        return f"A partial search found {found}. The best found leaves {leaves}."

    def to_dict(self, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        """The JSON form, with `limit` designs from `offset` on."""
        shown = self.designs[offset : None if limit is None else offset + limit]
        space = self.space
        return {
            **space.to_dict(),
            "verdict": self.verdict,
            "monomials": str(self.monomials),
            "added": str(self.added),
            "exhaustive": self.exhaustive,
            "reason": self.reason,
            "num_designs": len(self.designs),
            "fewest_active": self.fewest_active and _design_dict(self.fewest_active, space),
            "most_active": self.most_active and _design_dict(self.most_active, space),
            "notices": list(map(str, self.notices)),
            "fraction": self.fraction and self.fraction.to_dict(),
            "offset": offset,
            "designs": [_design_dict(design, space) for design in shown],
        }

    def __repr__(self) -> str:
        return f"<Designs: {self.verdict}>"


def design_sheet(found: Designs, chosen: Design) -> RunSheet:
    if found.p:
        new = [point for point in chosen.runs if point not in found.done]
    else:
        new = list(chosen.runs[len(found.done) :])
    return run_sheet(found.space, found.done, new, found._table)


def _design_dict(design: Design, space: Space) -> dict[str, Any]:
    entry = {
        "dataset": space.set_text(sorted(design.runs)),
        "num_bases": design.num_bases,
        "complete": design.complete,
        "active": design.active if space.p else None,
    }
    if space.p:
        return entry
    runs = [list(space.setting(run)) for run in design.runs]
    return entry | {"d_efficiency": design.d_efficiency, "runs": runs}


def design(
    monomials: MonomialsLike,
    *,
    p: int | None = None,
    n: int | None = None,
    m: int | None = None,
    done: DoneLike = (),
    forbidden: SettingsLike = (),
    names: NamesLike = None,
    over: str = "field",
    levels: LevelsLike = None,
    seed: int | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Designs:
    """Sets of m experiments that have these monomials in one model basis.

    Each holds the experiments `done`, and adds none that matches a `forbidden` point or pattern.
    Without m, the designs are as small as the search can make them. `names` can stand in for n.

    >>> found = design("Rkip*Kras, Raf1", p=2, n=3, names="Rkip Kras Raf1")
    >>> print(found.designs[0].points, found.most_active.points)
    {000,001,010,100,110} {001,011,101,110,111}

    With `over="reals"`, they are the m runs in which least squares estimates the monomials and
    their divisors best, by D-efficiency, in an order drawn from `seed`. A factor has the `levels`
    given, or p of them, or those of the table `done`, or else as many as its terms need.

    >>> levels = {"Medium": ["LB", "M9"], "Dose": [0, 5, 20]}
    >>> design("Medium, Dose^2", over="reals", levels=levels, m=6).designs[0].d_efficiency
    1.0
    """
    problem, asked, notices, table = posed(
        monomials,
        over=over,
        p=p,
        n=n,
        m=m,
        names=names,
        levels=levels,
        done=done,
        forbidden=forbidden,
    )
    space, already = problem.space, tuple(map(tuple, problem.done.tolist()))
    notices += misplaced_names(space.names)
    if problem.forbidden(problem.done).any():
        notices.append(
            "An experiment already done matches a setting that cannot be run. It is kept."
        )
    meter, reason = Meter.start(budget), problem.obstacle(m)
    designs: Sequence[Design] = ()
    fewest, most, exhaustive, unhurried = None, None, True, False
    if not reason and space.p:
        found, exhaustive = _search(problem, m, meter)
        if found:
            designs = ranked = RankedDesigns(found, space.p)
            fewest, most = ranked.extremes()
            notices += never_used(space, already, [*designs[0].points, *most.points])
    elif not reason:
        searching = meter.share(0.85)
        designs = efficient_designs(problem, m or problem.least_size, seed, searching)
        unhurried = not searching.expired
        exhaustive = len(already) == (m or problem.least_size)
        notices += notices_on(designs[0], problem) if designs else []
    return Designs(
        p=space.p or None,
        names=space.names,
        monomials=problem.staircase,
        added=MonomialSet(set(problem.staircase) - set(asked)),
        done=already,
        designs=designs,
        fewest_active=fewest,
        most_active=most,
        exhaustive=exhaustive,
        reason=reason or (None if designs else _why_none(m, exhaustive)),
        notices=tuple(notices),
        _space=space,
        _table=table,
        _repeatable=exhaustive or unhurried,
    )


def _search(problem: Problem, m: int | None, meter: Meter) -> tuple[Found | None, bool]:
    """The designs of the first size that has any, and whether nothing was left untried."""
    available = (
        problem.p**problem.n if problem.free is None else len(problem.free) + len(problem.done)
    )
    sizes = [m] if m else range(problem.least_size, min(available, MAX_M) + 1)
    exhaustive, search, searching = True, None, meter.share(0.6)
    for size in sizes:
        parts = []
        if can_try_all(problem, size) and not searching.expired:
            found, finished = try_all(problem, size, searching.share(0.8))
            parts += [found] if len(found.points) else []
            if finished and parts:
                return found, exhaustive
            if finished:
                continue
        exhaustive = False
        search = search or Search(problem, searching.share(0.5))
        if designs := search.of_size(size, searching):
            parts.append(count_bases(designs, problem.p, meter))
        if parts:
            return Found(*map(np.concatenate, zip(*parts, strict=True))), False
    return None, exhaustive


def _why_none(m: int | None, exhaustive: bool) -> str:
    if not exhaustive:
        return "The search was partial. Allow more experiments, more settings or more time."
    which = f"set of {m} experiments" if m else "set of experiments"
    return (
        f"Every allowed {which} was tried, and none has all these terms in one model basis. "
        f"Allow more {'experiments or more ' if m else ''}settings."
    )
