from itertools import combinations, product

import pytest
from hypothesis import given, settings

import doems
from doems import PointSet
from doems.algebra import MonomialSet, RationalPointSet, closure, rank
from doems.budget import Meter
from doems.fans import degree_of, full_rank_models, has_full_rank
from doems.limits import MAX_FIELD
from tests.peers import CATALOGUE
from tests.strategies import point_sets


def models_by_brute_force(points):
    monomials = product(*(range(min(count, points.m)) for count in points.level_counts))
    staircases = (MonomialSet(s) for s in combinations(monomials, points.m))
    return {s for s in staircases if closure(s) == s and rank(s, points) == points.m}


@settings(max_examples=25)
@given(point_sets(spaces=[(2, 3), (3, 2), (5, 2)], most=4))
def test_the_models_are_the_staircases_with_full_rank(points):
    found = full_rank_models(points, most=1000)
    assert found.complete
    assert set(found.models) == models_by_brute_force(points)
    assert [degree_of(model) for model in found.models] == sorted(map(degree_of, found.models))


def test_a_full_rank_model_need_not_be_a_model_basis():
    rows = [row for row in CATALOGUE if row["classlabel"].startswith("2.4.8.")]
    surplus = []
    for row in rows[::20]:
        points = PointSet.parse(row["representative"], 2)
        models = set(map(str, full_rank_models(points, most=100).models))
        assert models >= set(row["bases"].split("; "))
        surplus.append(len(models) - len(row["bases"].split("; ")))
    assert any(surplus)


def test_a_capped_or_hurried_list_says_so():
    half = PointSet([x for x in product((0, 1), repeat=4) if sum(x) % 2 == 0], p=2)
    count = len(full_rank_models(half, most=1000).models)
    assert full_rank_models(half, most=count).complete
    capped = full_rank_models(half, most=count - 1)
    assert (len(capped.models), capped.complete) == (count - 1, False)
    assert not full_rank_models(half, most=1000, meter=Meter(0, 2**30)).complete


def test_a_full_factorial_has_its_one_model_without_a_long_search():
    points = PointSet(product((0, 1), repeat=6), p=2)
    assert full_rank_models(points, most=5) == ((doems.fan(points)[0].basis,), True)


def test_a_determinant_that_the_first_prime_divides_is_not_taken_for_zero():
    # Modulo MAX_FIELD these three points lie on a line.
    levels = [(0, 1, 2), (0, 1, 2 + MAX_FIELD)]
    points = RationalPointSet([(0, 0), (1, 1), (2, 2)], levels)
    assert has_full_rank([(1, 0), (0, 1)], points)
    assert set(full_rank_models(points, most=10).models) == models_by_brute_force(points)


@pytest.mark.parametrize(
    ("monomial", "expected"),
    [((1, 0, 1), False), ((1, 0, 0), True), ((0, 0, 0), True), ((10**9, 0, 0), False)],
)
def test_a_term_needs_its_divisors(monomial, expected):
    assert has_full_rank([monomial], PointSet.parse("000 100 110 111", p=2)) == expected
