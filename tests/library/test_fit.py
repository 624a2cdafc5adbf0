import random
import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import doems
from doems import Budget, InputError, parse_experiments
from doems.algebra.logic import short_rule
from doems.algebra.names import default_names
from doems.algebra.notation.terms import parse_polynomials
from doems.exports.macaulay2 import model_script
from tests.peers import macaulay2
from tests.strategies import point_sets, random_points


def table(outputs, p):
    n = len(next(iter(outputs)))
    rows = [[*default_names(n), "y_next"], *([*point, y] for point, y in outputs.items())]
    return parse_experiments("\n".join(",".join(map(str, row)) for row in rows), p)


def random_outputs(points, seed=0):
    generator = random.Random(seed)
    return {point: generator.randrange(points.p) for point in points}


@given(point_sets(), st.integers(0, 99))
def test_every_model_reproduces_the_data_on_its_bases(points, seed):
    outputs = random_outputs(points, seed)
    (node,) = doems.fit(table(outputs, points.p)).nodes
    for model in node.models:
        assert {point: model.polynomial(point) for point in points} == outputs
        assert all({t for t, _ in model.polynomial.terms} <= set(basis) for basis in model.bases)
    bases = sorted(basis for model in node.models for basis in model.bases)
    assert bases == [cone.basis for cone in doems.fan(points)]
    lengths = [len(model.polynomial.terms) for model in node.models]
    assert lengths == sorted(lengths)
    assert len({model.polynomial for model in node.models}) == len(lengths)
    assert node.determined == (len(lengths) == 1)


@pytest.mark.parametrize("shape", [(2, 4, 7), (3, 3, 8), (5, 3, 9)], ids=str)
def test_models_equal_macaulay2s_normal_forms(shape, tmp_path):
    points = random_points(*shape)
    outputs, p, names = random_outputs(points), points.p, default_names(points.n)
    weights = ",".join(map(str, (2, 7, 3, 5)[: points.n]))
    orders = {
        "lex": "Lex",
        "grlex": "GLex",
        "grevlex": "GRevLex",
        weights: f"{{Weights=>{{{weights}}}}}",
    }
    indicators = "+".join(
        f"{y}*" + "*".join(f"(1-({x}-{a})^{p - 1})" for x, a in zip(names, point, strict=True))
        for point, y in outputs.items()
    )
    ideals = ",".join(
        "ideal(" + ",".join(f"{x}-{a}" for x, a in zip(names, point, strict=True)) + ")"
        for point in points
    )
    script = "".join(
        f"R = ZZ/{p}[{','.join(names)}, MonomialOrder=>{order}];\n"
        f"print toString(({indicators}) % intersect({ideals}));\n"
        for order in orders.values()
    )
    ours = [
        doems.fit(table(outputs, p), order=order).nodes[0].models[0].polynomial for order in orders
    ]
    assert parse_polynomials(macaulay2(script, tmp_path), p, names) == ours
    printed = macaulay2(model_script(p, names, {"y": ours[0]}), tmp_path)
    assert parse_polynomials(printed, p, names) == ours[:1]


def test_a_full_truth_table_gives_the_true_rule_alone():
    truth = {(a, b, c): int((a or b) and not c) for a, b, c in product((0, 1), repeat=3)}
    found = doems.fit(table(truth, 2))
    assert (found.nodes[0].determined, found.suggestions) == (True, ())
    assert found.to_dict()["nodes"][0]["models"][0]["rule"] == "(x1 and not x3) or (x2 and not x3)"


@given(point_sets([(2, 3), (2, 4)], most=16), st.integers(0, 99))
def test_rules_in_words_mean_the_polynomial(points, seed):
    polynomial = doems.fit(table(random_outputs(points, seed), 2)).nodes[0].models[0].polynomial
    names = default_names(points.n)
    if rule := short_rule(polynomial, names):
        expression = rule.replace("always on", "1").replace("always off", "0")
        for point in product((0, 1), repeat=points.n):
            assert eval(expression, dict(zip(names, point, strict=True))) == polynomial(point)


def test_edges_predictions_and_the_next_experiment():
    found = doems.fit(parse_experiments("A,B,C,Y'\n0,0,0,0\n1,1,0,1\n0,0,1,1"))
    assert {e.source: e.status for e in found.edges} == {"A": "some", "B": "some", "C": "every"}
    assert found.predict("111") == {"Y": {0: 2}}
    assert found.predict("100") == {"Y": {0: 1, 1: 1}}
    assert {s.point[:2] for s in found.suggestions} == {(0, 1), (1, 0)}


