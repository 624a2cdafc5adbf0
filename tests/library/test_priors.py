"""Priors: databases' edge lists, paths through unmeasured nodes, and whole models."""

import gzip
import random
import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from biodivine_aeon import BooleanNetwork
from hypothesis import given
from hypothesis import strategies as st

from doems import InputError
from doems.algebra import table_of_levels, variables_of
from doems.networks.priors import Dynamics, PriorFile, embedded, model_in, node_names, read_prior
from tests.library.test_network_exports import awkward, example, hostile, network_of, written

PRIORS = Path(__file__).parents[1] / "priors"
PAIR = ("Ana", "Bor")
CYCLE = {("Ana", "Bor"): "+", ("Bor", "Ana"): "-"}
BOTH_WAYS = dict.fromkeys(CYCLE, "?")


def read(prior, names=PAIR, mode="favoured", levels=2, **more):
    return read_prior(prior, mode, tuple(names), tuple(names), levels, **more)


def edges(prior, names=PAIR, **more):
    favoured = read(prior, names, **more).knowledge.factors > 1
    signs = {(1, 0, 0): "+", (0, 1, 0): "-", (1, 1, 1): "?"}
    return {
        (names[source], names[target]): signs[tuple(favoured[target, source])]
        for target, source in zip(*np.nonzero(favoured.any(axis=2)), strict=True)
    }


def inputs_of(prior, names):
    return Dynamics(model_in(prior, names), names, levels=2, resting={}).inputs


def notices(prior, names=PAIR, **more):
    return " ".join(read(prior, names, **more).notices)


@pytest.mark.parametrize("file", sorted(PRIORS.glob("prior-*")), ids=lambda file: file.name)
def test_each_databases_file_as_a_path_text_or_gzip(file):
    right = BOTH_WAYS if "undirected" in file.name else CYCLE
    text = file.read_text()
    for prior in (file, str(file), text, text.splitlines(), gzip.compress(text.encode())):
        assert edges(prior) == right
    assert edges(text.replace("\t", ",").encode()) == right
    assert edges(text.replace("\t", " ").encode("utf-16")) == right


@pytest.mark.parametrize(
    "text",
    [
        "ENTITYA\tTYPEA\tIDA\tENTITYB\tTYPEB\tIDB\tEFFECT\tSENTENCE\n"
        'ANA\tprotein\tP1\tBOR\tprotein\tP2\tup-regulates activity\t"Ana -> Bor, it seems\n'
        "BOR\tprotein\tP2\tANA\tprotein\tP1\tdown-regulates quantity by destabilization\n",
        '"","tf","confidence","target","mor"\n"1","Ana","A","Bor",1\n"2","Bor","B","Ana",-1.0',
        "source\ttarget\tsource_genesymbol\ttarget_genesymbol\tis_stimulation\tis_inhibition\n"
        "Ana\tBor\tX\tY\t1\t0\nBor\tAna\tY\tX\t0\t1",
        "Ana -> Hid, Hid -> Bor, Bor -| Hid2, Hid2 -| Hid3, Hid3 -| Ana",
    ],
)
def test_other_shapes_of_the_cycle(text):
    assert edges(text) == CYCLE


TRIO = ("Ana", "Bor", "Cyr")
CHAIN = {("Ana", "Bor"): "-", ("Bor", "Cyr"): "+"}
SIGNOR_ROWS = (
    "Ana\tprotein\tP1\tUNIPROT\tBor\tprotein\tP2\tUNIPROT\tdown-regulates activity\tbinding\n"
    "Bor\tprotein\tP2\tUNIPROT\tCyr\tcomplex\tSIGNOR-C1\tSIGNOR\tup-regulates\t\t\t9606\n"
)


