"""Each filter and sort against brute force, however the slices are stored."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import pytest

import doems
from doems import PointSet
from doems.algebra import closure, rank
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
    if name == "family":
        return family(known.points) == family(doems.equivalence_class(text).representative)
    if name == "staircase":
        return any(member.is_staircase for member in known.of) == (text == "yes")
    if name == "groebner":
        return any(
            all(
                any(proportional(f, g) for g in cone.groebner_basis)
                for f in parse_polynomials(text, p, names)
            )
            for cone in known.cones
        )
    terms = set(parse_monomials(text, names))
    if name == "full_rank":
        return full_rank(terms, known.points)
    if name == "always":
        return all(terms <= set(cone.basis) for cone in known.cones)
    tests = {
        "basis": lambda cone: terms == set(cone.basis),
        "monomials": lambda cone: terms <= set(cone.basis),
        "leading_terms": lambda cone: terms <= set(cone.leading_terms),
    }
    return any(map(tests[name], known.cones))


@cache
def family(points):
    orders = permutations(range(points.n))
    renamed = (PointSet([[x[i] for i in order] for x in points], points.p) for order in orders)
    return min(doems.equivalence_class(each).representative for each in renamed)


def full_rank(terms, points):
    return rank(closure(terms), points) == len(closure(terms))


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
    (2, 3, {"family": "2.3.3.20", "always": "x1"}),
    (2, 3, {"staircase": "no", "full_rank": "x1*x2"}),
    (3, 2, {"staircase": "yes", "always": "x1^2"}),
    (3, 2, {"full_rank": "x1^2, x2", "m": "3-5"}),
]


@pytest.fixture(params=["stored", "derived", "families"])
def members(request, monkeypatch):
    def prepare(p, n):
        if request.param != "stored":
            monkeypatch.setattr(catalogue, "MAX_STORED_DATASETS", 30)
            if request.param == "families":
                monkeypatch.setattr(catalogue, "MAX_STORED_CLASSES", 3)
            command("precompute", "-p", p, "-n", n, "--rebuild")
        return request.param

    return prepare


@pytest.mark.parametrize("space", [(2, 3), (3, 2)], ids=str)
def test_filters_agree_with_brute_force(client, members, space):
    members(*space)
    for p, n, filters in QUERIES:
        if (p, n) == space:
            check_tables(client, p, n, filters)


def check_tables(client, p, n, filters):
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

    families = csv_rows(client, "families", p=p, n=n, **filters)
    for column, counted in (
        ("classes", {k.of: k for k in expected}.values()),
        ("datasets", expected),
    ):
        counts = Counter(str(family(k.of.representative)) for k in counted)
        assert {row["representative"]: int(row[column]) for row in families} == counts

    rows = csv_rows(client, "bases", p=p, n=n, **filters)
    assert {row["basis"]: [int(cell) for cell in list(row.values())[4:]] for row in rows} == {
        str(basis): [
            sum(map(sum, basis)),
            count,
            sum([cone.basis for cone in k.cones] == [basis] for k in expected),
            sum(k.points.m == len(basis) and full_rank(basis, k.points) for k in expected),
        ]
        for basis, count in Counter(cone.basis for k in expected for cone in k.cones).items()
    }


def test_impossible_filters_match_nothing(client, members):
    members(2, 3)
    for filters in (
        {"monomials": "x1^2"},
        {"full_rank": "x1^2"},
        {"groebner": "1"},
        {"m": "3", "classlabel": "2.3.5.6"},
        {"dataset": "000 001", "classlabel": "2.3.2.2"},
        {"dataset": "000 001", "groebner": "x1+1"},
    ):
        query = {"p": 2, "n": 3, **filters}
        assert csv_rows(client, "datasets", **query) == csv_rows(client, "bases", **query) == []
        assert "No data set matches" in visible_text(client.get("/query/", query))


def number_of(row, column):
    if column == "classlabel":
        return [int(part) for part in row[column].split(".")]
    if column in ("dataset", "representative"):
        return int(row["m"]), row[column]
    return row[column] if column == "is_representative" else int(row[column])


@pytest.mark.parametrize("sign", ["", "-"])
def test_sorts_and_pages(client, members, sign):
    storage = members(3, 2)
    derived = storage != "stored"
    sorts = {
        "classes": ["classlabel", "m", "representative", "size", "num_bases"],
        "datasets": ["classlabel", "m", "is_representative", "num_bases", *["dataset"][derived:]],
    }
    for table, columns in sorts.items():
        for column in columns:
            rows = csv_rows(client, table, p=3, n=2, sort=sign + column)
            keys = [number_of(row, column) for row in rows]
            if storage == "families" and column in ("classlabel", "representative"):
                keys = [int(row["m"]) for row in rows]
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
