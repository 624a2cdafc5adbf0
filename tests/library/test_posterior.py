"""The posterior against brute force, written here from the description in docs/method.md."""

from itertools import permutations, product
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doems
from doems.networks.models.logic import prior
from doems.networks.models.logic.phrasing import polynomial_of, words_for
from doems.networks.models.logic.rule_set import certain
from doems.networks.models.logic.truth_tables import MONOTONE_RULES, Frame, catalogue
from doems.networks.models.rules.likelihood import REPLICATE_ERROR
from doems.networks.models.rules.noise import first_odds, level_grid
from tests.networks import as_text

N = 3
SETTINGS = np.array(list(product((0, 1), repeat=N)))
FUNCTIONS = list(product((0, 1), repeat=2**N))


def nested_forms(inputs):
    """Each nested function of exactly these inputs, with its layers, by trying every way."""
    found = {}
    for order in permutations(inputs):
        for sides, values in product(product((0, 1), repeat=len(order)), repeat=2):
            if len(order) > 1 and values[-1] != values[-2]:
                continue
            table = np.full(len(SETTINGS), 1 - values[-1])
            for j, side, value in reversed(list(zip(order, sides, values, strict=True))):
                table = np.where(SETTINGS[:, j] == side, value, table)
            found[tuple(table.tolist())] = sides, values
    return found


def nested_share(sides, values):
    k, layers = len(values), 1 + np.count_nonzero(np.diff(values))
    if k == 1:
        return prior.ACTIVATING if sides == values else 1 - prior.ACTIVATING
    shares = [prior.ONE_LAYER, prior.TWO_LAYERS][: k - 1]
    off = prior.OFF_ON_TOP[int(layers > 1)]
    share = shares[layers - 1] / sum(shares) * (1 - off if values[0] else off) / [1, 3][layers - 1]
    for side, value in zip(sides, values, strict=True):
        activating = prior.ACTIVATING_ON if value else prior.ACTIVATING_OFF
        share *= activating if side == value else 1 - activating
    return share


def prior_of(function):
    table = np.reshape(function, [2] * N)
    steps = {j: step for j in range(N) if (step := np.diff(table, axis=j)).any()}
    k = len(steps)
    if not k:
        return prior.CONSTANT / 2
    if form := nested_forms(list(steps)).get(function):
        share = prior.NESTED * nested_share(*form)
    else:
        tilts = [
            0 if s.min() < 0 < s.max() else prior.ACTIVATING if s.max() else 1 - prior.ACTIVATING
            for s in steps.values()
        ]
        share = prior.ANY_TABLE / 2**2**k + prior.MONOTONE * np.prod(tilts)
        share += prior.PARITY / 2 * all(step.all() for step in steps.values())
    size = (1 - prior.CONSTANT) * (1 - prior.FURTHER_INPUT) * prior.FURTHER_INPUT ** (k - 1)
    return size * share / comb(N, k)


PRIORS = np.array([prior_of(function) for function in FUNCTIONS])


def brute_force(rows):
    grid = level_grid(2, False)
    misses = np.array([sum(f[setting] != outcome for setting, outcome in rows) for f in FUNCTIONS])
    fits = grid.errors ** misses[:, None] * (1 - grid.errors) ** (len(rows) - misses[:, None])
    is_constant = np.ptp(FUNCTIONS, axis=1) == 0
    fits[:, grid.ruled :] *= is_constant[:, None] / prior.CONSTANT
    if len({setting for setting, _ in rows}) < len(rows):
        error = REPLICATE_ERROR
        by_setting = [[y for s, y in rows if s == setting] for setting in range(8)]
        free = np.prod(
            [
                np.mean([np.prod([abs((y == v) - error) for y in own]) for v in (0, 1)])
                for own in by_setting
            ]
        )
        fits[:, -1] = (fits[:, -1] + is_constant * free / prior.CONSTANT) / 2
    weights = PRIORS * (fits @ first_odds(grid.odds))
    return weights / weights.sum()


def inferred(rows):
    text = as_text(["A", "B", "C", "Y_next"], ([*SETTINGS[s], y] for s, y in rows))
    return doems.infer(doems.parse_experiments(text, p=2))


# One setting is left out, as a complete table spells out its own rule. Every node varies, as the
# edges of any other are capped.
tables = st.builds(
    lambda first, rows: [(1, first), (6, 1 - first), *rows],
    st.integers(0, 1),
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 1)), max_size=40),
)


def test_the_prior_of_each_size_adds_up():
    nested = [nested_forms(list(range(k))) for k in (1, 2, 3)]
    assert list(map(len, nested)) == [2, 8, 64]
    for forms in nested:
        assert sum(nested_share(*form) for form in forms.values()) == pytest.approx(1)


