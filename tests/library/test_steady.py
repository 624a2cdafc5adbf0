"""Inference from settled states: edges, what-if, plans and given models."""

import csv
import io
import json
import pickle

import numpy as np
import pytest

import doems
from doems import InputError
from tests.networks import KnownNetwork, as_text, bnet_network, random_network
from tests.peers import EXAMPLES
from tests.screens import FREE, Bench, signalling_network

# g0 is a treatment, and g0 → g1 → g2 ⊣ g3.
CHAIN = KnownNetwork([[0], [0], [1], [2]], [*[np.arange(2)] * 3, np.array([1, 0])])
SINGLES = np.array(
    [[t, *np.where(np.arange(3) == j, k, FREE)] for t in (0, 1) for j in range(4) for k in (0, 1)]
)


def bench(network=CHAIN, seed=0):
    return Bench(network, np.random.default_rng(seed))


def inferred(lab, holds, prior=None, noise=0.0):
    return doems.infer(doems.parse_experiments(lab.table(holds, lab.run(holds, noise))), prior)


def likely(found, least=0.8):
    return {str(edge) for edge in found.edges if edge.probability >= least}


def chances(simulation):
    return {node.name: node.chances for node in simulation.nodes}


@pytest.fixture(scope="module")
def chain():
    return inferred(bench(), SINGLES)


@pytest.fixture(scope="module")
def example():
    return doems.read_experiments(EXAMPLES / "screen.csv", discretise=2)


def test_holds_give_a_chain_its_direction(chain):
    assert likely(chain, 0.3) == {"g0 activates g1", "g1 activates g2", "g2 inhibits g3"}
    assert (chain.steady, chain.treatments, chain.undirected) == (True, ("g0",), ())
    assert chain.nodes[2].minimal_sets == (("g2",),)
    assert chain.validation.beats_baselines
    held = np.flatnonzero(SINGLES[:, 2] == 1 - SINGLES[:, 0]) + 2
    assert set(chain.rows_behind("g2", "g3")) >= set(held.tolist())


def test_two_nodes_cannot_explain_each_other():
    lab = bench()
    found = inferred(lab, np.repeat(SINGLES[(SINGLES[:, 2:] == FREE).all(axis=1)], 3, axis=0))
    edges = {(edge.source, edge.target): edge.probability for edge in found.edges}
    assert edges["g2", "g3"] + edges["g3", "g2"] < 1.1
    assert chances(found.simulate("g1=1"))["g3"][0] > 0.9


def test_an_open_direction_comes_with_the_hold_that_tells_it(example):
    (pair,) = doems.infer(example).undirected
    assert pair.nodes == ("Gata6", "Sox17")
    (name,) = set(pair.held) - {"LIF", "FGF"}
    # The held node must leave the level that it would have had.
    assert (name in pair.nodes, pair.held[name]) == (True, 1 - pair.held["FGF"])
    assert name in pair.hold


def test_what_if(chain):
    settled = chain.simulate({"g0": 1, "g2": 0}).to_dict()
    assert settled["held"] == {"g0": 1, "g2": 0}
    assert [(n["name"], round(n["chances"][1]), round(n["value"])) for n in settled["nodes"]] == [
        ("g1", 1, 1),
        ("g3", 1, 1),
    ]
    assert chain.simulate("G2 = on").held == {"g0": 0, "g2": 1}
    assert chain.simulate({}).description == "the control: hold nothing"


@pytest.mark.parametrize(
    ("held", "message"),
    [
        ({"g9": 0}, "No node is called “g9”"),
        ("g1=0, g1=1", "gives g1 two levels"),
        ({"g1": 0, "G1": 1}, "gives g1 two levels"),
        ({"g1": 2}, "level from 0 to 1"),
        ({"g1": None}, "level from 0 to 1"),
        ("g1", "a node and a level"),
        ([("g1", 0)], "nodes with their levels"),
    ],
)
def test_a_bad_hold_is_named(chain, held, message):
    with pytest.raises(InputError, match=message) as error:
        chain.simulate(held)
    assert error.value.field == "hold"


