import html
import io
import json
import re

import pytest
from django.core.management import CommandError, call_command

import doems
from bases.fetching import sorted_rows
from bases.models import ClassBasis, SearchIndex
from doems import PointSet
from equivclasses import memory
from equivclasses.models import Annotation, DataSet, EquivalenceClass
from tests.peers import CATALOGUE, FANS
from tests.site.reading import command, content, csv_rows, error_beside, visible_text

SPACES = [(2, 2), (2, 3), (2, 4), (3, 2)]


def figures(response):
    scripts = re.findall(r'<script type="application/json">(.*?)</script>', content(response))
    return [json.loads(script) for script in scripts]


def test_every_class_equals_the_reference(client):
    rows = [row for p, n in SPACES for row in csv_rows(client, "classes", p=p, n=n)]
    assert [{column: row[column] for column in CATALOGUE[0]} for row in rows] == CATALOGUE
    assert (len(rows), sum(int(row["size"]) for row in rows)) == (4421, 66316)


def test_columns_are_those_of_the_contract(client):
    headers = {
        "classes": "p,n,m,classlabel,representative,size,num_bases,bases,annotations",
        "datasets": "p,n,m,dataset,classlabel,is_representative,num_bases,bases,leading_terms,"
        "groebner_bases",
        "families": "p,n,m,family,representative,classes,datasets,num_bases",
        "bases": "p,n,m,basis,degree,datasets,datasets_alone,datasets_full_rank",
    }
    further = {"classes": ",family,has_staircase,num_full_rank"}
    for table, header in headers.items():
        assert ",".join(csv_rows(client, table, p=2, n=2)[0]) == header
        item = client.get(f"/api/v1/{table}?p=2&n=2").json()["items"][0]
        assert ",".join(item) == header + further.get(table, "")


def test_groebner_bases_in_the_table_are_gfans(client):
    checked = 0
    for case in FANS:
        points = PointSet.parse(case["dataset"], case["p"])
        if (points.p, points.n) in SPACES and "groebner_bases" in case:
            (row,) = csv_rows(client, "datasets", p=points.p, n=points.n, dataset=str(points))
            expected = ("{" + ",".join(basis) + "}" for basis in case["groebner_bases"])
            assert row["groebner_bases"] == "; ".join(expected)
            checked += 1
    assert checked >= 3


@pytest.mark.parametrize(
    ("query", "heading"),
    [
        ("p=3&n=2&m=4", "126 data sets in 7 classes"),
        ("p=2&n=3&m=5", "56 data sets in 7 classes"),
        ("p=2&n=3&m=5&monomials=x1*x2", "32 data sets in 4 classes"),
    ],
)
def test_the_papers_counts(client, query, heading):
    assert heading in visible_text(client.get(f"/query/?{query}"))


def test_the_papers_egfr_table(client):
    with_x1x2, with_x1x3 = "{1,x3,x2,x1,x1*x2}", "{1,x3,x2,x1,x1*x3}"
    with_x2x3 = "{1,x3,x2,x2*x3,x1}"
    rows = csv_rows(client, "classes", p=2, n=3, m=5, monomials="x1*x2")
    assert {row["representative"]: set(row["bases"].split("; ")) for row in rows} == {
        "{000,001,010,100,110}": {with_x1x2},
        "{000,001,011,100,110}": {with_x1x2, with_x2x3},
        "{000,001,010,101,110}": {with_x1x2, with_x1x3},
        "{000,001,010,100,111}": {with_x1x2, with_x1x3, with_x2x3},
    }
    assert all(row["size"] == "8" and "EGFR" in row["annotations"] for row in rows)


def test_charts_follow_the_filters(client):
    bar, pie = figures(client.get("/query/?p=2&n=3&m=5&monomials=x1*x2"))
    assert bar["data"][0]["y"] == [1, 3, 2, 2]
    assert pie["data"][0]["values"] == [8] * 4
    assert "{000, 001, 010, 100, 110}" in pie["data"][0]["hovertext"][0]


