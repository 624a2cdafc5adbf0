"""Removing a round gives the study that never had it."""

import random
from dataclasses import dataclass, replace

import pytest

from doems.reading import continued_sheet, records_in, steady_sheet, worksheet
from doems.rounds import Study, experiments_of, with_options, with_round, without_round
from tests.studies import PAIRS, SERIES, as_rows, as_text, counts, filled, study_of

KINDS = ("pairs", "series", "steady")
TUBE = "tube [ignore]"


def value(*seed):
    """A measurement that depends only on what is measured."""
    draw = random.Random(repr(seed))
    return f"{draw.choice([1, 8]) + draw.random():.4f}"


@dataclass(frozen=True)
class Day:
    """What someone does to a study on one day, whatever the study holds by then."""

    kind: str
    number: int
    seed: int
    uses_sheet: bool

    def chance(self, what, probability):
        return random.Random(repr((self.seed, self.number, what))).random() < probability

    @property
    def brings_a_node(self):
        """One day does at most, since a table with one node more and one fewer is refused."""
        return self.number == self.seed % 7

    def add_to(self, study):
        options = {"discretise": "2"}
        if self.chance("thresholds", 0.3):
            options["thresholds"] = f"A={3 + self.number / 10}"
        rows = self.filled_sheet(study) if self.uses_sheet else self.own_table()
        return with_round(study, as_text(rows), options, name=f"day {self.number}")

    def own_table(self):
        titles = ["A", "B", *["A_next"] * (self.kind == "pairs")]
        titles += [f"N{self.number}"] * self.brings_a_node
        if self.chance("other order", 0.3):
            titles = [titles[1].lower(), titles[0], *titles[2:]]
        rows = []
        for k in range(3):
            tube = f"t{self.number}x{k}"
            keys = {"series": {"time": k, "experiment": "r1"}, "steady": {"time": "steady"}}
            row = keys.get(self.kind, {}) | {title: value(tube, title) for title in titles}
            if self.chance("drug", 0.2):
                row["Drug [treatment]"] = k % 2
            rows.append(row | {TUBE: tube})
        return rows

    def filled_sheet(self, study):
        """With one more experiment, some earlier cells corrected, and perhaps one more column."""
        data = experiments_of(study)
        if self.kind == "steady":
            rows = as_rows(steady_sheet(data, [{}], identified=True))
        else:
            rows = as_rows(continued_sheet(data, [(0,) * len(data.names)], identified=True))
        for k, row in enumerate(row for row in rows if not row[TUBE]):
            row[TUBE] = f"t{self.number}x{k}"
            for title in row:
                if title.startswith("N"):
                    row[title] = ""
                elif title.upper() in ("A", "B", "A_NEXT"):
                    row[title] = value(row[TUBE], title.upper())
                elif title.startswith("Drug"):
                    row[title] = "0"
        for row in rows:
            if self.chance(("correction", row[TUBE]), 0.2):
                row["A"] = value(row[TUBE], "corrected", self.number)
            if self.brings_a_node:
                row[f"N{self.number}"] = value(row[TUBE], self.number)
        return rows


def lived(days):
    study = Study("A study", {"prior": "A -> B"})
    for day in days:
        study = day.add_to(study)
    return study


def history(seed, *, sheets):
    """A sheet needs a study to come from, so the first and the second day bring tables."""
    draw = random.Random(seed)
    days = [
        Day(KINDS[seed % 3], number, seed, uses_sheet=number > 1 and sheets and draw.random() < 0.7)
        for number in range(5)
    ]
    return days, [draw.randrange(1, len(days)), draw.randrange(len(days) - 1)]


def anonymous(study):
    """Without what is drawn at random or read from the clock."""
    rounds = (replace(each, id="", added=None, identifiers={}) for each in study.rounds)
    return replace(study, rounds=tuple(rounds))


def content(study):
    """What any question is asked of. A sheet keeps the spelling of the study that wrote it."""
    rows = [{title.upper(): cell for title, cell in row.items()} for row in study.rows().values()]
    for row in rows:
        row.pop("EXPERIMENT", None)
    return rows, {title.upper() for title in study.columns}, study.settings, counts(study)


