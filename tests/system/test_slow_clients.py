"""Clients that stop reading, or send too much."""

import socket
import threading
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from itertools import repeat

from django.urls import path
from waitress import wasyncore

from doems.limits import MAX_FILE_BYTES
from doems_site.serving.downloads import download
from doems_site.serving.server import server_on
from tests.processes import wait_for

MEGABYTE = "x" * 2**20
urlpatterns = [path("api/long", lambda request: download(repeat(MEGABYTE), "x.csv", long=True))]


@contextmanager
def impatient_server():
    listener = socket.socket()
    listener.bind(("127.0.0.1", 0))
    server = server_on(listener, silent_seconds=2)
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    try:
        yield listener.getsockname()
        wait_for(lambda: not server.active_channels, 20)
    finally:
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        loop.join(10)
        server.task_dispatcher.shutdown()


def test_a_client_that_stops_reading_loses_its_download_slot(settings):
    settings.ROOT_URLCONF, settings.ALLOWED_HOSTS = __name__, ["127.0.0.1"]
    with impatient_server() as address, ExitStack() as clients:

        def start():
            connection = clients.enter_context(closing(HTTPConnection(*address, timeout=30)))
            connection.request("GET", "/api/long")
            return connection.getresponse()

        reader, *stalled = (start() for _ in range(settings.DOWNLOAD_SLOTS))
        assert {response.status for response in [reader, *stalled]} == {200}
        assert start().status == 503
        wait_for(lambda: reader.read(2**20) and start().status == 200, 20)
        assert len(reader.read(2**25)) == 2**25


def test_ten_times_the_limit_still_gets_our_message(server):
    pieces = 10 * MAX_FILE_BYTES >> 20
    for length in ({"Content_Length": str(pieces << 20)}, {}):  # the second goes in chunks
        with server.open("/fit/", repeat(MEGABYTE.encode(), pieces), **length) as response:
            assert response.status == 413
            assert f"the limit is {MAX_FILE_BYTES >> 20} MB" in response.read().decode()
