"""A batch, one experiment at a time: each is the allowed one that adds most to those before."""

from collections.abc import Iterator, Sequence

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import row_keys
from doems.budget import Meter
from doems.networks.models.interface import Observer
from doems.networks.planning.allowed import Allowed, distinct
from doems.networks.planning.partition import Hypotheses, Partition, partitions

# Where the allowed experiments are too many to list, so many are sampled for each place in the
# batch. The best few are then improved by changing one node at a time, for so many steps.
_SAMPLED, _FEWEST_SAMPLED = 800, 128
_CLIMBERS, _MOST_STEPS = 4, 16
# Once the number of on/off rules times that of experiments passes this, the search shrinks in
# proportion, so that a plate on thirty nodes is still planned within seconds.
_FULL_EFFORT = 100_000
# A gain of fewer bits than this is rounding error.
_NO_GAIN = 1e-9


def choose_batch(
    questions: Sequence[Hypotheses],
    allowed: Allowed,
    *,
    count: int,
    done: Array,
    meter: Meter,
    first: Sequence[Array] = (),
    observers: Sequence[Observer] = (),
) -> Iterator[Array]:
    """Up to `count` different experiments, none of them `done`, beginning with those `first`."""
    by_network, random = partitions(questions, observers), np.random.default_rng(0)
    rules = by_network[0].rules
    effort = min(1, _FULL_EFFORT / (count * len(rules) * (rules.levels - 1) ** 2))
    for place in range(count):
        meter.check("planning")
        if place < len(first):
            point: Array | None = first[place]
        else:
            point = _best(by_network, allowed, done=done, effort=effort, random=random)
        if point is None:
            return
        yield point
        done = np.vstack([done, point])
        for partition in by_network:
            partition.split_by(point)
            partition.reopen_settled(random)


def _best(
    by_network: list[Partition],
    allowed: Allowed,
    *,
    done: Array,
    effort: float,
    random: np.random.Generator,
) -> Array | None:
    """The experiment with the largest mean gain over the sampled networks, if any has a gain."""

    def ranked(points: Array) -> tuple[Array, Array]:
        """Among equals, the experiment with the fewest nodes to set comes first."""
        gains = np.mean([partition.gains(points) for partition in by_network], axis=0)
        gains[np.isin(row_keys(points), row_keys(done))] = 0
        order = np.lexsort([np.count_nonzero(points, axis=1), -gains.round(9)])
        return points[order], gains[order]

    if allowed.listed is not None:
        points, gains = ranked(allowed.listed)
    else:
        points, gains = ranked(allowed.sample(max(_FEWEST_SAMPLED, int(effort * _SAMPLED)), random))
        for _ in range(max(2, round(_MOST_STEPS * effort**0.5)) if len(points) else 0):
            leading, reached = points[: max(1, round(effort * _CLIMBERS))], gains[0]
            nearby = allowed.kept(allowed.neighbours(leading))
            points, gains = ranked(distinct(np.concatenate([leading, nearby])))
            if gains[0] <= reached + _NO_GAIN:
                break
    return points[0] if len(points) and gains[0] > _NO_GAIN else None
