"""Each filter and sort against brute force, with members stored and with members derived."""

from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import pytest

import doems
from doems import PointSet
from doems.algebra.names import default_names
from doems.algebra.notation.terms import parse_monomials, parse_polynomials
from equivclasses.models import catalogue
from tests.site.reading import command, csv_rows, visible_text


class Known(NamedTuple):
    points: PointSet
    of: doems.EquivalenceClass
    cones: list


@cache
def everything(p, n):
    space = list(product(range(p), repeat=n))
    sets = (PointSet(c, p) for m in range(1, p**n + 1) for c in combinations(space, m))
    return [Known(s, doems.equivalence_class(s), list(doems.fan(s))) for s in sets]


def holds(known, name, text):
    p, names = known.points.p, default_names(known.points.n)
    numbers = {"m": known.points.m, "num_bases": len(known.cones), "size": known.of.size}
    if name in numbers:
        ends = [int(end) for end in text.split("-")]
        return ends[0] <= numbers[name] <= ends[-1]
    if name == "dataset":
        return known.points == PointSet.parse(text, p)
    if name == "representative":
        return (known.points == known.of.representative) == (text == "yes")
    if name == "classlabel":
        return known.of == doems.equivalence_class(text)
    if name == "groebner":
        return any(
            all(
                any(proportional(f, g) for g in cone.groebner_basis)
                for f in parse_polynomials(text, p, names)
            )
            for cone in known.cones
        )
    terms = set(parse_monomials(text, names))
    tests = {
        "basis": lambda cone: terms == set(cone.basis),
        "monomials": lambda cone: terms <= set(cone.basis),
        "leading_terms": lambda cone: terms <= set(cone.leading_terms),
    }
    return any(map(tests[name], known.cones))


def proportional(f, g):
    return any({(t, c * k % f.p) for t, c in f.terms} == set(g.terms) for k in range(1, f.p))


QUERIES = [
    (2, 3, {"m": "2-4"}),
    (2, 3, {"num_bases": "2-3", "representative": "no"}),
    (2, 3, {"size": "2-4", "representative": "yes"}),
    (2, 3, {"dataset": "111 010 100"}),
    (2, 3, {"dataset": "000 001", "representative": "yes"}),
    (2, 3, {"classlabel": "2.3.5.50"}),
    (2, 3, {"basis": "1, x1, x3"}),
    (2, 3, {"monomials": "x1*x2, x3"}),
    (2, 3, {"monomials": "x1*x2", "leading_terms": "x1*x2"}),
    (2, 3, {"leading_terms": "x1^2, x2*x3"}),
    (2, 3, {"groebner": "x1+x2"}),
    (2, 3, {"groebner": "x1*x2+x3, x1^2+x1"}),
    (3, 2, {"groebner": "x1^3-x1"}),
    (3, 2, {"groebner": "2*x1+2*x2+1", "representative": "no"}),
    (3, 2, {"groebner": "x1*x2", "representative": "yes", "m": "3-5"}),
    (3, 2, {"groebner": "x1^2+x2^2+2"}),
    (3, 2, {"groebner": "x2+2", "dataset": "01 21"}),
    (3, 2, {"leading_terms": "x2^3", "monomials": "x1"}),
]


@pytest.fixture(params=["stored", "derived"])
def members(request, monkeypatch):
    def prepare(p, n):
        if request.param == "derived":
            monkeypatch.setattr(catalogue, "MAX_STORED_DATASETS", 30)
            command("precompute", "-p", p, "-n", n, "--rebuild")
        return request.param

    return prepare


@pytest.mark.parametrize(("p", "n", "filters"), QUERIES, ids=str)
def test_filters_agree_with_brute_force(client, members, p, n, filters):
    members(p, n)
    expected = [k for k in everything(p, n) if all(holds(k, *item) for item in filters.items())]
    assert expected
    rows = csv_rows(client, "datasets", p=p, n=n, **filters)
    assert len(rows) == len(expected)
    assert {row["dataset"]: (row["classlabel"], row["groebner_bases"]) for row in rows} == {
        str(k.points): (k.of.classlabel, "; ".join(str(c.groebner_basis) for c in k.cones))
        for k in expected
    }
    labels = [row["classlabel"] for row in csv_rows(client, "classes", p=p, n=n, **filters)]
    assert sorted(labels) == sorted({k.of.classlabel for k in expected})


@pytest.mark.parametrize(
    "filters",
    [
        {"monomials": "x1^2"},
        {"groebner": "1"},
        {"m": "3", "classlabel": "2.3.5.6"},
        {"dataset": "000 001", "classlabel": "2.3.2.2"},
        {"dataset": "000 001", "groebner": "x1+1"},
    ],
)
def test_impossible_filters_match_nothing(client, members, filters):
    members(2, 3)
    assert csv_rows(client, "datasets", p=2, n=3, **filters) == []
    assert "No data set matches" in visible_text(client.get("/query/", {"p": 2, "n": 3, **filters}))


def number_of(row, column):
    if column == "classlabel":
        return [int(part) for part in row[column].split(".")]
    if column in ("dataset", "representative"):
        return int(row["m"]), row[column]
    return row[column] if column == "is_representative" else int(row[column])


@pytest.mark.parametrize("sign", ["", "-"])
def test_sorts_and_pages(client, members, sign):
    derived = members(3, 2) == "derived"
    sorts = {
        "classes": ["classlabel", "m", "representative", "size", "num_bases"],
        "datasets": ["classlabel", "m", "is_representative", "num_bases", *["dataset"][derived:]],
    }
    for table, columns in sorts.items():
        for column in columns:
            rows = csv_rows(client, table, p=3, n=2, sort=sign + column)
            keys = [number_of(row, column) for row in rows]
            assert keys == sorted(keys, reverse=bool(sign))
            name = "dataset" if table == "datasets" else "classlabel"
            assert len({row[name] for row in rows}) == (511 if table == "datasets" else 35)
            query = {"p": 3, "n": 2, "sort": sign + column, "offset": len(rows) // 2, "limit": 9}
            page = client.get(f"/api/v1/{table}", query).json()["items"]
            assert [row[name] for row in page] == [row[name] for row in rows[len(rows) // 2 :][:9]]


def test_a_large_slice_derives_its_members_and_says_so(client):
    text = visible_text(client.get("/query/?p=3&n=3&m=6&datasets-page=99999"))
    assert "296,010 data sets" in text
    assert "stores only its representatives" in text
    found = doems.equivalence_class("3.3.6.100000")
    rows = csv_rows(client, "datasets", p=3, n=3, classlabel=found.classlabel)
    assert sorted(row["dataset"] for row in rows) == sorted(map(str, found))


def test_an_unknown_sort_is_refused(client):
    assert client.get("/query/classes.csv?p=2&n=2&sort=bases").status_code == 400
    assert "sort" in client.get("/api/v1/classes?p=2&n=2&sort=bases").json()["errors"]
