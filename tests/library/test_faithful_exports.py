"""An export holds every well-supported edge or lists those that it lacks, and it says how many of
the user's experiments it reproduces. AEON reads each file, and the claims are checked on that.
"""

import re

import numpy as np
import pytest
from biodivine_aeon import BooleanNetwork

import doems
from doems.exports import inferred_network
from doems.reading import transitions_of
from tests.graded import Genes, Pathway
from tests.library.test_network_exports import check_with_libsbml, written
from tests.library.test_steady import bench
from tests.networks import random_network
from tests.screens import signalling_network


def knockouts(seed):
    lab = bench(signalling_network(8, seed), seed)
    holds = lab.screen(25)
    return doems.parse_experiments(lab.table(holds, lab.run(holds, noise=0.04)))


def settings(seed):
    states = np.random.default_rng(seed).integers(0, 2, (14, 6))
    return doems.parse_experiments(random_network(6, seed).sheet(states))


def graded_series(seed):
    genes = Genes.drawn(5, seed)
    return doems.parse_experiments(genes.table(genes.pushed_runs(3, 12)), discretise=2)


def drug_screen(seed):
    pathway = Pathway.drawn(5, seed, drugs=5, hidden=3)
    text = pathway.table(pathway.pairs(), pathway.run(pathway.pairs()))
    return doems.parse_experiments(text, steady=True, discretise=2)


def rows_reproduced(model, data, slow):
    """Those in which each outcome is its rule's level, or a slow node has kept its own."""
    table, count = transitions_of(data), 0
    for inputs, outcomes, is_steady in zip(table.inputs, table.outputs, table.steady, strict=True):
        state = {name: bool(level) for name, level in zip(data.names, inputs, strict=True)}
        count += all(
            model.get_update_function(name).as_expression()(state) == level
            or (name in slow and not is_steady and state[name] == level)
            for name, level in zip(data.outputs, outcomes, strict=True)
            if level >= 0
        )
    return count, len(table.inputs)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("make", [knockouts, settings, graded_series, drug_screen])
def test_an_export_says_what_it_lacks_and_what_it_reproduces(make, seed):
    found = doems.infer(data := make(seed))
    slow = {node.name for node in found.nodes if node.is_slow}
    sure = [edge for edge in found.edges if edge.well_supported]
    for numbers in ((), [len(node.rules) for node in found.nodes]):
        network = inferred_network(found, numbers)
        text = written(network, "bnet")
        model = BooleanNetwork.from_bnet(text).infer_valid_graph()
        lacking = next((line for line in text.splitlines() if "lack" in line), "")
        for edge in sure:
            held = model.find_regulation(edge.source, edge.target)
            is_held = bool(held) and held["essential"] and {held["sign"], edge.sign} != {"+", "-"}
            assert is_held != bool(re.search(rf"{edge}\b", lacking))
            assert re.search(rf"(?m)^{edge.source}\t\w+\t{edge.target}$", written(network, "sif"))
        said = re.search(r"reproduce (\d+) of your (\d+) ", text)
        assert tuple(map(int, said.groups())) == rows_reproduced(model, data, slow)
        for format in ("sbml", "polynomials", "macaulay2"):
            assert all(note in written(network, format) for note in network.notes)
    check_with_libsbml(network)
