"""What the catalogue's pages show beside their tables: theorems, charts and pictures."""

import html
import json
import re
from collections import Counter, defaultdict
from itertools import chain
from math import comb

import pytest
from django.template.loader import render_to_string

import doems
from bases.search.criteria import Criteria
from bases.search.matches import search
from bases.search.summary import groups
from doems import PointSet
from doems.classes import column_size, split_label
from doems.enumeration import class_bound, size_factor
from doems_site.rendering import fan_picture
from doems_site.rendering.cones import cones_page
from equivclasses.models import Annotation
from tests.peers import CATALOGUE, ROOT
from tests.site.reading import HOSTILE, command, content, csv_rows, visible_text
from tests.site.test_catalogue import figures


def part(page, start, end):
    return page.split(start, 1)[1].split(end, 1)[0]


def cells(markup):
    rows = re.findall(r"<tr.*?</tr>", markup, re.DOTALL)
    found = (re.findall(r"<t[dh][ >].*?</t[dh]>", row, re.DOTALL) for row in rows)
    return [[html.unescape(re.sub("<[^>]*>", "", cell)) for cell in row] for row in found]


@pytest.mark.parametrize("space", [(2, 2), (2, 3), (2, 4), (3, 2)])
def test_the_theorems_hold_in_every_slice_and_its_summary_says_so(client, space):
    p, n = space
    sizes = defaultdict(list)
    for row in CATALOGUE:
        if row["classlabel"].startswith(f"{p}.{n}."):
            sizes[split_label(row["classlabel"])[2]].append(int(row["size"]))
    page = content(client.get("/query/", {"p": p, "n": n}))
    shown = cells(part(part(page, 'id="summary"', "</table>"), "<tbody>", "</tbody>"))
    assert len(shown) == p**n
    for m, (*_, classes, bound, factors) in enumerate(shown, 1):
        power = 1 if m == p**n else p**n if m % p else p
        largest = max(p**k for k in range(n + 1) if all(size % p**k == 0 for size in sizes[m]))
        assert largest >= power == size_factor(p, n, m)
        assert len(sizes[m]) <= comb(p**n, m) // power == class_bound(p, n, m)
        assert (classes, bound) == (f"{len(sizes[m]):,}", f"{class_bound(p, n, m):,}")
        assert factors == (f"{power} (in fact {largest})" if largest > power else str(power))


def test_a_class_holds_a_staircase_only_as_its_representative():
    """A slice's staircases are its model bases, and each has a class of its own."""
    bases, held = set(), 0
    for row in CATALOGUE:
        points = PointSet.parse(row["representative"], int(row["classlabel"][0]))
        bases.update((points.p, points.n, basis) for basis in row["bases"].split("; "))
        if points.is_staircase:
            assert row["bases"] == str(doems.MonomialSet(points))
            held += 1
        assert int(row["size"]) % column_size(points) == 0
    assert held == len(bases)


@pytest.mark.parametrize(
    ("points", "said"),
    [
        ("000 001 010 100 110", "holds a staircase"),
        ("000 001 010 101", "holds no staircase, although it has a single basis"),
        ("000 001 011 100 110", "holds no staircase."),
    ],
)
def test_a_class_says_whether_it_holds_a_staircase(client, points, said):
    label = doems.equivalence_class(PointSet.parse(points, 2)).classlabel
    assert said in visible_text(client.get(f"/class/{label}/"))


def test_every_filter_is_in_sight_and_nothing_is_folded(client):
    page = content(client.get("/query/?p=2&n=4&m=8&datasets-sort=-num_bases"))
    assert "<details" not in page[page.index("<main") :]
    places = [page.index(f'id="{name}"') for name in ("id_basis", "summary", "charts", "classes")]
    assert places == sorted(places)


