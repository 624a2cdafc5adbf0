"""Builds that are killed, doubled, or spread over a cluster."""

import json
import shutil
import socket
import sqlite3
import sys
from contextlib import ExitStack, closing

import pytest

from tests.peers import ROOT
from tests.processes import doems, started, wait_for

SLICES = ["-p", 3, "-n", 3, "-m", "6-8"]
# Runs a command, and dies without any clean-up just after the given call of a function.
DYING = """
import importlib, os, sys, django
from django.core.management import call_command
os.environ["DJANGO_SETTINGS_MODULE"] = "doems_site.settings"
django.setup()
place, name, left = importlib.import_module(sys.argv[1]), sys.argv[2], int(sys.argv[3])
real = getattr(place, name)
def dying(*arguments):
    global left
    real(*arguments)
    left -= 1
    if not left:
        os._exit(9)
setattr(place, name, dying)
call_command(*sys.argv[4:])
"""


def query(data, sql):
    with closing(sqlite3.connect(data / "doems.sqlite3")) as database:
        return database.execute(sql).fetchall()


def digests(data):
    return query(data, "SELECT slice_id, digest FROM bases_searchindex ORDER BY 1")


@pytest.fixture(scope="module")
def undisturbed(built, tmp_path_factory):
    directory = shutil.copytree(built, tmp_path_factory.mktemp("undisturbed") / "data")
    doems(directory, "precompute", *SLICES, "--workers", 1)
    return digests(directory)


def test_a_build_survives_being_killed_again_and_again(data, undisturbed):
    annotations = query(data, "SELECT * FROM equivclasses_annotation")
    assert len(annotations) == 4
    for point, flags, visible in [
        (("doems.enumeration.runner", "_save", 1), [], 0),
        (("equivclasses.building", "insert", 1), [], 0),
        (("bases.building", "insert", 1), [], 0),
        (("bases.building", "insert", 4), [], 1),
        (("bases.building", "insert", 1), ["--rebuild"], 1),
    ]:
        dying = (sys.executable, "-c", DYING, *map(str, point))
        doems(data, "precompute", *SLICES, *flags, program=dying, cwd=ROOT, status=9)
        assert len(digests(data)) == 37 + visible
        assert query(data, "SELECT * FROM equivclasses_annotation") == annotations
    assert "Verified 1 slice" in doems(data, "verify", *SLICES, "--sample", 0).stdout
    doems(data, "precompute", *SLICES)
    assert digests(data) == undisturbed
    assert "Verified 3 slices" in doems(data, "verify", *SLICES, "--sample", 1).stdout


def test_a_build_by_families_carries_on_from_its_saved_chunks(data):
    by_families = ("precompute", "-p", 2, "-n", 5, "-m", 9, "--check", 1, "--workers", 1)
    dying = (sys.executable, "-c", DYING, "doems.enumeration.runner", "_save", "1")
    doems(data, *by_families, program=dying, cwd=ROOT, status=9)
    assert len(list(data.glob("chunks/*/*/*.npz"))) == 1
    # The slice has two chunks, so a run that saved both would die too.
    doems(data, *by_families, program=(*dying[:-1], "2"), cwd=ROOT)
    assert len(digests(data)) == 37 + 1


def test_two_first_builds_at_once(built, tmp_path):
    with started(tmp_path, "precompute") as one, started(tmp_path, "precompute") as other:
        assert (one.wait(300), other.wait(300)) == (0, 0)
    assert digests(tmp_path) == digests(built)
    assert query(tmp_path, "SELECT count(*) FROM equivclasses_annotation") == [(4,)]


def test_a_cluster_that_loses_a_worker_gives_the_same_results(data, tmp_path, undisturbed):
    from distributed import Client

    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    dask = {"program": [sys.executable, "-m", "dask"], "cwd": tmp_path, "PYTHONPATH": str(ROOT)}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments, **options):
            return stack.enter_context(started(data, *arguments, **options))

        start("scheduler", "--port", port, *local, **dask)
        joining = ["worker", address, *local, "--no-nanny", "--nthreads", 1]
        workers = {name: start(*joining, "--name", name, **dask) for name in ("one", "other")}
        client = stack.enter_context(Client(address, timeout=60))
        client.wait_for_workers(2, timeout=60)
        known = client.scheduler_info()["workers"]
        build = start("precompute", *SLICES, "--scheduler", address, log=None)

        def busy():
            assert build.poll() is None
            return [known[at]["name"] for at, tasks in client.processing().items() if tasks]

        workers[wait_for(busy)[0]].kill()
        assert build.wait(300) == 0
        assert digests(data) == undisturbed
        space = ["-p", 2, "-n", 5, "-m", 9, "--scheduler", address]
        census = doems(data, "census", *space, "--format", "json").stdout
        assert "Built 1 slice" in doems(data, "precompute", *space, "--check", 1).stdout
    shipped = json.loads((ROOT / "fixtures" / "census-2.5.json").read_text())
    assert json.loads(census)["slices"] == shipped["slices"][8:9]
