"""Analyze and Next for a regression, against NumPy's least squares and the textbook's fractions."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import doems
from doems import InputError, PointSet, parse_experiments
from doems.algebra import RationalPointSet
from doems.reading import is_routine


def table(names, rows, **options):
    lines = [",".join(map(str, row)) for row in (names, *rows)]
    return parse_experiments("\n".join(lines), **options)


def fraction(basic, *generators, extra=()):
    """A generator is a sign and the basic factors that it multiplies."""
    rows = [
        [*run, *(sign * np.prod([run[i] for i in word]) for sign, *word in generators)]
        for run in product((-1, 1), repeat=basic)
    ]
    return table("ABCDEFGHJK"[: len(rows[0])], [*rows, *extra], over="reals" if extra else None)


HALF = fraction(3, (1, 0, 1, 2))
CYCLE = "11011100010"
PLACKETT_BURMAN = PointSet.parse(
    " ".join([CYCLE[k:] + CYCLE[:k] for k in range(11)] + ["0" * 11]), 2
)
L9 = PointSet([(a, b, (a + b) % 3, (a + 2 * b) % 3) for a in range(3) for b in range(3)], 3)
MEDIA = [(25, "YPD", 0), (25, "SC", 2.5), (30, "YPD", 10), (30, "SC", 0), (25, "YPD", 2.5)]


@st.composite
def questions(draw):
    sets = st.lists(st.integers(-4, 20), min_size=2, max_size=3, unique=True)
    levels = draw(st.lists(sets, min_size=2, max_size=3))
    rows = draw(st.lists(st.sampled_from(list(product(*levels))), min_size=2, max_size=12))
    term = st.tuples(*[st.integers(0, 2)] * len(levels))
    return rows, draw(st.lists(term, min_size=1, max_size=2))


@given(questions())
def test_estimable_is_full_rank_with_all_divisors(question):
    rows, terms = question
    data = table("ABC"[: len(rows[0])], rows, over="reals", transpose=False)
    for check in doems.analyze(data, monomials=terms, over="reals").checks:
        model = {d for term in check.monomials for d in product(*(range(e + 1) for e in term))}
        matrix = np.array([[np.prod((np.array(row) / 10) ** d) for d in model] for row in rows])
        assert check.estimable == (np.linalg.matrix_rank(matrix) == len(model))
        assert bool(check.aliases) != check.estimable


@pytest.mark.parametrize("over", ["field", "reals"])
def test_a_regression_can_estimate_what_a_logical_model_cannot(over):
    main = doems.analyze(HALF, monomials="A, B, C, D", over=over)
    assert (main.checks[0].estimable, main.checks[0].identifiable) == (True, over == "reals")
    assert (
        "A regression can estimate A, B, C and D together, but a logical model (modulo 2) cannot "
        "identify them."
    ) in main.verdict
    pair = doems.analyze(HALF, monomials="A*B, C*D", over=over)
    assert pair.to_dict()["checks"][0]["aliases"] == ["A·B is aliased with C·D"]
    assert "can measure A·B and C·D together: A·B is aliased with C·D." in pair.verdict
    assert len(pair.fan) == {"field": 4, "reals": 12}[over]


def test_a_logical_model_can_identify_what_a_regression_cannot():
    # These doses lie on a line, but their level numbers do not.
    points = RationalPointSet([(0, 0), (1, 1), (2, 3)], levels=[(0, 1, 4), (0, 1, 2, 4)])
    found = doems.analyze(points, monomials="x1, x2")
    assert (found.checks[0].full_rank, found.checks[0].full_rank_modulo_p) == (False, True)
    assert found.verdict.startswith("A logical model (modulo 5) can identify x1 and x2 together")


def test_answers_that_agree_add_nothing_to_the_verdict():
    assert doems.analyze(HALF, monomials="A*B").verdict == doems.analyze(HALF).verdict


@pytest.mark.parametrize(
    ("points", "start"),
    [
        (HALF, "A regression can estimate all main effects. These 8"),
        (L9, "A regression can estimate all main effects, curvature included."),
        (PointSet.parse("00 12 21", 3), "A regression can estimate all main effects as straight"),
        (
            PointSet.parse("00 11", 2),
            "A regression cannot estimate all main effects together: x1 is",
        ),
    ],
)
def test_over_the_reals_the_verdict_starts_with_the_main_effects(points, start):
    assert doems.analyze(points, over="reals").verdict.startswith(start)


def test_doses_count_modulo_p_too():
    """On a line in level numbers, but not in doses."""
    rows = [(0, 20, 0), (5, 5, 0), (20, 0, 0)]
    assert not doems.analyze(PointSet.parse("02 11 20", 3), monomials="x1,x2").checks[0].estimable
    coded = table("ABC", rows, levels="0,5,20")
    assert doems.analyze(coded, monomials="A,B").checks[0].estimable


def test_a_partial_alias_names_its_partners():
    terms = ", ".join(["x1*x2", *(f"x{i}" for i in range(3, 12))])
    check = doems.analyze(PLACKETT_BURMAN, monomials=terms, budget=doems.Budget(0.2)).checks[0]
    assert check.aliases == (
        "x1·x2 is aliased with a combination of x3, x4, x5, x6, x7, x8, x9, x10 and x11",
    )


def test_blocks_can_take_an_effect():
    rows = [(1 + (a * b * c > 0), a, b, c) for a, b, c in product((-1, 1), repeat=3)]
    data = table(["Block [block]", *"ABC"], rows, over="reals")
    assert (
        doems.analyze(data, monomials="A*B*C", over="reals")
        .notices[-1]
        .startswith("A·B·C is confounded with the blocks")
    )
    assert all(map(is_routine, doems.analyze(data, monomials="A*B", over="reals").notices))


def test_a_quarter_fraction_with_a_sign():
    found = doems.analyze(fraction(3, (1, 0, 1), (-1, 0, 2))).fraction
    assert found.defining_relation == "I = A·B·D = −A·C·E = −B·C·D·E"
    assert (found.generators, found.resolution) == (("D = A·B", "E = −A·C"), 3)
    assert found.alias_chains[0] == "A = B·D = −C·E = −A·B·C·D·E"
    assert "B·C = −D·E = −A·B·E = A·C·D" in found.alias_chains


def test_word_lengths_are_those_of_the_hamming_code():
    words = [(1, *word) for size in (2, 3) for word in combinations(range(3), size)]
    assert doems.analyze(fraction(3, *words)).fraction.word_lengths == {3: 7, 4: 7, 7: 1}


def test_three_levels_and_centre_points():
    assert "3⁴⁻² fraction of resolution III" in doems.analyze(L9).fraction.summary
    centred = fraction(4, (1, 0, 1, 2, 3), extra=[[0] * 5] * 2)
    assert (
        "resolution V, with centre points" in doems.analyze(centred, over="reals").fraction.summary
    )


def test_plackett_burman_is_not_regular_and_correlates_by_a_third():
    analysis = doems.analyze(PLACKETT_BURMAN, over="reals", budget=doems.Budget(0.3))
    assert analysis.fraction is None
    matrix = np.abs(analysis.correlations.matrix)
    assert np.array_equal(matrix[:11, :11], np.eye(11))
    assert set(matrix[:11, 11:].ravel()) == {0, 0.3333}
    assert analysis.correlations.summary(analysis.names).startswith("The main effects are orthog")


def test_a_full_factorial_in_uneven_doses_has_no_correlation():
    data = table("AB", product((0, 1, 50), ("x", "y")), over="reals")
    analysis = doems.analyze(data, over="reals")
    assert analysis.fraction is None
    assert np.array_equal(analysis.correlations.matrix, np.eye(4))


def test_answers_are_in_own_levels():
    data = table(["Heat", "Broth", "Drug"], MEDIA, over="reals")
    found = doems.analyze(data, over="reals", monomials="Heat*Broth*Drug, Heat^2").to_dict()
    assert (found["p"], found["classlabel"]) == (None, None)
    assert found["dataset"].startswith("{(25,SC,2.5),(25,YPD,0),")
    reasons = {advice["monomial"]: advice["reason"] for advice in found["advice"]}
    assert reasons["x1^2"] == "Heat has only the 2 levels 25 and 30, and this takes 3."


def test_next_over_the_reals_equals_brute_force():
    names, grid = ["Heat", "Broth", "Drug"], set(product((25, 30), ("YPD", "SC"), (0, 2.5, 10)))

    def num_bases(*added):
        return len(doems.analyze(table(names, [*MEDIA, *added], over="reals"), over="reals").fan)

    found = doems.next_experiments(table(names, MEDIA, over="reals"), over="reals")
    counts = {tuple(c["setting"]): c["num_bases"] for c in found.to_dict()["candidates"]}
    assert counts == {setting: num_bases(setting) for setting in grid - set(MEDIA)}
    added = list(map(found.space.setting, found.completion.points))
    assert (found.exhaustive, found.completion.minimal, num_bases(*added)) == (True, True, 1)
    assert all(num_bases(*fewer) > 1 for fewer in combinations(counts, len(added) - 1))


def test_modulo_p_a_level_that_was_never_used_gets_a_warning():
    points = PointSet.parse("00 01 12 11", 3)
    (notice,) = doems.next_experiments(points, names="A B").notices
    assert "have A = 2, which your experiments never used" in notice
    assert doems.analyze(points, names="A B").notices == (notice,)
    over_reals = doems.next_experiments(points, over="reals")
    assert ({c.point for c in over_reals.candidates}, over_reals.notices) == ({(0, 2), (1, 0)}, ())


def test_each_candidates_bases():
    found = doems.next_experiments(PointSet.parse("000 001 010 100 110", p=2), names="A B C")
    assert [list(map(str, bases)) for bases in found.bases(1).bases] == [
        ["{1,x3,x2,x1,x1*x3,x1*x2}"],
        ["{1,x3,x2,x2*x3,x1,x1*x2}", "{1,x3,x2,x1,x1*x3,x1*x2}"],
    ]


def test_an_unknown_field():
    with pytest.raises(InputError, match="Use field, for logical models modulo p, or reals"):
        doems.analyze(L9, over="complex")
