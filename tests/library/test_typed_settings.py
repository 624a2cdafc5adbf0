"""Typed input is strict, and whatever an answer prints can be typed back."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import doems
from doems import InputError, parse_experiments
from doems.algebra import ANY, read_setting, read_settings
from doems.designs import factors_text
from tests.strategies import typed_text

SWITCHES = dict.fromkeys(["Sox2", "Nanog", "Klf4"], (0, 1))
OWN = {
    "Temp (C)": [30, 37],
    "Carbon source": ["LB", "M9, rich", "salt and sugar"],
    "IPTG": [0.1, 1],
}


@pytest.mark.parametrize(
    "text",
    [
        *("101", "(1,0,1)", "1 0 1", "on off on", "(on, off, on)", "{101}"),
        *("Sox2=on, Nanog=off, Klf4=1", "Sox2=1 Nanog=0 Klf4=1", "sox2 = ON & nanog=0 & klf4=1"),
        *("Sox2 on, Nanog off, Klf4 on", "(Sox2 on, Nanog off, Klf4 on)"),
        *("Sox2 and Klf4 on; Nanog off", "Nanog off, the rest on", "Nanog off; the rest at 1"),
        *("Sox2 on (>4.2), Nanog off (≤1), Klf4 at level 1", "Sox2 1, Nanog 0, Klf4 at 1"),
    ],
)
def test_every_form_of_a_setting_of_switches(text):
    assert read_settings(text, SWITCHES, whole=True) == [(1, 0, 1)]
    assert read_setting(text, SWITCHES, whole=True) == (1, 0, 1)


@pytest.mark.parametrize(
    "text",
    [
        '(37,"M9, rich",0.1)',
        "(37.0, M9, rich, .1)",
        "Temp (C) = 37, Carbon source = M9, rich, IPTG = 0.1",
        "IPTG 0.1, Temp (C) 37, carbon source M9, rich",
    ],
)
def test_names_and_levels_may_hold_punctuation(text):
    assert read_settings(text, OWN, whole=True) == [(1, 1, 0)]


def test_open_settings_are_not_joined():
    found = read_settings("Sox2 on; Nanog off\n*1*", SWITCHES, whole=False)
    assert found == [(1, ANY, ANY), (ANY, 0, ANY), (ANY, 1, ANY)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Sox3 on", "No factor is called “Sox3”. Did you mean Sox2?"),
        ("Sox2 onn", "Sox2 at “onn”"),
        ("Sox2, Nanog=1", "“Sox2” should be a name and its level"),
        ("Sox2 on, Nanog", "“Nanog” should be a name and its level"),
        ("Sox2 on, sox2 off", "two levels at once"),
        ("Sox2=", "“Sox2=” should be"),
        ("000 O11", "“O11” has a letter in place of a digit. Is it 011?"),
        ("00 01 01", "Sox2 at “00”"),
        ("(0,1,1) 7", "“7” stands outside"),
    ],
)
def test_a_faulty_setting_is_named(text, said):
    with pytest.raises(InputError) as refusal:
        read_settings(text, SWITCHES, whole=False)
    assert said in str(refusal.value)


@given(typed_text, st.sampled_from([SWITCHES, OWN, {"A": [0, 1]}]))
def test_any_text_gives_levels_or_a_message(text, levels):
    try:
        points = read_settings(text, levels, whole=True)
    except InputError:
        return
    assert all(
        x in range(len(own)) for p in points for x, own in zip(p, levels.values(), strict=True)
    )


@pytest.mark.parametrize("levels", [OWN, SWITCHES, dict.fromkeys("ABCDEFG", (0, 1))])
def test_what_design_prints_can_be_typed_back(levels):
    terms = [[int(i == k) for i in range(len(levels))] for k in range(len(levels))]
    found = doems.design(terms, over="reals", levels=levels)
    space, runs = found.space, found.designs[0].runs
    for write in (space.text, space.describe):
        typed = "\n".join(map(write, runs))
        again = doems.design(terms, over="reals", levels=factors_text(space), done=typed)
        assert again.done == runs


@pytest.mark.parametrize(
    ("levels", "item"),
    [
        *(("O.1, 0.5", "O.1"), ("O.1, O.5", "O.1"), ("0, 5, 2O", "2O"), ("25, 30 37", "30 37")),
        *(("0,1, 0,5", "0,1"), ("0,1 0,5", "0,1"), ("1,000", "1,000"), ("10, 1,500", "1,500")),
        *(("0, 5, twenty", "twenty"), ("0, 5, 5", "5"), ("1, 1.0", "1.0"), ("0, 0.5.1", "0.5.1")),
    ],
)
def test_a_mistyped_level_is_named_at_its_field(levels, item):
    with pytest.raises(InputError) as refusal:
        doems.design("Dose", over="reals", levels=f"Dose: {levels}")
    assert (f"“{item}”" in str(refusal.value), refusal.value.field) == (True, "levels")


@pytest.mark.parametrize(
    ("levels", "count"),
    [
        *(
            ("0,5,20", 3),
            ("0 5 20", 3),
            ("O26, O157", 2),
            ("none, 5, 20", 3),
            ("0, 5 mM, 20 mM", 3),
        ),
        *(('"WT", 101, 102', 3), ("1/2, 1, 2", 3), ("-, +", 2), ("LB, M9, 2xYT", 3)),
    ],
)
def test_sound_levels_are_taken_and_written_back(levels, count):
    space = doems.design("Dose", over="reals", levels=f"Dose: {levels}").space
    assert space.counts == (count,)
    assert doems.design("Dose", over="reals", levels=factors_text(space)).space == space


@pytest.mark.parametrize(
    ("text", "item"),
    [
        *(("O00\n001\n011\n100\n110", "O00"), ("000 001 O11 010", "O11"), ("{000,0l1}", "0l1")),
        *(("000 001\nO11 010", "O11"), ("110 1O1 111", "1O1"), ("000 001 abc 010", "abc")),
    ],
)
def test_a_mistyped_point_is_named(text, item):
    with pytest.raises(InputError, match=f"“{item}”"):
        parse_experiments(text)


def test_experiments_can_be_typed_by_name_or_in_their_own_levels():
    for text in ("Sox2=on, Nanog=off\nNanog=on, Sox2=on", "Sox2 on, Nanog off; everything on"):
        table = parse_experiments(text)
        assert (table.names, str(table.points)) == (("Sox2", "Nanog"), "{10,11}")
    typed = "{(30,LB,0.1),(30,M9,1),(37,LB,1)}"
    assert (
        doems.analyze(parse_experiments(typed, over="reals"), over="reals").to_dict()["dataset"]
        == typed
    )
    with pytest.raises(InputError, match="Experiment 2 needs a level of Nanog"):
        parse_experiments("Sox2 on, Nanog off\nSox2 off")
