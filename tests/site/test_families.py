"""Families against the reference, and slices stored by families against those stored by classes."""

import csv
import gzip
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError

import doems
from bases import index as index_module
from bases.index import held_slices, load_indexes, pack, store, unpack
from bases.search.by_classes import match_classes
from bases.search.by_families import match_families
from bases.search.listings import ClassListing
from bases.search.members import MemberFilter
from bases.search.summary import totals
from doems.enumeration import Runner, slice_families
from doems_site.query.files import LISTINGS
from doems_site.query.forms import QueryForm
from equivclasses.models import EquivalenceClass, Slice, catalogue
from tests.peers import CATALOGUE, REFERENCE
from tests.site.reading import command, content, csv_rows, first_link, visible_text

with gzip.open(REFERENCE / "families.tsv.gz", "rt") as file:
    FAMILIES = list(csv.DictReader(file, delimiter="\t"))


def items(client, table, **query):
    found = []
    while True:
        page = client.get(f"/api/v1/{table}", query | {"offset": len(found), "limit": 1000}).json()
        found += page["items"]
        if len(found) == page["count"]:
            return found


def count(client, table, **query):
    return client.get(f"/api/v1/{table}", query | {"limit": 1}).json()["count"]


def test_families_staircases_and_full_rank_models_equal_the_reference(client):
    spaces = [(2, 2), (2, 3), (2, 4), (3, 2)]
    found = [item for p, n in spaces for item in items(client, "classes", p=p, n=n)]
    assert [{key: str(item[key]) for key in FAMILIES[0]} for item in found] == [
        row | {"has_staircase": str(row["has_staircase"] == "1")} for row in FAMILIES
    ]
    labels = [row["family"] for p, n in spaces for row in csv_rows(client, "families", p=p, n=n)]
    assert labels == list(dict.fromkeys(row["family"] for row in FAMILIES))


def test_the_counts_of_four_nodes(client):
    assert count(client, "classes", p=2, n=4, num_bases=1, staircase="no") == 216
    assert count(client, "classes", p=2, n=4, always="x1*x2") == 988
    assert count(client, "families", p=2, n=4) == 401


def test_a_class_leads_to_its_family(client):
    family = [row["classlabel"] for row in FAMILIES if row["family"] == FAMILIES[400]["family"]]
    address = first_link(client.get(f"/class/{family[-1]}/"), "/query/?p=2&amp;n=4&amp;family")
    assert address.endswith(f"family={family[0]}#summary")
    assert f"in {len(family)} classes" in visible_text(client.get(address))
    rows = csv_rows(client, "classes", p=2, n=4, family=family[-1])
    assert [row["classlabel"] for row in rows] == family


@pytest.mark.parametrize("most_classes", [0, 10**6])
def test_an_index_of_an_earlier_release_has_the_same_families(monkeypatch, most_classes):
    monkeypatch.setattr(index_module, "MAX_STORED_CLASSES", most_classes)
    index = held_index(2, 4, 4)
    earlier = replace(index, families=None)
    entries = np.arange(0, len(index.sizes), 9)
    assert (earlier.family_representatives(entries) == index.family_representatives(entries)).all()


def held_index(p, n, m):
    slice_ = Slice.of(p, n, m)
    return load_indexes({slice_: held_slices()[slice_]})[0]


QUERIES = [
    {},
    {"num_bases": "1-3", "staircase": "no", "representative": "no"},
    {"monomials": "x1*x2, x3", "leading_terms": "x1*x3"},
    {"always": "x2", "full_rank": "x1*x3", "representative": "yes"},
    {"full_rank": "x1*x2, x3", "leading_terms": "x1*x2"},
    {"groebner": "x1*x2*x3"},
    {"groebner": "x1*x2*x3+x1*x2", "representative": "yes"},
    {"groebner": "x1*x2+x3", "representative": "no"},
]


# Five nodes have more renamings than one word has bits, and m = 11 is made from its complements.
@pytest.mark.parametrize("slice_", [(2, 4, 6), (2, 4, 11), (3, 3, 5), (2, 5, 28)], ids=str)
def test_a_slice_answers_alike_by_families_and_by_classes(tmp_path, monkeypatch, slice_):
    p, n, m = slice_
    monkeypatch.setattr(catalogue, "MAX_STORED_DATASETS", 0)
    command("precompute", "-p", p, "-n", n, "-m", m)
    with ThreadPoolExecutor(1) as executor:
        families = slice_families(p, n, m, Runner(executor, tmp_path))
    index, answered = unpack(Slice.of(p, n, m), pack(**families._asdict())), 0
    for filters in [*QUERIES, {"groebner": f"x1*x2*x3*x{n}", "representative": "yes"}]:
        form = QueryForm({"p": p, "n": n, **filters})
        assert form.is_valid()
        expected = match_classes(held_index(p, n, m), MemberFilter(form.criteria))
        found = match_families(index, MemberFilter(form.criteria))
        assert totals([found]) == totals([expected])
        for table in ("families", "bases"):
            assert list(LISTINGS[table]([found])) == list(LISTINGS[table]([expected]))
        rows = [{row.classlabel: row for row in ClassListing([f])} for f in (found, expected)]
        assert rows[0].keys() == rows[1].keys()
        for label, row in rows[0].items():
            assert (row.cells(), row.matching) == (rows[1][label].cells(), rows[1][label].matching)
        answered += bool(rows[0])
    assert answered >= 4


@pytest.fixture
def by_families(monkeypatch):
    monkeypatch.setattr(catalogue, "MAX_STORED_CLASSES", 100)
    command("precompute", "-p", 2, "-n", 4, "-m", 5, "--rebuild")


def test_a_slice_by_families_is_whole_on_the_site_and_says_how_it_is_listed(client, by_families):
    slice_, query = Slice.of(2, 4, 5), {"p": 2, "n": 4, "m": 5}
    assert not EquivalenceClass.objects.filter(id__range=slice_.id_range).exists()
    rows = [{key: row[key] for key in CATALOGUE[0]} for row in csv_rows(client, "classes", **query)]
    expected = [row for row in CATALOGUE if row["classlabel"].startswith("2.4.5.")]
    assert sorted(rows, key=str) == sorted(expected, key=str)
    text = visible_text(client.get("/query/", query))
    assert "4,368 data sets in 273 classes" in text
    assert "family by family" in text
    points = doems.PointSet.parse("0001 0110 1011 1100 1111", 2)
    (row,) = csv_rows(client, "datasets", **query, dataset=str(points))
    assert row["groebner_bases"] == "; ".join(str(c.groebner_basis) for c in doems.fan(points))
    assert content(client.get("/statistics/"))
    assert "2.4.5: ok" in command("verify", "-p", 2, "-n", 4, "-m", 5, "--sample", 1)


def test_verify_finds_a_family_of_the_wrong_size(by_families):
    index = held_index(2, 4, 5)
    arrays = {name: getattr(index, name) for name in index.__dataclass_fields__ if name != "slice"}
    store(index.slice, pack(**arrays | {"num_classes": index.num_classes + 1}))
    with pytest.raises(CommandError, match=r"Wrong: 2\.4\.5"):
        command("verify", "-p", 2, "-n", 4, "-m", 5)