@pytest.mark.parametrize(
    "query",
    ["p=3&n=2&m=4", "p=2&n=4&m=7", "p=2&n=4&m=8&representative=yes", "p=3&n=3&m=6", "p=3&n=2"],
)
def test_each_mark_filters_the_tables_to_what_it_counts(client, query):
    response = client.get(f"/query/?{query}")
    bar, pie = (figure["data"][0] for figure in figures(response))
    tables = [cells(t) for t in re.findall(r'numbers".*?</table>', content(response), re.DOTALL)]
    for numbers, table in zip((bar["y"], pie["values"]), tables, strict=True):
        assert [row[-1] for row in table[1:]] == [f"{number:,}" for number in numbers]
    assert max(pie["values"]) < 0.9 * sum(pie["values"])
    assert f"{sum(pie['values']):,} data sets in" in visible_text(response)
    narrowed = client.get(pie["customdata"][1])
    assert f"only {pie['values'][1]:,} data sets" in visible_text(narrowed)
    assert figures(narrowed) == figures(response)
    download = re.search(r'classes.csv\?([^"]*)', content(client.get(bar["customdata"][-1])))[1]
    rows = csv_rows(client, "classes", **dict(x.split("=") for x in download.split("&amp;")))
    assert len(rows) == (1 if "." in bar["x"][0] else bar["y"][-1])


def test_a_pie_of_equal_classes_gives_their_size_and_says_how_it_is_grouped(client):
    text = visible_text(client.get("/query/?p=2&n=4&m=7"))
    assert "All 715 classes have 16 members, so they are grouped by their bases" in text


def test_a_row_of_many_bases_shows_the_one_sought(client):
    sought = "{1,x4,x3,x2,x1,x1*x3,x1*x2}"
    page = content(client.get("/query/", {"p": 2, "n": 4, "basis": sought, "num_bases": "8-13"}))
    rows = cells(part(page, 'id="classes-table"', "</table>"))[1:]
    assert {row[-1].replace(" ", "").partition("}")[0] for row in rows} == {
        sought[:-1].replace("*", "")
    }


def matrix(page):
    pattern = r'--k: (\d+)" href="([^"]*)"[^>]*><small>\d+</small> <span class="points">(.*?)<'
    return re.findall(pattern, part(page, 'class="matrix', "</table>"))


@pytest.mark.parametrize(("points", "distinct"), [("01 10", "9"), ("00 11 22", "3")])
def test_the_shift_matrix_colours_equal_sets_alike(client, points, distinct):
    found = doems.equivalence_class(PointSet.parse(points, 3))
    page = content(client.get(f"/class/{found.classlabel}/"))
    entries = [(colour, text.replace(" ", "")) for colour, _, text in matrix(page)]
    expected = chain.from_iterable(doems.linear_shift_matrix(found.representative))
    assert [text for _, text in entries] == list(map(str, expected))
    assert len(set(entries)) == len(dict(entries)) == found.size
    assert cells(part(page, "<tfoot>", "</tfoot>")) == [["Distinct sets", *[distinct] * 4]]


def test_a_large_matrix_is_paged_and_any_entry_is_drawn(client):
    address = "/class/5.2.3.6/"
    _, link, text = matrix(content(client.get(f"{address}?rows-page=2&columns-page=4")))[-1]
    chosen = visible_text(client.get(address + html.unescape(link)))
    assert "The shift (4x1 + 4, 4x2 + 4)" in chosen
    assert sorted(re.findall(r"\d\d → (\d\d)", chosen)) == re.findall(r"\d\d", text)


@pytest.mark.parametrize(("p", "text"), [(7, "00 12 25 33 41 66"), (3, "000 012 121 201 220")])
def test_the_weight_at_each_drawn_region_selects_the_basis_it_links_to(client, p, text):
    points = PointSet.parse(text, p)
    page = content(client.get("/analyze/", {"p": p, "points": text}))
    regions = re.findall(r'#basis-(\d+)"><title>[^<]*</title><polygon points="([^"]*)"', page)
    fan = doems.fan(points)
    assert len(regions) == len(fan) > 1
    for number, outline in regions:
        corners = [json.loads(f"[{corner}]") for corner in outline.split()]
        x, y = (sum(axis) / len(corners) for axis in zip(*corners, strict=True))
        up = (322 - y) / (170 * 3**0.5)
        right = (x - 20) / 340 - up / 2
        weight = [x - 40, 322 - y] if points.n == 2 else [1 - right - up, right, up]
        found = doems.buchberger_moller(points, [round(10**4 * w) for w in weight])
        assert found.basis == fan.by_degree[int(number) - 1].basis


