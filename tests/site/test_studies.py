"""Saved studies, through their pages, routes and commands."""

import csv
import io
import json
import logging
import re
from contextlib import nullcontext
from datetime import timedelta
from itertools import cycle

import pytest
from django.conf import settings as site_settings
from django.core.management import CommandError
from django.utils import timezone

from doems.rounds import with_round
from doems_site.studies import store
from doems_site.studies.models import RecentSave, StoredStudy
from doems_site.studies.turns import turn
from tests.site.reading import HOSTILE, command, content, upload, visible_text
from tests.site.saving import API, FIRST, HEADER, MORE, add, filled, key_of, press, saved


def test_a_campaign_from_a_result_to_its_second_round(client):
    asked = {"table": FIRST, "prior": "A activates C", "settable": "A, B, C", "plan": 2}
    page = press(client, client.post("/infer/", asked), "Save this study", title=HOSTILE)
    assert HOSTILE in visible_text(page)
    assert HOSTILE not in content(page)
    key = key_of(page)
    kept = client.get(f"{API}/{key}").json()["settings"]
    assert {name: kept[name] for name in ("prior", "settable")}.items() <= asked.items()

    sheet = content(client.get(f"/study/{key}/sheet.csv"))
    assert sheet.count(",,") == 2
    done = re.sub(r"(?m)^((\d),(\d),\d,),", lambda m: f"{m[1]}{min(m[2], m[3])},", sheet)
    page = press(client, page, "Add the round", file=upload(done.encode()))
    assert "Round 2 added 2 rows" in visible_text(page)
    course = re.search(r"A activates C</th>.*?(\d+)%.*?(\d+)%", content(page))
    for shown, table in zip(course.groups(), (FIRST, done), strict=True):
        edges = client.post("/api/v1/infer", asked | {"table": table}).json()["edges"]
        chance = next(edge["probability"] for edge in edges if edge["source"] == "A")
        assert int(shown) == pytest.approx(100 * chance, abs=1)


@pytest.mark.parametrize("name", ["infer", "fit", "analyze", "next"])
def test_a_study_stands_for_all_its_rounds(client, name):
    study = saved(client)
    add(client, study["id"])
    field = "table" if name in ("infer", "fit") else "points"
    whole = client.post(f"/api/v1/{name}", {field: FIRST + MORE}).json()
    for key in (study["id"], study["read_only_id"]):
        assert client.get(f"/api/v1/{name}", {"study": key}).json() == whole
    page = client.get(f"/{name}/", {"study": study["read_only_id"]})
    assert f'data-permalink="/{name}/?study={study["read_only_id"]}' in content(page)
    assert study["id"] not in content(page)
    refused = client.get(f"/api/v1/{name}", {"study": "0" * 40})
    assert (refused.status_code, "No study has this link" in refused.json()["detail"]) == (
        400,
        True,
    )


@pytest.mark.parametrize(
    ("path", "asked", "sheet_starts"),
    [
        ("/screen/", {"names": "A, B, C", "count": 3}, "A,B,C,A_next"),
        (
            "/design/",
            {"p": 2, "names": "A, B, C", "monomials": "A*B", "forbidden": "A=on, C=on\nB=on, C=on"},
            "A,B,C,A_next",
        ),
        ("/analyze/", {"points": "000 110 011", "names": "A, B, C"}, "A,B,C,A_next"),
        ("/next/", {"points": "000 110 011", "names": "A, B, C"}, "A,B,C,A_next"),
        (
            "/screen/",
            {"names": "A, B, C", "count": 3, "steady": 1},
            "time,knockout,overexpressed,A",
        ),
        ("/fit/", {"table": FIRST}, "A,B,C,C_next"),
    ],
)
def test_any_result_can_be_saved_and_continued(client, path, asked, sheet_starts):
    page = press(client, client.get(path, asked), "Save this study")
    assert re.search(r'<ol class="reasons"><li><strong>[^<]*[a-z]{2}', content(page))
    key = key_of(page)
    sheet = content(client.get(f"/study/{key}/sheet.csv"))
    assert sheet.startswith(sheet_starts)
    assert add(client, key, filled(sheet)).status_code == 200
    page = content(client.get(f"/study/{key}/"))
    assert "How the edges moved" in page
    assert "Change the settings" not in page


