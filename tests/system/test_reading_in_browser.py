"""Setting a table's reading right, on the page."""

from playwright.sync_api import expect

from tests.library.test_layouts import TABLES
from tests.system.browsing import downloaded, serious_faults

# Ana' = not Bor, and Bor' = Ana.
GENES = b"Gene;S1;S2;S3;S4;S5\nAna;0,1;0,9;0,8;-0,2;0,15\nOD;0,3;0,4;0,5;0,6;0,7\nBor;5;6;70;80;4\n"


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).first.click()


def test_genes_in_rows_with_measurements(page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto("/fit/")
    file = {"name": "genes.csv", "mimeType": "text/csv", "buffer": GENES}
    page.get_by_label("Or upload a file").set_input_files(file)
    press(page, "Fit models")
    expect(page.get_by_role("alert")).to_contain_text("no outputs")
    assert serious_faults(page) == []
    press(page, "Read it as a series")
    page.locator("#reading > summary").click()
    page.get_by_label("Role of OD").select_option(label="ignore")
    press(page, "Apply these roles")
    summary = "2 nodes in rows; 5 columns, as a time series; measurements cut into levels 0 and 1"
    expect(page.locator("#reading summary")).to_contain_text(summary)
    expect(page.locator(".histograms svg")).to_have_count(2)
    assert serious_faults(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 375

    def rules():
        page.evaluate("document.querySelectorAll('details.step').forEach(d => d.open = true)")
        text = downloaded(page, page.locator("button[value=bnet]").first)
        return [line for line in text.splitlines() if line.startswith(("Ana", "Bor"))]

    assert rules() == ["Ana, !Bor", "Bor, Ana"]
    page.goto(page.get_by_role("link", name="Permanent link").get_attribute("href"))
    expect(page.locator("#reading summary")).to_contain_text(summary)
    assert rules() == ["Ana, !Bor", "Bor, Ana"]


def test_enter_does_not_press_a_remedy_and_the_grid_leaves_measurements_alone(page):
    page.goto("/analyze/?points=A,B,C%0A0,1,0%0A0.5,0,1")
    with page.expect_navigation():
        page.get_by_label("Levels, p").press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("a continuous measurement")
    page.get_by_label("Nodes to keep").fill("A, B")
    press(page, "Cut into 2 levels")
    page.get_by_text("Change your input").click()
    page.get_by_text("Or click them in a grid").click()
    expect(page.get_by_role("button", name="Add an experiment")).to_be_disabled()


def test_a_sample_sheet_is_a_second_upload(page):
    page.goto("/fit/")
    page.set_input_files("[name=file]", TABLES / "counts-numeric-samples.tsv")
    page.click("#reading summary")
    page.set_input_files("#sample-sheet-file", TABLES / "counts-sample-sheet.csv")
    page.check("[name=steady]")
    press(page, "Read with these options")
    assert "5 nodes in rows; 6 columns, as steady states" in page.inner_text("#reading summary")
    assert page.input_value("textarea[name=sample_sheet]").startswith("sample,knockout,EGF")
