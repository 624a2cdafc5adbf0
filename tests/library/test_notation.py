"""Each reader gives a value that round-trips, or a clear error."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doems
from doems import InputError, PointSet
from doems.algebra.names import default_names, join_names, node_names
from doems.algebra.notation.terms import parse_monomials, parse_polynomials
from doems.budget import UNLIMITED, Meter
from doems.classes.labels import label_of, points_of
from tests.strategies import point_sets, typed_text

NAMES = default_names(3)
fuzzing = settings(max_examples=400)


@pytest.mark.parametrize(
    "text",
    ["{01,10}", "(0,1),(1,0)", "01 10", "[[0,1],[1,0]]", "01\n10", "1 0\n0 1", r"\{01, 10\}"],
)
def test_points_in_every_notation(text):
    assert str(PointSet.parse(text, p=2)) == "{01,10}"


@pytest.mark.parametrize("text", ["x1x2", "x_1*x_2", "X1 X2", "x₁x₂", "x_{2}^{1}·x1", "{x1*x2}"])
def test_monomials_in_every_notation(text):
    assert str(parse_monomials(text, NAMES)) == "{x1*x2}"


def test_minus_signs_and_like_terms():
    (polynomial,) = parse_polynomials("−x_1^{2} + x3 - 1 + x3", 3, NAMES)
    assert str(polynomial) == "2*x1^2+2*x3+2"


@given(point_sets())
def test_what_we_write_we_read(points):
    assert PointSet.parse(str(points), points.p) == points
    assert doems.parse_experiments(str(points), points.p).points == points
    assert points_of(label_of(points), Meter.start(UNLIMITED)) == points
    names, cone = default_names(points.n), doems.fan(points)[0]
    assert parse_monomials(str(cone.basis), names) == cone.basis
    read = parse_polynomials(str(cone.groebner_basis), points.p, names)
    assert [set(f.terms) for f in read] == [set(f.terms) for f in cone.groebner_basis]


def read_or_refuse(read, write, text):
    try:
        value = read(text)
    except InputError as error:
        assert 10 < len(str(error)) < 500
    else:
        assert read(write(value)) == value


@fuzzing
@given(typed_text, st.sampled_from([2, 5, 13]))
def test_any_text_as_points(text, p):
    read_or_refuse(lambda t: PointSet.parse(t, p), str, text)


@fuzzing
@given(typed_text)
def test_any_text_as_algebra(text):
    read_or_refuse(lambda t: parse_monomials(t, NAMES), str, text)
    read_or_refuse(
        lambda t: parse_polynomials(t, 3, NAMES), lambda fs: ",".join(map(str, fs)), text
    )


@fuzzing
@given(typed_text | st.lists(st.integers(0, 12).map(str), min_size=4, max_size=4).map(".".join))
def test_any_text_as_a_label(text):
    read_or_refuse(lambda t: points_of(t, Meter.start(UNLIMITED)), label_of, text)


@fuzzing
@given(st.lists(typed_text, min_size=1, max_size=3))
def test_any_names_survive_a_link(names):
    with suppress(InputError):
        names = node_names(names, len(names))
    if isinstance(names, tuple):
        assert node_names(join_names(names), len(names)) == names
