"""Fitting over chosen regulators, and what a fit says of rows that it left out."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import doems
from doems import InputError, parse_experiments
from doems.exports import NETWORK_FORMATS, fit_network
from doems.fitting.regulators import regulators_text
from tests.library.test_exports import HOSTILE, hostile_experiments
from tests.library.test_fit import table
from tests.peers import EXAMPLES
from tests.strategies import point_sets, random_points

CORTEX = EXAMPLES / "cortical-area.csv"


def regulators_of(found):
    return {node.name: node.regulators for node in found.nodes}


@given(point_sets([(2, 4), (3, 3)]), st.integers(0, 99), st.sampled_from([None, "lex", "weights"]))
def test_regulators_give_the_fit_of_their_own_columns(points, seed, order):
    generator = random.Random(seed)
    nodes = sorted(generator.sample(range(points.n), generator.randrange(1, points.n)))
    narrow = {point: tuple(point[i] for i in nodes) for point in points}
    truth = {setting: generator.randrange(points.p) for setting in narrow.values()}
    weights = [generator.randrange(9) for _ in range(points.n)]
    orders = (weights, [weights[i] for i in nodes]) if order == "weights" else (order, order)
    whole = table({point: truth[narrow[point]] for point in points}, points.p)
    ours = doems.fit(whole, regulators=[f"x{i + 1}" for i in nodes], order=orders[0])
    alone = doems.fit(table(truth, points.p), order=orders[1])

    def widened(vector):
        return tuple(vector[nodes.index(i)] if i in nodes else 0 for i in range(points.n))

    for wide, model in zip(ours.nodes[0].models, alone.nodes[0].models, strict=True):
        assert wide.polynomial.terms == tuple((widened(t), c) for t, c in model.polynomial.terms)
        assert list(map(tuple, wide.bases)) == [tuple(map(widened, b)) for b in model.bases]
    assert [s.point for s in ours.suggestions] == [widened(s.point) for s in alone.suggestions]
    assert [e.sign for e in ours.edges] == [e.sign for e in alone.edges]
    assert ours.nodes[0].points == points


def test_a_large_network_is_fitted_completely():
    outputs = {point: point[4] & (1 - point[29]) for point in random_points(2, 30, 100)}
    found = doems.fit(table(outputs, 2), regulators="x30 x5 x9")
    (node,) = found.to_dict()["nodes"]
    assert (found.complete, found.exhaustive, node["caution"]) == (True, True, None)
    assert node["regulators"] == ["x5", "x9", "x30"]
    assert [model["rule"] for model in node["models"]] == ["x5 and not x30"]
    assert [(edge.source, edge.sign) for edge in found.edges] == [("x5", "+"), ("x30", "-")]
    assert all(found.predict(point) == {"y": {y: 1}} for point, y in outputs.items())
    assert all("x30" in "".join(f.render(fit_network(found))) for f in NETWORK_FORMATS.values())


@pytest.mark.parametrize(
    "given",
    [
        "Sp8: Fgf8, Emx2; Pax6: Sp8 Emx2 Coup_fti",
        "pax6 : sp8,emx2,coup_fti\r\nSp8:Emx2,Fgf8,Emx2;",
        '{"Sp8": ["Fgf8", "Emx2"], "Pax6": "Sp8, Emx2, Coup_fti"}',
        {"Sp8": ("Fgf8", "Emx2"), "Pax6": ["Sp8", "Emx2", "Coup_fti"]},
    ],
)
def test_each_way_of_giving_regulators(given):
    found = regulators_of(doems.fit(CORTEX.read_bytes(), regulators=given))
    assert {name: set(nodes) for name, nodes in found.items()} == {
        "Sp8": {"Fgf8", "Emx2"},
        "Pax6": {"Sp8", "Emx2", "Coup_fti"},
    }


def test_awkward_names_and_empty_lists_come_back_from_text():
    chosen = {HOSTILE[0]: (HOSTILE[3],), HOSTILE[2]: ()}
    found = doems.fit(hostile_experiments(), regulators=regulators_text(chosen))
    assert regulators_of(found) == chosen
    assert [str(node.models[0].polynomial) for node in found.nodes] == ["x4", "1"]
    data = parse_experiments("a:b,c d,Y',Z'\n0,0,0,0\n1,1,1,0")
    for name in data.names:
        assert regulators_of(doems.fit(data, regulators=name)) == dict.fromkeys("YZ", (name,))
    assert regulators_of(doems.fit(data, regulators=regulators_text({"Z": []}))) == {"Z": ()}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("Fgf8, Emx", "No input is called “Emx”. Did you mean Emx2"),
        ("Sp9: Fgf8", "No output is called “Sp9”. Did you mean Sp8"),
        ("Zzz", "There are .*Pax6"),
        ("Sp8: Fgf8, Pax6: Sp8", "Put a semicolon"),
        ("Sp8: Fgf8; sp8: Emx2", "twice"),
        ('{"Sp8": [], "Sp8": []}', "twice"),
        ('{"Sp8": ', "not valid JSON"),
        ('{"Sp8": 3}', "not a list of names"),
        ("[" * 5000, "not valid JSON"),
        ({}, "No output is named"),
        (3, "not a list of names"),
        ("Sp8: Fgf8", r"Rows \d+ and \d+ agree on the regulators of Sp8 \(Fgf8 = 1\).* in .*Emx2"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_regulators_are_explained(given, message):
    with pytest.raises(InputError, match=message) as caught:
        doems.fit(CORTEX, regulators=given)
    assert caught.value.field == "regulators"


def test_the_majority_is_kept_and_ties_are_dropped():
    rows = "A,B,Y'\n0,0,0\n0,1,0\n0,2,1\n1,0,1\n2,0,0\n2,1,2"
    found = doems.fit(parse_experiments(rows), regulators="A", drop_conflicts=True)
    (node,), notices = found.nodes, " ".join(found.notices)
    assert (str(node.models[0].polynomial), str(node.points)) == ("x1", "{00,01,10}")
    assert "outvoted by rows that agree on its regulators: row 4." in notices
    assert "tied: rows 6 and 7." in notices
    assert "the 2 settings of its regulators kept, of 3 possible" in notices
    assert "Only rows 6 and 7, left out for Y, had A = 2" in node.caution
    assert "Y became 0 or 1 after rows 4 and 6" in node.caution


def test_evidence_after_dropped_rows():
    series = "time,Ana,Bor\n0,0,0\n1,0,0\n2,1,0\n3,1,1\n4,1,0\n5,1,0"
    found = doems.fit(parse_experiments(series, outputs="Bor"), drop_conflicts=True)
    assert "For Bor, it rests on the 2 settings kept, of 4 possible." in found.notices[-1]
    assert found.nodes[0].caution == (
        "It became 0 in the 2 settings kept for it, which cannot show what controls it. "
        "Against the model, Bor became 1 after row 4, which was left out."
    )


@pytest.mark.parametrize("last", [",1,1,,", "A B,1,1,0,0"])
def test_evidence_after_knockouts_and_empty_cells(last):
    found = doems.fit(parse_experiments(f"KO,A,B,A',B'\n,0,0,1,0\n,0,1,1,1\n,1,0,1,1\n{last}"))
    constant, either = (node.caution for node in found.nodes)
    assert "1 in the 3 settings kept" in constant
    assert "Only row 5, left out for B, had A = 1 and B = 1" in either
    assert "For A and B, it rests on the 3 settings kept" in found.notices[-1]


def test_an_outcome_after_an_incomplete_row_is_not_denied():
    found = doems.fit(parse_experiments("time,A,B\n0,0,0\n1,,0\n2,1,1\n3,1,0", outputs="B"))
    assert "B became 1 after row 3, which was left out" in found.nodes[0].caution


def test_fit_takes_a_data_frame():
    frame = pytest.importorskip("pandas").DataFrame({"A": [0, 1], "Y_next": [1, 0]})
    assert str(doems.fit(frame).nodes[0].models[0].polynomial) == "x1+1"


@pytest.mark.parametrize("gaps", ["0,0,0,0\n1,0,,1\n0,1,1,0\n1,1,,1", "0,,0,0\n1,0,,1"])
def test_a_row_needs_only_its_regulators(gaps):
    found = doems.fit(parse_experiments(f"A,B,C,Y_next\n{gaps}"), regulators="A")
    (node,) = found.to_dict()["nodes"]
    assert [model["rule"] for model in node["models"]] == ["A"]
    assert (node["dataset"], node["caution"]) == ("{000,100}", None)
    assert found.predict("101") == {"Y": {1: 1}}
    assert "still count for Y" in found.notices[-1]


def test_without_regulators_a_row_needs_every_node():
    found = doems.fit(parse_experiments("A,B,C,Y_next\n0,0,0,0\n1,0,,1\n0,1,1,0\n1,1,,1"))
    assert str(found.nodes[0].points) == "{000,011}"
    assert "Against the model, Y became 1 after rows 3 and 5" in found.nodes[0].caution
    with pytest.raises(InputError, match="No row with an outcome is complete"):
        doems.fit(parse_experiments("A,B,Y'\n0,,0\n,1,1"))


def test_each_output_is_told_which_incomplete_rows_it_lost():
    rows = "KO,A,B,A',B'\n,0,0,0,1\n,1,,1,1\n,,1,1,0\n,0,,,1\nA,0,,0,1"
    found = doems.fit(parse_experiments(rows), regulators="A: A; B: B")
    assert [str(node.models[0].polynomial) for node in found.nodes] == ["x1", "x2+1"]
    assert {
        "Left out for A only, as its cell is empty: row 5.",
        "A is knocked out in row 6, so those do not count for its own model.",
        "Left out for A, as a regulator's cell is empty: row 4.",
        "Left out for B, as a regulator's cell is empty: rows 3, 5 and 6.",
    } <= set(found.notices)


def test_gaps_are_not_taken_for_levels():
    with pytest.raises(InputError, match="They may differ in B, where a cell is empty"):
        doems.fit(parse_experiments("A,B,Y'\n0,,0\n0,1,1"), regulators="A")
    with pytest.raises(InputError, match="in every row, a regulator's cell is empty"):
        doems.fit(parse_experiments("A,B,Y'\n0,,0\n,1,1"), regulators="A B")
    constant = doems.fit(parse_experiments("A,B,Y'\n0,0,1\n0,,1\n1,0,1\n1,,1"), regulators="A")
    assert "do not show what controls it" in constant.nodes[0].caution


def test_suggestions_with_no_complete_row():
    found = doems.fit(parse_experiments("A,B,C,Y'\n0,0,,0\n1,1,,1\n,1,1,1"), regulators="A B")
    assert {s.point for s in found.suggestions} == {(0, 1, 0), (1, 0, 0)}


def test_incomplete_rows_count_towards_the_limit():
    names = [f"N{i}" for i in range(10)]
    rows = [",".join(map(str, point)) + ",,1" for point in random_points(2, 10, 513)]
    data = parse_experiments("\n".join([",".join([*names, "G", "Y'"]), "0," * 11 + "1", *rows]))
    with pytest.raises(InputError, match="regulators of Y are too many: the limit is 512"):
        doems.fit(data, regulators=names)
