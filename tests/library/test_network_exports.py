"""Networks, read back by libSBML, AEON and BoolNet."""

import csv
import operator
import random
import re
from itertools import product

import libsbml
import pytest
from biodivine_aeon import BooleanNetwork

import doems
from doems import InputError
from doems.algebra import default_names, parse_polynomials, variables_of
from doems.exports import NETWORK_FORMATS, csv_text, fit_network, formats_for
from doems.exports.network import Arrow, Network
from doems.identifiers import identifiers
from doems.networks.priors import read_prior
from tests.library.test_exports import HOSTILE, hostile_experiments
from tests.library.test_fit import table
from tests.peers import EXAMPLES, SERIES, program, run
from tests.strategies import random_points

OPERATORS = ["all", "Any", "maj", "sumis", "SumGt", "sumlt", "timeis", "timegt", "TIMELT"]
AWKWARD = [*OPERATORS, "runtimeIs", "true", "False", "targets", "NA", "IKKα", "IKKβ", "IKKalpha"]


def written(network, name):
    return "".join(NETWORK_FORMATS[name].render(network))


def network_of(function, p, levels, n):
    """One output, y, whose polynomial follows a function on the levels in use."""
    truth = {x: function(*(min(v, levels - 1) for v in x)) for x in product(range(p), repeat=n)}
    rule = doems.fit(table(truth, p), order="lex").nodes[0].models[0].polynomial
    return Network(p, levels, default_names(n), {"y": rule}, [])


def example(name):
    fit = doems.fit(EXAMPLES / f"{name}.csv")
    return fit_network(fit, [len(node.models) for node in fit.nodes])


def hostile():
    return fit_network(doems.fit(hostile_experiments()))


def wide():
    outputs = {point: sum(point) % 2 for point in random_points(2, 9, 24)}
    return fit_network(doems.fit(table(outputs, 2), order="grevlex"))


def two_of_three_levels():
    return network_of(lambda a, b, c: int(a and not (b and c)), 3, 2, 3)


def awkward():
    n = len(AWKWARD)
    texts = ",".join(f"x{i + 1}*x{(i + 1) % n + 1}+1" for i in range(n))
    rules = dict(zip(AWKWARD, parse_polynomials(texts, 2, default_names(n)), strict=True))
    return Network(2, 2, tuple(AWKWARD), rules, [])


@pytest.fixture(scope="module")
def boolean():
    return [*map(example, SERIES), hostile(), wide(), two_of_three_levels(), awkward()]


def truth_tables(network):
    """For each output, every setting of its inputs, by identifier, and the level that follows."""
    ids = identifiers(network.nodes)
    for name, rule in network.rules.items():
        variables = variables_of(rule)
        for levels in product(range(network.levels), repeat=len(variables)):
            setting = dict(zip(variables, levels, strict=True))
            point = [setting.get(i, 0) for i in range(len(network.variables))]
            state = {ids[node]: x for node, x in zip(network.variables, point, strict=True)}
            yield ids[name], state, rule(point)


def test_aeon_reads_the_same_truth_tables(boolean):
    for network in boolean:
        sbml = written(network, "sbml")
        assert BooleanNetwork.from_sbml(sbml).variable_count() == len(network.nodes)
        # Given names, AEON makes identifiers of its own from them.
        by_id = BooleanNetwork.from_sbml(re.sub(' qual:name="[^"]*"', "", sbml))
        for read in (BooleanNetwork.from_bnet(written(network, "bnet")), by_id):
            for name, state, level in truth_tables(network):
                rule = read.get_update_function(name).as_expression()
                assert rule({node: bool(x) for node, x in state.items()}) == level


def test_boolnet_reads_the_same_truth_tables(boolean, tmp_path):
    script = "library(BoolNet)\n"
    for k, network in enumerate(boolean):
        (tmp_path / f"{k}.bnet").write_text(written(network, "bnet"))
        script += f"""net <- loadNetwork("{k}.bnet"); stopifnot(class(net) == "BooleanNetwork")
            for (i in seq_along(net$genes)) cat({k}, net$genes[i], paste(net$interactions[[i]]$func,
            collapse = ""), net$genes[net$interactions[[i]]$input], "\\n")\n"""
    (tmp_path / "read.R").write_text(script)
    lines = map(str.split, run(program("Rscript"), "read.R", cwd=tmp_path).splitlines())
    read = {(int(k), name): (levels, inputs) for k, name, levels, *inputs in lines}
    for k, network in enumerate(boolean):
        for name, state, level in truth_tables(network):
            levels, inputs = read[k, name]
            assert int(levels[int("0" + "".join(str(state[i]) for i in inputs), 2)]) == level


def holds(node, state):
    parts = [node.getChild(k) for k in range(node.getNumChildren())]
    if node.isRelational():
        compare = {"eq": operator.eq, "geq": operator.ge, "leq": operator.le}[node.getName()]
        return compare(state[parts[0].getName()], parts[1].getInteger())
    return {"and": all, "or": any}[node.getName()](holds(part, state) for part in parts)


def check_with_libsbml(network):
    document = libsbml.readSBMLFromString(written(network, "sbml"))
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_MODELING_PRACTICE, False)
    document.checkConsistency()
    assert document.getErrorLog().toString() == ""
    model = document.getModel().getPlugin("qual")
    species = [(s.getName(), s.getMaxLevel()) for s in model.getListOfQualitativeSpecies()]
    assert species == [(name, network.levels - 1) for name in network.nodes]
    rules = {t.getOutput(0).getQualitativeSpecies(): t for t in model.getListOfTransitions()}
    for name, state, level in truth_tables(network):
        terms = rules[name].getListOfFunctionTerms()
        met = [term.getResultLevel() for term in terms if holds(term.getMath(), state)]
        assert (met or [rules[name].getDefaultTerm().getResultLevel()]) == [level]


