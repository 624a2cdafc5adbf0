"""Select's terms and warnings, on published experiments and on responses whose terms we set."""

import json
import pickle
from itertools import product

import numpy as np
import pytest

import doems
from doems import InputError, parse_experiments, select
from doems.reading import is_routine
from tests.library import textbook
from tests.library.textbook import factorial, worksheet

ALIASED = "; terms in one bracket are exact aliases."


def chances(found):
    return {effect.term: effect.probability for effect in found.terms}


def selected(found):
    return {effect.term for effect in found.terms if effect.probability > 0.5}


def warnings(found):
    return [notice for notice in found.notices if not is_routine(notice)]


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


@pytest.mark.parametrize("runs", ["REACTOR_FULL", "REACTOR_HALF", "REACTOR_TWELVE"])
def test_the_reactors_five_effects(runs):
    found = select(textbook.reactor(getattr(textbook, runs)))
    assert selected(found) == set(found.models[0].terms) == {"B", "D", "E", "B·D", "D·E"}
    assert not warnings(found)
    if runs == "REACTOR_FULL":
        assert found.verdict == "y depends on B, D, E, B·D and D·E."
        assert found.validation.r2 > 0.9
        published = {"B": 9.75, "D": 5.375, "E": -3.125, "B·D": 6.625, "D·E": -5.5}
        for term in found.to_dict()["terms"][:5]:
            assert term["coefficient"] == pytest.approx(published[term["term"]], rel=0.04)
            assert term["low"] < published[term["term"]] < term["high"]


def test_an_interaction_shows_through_partial_aliasing():
    assert selected(select(textbook.cast_fatigue())) == {"F", "F·G"}


def test_exact_aliases_are_named_together_and_the_runs_given_part_them():
    found = select(textbook.injection(16))
    assert found.verdict.startswith("y depends on C, E and (A·E, B·F, C·H or D·G)")
    assert found.verdict.endswith(ALIASED)
    assert "exact aliases" in warnings(found)[0]
    effect = next(effect for effect in found.terms if effect.term == "A·E")
    assert set(effect.aliases) == {"B·F", "C·H", "D·G"}
    runs = found.aliases[0].parting_runs
    columns = np.array([[run[a] * run[b] for run in runs] for a, b in ("AE", "BF", "CH", "DG")])
    assert len({tuple(column - column[0]) for column in columns}) == 4

    later = select(textbook.injection(20))
    assert {"C", "E", "C·H"} <= selected(later)
    assert all("A·E" not in effect.aliases for effect in later.terms if effect.term == "C·H")


def test_squares_beside_a_block_effect():
    found = select(textbook.chemical_reaction())
    assert selected(found) == {"Time", "Temp", "Time^2", "Temp^2"}
    assert found.to_dict()["blocks"] == pytest.approx({"B1": 2.23, "B2": -2.23}, abs=0.03)
    assert dict(found.best().setting) == {"Time": 85, "Temp": 175}


def test_centre_points_show_curvature_but_not_whose():
    runs = np.vstack([factorial(3), np.zeros((4, 3), int)])
    found = select(worksheet(runs, 4 * runs[:, 0] - 6 * runs[:, 1] ** 2 + 0.5 * noise(12)))
    assert found.verdict == f"y depends on A and (A^2, B^2 or C^2){ALIASED}"


def test_a_term_that_is_confounded_with_blocks_is_never_selected():
    runs = np.tile(factorial(3), (2, 1))
    found = select(worksheet(runs, runs @ [5, 5, 5] + noise(16), blocks=runs[:, 2] + 2))
    assert found.verdict == "y depends on A and B."
    assert "Confounded with the blocks" in warnings(found)[0]
    assert next(e.aliases for e in found.terms if e.term == "C") == ("the blocks",)


def test_a_factor_of_words_is_one_term_and_doses_may_go_by_their_logarithm():
    strains, doses = {"WT": 3, "tor1": -4, "fpr1": 0, "sch9": 1}, [0.1, 1, 10, 100]
    runs = list(product(strains, doses, ["no", "yes"]))
    y = [strains[strain] - 2 * np.log10(dose) for strain, dose, _ in runs] + 0.2 * noise(32)
    found = select(worksheet(runs, y, names=["Strain", "Dose", "Salt"]))
    terms = {term["term"]: term for term in found.to_dict()["terms"]}
    assert selected(found) == {"Strain", "Dose"}
    assert terms["Strain"]["coefficient"] == pytest.approx(strains, abs=0.2)
    assert terms["Dose"]["coefficient"] == pytest.approx(-3, abs=0.1)


def test_a_plain_term_matters_beside_much_larger_ones():
    runs = np.tile(factorial(3), (6, 1))
    found = select(worksheet(runs, runs @ [9, 8, 1.6] + noise(48)))
    assert chances(found)["C"] > 0.99


def test_responses_without_noise_are_fitted_exactly():
    runs = textbook.plackett_burman("++-+++---+-")[:, :6]
    found = select(worksheet(runs, 3 * runs[:, 0] + 2 * runs[:, 1] - runs[:, 0] * runs[:, 1]))
    assert (found.verdict, warnings(found)) == ("y depends on A, B and A·B.", [])


def test_noise_selects_nothing():
    """The benchmark has the rate on more tables: about one in ten gets a doubtful term."""
    found = [select(worksheet(factorial(4), noise(16, seed))) for seed in range(5)]
    assert sum(each.verdict.startswith("No term stands out") for each in found) >= 4
    assert max(each.terms[0].probability for each in found) < 0.9
    assert np.mean([each.validation.r2 for each in found]) < 0


