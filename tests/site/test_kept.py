"""One question has one answer, for as long as it is kept."""

import html
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace

import numpy as np
import pytest

import doems
from doems.results import Result
from doems_site.serving import jobs, kept, slots, store
from doems_site.serving.calls import Calls
from doems_site.serving.questions import key_of
from doems_site.workbench.reading import tables
from tests.library.test_reading import workbook
from tests.processes import wait_for
from tests.site.reading import TABLE, content, first_link, upload, visible_text
from tests.strategies import random_points

HARD = random_points(2, 15, 30)
SERIES = "\n".join(
    ["time," + ",".join(f"G{k}" for k in range(15))]
    + [f"{time}," + ",".join(map(str, point)) for time, point in enumerate(HARD)]
)
GONE = "no longer kept"


@pytest.fixture(autouse=True)
def computed(monkeypatch):
    """Starts with nothing kept, and lists the computations."""
    store.clear()
    calls, make = [], kept.work_out
    monkeypatch.setattr(kept, "work_out", lambda result: calls.append(result) or make(result))
    return calls


@pytest.fixture
def hurried(settings):
    settings.BUDGET_SECONDS = 0.2


def hidden_fields(response):
    found = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', content(response))
    return {name: html.unescape(value) for name, value in found}


def test_pages_json_and_downloads_come_from_one_computation(client, hurried, computed):
    state = hidden_fields(client.post("/fit/", {"file": upload(SERIES.encode())}))
    answer = client.post("/api/v1/fit", state | {"offset": 0, "limit": 3}).json()
    assert (answer["complete"], answer["stamp"]) == (False, state["stamp"])
    assert GONE not in visible_text(client.post("/fit/", state | {"page": 2}))
    models = [node["models"][-1]["polynomial"] for node in answer["nodes"]]
    choose = [len(node["models"]) for node in answer["nodes"]]
    script = content(client.post("/fit/", state | {"format": "macaulay2", "choose": choose}))
    assert all(model in script.replace(" ", "") for model in models)
    assert len(computed) == 1


@pytest.mark.parametrize("asked_afresh", [False, True])
def test_a_partial_result_that_has_gone_gives_a_message(client, hurried, computed, asked_afresh):
    state = hidden_fields(client.post("/fit/", {"table": SERIES}))
    store.clear()
    if asked_afresh:
        client.post("/fit/", {"table": SERIES})
    download = client.post("/fit/", state | {"format": "polynomials"})
    assert (download.status_code, GONE in visible_text(download)) == (400, True)
    assert "G14" in visible_text(download)  # the input is still there
    assert GONE in visible_text(client.post("/fit/", state | {"page": 2}))
    assert GONE in client.post("/api/v1/fit", state | {"offset": 5}).json()["detail"]
    assert len(computed) == 1 + asked_afresh


def test_a_complete_result_is_computed_again_but_not_swapped_for_a_partial_one(client, hurried):
    download = hidden_fields(client.post("/fit/", {"table": TABLE})) | {"format": "polynomials"}
    before = content(client.post("/fit/", download))
    store.clear()
    assert content(client.post("/fit/", download)) == before
    assert GONE in visible_text(client.post("/fit/", download | {"table": SERIES}))


def test_an_upload_that_has_gone_gives_a_message_and_never_another_sheet(client):
    book = workbook([["A"], [0], [1]], [["B"], [1], [0]])
    form = client.post("/analyze/", {"file": upload(book)}).context["form"]
    again = {"points": form.data["points"], "upload": form.upload_ticket, "sheet": "2"}
    assert client.post("/analyze/", again).context["result"].names == ("B",)
    store.clear()
    response = client.post("/analyze/", again)
    assert ("result" in response.context, GONE in visible_text(response)) == (False, True)


def test_a_permanent_link_outlives_the_result(client, hurried):
    link = first_link(client.get("/analyze/", {"points": str(HARD)}), "/analyze/?")
    store.clear()
    assert 'class="verdict"' in content(client.get(link))


def test_the_links_of_a_long_table_reach_its_result(client, computed):
    page = client.post("/analyze/", {"points": "A,B\n" + "1,1\n0,0\n" * 300, "search": "long"})
    link = html.unescape(re.search(r'href="(\?[^"]*format=csv)"', content(page))[1])
    assert len(link) < 200
    assert content(client.get(f"/analyze/{link}"))
    assert len(computed) == 1


def test_a_stamp_is_no_use_without_the_input(client, hurried):
    stamp = client.post("/api/v1/fit", {"table": SERIES}).json()["stamp"]
    for other in ({}, {"table": TABLE}):
        response = client.post("/api/v1/fit", {"stamp": stamp, **other})
        assert (response.status_code, b"G14" in response.content) == (400, False)