@pytest.mark.parametrize("sheets", [False, True], ids=["tables", "sheets"])
@pytest.mark.parametrize("seed", [*range(11), 30, 40, 45])
def test_random_histories(seed, sheets):
    days, removals = history(seed, sheets=sheets)
    study = lived(days)
    for place in removals:
        del days[place]
        if days[0].uses_sheet:
            break
        study, expected = without_round(study, study.rounds[place].id), lived(days)
        assert content(study) == content(expected)
        assert sheets or anonymous(study) == anonymous(expected)


MORE = "experiment,time,A,B\nr2,0,0.91,0.52\nr2,2,0.22,4.45\n"


def test_thresholds_go_with_their_round_unless_the_user_has_set_others():
    first = study_of(SERIES, thresholds="A=0.5, B=2")
    study = with_round(first, MORE, {"thresholds": "A=0.3, B=3"})
    assert study.settings == {"thresholds": "A=0.3, B=3"}
    assert "in place of “A=0.5, B=2”" in study.rounds[1].warnings[-1]
    assert without_round(study, study.rounds[1].id) == first
    study = with_options(study, {"thresholds": "A=0.7, B=1"})
    for each in study.rounds:
        assert without_round(study, each.id).settings == {"thresholds": "A=0.7, B=1"}


def test_a_round_that_was_cut_by_the_removed_one_stays_readable():
    study = with_round(study_of(SERIES, thresholds="A=0.5, B=2"), MORE, {})
    shorter = without_round(study, study.rounds[0].id)
    assert shorter.settings == {"discretise": "2"}
    assert experiments_of(shorter).names == ("A", "B")


def test_rows_go_though_a_later_table_corrected_them_and_can_be_added_again():
    longer = MORE + "r2,4,0.13,4.91\nr2,6,0.93,0.57\n"
    study = study_of(SERIES, longer, longer.replace("4.45", "4.54"), discretise="2")
    shorter = without_round(study, study.rounds[1].id)
    assert shorter.rows() == study_of(SERIES, discretise="2").rows()
    assert "Copied from a round that has been removed" in shorter.rounds[1].notes[0]
    assert counts(with_round(shorter, shorter.rounds[1].table, {})) == [4, 0, 4]


def test_results_stay_when_their_design_goes():
    design = "A,B\n0,0\n0,1\n1,1\n"
    study = study_of(design, "A,B,A_next\n0,0,1\n0,1,0\n1,1,1\n")
    assert counts(study) == [3, 0]
    assert without_round(study, study.rounds[0].id).table() == study.table()


def test_words_keep_their_levels_for_a_sheet_that_has_them_as_digits():
    study = study_of("A,A_next\nlow,mid\nhigh,low\n", "A,A_next\nlow,high\n")
    sheet = continued_sheet(experiments_of(study), [(2,)], identified=True)
    study = with_round(study, filled(sheet, {"A_next": 1}), {})
    assert without_round(study, study.rounds[0].id).table() == "A,A_next\n0,2\n2,1\n"


def test_a_sheet_from_before_the_removal_still_joins_and_says_what_it_brings_back():
    study = study_of(PAIRS, "A,B,C,C_next\n1,1,1,1\n", "A,B,C,C_next\n0,1,1,0\n")
    sheet = continued_sheet(experiments_of(study), [(0, 0, 1)], identified=True)
    study = with_round(without_round(study, study.rounds[1].id), filled(sheet, {"C_next": 0}), {})
    assert counts(study) == [4, 1, 2]
    assert "not planned in this sheet: row 6." in study.rounds[-1].warnings[0]


def test_a_worksheet_keeps_its_blocks_apart():
    study = study_of("A,B,Yield\n0,0,41.5\n1,0,48.5\n0,1,43.5\n1,1,52.5\n")
    for response in (50.5, 51.5):
        sheet = worksheet(("A", "B"), [[1, 1]], earlier=experiments_of(study))
        study = with_round(study, filled(sheet, {"Yield [response]": response}), {})
    assert study.rounds[1].notes[0] == "Already in the study, and counted once: 4 rows."
    records = records_in(experiments_of(without_round(study, study.rounds[1].id)))
    assert records.responses["Yield"][3:] == ["52.5", "51.5"]
    assert [row.block for row in records.rows] == list("11113")