@pytest.mark.parametrize("steady", ["", "true"])
def test_a_screen_takes_its_sheet_of_measurements_with_no_option(client, steady):
    asked = {"names": "A, B, C", "count": 6, "steady": steady}
    key = key_of(press(client, client.get("/screen/", asked), "Save this study"))
    values = cycle(["7.71", "10.92", "11.03", "7.54", "7.85"])
    for number in (1, 2):
        sheet = filled(content(client.get(f"/study/{key}/sheet.csv")), values)
        assert add(client, key, sheet).json()["rounds"][number - 1]["warnings"] == []
    assert "Thresholds, the same for all rounds: A on (>9." in visible_text(
        client.get(f"/study/{key}/")
    )


def test_a_regression_goes_from_its_design_to_its_results(client):
    asked = {"over": "reals", "levels": "Broth: LB, M9; Dose: 0, 5, 20", "monomials": "Broth, Dose"}
    key = key_of(press(client, client.get("/design/", asked | {"m": 4}), "Save this study"))
    first = filled(content(client.get(f"/study/{key}/sheet.csv")))
    assert add(client, key, first).status_code == 200
    assert client.get("/api/v1/analyze", {"study": key}).json() == (
        client.get("/api/v1/analyze", {"points": first, **asked, "levels": ""}).json()
    )
    assert "Round 2: what to run" in content(client.get(f"/study/{key}/"))
    rows = list(csv.DictReader(io.StringIO(content(client.get(f"/study/{key}/sheet.csv")))))
    assert [row["Response [response]"] for row in rows[:4]] == ["1"] * 4
    assert {row["Broth"] for row in rows} == {"LB", "M9"}


@pytest.mark.parametrize("over", ["field", "reals"])
def test_a_worksheet_goes_on_with_its_own_response(client, over):
    worksheet = "RunOrder,Blocks,A,B,Yield\n1,1,-1,-1,40.8\n2,1,1,1,56.5\n"
    key = saved(client, worksheet, over=over)["id"]
    sheet = content(client.get(f"/study/{key}/sheet.csv")).replace(",\r", ",47.1\r")
    page = press(client, client.get(f"/study/{key}/rounds/"), "Add the round", table=sheet)
    assert "Round 2 added 1 row" in visible_text(page)
    assert 'name="over"' not in content(client.get(f"/study/{key}/rounds/"))
    other = {"table": sheet, "over": "field" if over == "reals" else "reals"}
    assert "kind of model" in client.post(f"{API}/{key}/rounds", other).json()["detail"]


def test_experiments_added_on_a_page_are_planned_until_they_are_run(client):
    asked = {"points": "Broth,Dose\nLB,0\nM9,5\nM9,0", "over": "reals", "added": "Broth=LB, Dose=5"}
    key = key_of(press(client, client.post("/next/", asked), "Save this study"))
    assert content(client.get(f"/study/{key}/sheet.csv")).count("LB,5") == 1
    add(client, key, "Broth,Dose\nLB,5\n")
    assert content(client.get(f"/study/{key}/sheet.csv")).count("LB,5") == 1


def test_infers_goal_and_model_are_kept(client):
    settings = saved(client, goal="C=min", model="rules")["settings"]
    assert settings == {"goal": "C=min", "model": "rules"}


def test_a_prior_may_come_as_a_file(client):
    key = saved(client, prior_file=upload(b"A\tactivates\tC\n"), prior_mode="required")["id"]
    edge = client.get("/api/v1/infer", {"study": key}).json()["edges"][0]
    assert (edge["source"], edge["assumed"]) == ("A", True)


