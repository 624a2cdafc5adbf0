"""Each edge that the user knew gets a verdict."""

from collections import Counter

import numpy as np
import pytest

import doems
from tests.library.test_steady import SINGLES, bench, inferred
from tests.peers import EXAMPLES
from tests.screens import signalling_network


def verdicts(found):
    return {str(edge): edge.verdict for edge in found.given_edges}


@pytest.mark.parametrize("mode", ["favoured", "required", "only"])
def test_an_edge_with_the_wrong_sign_is_overturned_whatever_its_mode(mode):
    screen = doems.read_experiments(EXAMPLES / "screen.csv", discretise=2)
    found = doems.infer(screen, "LIF inhibits Stat3\nStat3 activates Klf4", prior_mode=mode)
    assert verdicts(found) == {
        "LIF inhibits Stat3": "overturned",
        "Stat3 activates Klf4": "supported",
    }
    assert "The data overturn “LIF inhibits Stat3”: LIF activates Stat3 instead." in found.notices
    assert found.to_dict()["given_edges"][0].items() >= {
        ("source", "LIF"),
        ("target", "Stat3"),
        ("sign", "-"),
        ("verdict", "overturned"),
    }


def test_an_edge_is_overturned_only_by_rows_that_test_it():
    prior = "g3 activates g1\ng1 activates g2\nforbid g2 -> g3"
    assert verdicts(inferred(bench(), np.tile(SINGLES, (2, 1)), prior)) == {
        "g3 activates g1": "overturned",
        "g1 activates g2": "supported",
        "forbid g2 regulates g3": "overturned",
    }
    never_treated = inferred(bench(), SINGLES[SINGLES[:, 0] == 0], "g0 activates g1")
    assert verdicts(never_treated) == {"g0 activates g1": "untested"}


def test_a_pair_without_a_direction_is_supported_by_either():
    found = inferred(bench(), SINGLES, "node1 node2\ng2 g1")
    assert list(verdicts(found).values()) == ["supported"] * 2


def test_a_verdict_is_seldom_wrong():
    said = Counter()
    for seed in range(3):
        lab = bench(signalling_network(10, seed), seed)
        pairs = [(j, k) for k in range(2, 10) for j in range(10) if j != k]
        true = [(j, k) for j, k in pairs if j in lab.network.inputs[k]]
        false = lab.random.permutation([pair for pair in pairs if pair not in true])[:8].tolist()
        prior = [f"g{j} -> g{k}" for j, k in (*true, *false)]
        for edge in inferred(lab, lab.screen(40), prior, noise=0.02).given_edges:
            said[edge.verdict, (int(edge.source[1:]), int(edge.target[1:])) in true] += 1
    assert said["supported", True] > 10 * said["supported", False]
    assert said["overturned", False] > 4 * said["overturned", True]
