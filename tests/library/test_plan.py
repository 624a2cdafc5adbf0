import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doems
from doems import InputError
from doems.exports.inferred import plan_sheet
from doems.reading import transitions_of
from tests.networks import random_network
from tests.peers import EXAMPLES


def inferred(network, states):
    return doems.infer(doems.parse_experiments(network.sheet(states)))


def points_of(plan):
    return np.array([row.point for row in plan.experiments]).reshape(-1, len(plan.variables))


@st.composite
def laboratories(draw):
    n, levels = draw(st.sampled_from([(3, 2), (6, 2), (16, 2), (4, 3), (9, 3)]))
    level = st.sampled_from([*map(str, range(levels)), *"*" * n])
    return {
        "network": random_network(n, draw(st.integers(0, 9)), levels, most=3),
        "count": draw(st.integers(1, 6)),
        "settable": draw(st.none() | st.sets(st.integers(0, n - 1))),
        "most": draw(st.none() | st.integers(0, 6)),
        "forbidden": draw(
            st.lists(st.lists(level, min_size=n, max_size=n).map("".join), max_size=3)
        ),
    }


@settings(max_examples=50)
@given(laboratories(), st.booleans())
def test_every_plan_obeys_its_constraints(lab, with_data):
    network, count, settable, most, forbidden = lab.values()
    states = np.random.default_rng(0).integers(0, network.levels, (7, network.n))
    names = None if settable is None else [network.names[j] for j in settable]
    if with_data:
        plan = inferred(network, states).plan(count, names, most, forbidden)
    else:
        states, given = states[:1], {"p": network.levels, "baseline": states[0].tolist()}
        plan = doems.screen(network.names, count, names, most, forbidden, **given)
    assert len({row.point for row in plan.experiments}) == len(plan.experiments) <= count
    for row in plan.experiments:
        changes = [set(np.flatnonzero(state != row.point)) for state in states]
        assert any(
            (settable is None or changed <= settable) and (most is None or len(changed) <= most)
            for changed in changes
        )
        for pattern in forbidden:
            assert any(x not in ("*", str(y)) for x, y in zip(pattern, row.point, strict=True))
        if row.changes is not None:
            start = dict(zip(network.names, states[max(0, row.start - 2)], strict=True))
            assert tuple((start | row.changes).values()) == row.point
        assert len(row.reason) > 10


def test_planned_experiments_beat_as_many_random_ones():
    network, random = random_network(14, 2), np.random.default_rng(0)
    states = random.integers(0, 2, (24, 14))
    planned = states[:8]
    for _ in range(4):
        planned = np.vstack([planned, points_of(inferred(network, planned).plan(4))])

    def right(design):
        nodes = inferred(network, design).nodes
        return sum(network.is_rule(k, node.rules[0].polynomial) for k, node in enumerate(nodes))

    assert right(planned) >= right(states) + 2


TWINS = "A,B,C,D,Y_next,Z_next\n" + "0,0,0,0,0,0\n1,1,0,0,1,0\n0,0,1,1,0,1\n1,1,1,1,1,1\n" * 3


@pytest.fixture(scope="module")
def twins():
    return doems.infer(doems.parse_experiments(TWINS))


def test_an_experiment_has_a_reason_and_predictions(twins):
    (row,) = twins.plan(1).experiments
    assert row.point[0] != row.point[1]
    assert row.point[2] != row.point[3]
    assert row.reason.startswith("tells whether")
    assert row.predicted == twins.predict(row.point)


@pytest.mark.parametrize(("focus", "pair"), [("Y", 0), ("Z", 2), ("C -> Z", 2), ([("A", "Y")], 0)])
def test_a_focus_decides_what_is_asked(twins, focus, pair):
    (row,) = twins.plan(1, max_changes=1, focus=focus).experiments
    assert row.point[pair] != row.point[pair + 1]


