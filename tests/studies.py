"""Small campaigns for the tests of studies."""

import csv
import io

from doems.exports import sheet_text
from doems.rounds import Study, with_round

PAIRS = "A,B,C,C_next\n0,0,0,0\n0,1,0,0\n1,0,1,0\n1,1,0,1\n"
SERIES = "experiment,time,A,B\nr1,0,0.12,5.31\nr1,2,0.95,4.87\nr1,4,1.04,0.62\nr1,6,0.17,0.48\n"
SCREEN = "knockout,Drug [treatment],Kin,Tf\n,0,0,0\n,1,1,1\nKin,1,0,0\nTf,1,1,0\n"


def study_of(*tables, **options):
    study = Study("A study")
    for table in tables:
        study = with_round(study, table, options)
    return study


def counts(study):
    return list(map(len, study.new_rows()))


def filled(sheet, *outcomes):
    """The sheet with the empty cells of its last rows filled in by these mappings."""
    rows = as_rows(sheet)
    for row, outcome in zip(rows[-len(outcomes) :], outcomes, strict=True):
        row.update(outcome)
    return as_text(rows)


def as_rows(sheet):
    """A sheet's rows as mappings, from its text or from its header and rows."""
    text = sheet if isinstance(sheet, str) else "".join(sheet_text(*sheet))
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def as_text(rows):
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return "".join(sheet_text(titles, [[row.get(title, "") for title in titles] for row in rows]))
