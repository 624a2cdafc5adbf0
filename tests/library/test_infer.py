import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doems
from doems import InputError
from tests.networks import KnownNetwork, as_text, bnet_network, random_network
from tests.peers import EXAMPLES
from tests.strategies import typed_text

NETWORK = random_network(8, seed=3, most=3)


def infer(text, prior=None, prior_mode="favoured", **reading):
    return doems.infer(doems.parse_experiments(text, **reading), prior, prior_mode=prior_mode)


def share_right(network, found):
    return np.mean([network.is_rule(k, n.rules[0].polynomial) for k, n in enumerate(found.nodes)])


def truth_table(function, n, levels=2):
    rows = ([*point, int(function(*point))] for point in product(range(levels), repeat=n))
    return as_text([*"ABCDEFGH"[:n], "Y_next"], rows)


def probabilities(found):
    return {(edge.source, edge.target): edge.probability for edge in found.edges}


@pytest.mark.parametrize(
    ("n", "function", "words"),
    [
        (2, lambda a, b: a ^ b, "(B and not A) or (A and not B)"),
        (3, lambda a, b, c: a + b + c > 1, "(A and B) or (A and C) or (B and C)"),
        (3, lambda a, b, c: b if a else c, "(C and not A) or (A and B)"),
        (5, lambda *x: sum(x) % 2, "an odd number of A, B, C, D and E is on"),
        (5, lambda a, b, c, d, e: (a and b) or (c and d and e), "(A and B) or (C and D and E)"),
        (6, lambda a, b, c, *_: (a or b) and not c, "(A or B) and not C"),
        (7, lambda *x: sum(x) > 3, "too long for words"),
    ],
)
def test_a_full_truth_table_gives_its_own_rule(n, function, words):
    best = infer(truth_table(function, n)).nodes[0].rules[0]
    assert words in best.rule
    assert best.misses == ()


