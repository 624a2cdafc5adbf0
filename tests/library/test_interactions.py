"""Statuses found without the fan, and advice, against complete fans."""

from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import doems
from doems import Budget, Monomial, MonomialSet, PointSet
from doems.budget import UNLIMITED, Meter
from doems.fans.interactions import (
    ambiguity_after,
    every_or_some,
    in_a_basis,
    projections,
    settle,
)
from tests.peers import CATALOGUE
from tests.strategies import random_points

SPACES = [(2, 3), (2, 5), (2, 6), (3, 2), (3, 3), (3, 4), (5, 2), (5, 3)]
METER = Meter.start(UNLIMITED)


@st.composite
def data_sets(draw, spaces=SPACES, most=16):
    """Sizes are spread evenly, since only the fuller sets have fibres of any size."""
    p, n = draw(st.sampled_from(spaces))
    return random_points(p, n, draw(st.integers(1, min(most, p**n - 1))), draw(st.integers(0, 999)))


def statuses_in(bases):
    every = set.intersection(*map(set, bases))
    return {term: "every" if term in every else "some" for basis in bases for term in basis}


def by_fan(points):
    return statuses_in([cone.basis for cone in doems.fan(points)])


def adding(points, *added):
    return PointSet([*points, *added], points.p)


def monomials_for(points):
    return st.tuples(*[st.sampled_from([0, 0, 1, 1, 2])] * points.n).map(Monomial)


def test_every_class_of_the_reference_catalogue():
    assert len(CATALOGUE) == 4421
    for row in CATALOGUE:
        points = PointSet.parse(row["representative"], int(row["classlabel"].split(".")[0]))
        found = settle(points, METER)
        bases = [basis.strip(" {}").split(",") for basis in row["bases"].split(";")]
        assert {str(t): s for t, s in found.of.items() if s != "none"} == statuses_in(bases)
        assert found.up_to == points.n


@given(data_sets())
def test_statuses_equal_those_of_the_complete_fan(points):
    listed = {found.monomial: found.status for found in doems.analyze(points).interactions}
    assert settle(points, METER) == (listed, points.n)


def test_fibres_can_share_the_orders_between_them(monkeypatch):
    answers, covers = [], projections.covers
    monkeypatch.setattr(
        projections, "covers", lambda *given: answers.append(covers(*given)) or answers[-1]
    )
    for shape, seed in product([(3, 3, 11), (5, 3, 22), (3, 4, 26)], range(12)):
        points = random_points(*shape, seed)
        found = settle(points, METER).of
        assert {term: found[term] for term in found if found[term] != "none"} == by_fan(points)
    assert set(answers) == {True, False}


@given(data_sets(), st.data())
def test_named_monomials_are_settled_from_their_projection(points, data):
    bases = [set(cone.basis) for cone in doems.fan(points)]
    likely = st.sampled_from(sorted(set.union(*bases))) | monomials_for(points)
    for _ in range(3):
        asked = MonomialSet(data.draw(st.lists(likely, min_size=1, max_size=4)))
        assert in_a_basis(asked, points, METER) == any(set(asked) <= basis for basis in bases)
    statuses = statuses_in(bases)
    assert every_or_some(points, statuses, METER) == statuses


@pytest.mark.parametrize("shape", [(2, 8, 18), (3, 6, 14), (5, 5, 14)])
def test_a_partial_analysis_agrees_with_the_whole_one(shape):
    points = random_points(*shape)
    asked = ["x1*x2", "x3", "x4", "x1*x2*x3*x4*x5"]
    whole = doems.analyze(points, monomials=asked)
    partial = doems.analyze(points, monomials=asked, budget=Budget(megabytes=0.1))
    assert (whole.complete, partial.complete, partial.settled_up_to) == (True, False, points.n)
    for part in (
        lambda found: [(i.monomial, i.status) for i in found.interactions],
        lambda found: [(c.identifiable, c.in_a_basis, c.status) for c in found.checks],
        lambda found: found.advice,
    ):
        assert part(partial) == part(whole)


def test_millions_of_interactions_go_by_number_of_nodes():
    asked = "x1*x2*x3*x4*x5, x1*x2*x3*x4*x5*x6*x7*x8*x9*x10"
    found = doems.analyze(random_points(2, 32, 512), monomials=asked, budget=Budget(1, 30))
    assert found.settled_up_to == 3
    assert "of up to 3 nodes, none is in every model basis and 5,488 are in some" in found.verdict
    assert [check.status for check in found.checks] == ["none", "some", "none"]


