from playwright.sync_api import expect

from tests.system.browsing import serious_faults

CLIPPED = """[...document.querySelectorAll('main *')]
    .filter((e) => e.getBoundingClientRect().right > innerWidth + 1).map((e) => e.outerHTML)[0]"""


def test_a_region_shows_its_staircase_and_an_entry_its_shift(page):
    page.emulate_media(color_scheme="dark")
    page.goto("/class/3.2.2.4/")
    page.locator(".region[data-basis='2'] text").click()
    expect(page.locator(".selection dd").locator("visible=true").first).to_have_text("{1, x1}")
    page.locator(".matrix a").last.click()
    expect(page.locator("#shift figcaption")).to_have_text("The shift (2x1 + 2, 2x2 + 2)")
    expect(page.locator(".matrix .same")).to_have_text("17 {11, 22}")
    assert serious_faults(page) == []


def test_the_chosen_region_and_shift_outlast_paging(page):
    page.goto("/class/3.2.4.11/")
    page.locator(".region[data-basis='2'] text").click()
    page.locator(".matrix a").last.click()
    expect(page.locator("#shift figcaption")).to_have_text("The shift (2x1 + 2, 2x2 + 2)")
    page.locator("#members").get_by_role("link", name="Next").click()
    page.wait_for_url("**members-page=2**")
    expect(page.locator(".region.selected")).to_have_attribute("data-basis", "2")
    expect(page.locator("#shift figcaption")).to_have_text("The shift (2x1 + 2, 2x2 + 2)")
    page.goto("/class/3.2.4.10/")
    expect(page.locator(".region.selected")).to_have_attribute("data-basis", "1")


def test_a_click_above_a_low_bar_chooses_it(page):
    page.goto("/query/?p=2&n=4")
    page.locator("#charts").scroll_into_view_if_needed()
    bar = page.locator(".barlayer .point path").last
    bar.wait_for(state="attached")
    box = bar.bounding_box()
    assert box["height"] < 3
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] - 100)
    expect(page.locator(".pick")).to_contain_text("number of bases 13")


def test_tables_stand_for_charts_in_print_and_without_scripts(page, browser, server):
    plain = browser.new_page(java_script_enabled=False, base_url=server.url)
    plain.goto("/query/?p=2&n=4&m=7")
    plain.locator(".numbers").first.get_by_role("link", name="13").click()
    expect(plain.locator("#classes tbody tr")).to_have_count(4)
    plain.close()

    page.goto("/query/?p=2&n=4&m=7")
    expect(page.locator(".barlayer .point")).to_have_count(10)
    expect(page.locator(".numbers").first).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".numbers").first).to_be_visible()
    expect(page.locator(".chart").first).to_be_hidden()


def test_nothing_is_wider_than_the_paper(page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less its margins
    for path in ("/egfr/", "/query/?p=2&n=4&m=12", "/class/2.4.5.734/", "/statistics/"):
        page.goto(path)
        assert page.evaluate(CLIPPED) is None, path
