import gzip
import http.client
import json
import re
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from doems.limits import MAX_FILE_BYTES
from tests.peers import ROOT
from tests.processes import doems, serving, started, wait_for
from tests.strategies import random_points

PUBLIC = {"DOEMS_HOSTS": "doems.example.org", "DOEMS_HTTPS": "1"}


def test_a_first_start_serves_the_catalogue_safely(server):
    assert json.loads(server.text("/health")) == {"status": "ok", "slices": 37}
    assert (server.data / "secret_key").stat().st_mode & 0o077 == 0
    with server.open("/no-such-page/?private=1") as response:
        assert (response.status, b"Page not found" in response.read()) == (404, True)
        assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert "GET '/no-such-page/' 404" in server.log.read_text()
    assert "private" not in server.log.read_text()


def test_static_files_are_compressed_and_cached(server):
    path = re.search(r'src="(/static/plotly/[^"]*)"', server.text("/statistics/"))[1]
    with server.open(path, Accept_Encoding="gzip") as response:
        assert "immutable" in response.headers["Cache-Control"]
        assert b"plotly.js" in gzip.decompress(response.read())


def test_concurrent_requests_get_their_own_answers(server):
    sets = [random_points(3, 4, 9, seed) for seed in range(3)] * 8

    def ask(points):
        return server.text(f"/api/v1/analyze?p=3&points={points}")

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(ask, sets)) == [ask(points) for points in sets[:3]] * 8


def test_abandoned_downloads_give_their_slots_back(server):
    def starts():
        with server.open("/query/datasets.csv?p=2&n=4") as response:
            return response.status == 200 and response.readline()

    for _ in range(5):
        assert wait_for(starts, 10).startswith(b"p,n,m,dataset")


def test_the_documented_set_up_is_clean_and_trusts_its_proxy(data):
    assert (
        "no issues" in doems(data, "check", "--deploy", "--fail-level", "WARNING", **PUBLIC).stdout
    )
    with serving(data, "--workers", 1, DOEMS_PROXY="localhost", **PUBLIC) as server:

        def status(path, host, scheme):
            connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
            headers = {"Host": host, "X-Forwarded-Proto": scheme, "X-Forwarded-For": "192.0.2.7"}
            connection.request("GET", path, headers=headers)
            return connection.getresponse().status

        assert status("/", "doems.example.org", "https") == 200
        assert status("/", "doems.example.org", "http") == 301
        assert status("/", "other.example.org", "https") == 400
        assert status("/health", "127.0.0.1", "http") == 200
        assert "192.0.2.7 GET '/' 200" in server.log.read_text()


def test_the_documented_proxy_passes_on_the_port_and_large_files(settings):
    manual = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    assert "proxy_set_header Host $http_host;" in manual
    most = int(re.search(r"client_max_body_size (\d+)m;", manual)[1]) << 20
    assert most > max(settings.MAX_REQUEST_BYTES, 10 * MAX_FILE_BYTES)


def test_a_broken_database_gives_a_proper_page(data):
    with serving(data, "--workers", 1) as server:
        doems(data, "migrate", "bases", "zero")
        with server.open("/") as response:
            assert (response.status, b"Something went wrong" in response.read()) == (500, True)
        assert server.open("/health").status == 503


def test_a_port_in_use_is_explained(server, tmp_path):
    port = server.url.rpartition(":")[2]
    assert "Cannot listen" in doems(tmp_path, "serve", "--port", port, status=1).stderr


@pytest.mark.parametrize("name", ["DOEMS_SECONDS", "DOEMS_HTTPS", "DATABASE_URL"])
def test_a_wrong_setting_is_explained(tmp_path, name):
    assert name in doems(tmp_path, "serve", status=1, **{name: "wrong"}).stderr


def test_the_workbench_needs_no_data_directory(tmp_path):
    (tmp_path / "file").touch()
    impossible = tmp_path / "file" / "data"
    assert "model bas" in doems(impossible, "analyze", "--points", "00 11").stdout
    assert "Cannot keep data" in doems(impossible, "serve", status=1).stderr


def test_ctrl_c_at_the_first_start_gives_one_line(tmp_path):
    """A terminal sends it to the whole group, and here the builder has only just been born."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
    log = tmp_path / "log"
    with log.open("w") as file, started(tmp_path, "serve", "--port", 0, log=file) as process:
        parent = psutil.Process(process.pid)
        wait_for(lambda: any(child.cpu_times().user > 0.2 for child in parent.children()))
        for each in [*parent.children(), parent]:
            each.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert log.read_text().endswith("Allow a minute.\n\nInterrupted.\n")


def test_ctrl_c_stops_an_endless_fan(tmp_path):
    endless = ["--points", random_points(2, 24, 200), "--seconds", "inf"]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
    with started(tmp_path, "analyze", *endless) as process:
        wait_for(lambda: psutil.Process(process.pid).cpu_times().user > 3)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
