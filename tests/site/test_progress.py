"""What a browser is shown while its question is a job."""

import threading
import time
from dataclasses import replace

import pytest
from django.http import HttpResponse
from django.urls import include, path

import doems
from doems.budget import Meter
from doems_site.questions.analyze import ANALYZE
from doems_site.serving import claims, jobs, slots, store
from doems_site.serving.progress import with_progress
from doems_site.serving.questions import recall
from doems_site.workbench.frame import workbench_page
from tests.processes import wait_for
from tests.site.reading import content, upload, visible_text

go_on = threading.Event()


def slowly(experiments, budget):
    meter = Meter.start(budget)
    while not go_on.is_set():
        meter.check("waiting")
        time.sleep(0.005)
    return experiments.points


SLOW = replace(ANALYZE, run=lambda request: request.ask(slowly, request.table()))


@workbench_page(SLOW, "workbench/analyze.html")
def page(points, form, given):
    return HttpResponse(f"The answer is {points}")


def slow_greeting(name):
    slowly(doems.parse_experiments("A\n0"), doems.Budget(seconds=1000))
    return f"Hello, {name}"


@with_progress
def page_without_a_form(request):
    return HttpResponse(recall(slow_greeting, request.POST["name"]))


urlpatterns = [
    path("slow/", page),
    path("plain/", page_without_a_form),
    path("", include("doems_site.urls")),
]


@pytest.fixture
def browser(client, settings):
    settings.ROOT_URLCONF, settings.WAIT_SECONDS = __name__, 0.02
    client.defaults["HTTP_ACCEPT"] = "text/html"
    store.clear()
    go_on.clear()
    yield client
    go_on.set()
    wait_for(lambda: not slots.computing.taken(), 20)


def ask(browser):
    """The progress page's address, and that of its state."""
    response = browser.post("/slow/", {"file": upload(b"A,B\n0,0\n1,1")})
    assert response.status_code == 303
    return response["Location"], response["Location"].replace("/slow/", "/job/")


def test_the_address_of_an_upload_shows_a_bar_and_then_the_answer(browser):
    address, state = ask(browser)
    response = browser.get(address)
    assert "<progress" in content(response)
    assert "Cancel" in visible_text(response)
    assert response["X-Robots-Tag"] == "noindex"
    wait_for(lambda: browser.get(state).json()["percent"], 20)
    go_on.set()
    wait_for(lambda: browser.get(state).json()["ended"], 20)
    assert content(browser.get(address)) == f"The answer is {doems.PointSet([(0, 0), (1, 1)], 2)}"


def test_cancel_frees_the_slot_and_a_reload_does_not_start_again(browser, settings):
    settings.BUDGET_SECONDS = 1000
    address, state = ask(browser)
    assert "was cancelled" in visible_text(browser.post(state, follow=True))
    wait_for(lambda: not slots.computing.taken(), 20)
    assert "was cancelled" in visible_text(browser.get(address))
    assert "<progress" in content(browser.get(ask(browser)[0]))


def test_work_stops_only_when_all_who_wait_for_it_have_cancelled(browser, settings):
    settings.BUDGET_SECONDS = 1000
    (_, first), (_, second) = ask(browser), ask(browser)
    for _ in range(2):  # a double click is still one visitor
        assert "was cancelled" in visible_text(browser.post(first, follow=True))
    assert [browser.get(state).json()["ended"] for state in (first, second)] == [True, False]
    browser.post(second)
    wait_for(lambda: not slots.computing.taken(), 20)


def test_stopped_work_has_a_way_back_and_can_be_asked_again_with_its_input(browser):
    address = browser.post("/plain/", {"name": "Rkip"}, HTTP_REFERER="/fit/?p=3")["Location"]
    stopped = browser.post(address.replace("/plain/", "/job/"), follow=True)
    assert "The work was stopped" in visible_text(stopped)
    assert stopped.context["back"] == "/fit/?p=3"
    afresh = browser.get(stopped.context["again"])["Location"]
    go_on.set()
    wait_for(lambda: content(browser.get(afresh)) == "Hello, Rkip", 20)


@pytest.mark.parametrize("extra", [{"HTTP_ACCEPT": "*/*"}, {"QUERY_STRING": "format=csv"}])
def test_programs_and_downloads_get_their_answer_in_one_request(
    browser, settings, monkeypatch, extra
):
    def go_on_at_the_second_look(job):
        looks.append(job)
        if len(looks) > 1:
            go_on.set()
        return claims.progress_of(job)

    looks, settings.WAIT_SECONDS = [], 0  # a browser would leave at the first look
    monkeypatch.setattr(jobs, "progress_of", go_on_at_the_second_look)
    assert "The answer" in content(browser.post("/slow/", {"points": "00"}, **extra))


def test_work_with_no_partial_answer_gets_more_time_only_if_it_can_be_cancelled(browser, settings):
    settings.BUDGET_SECONDS = 0.05
    refused = browser.post("/slow/", {"points": "00"}, HTTP_ACCEPT="*/*")
    assert "budget ran out" in visible_text(refused)
    address, state = ask(browser)
    wait_for(lambda: "more time" in browser.get(state).json()["text"], 20)
    go_on.set()
    wait_for(lambda: "The answer" in content(browser.get(address)), 20)


def test_an_address_that_has_gone_or_never_was_gives_a_message(browser):
    address, state = ask(browser)
    elsewhere = browser.get(address.replace("/slow/", "/fit/"))
    store.clear()
    for response in (
        elsewhere,
        browser.get(address),
        browser.post(state),
        browser.get("/fit/?job=é"),
    ):
        assert (response.status_code, "Ask again" in visible_text(response)) == (410, True)
    assert "was restarted" in visible_text(browser.get(address))
    assert "60 minutes at most" in visible_text(browser.get(f"/slow/?job=1000000000-{'0' * 32}"))