def test_each_asker_gets_the_notices_of_their_own_table(client, computed):
    tables = {"A,B,A_next\n0,0,0\n1,1,1": 2, "A,B,A_next\n0,0,0\n1,1,1\nA secret note": ""}
    for table, p in [*reversed(tables.items()), *tables.items()]:
        alone = doems.fit(doems.parse_experiments(table, p or None))
        answer = client.post("/api/v1/fit", {"table": table, "p": p}).json()
        assert answer["notices"] == list(alone.notices)
    assert len(computed) == 1


def test_another_option_is_another_question(client):
    asked = [{"order": "1,2"}, {"order": "2,1"}]
    answers = [client.post("/api/v1/fit", {"table": TABLE, **extra}).json() for extra in asked]
    assert answers[0]["nodes"] != answers[1]["nodes"]


def test_a_kept_result_is_served_while_the_slots_are_full(client, settings):
    first = content(client.get("/api/v1/analyze?points=00+11"))
    with ExitStack() as stack:
        for _ in range(settings.COMPUTING_SLOTS):
            stack.enter_context(slots.computing.take())
        assert content(client.get("/api/v1/analyze?points=00+11")) == first
        assert content(client.get("/analyze/?points=00+11&format=csv"))
        assert client.get("/api/v1/analyze?points=00+10").status_code == 503


@dataclass(frozen=True)
class Found(Result):
    size: int
    notices: tuple = ()

    @cached_property
    def details(self):
        return np.zeros(self.size, np.uint8)

    def _work_out(self):
        return (self.details,)

    def plan(self, steps, budget):
        return SimpleNamespace(steps=steps, found=self)


def find(size, budget):
    return Found(size)


go_on = threading.Event()


def slowly_find(size, budget):
    assert go_on.wait(60)
    return Found(size)


def ask(*question, calls=None):
    with slots.workbench_request():
        return (calls or Calls()).ask(*question)


def test_identical_requests_compute_once_and_leave_room_for_others(computed):
    go_on.clear()
    earlier, too_many = ask(find, 1), 2
    with ThreadPoolExecutor(1 + slots.MOST_WAITING + too_many) as pool:
        asking = [pool.submit(ask, slowly_find, 5)]
        wait_for(slots.computing.taken, 20)
        asking += [pool.submit(ask, slowly_find, 5) for _ in range(pool._max_workers - 1)]
        try:
            wait_for(lambda: sum(future.done() for future in asking) == too_many, 20)
            assert (ask(find, 1), ask(find, 2)) == (earlier, Found(2))
        finally:
            go_on.set()
    assert sum(isinstance(future.exception(), slots.BusyError) for future in asking) == too_many
    assert len({id(future.result()) for future in asking if not future.exception()}) == 1
    assert len(computed) == 3


attempts = []


def fail(budget):
    attempts.append(budget)
    raise doems.InputError("Too small.")


def test_a_failure_is_not_kept():
    attempts.clear()
    for _ in range(2):
        with pytest.raises(doems.InputError, match="Too small"):
            ask(fail)
    assert len(attempts) == 2


def test_a_follow_up_belongs_to_the_result_that_it_was_made_from():
    def plan(steps, stamp=""):
        calls = Calls(stamp)
        found = ask(find, 1, calls=calls)
        planned = ask(found.plan, steps, calls=calls)
        assert (planned.steps, planned.found == found) == (steps, True)
        return planned, calls.stamp

    first, stamp = plan(4)
    assert plan(4, stamp)[0] is first
    assert plan(6, stamp)[0] is not first
    store.forget(key_of(find, [1], {"budget": slots.site_budget()}))
    assert plan(4)[0] is not first


def both_sizes(size):
    return ask(find, size).size, jobs.run(find, size + 1, budget=None).size


def test_a_job_does_its_own_steps_though_no_slot_is_left(settings, computed):
    with ExitStack() as stack:
        for _ in range(settings.COMPUTING_SLOTS - 1):
            stack.enter_context(slots.computing.take())
        assert jobs.run(both_sizes, 7) == (7, 8)
    assert (ask(find, 7), len(computed)) == (Found(7), 1)


@pytest.mark.parametrize("rows", [1, 20_000])
def test_a_table_is_read_once_for_all_its_pages(client, monkeypatch, rows):
    readings, read = [], tables.sheet_of
    monkeypatch.setattr(tables, "sheet_of", lambda *given: readings.append(1) or read(*given))
    for page in (1, 2, 3):
        assert content(
            client.post("/fit/", {"table": TABLE + "1,0,1,1    \n" * rows, "page": page})
        )
    assert len(readings) == 1
