"""The library as people call it from a notebook."""

import pickle

import numpy as np
import pytest

import doems
from doems import InputError, PointSet

POINTS = PointSet.parse("000 001 110", p=2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: doems.fan([[0, 1], [1, 0]]),
        lambda: doems.fan(POINTS, budget=5),
        lambda: doems.find_shift(POINTS, "111"),
        lambda: doems.find_shift(POINTS, POINTS)((0, 1, 1)),
        lambda: doems.equivalence_class(5),
        lambda: doems.linear_shift_matrix("01"),
        lambda: doems.buchberger_moller("01"),
        lambda: doems.Budget(None),
        lambda: doems.class_count(2, "2", 2),
        lambda: doems.fit(POINTS),
        lambda: doems.parse_experiments(None),
        lambda: doems.fan(POINTS)[0].groebner_basis[0]((0, 1)),
        lambda: "x3" in doems.fan(POINTS)[0].basis,
        lambda: PointSet.parse(None, 2),
        lambda: PointSet([(0.5, 1)], 2),
        lambda: PointSet([(float("nan"), 1)], 2),
        lambda: PointSet(["01", "10"], 2),
    ],
)
def test_wrong_arguments_are_input_errors(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize("dtype", [bool, float, np.uint8])
def test_arrays_of_whole_numbers(dtype):
    assert str(PointSet(np.eye(2, dtype=dtype), 2)) == "{01,10}"


def test_membership_and_equality():
    assert [point in POINTS for point in ("001", [0, 0, 1], (1, 1, 1))] == [True, True, False]
    fan = doems.fan(POINTS)
    assert fan == doems.fan(POINTS) == pickle.loads(pickle.dumps(fan))
    assert fan != doems.fan(PointSet.parse("000 001", p=2))
