from decimal import Decimal, localcontext
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import doems
from doems import Budget, PointSet
from doems.algebra.distance import distance_of
from doems.budget import UNLIMITED, Meter
from doems.classes.labels import label_of, points_of
from tests.peers import CATALOGUE, CLASS_COUNTS
from tests.strategies import point_sets, random_points, shifts_of


def precise_distance(points):
    with localcontext(prec=60):
        return round(sum(Decimal(sum(x * x for x in point)).sqrt() for point in points), 40)


@given(point_sets(spaces=[(2, 4), (2, 6), (3, 2), (3, 3), (5, 2), (11, 1)]))
def test_class_equals_brute_force(points):
    members = {member for row in doems.linear_shift_matrix(points) for member in row}
    found = doems.equivalence_class(points)
    assert sorted(found) == sorted(members)
    assert found.size == len(members)
    assert found.representative == min(members, key=lambda s: (precise_distance(s), s))
    assert points in found


def test_every_reference_label_decodes_to_its_class():
    for row in CATALOGUE:
        found = doems.equivalence_class(row["classlabel"])
        assert (found.classlabel, str(found.representative), str(found.size)) == (
            row["classlabel"],
            row["representative"],
            row["size"],
        )


def test_an_exact_tie_goes_to_the_first():
    winner = PointSet.parse("{0000,0001,0010,0101,0111,1010}", 2)
    loser = PointSet.parse("{0000,0001,0011,0100,0110,1011}", 2)
    assert winner.distance == loser.distance
    assert doems.equivalence_class(loser).representative == winner


def test_distances_closer_than_floating_point():
    # These offsets have equal sums of powers up to the third, so the roots differ by about 1e-19.
    a, b = ([10**6 + k for k in offsets] for offsets in ((0, 4, 7, 11), (1, 2, 9, 10)))
    with localcontext(prec=60):
        assert 0 < sum(Decimal(k).sqrt() for k in b) - sum(Decimal(k).sqrt() for k in a) < 1e-17
    assert distance_of(a) < distance_of(b)
    assert not distance_of(b) < distance_of(a)


def test_the_papers_shift_matrix():
    matrix = doems.linear_shift_matrix(PointSet.parse("(0,1),(1,0)", 3))
    assert [str(entry) for entry in matrix[1]] == ["{02,11}", "{00,11}", "{02,21}", "{00,21}"]
    assert len({entry for row in matrix for entry in row}) == 18


@given(st.data(), point_sets())
def test_find_shift(data, points):
    target = data.draw(shifts_of(points))(points)
    assert doems.find_shift(points, target)(points) == target


def test_the_same_bases_without_a_shift():
    a, b = PointSet.parse("00 10 20", 7), PointSet.parse("00 10 30", 7)
    assert doems.fan(a)[0].basis == doems.fan(b)[0].basis
    assert doems.find_shift(a, b) is None


def test_labels_count_subsets_in_order():
    for rank, subset in enumerate(combinations(product(range(3), repeat=2), 4), 1):
        assert label_of(PointSet(subset, 3)) == f"3.2.4.{rank}"
        assert points_of(f"3.2.4.{rank}", Meter.start(UNLIMITED)) == PointSet(subset, 3)


def test_a_label_of_thousands_of_digits():
    points = random_points(97, 32, 80)
    assert len(label_of(points)) > 4300
    assert points_of(label_of(points), Meter.start(UNLIMITED)) == points


@pytest.mark.parametrize("space", CLASS_COUNTS)
def test_class_counts(space):
    p, n = map(int, space.split("."))
    assert [doems.class_count(p, n, m) for m in range(1, p**n + 1)] == CLASS_COUNTS[space]


def test_a_representative_out_of_reach():
    with pytest.raises(doems.OutOfBudgetError, match="representative"):
        doems.equivalence_class(random_points(5, 32, 100), budget=Budget(seconds=0.05))
