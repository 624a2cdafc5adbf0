"""A screen of a model predicts what the model does, however many of its nodes go unmeasured."""

import numpy as np
import pytest
from biodivine_aeon import AsynchronousGraph, BooleanNetwork, FixedPoints

import doems
from doems import InputError
from doems.networks import PriorFile, embedded

NAMES = ("in0", "n20", "n41", "n55", "n70", "n83", "n96")


def large_model(seed=0):
    """A hundred nodes. Four are inputs, and each other reads earlier ones, so all settle."""
    random, rules = np.random.default_rng(seed), {f"in{k}": f"in{k}" for k in range(4)}
    for node in range(4, 100):
        near = list(rules)[-8:]
        first, second = random.choice(near, 2, replace=False)
        rules[f"n{node}"] = f"{first} {random.choice(['&', '|', '& !', '| !'])} {second}"
    return rules


def as_bnet(rules):
    return "targets, factors\n" + "".join(f"{name}, {rule}\n" for name, rule in rules.items())


def fixed_point(rules, levels):
    """By AEON."""
    fixed = rules | {name: ("false", "true")[level] for name, level in levels.items()}
    network = BooleanNetwork.from_bnet(as_bnet(fixed)).infer_valid_graph()
    (state,) = FixedPoints.symbolic_vertices(AsynchronousGraph(network))
    return state.to_named_dict()


@pytest.mark.parametrize(("baseline", "on"), [(None, {}), ("in2=1, in3 on", {"in2": 1, "in3": 1})])
def test_the_predictions_are_the_models_fixed_points(baseline, on):
    rules = large_model()
    plan = doems.screen(NAMES, 5, prior=as_bnet(rules), steady=True, baseline=baseline)
    assert plan.treatments == ("in0",) and len(plan.experiments) == 5
    for row in plan.experiments:
        state = fixed_point(rules, {"in1": 0, "in2": 0, "in3": 0} | on | row.held)
        assert set(row.predicted) == set(NAMES) - set(row.held)
        assert all(chances[state[name]] == 1 for name, chances in row.predicted.items())
    off = "in1" if on else "in1, in2 and in3"
    assert any(f"stay off: {off}." in notice for notice in plan.notices)


def test_a_model_too_large_to_screen_whole_asks_for_names():
    with pytest.raises(InputError, match="Name those that you can set or measure"):
        doems.screen(list(large_model()), 5, prior=as_bnet(large_model()))


def test_a_full_setting_is_followed_by_the_models_own_step():
    model = "targets, factors\nA, !B\nlatch, A | latch\nB, latch & !C & !idle\nC, A & B"
    plan = doems.screen("A B C", 6, prior=model)
    assert len(plan.experiments) > 2
    for row in plan.experiments:
        a, b, c = row.point
        following = {"A": not b, "B": a and not c, "C": a and b}
        assert {name: chances[1] for name, chances in row.predicted.items()} == following


def test_a_race_gives_chances_and_a_cycle_a_notice():
    race = doems.screen("A B", 1, prior="A, !B\nB, !A", steady=True).experiments[0]
    assert race.predicted["A"][1] == pytest.approx(0.5, abs=0.15)
    ring = doems.screen("A B", 3, prior="A, !B\nB, A", steady=True)
    assert any("never settles: A and B" in notice for notice in ring.notices)


def test_a_long_model_goes_into_a_form_briefly_and_predicts_the_same():
    rules = large_model() | {"n30": "true", "n31": "false"}
    sbml = BooleanNetwork.from_bnet(as_bnet(rules)).to_sbml().replace('name="n41"', 'name="p38α"')
    text, names = embedded(PriorFile("model.sbml", sbml.encode())), ("in0", "p38α", "n96")
    assert len(text) < len(sbml) / 20
    brief, whole = (doems.screen(names, 3, prior=prior, steady=True) for prior in (text, sbml))
    assert brief.to_dict() == whole.to_dict()