def test_a_fan_on_more_nodes_is_a_graph_up_to_a_stated_size(client, monkeypatch):
    address = f"/class/{doems.equivalence_class(PointSet.parse('0000 1111', 2)).classlabel}/"
    page = content(client.get(address))
    assert (page.count('class="region'), page.count("data-ends")) == (4, 6)  # a tetrahedron
    monkeypatch.setattr(fan_picture, "MOST_BASES", 3)
    assert "too large to draw" in visible_text(client.get(address))


def test_the_admin_has_the_sites_name_and_leads_from_an_annotation_to_its_class(curator):
    pk = Annotation.objects.get(classlabel="2.3.5.6").pk
    for address in ("annotation/", f"annotation/{pk}/change/", "equivalenceclass/?q=2.3.5.6"):
        page = content(curator.get(f"/admin/equivclasses/{address}"))
        assert "DoEMS" in part(page, "<title>", "</title>")
        assert '<a href="/class/2.3.5.6/">' in page


def test_the_worked_example_has_the_papers_tables(client):
    assert 'href="/egfr/"' in content(client.get("/"))
    page = content(client.get("/egfr/"))
    classes = cells(part(page, 'id="design"', "</table>"))[1:]
    assert {row[1]: row[3] for row in classes} == {
        "{000, 001, 010, 100, 110}": "1",
        "{000, 001, 011, 100, 110}": "2",
        "{000, 001, 010, 101, 110}": "2",
        "{000, 001, 010, 100, 111}": "3",
    }
    added = cells(part(page, 'id="next"', "</table>"))[1:]
    assert {row[0]: row[2] for row in added} == {"011": "1", "101": "1", "111": "2"}
    designs = re.findall(r'aria-label="Experiment (\d+)"', page)
    assert " ".join(designs) == "000 001 010 100 110 001 011 101 110 111"


def test_very_large_classes_are_grouped_by_their_true_sizes(client):
    command("precompute", "-p", 17, "-n", 2, "-m", 3)
    sizes = Counter(int(row["size"]) for row in csv_rows(client, "classes", p=17, n=2, m=3))
    assert max(sizes) == (17 * 16) ** 2
    pie = figures(client.get("/query/?p=17&n=2&m=3"))[1]["data"][0]
    assert sum(pie["values"]) == comb(17**2, 3)
    slices = search(Criteria(17, 2, range(3, 4))).slices
    found = groups(slices, lambda index: index.sizes)
    assert {group.least: group.classes for group in found} == sizes


@pytest.mark.parametrize("choice", ["size=many", "num_bases=99", "classlabel=3.2.4.1"])
def test_a_choice_that_no_chart_offers_leaves_the_tables_whole(client, choice):
    page = content(client.get(f"/query/?p=2&n=3&m=5&table-{choice}"))
    assert len(cells(part(page, 'id="classes-table"', "</table>"))) == 1 + 7


@pytest.mark.parametrize("space", ["2.6", "3.4"])
def test_statistics_give_each_slices_record_with_a_witness_that_attains_it(client, space):
    census = json.loads((ROOT / "fixtures" / f"census-{space}.json").read_text())["slices"]
    rows = cells(part(content(client.get("/statistics/")), f'id="space-{space}"', "</table>"))[1:]
    expected = [[str(s["m"]), str(s["max_bases"]), s["witness"]["classlabel"]] for s in census]
    assert [row[:3] for row in rows] == expected
    _, record, witness = expected[-1]
    assert f"with {record} model bases" in visible_text(client.get(f"/class/{witness}/"))


@pytest.mark.parametrize("points", ["00 11", "00000 11111"])
def test_the_names_of_points_stay_text_beside_the_fan(rf, points):
    bases = cones_page(doems.fan(PointSet.parse(points, 2)), 1, lambda point: HOSTILE)
    page = render_to_string("parts/fan.html", {"bases": bases, "names": ()}, rf.get("/"))
    assert html.escape(HOSTILE) in page
    assert "<img" not in page


@pytest.mark.parametrize(("m", "ending"), [(5, "that bound is reached."), (4, "in fact 14.")])
def test_the_summary_says_whether_the_bound_is_reached(client, m, ending):
    assert f"classes, and {ending}" in content(client.get("/query/", {"p": 2, "n": 3, "m": m}))


def test_a_slice_that_is_not_built_is_no_warning(client):
    page = content(client.get("/query/", {"p": 2, "n": 6, "m": 5}))
    assert ("m = 5 is not built" in page, 'class="notice"' in page) == (True, False)
