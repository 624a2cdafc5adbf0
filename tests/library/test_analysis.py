from itertools import combinations, product

import pytest
from hypothesis import given

import doems
from doems import Budget, PointSet
from tests.strategies import point_sets, random_points

SMALL = [(2, 2), (2, 3), (3, 2)]


def others(points):
    return [q for q in product(range(points.p), repeat=points.n) if q not in set(points)]


def num_bases(points, added):
    return len(doems.fan(PointSet([*points, *added], points.p)))


@given(point_sets())
def test_interactions_are_counted_over_the_fan(points):
    analysis = doems.analyze(points)
    assert analysis.shift(points) == analysis.equivalence_class.representative
    for found in analysis.interactions:
        count = sum(found.monomial in cone.basis for cone in analysis.fan)
        status = {0: "none", len(analysis.fan): "every"}.get(count, "some")
        assert (found.num_bases, found.status) == (count, status)


def test_full_rank_is_weaker_than_being_in_a_basis():
    (check,) = doems.analyze(PointSet.parse("00 11", p=2), monomials="x1*x2").checks
    assert (check.identifiable, check.in_a_basis) == (True, False)


def test_a_partial_analysis_marks_its_count_of_bases():
    analysis = doems.analyze(random_points(2, 16, 40), budget=Budget(0.2))
    assert not analysis.complete
    assert "at least" in analysis.verdict
    assert {found.status for found in analysis.interactions} == {"every", "some", "none"}


def test_the_fan_is_given_without_the_representative():
    line = PointSet([[(x * (i + 1)) % 97 for i in range(12)] for x in range(90)], p=97)
    analysis = doems.analyze(line, budget=Budget(megabytes=20))
    assert analysis.to_dict(limit=1)["classlabel"] is None
    assert (analysis.complete, len(analysis.fan)) == (True, 12)


def test_names_that_look_like_other_variables_get_a_notice():
    (notice,) = doems.analyze(PointSet.parse("00 10", p=2), names="x2,x1").notices
    assert "Your “x2” is x1 there" in notice


def test_the_papers_table_of_added_points():
    found = doems.next_experiments(PointSet.parse("000 001 010 100 110", p=2)).to_dict()
    assert [(c["point"], c["num_bases"], c["new_monomials"]) for c in found["candidates"]] == [
        ("011", 1, "{x2*x3}"),
        ("101", 1, "{x1*x3}"),
        ("111", 2, "{x2*x3,x1*x3}"),
    ]


@given(point_sets([*SMALL, (2, 4)]))
def test_next_experiments_equal_brute_force(points):
    found = doems.next_experiments(points)
    assert found.exhaustive
    counts = {q: num_bases(points, [q]) for q in others(points)}
    assert {c.point: c.num_bases for c in found.candidates} == counts
    assert [c.num_bases for c in found.candidates] == sorted(counts.values())
    added = found.completion.points
    assert (found.completion.minimal, num_bases(points, added)) == (True, 1)
    for size in range(len(added)):
        assert all(num_bases(points, fewer) > 1 for fewer in combinations(others(points), size))


@pytest.mark.parametrize("shape", [(2, 20, 4), (7, 6, 3)])
def test_a_large_space_gives_the_best_found(shape):
    points = random_points(*shape)
    found = doems.next_experiments(points, budget=Budget(1.5))
    assert not found.exhaustive
    assert "found" in found.verdict
    assert num_bases(points, found.completion.points) == 1