def test_settings_can_be_changed_cleared_and_kept(client):
    key = saved(client, prior="A -> C", settable="A, B", regulators="A, B")["id"]
    page = client.post("/infer/", {"study": key, "prior": "", "settable": "B"})
    press(client, page, "Keep these settings")
    kept = client.get(f"{API}/{key}").json()["settings"]
    assert (kept.get("prior"), kept["settable"], kept["regulators"]) == (None, "B", "A, B")


def test_renaming_removing_and_deleting(client):
    study = saved(client)
    key, first = study["id"], study["rounds"][0]["id"]
    add(client, key)
    press(client, client.get(study["url"]), "Rename", title="Phosphatases")
    press(client, client.get(f"/study/{key}/rounds/{first}/"), "Remove round 1")
    found = client.get(f"{API}/{key}").json()
    assert (found["title"], [each["rows"] for each in found["rounds"]]) == ("Phosphatases", [4])
    assert content(client.get(f"/study/{key}/table.csv")).split() == (HEADER + MORE).split()
    assert client.delete(f"{API}/{key}").status_code == 200
    assert not StoredStudy.objects.exists()
    for path in (study["url"], study["read_only_url"], f"{API}/{key}", f"{API}/1"):
        assert client.get(path).status_code == 404


def test_the_read_only_link_changes_nothing_and_hides_the_other(client):
    study = saved(client)
    key, first = study["read_only_id"], study["rounds"][0]["id"]
    before = StoredStudy.objects.get().file
    for path in ("", "study.json", "sheet.csv", f"rounds/{first}/"):
        assert study["id"] not in content(client.get(f"/study/{key}/{path}"))
    assert study["id"] not in content(client.get(f"{API}/{key}"))
    changes = ["title/", "settings/", "delete/", "rounds/", f"rounds/{first}/remove/"]
    given = {"title": "Mine", "table": HEADER + MORE}
    responses = [client.post(f"/study/{key}/{path}", given) for path in changes]
    responses += [add(client, key), client.delete(f"{API}/{key}")]
    assert {response.status_code for response in responses} == {403}
    assert StoredStudy.objects.get().file == before
    assert not {study["id"], key} & set(re.findall(r"\w+", str(StoredStudy.objects.values())))


def test_its_file_opens_on_a_site_and_in_the_commands(client, tmp_path):
    key = saved(client, prior="A activates C", prior_mode="required", max_changes=1)["id"]
    add(client, key)
    text = content(client.get(f"/study/{key}/study.json"))
    copy = key_of(client.post("/study/", {"file": upload(text.encode())}, follow=True))
    assert copy != key
    assert content(client.get(f"/study/{copy}/study.json")) == text
    (path := tmp_path / "study.json").write_text(text, "utf-8")
    found = json.loads(command("infer", path, "--plan", 2, "--format", "json"))
    assert found == client.get("/api/v1/infer", {"study": key, "plan": 2}).json()
    assert "C" in command("infer", path, "--prior", "B -> C")
    assert "7 rows" in command("read", path)
    assert "whole study" in visible_text(client.post("/infer/", {"file": upload(text.encode())}))


def test_a_prior_in_a_study_file_is_never_a_path(client, tmp_path):
    (prior := tmp_path / "prior.txt").write_text("A -> C\n")
    text = content(client.get(f"/study/{saved(client, prior=prior)['id']}/study.json"))
    (path := tmp_path / "study.json").write_text(text)
    with pytest.raises(CommandError):
        command("infer", path)


def test_a_round_that_another_machine_overtakes_is_added_after_it(client, monkeypatch):
    key, tries = saved(client)["id"], []
    monkeypatch.setattr(store, "turn", nullcontext)

    def overtaken(study):
        if not tries:
            add(client, key)
        tries.append(len(study.rounds))
        return with_round(study, HEADER + "0,0,1,0\n", {})

    longer, _ = store.change(key, overtaken)
    assert [each.new_rows for each in longer.outline.rounds] == [3, 4, 1]
    assert tries == [1, 2]


