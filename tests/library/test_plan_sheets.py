"""The sheets of Screen and Infer come back as they were planned, however they are filled in."""

import pytest

import doems
from doems.reading import ID_TITLE, records_in, transitions_of
from tests.library.test_own_sheets import FILLINGS, read_back

# Each of these names would give its column another role in a table that was not our own.
NAMES = ("Block", "Time", "none", "Yield")


def filled(plan, values):
    """Each empty cell of a node is off or on, in a pattern that differs between the nodes."""
    header, rows = plan.sheet()
    for number, row in enumerate(rows):
        for column, title in enumerate(header):
            if row[column] == "" and title not in ("knockout", "overexpressed"):
                row[column] = values[(number + number // 2 * column) % 2]
    return header, rows


def as_held(experiments):
    """What was set in each row, by name."""
    table = transitions_of(experiments)
    return [
        {
            name: level
            for name, level, is_held in zip(NAMES, levels, held, strict=True)
            if is_held or name in table.treatments or not is_steady
        }
        for levels, held, is_steady in zip(table.inputs, table.held, table.steady, strict=True)
    ]


@pytest.mark.parametrize("filling", FILLINGS)
@pytest.mark.parametrize("kind", [{}, {"treatments": "Time"}], ids=["settings", "steady"])
def test_two_rounds_come_back_as_planned(kind, filling):
    values, reading = FILLINGS[filling], {} if filling == "levels" else {"discretise": 2}
    first = doems.screen(NAMES, 8, **kind)
    after_first = read_back(*filled(first, values), **reading)
    second = doems.infer(after_first).plan(3)
    header, rows = filled(second, values)
    after_second = read_back(header, rows, **reading)

    assert after_second.names == NAMES and second.experiments
    assert as_held(after_second) == [row.held for row in (*first.experiments, *second.experiments)]
    earlier, later = transitions_of(after_first), transitions_of(after_second)
    assert later.outputs[:8].tolist() == earlier.outputs.tolist()
    assert all(values[0] < cut < values[1] for (cut,) in later.cuts.values())
    identifiers = [row[header.index(ID_TITLE)] for row in rows]
    assert identifiers[:8] == [row.identifier for row in records_in(after_first).rows]
    assert len(set(identifiers)) == len(rows)
