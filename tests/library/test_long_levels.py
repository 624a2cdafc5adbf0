"""Exact work over Q keeps to its budget, however many digits the levels have."""

import pickle
import random
from itertools import product

import pytest

import doems
from doems import Budget
from doems.algebra import RationalPointSet, dependencies, rank, rationals
from doems.budget import UNLIMITED, Meter
from doems.fans import cone_dict, degree_of, groebner, is_written_whole, polynomial_texts
from doems.limits import prime_above


def long_levels(count, seed):
    generator = random.Random(seed)
    return [generator.randrange(10**30) for _ in range(count)]


def scattered(m):
    return RationalPointSet([(k, k) for k in range(m)], [long_levels(m, 1), long_levels(m, 2)])


def test_polynomials_written_in_the_call_are_the_true_ones_and_outlast_pickling(monkeypatch):
    points = scattered(12)
    expected = [cone_dict(cone) for cone in doems.fan(points)]
    monkeypatch.setattr(groebner, "rational_texts", None)
    analysis = pickle.loads(pickle.dumps(doems.analyze(points)))
    assert analysis.to_dict()["bases"] == expected
    assert not analysis.notices


def test_a_grid_keeps_its_short_polynomials_however_large_its_determinant():
    grid = RationalPointSet(product(range(16), repeat=2), [long_levels(16, 1), long_levels(16, 2)])
    (cone,) = doems.analyze(grid, budget=Budget(seconds=20)).fan
    assert is_written_whole(cone)
    assert [text.count("x") for text in polynomial_texts(cone)] == [16, 16]


def test_what_would_not_fit_is_left_out_and_the_least_degree_is_still_found():
    analysis = doems.analyze(scattered(91), budget=Budget(seconds=0.5))
    first = analysis.fan.by_degree[0]
    assert degree_of(first.basis) == sum(k * (k + 1) for k in range(13))
    assert cone_dict(first)["groebner_basis"] is None
    assert "are left out" in analysis.notices[0]


def test_an_alias_that_there_is_no_time_to_prove_says_so():
    levels = long_levels(90, 1)
    points = RationalPointSet([(k, k) for k in range(90)], [levels, long_levels(90, 2)])
    terms = [(power, 0) for power in range(60)]
    assert dependencies(terms, points, Meter(0, 2**30)) == ({}, True)
    parabola = RationalPointSet(points.points, [range(90), [k**2 + k for k in range(90)]])
    terms = [(power, 0) for power in range(81)] + [(0, 40)]
    assert dependencies(terms, parabola, Meter(0, 2**30)) == ({81: list(range(40, 81))}, False)
    assert dependencies(terms, parabola, Meter.start(UNLIMITED)).proved


@pytest.mark.parametrize("seed", range(20))
def test_no_accident_of_a_small_prime_is_taken_for_a_dependency(seed, monkeypatch):
    generator = random.Random(seed)
    levels = [[f"{x}/2" for x in generator.sample(range(-9, 10), 4)] for _ in range(2)]
    points = RationalPointSet(generator.sample(list(product(range(4), repeat=2)), 6), levels)
    terms = generator.sample(list(product(range(4), repeat=2)), 8)
    expected = dependencies(terms, points, Meter.start(UNLIMITED))
    assert len(expected.needs) == len(terms) - rank(terms, points)
    monkeypatch.setattr(rationals, "_prime_below", lambda p: prime_above(p if p < 10**6 else 1))
    assert dependencies(terms, points, Meter.start(UNLIMITED)) == expected