def test_a_state_that_never_settles_is_reported():
    ring = KnownNetwork([[2], [0], [1]], [np.array([1, 0]), np.arange(2), np.arange(2)])
    found = doems.infer(
        doems.parse_experiments(ring.series(ring.runs(60, np.random.default_rng(0))))
    )
    assert min(node.unsettled for node in found.simulate({}).nodes) > 0.9
    assert "never settles" in found.simulate({}).notices[0]
    assert [(round(n.value), n.unsettled < 0.1) for n in found.simulate("g2=1").nodes] == [
        (0, True)
    ] * 2


def test_predictions_come_true_as_often_as_stated():
    said, true = [], []
    for seed in range(4):
        lab = bench(signalling_network(12, seed), seed)
        found, unseen = inferred(lab, lab.screen(25)), lab.random_holds(25)
        for holds, seen in zip(unseen, lab.run(unseen), strict=True):
            for node in found.simulate(lab.named(holds)).nodes:
                if (level := seen[int(node.name[1:])]) != FREE:
                    said.append(max(node.chances))
                    true.append(np.argmax(node.chances) == level)
    assert np.mean(true) > 0.85
    assert abs(np.mean(said) - np.mean(true)) < 0.06


def test_series_and_steady_rows_share_their_rules():
    network = random_network(6, seed=3, most=2)
    lab = bench(network)
    holds = np.where(np.eye(6, dtype=bool), 0, FREE)
    steady = [
        ["", "steady", network.names[j], *("" if x == FREE else x for x in row)]
        for j, row in enumerate(lab.run(holds))
    ]
    runs = network.runs(40, lab.random)
    steps = [[run, t, "", *row] for run, own in enumerate(runs, 1) for t, row in enumerate(own)]
    text = as_text(["experiment", "time", "knockout", *network.names], steps + steady)
    found = doems.infer(doems.parse_experiments(text))
    assert all(network.is_rule(k, node.rules[0].polynomial) for k, node in enumerate(found.nodes))
    assert found.plan(1).steady


def test_a_shift_within_a_level_shows_an_edge():
    """Each gene's own knockout sets its cut, so no other row changes its level."""
    random, names = np.random.default_rng(0), list("ABCDEFGH")
    values = random.normal(1, 0.02, (9, 8)) * (1 - np.eye(9, 8))
    values[0, 1], values[2, 3] = 0.75, 1.3
    text = as_text(["knockout", *names], np.column_stack([[*names, ""], values.round(3)]))
    found = doems.infer(doems.parse_experiments(text, steady=True, discretise=2))
    assert {str(edge) for edge in found.edges[:2]} == {"A activates B", "C inhibits D"}


def midas(response):
    titles = ["TR:EGF", "TR:TNF", "TR:MEKi", "TR:PI3Ki", "DA:ALL", "DV:MEK", "DV:ERK", "DV:AKT"]
    rows = ([*point, 30, *np.round(response(*point), 3)] for point in np.ndindex(2, 2, 2, 2))
    return doems.parse_experiments(as_text(titles, rows), steady=True, discretise=2)


def test_an_inhibitor_stops_the_action_and_not_the_measurement():
    noise = iter(np.random.default_rng(0).normal(0, 0.02, (16, 3)))
    found = doems.infer(midas(lambda e, t, m, p: next(noise) + np.array([e, e > m, (e or t) > p])))
    assert "MEK activates ERK" in likely(found)
    mek, erk, _ = found.simulate({"EGF": 1, "MEKi": 1}).nodes
    assert (round(mek.chances[1]), round(mek.value), round(erk.value)) == (1, 1, 0)