@pytest.mark.parametrize("repeats", [1, 600], ids=["short", "long"])
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("source,target,weight,resources\n", "Ana,Bor,-1,made\tup\nBor,Cyr,1,made up\n"),
        ("source;target;weight\n", "Ana;Bor;−0,5\nBor;Cyr;2,5E-2\n"),
        ("tf,target,type,weight\n", "Ana,Bor,direct,-.5\nBor,Cyr,direct,3\n"),
        ("source,target,weight,PMID\n", "Ana,Bor,-0.5,11;12\nBor,Cyr,0.3,13\n"),
        ("tf,target,mor\n", "Ana,Bor,-0.33\nBor,Cyr,0.5\n"),
        ("", "Bor\tCyr\t0.25\nAna\tBor\t-0.5\n"),
        ("", SIGNOR_ROWS),
        ("", "Ana\tdown-regulates activity\tBor\nBor\tpositively_regulates\tCyr\n"),
    ],
)
def test_signs_come_from_weights_and_from_rows_without_titles(header, rows, repeats):
    assert edges((header + rows * repeats).encode(), TRIO) == CHAIN


def test_weights_that_are_all_positive_are_strengths_unless_all_are_one():
    strengths = "source,target,weight\nAna,Bor,1\nBor,Ana,0.4"
    assert edges(strengths) == BOTH_WAYS and "none is taken for a sign" in notices(strengths)
    assert "without a sign: “n/a”" in notices("source,target,weight\nAna,Bor,n/a")
    assert edges("source,target,weight\nAna,Bor,1") == {("Ana", "Bor"): "+"}


@pytest.mark.parametrize("repeats", [1, 600], ids=["short", "long"])
@pytest.mark.parametrize(
    "text",
    [
        "Ana\tcontrols-expression-of\tBor\nBor\tinteracts with\tCyr\n",
        "Ana controls-expression-of Bor Zed\nBor binds Cyr\n",
        "Zed,Yon,binds\nAna,Bor,controls-expression-of\nBor,Cyr,binds\n",
    ],
)
def test_a_file_may_name_any_relation(text, repeats):
    file = (text * repeats).encode()
    assert edges(file, TRIO) == dict.fromkeys(CHAIN, "?")
    assert re.search("without a sign: .*“controls-expression-of”", notices(file, TRIO))


def test_a_typed_relation_must_be_a_known_one():
    with pytest.raises(InputError, match="“Ana activtes Bor” is not an edge"):
        read("Ana activtes Bor")


@pytest.mark.parametrize("direct", ["", "Ana -| Bor, "])
@pytest.mark.parametrize(
    "loop", ["Kin -| Kin", "Kin -| Ada, Ada -> Kin", "Kin -> a, a -> b, b -| Kin"]
)
def test_a_loop_of_unmeasured_nodes_leaves_a_sign_alone(direct, loop):
    assert edges(f"{direct}Ana -| Kin, Kin -> Bor, {loop}") == {("Ana", "Bor"): "-"}


def test_what_the_table_lacks_is_counted_but_a_typed_slip_is_refused():
    assert "Not used: 1 of 3 listed edges, on nodes that the table lacks (ZED)" in notices(
        PRIORS / "prior-effects.tsv"
    )
    for content in (b"", b"source,target\n"):
        assert notices(PriorFile("db.csv", content)) == "db.csv lists no edge."
    assert "the whole prior, 1 edge" in notices("protein1 protein2\n9606.P1 9606.P2")
    assert "without a sign: “form complex”" in notices("source,target,effect\nAna,Bor,form complex")
    for prior in ("Ana -> Bor\nAna -> Bro", ["Ana -> Bor", "Ana,Bro", PRIORS / "prior-gates.sif"]):
        with pytest.raises(InputError, match=r"Line 2: No node is called “Bro”\. Did you mean Bor"):
            read(prior)


def test_typed_edges_and_files_add_up():
    file = PriorFile("db.tsv", b"Ana\tBor\tActivation\t1\nAna\tZed\tUnknown\t2\n")
    assert edges(["Bor inhibits Ana", file]) == CYCLE
    assert edges(["Zed inhibits Ana", file]) == {("Ana", "Bor"): "+", ("Ana", "Ana"): "?"}
    with pytest.raises(InputError, match=r"bad\.sif: Line 1"):
        read(["Ana -> Bor", PriorFile("bad.sif", b"Ana Bor Cyr")])