def test_the_download_has_the_order_shown(client):
    page = content(client.get("/query/?p=2&n=4&m=5&classes-sort=-num_bases&classes-page=2"))
    shown = re.findall(r'href="/class/([0-9.]+)/"', page.split('id="classes-table"')[1])[:20]
    address = html.unescape(re.search(r'href="(/query/classes.csv[^"]*)"', page)[1])
    labels = [line.split(",")[3] for line in content(client.get(address)).splitlines()[1:]]
    assert (len(labels), labels[20:40]) == (273, shown)


def test_a_page_takes_a_few_queries_however_many_rows(client, django_assert_max_num_queries):
    for query in ("p=2&n=2&m=1", "p=2&n=4&m=1-16&datasets-page=900", "p=2&n=4&groebner=x1*x2"):
        with django_assert_max_num_queries(12):
            client.get(f"/query/?{query}")


def test_rows_are_fetched_in_order_with_their_text_intact():
    text = 'κ "quoted" \\ [1]'
    source = "(SELECT %s AS k, 'b' AS t UNION ALL SELECT %s, 'b' UNION ALL SELECT 2, '{}') AS made"
    rows = sorted_rows("k, t", source.format(text), [2**62 + 1, 10])
    assert list(map(tuple, rows)) == [(2, text), (10, "b"), (2**62 + 1, "b")]
    assert sorted_rows("k", "(SELECT 1 AS k) AS made WHERE k = %s", [2]) == []


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("p", "4", "must be prime"),
        ("p", "two", "whole number"),
        ("n", "0", "at least one node"),
        ("m", "9", "at most 2^3 = 8"),
        ("m", "4-2", "backwards"),
        ("dataset", "000 012", "level 2"),
        ("dataset", "000 01", "length 2"),
        ("dataset", "001 001", "repeats point 1"),
        ("monomials", "x1*x7", "Unknown variable “x7”"),
        ("basis", "1,x1*x2", "missing"),
        ("classlabel", "2.3.5", "not a class label"),
        ("classlabel", "2.3.5.57", "from 1 to 56"),
        ("classlabel", "2.4.5.6", "p = 2 and n = 4"),
        ("groebner", "2*x1", "zero"),
        ("num_bases", "many", "not a whole number"),
    ],
)
def test_bad_input_is_explained_beside_its_field(client, field, typed, cause):
    query = {"p": 2, "n": 3, field: typed}
    page = client.get("/query/", query)
    assert cause in error_beside(page, field)
    assert f'value="{typed}"' in content(page)
    for path in ("/query/classes.csv", "/query/datasets.csv"):
        refused = client.get(path, query)
        assert (refused.status_code, cause in refused.content.decode()) == (400, True)
    assert cause in client.get("/api/v1/classes", query).json()["errors"][field][0]


def test_a_slice_that_is_not_built_says_how_to_build_it(client):
    text = visible_text(client.get("/query/?p=2&n=5&m=3"))
    assert "doems precompute -p 2 -n 5 -m 3" in text
    assert "No data set matches" not in text
    for path in ("/query/classes.csv", "/api/v1/datasets"):
        response = client.get(f"{path}?p=2&n=5&m=3")
        assert (response.status_code, b"precompute -p 2 -n 5" in response.content) == (404, True)


def test_no_command_is_offered_for_a_hopeless_slice(client):
    detail = client.get("/api/v1/classes?p=7&n=3").json()["detail"]
    assert "m = 7-337 is too large" in detail
    assert "precompute -p 7 -n 3 -m 1-6;" in detail


def test_a_partly_built_space_says_so_everywhere(client):
    assert "These results are partial" in visible_text(client.get("/query/?p=3&n=3&m=4-5"))
    assert client.get("/api/v1/classes?p=3&n=3&m=4-5").json()["not_built"] == [4]
    response = client.get("/query/classes.csv?p=3&n=3&m=4-5")
    assert content(response)
    assert "partial" in response["Content-Disposition"]
    assert response["X-Not-Built"] == "m=4"


