"""Among equally efficient designs, Design takes one with little aliasing."""

from itertools import combinations

import numpy as np
import pytest

import doems
from doems.designs.searches.aberration import word_length_pattern


def best_runs(n, m, power=1, **options):
    terms = (power * np.eye(n, dtype=int)).tolist()
    best = doems.design(terms, n=n, m=m, over="reals", **options).designs[0]
    assert best.d_efficiency == 1
    return np.array(best.runs)


def pattern_by_definition(runs, lengths):
    """The squared means of the products of k columns of signs, summed for each k."""
    signs = (2 * runs - 1).T
    return [sum(np.prod(some, 0).mean() ** 2 for some in combinations(signs, k)) for k in lengths]


def test_the_pattern_is_that_of_the_definition():
    runs = np.random.default_rng(0).integers(0, 2, (10, 6))
    expected = pattern_by_definition(runs, range(1, 7))
    assert word_length_pattern(runs, [2] * 6) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("n", "m", "words"),
    [
        *((6, 16, [0, 3]), (7, 16, [0, 7]), (8, 16, [0, 14]), (9, 16, [4, 14])),
        *((7, 32, [0, 1]), (9, 32, [0, 6]), (10, 32, [0, 10]), (12, 24, [0, 55])),
    ],
)
def test_the_words_of_three_and_four_factors_are_the_fewest_possible(n, m, words):
    """The textbooks' fractions of minimum aberration, and the foldover of twelve runs."""
    assert pattern_by_definition(best_runs(n, m), (3, 4)) == pytest.approx(words)


def test_three_levels_reach_resolution_four():
    assert word_length_pattern(best_runs(4, 27, power=2), [3] * 4) == (0, 0, 0, 2)


def test_a_screen_is_doubled_by_its_foldover():
    runs = best_runs(11, 24, done=best_runs(11, 12).tolist())
    assert pattern_by_definition(runs, [3]) == pytest.approx([0])


def test_less_aberration_costs_no_efficiency_and_no_forbidden_run():
    found = doems.design("x1*x2, x3*x4, x5, x6", n=6, m=16, over="reals", forbidden="111111")
    assert found.designs[0].d_efficiency == 1
    assert (1,) * 6 not in found.designs[0].runs


def test_a_model_of_the_mean_alone_has_a_design():
    assert len(doems.design("1", n=2, m=3, over="reals").designs[0].runs) == 3