def test_libsbml_validates_boolean_networks_and_names_stay_text(boolean):
    for network in boolean:
        check_with_libsbml(network)


@pytest.mark.parametrize(("p", "levels"), [(3, 3), (5, 4), (5, 5), (7, 7)])
def test_sbml_of_several_levels_gives_the_same_table(p, levels):
    generator = random.Random(p)
    check_with_libsbml(network_of(lambda a, b: generator.randrange(levels), p, levels, 2))
    check_with_libsbml(network_of(lambda a: levels - 1, p, levels, 1))


def test_a_threshold_rule_is_written_compactly_with_its_signs():
    network = network_of(lambda a, b, c: 0 if a >= 2 else 3 if b >= 1 else int(c >= 3), 5, 4, 3)
    check_with_libsbml(network)
    text = written(network, "sbml")
    assert (text.count("<ci>"), text.count('"negative"'), text.count('"positive"')) == (5, 1, 2)
    assert written(network, "sif") == "x1\tinhibits\ty\nx2\tactivates\ty\nx3\tactivates\ty\n"
    assert "bnet" not in formats_for(network)
    with pytest.raises(InputError, match="these have 4 levels"):
        written(network, "bnet")


@pytest.mark.parametrize("n", [12, 30])
def test_a_rule_too_large_for_sbml_is_refused(n):
    names = default_names(n)
    network = Network(2, 2, names, {"y": parse_polynomials("+".join(names), 2, names)[0]}, [])
    with pytest.raises(InputError, match=f"y has {n} inputs, and is too large"):
        written(network, "sbml")
    assert written(network, "sif").count("\tregulates\t") == n


def test_greek_is_spelt_out_and_plain_names_are_kept():
    found = identifiers(["IKKα", "IKKβ", "ΔNp63", "PKCλ", "µ", "IKKbeta", "Çat"])
    assert (
        " ".join(sorted(found.values())) == "Cat DeltaNp63 IKKalpha IKKbeta IKKbeta_ PKClambda mu"
    )


def test_edge_lists_tell_shares_from_probabilities():
    fit = doems.fit(doems.parse_experiments("A,B,C,D d,Y'\n0,0,1,0,0\n1,1,1,0,1"))
    assert written(fit_network(fit), "edges").splitlines() == [
        "source,interaction,target,share_of_bases,status",
        "A,activates,Y,0.5,some",
        "B,activates,Y,0.5,some",
    ]
    assert written(fit_network(fit), "sif") == "B\tactivates\tY\nA\nC\nD d\t\n"
    network = Network(2, 2, tuple(HOSTILE), {}, [Arrow(*HOSTILE[:2], "-", 0.83, "")])
    assert list(csv.reader(written(network, "edges").splitlines())) == [
        ["source", "interaction", "target", "probability"],
        ["'" + HOSTILE[0], "inhibits", HOSTILE[1], "0.83"],
    ]


def test_cellnopt_gets_three_plain_columns_that_read_back():
    names = ("p38 MAPK", "androgen", "NA", "s_x")
    rows = "".join(
        f"{a},{b},{c},{d},{int(a > b) ^ c}\n" for a, b, c, d in product((0, 1), repeat=4)
    )
    fit = doems.fit(doems.parse_experiments(f"{','.join(names)},s_x'\n{rows}"))
    text = written(fit_network(fit), "cellnopt")
    lines = [line.split() for line in text.splitlines()]
    assert {len(line) for line in lines} == {3} and {line[1] for line in lines} == {"1", "-1"}
    assert {line[0] for line in lines} == {"p38_MAPK", "n_androgen", "n_NA"}
    favoured = read_prior(text, "favoured", names, ("s_x",), 2).knowledge.factors[0, :, 0] > 1
    assert favoured.tolist() == [True, True, True, False]
    assert written(network_of(lambda a, b: a > b, 2, 2, 2), "cellnopt") == "x1\t1\ty\nx2\t-1\ty\n"


def test_no_identifier_loses_its_prefix_to_biolqm():
    words = identifiers(["s_A", "A", "s A", "S_B"]).values()
    assert len(set(words)) == 4 and not any(word.startswith("s_") for word in words)


@pytest.mark.parametrize(
    ("levels", "reader"), [(2, "GINsim, AEON"), (3, "GINsim;"), (11, "libSBML")]
)
def test_sbml_is_offered_for_the_programs_that_take_its_levels(levels, reader):
    assert f"for {reader}" in formats_for(Network(levels, levels, ("A",), {}, []))["sbml"].use


@pytest.mark.parametrize("cell", ["a;=1+1", 'a;"=1+1', "a\t@b", "a,b; -1", "a\n+1", "=a;=b"])
def test_a_cell_stays_text_wherever_excel_splits(cell):
    lines = "".join(csv_text(["x", cell], [[cell, "y"]])).splitlines(keepends=True)
    for delimiter in ",;\t":
        cells = [text for row in csv.reader(lines, delimiter=delimiter) for text in row]
        assert not any(text.lstrip().startswith(tuple("=+-@")) for text in cells)
