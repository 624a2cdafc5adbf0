"""The design question, and its answer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from doems.algebra import (
    MonomialSet,
    Names,
    Point,
    closure,
    misplaced_names,
    node_names,
    parse_patterns,
    split_names,
)
from doems.budget import DEFAULT_BUDGET, Budget, Meter
from doems.errors import InputError
from doems.limits import MAX_M, check_limits
from doems.wording import count_of
from doems.workbench.arguments import (
    MonomialsLike,
    NamesLike,
    PointsLike,
    argument,
    monomials_from,
    points_from,
)
from doems.workbench.designs.exhaustive import Found, can_try_all, try_all
from doems.workbench.designs.heuristic import Search, count_bases
from doems.workbench.designs.problem import Problem
from doems.workbench.designs.ranking import Design, RankedDesigns


@dataclass(frozen=True, repr=False)
class Designs:
    """`designs` are best first. If there are none, `reason` says why.

    `monomials` are those asked for with their divisors, of which `added` were not asked for.
    """

    p: int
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

    @property
    def verdict(self) -> str:
        if not self.designs:
            return f"No design {'exists' if self.exhaustive else 'was found'}. {self.reason}"
        best = self.designs[0]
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
        return {
            "p": self.p,
            "variables": list(self.names),
            "verdict": self.verdict,
            "monomials": str(self.monomials),
            "added": str(self.added),
            "exhaustive": self.exhaustive,
            "reason": self.reason,
            "num_designs": len(self.designs),
            "fewest_active": self.fewest_active and _design_dict(self.fewest_active),
            "most_active": self.most_active and _design_dict(self.most_active),
            "notices": list(self.notices),
            "offset": offset,
            "designs": [_design_dict(design) for design in shown],
        }

    def __repr__(self) -> str:
        return f"<Designs: {self.verdict}>"


def _design_dict(design: Design) -> dict[str, Any]:
    return {
        "dataset": str(design.points),
        "num_bases": design.num_bases,
        "complete": design.complete,
        "active": design.active,
    }


def design(
    monomials: MonomialsLike,
    *,
    p: int,
    n: int | None = None,
    m: int | None = None,
    done: PointsLike = (),
    forbidden: str | Iterable[str | Sequence[int]] = (),
    names: NamesLike = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Designs:
    """Sets of m experiments that have these monomials in one model basis.

    Each holds the experiments `done`, and adds none that matches a `forbidden` point or pattern.
    Without m, the designs are as small as the search can make them. `names` can stand in for n.

    >>> found = design("Rkip*Kras, Raf1", p=2, n=3, names="Rkip Kras Raf1")
    >>> print(found.designs[0].points, found.most_active.points)
    {000,001,010,100,110} {001,011,101,110,111}
    """
    if n is None:
        if not names:
            raise InputError("Give the number of nodes, n, or their names.", "n")
        n = len(split_names(names) if isinstance(names, str) else names)
    check_limits(p, n, 1 if m is None else m)
    named = node_names(names, n)
    asked = _checked(monomials_from(monomials, named), p, named)
    already = points_from(done, p, n, "done")
    with argument("forbidden"):
        patterns = parse_patterns(forbidden, p, n)
    problem = Problem(p, named, closure(asked), np.array(already, int).reshape(-1, n), patterns)
    notices = misplaced_names(named)
    if problem.forbidden(problem.done).any():
        notices.append(
            "An experiment already done matches a setting that cannot be run. It is kept."
        )
    meter = Meter.start(budget)
    reason = problem.obstacle(m)
    found, exhaustive = (None, True) if reason else _search(problem, m, meter)
    ranked = RankedDesigns(found, p) if found else None
    fewest, most = ranked.extremes() if ranked else (None, None)
    return Designs(
        p=p,
        names=named,
        monomials=problem.staircase,
        added=MonomialSet(set(problem.staircase) - set(asked)),
        done=tuple(already),
        designs=ranked or (),
        fewest_active=fewest,
        most_active=most,
        exhaustive=exhaustive,
        reason=reason or (None if ranked else _why_none(m, exhaustive)),
        notices=tuple(notices),
    )


def _checked(asked: MonomialSet, p: int, names: Names) -> MonomialSet:
    if not asked:
        raise InputError("Name at least one interaction, such as x1*x2.", "monomials")
    for term in asked:
        if max(term) >= p:
            raise InputError(
                f"No experiments can identify {term.named(names)}: with p = {p} levels, "
                f"an exponent of {p} or more acts as a lower one.",
                "monomials",
            )
    return asked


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