@settings(max_examples=40)
@given(st.sampled_from([(2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (5, 1)]), st.randoms())
def test_any_small_truth_table_gives_its_own_rule(space, random):
    levels, n = space
    text = truth_table(lambda *_: random.randrange(levels), n, levels)
    assert infer(text).nodes[0].rules[0].misses == ()


def test_a_slip_in_a_large_truth_table_is_found():
    slip = (0, 0, 1, 1, 0)
    best = infer(truth_table(lambda *x: (x[0] and x[1]) or x == slip, 5)).nodes[0].rules[0]
    assert (best.rule, best.misses) == ("A and B", (2 + 0b00110,))


@pytest.mark.parametrize(
    "table", [[[0, 1], [1, 0]], [[[0, 0], [0, 1]], [[0, 1], [1, 1]]]], ids=["xor", "majority"]
)
def test_enough_noisy_rows_prove_a_rule_that_is_not_nested(table):
    table, random = np.array(table), np.random.default_rng(0)
    network = KnownNetwork([[2, 9, 14][: table.ndim], *([k] for k in range(1, 16))], [table])
    network.tables += [np.arange(2)] * 15
    states = random.integers(0, 2, (100, 16))
    found = infer(network.sheet(states, network.misread(network.step(states), 0.03, random)))
    assert share_right(network, found) == 1


@pytest.mark.parametrize("levels", [2, 3, 4, 5])
def test_a_known_network_comes_back_with_its_signs(levels):
    network, random = random_network(6, 1, levels, most=2), np.random.default_rng(1)
    found = infer(network.sheet(random.integers(0, levels, (40 * levels, 6))))
    assert (share_right(network, found), found.levels) == (1, levels)
    assert found.validation.beats_baselines
    sure = [edge for edge in found.edges if edge.probability > 0.5]
    assert len(sure) == sum(map(len, network.inputs))
    for edge in sure:
        source, target = int(edge.source[1:]), int(edge.target[1:])
        steps = np.diff(network.tables[target], axis=network.inputs[target].index(source))
        assert edge.sign == ("+" if steps.min() >= 0 else "-" if steps.max() <= 0 else "?")


@pytest.mark.parametrize("series", [False, True])
@pytest.mark.parametrize("measured", [False, True])
def test_random_outputs_give_no_confident_edge(series, measured):
    random, network = np.random.default_rng(5), random_network(12, 0)
    draw = random.normal if measured else lambda size: random.integers(0, 2, size)
    sheet = network.sheet(draw(size=(40, 12)), draw(size=(40, 12)))
    text = network.series(draw(size=(10, 5, 12))) if series else sheet
    found = infer(text, discretise=2 if measured else None)
    assert all(edge.probability < 0.75 for edge in found.edges)
    assert sum(node.rules[0].rule.startswith("no rule found") for node in found.nodes) >= 10
    assert ("no clear gain" if measured else "do not clearly beat guessing") in found.trust
    assert found.verdict.startswith(found.trust)
    assert "No regulation is well supported" in found.verdict


def test_a_noisy_full_factorial_gives_few_false_edges():
    random, sure = np.random.default_rng(0), []
    for _ in range(30):
        text = truth_table(lambda *x: (x[0] and x[1]) ^ (random.random() < 0.05), 5)
        sure += [edge.source for edge in infer(text).edges if edge.probability > 0.9]
    assert np.isin(sure, ["A", "B"]).mean() > 0.85


def test_replicates_that_agree_do_not_turn_chance_into_rules():
    runs = np.random.default_rng(1).integers(0, 2, (6, 5, 15))
    found = infer(random_network(15, 0).series(np.repeat(runs, 3, axis=0)))
    assert "No regulation is well supported" in found.verdict


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda a, b, c, d, e: a and b, "A and B"),
        (lambda a, b, c, d, e: a + b + c > 1, "(A and B) or (A and C) or (B and C)"),
        (lambda a, b, c, d, e: a and e == 2, "0 if A = 0 or E ≤ 1; else 1"),
        (lambda a, b, c, d, e: a + b, "2 if A = 1 and B = 1; 0 if A = 0 and B = 0; else 1"),
    ],
)
def test_each_node_has_its_own_levels(function, words):
    points = list(np.ndindex(2, 2, 2, 2, 3))[1:] * 2
    found = infer(as_text([*"ABCDE", "Y'"], ([*x, int(function(*x))] for x in points)))
    assert (found.nodes[0].rules[0].rule, found.nodes[0].is_open) == (words, False)
    assert {edge.sign for edge in found.edges if edge.probability > 0.5} == {"+"}


def test_thin_evidence_is_not_called_exact():
    gaps = infer("A,B,C,Y_next\n0,1,,0\n1,1,,1\n0,0,1,0\n1,0,,1\n")
    assert (gaps.nodes[0].minimal_sets, gaps.nodes[0].minimal_sets_complete) == ((), False)
    assert "rest on only 1 of 4 rows" in gaps.notices[-1]
    rows = ([k % 2, k % 2 + k / 50] for k in range(20))
    low = infer(as_text(["A", "Y'"], rows), thresholds="Y=3")
    assert (low.nodes[0].rules[0].rule, low.nodes[0].is_open) == ("always off", True)
    assert "same level for Y" in " ".join(low.notices)


def test_a_misread_cell_of_a_series_is_named_and_does_no_harm():
    random = np.random.default_rng(2)
    clean = NETWORK.runs(160, random)
    seen = NETWORK.misread(clean, 0.03, random)
    found = infer(NETWORK.series(seen))
    wrong = {(2 + 5 * run + t, f"g{j}") for run, t, j in np.argwhere(seen != clean)}
    suspects = {(cell.row, cell.name) for cell in found.suspect_cells}
    assert share_right(NETWORK, found) == 1
    assert len(suspects & wrong) >= max(0.85 * len(suspects), 0.4 * len(wrong))
    assert np.mean([node.error_rate for node in found.nodes]) == pytest.approx(0.03, abs=0.015)
    assert not any(node.is_slow for node in found.nodes)


def test_slow_nodes_are_told_from_fast_ones():
    lags = np.array([0.6, 0] * 4)
    found = infer(NETWORK.series(NETWORK.runs(300, np.random.default_rng(3), 2, lags)))
    assert share_right(NETWORK, found) == 1
    assert [node.is_slow for node in found.nodes] == list(lags > 0)
    assert all(node.rules[0].misses == () for node in found.nodes)


