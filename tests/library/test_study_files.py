"""A study as one file, of this format and of earlier ones.

`released-studies.json` holds what a site of release e6af37a gave for seven campaigns: each one's
description, study file and table, and its next sheet, which was then filled in. It stands for what
users hold, so it is never made again.
"""

import doctest
import json
from pathlib import Path

import pytest

from doems import InputError
from doems.reading import continued_sheet, records_in
from doems.rounds import (
    experiments_of,
    is_study_file,
    study_in,
    study_text,
    with_round,
    without_round,
)
from tests.peers import ROOT
from tests.studies import PAIRS, SERIES, as_rows, as_text, counts, study_of

RELEASED = json.loads(Path(__file__).with_name("released-studies.json").read_text("utf-8"))


def test_the_file_holds_the_whole_study_however_it_is_rewritten():
    runs = SERIES.replace("A", "NF-κB") + "".join(f"r2,{k},0.{k}1,{k}.2\n" for k in range(9))
    study = study_of(runs, runs + "r3,0,0.5,0.7\nr3,1,4.5,2.7\n", discretise="2")
    text = study_text(study)
    sorted_text = json.dumps(json.loads(text), indent=2, sort_keys=True)
    for content in (
        text.encode("utf-16"),
        text.encode("utf-8-sig"),
        sorted_text.replace("\n", "\r\n").encode(),
    ):
        assert is_study_file(content)
        assert study_in(content).table() == study.table()
    assert study_in(text) == study


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"doems_study": 2', '"doems_study": 3', "format 3.*Upgrade"),
        ('"has_outcomes": true', '"has_outcomes": []', "damaged at “rounds.0.has_outcomes”"),
        ('["0", "0", "0", "0"]', '["0"]', "a cell for each column"),
        ('["0", "0", "0", "0"]', '["0", "0", "0", "1"]', "edited or damaged"),
        ('"first_sheet": ""', '"first_sheet": "A"', "edited or damaged"),
        ('"id": "', '"id": "/', "damaged at “rounds.0.id”"),
        ('"}\n', "", "not a whole study file"),
    ],
)
def test_a_damaged_file_is_refused(old, new, message):
    text = study_text(study_of(PAIRS))
    assert old in text
    with pytest.raises(InputError, match=message):
        study_in(text.replace(old, new))


def test_a_file_of_format_1_still_opens():
    study = study_in(Path(__file__).with_name("study-format-1.json").read_bytes())
    records = records_in(experiments_of(study))
    assert (study.title, counts(study)) == ("NF-κB screen", [4, 2])
    assert study.settings["prior"] == "Drug activates Kin"
    assert (records.treatments, records.rows[4].held("overexpressed")) == (("Drug",), {"Kin"})
    assert [row.inputs for row in records.rows[:3]] == [(0, 0, 0), (1, 1, 1), (1, 0, 0)]


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_study_opens_whole_and_takes_its_old_sheet(name):
    released = RELEASED[name]
    study = study_in(released["file"])
    assert study.settings == released["described"]["settings"]
    assert counts(study) == [each["rows"] for each in released["described"]["rounds"]]
    assert as_rows(study.table()) == as_rows(released["table"])
    assert study_in(study_text(study)) == study
    longer = with_round(study, released["filled_sheet"], {})
    assert sum(counts(longer)) == sum(counts(study)) + released["new_rows"]
    assert not any("correction" in text for text in longer.rounds[-1].warnings)


@pytest.mark.parametrize(
    "name", [name for name in RELEASED if RELEASED[name]["described"]["rounds"]]
)
def test_a_released_study_knows_its_rows_in_a_new_sheet(name):
    study = study_in(RELEASED[name]["file"])
    rows = as_rows(continued_sheet(experiments_of(study), [], identified=True))
    assert with_round(study, as_text(rows[::-1]), {}).rows() == study.rows()


def test_a_released_round_goes_with_its_thresholds_and_its_corrected_rows():
    study = study_in(RELEASED["series"]["file"])
    assert "4.45" in study.table() and "thresholds" in study.settings
    shorter = without_round(study, study.rounds[1].id)
    assert "4.45" not in shorter.table() and "thresholds" not in shorter.settings
    assert "4.78" in shorter.table()
    assert counts(shorter) == [4, counts(study)[2]]
    assert study_in(study_text(shorter)) == shorter


def test_the_manuals_example():
    results = doctest.testfile(str(ROOT / "docs" / "studies.md"), module_relative=False)
    assert (results.failed, results.attempted) == (0, 4)
