"""Every part of Infer's answer agrees with every other, whichever model gave it."""

import json
from functools import cache

import numpy as np
import pytest

import doems
from doems import InputError
from doems.reading import transitions_of
from tests.graded import Genes, Pathway
from tests.networks import as_text, random_network
from tests.screens import FREE, Bench, signalling_network


def on_off_screen(rows=30, noise=0.05):
    lab = Bench(signalling_network(7, seed=2, feedback=0), np.random.default_rng(2))
    holds = lab.screen(rows)
    return lab.table(holds, lab.run(holds, noise)), {}


def measured_switches():
    """High values mean off for g3, as with cycle thresholds."""
    lab = Bench(signalling_network(6, seed=4, feedback=0), np.random.default_rng(4))
    holds = lab.screen(30)
    levels = lab.run(holds)
    values = (5.0 * levels + lab.random.normal(2, 0.3, levels.shape)).round(2)
    values[:, 3] = 30 - values[:, 3]
    values[:, :2] = levels[:, :2]
    return lab.table(holds, values), {"discretise": 2, "invert": "g3"}


def drug_screen():
    pathway = Pathway.drawn(5, seed=1, ligands=2, drugs=4, hidden=4)
    treated = pathway.pairs()
    return pathway.table(treated, pathway.run(treated)), {"steady": True, "discretise": 3}


def graded_series():
    genes = Genes.drawn(5, seed=0)
    return genes.table(genes.pushed_runs(3, 11), genes.knockouts()), {"discretise": 2}


def on_off_series():
    network = random_network(5, seed=1)
    return network.series(network.runs(40, np.random.default_rng(0))), {}


def noisy_cells():
    random = np.random.default_rng(0)
    columns = [np.repeat([0, 1], 400)]
    for _ in range(3):
        columns.append(columns[-1] ^ (random.random(800) < 0.25))
    return as_text(["T [treatment]", *"ABC"], np.column_stack(columns)), {"steady": True}


TABLES = {
    on_off_screen: "rules",
    measured_switches: "rules",
    on_off_series: "rules",
    drug_screen: "graded",
    graded_series: "graded",
    noisy_cells: "tables",
}
every_table = pytest.mark.parametrize("table", TABLES, ids=lambda table: table.__name__)


@cache
def answer(table):
    text, options = table()
    data = doems.parse_experiments(text, **options)
    return transitions_of(data), doems.infer(data)


def conditions(table, found):
    """For each steady row, what was held, by name."""
    is_set = table.held | np.isin(found.variables, found.treatments)
    for row in np.flatnonzero(table.steady):
        held = {found.variables[j]: int(table.inputs[row, j]) for j in np.flatnonzero(is_set[row])}
        yield int(table.rows[row]), held


@every_table
def test_the_answer_names_its_model(table):
    said = json.loads(json.dumps(answer(table)[1].to_dict(), allow_nan=False))["model"]
    assert said["name"] == TABLES[table]
    assert said["reason"].endswith(".")
    assert said["scores"][said["name"]] >= max(said["scores"].values()) - 0.1


@every_table
def test_chances_value_and_interval_are_one_distribution(table):
    rows, found = answer(table)
    for held in [{}, *({name: level} for name in found.variables for level in (0, 1))]:
        for node in found.simulate(held).nodes:
            cuts = rows.cuts.get(node.name) or np.arange(found.levels - 1) + 0.5
            sign = -1 if node.name in rows.inverted else 1
            low, high = sorted([sign * node.low, sign * node.high])
            assert sum(node.chances) == pytest.approx(1, abs=1e-4)
            for cut, below in zip(cuts, np.cumsum(node.chances), strict=False):
                # The interval's ends are the 5% and 95% points of what the chances describe.
                assert (low <= cut) == (below > 0.05) or abs(below - 0.05) < 0.002
                assert (high <= cut) == (below > 0.95) or abs(below - 0.95) < 0.002
                assert abs(below - 0.5) < 0.25 or (sign * node.value <= cut) == (below > 0.5)


@pytest.mark.parametrize("table", [on_off_screen, measured_switches, drug_screen])
def test_a_tested_condition_shows_what_was_measured(table):
    rows, found = answer(table)
    outputs, warned = [node.name for node in found.nodes], 0
    for number, held in conditions(rows, found):
        settled = found.simulate(held)
        assert number in settled.rows
        same = np.isin(rows.rows, settled.rows)
        warning = " ".join(notice for notice in settled.notices if "You tested this" in notice)
        warned += bool(warning)
        for node in settled.nodes:
            levels = rows.outputs[same, outputs.index(node.name)]
            values = rows.measured_outputs[same, outputs.index(node.name)] if rows.cuts else levels
            if (levels != FREE).all():
                sign = -1 if node.name in rows.inverted else 1
                assert node.measured == pytest.approx(sign * values.mean(), rel=1e-5)
                if max(node.chances) > 0.9 and np.argmax(node.chances) not in levels:
                    assert node.name in warning
    assert warned < len(rows.rows) / 2
    assert warned or table is not on_off_screen


def test_an_untested_condition_shows_no_measurement():
    settled = answer(on_off_screen)[1].simulate("g2=0, g3=1, g4=0")
    assert (settled.rows, {node.measured for node in settled.nodes}) == ((), {None})


def has_path(found, source, target):
    reached = {source}
    for _ in found.variables:
        reached |= {e.target for e in found.edges if e.source in reached and e.probability >= 0.5}
    return target in reached