def test_rows_with_empty_cells_still_count():
    random = np.random.default_rng(4)
    runs = NETWORK.runs(120, random, length=2).astype(str)
    gaps = random.integers(0, NETWORK.n, runs.shape[:2])
    np.put_along_axis(runs, gaps[:, :, None], "", axis=2)
    found = infer(NETWORK.series(runs))
    assert share_right(NETWORK, found) == 1
    assert len(found.plan(2, max_changes=2).experiments) <= 2


def test_conflicts_are_noise_and_a_knockout_is_no_evidence():
    rows = "0,0,0\n" * 4 + "0,1,0\n1,0,0\n" * 3 + "1,1,1\n" * 4 + "1,1,0\n"
    (node,) = infer("A,B,C_next\n" + rows).nodes
    assert (node.rules[0].rule, node.rules[0].misses, node.minimal_sets) == ("A and B", (16,), None)
    marked = rows.replace("\n", ",\n")[:-1] + "C\n"
    (node,) = infer("A,B,C_next,knockout\n" + marked).nodes
    assert (node.rules[0].misses, node.minimal_sets) == ((), (("A", "B"),))
    assert (node.signed_minimal_sets, node.slow) == (((("A", "+"), ("B", "+")),), None)


def test_the_measured_example_gives_most_of_its_network():
    network = bnet_network((EXAMPLES / "simulated-measurements.bnet").read_text())
    data = doems.read_experiments(EXAMPLES / "simulated-measurements.csv", discretise=2)
    found = doems.infer(data)
    assert share_right(network, found) >= 0.75
    for edge in (edge for edge in found.edges if edge.probability > 0.9):
        assert data.names.index(edge.source) in network.inputs[data.names.index(edge.target)]


@pytest.mark.parametrize("levels", [2, 3])
def test_graded_slow_measurements_show_their_regulators(levels):
    """Each node relaxes towards a smooth function of another, and seldom crosses a cut."""
    random, sources, signs = np.random.default_rng(0), [3, 0, 1, 2], np.array([-1, 1, -1, 1])
    times = [random.random((12, 4))]
    for _ in range(8):
        target = 1 / (1 + np.exp(-8 * signs * (times[-1][:, sources] - 0.5)))
        times.append(0.8 * times[-1] + 0.2 * target + random.normal(0, 0.02, (12, 4)))
    found = infer(random_network(4, 0).series(np.stack(times, axis=1)), discretise=levels)
    others = [e for e in found.edges if e.source != e.target and e.probability > 0.9]
    expected = {(f"g{s}", f"g{t}", "-+"[int(signs[t] > 0)]) for t, s in enumerate(sources)}
    assert {(e.source, e.target, e.sign) for e in others} == expected
    assert all(node.is_slow for node in found.nodes)
    assert sum(found.predict([0] * 4)["g1"].values()) == pytest.approx(1, abs=1e-5)


def test_the_answer_repeats_and_predicts():
    text = NETWORK.series(NETWORK.runs(80, np.random.default_rng(6)))
    found, point = infer(text), np.array([[1, 0, 1, 1, 0, 0, 1, 0]])
    assert json.dumps(found.to_dict()) == json.dumps(infer(text).to_dict())
    predicted = found.predict(point[0].tolist()).values()
    assert all(p[level] > 0.9 for p, level in zip(predicted, NETWORK.step(point)[0], strict=True))


TWINS = "A,B,C,Y_next\n" + "0,0,0,0\n1,1,0,1\n0,0,1,0\n1,1,1,1\n" * 3


@pytest.mark.parametrize(
    ("prior", "mode", "rule"),
    [
        ("B -> Y", "favoured", "B"),
        ("b activates y", "only", "B"),
        ("A -> Y", "forbidden", "B"),
        ("forbid A → Y, B -> Y favoured", "only", "B"),
        ("source,interaction,target,probability\nB,activates,Y,0.9", "favoured", "B"),
        ("Regulator;Target;Sign;Status\nA;Y;+1;forbidden", "required", "B"),
        ("A\nB\tactivates\tY", "required", "B"),
        ([("B", "Y", "+")], "required", "B"),
        (["required: C inhibits Y", "only B pp Y"], "favoured", "B and not C"),
    ],
)
def test_known_edges_in_each_form(prior, mode, rule):
    assert infer(TWINS, prior, mode).nodes[0].rules[0].rule == rule