def test_orbits_alone_do_not_make_a_slice_visible(client):
    with pytest.raises(CommandError, match="precompute_orbits"):
        command("precompute_fans", "-p", 5, "-n", 2, "-m", 3)
    command("precompute_orbits", "-p", 5, "-n", 2, "-m", 3)
    assert client.get("/api/v1/classes?p=5&n=2&m=3").status_code == 404
    command("precompute_fans", "-p", 5, "-n", 2, "-m", 3)
    assert client.get("/api/v1/classes?p=5&n=2&m=3").json()["count"] == doems.class_count(5, 2, 3)


def test_a_rebuild_changes_nothing_and_spares_annotations(client):
    before = csv_rows(client, "classes", p=2, n=3), list(Annotation.objects.values())
    assert "Already built" in command("precompute", "-p", 2, "-n", 3)
    assert "Built 8 slices" in command("precompute", "-p", 2, "-n", 3, "--rebuild")
    assert (csv_rows(client, "classes", p=2, n=3), list(Annotation.objects.values())) == before


def test_a_build_that_cannot_fit_is_refused():
    with pytest.raises(CommandError, match="cannot fit"):
        command("precompute", "-p", 2, "-n", 6)


@pytest.mark.parametrize(
    ("own_group", "files"),
    [
        (
            "0::/",
            {"memory.max": 9e6, "memory.current": 8e6, "memory.stat": "inactive_file 2000000"},
        ),
        (
            "0::/site/worker",
            {"site/worker/memory.max": "max", "site/memory.max": 4e6, "site/memory.current": 1e6},
        ),
        (
            "4:memory:/docker/as-the-host-names-it",
            {"memory/memory.limit_in_bytes": 5e6, "memory/memory.usage_in_bytes": 2e6},
        ),
    ],
)
def test_a_build_must_fit_its_containers_memory(tmp_path, monkeypatch, own_group, files):
    for name, value in (files | {"own": own_group}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{value if isinstance(value, str) else int(value)}\n")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    with pytest.raises(CommandError, match="of memory, and there is room for 3 MB"):
        command("precompute", "-p", 2, "-n", 5, "-m", 6)


def test_a_build_first_prints_the_exact_class_count_however_large():
    output = io.StringIO()
    with pytest.raises(CommandError, match="cannot fit"):
        call_command("precompute", "-p", 2, "-n", 7, "-m", "64", stdout=output)
    assert f" in {doems.class_count(2, 7, 64):,} classes." in output.getvalue()


def test_verify_accepts_the_catalogue():
    assert "Verified 39 slices" in command("verify", "--sample", 1)


@pytest.mark.parametrize(
    "damage",
    [
        lambda pk: EquivalenceClass.objects.filter(pk=pk).update(size=4),
        lambda pk: EquivalenceClass.objects.filter(pk=pk).update(representative="{000}"),
        lambda pk: DataSet.objects.filter(equivalence_class=pk).update(is_representative=True),
        lambda pk: ClassBasis.objects.filter(equivalence_class=pk).delete(),
        lambda pk: SearchIndex.objects.filter(slice__m=5).update(arrays=b"lost"),
    ],
)
def test_verify_finds_damage_and_a_rebuild_mends_it(damage):
    damage(EquivalenceClass.objects.get(classlabel="2.3.5.6").pk)
    with pytest.raises(CommandError, match=r"Wrong: 2\.3\.5"):
        command("verify", "-p", 2, "-n", 3, "-m", 5)
    command("precompute", "-p", 2, "-n", 3, "-m", 5, "--rebuild")
    assert "2.3.5: ok" in command("verify", "-p", 2, "-n", 3, "-m", 5)
