"""Design over the reals, against known records and brute force."""

from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doems
from doems import InputError
from doems.designs.searches.orthogonal_arrays import orthogonal_arrays
from doems.exports import sheet_text

BROTHS = {"Heat": [25, 30], "Broth": ["YPD", "SC, low N"], "Drug": [0, 2.5, 10]}


def design(monomials, **options):
    return doems.design(monomials, over="reals", **options)


def powers(n, power=1):
    return [[power * (i == j) for j in range(n)] for i in range(n)]


def pairs(n):
    return [[int(k in pair) for k in range(n)] for pair in combinations(range(n), 2)]


def determinant(terms, runs):
    matrix = np.array([[np.prod(np.power(run, term)) for term in terms] for run in runs], float)
    return np.linalg.det(matrix.T @ matrix)


def runs_of(found):
    return found.to_dict()["designs"][0]["runs"]


@pytest.mark.parametrize(
    ("n", "levels", "m"), [(7, 2, 8), (11, 2, 12), (4, 3, 9), (19, 2, 20), (7, 3, 18), (5, 4, 16)]
)
def test_orthogonal_arrays(n, levels, m):
    found = design(powers(n, levels - 1), n=n, m=m)
    assert found.designs[0].d_efficiency == 1
    for a, b in combinations(np.array(runs_of(found)).T, 2):
        assert set(np.bincount(a * levels + b, minlength=levels**2)) == {m // levels**2}


@pytest.mark.parametrize(
    ("m", "counts"),
    [
        (18, [2] + [3] * 7),
        (32, [2] + [4] * 9),
        (36, [3] * 13),
        (54, [2] + [3] * 25),
        (64, [4] * 21),
    ],
)
def test_taguchis_larger_arrays(m, counts):
    runs = design(np.diag(np.array(counts) - 1).tolist(), n=len(counts), m=m).designs[0].runs
    for (a, k), (b, j) in combinations(zip(np.array(runs).T, counts, strict=True), 2):
        assert set(np.bincount(a * j + b, minlength=k * j)) == {m // (k * j)}


@pytest.mark.parametrize("levels", range(1, 10))
def test_every_constructed_array_has_strength_two(levels):
    arrays = [array for runs in range(110) for array in orthogonal_arrays(runs, levels)]
    assert bool(arrays) == (levels not in (1, 6))
    for array in arrays:
        assert array[:, 0].max() == levels - 1
        flags = [column[:, None] == np.arange(column.max() + 1) for column in array.T]
        for a, b in combinations(flags, 2):
            assert np.ptp(a.T.astype(int) @ b) == 0


@pytest.mark.parametrize(("m", "largest"), [(5, 48), (7, 576), (9, 14336), (10, 73728)])
def test_the_largest_determinants_of_signs(m, largest):
    """Hadamard's problem, OEIS A003433."""
    found = design(powers(m - 1), n=m - 1, levels=[-1, 1])
    assert determinant(found.monomials, runs_of(found)) == pytest.approx(largest**2)
    assert found.designs[0].d_efficiency == pytest.approx(largest ** (2 / m) / m, abs=1e-5)


def test_twenty_six_runs_reach_the_bound_of_ehlich_and_wojtas():
    found = design(powers(25), n=25, levels=[-1, 1])
    assert determinant(found.monomials, runs_of(found)) == pytest.approx((50 * 24**12) ** 2)


def test_spare_runs_go_to_resolution():
    assert design(powers(4), n=4, m=8).fraction.resolution == 4
    assert design(pairs(5), n=5).fraction.resolution == 5


@settings(max_examples=5)
@given(
    st.sampled_from(["A, B", "A*B", "A, B^2"]),
    st.integers(0, 1),
    st.lists(st.tuples(st.sampled_from([1, 2, 4]), st.sampled_from([0, 5, 20])), max_size=3),
    st.integers(0, 2),
)
def test_the_best_equals_brute_force(monomials, spare, special, split):
    done, forbidden, levels = special[:split], special[split:], {"A": [1, 2, 4], "B": [0, 5, 20]}
    question = {"levels": levels, "done": done, "forbidden": forbidden}
    m = len(runs_of(design(monomials, **question))) + spare
    found = design(monomials, m=m, **question)
    runs = list(map(tuple, runs_of(found)))
    assert (len(runs), runs[: len(done)]) == (m, done)
    allowed = set(product(*levels.values())) - set(forbidden)
    assert set(runs[len(done) :]) <= allowed
    rivals = combinations_with_replacement(allowed, m - len(done))
    best = max(determinant(found.monomials, [*done, *rest]) for rest in rivals)
    assert determinant(found.monomials, runs) == pytest.approx(best)
    efficiencies = [d.d_efficiency for d in found.designs]
    assert efficiencies == sorted(efficiencies, reverse=True)


def test_more_runs_than_settings():
    found = design("x1*x2", n=2, m=12)
    assert sorted(runs_of(found)) == sorted([[0, 0], [0, 1], [1, 0], [1, 1]] * 3)
    assert found.designs[0].points.m == 4


def test_constraints_that_leave_nothing():
    assert "x1 cannot be told apart" in design(powers(20), n=20, forbidden="1" + "*" * 19).reason
    assert not design("x1", n=1, done="0 1", forbidden="*", m=3).designs


def test_a_hurried_search_still_has_full_rank():
    found = design(pairs(7), n=7, budget=doems.Budget(1e-6))
    assert determinant(found.monomials, runs_of(found)) > 0.5


def test_the_run_order_is_seeded():
    first, again, other = (runs_of(design(powers(7), n=7, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert sorted(first) == sorted(other) != first


def test_the_sheet_reads_back_and_can_be_added_to(tmp_path):
    found = design("Heat*Broth, Drug^2", levels=BROTHS, forbidden="Heat=30, Drug=10", m=8)
    assert not any(heat == 30 and drug == 10 for heat, _, drug in runs_of(found))
    (path := tmp_path / "sheet.csv").write_text("".join(sheet_text(*found.sheet())))
    analysis = doems.analyze(path, over="reals", monomials="Heat*Broth, Drug^2")
    assert (analysis.names, analysis.checks[0].estimable) == (tuple(BROTHS), True)
    for done in (path, path.read_text(), found.to_dict()["designs"][0]["dataset"]):
        more = design("Heat*Broth, Drug^2", levels=BROTHS, done=done, m=10)
        assert sorted(runs_of(more)[:8]) == sorted(runs_of(found))


@pytest.mark.parametrize(
    "given",
    [{"done": "00 12 01"}, {"done": "A,B\n0,0\n1,2\n0,1", "p": 3}, {"done": "A=on, B=2\n00 01"}],
)
def test_factors_keep_to_the_levels_of_what_was_done(given):
    assert design("A*B", names="A B", **given).space.counts == (2, 3)
    with pytest.raises(InputError, match="A has only the 2 levels 0 and 1"):
        design("A^2", names="A B", **given)


def test_named_settings_modulo_p():
    question = {"p": 2, "names": "A B C"}
    named = doems.design(
        "A*B", done="A=on, B=0, C=1", forbidden="A=off, C=on; B=1, C=1", **question
    )
    assert (
        named.to_dict()
        == doems.design("A*B", done="101", forbidden="0*1 *11", **question).to_dict()
    )


@pytest.mark.parametrize(
    ("options", "field", "message"),
    [
        ({"m": 4}, "m", "at least 5 runs, not 4. Give m = 5 or more, or leave out 1 term"),
        ({"monomials": "Heat^2"}, "monomials", "Heat has only the 2 levels 25 and 30. Give it 3"),
        (
            {"done": "(25,YPD,5)"},
            "done",
            "Drug at “5”, but Drug has only the 3 levels 0, 2.5 and 10",
        ),
        ({"done": "Heat=25"}, "done", "needs a level of Broth"),
        ({"forbidden": "Broth=LB"}, "forbidden", "Broth at “LB”, but Broth has only"),
        ({"forbidden": "(25,*)"}, "forbidden", "one for each of Heat, Broth and Drug"),
        ({"levels": "Heat: 25 30; Broth: a b; Drug: 0..10"}, "levels", "Drug has a continuum"),
        ({"levels": "Heat: 25; Broth: a b; Drug: 0 1"}, "levels", "Heat needs two levels"),
        ({"over": "field", "p": 3}, "levels", "over the reals"),
    ],
)
def test_bad_input_names_the_factor_and_the_remedy(options, field, message):
    question = {"monomials": "Heat*Broth, Drug", "over": "reals", "levels": BROTHS} | options
    with pytest.raises(InputError) as refusal:
        doems.design(**question)
    assert (refusal.value.field, message in str(refusal.value)) == (field, True)
