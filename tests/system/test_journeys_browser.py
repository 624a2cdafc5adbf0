"""Nothing that the user chose is lost on the way from page to page."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.system.browsing import downloaded

LEVELS = "Strain: wt, mutant, double; Medium: rich, minimal; Dose: 0, 5, 20"
WORKSHEET = (
    "RunOrder,Heat,Broth,Drug,Yield\n1,25,YPD,0,61.5\n2,25,SC,2.5,53\n3,30,YPD,10,63\n"
    "4,30,SC,0,94\n5,25,YPD,2.5,58\n6,30,SC,10,71"
)


def visit(page, route, **query):
    page.goto(f"/{route}/?{urlencode(query)}")


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.click()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def known_levels(page):
    return page.evaluate("JSON.parse(document.getElementById('known').textContent).levels")


def test_from_design_to_analyze_to_next_and_back(page):
    asked, forbidden = "Strain^2, Medium*Dose", "Strain=double, Dose=20"
    visit(page, "design", over="reals", levels=LEVELS, monomials=asked, forbidden=forbidden)
    with page.expect_navigation():
        page.locator("#best").get_by_role("link", name="Analyze").click()
    words = [["wt", "mutant", "double"], ["rich", "minimal"]]
    assert known_levels(page)[:2] == words
    follow(page, "Which experiment next?")
    follow(page, re.compile("^Add Strain"))
    expect(page.get_by_text("includes 1 experiment that you added")).to_be_visible()
    page.get_by_text("Change your input").click()
    press(page, "Analyze")
    assert known_levels(page)[:2] == words
    expect(page.locator("#id_monomials")).to_have_value(asked)
    page.get_by_text("Change your input").click()
    page.locator("#id_monomials").fill("Strain^2*Medium*Dose")
    press(page, "Analyze")
    follow(page, "Find the runs to add")
    assert known_levels(page) == [*words, [0, 5, 20]]
    expect(page.locator("#id_forbidden")).to_have_value(forbidden)
    expect(page.locator("#best th", has_text="done")).to_have_count(7)


def test_doses_words_and_responses_outlast_add_and_the_grid(page):
    for over in ("field", "reals"):
        visit(page, "next", points=WORKSHEET, over=over)
        levels = known_levels(page)
        follow(page, re.compile("^Add Heat"))
        assert known_levels(page) == levels
        page.get_by_text("Change your input").click()
        page.get_by_text("Or click them in a grid").click()
        page.get_by_role("button", name="Experiment 1, Drug: 0").click()
        expect(page.locator("#id_points")).to_have_value(re.compile("25,YPD,2.5,61.5"))
        press(page, "Analyze")
        assert known_levels(page) == levels
        page.get_by_text("or a sheet for the outcomes").click()
        sheet = downloaded(page, page.get_by_role("link", name="Sheet for the outcomes"))
        assert re.search(r"25,YPD,2\.5,1,.*,61\.5", sheet)
        assert len(sheet.splitlines()) == 8
    press(page, "Find what moves Yield, in Select")
    assert "/select/" in page.url
    expect(page.locator(".verdict")).to_be_visible()


def test_fit_keeps_the_chosen_models_through_paging_and_predict(page):
    rows = ["0,0,0,0,0,0,0,0", "1,1,1,1,1,1,1,1"]
    visit(page, "fit", table="\n".join(["A,B,C,D,E,F,G,A_next", *rows]))
    page.locator("#export summary").click()
    page.locator("#export [name=choose]").fill("6")
    export = page.get_by_role("button", name=re.compile("bnet", re.IGNORECASE))
    chosen = downloaded(page, export)
    page.locator("#models > summary").click()
    press(page, "Next")
    page.locator("#predictions summary").click()
    press(page, "Predict")
    page.locator("#export summary").click()
    expect(page.locator("#export [name=choose]")).to_have_value("6")
    assert downloaded(page, export) == chosen
