from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doems
from doems import Budget, InputError, PointSet


@st.composite
def problems(draw, spaces):
    p, n = draw(st.sampled_from(spaces))
    levels = st.integers(0, p - 1)
    sparse = st.dictionaries(st.integers(0, n - 1), levels, min_size=1, max_size=2)
    monomials = [
        [f.get(i, 0) for i in range(n)] for f in draw(st.lists(sparse, min_size=1, max_size=2))
    ]
    patterns = draw(
        st.lists(sparse | st.fixed_dictionaries(dict.fromkeys(range(n), levels)), max_size=2)
    )
    return {
        "monomials": monomials,
        "p": p,
        "n": n,
        "m": draw(st.none() | st.integers(1, min(p**n, 9))),
        "done": draw(st.lists(st.tuples(*[levels] * n), max_size=2, unique=True)),
        "forbidden": ["".join(str(f.get(i, "*")) for i in range(n)) for f in patterns],
    }


def is_valid(points, problem):
    def banned(point):
        patterns = problem["forbidden"]
        return any(all(c in ("*", str(x)) for c, x in zip(f, point, strict=True)) for f in patterns)

    done, wanted = set(problem["done"]), set(map(tuple, problem["monomials"]))
    return (
        done <= set(points)
        and problem["m"] in (None, points.m)
        and not any(map(banned, set(points) - done))
        and any(wanted <= set(cone.basis) for cone in doems.fan(points))
    )


def test_the_papers_designs():
    found = doems.design("Rkip*Kras, Raf1", p=2, names="Rkip Kras Raf1")
    assert str(found.added) == "{1,x2,x1}"
    assert (len(found.designs), found.exhaustive) == (32, True)
    assert (
        str(found.designs[0].points) == str(found.fewest_active.points) == "{000,001,010,100,110}"
    )
    assert str(found.most_active.points) == "{001,011,101,110,111}"


@given(problems([(2, 2), (2, 3), (3, 2)]))
def test_exhaustive_answers_equal_brute_force(problem):
    p, n = problem["p"], problem["n"]
    expected = []
    for m in range(1, p**n + 1):
        sets = (PointSet(chosen, p) for chosen in combinations(product(range(p), repeat=n), m))
        expected = expected or [points for points in sets if is_valid(points, problem)]
    expected.sort(key=lambda points: (len(doems.fan(points)) > 1, points.distance, points))
    found = doems.design(**problem)
    assert found.exhaustive
    assert [design.points for design in found.designs] == expected
    assert bool(found.reason) != bool(expected)


@settings(max_examples=25)
@given(problems([(2, 7), (3, 5), (2, 18), (5, 4)]))
def test_every_design_has_the_monomials_and_obeys_the_constraints(problem):
    found = doems.design(**problem, budget=Budget(0.5))
    assert found.designs or found.reason
    for design in [*found.designs[:5], *found.designs[-3:]]:
        assert is_valid(design.points, problem)
        assert design.num_bases == len(doems.fan(design.points)) or not design.complete


def test_a_large_network_starts_from_the_staircase():
    found = doems.design("x1*x2, x30", p=2, n=30, budget=Budget(2))
    assert not found.exhaustive
    assert (found.designs[0].points.is_staircase, found.designs[0].num_bases) == (True, 1)


@pytest.mark.parametrize(
    ("constraints", "reason"),
    [({"m": 3}, "4 terms"), ({"forbidden": "11*"}, "x1·x2 cannot be told apart")],
)
def test_no_design_has_a_reason(constraints, reason):
    assert reason in doems.design("x1*x2", p=2, n=3, **constraints).verdict


def test_a_power_that_no_experiment_can_identify():
    with pytest.raises(InputError, match="No experiments can identify x1\\^2"):
        doems.design("x1^2", p=2, n=2)