def test_knockouts_gaps_and_experiments_give_nodes_their_own_data():
    series = (
        "experiment,time,knockout,A,B\nko,1,A,0,0\nko,0,A,0,1\nwt,0,,1,0\nwt,1,,1,1\nwt,2,,0,\n"
    )
    found = doems.fit(parse_experiments(series))
    assert [str(node.points) for node in found.nodes] == ["{10,11}", "{01,10}"]
    assert any("Left out for B only" in notice for notice in found.notices)


def test_a_knockout_is_confirmed_and_checked():
    series = "KO,time,A,B\n,0,1,0\n,1,1,1\nB,0,0,1\nB,1,0,0"
    notices = " ".join(doems.fit(parse_experiments(series)).notices)
    assert "B is knocked out in rows 4 and 5" in notices
    assert "not 0 in row 4" in notices


def test_a_determined_model_says_where_it_goes_beyond_the_data():
    rows = "A,B,X',Y',Z',W'\n0,0,0,0,1,\n0,1,1,0,1,\n1,0,1,1,1,"
    found = doems.fit(parse_experiments(rows, p=2))
    either, copy, constant = (node.caution for node in found.nodes)
    assert "No experiment had A = 1 and B = 1" in either
    assert copy is None
    assert "1 in every experiment" in constant
    assert [notice[:10] for notice in found.notices] == ["Not fitted", "A single m"]
    whole = doems.fit(parse_experiments(rows + "\n1,1,1,1,1,0", p=2))
    assert [node.caution for node in whole.nodes[:3]] == [None] * 3


def test_cautions_and_conflicts_use_the_tables_own_words():
    rows = "A,B,A',B'\nlow,low,low,mid\nmid,high,mid,mid\nhigh,mid,high,mid\nlow,mid,mid,mid"
    untried, constant = (node.caution for node in doems.fit(parse_experiments(rows)).nodes)
    assert "No experiment had A = low and B = high" in untried
    assert "It became mid in every experiment" in constant
    with pytest.raises(InputError, match=r"\(A = low\), but A becomes low after one and mid"):
        doems.fit(parse_experiments(rows), regulators="A: A")


def test_outputs_chosen_by_name():
    found = doems.fit(parse_experiments("A,B,C\n0,0,0\n1,0,1", outputs="C"))
    assert (found.variables, str(found.nodes[0].models[0].polynomial)) == (("A", "B"), "x1")


def test_conflicts_are_an_error_unless_dropped():
    data = parse_experiments("A,Y',Z'\n0,0,1\n1,1,1\n0,1,1")
    with pytest.raises(InputError, match=re.compile("Rows 2 and 4 .* Y becomes")):
        doems.fit(data)
    assert [node.points.m for node in doems.fit(data, drop_conflicts=True).nodes] == [1, 2]


def test_a_partial_fit_determines_nothing():
    data = table(dict.fromkeys(random_points(2, 16, 40), 1), 2)
    found = doems.fit(data, budget=Budget(0.3))
    assert (found.complete, found.nodes[0].determined) == (False, False)
    assert doems.fit(data, order="lex", budget=Budget(0.3)).complete


@given(point_sets([(2, 3), (2, 4), (3, 2)]), st.integers(0, 99))
def test_an_edge_has_a_sign_if_all_its_models_agree(points, seed):
    found = doems.fit(table(random_outputs(points, seed), points.p))
    changes = {}
    for model, low in product(found.nodes[0].models, product(range(points.p), repeat=points.n)):
        for i in (i for i in range(points.n) if low[i] + 1 < points.p):
            high = (*low[:i], low[i] + 1, *low[i + 1 :])
            if change := model.polynomial(high) - model.polynomial(low):
                changes.setdefault(f"x{i + 1}", set()).add("+" if change > 0 else "-")
    expected = {name: "?" if len(signs) > 1 else min(signs) for name, signs in changes.items()}
    assert {edge.source: edge.sign for edge in found.edges} == expected


@pytest.mark.parametrize("m", [330, 345])
def test_a_model_fits_its_data_on_either_side_of_16_bit_terms(m):
    outputs = {
        (x, y): (x * x * y + pow(5, x + 7 * y, 97)) % 97 for x, y in product(range(19), repeat=2)
    }
    outputs = dict(list(outputs.items())[:m])
    polynomial = doems.fit(table(outputs, 97)).nodes[0].models[0].polynomial
    assert {point: polynomial(point) for point in outputs} == outputs
