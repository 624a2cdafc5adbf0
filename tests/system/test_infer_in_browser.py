import csv
import re

import numpy as np
from playwright.sync_api import expect

from tests.networks import random_network
from tests.peers import EXAMPLES
from tests.system.browsing import downloaded, serious_faults


def test_twice_round_the_loop(page, tmp_path):
    network, file = random_network(8, seed=1, most=3), tmp_path / "round.csv"
    file.write_text(network.series(network.runs(12, np.random.default_rng(0))))
    still_open = []
    page.goto("/infer/")
    page.get_by_label("Or upload a file").set_input_files(file)
    page.get_by_role("button", name="Infer the network").click()
    page.get_by_role("link", name="Say what you can run").click()
    page.get_by_label("Experiments in the batch").fill("6")
    for part in (1, 2):
        page.get_by_label(f"Part {part} of a setting").select_option(label=f"g{part - 1} on")
    page.get_by_role("button", name="Plan again").click()
    for outcomes in (96, 96 + 48, 96 + 96):
        expect(page.locator("#trust")).to_contain_text(f"Of {outcomes} outcomes")
        still_open.append(page.locator("#rules .chip.open").count())
        expect(page.locator(".reasons > li")).to_have_count(6)
        sheet = downloaded(page, page.get_by_role("button", name="Download the sheet"))
        rows = list(csv.reader(sheet.splitlines()))
        for setting, outcome in zip(rows[-12::2], rows[-11::2], strict=True):
            assert (setting[2:4] != ["1", "1"], outcome[2:-1]) == (True, [""] * 8)
            outcome[2:-1] = map(str, network.step(np.array([setting[2:-1]], int))[0])
        file.write_text("\n".join(map(",".join, rows)))
        page.get_by_label("Filled-in sheet").set_input_files(file)
        page.get_by_role("button", name="Infer again").click()
    assert still_open[0] > still_open[2]


def test_the_threshold_the_table_and_the_way_to_fit_and_back(page):
    page.goto("/infer/?example=cortical-area")
    shown = page.locator(".wiring .edge:not([display=none])")
    likely = shown.count()
    page.get_by_label("Edges from").fill("10")
    assert shown.count() == page.locator("#edges tbody tr").count() > likely
    page.locator("#edges summary").click()
    page.get_by_role("button", name="Target").click()
    targets = page.locator("#edges td:nth-child(3)").all_inner_texts()
    assert targets == sorted(targets)
    page.locator("#edges a").first.click()
    expect(page.locator(".behind:visible")).to_have_count(1)
    page.get_by_text("Exact cross-check").click()
    page.get_by_role("button", name="Fit every output").click()
    expect(page.get_by_label("Regulators", exact=True)).to_have_value(re.compile("Coup_fti: Fgf8"))
    page.get_by_role("button", name="Plan a batch in Infer").click()
    expect(page.locator(".reasons > li")).to_have_count(4)


def test_a_screens_answer_is_on_the_first_screen_and_the_rest_a_step_away(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto("/infer/?example=screen#results")
    for part in (".verdict", ".wiring svg", ".reasons"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.locator("main :is(input, select, textarea, button):visible").count() <= 15
    assert page.locator("main details").count() <= 12
    assert serious_faults(page) == []
    page.locator(".wiring .edge:not([display=none]) .reach").last.dispatch_event("click")
    expect(page.locator(".behind:visible tbody tr").first).to_be_visible()
    page.locator("#what-if summary").click()
    page.locator("#what-if select").last.select_option(index=1)
    page.get_by_role("button", name="Simulate").click()
    expect(page.locator("#settled")).to_be_visible()
    sheet = downloaded(page, page.get_by_role("button", name="Download the sheet"))
    assert sheet.startswith("time,knockout,overexpressed")
    page.get_by_label("Filled-in sheet").set_input_files(EXAMPLES / "screen-round-2.csv")
    page.get_by_role("button", name="Infer again").click()
    expect(page.locator(".verdict")).to_contain_text("held-out experiments")


def test_on_a_phone_the_plan_shares_the_first_screen_and_its_reasons_wait(page):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto("/infer/?example=screen#results")
    for part in ("#input > summary", ".verdict", ".wiring svg", ".reasons"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    page.get_by_label("Show what each tells").check()
    expect(page.locator(".reasons .help:visible")).to_have_count(4)


def test_from_design_to_a_first_screen(page):
    page.goto("/design/")
    page.get_by_label("Names of the nodes").fill("A, B, C, D, E")
    page.get_by_role("button", name="Plan a first screen").click()
    sheet = downloaded(page, page.get_by_role("button", name="Download the sheet"))
    assert (sheet.startswith("A,B,C,D,E,A_next"), len(sheet.splitlines())) == (True, 13)