def test_a_change_waits_for_its_turn_until_a_deadline(client, settings):
    key = saved(client)["id"]
    settings.LONG_SECONDS = 0.05
    with turn(StoredStudy.objects.get().pk):
        refused = add(client, key)
        assert client.get(f"/study/{key}/").status_code == 200
    assert (refused.status_code, "your turn" in refused.json()["detail"]) == (503, True)
    assert len(add(client, key).json()["rounds"]) == 2


def test_a_double_click_adds_one_round_and_removes_one(client):
    key = saved(client)["id"]
    page, table = client.get(f"/study/{key}/rounds/"), HEADER + MORE
    assert "Round 2 added 4 rows" in visible_text(press(client, page, "Add the", table=table))
    assert "counts once" in visible_text(press(client, page, "Add the", table=table))
    again = add(client, key).json()
    assert (len(again["rounds"]), again["round_added"]) == (2, False)
    page = client.get(f"/study/{key}/rounds/{again['rounds'][1]['id']}/")
    for _ in range(2):
        assert "1 round, 3 rows" in visible_text(press(client, page, "Remove round 2"))


def test_a_reader_sees_the_prior_and_the_constraints(client):
    study = saved(client, prior="A -> C", prior_mode="required", max_changes=1, forbidden=HOSTILE)
    page = client.get(study["read_only_url"])
    shown = ("A -> C", "required: in every rule", "Most changes at once", HOSTILE)
    assert all(text in visible_text(page) for text in shown)
    assert HOSTILE not in content(page)
    assert "rest on the data alone" in visible_text(client.get(saved(client)["url"]))


def test_a_view_loads_no_table_once_its_answer_is_kept(client, monkeypatch):
    study = saved(client)
    client.get(study["url"])
    monkeypatch.delattr(store.Saved, "file")
    assert "Download the sheet" in content(client.get(study["read_only_url"]))
    assert client.get(f"{study['url']}sheet.csv").status_code == 200


def test_the_sheet_is_that_of_the_plan_shown(client):
    study = saved(client)
    link = re.search(r'href="([^"]*sheet.csv[^"]*)"', content(client.get(study["url"])))[1]
    assert content(client.get(link)) == content(client.get(f"{study['url']}sheet.csv"))
    add(client, study["id"])
    assert client.get(link).status_code == 404


def test_a_table_that_can_never_fit_is_refused_unread(client, settings):
    key = saved(client)["id"]
    settings.STUDY_MEGABYTES = 0.5
    table = HEADER + MORE * 4000 + "1,1,maybe,1\n"
    for response in (add(client, key, table), client.post(API, {"table": table})):
        assert (response.status_code, "0.5 MB" in response.json()["detail"]) == (413, True)


def test_a_long_study_is_changed_and_read_in_jobs(client, monkeypatch):
    monkeypatch.setattr(store, "_WORTH_A_JOB", 0)
    key = saved(client, prior_file=upload(b"A\tactivates\tC\n"))["id"]
    assert add(client, key, HEADER + MORE + "1,1,maybe,1\n").status_code == 400
    add(client, key)
    press(client, client.post("/infer/", {"study": key, "settable": "B"}), "Keep these settings")
    assert content(client.get(f"/study/{key}/table.csv")).split() == (FIRST + MORE).split()
    assert client.get(f"{API}/{key}").json()["settings"]["settable"] == "B"


def test_a_misspelt_parameter_is_named(client):
    study = saved(client, priors="A -> C")
    assert study["ignored"] == ["priors"]
    assert "not understood" in visible_text(client.get(study["url"], {"histroy": 1}))


def test_a_failed_computation_leaves_the_study_within_reach(client, monkeypatch):
    def fail(*arguments):
        raise RuntimeError

    monkeypatch.setattr("doems_site.studies.store.Saved.recall", fail)
    text = visible_text(client.get(saved(client)["url"]))
    assert all(part in text for part in ("computation failed", "Round 1", "Rename or delete"))


def test_a_bookmark_outlives_the_progress_page(client):
    page = client.get(saved(client)["url"], {"job": "0" * 32}, follow=True)
    assert "Kinases" in content(page)


