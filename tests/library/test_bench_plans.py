"""Plans that a bench can run: few treatments at once, readouts left alone, doses, and goals."""

import re
from itertools import combinations

import numpy as np
import pytest

import doems
from doems import InputError
from tests.graded import Pathway
from tests.library.test_steady import SINGLES, bench, inferred
from tests.networks import as_text


@pytest.fixture(scope="module")
def drugs():
    """Six drugs, alone and in half of their pairs, with six readouts."""
    pathway = Pathway.drawn(6, seed=1, drugs=6, hidden=4, noise=0.05)
    treated = pathway.pairs()[[*range(7), *range(7, 22, 2)]]
    header, rest = pathway.table(treated, pathway.run(treated)).split("\n", 1)
    header = re.sub(r"(g\d+)(?=,|\r|$)", r"\1 [readout]", header)
    return doems.infer(doems.parse_experiments(f"{header}\n{rest}", steady=True, discretise=2))


@pytest.fixture(scope="module")
def doses():
    random = np.random.default_rng(0)
    rows = [
        [a, b, round(1 / (1 + a / 3) - 0.2 * b + random.normal(0, 0.02), 3)]
        for a in (0, 0.5, 3, 10)
        for b in (0, 1)
        for _ in range(2)
    ]
    text = as_text(["Drug [treatment]", "Heat [treatment]", "Viability"], rows)
    return doems.infer(doems.parse_experiments(text, steady=True, discretise=2))


def given(experiment):
    return {name for name, level in experiment.held.items() if level}


@pytest.mark.parametrize("most", [1, 2, 3])
def test_no_experiment_has_too_many_treatments_or_holds_a_readout(drugs, most):
    experiments = drugs.plan(4, max_treatments=most).experiments
    assert all(set(row.held) == set(drugs.treatments) for row in experiments)
    assert all(len(given(row)) <= most for row in experiments)
    assert experiments or most == 1  # Each drug alone has been run.


def test_the_limit_holds_where_the_experiments_are_too_many_to_list():
    names = [f"n{k}" for k in range(20)]
    plan = doems.screen(names, 3, treatments=names[:12], readouts=names[-2:], max_treatments=2)
    assert not plan.exhaustive and len(plan.experiments) == 3
    for row in plan.experiments:
        assert len(given(row) & set(names[:12])) <= 2 and not set(row.held) & set(names[-2:])
    assert "n19 [readout]" in plan.sheet()[0]


@pytest.mark.parametrize(("word", "direction"), [("min", -1), ("max", 1)])
def test_a_goal_gives_the_allowed_experiment_that_what_if_puts_furthest(drugs, word, direction):
    allowed = [set(some) for k in (1, 2) for some in combinations(drugs.treatments, k)]
    predicted = [drugs.simulate(dict.fromkeys(some, 1)).nodes for some in allowed]
    values = direction * np.array([[node.value for node in nodes] for nodes in predicted])
    place = values.max(axis=0).argmax()
    node = drugs.nodes[place].name
    plan = drugs.plan(3, max_treatments=2, goal=f"{node}={word}")
    expected = [direction * row.expected.value for row in plan.experiments]
    assert expected == sorted(expected, reverse=True)
    assert expected[0] == pytest.approx(values[:, place].max(), rel=0.01)
    assert given(plan.experiments[0]) in allowed and node in plan.experiments[0].reason
    assert plan.to_dict()["goal"] == f"{node}={word}"


def test_a_goal_never_holds_its_own_node_nor_adds_anything_idle():
    chain = inferred(bench(), SINGLES)
    plan = chain.plan(3, goal="g3=min", forbidden="g2=1")
    assert {row.description for row in plan.experiments[:2]} == {"add g0", "overexpress g1"}
    assert all("g3" not in row.held for row in plan.experiments)
    assert chain.plan(3, goal="g3 max").verdict == "No allowed experiment is expected to raise g3."


def test_plans_and_what_if_speak_of_doses(doses):
    (best,) = doses.plan(1, goal="Viability=min").experiments
    assert (best.held, best.description) == ({"Drug": 10, "Heat": 1}, "add Drug at 10 and Heat")
    for held in (best.held, best.description):
        assert doses.simulate(held).nodes[0].value == pytest.approx(best.expected.value)
    assert doses.simulate("Drug=3").rows == (10, 11)
    assert doses.simulate("Drug=2").rows == ()
    assert doses.simulate("Drug=2").description == "add Drug at 2"
    (second,) = doses.plan(1, goal="Viability=min", forbidden="Drug=10").experiments
    assert second.held["Drug"] == 3
    with pytest.raises(InputError, match=r"within the range that you tested \(0, 0.5, 3 and 10\)"):
        doses.simulate("Drug=50")


@pytest.mark.parametrize(
    "typed",
    ["g0=on, g1=off", "g0 on, g1 off", "g0 on; g1 off", "(1,0,*,*)", "knock out g1; add g0"],
)
def test_holds_are_read_as_we_print_them(typed):
    assert inferred(bench(), SINGLES[:4]).simulate(typed).held == {"g0": 1, "g1": 0}


@pytest.mark.parametrize(
    ("options", "field", "message"),
    [
        ({"max_treatments": -1}, "max_treatments", "whole number"),
        ({"goal": "Viability"}, "goal", "should be an output with min or max"),
        ({"goal": "Viabilty=min"}, "goal", "Did you mean Viability"),
        ({"goal": "Drug=min"}, "goal", "No output is called “Drug”"),
        ({"goal": "Viability=min", "focus": "Drug -> Viability"}, "goal", "not both"),
    ],
)
def test_bad_options_are_explained(doses, options, field, message):
    with pytest.raises(InputError, match=message) as refusal:
        doses.plan(2, **options)
    assert refusal.value.field == field


def test_a_readout_cannot_be_made_settable(drugs):
    with pytest.raises(InputError, match="is a readout"):
        drugs.plan(2, settable=drugs.readouts[0])


def test_a_table_of_treatments_and_a_readout_is_a_screen_without_being_told():
    text = "Drug [treatment],Erk,Viability [readout]\n0,1,1\n1,0,0\n"
    found = doems.infer(doems.parse_experiments(text))
    assert found.steady and [node.name for node in found.nodes] == ["Erk", "Viability"]
