"""Trying every design of one size."""

from math import comb
from typing import NamedTuple

import numpy as np

from doems._kernels.jit import Array
from doems.algebra import linear, subsets
from doems.budget import Meter
from doems.designs.searches.problem import Problem
from doems.fans import Walked, walk
from doems.search import MAX_SUBSETS, batch_size, with_points

# All the sets are held as one array, which may have this many entries.
_MAX_LEVELS_HELD = 20_000_000


class Found(NamedTuple):
    points: Array  # designs × m × n
    num_bases: Array
    complete: Array  # whether each count is exact


def can_try_all(problem: Problem, m: int) -> bool:
    if problem.free is None:
        return False
    count = comb(len(problem.free), m - len(problem.done))
    return count <= MAX_SUBSETS and count * m * problem.n <= _MAX_LEVELS_HELD


def cones_holding(problem: Problem, walked: Walked) -> Array:
    """For each cone, whether its basis holds the whole staircase."""
    wanted = set(problem.staircase)
    is_wanted = np.array([tuple(vector) in wanted for vector in walked.exponents.tolist()])
    return np.asarray(is_wanted[walked.bases].sum(axis=1) == len(wanted))


def try_all(problem: Problem, m: int, meter: Meter) -> tuple[Found, bool]:
    """The designs of m experiments, and whether the search got through them all."""
    assert problem.free is not None
    p, done = problem.p, len(problem.done)
    pool = np.concatenate([problem.done, problem.free]).astype(np.int8)
    values = linear.evaluate(problem.staircase, pool, p)
    designs, counts = [np.empty((0, m, problem.n), np.int8)], [np.empty(0, np.int64)]
    finished = True
    for chosen in subsets(len(problem.free), m - done, batch_size(m)):
        if meter.expired or not finished:
            finished = False
            break
        rows = with_points(np.arange(done), chosen + done)
        datasets = pool[rows[linear.ranks(values, rows, p) == len(values)]]
        walked = walk(datasets, p, meter)
        held_so_far = np.cumsum(cones_holding(problem, walked))[walked.ends - 1]
        works = np.flatnonzero(np.diff(held_so_far, prepend=0))
        designs.append(datasets[works])
        counts.append(walked.counts[works])
        finished = walked.cut_short_by is None
    num_bases = np.concatenate(counts)
    return Found(np.concatenate(designs), num_bases, np.ones(len(num_bases), bool)), finished