def test_a_file_reads_the_same_inside_typed_text():
    for file in PRIORS.glob("prior-*"):
        text = embedded(PriorFile(file.name, file.read_bytes()))
        assert edges(text.splitlines()) == edges(text) == edges(file)
    model = embedded(PriorFile("m.bnet", b"Bor, Ana"))
    assert edges(f"{model}\nBor inhibits Ana").items() >= CYCLE.items()
    with pytest.raises(InputError, match="Line 4: No node is called “Bro”"):
        read(f"{model}\nAna -> Bro")


def test_a_long_file_is_cut_to_the_tables_nodes_and_still_counted():
    others = "".join(f"g{k}\t1\th{k}\n" for k in range(5000))
    file = PriorFile("all.sif", ((PRIORS / "prior-gates.sif").read_text() + others).encode())
    assert embedded(file) is None
    text = embedded(file, "favoured", PAIR, PAIR)
    assert len(text) < 400 and edges(text) == CYCLE
    assert notices(text) == notices(file)


def test_paths_stop_at_measured_nodes_and_follow_no_undirected_or_forbidden_edge():
    assert edges("A 1 h\nh -1 B\nB 1 C\nA 1 g\ng 1 C\ng -1 k\nk 1 C", "ABC") == {
        ("A", "B"): "-",
        ("B", "C"): "+",
        ("A", "C"): "?",
    }
    assert edges("node1 node2\nAna Hid\nHid Bor") == {}
    assert edges(b"Ana -> Hid\nforbid Hid -> Bor") == {}
    required = read(PRIORS / "prior-gates.sif", mode="required").knowledge
    assert required.required.tolist() == [[False, True], [True, False]]
    assert (required.factors[0, 1] > 0).tolist() == [False, True, False]


def test_an_inhibitor_acts_downstream_of_its_unmeasured_target():
    sif, names = "S 1 k\nk 1 A\nk -1 h\nh 1 B\nA 1 C", ("S", "ki", "Ai", "A", "B", "C")
    inhibitors = {"ki": "K", "Ai": "A"}
    found = edges(sif, names, inhibitors=inhibitors)
    assert {e: s for e, s in found.items() if "i" in e[0]} == {("ki", "A"): "-", ("ki", "B"): "+"}
    model = read("targets, factors\nk, S\nA, k", names, inhibitors=inhibitors)
    assert model.rules["A"].text == "S and not ki"


@pytest.mark.parametrize("header", ["", "source\ttarget\teffect\tpmid\n"])
def test_a_genome_keeps_what_touches_the_table_and_not_every_path(header):
    rng, names = random.Random(0), tuple(f"g{k}" for k in range(8))
    rows = {
        (f"g{rng.randrange(300)}", f"g{rng.randrange(300)}"): rng.choice("+-")
        for _ in range(12_000)
    }
    words = {"+": "Activation", "-": "Repression"}
    text = header + "".join(f"{a.upper()}\t{b}\t{words[s]}\t1;2\n" for (a, b), s in rows.items())
    direct = {pair: sign for pair, sign in rows.items() if set(pair) <= set(names)}
    assert edges(text, names) == direct
    assert f"Not used: {len(rows) - len(direct):,} of {len(rows):,}" in notices(text, names)
    apart = (PRIORS / "prior-gates.sif").read_text() + "".join(f"{a}\t1\t{b}\n" for a, b in rows)
    assert edges(apart) == CYCLE


