"""Clients that stop reading, send too much, or come in a crowd."""

import socket
import threading
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from itertools import repeat

import pytest
from django.http import HttpResponse
from django.urls import path
from waitress import wasyncore

from doems.limits import MAX_FILE_BYTES
from doems_site.serving import slots
from doems_site.serving.downloads import download
from doems_site.serving.server import server_on
from tests.processes import wait_for

MEGABYTE = "x" * 2**20
waiting, go_on = [], threading.Event()


def wait(request):
    with slots.workbench_request(), slots.answering.lent():
        waiting.append(request)
        return HttpResponse(go_on.wait(60))


urlpatterns = [
    path("api/long", lambda request: download(repeat(MEGABYTE), "x.csv", long=True)),
    path("api/wait", wait),
    path("api/page", lambda request: HttpResponse()),
]


@pytest.fixture
def send(settings, monkeypatch):
    """Sends a request to our server, which runs in this process with the routes above."""
    settings.ROOT_URLCONF, settings.ALLOWED_HOSTS = __name__, ["127.0.0.1"]
    monkeypatch.setattr(slots, "crowd", slots.Crowd())
    listener = socket.socket()
    listener.bind(("127.0.0.1", 0))
    server = server_on(listener, silent_seconds=2)
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    with ExitStack() as clients:

        def request(route):
            connection = HTTPConnection(*listener.getsockname(), timeout=30)
            clients.enter_context(closing(connection)).request("GET", f"/api/{route}")
            return connection

        yield request
    wait_for(lambda: not server.active_channels, 20)
    server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
    loop.join(10)
    server.task_dispatcher.shutdown()


def test_a_client_that_stops_reading_loses_its_download_slot(send, settings):
    def start():
        return send("long").getresponse()

    reader, *stalled = (start() for _ in range(settings.DOWNLOAD_SLOTS))
    assert {response.status for response in [reader, *stalled]} == {200}
    assert start().status == 503
    wait_for(lambda: reader.read(2**20) and start().status == 200, 20)
    assert len(reader.read(2**25)) == 2**25


def test_a_crowd_that_waits_for_a_result_leaves_threads_for_pages(send, settings):
    crowd = [send("wait") for _ in range(settings.COMPUTING_SLOTS + slots.MOST_WAITING)]
    try:
        wait_for(lambda: len(waiting) == len(crowd), 20)
        assert send("page").getresponse().status == 200
    finally:
        go_on.set()
    assert {connection.getresponse().status for connection in crowd} == {200}


def test_ten_times_the_limit_still_gets_our_message(server):
    pieces = 10 * MAX_FILE_BYTES >> 20
    for length in ({"Content_Length": str(pieces << 20)}, {}):  # the second goes in chunks
        with server.open("/fit/", repeat(MEGABYTE.encode(), pieces), **length) as response:
            assert response.status == 413
            assert f"the limit is {MAX_FILE_BYTES >> 20} MB" in response.read().decode()
