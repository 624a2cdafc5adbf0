"""Select's predictions, best settings, plans and sheets."""

from itertools import product

import numpy as np
import pytest

from doems import InputError, read_experiments, select
from doems.exports import sheet_text
from doems.reading import is_routine, records_in
from tests.library import textbook
from tests.library.textbook import worksheet


@pytest.fixture(scope="module")
def reaction():
    return select(textbook.chemical_reaction())


@pytest.fixture(scope="module")
def reactor():
    return select(textbook.reactor(textbook.REACTOR_HALF))


def runs_of(plan):
    return [list(run.setting.values()) for run in plan.experiments]


def test_predictions_agree_with_the_published_surface(reaction):
    """Myers and Montgomery put the optimum of the first block near 84.4, at (86.9, 176.7)."""
    settings = [{"Time": 86.9, "Temp": 176.7, "Block": "B1"}, "Time=86.9, Temp=176.7"]
    known, new = reaction.predict(settings).predictions
    assert known.value == pytest.approx(84.35, abs=0.1)
    assert known.high - known.low < 1.2
    assert new.value == pytest.approx(84.35 - 2.23, abs=0.1)
    assert new.low < known.value < new.high
    assert "beyond the levels" in reaction.predict([(100, 175)]).notices[0]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("Time=85", "needs a level of Temp"),
        ("Time=long, Temp=175", "has Time at “long”"),
        ("Time=85, Tmp=175", "Did you mean Temp"),
        ("Time=1e30, Temp=175", "too far from its levels"),
        ("Time=85, Temp=175, Block=B3", "No block is called “B3”"),
    ],
)
def test_a_setting_that_cannot_be_predicted(reaction, setting, message):
    with pytest.raises(InputError, match=message) as error:
        reaction.predict(setting)
    assert error.value.field == "predict"


def test_the_runs_that_were_not_made_are_predicted(reactor):
    unseen = textbook.REACTOR_FULL[textbook.REACTOR_FULL.prod(axis=1) == -1]
    seen = map(float, records_in(textbook.reactor(unseen)).responses["y"])
    said = reactor.predict(unseen.tolist()).predictions
    errors = [each.value - y for each, y in zip(said, seen, strict=True)]
    # The full table leaves a residual of 3.3, and the response itself varies by 15.
    assert np.sqrt(np.mean(np.square(errors))) < 5


def test_four_planned_runs_help_where_eight_are_not_enough():
    first = select(textbook.reactor(textbook.REACTOR_EIGHT))
    assert first.terms[0].probability < 0.9
    runs = np.vstack([textbook.REACTOR_EIGHT, runs_of(first.plan(4))])
    second = select(textbook.reactor(runs, blocks=[1] * 8 + [2] * 4))
    true = {"B", "D", "E", "B·D", "D·E"}
    before, after = (sum(e.probability for e in s.terms if e.term in true) for s in (first, second))
    assert after > before + 0.5


def test_a_plan_parts_the_aliases_and_says_so():
    plan = select(textbook.injection(16)).plan(4)
    differences = {s["A"] * s["E"] - s["C"] * s["H"] for s in (r.setting for r in plan.experiments)}
    assert len(differences) > 1
    assert plan.experiments[0].reason.startswith(("Tells A·E from C·H", "Tells C·H from A·E"))


def test_a_goal_keeps_to_what_is_allowed(reactor):
    assert [run[1::2] for run in runs_of(reactor.plan(2, "max"))] == [[1, 1]] * 2
    lowest = reactor.plan(2, "min")
    assert [[b, d, e] for _, b, _, d, e in runs_of(lowest)] == [[-1, 1, 1]] * 2
    assert "to beat the best so far, 45" in lowest.experiments[0].reason
    for goal in (None, "max"):
        plan = reactor.plan(8, goal, forbidden="B=1, D=1; A=-1")
        assert all(a == 1 and min(b, d) == -1 for a, b, _, d, _ in runs_of(plan))
    assert reactor.best("max", forbidden=[{"B": 1, "D": 1}]).value < 75


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ((0,), "plan"),
        ((2.5,), "plan"),
        ((2, "best"), "goal"),
        ((2, None, "A=1; A=-1"), "forbidden"),
    ],
)
def test_a_plan_that_cannot_be_made(reactor, arguments, field):
    with pytest.raises(InputError) as error:
        reactor.plan(*arguments)
    assert error.value.field == field


def test_a_grid_too_large_to_search_whole():
    random, names = np.random.default_rng(0), [f"F{k}" for k in range(16)]
    runs = random.choice([-1, 1], (1000, 16))
    found = select(worksheet(runs, runs[:, :15].sum(axis=1) + random.normal(size=1000), names))
    assert list(found.best("max").setting.values())[:15] == [1] * 15
    forbidden = [{name: 1} for name in names[:13]]
    for run in runs_of(found.plan(2, "max", forbidden)):
        assert run[:15] == [-1] * 13 + [1, 1]


@pytest.mark.parametrize(
    "measured", [lambda x: int(x > 3), lambda x: round(1e3 * 2**x, 1), lambda x: round(x - 5.5, 2)]
)
def test_a_sheet_comes_back_with_all_that_it_held(measured):
    """Filled with levels, raw values or logarithms, under titles that could mislead."""
    runs = list(product(["none", "Rapamycin", "-Leu"], [0, 24], ["left", "right"]))
    cells = [measured(k % 7) for k in range(12)]
    table = worksheet(runs, cells, names=["Drug", "Time [input]", "Block [input]"])
    found = select(table)
    for block in ("2", "3"):
        plan = found.plan(3)
        header, rows = plan.sheet()
        assert [row[-1] for row in rows] == [*map(str, cells), "", "", ""]
        runs += map(tuple, runs_of(plan))
        cells += map(measured, (2, 5, 6))
        filled = [[*row[:-1], cell] for row, cell in zip(rows, cells, strict=True)]
        table = read_experiments("".join(sheet_text(header, filled)).encode(), over="reals")
        records, found = records_in(table), select(table)
        assert all(map(is_routine, found.notices[: len(table.notices)]))
        assert [found.space.setting(row.inputs) for row in records.rows] == runs
        assert [row.block for row in records.rows][-4:] == [str(int(block) - 1), *block * 3]
        assert list(map(float, records.responses["y"])) == cells