@pytest.mark.parametrize(
    ("make", "format"),
    [
        *product([awkward, hostile, lambda: example("lac-operon")], ["bnet", "sbml"]),
        (lambda: network_of(lambda a, b: max(a - b, 0), 3, 3, 2), "sbml"),
        (lambda: network_of(lambda a, b: (a * b) % 4, 5, 5, 2), "sbml"),
    ],
)
def test_our_own_models_read_back(make, format):
    network = make()
    text = written(network, format)
    found = read_prior(text, "favoured", network.variables, tuple(network.rules), network.levels)
    assert set(node_names(text)) == set(network.nodes)
    for name, polynomial in network.rules.items():
        if name not in inputs_of(text, network.variables):
            assert found.rules[name].inputs == tuple(variables_of(polynomial))
            assert np.array_equal(
                found.rules[name].table, table_of_levels(polynomial, network.levels)
            )


MODEL = """# a comment
targets, factors
Sig, Sig
on, true
h1, !Sig & on
h2, h1 | maj(A, B, Sig)
loop, loop | A
A, !h2
B, A and not (Sig || B)
C, loop
D, unseen & A
"""


def test_unmeasured_nodes_are_substituted_where_they_can_be():
    found = read(MODEL, ("SIG", "A", "B", "C", "D", "E"))
    assert {name: rule.text for name, rule in found.rules.items()} == {
        "A": "SIG and not A and not B",
        "B": "A and not SIG and not B",
    }
    assert inputs_of(MODEL, ("SIG",)) == ("SIG", "unseen")
    said = " ".join(found.notices)
    assert "C: the rule depends on a loop of unmeasured nodes (loop)" in said
    assert "D: the rule depends on unseen" in said and "does not have E" in said
    assert edges(MODEL, ("A", "C", "D"))["A", "C"] == "+"
    assert "has 2 levels and the table 3" in notices(MODEL, "AB", levels=3)


def test_another_programs_sbml_gives_the_same_rules():
    bnet = "targets,factors\nA, B & !C\nB, !A | (C & B)\nC, !B\n"
    ours, theirs = read(bnet, "ABC"), read(BooleanNetwork.from_bnet(bnet).to_sbml(), "ABC")
    assert [r.text for r in theirs.rules.values()] == [r.text for r in ours.rules.values()]
    assert ours.rules["A"].table.tolist() == [[0, 0], [1, 0]]


SBML = written(network_of(lambda a, b: a and b, 2, 2, 2), "sbml")


def test_a_threshold_may_be_named_by_its_input():
    text = SBML.replace("<qual:input ", '<qual:input qual:id="t" qual:thresholdLevel="1" ', 1)
    text = text.replace('<cn type="integer">1</cn>', "<ci> t </ci>")
    assert read(text, ("x1", "x2", "y")).rules["y"].text == "x1 and x2"


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        ("targets, factors\nAna, Bor &", "Line 2: the rule “Bor &” needs a node at its end"),
        ("Ana, !Bor\nBor, (Ana | Bor", "Line 2: the rule “(Ana | Bor” needs a closing bracket"),
        ("Ana, !Bor\nAna, Bor", "Line 2: Ana has a rule already"),
        ("Ana, !Bor\nBor, Ana[-2]", "Line 2: Ana[…] looks back"),
        ("Ana, " + "!" * 500 + "Bor", "nested too deeply"),
        ("X, !Y", "none of the table's nodes"),
        (SBML[:600], "the XML is broken"),
        (SBML.replace("<ci>x1", "<ci>x9"), "Transition “_to_y”: no species is called “x9”"),
        (SBML.replace("<and", "<divide"), "“divide” is no logical operation"),
        ("<sbml><model/></sbml>", "no SBML-qual model"),
        # The time would be part of this test's name, on which parallel workers must agree.
        (gzip.compress(b"Ana 1 Bor", mtime=0)[:-5], "cut short"),
        ("source,target\n,Bor", "Line 2: “ Bor” lacks a source"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_prior_names_the_place(prior, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        read(prior)
    assert refusal.value.field == "prior"


PIECES = [*PAIR, *'\t\n\n,, !&|()1"#', "targets, factors\n", "source,target\n", "sumgt(", "->", "h"]


@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_is_used_or_refused(text):
    try:
        assert read(text.encode()).knowledge.factors.shape == (2, 2, 3)
    except InputError as error:
        assert error.field == "prior"