@given(tables)
def test_the_posterior_equals_brute_force(rows):
    found, expected = inferred(rows), brute_force(rows)
    posterior = found.nodes[0]._posterior
    functions = map(tuple, posterior.rules.levels_at(SETTINGS).tolist())
    ours = dict(zip(functions, posterior.weights, strict=True))
    assert len(posterior.rules) == len(ours) == len(FUNCTIONS)
    assert [ours[function] for function in FUNCTIONS] == pytest.approx(expected, abs=1e-9)
    edges = {edge.source: edge.probability for edge in found.edges}
    for j, name in enumerate("ABC"):
        uses = np.diff(np.reshape(FUNCTIONS, (-1, 2, 2, 2)), axis=j + 1).any(axis=(1, 2, 3))
        assert edges.get(name, 0) == pytest.approx(expected @ uses, abs=1e-4)
    for rule in found.nodes[0].rules:
        function = tuple(map(rule.polynomial, SETTINGS))
        assert rule.probability == pytest.approx(expected[FUNCTIONS.index(function)])
        assert rule.misses == tuple(k for k, (s, y) in enumerate(rows, 2) if function[s] != y)


def entropy(chances):
    return -sum(x * np.log2(x) for x in chances if x > 0)


@settings(max_examples=25)
@given(tables.filter(lambda rows: len(rows) < 12))
def test_a_batch_of_one_is_the_best_and_a_second_adds_most(rows):
    weights, plan = brute_force(rows), inferred(rows).plan(2)
    outcomes = np.array(FUNCTIONS)

    def told(*settings):
        return entropy(np.bincount(outcomes[:, settings] @ 2 ** np.arange(len(settings)), weights))

    untried = set(range(8)) - {setting for setting, _ in rows}
    first, *second = (int(np.dot(row.point, (4, 2, 1))) for row in plan.experiments)
    assert plan.exhaustive
    assert told(first) >= max(map(told, untried)) - 1e-9
    assert plan.experiments[0].information == pytest.approx(told(first), rel=1e-4)
    for setting in second:
        gain = told(first, setting) - told(first)
        assert plan.experiments[1].information == pytest.approx(gain, rel=1e-4, abs=1e-6)


def as_python(words):
    words = words.replace("always on", "1").replace("always off", "0")
    words = words.replace("the level of ", "").replace("always ", "").replace(" = ", " == ")
    words = words.replace("; else", " else").replace(";", " else")
    return words.replace("≥", ">=").replace("≤", "<=")


@pytest.mark.parametrize(
    ("counts", "outcomes", "p"),
    [
        ([2] * 4, 2, 2),
        ([2] * 4, 2, 3),
        ([3] * 4, 3, 3),
        ([5] * 4, 5, 5),
        ([2, 2, 3, 4], 2, 5),
        ([2, 3, 2], 4, 5),
    ],
)
def test_words_polynomial_signs_and_tree_are_one_function(counts, outcomes, p):
    random, n = np.random.default_rng(0), len(counts)
    names, tops = [f"g{j}" for j in range(n)], np.array([*counts, outcomes])
    rows = [tops - 1, *random.integers(0, tops, (9, n + 1))]
    posterior = (
        doems.infer(doems.parse_experiments(as_text([*names, "Y'"], rows), p)).nodes[0]._posterior
    )
    rules, points = posterior.rules, np.array(list(np.ndindex(*counts)))
    values = rules.levels_at(points)
    assert (len({tuple(row) for row in values.tolist()}), values.max()) == (
        len(rules),
        outcomes - 1,
    )
    assert np.array_equal(rules.chances(certain(points, rules.levels)).argmax(axis=1), values)
    for rule in [*random.choice(len(rules), 25), *np.flatnonzero(rules.tabled)[:10]]:
        some = random.choice(len(points), 12)
        polynomial, words = (
            polynomial_of(rules, rule, p),
            words_for(rules, rule, names, posterior.parent_prior),
        )
        assert [polynomial(point) for point in points[some]] == values[rule, some].tolist()
        if "number of" not in words and "too long" not in words:
            scopes = (dict(zip(names, point, strict=True)) for point in points[some])
            spoken = [int(eval(as_python(words), {}, scope)) for scope in scopes]
            assert spoken == values[rule, some].tolist(), words
        support = rules.support(np.eye(len(rules))[rule])
        for j in range(n):
            steps = np.diff(values[rule].astype(int).reshape(counts), axis=j)
            rises, falls = steps.max() > 0, steps.min() < 0
            assert support[j].tolist() == [rises > falls, falls > rises, rises and falls]


def test_a_sampled_search_counts_the_rules_that_it_leaves_out():
    """With next to no data much of the posterior is on long rules, too many to list."""
    rows = [[0] * 24 + [0], [1] * 24 + [1]]
    text = as_text([*(f"g{i}" for i in range(24)), "Y_next"], rows)
    found = doems.infer(doems.parse_experiments(text))
    posterior = found.nodes[0]._posterior
    assert posterior.probabilities.sum() < 0.85
    assert sum(edge.probability for edge in found.edges) > 1.25


def test_the_counts_of_monotone_tables():
    for size in (3, 4):
        monotone = (catalogue(Frame(2, 2, size)).signs < 2).all(axis=1)
        assert monotone.sum() == MONOTONE_RULES[size]
