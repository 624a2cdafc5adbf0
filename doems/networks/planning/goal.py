"""Experiments chosen for what they should do to one node, rather than for what they would tell."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import Names, row_keys
from doems.arguments import known_name
from doems.budget import Meter
from doems.errors import InputError, excerpt, expect
from doems.networks.planning.allowed import Allowed, distinct

_DIRECTIONS = {
    **dict.fromkeys(("min", "minimum", "minimise", "minimize", "low", "lower", "lowest"), -1),
    **dict.fromkeys(("max", "maximum", "maximise", "maximize", "high", "raise", "highest"), 1),
}
# Where the allowed experiments are too many to list, this many are sampled. The best few are then
# improved by changing one node at a time, for at most this many rounds.
_SAMPLED, _LEADERS, _MOST_ROUNDS = 500, 6, 8
# Two expected values count as equal if they differ by less than this share of the largest move.
_NO_DIFFERENCE = 0.005


class Goal(NamedTuple):
    """`direction` is 1 to raise the node, and −1 to lower it."""

    node: str
    direction: int

    @property
    def verb(self) -> str:
        return "raise" if self.direction > 0 else "lower"

    def __str__(self) -> str:
        return f"{self.node}={'max' if self.direction > 0 else 'min'}"


def parse_goal(text: str, outputs: Names) -> Goal:
    """An output, and the way to move it.

    >>> parse_goal("viability = min", ("pERK", "Viability"))
    Goal(node='Viability', direction=-1)
    """
    expect(text, str, f"an output with min or max, such as “{outputs[-1]}=min”")
    parts = re.fullmatch(r"\s*(.*[^\s=:])[\s=:]+(\w+)\s*", " ".join(text[:500].split()))
    if not parts or parts[2].lower() not in _DIRECTIONS:
        raise InputError(
            f"{excerpt(text)} should be an output with min or max, such as {outputs[-1]}=min."
        )
    return Goal(known_name(parts[1], outputs, "output"), _DIRECTIONS[parts[2].lower()])


def furthest(
    progress: Callable[[Array], Array], allowed: Allowed, count: int, meter: Meter
) -> Array:
    """Up to `count` allowed experiments that make the most progress, the best first.

    `progress` says how far each experiment should move the node, in the direction that is wanted.
    An experiment that only adds something idle to a better one is left out.
    """
    points = allowed.listed
    if points is None:
        points, gains = _searched(progress, allowed, meter)
    else:
        gains = progress(points) if len(points) else np.zeros(0)
    if not (gains > 0).any():
        return points[:0]
    margin = _NO_DIFFERENCE * gains.max()
    chosen: list[int] = []
    for place in _best_first(points, gains):
        if len(chosen) == count or gains[place] <= margin:
            break
        is_within = ((points == points[place]) | (points == 0)).all(axis=1)
        is_within[place] = False
        if not (is_within & (abs(gains - gains[place]) <= margin)).any():
            chosen.append(place)
    return np.asarray(points[chosen])


def _best_first(points: Array, gains: Array) -> Array:
    """Among equals, the experiment with the fewest nodes to set comes first."""
    return np.lexsort([np.count_nonzero(points, axis=1), -gains.round(9)])


def _searched(
    progress: Callable[[Array], Array], allowed: Allowed, meter: Meter
) -> tuple[Array, Array]:
    """The experiments that a search tried, and their progress. It tries every single change."""
    sampled = allowed.sample(_SAMPLED, np.random.default_rng(0))
    single_changes = allowed.kept(allowed.neighbours(allowed.states[:_LEADERS]))
    points = distinct(np.concatenate([sampled, single_changes]))
    gains = progress(points) if len(points) else np.zeros(0)
    for _ in range(_MOST_ROUNDS):
        meter.check("planning")
        leaders = points[_best_first(points, gains)[:_LEADERS]]
        nearby = distinct(allowed.kept(allowed.neighbours(leaders)))
        if len(nearby):
            nearby = nearby[~np.isin(row_keys(nearby), row_keys(points))]
        if not len(nearby):
            break
        points, gains = np.concatenate([points, nearby]), np.append(gains, progress(nearby))
    return points, gains