def test_a_plan_says_when_nothing_is_allowed_or_would_help(twins):
    forbidden = twins.plan(3, forbidden="A=0; a = on")
    assert (forbidden.experiments, forbidden.still_open) == ((), ("Y", "Z"))
    assert forbidden.verdict.startswith("No experiment is allowed")
    helpless = twins.plan(3, max_changes=0)
    assert helpless.verdict == (
        "No allowed experiment would tell the likely rules apart. The rule stays open for Y and Z."
    )
    assert twins.plan(2, settable="A").still_open == ("Z",)
    known = doems.infer(doems.parse_experiments("A,B,Y'\n0,0,0\n0,1,0\n1,0,0\n1,1,1"))
    assert known.plan(4).experiments == ()


def test_a_focus_on_a_settled_edge_asks_nothing():
    found = doems.infer(doems.parse_experiments(TWINS), "required: A -> Y")
    assert found.plan(3, focus="A -> Y").experiments == ()


def test_a_plate_of_experiments_is_filled_with_different_ones():
    network = random_network(16, 0)
    plan = inferred(network, np.random.default_rng(0).integers(0, 2, (10, 16))).plan(96)
    points = points_of(plan)
    apart = (points[:, None] != points).sum(axis=2) + 16 * np.eye(96)
    assert np.median(apart.min(axis=1)) >= 2


def test_a_first_screen_varies_every_node_and_parts_every_pair():
    points = points_of(doems.screen([f"g{i}" for i in range(20)], 10))
    assert len({tuple(column) for column in points.T} - {(0,) * 10, (1,) * 10}) == 20
    assert len(doems.screen("A", 2).experiments) == 2
    tied = doems.screen("A B C", 8, settable="A, B", baseline="001")
    assert [row.point for row in tied.experiments][:1] == [(0, 0, 1)]
    assert "never varies C" in tied.verdict


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (TWINS, {}),
        ("experiment,knockout,time,A,B\nwt,,0,1,0\nwt,,1,1,1\nm,A,0,0,1\nm,A,1,0,0\n", {}),
        ((EXAMPLES / "simulated-measurements.csv").read_text(), {"discretise": 2}),
    ],
    ids=["sheet", "knockouts", "measured"],
)
def test_a_filled_in_sheet_is_the_next_round(text, reading):
    data = doems.parse_experiments(text, **reading)
    before, plan = transitions_of(data), doems.infer(data).plan(2)
    sheet = "".join(plan_sheet(plan))
    unfilled = doems.infer(doems.parse_experiments(sheet, **reading))
    assert unfilled.validation.outcomes == doems.infer(data).validation.outcomes
    header, *rows = csv.reader(io.StringIO(sheet))
    old = len(text.splitlines()) - 1
    for row in rows[old:]:
        for k, name in enumerate(header):
            row[k] = row[k] or ("" if name == "knockout" else rows[0][k])
    filled = "\n".join(map(",".join, [header, *rows]))
    after = transitions_of(doems.parse_experiments(filled, **reading))
    count = len(before.inputs)
    assert np.array_equal(after.inputs, np.vstack([before.inputs, points_of(plan)]))
    assert np.array_equal(after.outputs[:count], before.outputs)
    assert (after.outputs[count:] >= 0).all()


@pytest.mark.parametrize(
    ("options", "field", "message"),
    [
        ({"count": 0}, "count", "limit is 96"),
        ({"count": 97}, "count", "limit is 96"),
        ({"settable": "A, Bb"}, "settable", "Did you mean B"),
        ({"max_changes": -1}, "max_changes", "whole number"),
        ({"forbidden": "1*"}, "forbidden", "length 2"),
        ({"forbidden": "A=2"}, "forbidden", "from 0 to 1"),
        ({"forbidden": "A=1, A=0"}, "forbidden", "two levels"),
        ({"focus": "W"}, "focus", "No output is called"),
        ({"focus": "Y -> A"}, "focus", "No input is called"),
    ],
)
def test_bad_constraints_are_explained(twins, options, field, message):
    with pytest.raises(InputError, match=message) as refusal:
        twins.plan(**{"count": 2} | options)
    assert refusal.value.field == field
