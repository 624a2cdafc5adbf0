"""The graded model: values, doses, directions and large tables."""

import json

import numpy as np
import pytest

import doems
from doems import InputError
from tests.graded import Pathway
from tests.networks import as_text


def graded(titles, columns, prior=None, **reading):
    text = as_text(titles, zip(*columns, strict=True))
    data = doems.parse_experiments(text, **{"steady": True, "discretise": 2} | reading)
    return doems.infer(data, prior, model="graded")


def values(found, held):
    return {node.name: node.value for node in found.simulate(held).nodes}


def noise(seed, size, deviation=0.05):
    return np.random.default_rng(seed).normal(0, deviation, size).round(3)


def test_a_numeric_treatment_is_a_dose():
    doses = np.tile([0, 0.1, 0.3, 1, 3, 10, 30], 2)
    measured = 5 - 0.5 * np.log1p(10 * doses) + noise(0, 14)
    text = as_text(["Drug [treatment]", "A"], np.column_stack([doses, measured]))
    found = doems.infer(doems.parse_experiments(text, steady=True, discretise=2))
    assert found.validation.error < 0.2 < found.validation.baseline_error
    for dose in (0.3, 5, 30):
        expected = 5 - 0.5 * np.log1p(10 * dose)
        assert values(found, {"Drug": dose})["A"] == pytest.approx(expected, abs=0.1)


def test_a_cascade_gets_its_direction_and_passes_a_knockout_downstream_only():
    drug = np.arange(60) % 2
    first = 2 * drug + noise(1, 60, 0.5)
    second = -first + noise(2, 60, 0.3)
    found = graded(["D [treatment]", "B", "A"], [drug, second, first])
    assert {str(edge) for edge in found.edges if edge.probability > 0.5} == {
        "D activates A",
        "A inhibits B",
    }
    assert values(found, {"D": 1, "A": 0})["B"] > 0
    # A is 2 under the drug. If B acted on it, overexpressing B would take it to −1.
    assert values(found, {"D": 1, "B": 1})["A"] > 1


def test_an_inhibitor_s_effect_carries_over_to_a_ligand_that_it_never_met():
    ligands = np.vstack([np.zeros(4), np.eye(4)] * 2).astype(int)[:-1]
    drug = np.arange(9) >= 5
    response = ligands @ [1, 2, 3, 4] * np.where(drug, 0.1, 1)
    titles = [f"{name} [treatment]" for name in "PQRSD"]
    columns = np.tile([*ligands.T, drug], 2)
    found = graded([*titles, "A"], [*columns, np.tile(response, 2) + noise(0, 18)])
    # Effects that only added up would give 2.65.
    assert values(found, {"S": 1, "D": 1})["A"] == pytest.approx(0.4, abs=0.5)


def test_a_block_s_offset_links_no_nodes():
    block, drug = np.arange(40) // 20, np.arange(40) % 2
    columns = [block + 1, drug, 3 * block + drug + noise(0, 40, 0.2), 3 * block + noise(1, 40, 0.2)]
    text = as_text(["Block", "D [treatment]", "A", "B"], zip(*columns, strict=True))
    found = doems.infer(doems.parse_experiments(text, steady=True, discretise=2))
    assert [str(edge) for edge in found.edges if edge.probability > 0.5] == ["D activates A"]


def test_known_edges_bind():
    first = noise(0, 30, 1)
    columns = [first, first + noise(1, 30, 0.3), noise(2, 30, 1)]
    found = graded("ABC", columns, "required: C inhibits A\nforbidden: A -> B")
    edges = {str(edge): edge for edge in found.edges}
    assert (edges["C inhibits A"].probability, edges["C inhibits A"].assumed) == (1, True)
    assert "A activates B" not in edges
    assert edges["B activates A"].well_supported


def test_intervals_hold_nine_new_measurements_in_ten_and_beat_main_effects():
    inside, ours, additive = [], [], []
    for seed in range(3):
        pathway = Pathway.drawn(6, seed, ligands=3, drugs=5, hidden=6)
        treated = pathway.pairs()
        measured, unseen = pathway.run(treated), np.arange(9, len(treated), 3)
        seen = np.delete(np.arange(len(treated)), unseen)
        text = pathway.table(treated[seen], measured[seen])
        found = doems.infer(
            doems.parse_experiments(text, steady=True, discretise=2), model="graded"
        )
        design = np.column_stack([np.ones(len(treated)), treated])
        fitted = design @ np.linalg.lstsq(design[seen], measured[seen])[0]
        additive += list((fitted - measured)[unseen].ravel())
        for row in unseen:
            settled = found.simulate(dict(zip(pathway.treatments, treated[row], strict=True)))
            for node, value in zip(settled.nodes, measured[row], strict=True):
                inside.append(node.low <= value <= node.high)
                ours.append(node.value - value)
    assert 0.82 < np.mean(inside) < 0.97
    assert np.linalg.norm(ours) < np.linalg.norm(additive)


def test_more_nodes_than_rules_take():
    pathway = Pathway.drawn(30, seed=0, drugs=3)
    text = pathway.table(treated := pathway.pairs(), pathway.run(treated))
    data = doems.parse_experiments(text, steady=True, discretise=2)
    found = doems.infer(data)
    assert (found.model.name, list(found.model.scores)) == ("graded", ["graded"])
    assert len(json.loads(json.dumps(found.to_dict(), allow_nan=False))["nodes"]) == 30
    assert len(found.plan(2).experiments) == 2
    with pytest.raises(InputError, match="at most 32 nodes, and the table has 33"):
        doems.infer(data, model="rules")


@pytest.mark.parametrize(
    "text",
    [
        "A\n1.5\n",
        "A,B\n0.5,1.5\n2.5,1.5\n",
        "knockout,A,B\nA;B,0,0\n,1.5,\n,2.5,0.5\n",
        "A,B\n1e99,1e-99\n-1e99,3e-99\n2e98,2e-99\n0,7e-99\n5e98,1e-99\n",
        "time,A,B\n0,0.5,1.5\n1,2.5,1.5\n",
    ],
)
def test_the_smallest_and_most_extreme_tables(text):
    data = doems.parse_experiments(text, steady="time" not in text, discretise=2)
    found = doems.infer(data, model="graded")
    json.dumps(
        [found.to_dict(), found.simulate({}).to_dict(), found.plan(1).to_dict()], allow_nan=False
    )
    assert not any(edge.well_supported for edge in found.edges)


def test_a_value_too_large_to_square_is_refused_by_its_cell():
    with pytest.raises(InputError, match=r"[Rr]ow 3.*B.*1e308"):
        graded("AB", [[0.5, 1.5, 2.5], [0.5, "1e308", 1.5]])
