"""A random table reads back the same from each layout, and from the sheets that we write."""

import csv
import io
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from doems import InputError, parse_experiments, read_experiments
from doems.exports.spreadsheet import sheet_text
from doems.reading import MISSING, clean_sheet, continued_sheet, fingerprint, transitions_of
from tests.library.test_reading import workbook

NAMES = ["Sox2", "Nanog", "NF-κB", "p53", "Gata6", "Cdx2"]
AWKWARD = ["time", "step", "KO", "id", "NO", "low", "=A", "a b", "B'", "Gene", "sample", "#x", "NA"]


def text_of(rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows)


@st.composite
def series(draw):
    """Names, and runs of Boolean states."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=5, unique=True))
    state = st.lists(st.integers(0, 1), min_size=len(names), max_size=len(names))
    runs = draw(st.lists(st.lists(state, min_size=3, max_size=5), min_size=1, max_size=3))
    runs[0][0][0], runs[0][1][0] = 0, 1  # both levels occur, or no coding could be known
    return names, runs


def layouts(names, runs):
    """Each as its text and its options."""
    long = [[f"r{r}", t, *x] for r, run in enumerate(runs) for t, x in enumerate(run)]
    pairs = [[*a, *b] for run in runs for a, b in pairwise(run)]
    head, sheet = ["experiment", "time", *names], [*names, *(f"{n}_next" for n in names)]
    blocks = [row for run in runs for row in ([], *([t, *x] for t, x in enumerate(run)))]

    def coded(*words):
        return text_of([head, *([*row[:2], *(words[x] for x in row[2:])] for row in long)], ";")

    yield text_of([head, *long]), {}
    yield text_of(zip(head, *long, strict=True), "\t"), {}
    yield text_of([["batch", "age", *names], *long]), {"roles": "batch=experiment, age=time"}
    yield text_of([["Time", *names], *blocks], "\t"), {}
    yield text_of([["step", *names], *blocks]), {}
    yield text_of([names, *(row[1:] for row in blocks)]), {"series": True}
    yield text_of([[*head, "Other"], *([*row, 0.5] for row in long)]), {"nodes": names}
    yield text_of([sheet, *pairs]), {}
    yield text_of(zip(sheet, *pairs, strict=True)), {"transpose": True}
    yield text_of([[f"{n}({t})" for t in ("t", "t+1") for n in names], *pairs]), {}
    yield text_of([["", *sheet], *([k, *row] for k, row in enumerate(pairs))], "  "), {}
    yield text_of([["", *sheet], *([f"[{k},]", *row] for k, row in enumerate(pairs, 1))], " "), {}
    midas = ["DA:ALL", *(f"{kind}:{n}" for kind in ("TR", "DV") for n in names)]
    yield text_of([midas, *([0, *row[::-1]] for row in pairs), *([9, *row] for row in pairs)]), {}
    for words in (("-1", "+1"), ("-", "+"), ("low", "high"), ("off", "on")):
        yield coded(*words), {}
    yield coded(1, 2), {"levels": "1,2"}
    yield coded("dim", "bright"), {"levels": ["dim", "bright"]}
    yield coded("-0,5", "2,5"), {"thresholds": 1}


def content(read):
    found = transitions_of(read)
    return read.names, read.outputs, found.inputs.tolist(), found.outputs.tolist()


def expected(names, runs):
    inputs, outputs = (
        [x for run in runs for x in run[part]] for part in (slice(-1), slice(1, None))
    )
    return tuple(names), tuple(names), inputs, outputs


@settings(max_examples=40)
@given(series())
def test_every_layout_reads_back_the_same(table):
    for text, options in layouts(*table):
        assert content(parse_experiments(text, **options)) == expected(*table), text


@settings(max_examples=3)
@given(series())
def test_so_do_workbooks_and_arrays(table):
    names, runs = table
    rows = [["time", *names], *([t, *x] for t, x in enumerate(runs[0]))]
    for source in (workbook(rows), workbook(zip(*rows, strict=True)), np.array(rows, object)):
        assert content(read_experiments(source)) == expected(names, runs[:1])


@st.composite
def tables(draw):
    """Experiments with awkward names, gaps and knockouts, and the options that cut them."""
    names = draw(st.lists(st.sampled_from(NAMES + AWKWARD), min_size=2, max_size=4, unique=True))
    options = draw(st.sampled_from([{}, {"discretise": 2}, {"thresholds": "*=-1 4"}]))
    levels = [-2.25, -1.5, 0.75, 7.5, 8.125] if options else [0, 1, 2]
    cells = st.lists(st.sampled_from([*levels * 3, ""]), min_size=len(names), max_size=len(names))
    rows = [[x] * len(names) for x in (levels[0], levels[-1])] + draw(st.lists(cells, max_size=6))
    knockouts = st.sampled_from(["", "", names[0], f"{names[0]};{names[1]}"])
    header = [*(f"{name} [input]" for name in names), "knockout"]
    rows = [[*row, draw(knockouts)] for row in rows]
    if draw(st.booleans()):
        header = ["experiment", "time", *header]
        rows = [[["new1", "=b", "c"][k // 3], f"{k % 3 * 5}h", *row] for k, row in enumerate(rows)]
    picked = names[-1:] if header[0] != "experiment" or draw(st.booleans()) else None
    return parse_experiments(text_of([header, *rows]), outputs=picked, **options), options


def written(sheet):
    return "".join(sheet_text(*sheet))


@settings(max_examples=150)
@given(tables())
def test_the_clean_file_reads_back_as_itself(table):
    read, _ = table
    again = read_experiments(written(clean_sheet(read)).encode())
    assert informative(again) == informative(read)
    assert written(clean_sheet(again)) == written(clean_sheet(read))


def informative(read):
    """Each transition that has an outcome, with its measured values where there are any."""
    found = transitions_of(read)
    rows = zip(found.inputs.tolist(), found.outputs.tolist(), strict=True)
    return read.names, read.outputs, [row for row in rows if max(row[1]) != MISSING]


@settings(max_examples=150)
@given(tables(), st.data())
def test_a_continued_sheet_holds_the_earlier_transitions_and_the_new(table, data):
    read, options = table
    before, n = transitions_of(read), len(read.names)
    points = data.draw(st.lists(st.lists(st.integers(0, 1), min_size=n, max_size=n), max_size=3))
    header, *rows = csv.reader(io.StringIO(written(continued_sheet(read, points)).lstrip("\ufeff")))

    unfilled = parse_experiments(text_of([header, *rows]), **options)
    assert informative(unfilled) == informative(read)
    after, earlier = transitions_of(unfilled), len(before.rows)
    assert (after.cuts, after.inputs[len(after.rows) - len(points) :].tolist()) == (
        before.cuts,
        points,
    )
    kept = (before.inputs != MISSING).any(axis=1)
    np.testing.assert_equal(
        after.measured_inputs[(after.inputs != MISSING).any(axis=1)][: kept.sum()],
        before.measured_inputs[kept],
    )
    assert len(after.rows) <= earlier + len(points)

    if points:  # fill in the last one only, with the first row's outcome: the lowest level
        places = slice(2, 2 + n) if before.series else slice(n, n + 1)
        rows[-1][places] = rows[0][places]
        filled = parse_experiments(text_of([header, *rows]), **options)
        assert informative(filled)[2][-1][1] == [0] * len(read.outputs)
        assert len(informative(filled)[2]) == len(informative(read)[2]) + 1
        if "discretise" not in options:  # a new measurement may move a k-means cut
            assert informative(filled)[2] == [
                *informative(read)[2],
                (points[-1], [0] * len(read.outputs)),
            ]


def test_new_runs_have_names_of_their_own_and_the_usual_interval():
    read = parse_experiments("time,A\n0,0\n5,1\n35,1\n65,0")
    for _ in range(2):
        sheet = continued_sheet(read, [(1,)])
        read = parse_experiments(written(sheet))
    assert sheet[1][4:] == [[5, "new1", 1], [35, "new1", ""], [5, "new2", 1], [35, "new2", ""]]


def test_a_level_that_was_never_cut_cannot_be_set():
    read = parse_experiments("time,A\n0,0.5\n1,1.5\n2,2.5\n3,3.5", discretise=4)
    with pytest.raises(InputError, match="levels 0 to 3, not 4"):
        continued_sheet(read, [(4,)])


def test_rows_with_an_empty_input_are_evidence_but_no_points():
    read = parse_experiments("A,B,A_next\n0,,1\n1,1,0\nNA,0,1")
    assert str(read.points) == "{11}"
    assert transitions_of(read).inputs.tolist() == [[0, MISSING], [1, 1], [MISSING, 0]]
    none_complete = parse_experiments("time,A,B\n1,,1\n0,0,\n2,1,1")
    found = transitions_of(none_complete)
    assert (found.rows.tolist(), found.outcome_rows.tolist(), found.p) == ([3, 2], [2, 4], 2)
    with pytest.raises(InputError, match="each has an empty input"):
        _ = none_complete.points


def test_a_continued_sheet_keeps_labels_round_after_round():
    read = parse_experiments("Well,OD,A,A'\nB7,0.5,0,1\nB8,1,1,0", roles="OD=ignore")
    assert fingerprint(read) != fingerprint(parse_experiments("A,A'\n0,1\n1,0"))
    for _ in range(2):
        header, rows = continued_sheet(read, [(1,)])
        assert header == ["A", "A_next", "Well [ignore]", "OD [ignore]"]
        assert [rows[0], rows[-1]] == [[0, 1, "B7", "0.5"], [1, "", "", ""]]
        read = parse_experiments(written((header, rows)))
        assert "as labels" not in " ".join(read.notices)