@pytest.mark.parametrize("model", ["rules", "tables", "graded"])
def test_a_treatment_that_clearly_moves_a_node_has_a_path_or_is_listed(model):
    """The drug lowers B within its upper level, which a model of levels cannot see."""
    drug, ligand = np.indices((2, 2, 4)).reshape(3, -1)[:2]
    errors = np.random.default_rng(0).normal(0, 0.05, (2, 16))
    columns = [drug, ligand, 4 * ligand + errors[0], 4 * ligand - 0.5 * drug + errors[1]]
    text = as_text(["D [treatment]", "L [treatment]", "A", "B"], np.column_stack(columns).round(3))
    found = doems.infer(doems.parse_experiments(text, steady=True, discretise=2), model=model)
    listed = set(map(str, found.unexplained_effects))
    for effect in ("L raises A", "L raises B", "D lowers B"):
        assert has_path(found, effect[0], effect[-1]) != (effect in listed)
    assert listed == (set() if model == "graded" else {"D lowers B"})
    assert (found.model.name, found.model.reason) == (model, "You chose it.")


@pytest.mark.parametrize("model", ["rules", "tables", "graded"])
def test_without_an_untreated_row_the_control_has_no_treatment(model):
    text = "X [treatment],Y [treatment],A,B\n" + "1,0,0,1\n0,1,1,0\n1,1,0,0\n" * 2
    found = doems.infer(doems.parse_experiments(text, steady=True), model=model)
    assert (found.control["X"], found.control["Y"]) == (0, 0)
    assert found.simulate({"Y": 1}).held == {"X": 0, "Y": 1}


@pytest.mark.parametrize("hold", ["knockout", "overexpressed", "perturbed"])
def test_a_held_node_s_value_never_moves_its_cut(hold):
    def cuts(held_value):
        free = [["", *row] for row in np.random.default_rng(0).normal(5, 1, (9, 2)).round(2)]
        text = as_text([hold, "A", "B"], [*free, ["A", held_value, 5.1]])
        return transitions_of(doems.parse_experiments(text, steady=True, discretise=2)).cuts

    assert cuts(0.01) == cuts(5.2) == cuts(900.5)


def edge_precision(found, true_edges):
    ranked = np.array([(edge.source, edge.target) in true_edges for edge in found.edges])
    return (ranked.cumsum() / np.arange(1, len(ranked) + 1))[ranked].sum() / len(true_edges)


@pytest.mark.parametrize("rows", [99, 199])
def test_one_more_noisy_row_does_not_make_the_answer_much_worse(rows):
    """These are the sizes at which tables are first tried, and replicates first pooled."""
    text, network = on_off_screen(rows + 1, noise=0.1)[0], signalling_network(7, seed=2, feedback=0)
    true_edges = {(f"g{j}", f"g{k}") for k in range(2, 7) for j in network.inputs[k]}
    fewer = "\n".join(text.splitlines()[:-1])
    before, after = (doems.infer(doems.parse_experiments(it)) for it in (fewer, text))
    assert (before.model.name, after.model.name) == ("rules", "rules")
    assert edge_precision(after, true_edges) > edge_precision(before, true_edges) - 0.05


def test_one_more_measured_row_does_not_make_the_predictions_much_worse():
    text, options = drug_screen()
    fewer = doems.infer(doems.parse_experiments("\n".join(text.splitlines()[:-1]), **options))
    rows, found = answer(drug_screen)

    def error(found):
        settled = (found.simulate(held) for _, held in conditions(rows, found))
        return np.std([[node.value for node in it.nodes] for it in settled] - rows.measured_outputs)

    assert error(found) < 1.1 * error(fewer)


@every_table
def test_measurements_open_with_their_error_and_only_levels_get_min_sets(table):
    rows, found = answer(table)
    scores = found.validation
    assert found.at_levels == (TABLES[table] != "graded")
    if not found.at_levels:
        assert ({node.minimal_sets for node in found.nodes}, found.suspect_cells) == ({None}, ())
    if not rows.cuts:
        assert (scores.error, found.held_out) == (None, ())
        return
    misses = [point.predicted - point.observed for point in found.held_out]
    assert scores.error == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=1e-3)
    first_sentence = found.verdict.split(". ")[0]
    assert f"{scores.error:.3g}" in first_sentence
    assert f"{scores.baseline_error:.3g}" in first_sentence


@pytest.mark.parametrize("model", ["rules", "graded"])
def test_an_edge_that_rests_on_the_prior_is_not_well_supported(model):
    """C never varies, so no row tests its part in the user's rule."""
    text = "A,B,C,Y_next\n" + "0,0,1,0\n1,0,1,1\n0,1,1,0\n1,1,1,1\n" * 4
    prior = "targets, factors\nY, A & C"
    found = doems.infer(doems.parse_experiments(text), prior, model=model)
    assert [str(edge) for edge in found.edges if edge.well_supported] == ["A activates Y"]
    assert "1 regulation is well supported" in found.verdict


@pytest.mark.parametrize("model", ["rules", "tables", "graded"])
def test_a_readout_regulates_nothing(model):
    text = "knockout,A,V [readout],B\n" + ",1,1,1\nA,0,0,0\nB,1,1,0\n" * 3
    data = doems.parse_experiments(text, steady=True)
    found = doems.infer(data, model=model)
    assert "V" not in {edge.source for edge in found.edges}
    with pytest.raises(InputError, match="V is a readout"):
        found.simulate("V=0")
    with pytest.raises(InputError, match="a readout regulates nothing"):
        doems.infer(data, "required: V -> B", model=model)


@pytest.mark.parametrize(
    ("model", "message"), [("linear", "none of the models"), ("tables", "only steady states")]
)
def test_a_model_that_cannot_be_used_is_refused(model, message):
    with pytest.raises(InputError, match=message) as refusal:
        doems.infer(doems.parse_experiments(on_off_series()[0]), model=model)
    assert refusal.value.field == "model"
