"""The processes of `doems serve`: what they share, their queue, and their deaths."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import urlencode

import psutil
import pytest

from tests.processes import serving, wait_for
from tests.strategies import random_points
from tests.system.test_saving import database  # noqa: F401

BROWSER = {"Accept": "text/html"}
SECONDS = 3
HURRIED = {"DOEMS_WAIT_SECONDS": "0.05", "DOEMS_SECONDS": str(SECONDS)}


def endless(seed):
    return urlencode({"points": random_points(2, 16, 50, seed), "search": "long"})


@pytest.fixture(scope="module")
def site(built, tmp_path_factory):
    data = shutil.copytree(built, tmp_path_factory.mktemp("site") / "data")
    with serving(data, "--workers", 2, **HURRIED) as running:
        running.text("/api/v1/analyze?points=00+11")
        yield running


def children(server):
    return psutil.Process(server.pid).children(recursive=True)


def computing(server):
    return [child for child in children(server) if child.nice() > os.nice(0)]


def serving_pages(server):
    found = []
    for child in children(server):
        with suppress(psutil.NoSuchProcess):
            found += [child] * bool(child.net_connections("tcp"))
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def ticket_for(server, question):
    """Asks as a browser does, and gives the query string of the progress page."""
    with server.open("/analyze/", question.encode(), **BROWSER) as response:
        assert b"<progress" in response.read()
        return "?" + response.url.partition("?")[2]


def state(server, ticket):
    return json.loads(server.text(f"/job/{ticket}"))


def wait_until_running(server, ticket):
    wait_for(lambda: "Waiting" not in state(server, ticket)["text"])


def test_work_outlives_its_tab_and_every_page_process(site):
    ticket = ticket_for(site, endless(1))
    pages = serving_pages(site)
    assert (len(pages), set(pages) & set(computing(site))) == (2, set())
    for process in pages:
        process.kill()
    wait_for(lambda: all(map(has_ended, pages)))
    starting = wait_for(lambda: serving_pages(site))
    starting[0].kill()  # while it is still starting
    wait_for(lambda: state(site, ticket)["ended"])
    assert 'class="verdict"' in site.text(f"/analyze/{ticket}")


def test_cancel_stops_the_work_and_gives_the_input_back(site):
    ticket = ticket_for(site, endless(2))
    wait_until_running(site, ticket)
    with site.open(f"/job/{ticket}", b"", **BROWSER) as response:
        page = response.read().decode()
    assert "was cancelled" in page
    assert str(random_points(2, 16, 50, 2)) in page


def test_a_job_whose_process_is_silent_keeps_its_claim_and_holds_no_page_up(site):
    """Stopping the process silences it as a call that holds the interpreter does."""
    ticket = ticket_for(site, endless(6))
    wait_until_running(site, ticket)
    (process,) = computing(site)
    process.suspend()
    try:
        wait_for(lambda: "Finishing" in state(site, ticket)["text"])
        assert site.text("/health")
    finally:
        process.resume()
    wait_for(lambda: state(site, ticket)["ended"])
    assert 'class="verdict"' in site.text(f"/analyze/{ticket}")


@pytest.mark.parametrize("fault", ["deleted", "overwritten", "journal deleted"])
def test_a_damaged_store_is_made_again(site, fault):
    question = "/api/v1/analyze?points=00+01"
    answer = site.text(question)
    if fault == "overwritten":
        for name in ("store.sqlite3", "store.sqlite3-wal"):
            (site.data / name).write_bytes(b"not a database" * 1000)
    else:
        (site.data / ("store.sqlite3" if fault == "deleted" else "store.sqlite3-wal")).unlink()
    assert [site.text(question) for _ in range(4)] == [answer] * 4
    assert "Traceback" not in site.log.read_text()


def test_a_visitor_builds_a_slice_and_every_process_shows_it(site):
    query, token = "/query/?p=2&n=5&m=3-4", "t" * 32
    form = urlencode({"p": 2, "n": 5, "m": "3-4", "back": query, "csrfmiddlewaretoken": token})
    assert site.open("/build/", form.encode()).status == 403
    with site.open("/build/", form.encode(), Cookie=f"csrftoken={token}", **BROWSER) as response:
        assert "Building m = 3-4 for p = 2, n = 5" in " ".join(response.read().decode().split())
        ticket = "?" + response.url.partition("?")[2]
    wait_for(lambda: state(site, ticket)["ended"])
    assert site.open(f"/build/{ticket}").url == site.url + query
    for _ in range(4):
        assert json.loads(site.text("/api/v1/classes?p=2&n=5&m=3-4"))["count"] == 155 + 1240


def test_a_worker_killed_in_mid_computation_gives_a_message_and_is_replaced(site):
    ticket = ticket_for(site, endless(3))
    wait_until_running(site, ticket)
    with ThreadPoolExecutor(1) as pool:
        program = pool.submit(site.open, f"/api/v1/analyze?{endless(3)}")
        for process in computing(site):
            process.kill()
        with program.result() as response:
            assert response.status == 503
            assert "interrupted" in json.load(response)["detail"]
    assert "interrupted" in site.text(f"/analyze/{ticket}")
    assert json.loads(site.text("/api/v1/analyze?points=00+01+11"))["complete"]
    assert "Traceback" not in site.log.read_text()


def test_two_servers_are_one_site_and_leave_no_process_behind(data, tmp_path, database):  # noqa: F811
    """On PostgreSQL they share nothing else, like two machines."""
    other, options = tmp_path / "other" if database.settings else data, HURRIED | database.settings
    with (
        serving(data, "--workers", 1, **options) as one,
        serving(other, "--workers", 1, **options) as two,
    ):
        ticket = ticket_for(one, endless(4))
        wait_for(lambda: state(two, ticket)["ended"])
        assert 'class="verdict"' in two.text(f"/analyze/{ticket}")
        path = f"/api/v1/analyze?{endless(4)}&limit=1"
        first = json.loads(one.text(path))
        assert json.loads(two.text(f"{path}&stamp={first['stamp']}")) == first

        ticket = ticket_for(one, endless(5))
        wait_until_running(one, ticket)
        for server, end in ((one, psutil.Process.kill), (two, psutil.Process.terminate)):
            parent = psutil.Process(server.pid)
            family = [parent, *children(server)]
            end(parent)
            wait_for(lambda family=family: all(map(has_ended, family)), 60)
    assert list(other.glob("store.sqlite3*")) == []

    (data / "store.sqlite3").write_bytes(b"not a database" * 1000)
    with serving(data, "--workers", 1, **options) as again:
        wait_for(lambda: state(again, ticket)["ended"])
        with again.open(f"/analyze/{ticket}") as response:
            assert "site was restarted" in response.read().decode()
        assert again.text("/api/v1/analyze?points=00+11")
        assert "Traceback" not in again.log.read_text()
