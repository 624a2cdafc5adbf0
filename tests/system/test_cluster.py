"""A cluster with a worker of another release, and one whose scheduler is lost."""

import shutil
import socket
import sys
from contextlib import ExitStack

import pytest
from distributed import Client

from tests.peers import ROOT
from tests.processes import doems, started, wait_for

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
LONG_CENSUS = ["census", "-p", 2, "-n", 5, "-m", 16]


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        with socket.create_server(("127.0.0.1", 0)) as spare:
            port = spare.getsockname()[1]
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self.dask("scheduler", "--port", port)

    def dask(self, *arguments, code=ROOT):
        where = {"program": [sys.executable, "-m", "dask"], "cwd": self.folder}
        return self.stack.enter_context(
            started(self.folder, *arguments, *LOCAL, **where, PYTHONPATH=str(code))
        )

    def add_worker(self, code=ROOT):
        self.dask("worker", self.address, "--no-nanny", "--nthreads", 1, code=code)

    def census_under_way(self):
        log = self.stack.enter_context((self.folder / "log").open("w"))
        census = self.stack.enter_context(
            started(self.folder, *LONG_CENSUS, "--scheduler", self.address, log=log)
        )
        with Client(self.address, timeout=60) as client:
            wait_for(lambda: any(client.processing().values()) or census.poll())
        return census

    def complaint_of(self, census):
        assert census.wait(120) == 1
        log = (self.folder / "log").read_text()
        assert "Traceback" not in log
        return log


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


def test_a_worker_of_another_release_is_refused_whenever_it_joins(cluster, tmp_path):
    other = shutil.copytree(ROOT / "doems", tmp_path / "other" / "doems")
    with (other / "limits.py").open("a") as file:
        file.write("MAX_M = 511\n")
    cluster.add_worker()
    census = cluster.census_under_way()
    cluster.add_worker(other.parent)
    assert "does not have this release" in cluster.complaint_of(census)
    again = doems(tmp_path, *LONG_CENSUS, "--scheduler", cluster.address, status=1)
    assert "does not have this release" in again.stderr


def test_a_lost_scheduler_is_explained(cluster):
    cluster.add_worker()
    census = cluster.census_under_way()
    cluster.scheduler.kill()
    assert f"scheduler at {cluster.address} was lost" in cluster.complaint_of(census)
