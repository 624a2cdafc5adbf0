import csv
import re

import pytest
from playwright.sync_api import expect

from tests.peers import EXAMPLES
from tests.system.browsing import downloaded, serious_faults
from tests.system.conftest import PASSWORD

PAGES = [
    "/",
    "/query/?p=3&n=2",
    "/query/?p=2&n=4&m=8",
    "/query/?p=4&n=3",
    "/query/?p=2&n=6&m=3",
    "/class/2.3.5.6/",
    "/class/3.6.30.123456789012345678901234567890/",
    "/statistics/",
    "/egfr/",
    "/help/tables/",
    "/glossary/",
    "/analyze/",
    "/analyze/?example=lac-operon&monomials=A*B",
    "/next/?points=000+001+010+100+111",
    "/design/?p=2&n=3&monomials=x1*x2,x3&done=011",
    "/design/?over=reals&levels=Heat:25,30;Broth:YPD,SC&monomials=Heat*Broth&m=6",
    "/fit/?example=cortical-area&predict=11111",
    "/infer/?example=simulated-measurements&plan=4&max_changes=2&predict=000000000001",
    "/screen/?names=A,B,C&count=4",
    "/api/v1/docs",
    "/admin/login/",
    "/no-such-page/",
]


def click_middle(page, mark):
    """Plotly takes clicks on a layer above its marks."""
    mark.scroll_into_view_if_needed()
    box = mark.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def test_from_the_form_to_an_annotation(page):
    page.goto("/")
    for label, value in (("Levels, p", "3"), ("Nodes, n", "2"), ("Experiments, m", "4")):
        page.get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile(r"/query/\?p=3&n=2&m=4$"))
    expect(page.locator(".barlayer .point")).to_have_count(7)
    expect(page.locator(".pielayer .slice")).to_have_count(7)

    for direction in ("ascending", "descending"):
        page.locator("#classes").get_by_role("link", name="Size", exact=False).first.click()
        expect(page.locator(f"#classes th[aria-sort={direction}]")).to_contain_text("Size")
    shown = page.locator("#classes tbody td:first-child").all_inner_texts()
    text = downloaded(page, page.get_by_role("link", name="Download classes as CSV"))
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["classlabel"] for row in rows] == shown
    assert [int(row["size"]) for row in rows] == sorted(
        (int(r["size"]) for r in rows), reverse=True
    )

    click_middle(page, page.locator(".barlayer .point").first)
    expect(page.locator("#classes tbody tr")).to_have_count(1)
    page.locator("#classes").get_by_role("link", name="3.2.4.1").click()
    expect(page.locator("h1")).to_have_text("Class 3.2.4.1")
    page.get_by_role("link", name="Add an annotation").click()
    page.get_by_label("Username").fill("curator")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
    page.get_by_label("Title").fill("A <b>staircase</b>")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Edit").click()
    page.get_by_label("Note:").fill("Edited in the admin")
    assert serious_faults(page) == []
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".annotation")).to_contain_text("Edited in the admin")
    page.goto("/admin/equivclasses/annotation/")
    assert serious_faults(page) == []
    page.goto("/query/?p=3&n=2&m=4")
    expect(page.locator("#classes")).to_contain_text("A <b>staircase</b>")


def test_a_sector_filters_the_table_and_a_record_leads_to_its_class(page):
    page.goto("/query/?p=2&n=3&m=5&monomials=x1*x2")
    click_middle(page, page.locator(".pielayer .slice").first)
    expect(page.locator("#classes tbody td:first-child a")).to_have_text("2.3.5.6")
    page.goto("/statistics/")
    click_middle(
        page, page.locator(".chart").nth(1).locator(".trace").nth(3).locator(".point").nth(9)
    )
    expect(page.locator("h1")).to_contain_text("Class 2.5.10.")


def test_from_the_grid_to_the_next_experiment(page):
    page.goto("/analyze/")
    page.get_by_label("Names of the nodes").fill("Rkip, Kras, Raf1, Mek")
    page.get_by_text("Or click them in a grid").click()
    page.get_by_role("button", name="Add an experiment").click()
    page.get_by_label("Experiment 2, Rkip: 0").click()
    page.get_by_label("Experiment 2, Kras: 0").click()
    expect(page.get_by_label("Experiments", exact=True)).to_have_value("0000 1100")
    page.get_by_role("button", name="Analyze").click()
    expect(page.locator(".verdict")).to_contain_text("2 model bases; they differ in Rkip and Kras")
    expect(page).to_have_url(re.compile(r"points=0000%201100"))
    page.get_by_role("link", name="Which experiment next?").click()
    page.get_by_role("link", name="Add Rkip off, Kras on, Raf1 off, Mek off").click()
    expect(page.locator(".verdict")).to_contain_text("There is now 1 model basis")


def test_an_upload_shows_that_work_is_under_way(page):
    page.goto("/analyze/")
    page.get_by_label("Or upload a file").set_input_files(EXAMPLES / "fission-yeast.csv")
    page.route("**/analyze/", lambda route: route.fulfill(status=204), times=1)  # stays on the page
    page.get_by_role("button", name="Analyze").click(no_wait_after=True)
    expect(page.locator(".working")).to_contain_text("Working")
    page.get_by_role("button", name="Analyze").click()
    expect(page.locator(".verdict")).to_contain_text("38 model bases")
    page.locator("#bases > summary").click()
    page.locator("#bases").get_by_role("link", name="Next").click()
    expect(page.locator("#bases h3").first).to_have_text("Basis 13")


def test_from_a_design_to_a_model(page, tmp_path):
    page.goto("/design/")
    page.get_by_label("Names of the nodes").fill("Rkip, Kras, Raf1")
    for term in ("Rkip*Kras", "Raf1"):
        page.get_by_label("Add a term").select_option(label=term)
    page.get_by_role("button", name="Find designs").click()
    sheet = downloaded(page, page.locator("#best").get_by_text("Download the sheet"))
    filled = re.sub(r"(.),(.),(.),,,", lambda m: f"{m[0]}{int(m[1] + m[2] == '01')}", sheet)
    (tmp_path / "filled.csv").write_text(filled)
    page.goto("/fit/")
    page.get_by_label("Or upload a file").set_input_files(tmp_path / "filled.csv")
    page.get_by_role("button", name="Fit models").click()
    expect(page.locator(".rule")).to_have_text("Kras and not Rkip")
    expect(page.locator(".wiring .edge-every")).to_have_count(2)
    page.locator("#predictions > summary").click()
    for name in ("Kras", "Raf1"):
        page.locator("#predictions").get_by_label(name).select_option(label="on")
    page.get_by_role("button", name="Predict").click()
    expect(page.locator("#predictions td")).to_have_text("on all agree")
    page.locator("#export > summary").click()
    assert "Raf1, Kras & !Rkip" in downloaded(page, page.get_by_role("button", name=".bnet"))


def test_the_api_page_runs_a_request(page):
    page.goto("/api/v1/docs")
    page.get_by_text("The classes that have a matching data set").click()
    for name in "pn":
        page.get_by_placeholder(name, exact=True).fill("2")
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("2.2.1.1")


@pytest.mark.parametrize("path", PAGES)
def test_pages_are_accessible_and_fit_a_phone(page, path):
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto(path)
    if path == "/api/v1/docs":  # the one page that fetches its content after it has loaded
        page.locator(".opblock").first.wait_for()
    assert serious_faults(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