def test_with_two_levels_no_interaction_of_a_partial_fan_is_left_open():
    cube = [(*corner, *[0] * 27) for corner in product((0, 1), repeat=5)]
    found = doems.analyze(adding(random_points(2, 32, 60), *cube), budget=Budget(0.05))
    statuses = [interaction.status for interaction in found.interactions]
    assert (found.settled_up_to, statuses.count("every"), "found" in statuses) == (3, 32, False)


def test_what_the_budget_leaves_open_is_not_guessed():
    points = random_points(7, 3, 60)
    partial, whole = doems.analyze(points, budget=Budget(1e-6)), by_fan(points)
    assert partial.settled_up_to == 1
    assert "found" in {found.status for found in partial.interactions}
    for found in partial.interactions:
        assert found.status in ("found", whole.get(found.monomial, "none"))


@given(data_sets(most=10))
def test_the_remedy_works(points):
    analysis = doems.analyze(points)
    wanting = {found.monomial for found in analysis.interactions if found.status != "every"}
    assert {advice.monomial for advice in analysis.advice} == wanting
    for advice in analysis.advice[:: 1 + len(wanting) // 6]:
        assert by_fan(adding(points, *advice.add))[advice.monomial] == "every"


@given(data_sets([(2, 3), (2, 4)]))
def test_with_two_levels_no_smaller_remedy_works(points):
    others = [q for q in product((0, 1), repeat=points.n) if q not in points]
    for advice in doems.analyze(points).advice[:4]:
        for fewer in combinations(others, len(advice.add) - 1):
            assert by_fan(adding(points, *fewer)).get(advice.monomial) != "every"


@pytest.mark.parametrize(
    ("p", "points", "term", "reason", "remedy"),
    [
        (2, "00 01 11", "A*B", "No experiment has A on and B off.", "Add 10 and it is in every"),
        (2, "00 11", "B", "B was never changed on its own, so other terms", "Add 01 and"),
        (
            2,
            "000 011 101 110",
            "A*B",
            "All 4 settings of A and B were tried, but not",
            "010 and 100",
        ),
        (2, "00 11", "A^2", "an exponent of 2 or more acts as a lower one", "No experiments can"),
        (3, "00 10", "A^2", "A was tried at only 2 levels, and this takes 3.", "Add 20 and"),
        (3, "00 11 22", "A*B", "Only 3 settings of A and B were tried, and this takes 4", "01 and"),
        (3, "00 10 21", "A^2", "A was never tried at 3 levels with the other nodes", "Add 20 and"),
        (5, "00 11 22 33", "A*B", "other terms always stand in for it", "Add 01 and 10, and"),
        (3, "00 01 10 22", "A*B", "No 2 levels of A and 2 levels of B were tried in", "Add 11 and"),
        (29, "(0,0) (1,1)", "A^28*B^28", "only 2 levels", "at least 841 experiments"),
    ],
)
def test_reasons_and_remedies_in_words(p, points, term, reason, remedy):
    points = PointSet.parse(points, p)
    advice = doems.analyze(points, monomials=term, names=list("ABC"[: points.n])).advice[0]
    assert reason in advice.reason
    assert remedy in advice.remedy


def test_advice_is_capped_and_says_so_but_not_for_what_was_asked():
    found = doems.analyze(random_points(2, 14, 30), monomials="x9*x11*x12*x14", budget=Budget(0.2))
    assert str(found.advice[0].monomial) == "x9*x11*x12*x14"
    assert found.to_dict(limit=0)["num_without_advice"] > 0


@given(data_sets(most=12), st.data())
def test_ambiguity_after_one_more_point(points, data):
    others = [q for q in product(range(points.p), repeat=points.n) if q not in points]
    candidates = data.draw(st.permutations(others))[:8]
    found, before = ambiguity_after(points, candidates, METER), by_fan(points)
    assert found.up_to == points.n
    for point, ambiguous, settled in zip(candidates, found.ambiguous, found.settled, strict=True):
        after = by_fan(adding(points, point))
        assert ambiguous == list(after.values()).count("some")
        assert set(settled) == {t for t in after if after[t] == "every" != before.get(t)}


def test_next_ranks_by_interactions_where_fans_are_out_of_reach():
    points = random_points(2, 15, 32)
    found = doems.next_experiments(points, budget=Budget(1))
    counts = [candidate.num_ambiguous for candidate in found.candidates]
    assert (found.ranked_by, found.exhaustive, counts) == ("interactions", False, sorted(counts))
    after = settle(adding(points, found.candidates[0].point), METER).of
    within = [after[term] for term in after if term.degree <= found.ambiguous_up_to]
    assert counts[0] == within.count("some")
    assert "left ambiguous" in found.verdict