def test_graded_responses_keep_their_sizes():
    def response(egf, tnf, meki, pi3ki):
        return [
            egf + 0.3 * tnf,
            1 + 0.5 * egf - 0.4 * meki + 0.2 * tnf,
            egf + 0.6 * tnf - 0.3 * pi3ki,
        ]

    found = doems.infer(midas(response))
    for point in [(1, 0, 0, 1), (0, 1, 0, 0), (1, 1, 1, 0)]:
        settled = found.simulate(dict(zip(found.treatments, point, strict=True)))
        assert [node.value for node in settled.nodes] == pytest.approx(response(*point), abs=0.2)


@pytest.fixture(scope="module")
def cells():
    """A → B → C, each a noisy copy, and D apart; then the same with A or B set from outside."""
    random, held = np.random.default_rng(0), np.repeat([0, 1, 2], 500)
    columns = [random.integers(0, 3, len(held))]
    for j in (2, 3):
        is_noise = (random.random(len(held)) < 0.45) | (held == j)
        columns.append(np.where(is_noise, random.integers(0, 3, len(held)), columns[-1]))
    rows = np.column_stack([held, *columns, random.integers(0, 3, len(held))])
    return doems.infer(doems.parse_experiments(as_text(["perturbed", *"ABCD"], rows), steady=True))


def test_many_noisy_cells_get_a_bayesian_network(cells):
    assert likely(cells, 0.3) == {"A activates B", "B activates C"}
    assert cells.nodes[2].rules[0].rule == "the level of B"
    assert chances(cells.simulate("B=2"))["C"] == pytest.approx([0.15, 0.15, 0.7], abs=0.05)
    assert chances(cells.simulate("B=2"))["A"] == pytest.approx([1 / 3] * 3, abs=0.05)
    assert cells.validation.beats_baselines
    assert cells.plan(2).steady


def test_a_node_that_never_varies_gains_no_edge():
    text = as_text(["A", "B", "C", "Y_next"], [[1, b, c, 1] for b in (0, 1) for c in (0, 1)] * 3)
    assert max(e.probability for e in doems.infer(doems.parse_experiments(text)).edges) <= 0.2
    assert likely(doems.infer(doems.parse_experiments(text), "required: A -> Y")) == {
        "A activates Y"
    }


def test_a_plan_keeps_to_the_bench(example):
    found = doems.infer(example)
    settable = ["Gata6", "Sox17", "Nanog", "Erk"]
    plan = found.plan(5, settable, 1, "Sox17=1; Gata6=0, FGF=1")
    assert len(plan.experiments) == 5
    for row in plan.experiments:
        assert len(holds := set(row.held) - {"LIF", "FGF"}) <= 1 and holds <= set(settable)
        assert row.held.get("Sox17") != 1 and (row.held.get("Gata6"), row.held["FGF"]) != (0, 1)
        assert all(name in row.description for name in holds)
    (focused,) = found.plan(1, max_changes=1, focus="Gata6 -> Sox17").experiments
    assert "Gata6" in focused.held


def test_a_filled_in_plan_reads_back_and_settles_what_was_open():
    lab = bench(signalling_network(8, seed=1, feedback=0))
    first = inferred(lab, lab.screen(6))
    plan = first.plan(12)
    header, rows = plan.sheet()
    for row, seen in zip(rows[6:], lab.run(lab.holds_of(plan)).tolist(), strict=True):
        row[3:-1] = seen
    csv.writer(text := io.StringIO()).writerows([header, *rows])
    second = doems.infer(doems.parse_experiments(text.getvalue()))
    right = [
        sum(lab.network.is_rule(int(n.name[1:]), n.rules[0].polynomial) for n in found.nodes)
        for found in (first, second)
    ]
    assert right[0] < right[1] >= 5


