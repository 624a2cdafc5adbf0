import csv
import re

import numpy as np
from playwright.sync_api import expect

from tests.networks import random_network
from tests.system.browsing import downloaded


def test_twice_round_the_loop(page, tmp_path):
    network, file = random_network(8, seed=1, most=3), tmp_path / "round.csv"
    file.write_text(network.series(network.runs(12, np.random.default_rng(0))))
    still_open = []
    page.goto("/")
    page.get_by_role("link", name="Infer the network").click()
    page.get_by_label("Or upload a file").set_input_files(file)
    page.get_by_role("button", name="Infer the network").click()
    page.get_by_label("Experiments in the batch").fill("6")
    page.get_by_label("Settings that cannot be run").fill("g0=1, g1=1")
    page.get_by_role("button", name="Plan a batch").click()
    for outcomes in (96, 96 + 48, 96 + 96):
        expect(page.locator("#trust")).to_contain_text(f"Of {outcomes} outcomes")
        still_open.append(page.locator("#rules .chip.warn").count())
        expect(page.locator(".reasons > li")).to_have_count(6)
        sheet = downloaded(page, page.get_by_role("button", name="Download the sheet"))
        rows = list(csv.reader(sheet.splitlines()))
        for setting, outcome in zip(rows[-12::2], rows[-11::2], strict=True):
            assert (setting[2:4] != ["1", "1"], outcome[2:]) == (True, [""] * 8)
            outcome[2:] = map(str, network.step(np.array([setting[2:]], int))[0])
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
    page.get_by_text("As a table").click()
    page.get_by_role("button", name="Target").click()
    targets = page.locator("#edges td:nth-child(3)").all_inner_texts()
    assert targets == sorted(targets)
    page.get_by_role("button", name="Fit every output").click()
    expect(page.get_by_label("Regulators", exact=True)).to_have_value(re.compile("Coup_fti: Fgf8"))
    page.get_by_role("button", name="Plan a batch in Infer").click()
    expect(page.locator(".reasons > li")).to_have_count(4)


def test_from_design_to_a_first_screen(page):
    page.goto("/design/")
    page.get_by_label("Names of the nodes").fill("A, B, C, D, E")
    page.get_by_role("button", name="Plan a first screen").click()
    sheet = downloaded(page, page.get_by_role("button", name="Download the sheet"))
    assert (sheet.startswith("A,B,C,D,E,A_next"), len(sheet.splitlines())) == (True, 13)