def test_kept_terms_are_in_every_model():
    found = select(textbook.reactor(textbook.REACTOR_HALF), monomials="A*C")
    assert chances(found)["A·C"] == 1
    assert all("A·C" in rival.terms for rival in found.models)


def test_an_outlier_is_named_by_its_row():
    y = factorial(4) @ [3, 2, 0, 0] + 0.5 * noise(16)
    y[6] += 15
    (warning,) = (w for w in warnings(select(worksheet(factorial(4), y))) if "outlier" in w)
    assert warning.startswith("Row 8 looks like an outlier")


def test_a_slip_of_the_decimal_point_is_an_outlier_and_no_reason_for_a_logarithm():
    y = 60 + factorial(4) @ [9, 5, 0, 0] + 2 * noise(16)
    y[3] *= 10
    found = warnings(select(worksheet(factorial(4), y)))
    assert found[0].startswith("Row 5 looks like an outlier")
    assert "logarithm" not in " ".join(found)


def test_factors_that_multiply_want_a_logarithm():
    table = worksheet(factorial(4), 10 ** (factorial(4) @ [0.5, 0.3, 0.3, 0] + 0.03 * noise(16)))
    assert "wants a logarithm" in " ".join(warnings(select(table)))
    found = select(table, logarithm=True)
    assert (found.verdict, warnings(found)) == ("log10(y) depends on A, B and C.", [])
    assert found.predict([(1, 1, 1, 1)]).predictions[0].value == pytest.approx(10**1.1, rel=0.1)


def test_replicates_that_agree_too_well_show_lack_of_fit():
    runs = np.tile(factorial(4), (2, 1))
    found = select(worksheet(runs, 9 * runs[:, 0] + 2 * runs.prod(axis=1) + 0.2 * noise(32)))
    assert any(warning.startswith("Lack of fit") for warning in warnings(found))


def test_the_answer_depends_on_neither_the_order_of_rows_nor_a_copy():
    first, second = (select(textbook.reactor(textbook.REACTOR_TWELVE[::k])) for k in (1, -1))
    assert json.dumps(first.to_dict(), allow_nan=False) == json.dumps(second.to_dict())
    assert pickle.loads(pickle.dumps(first)).plan(3).to_dict() == second.plan(3).to_dict()


TWO_RESPONSES = "A,B,Yield [response],Purity [response]\n" + "\n".join(
    f"{a},{b},{10 + 5 * a + k / 10},{'' if k == 2 else 90 - 4 * b + k % 3 / 10}"
    for k, (a, b) in enumerate([*product((0, 1), repeat=2)] * 2)
)


def test_a_choice_among_responses_with_an_empty_cell():
    with pytest.raises(InputError, match="several responses: Yield and Purity") as error:
        select(TWO_RESPONSES.encode())
    assert error.value.field == "response"
    found = select(TWO_RESPONSES.encode(), response="purity")
    assert found.verdict == "Purity depends on B."
    assert "Left out, for want of a Purity: row 4." in found.notices


@pytest.mark.parametrize("options", [{"over": "reals"}, {"outputs": "Count"}])
def test_a_response_that_was_read_as_levels(options):
    table = parse_experiments("A,B,Count\n" + "0,0,1\n1,0,6\n0,1,2\n1,1,6\n" * 2, **options)
    found = select(table, response="Count")
    assert selected(found) >= {"A"}
    assert found.plan(2).sheet()[0][-1] == "Count [response]"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("5 5 5 5 5", "Column “y” is 5 in every run"),
        ("1 2 lost 4 5", "Row 4, column “y”, holds “lost”, which is not a number"),
        ("1 2 NA 4 NA", "“y” has a value in 3 runs, and Select needs at least 4. Fill in rows 4"),
        ("1 2 3 4 1e308", "Row 6.*1e308"),
    ],
)
def test_a_response_that_cannot_be_used(cells, message):
    with pytest.raises(InputError, match=message):
        select(worksheet(factorial(3)[:5], cells.split()))


def test_other_refusals_name_their_cause():
    table = worksheet(factorial(2), [3, 0, 2, 5])
    with pytest.raises(InputError, match="is 0 in row 3, and only a number above 0"):
        select(table, logarithm=True)
    with pytest.raises(InputError, match=r"A\^2 cannot be kept: A has only the 2 levels"):
        select(table, monomials="A^2")
    with pytest.raises(InputError, match="No column is called “Yeld”"):
        select(table, response="Yeld")
    with pytest.raises(doems.OutOfBudgetError):
        select(table, budget=doems.Budget(1e-9))


def test_a_word_that_comes_only_once_may_be_a_slip():
    runs = [("L8" if k == 3 else ("LB", "M9")[k % 2], k // 2 % 2) for k in range(12)]
    found = select(worksheet(runs, noise(12)))
    assert warnings(found)[0].startswith("A is “L8” only in row 5.")


def test_a_last_column_called_y_is_the_response_even_if_it_is_constant():
    with pytest.raises(InputError, match="Column “y” is 5 in every run"):
        select(b"A,B,y\n0,0,5\n0,1,5\n1,0,5\n1,1,5")


def test_aliases_that_the_same_runs_part_share_a_notice():
    rows = [
        f"{a},{b},{c},{a * c},{b * c},{50 + 6 * a + 4 * b + (a + 2 * c * b * a) / 10}"
        for a in (-1, 1)
        for b in (-1, 1)
        for c in (-1, 1)
    ]
    found = doems.select("\n".join(["A,B,C,D,E,Yield", *rows]).encode())
    (notice,) = (notice for notice in found.notices if "To part them" in notice)
    assert "A and C·D" in notice
    assert "B and C·E" in notice