def test_each_rule_of_a_model_gets_its_verdict(example):
    found = doems.infer(example, EXAMPLES / "screen-model.bnet")
    given = {node.name: node.given for node in found.nodes}
    assert [given[name].verdict for name in ("Nanog", "Sox2", "Sox17")] == [
        "supported",
        "overturned",
        "untested",
    ]
    lines = list(csv.DictReader((EXAMPLES / "screen.csv").read_text().splitlines()))
    against = [
        number
        for number, row in enumerate(lines, 2)
        if row["knockout"] != "Sox2" and (float(row["Sox2"]) > 2.5) != (float(row["Nanog"]) > 4)
    ]
    assert (list(given["Sox2"].misses), given["Sox2"].rival) == (against, "Klf4")
    assert found.to_dict()["nodes"][0]["given"]["rule"] == "FGF"
    assert doems.infer(example).to_dict()["nodes"][0]["given"] is None


def test_a_screen_tests_every_input_of_a_model():
    model = (EXAMPLES / "screen.bnet").read_text()
    network, names = bnet_network(model), [line.split(",")[0] for line in model.splitlines()[2:]]
    plan = doems.screen(names, 12, prior=model, steady=True)
    assert (plan.treatments, plan.experiments[0].held) == (("LIF", "FGF"), {"LIF": 0, "FGF": 0})
    holds = np.array([[row.held.get(name, FREE) for name in names] for row in plan.experiments])
    header, rows = plan.sheet()
    filled = (
        [*row[:3], *seen, row[-1]]
        for row, seen in zip(rows, bench(network).run(holds), strict=True)
    )
    found = doems.infer(doems.parse_experiments(as_text(header, filled)), model)
    assert {node.given.verdict for node in found.nodes} == {"supported"}


def test_the_same_input_gives_the_same_answer(chain):
    again = pickle.loads(pickle.dumps(inferred(bench(), SINGLES)))
    assert again.to_dict() == chain.to_dict()
    assert again.simulate("g1=0") == chain.simulate("g1=0")
    assert again.plan(3).to_dict() == chain.plan(3).to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "A\n1\n",
        "A,B\n0,1\n",
        "knockout,A,B\nA;B,0,0\n,1,\n",
        "knockout,S [treatment],A\n,,1\nA,1,0\n,0,0\n",
        "perturbed,A,B\nA,1,2\nA,2,0\n,0,0\n",
    ],
)
def test_the_smallest_screens(text):
    found = doems.infer(doems.parse_experiments(text, steady=True))
    answers = [found.to_dict(), found.plan(2).to_dict(), found.simulate({}).to_dict()]
    assert "NaN" not in json.dumps(answers)
    assert not likely(found, 0.9)
    assert all(sum(node.chances) == pytest.approx(1, abs=1e-4) for node in found.simulate({}).nodes)


def test_replicates_with_independent_errors_do_not_make_every_node_a_regulator():
    lab = bench()
    found = inferred(lab, np.repeat(SINGLES, 60, axis=0), noise=0.1)
    assert likely(found, 0.3) == {"g0 activates g1", "g1 activates g2", "g2 inhibits g3"}
    assert "each experiment counts once" in found.notices[-1]
    assert found.nodes[0].error_rate == pytest.approx(0.09, abs=0.03)
    assert len(found.nodes[0].rules[0].misses) > 40


def test_thousands_of_clean_cells_get_a_plan():
    a, b = np.random.default_rng(0).integers(0, 2, (2, 9000))
    text = as_text("ABCD", np.column_stack([a, b, a & b, a]))
    found = doems.infer(doems.parse_experiments(text, steady=True))
    assert "a sample of 8,192 rows" in " ".join(found.notices)
    assert 0 < found.plan(2).experiments[0].information < 10


def test_a_long_series_is_sampled_and_its_misses_are_not(monkeypatch):
    monkeypatch.setattr("doems.networks.models.rules.many_rows.MOST_STEPS", 100)
    runs = CHAIN.runs(400, np.random.default_rng(0))
    runs[:, -1, 3] ^= np.arange(len(runs)) % 20 == 0
    found = doems.infer(doems.parse_experiments(CHAIN.series(runs)))
    assert (found.nodes[3].rules[0].rule, len(found.nodes[3].rules[0].misses)) == ("not g2", 5)
    assert (found.validation.outcomes, "sample of 100" in found.notices[-1]) == (1600, True)
