"""Min-sets against their definition, and against Macaulay2's primary decomposition."""

import re
import sys
from itertools import combinations, product

import numpy as np
import pytest

from doems.networks.minimal_sets import MinimalSets, minimal_sets
from tests.peers import macaulay2

ALL = 10_000


def sample(seed, levels, n, m):
    """Distinct rows. Odd seeds have a monotone rule, and even seeds random outputs."""
    generator = np.random.default_rng(seed)
    inputs = generator.permutation(np.unique(generator.integers(0, levels, (m, n)), axis=0))
    ruled = np.minimum(inputs[:, 0], np.maximum(inputs[:, 1], levels - 1 - inputs[:, -1]))
    return inputs, ruled if seed % 2 else generator.integers(0, levels, len(inputs))


def rises(inputs, outputs):
    return (inputs[:, None] - inputs[None])[outputs[:, None] > outputs[None]]


def least(candidates, fits):
    found = []
    for candidate in candidates:
        if not any(set(smaller) <= set(candidate) for smaller in found) and fits(candidate):
            found.append(candidate)
    return tuple(sorted(found, key=lambda members: (len(members), members)))


def brute_force(inputs, outputs):
    steps, n = rises(inputs, outputs), inputs.shape[1]
    subsets = [nodes for k in range(n + 1) for nodes in combinations(range(n), k)]
    plain = least(subsets, lambda nodes: steps[:, list(nodes)].any(axis=1).all())

    def monotone(members):
        directions = [1 if sign == "+" else -1 for _, sign in members]
        return (steps[:, [node for node, _ in members]] * directions > 0).any(axis=1).all()

    signed = (
        members for nodes in subsets for members in product(*(product([i], "+-") for i in nodes))
    )
    in_all = tuple(sorted(set.intersection(*map(set, plain))))
    return MinimalSets(plain, True, least(signed, monotone), True, in_all)


@pytest.mark.parametrize("levels", [2, 3, 4, 5])
def test_min_sets_equal_brute_force_and_a_capped_list_is_the_smallest(levels):
    for seed in range(60):
        inputs, outputs = sample(seed, levels, 2 + seed % 5, 2 + seed % 23)
        exact = brute_force(inputs, outputs)
        assert minimal_sets(np.tile(inputs, (2, 1)), np.tile(outputs, 2), ALL) == exact
        capped = minimal_sets(inputs, outputs, most=2)
        for some, complete, every in [
            (capped.plain, capped.plain_complete, exact.plain),
            (capped.signed, capped.signed_complete, exact.signed),
        ]:
            assert set(some) <= set(every)
            assert list(map(len, some)) == list(map(len, every[:2]))
            assert complete == (len(every) <= 2)
        assert capped.in_all == exact.in_all


def test_min_sets_equal_macaulay2s_primary_decomposition(tmp_path):
    cases = [sample(seed, 2 + seed % 3, 7, 8 + seed % 5) for seed in range(8)]
    script = "R = QQ[x_0..x_6, up_0..up_6, down_0..down_6];\n"
    for case in cases:
        for rose, fell in [("x", "x"), ("up", "down")]:
            generators = ",".join(
                "*".join(
                    f"{rose if change > 0 else fell}_{i}" for i, change in enumerate(step) if change
                )
                for step in rises(*case)
            )
            script += f"print toString primaryDecomposition monomialIdeal({generators});\n"
    printed = iter(macaulay2(script, tmp_path).splitlines())
    for case in cases:
        plain, signed = (
            [re.findall(r"(x|up|down)_(\d)", part) for part in next(printed).split("Ideal")[1:]]
            for _ in range(2)
        )
        found = minimal_sets(*case, ALL)
        assert set(found.plain) == {tuple(sorted(int(i) for _, i in prime)) for prime in plain}
        assert set(found.signed) == {
            tuple(sorted((int(i), "+" if way == "up" else "-") for way, i in prime))
            for prime in signed
            if len({i for _, i in prime}) == len(prime)
        }


def test_conflicts_constants_no_rows_and_xor():
    square = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    assert minimal_sets(square[[0, 1, 0]], np.array([0, 0, 1])) is None
    constant = MinimalSets(((),), True, ((),), True, ())
    assert minimal_sets(square, np.ones(4, int)) == constant
    assert minimal_sets(square[:0], np.ones(0, int)) == constant
    xor = minimal_sets(square, np.array([0, 1, 1, 0]))
    assert xor == MinimalSets(((0, 1),), True, (), True, (0, 1))


@pytest.mark.parametrize("m", [512, 5000])
def test_large_tables_give_the_rule_first_or_say_that_they_are_capped(m):
    found = minimal_sets(*sample(1, 2, 32, m))
    assert found.plain[0] == (0, 1, 31)
    assert found.signed[0] == ((0, "+"), (1, "+"), (31, "-"))
    noise = minimal_sets(*sample(2, 2, 32, m))
    assert (noise.plain, noise.plain_complete, noise.signed_complete) == ((), False, False)


@pytest.mark.parametrize("row", [1, 700, 2047])
def test_every_row_of_a_long_table_counts(row):
    inputs = np.array(list(product((0, 1), repeat=11)))
    found = minimal_sets(inputs, (np.arange(len(inputs)) == row).astype(int))
    signs = tuple((i, "+" if x else "-") for i, x in enumerate(inputs[row]))
    every = tuple(range(11))
    assert found == MinimalSets((every,), True, (signs,), True, every)


def test_rows_that_only_check_give_the_same_sets(monkeypatch):
    monkeypatch.setattr(sys.modules[minimal_sets.__module__], "_PAIRED_ROWS", 4)
    for seed in range(40):
        case = sample(seed, 2 + seed % 3, 5, 20)
        assert minimal_sets(*case, ALL) == brute_force(*case)