def test_a_faulty_round_changes_nothing(client):
    key = saved(client)["id"]
    response = add(client, key, HEADER + "0,1,1,0\n1,1,maybe,1\n")
    assert (response.status_code, "maybe" in response.json()["detail"]) == (400, True)
    assert client.post(API, "[1]", content_type="application/json").status_code == 400
    assert len(client.get(f"{API}/{key}").json()["rounds"]) == 1


def test_bounds_on_size_and_total(client, settings):
    study = saved(client)
    size = StoredStudy.objects.get().size
    settings.STUDY_MEGABYTES = (size + 10) / 2**20
    response = add(client, study["id"])
    assert (response.status_code, "Nothing was saved" in response.json()["detail"]) == (413, True)
    settings.ALL_STUDIES_MEGABYTES = size / 2**21
    response = client.post("/study/", {"table": FIRST, "title": "K"})
    assert (response.status_code, "is full" in visible_text(response)) == (507, True)
    assert (
        client.delete(f"{API}/{study['id']}/rounds/{study['rounds'][0]['id']}").status_code == 200
    )


def test_the_rate_is_bounded_for_each_address(client, settings):
    settings.STUDIES_PER_HOUR = 2

    def save(address):
        return client.post(API, {"table": FIRST}, REMOTE_ADDR=address)

    addresses = ["2001:db8::1", "2001:db8::2", "192.0.2.1", "2001:db8::3"]
    responses = list(map(save, addresses))
    assert [response.status_code for response in responses] == [200, 200, 200, 429]
    assert 0 < int(responses[-1]["Retry-After"]) <= 3600
    RecentSave.objects.update(at=timezone.now() - timedelta(hours=1))
    assert save(addresses[-1]).status_code == 200
    assert RecentSave.objects.count() == 1


def test_links_stay_out_of_logs_referrers_and_indexes(client, caplog):
    key = saved(client)["id"]
    paths = [f"/study/{key}/", f"/study/{key[:-1]}/", f"/infer/?study={key}", f"{API}/{key}"]
    for response in [*map(client.get, paths), client.post("/fit/", {"study": key})]:
        assert response["Referrer-Policy"] == "no-referrer"
        assert "noindex" in response["X-Robots-Tag"]
        assert "private" in response["Cache-Control"]
    assert "Disallow: /study/" in content(client.get("/robots.txt"))
    name = next(iter(site_settings.LOGGING["handlers"]))
    handler = next(each for each in logging.root.handlers if each.name == name)
    log = "\n".join(map(handler.format, caplog.records))
    assert "/study/KEY/" in log
    assert key[:20] not in log


def test_curators_can_delete_a_study_but_not_read_it(curator):
    saved(curator)
    place = f"/admin/studies/storedstudy/{StoredStudy.objects.get().pk}/"
    for path in ("/admin/studies/storedstudy/", f"{place}change/", f"{place}delete/"):
        assert "Kinases" not in content(curator.get(path))
    curator.post(f"{place}delete/", {"post": "yes"})
    assert not StoredStudy.objects.exists()


def test_a_doubtful_verdict_is_amber_on_the_study_as_in_infer(client):
    key = saved(client)["id"]
    for address in (f"/study/{key}/", f"/infer/?study={key}"):
        assert '<p class="verdict doubtful">The rules do not' in content(client.get(address))


def test_the_history_says_where_an_edge_had_the_other_sign(client):
    def table(*rows):
        return "A,B,B_next\n" + "".join(rows)

    inhibited, activated = "0,0,1\n0,1,1\n1,0,0\n1,1,0\n", "1,1,1\n1,0,1\n0,1,0\n0,0,0\n"
    key = saved(client, table(inhibited * 2))["id"]
    client.post(f"{API}/{key}/rounds", {"table": table(activated * 20), "repeats": 0})
    assert re.search(
        r"A activates Binhibits >?\d+%>?\d+%", visible_text(client.get(f"/study/{key}/"))
    )