def test_known_edges_bind_exactly(tmp_path):
    plain = probabilities(infer(TWINS))
    assert plain["A", "Y"] == pytest.approx(plain["B", "Y"])
    (tmp_path / "known.sif").write_text("C\tinhibits\tY\n", encoding="utf-16")
    for source in (tmp_path / "known.sif", str(tmp_path / "known.sif")):
        edge = infer(TWINS, source, "required").edges[0]
        assert (str(edge), edge.probability) == ("C inhibits Y", pytest.approx(1))
    assert ("A", "Y") not in probabilities(infer(TWINS, "A -> Y", "forbidden"))
    assert set(probabilities(infer(TWINS, "C -> Y", "only"))) <= {("C", "Y")}


@pytest.mark.parametrize(("levels", "count"), [(3, 6), (5, 4)])
def test_required_signs_hold_whatever_the_data_say(levels, count):
    rows = np.random.default_rng(0).integers(0, levels, (40, 7))
    known = [(name, "Y", "+-"[k % 2]) for k, name in enumerate("ABCDEF"[:count])]
    found = infer(as_text([*"ABCDEF", "Y'"], rows), known, "required")
    assert [(e.source, e.target, e.sign) for e in found.edges if e.assumed] == known


def test_a_required_edge_is_no_finding_and_the_data_may_object():
    text = NETWORK.sheet(np.random.default_rng(0).integers(0, 2, (40, 8)))
    found = infer(text, "required: g1 activates g0")
    assert "g1 activates g0" not in found.verdict
    assert "against the edges that you gave for g0: “not g1” fits" in " ".join(found.notices)
    assert "against" not in " ".join(infer(text, "required: g1 inhibits g0").notices)


def test_names_with_spaces_and_edges_into_no_output():
    text = TWINS.replace("B,", "p38 MAPK,")
    assert infer(text, "only p38 MAPK activates Y").nodes[0].rules[0].rule == "p38 MAPK"
    assert infer(TWINS, "A -> B", "only").edges == ()


def test_many_required_edges_are_all_in_the_rule():
    states = np.random.default_rng(0).integers(0, 2, (30, 20))
    network = random_network(20, 1)
    known = [(f"g{j}", "g0") for j in range(3, 20, 2)]
    found = probabilities(infer(network.sheet(states), known, "required"))
    assert [found[edge] for edge in known] == pytest.approx([1] * 9)


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        ("A -> Y\nBb -> Y", "Line 2: No input is called “Bb”. Did you mean B?"),
        ("A B C", "Line 1: “A B C” is not an edge"),
        ("require A -> Y\nforbid A -> Y", "Line 1: this edge is required and forbidden"),
        ("require A activates Y\nrequire A inhibits Y", "required with both signs"),
        ("absent.sif", "Cannot read absent.sif"),
        (b"PK\x03\x04\0\0", "not a text file"),
        (7, "not a value of type int"),
    ],
)
def test_a_bad_prior_is_explained(prior, message):
    with pytest.raises(InputError, match=message.replace("?", r"\?")) as refusal:
        infer(TWINS, prior)
    assert refusal.value.field == "prior"


@given(st.lists(typed_text | st.sampled_from(["->", " Y", "-|", "only ", "\n"])).map("".join))
def test_any_prior_is_used_or_refused(text):
    try:
        assert infer(TWINS, text).nodes[0].rules
    except InputError as error:
        assert error.field == "prior"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,B\n0,1\n1,1", "no outputs"),
        ("A,B_next\n0,\n1,", "empty"),
        ("A,B'\n6,0\n1,1", "5 levels"),
    ],
)
def test_tables_that_cannot_be_inferred(text, message):
    with pytest.raises(InputError, match=message):
        infer(text)
