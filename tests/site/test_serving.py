import errno
from contextlib import ExitStack

import pytest
from django.db import OperationalError

from doems_site import environment, views
from doems_site.serving import disk, slots, store
from tests.site.reading import content


def test_when_the_slots_are_full_only_heavy_work_is_refused(client, settings):
    store.clear()
    with ExitStack() as stack:
        for _ in range(settings.COMPUTING_SLOTS):
            stack.enter_context(slots.computing.take())
        for _ in range(settings.DOWNLOAD_SLOTS):
            stack.enter_context(slots.downloading.take())
        heavy = ["/analyze/?points=01", "/api/v1/fit?example=lac-operon", "/class/2.9.1.1/"]
        for path in [*heavy, "/query/datasets.csv?p=2&n=4"]:
            response = client.get(path)
            assert (response.status_code, response["Retry-After"]) == (503, "10")
        for path in ("/", "/analyze/", "/class/2.3.5.6/", "/query/classes.csv?p=2&n=3"):
            assert content(client.get(path))
    assert content(client.get(heavy[0]))


def test_a_full_disk_refuses_new_work_and_nothing_else(client, monkeypatch):
    store.clear()
    kept = content(client.get("/api/v1/analyze?points=00+11"))
    monkeypatch.setattr(disk, "_free_bytes", lambda: 0)
    page, route = client.get("/analyze/?points=01"), client.get("/api/v1/analyze?points=01")
    assert (page.status_code, route.status_code) == (507, 507)
    assert "disk is full" in route.json()["detail"]
    health = client.get("/health")
    assert (health.status_code, health.json()) == (507, {"status": "the disk is full"})
    assert content(client.get("/api/v1/analyze?points=00+11")) == kept
    assert content(client.get("/query/?p=2&n=3"))


class PostgreSQLDiskFullError(Exception):
    sqlstate = "53100"


@pytest.mark.parametrize("cause", [OSError(errno.ENOSPC, "full"), PostgreSQLDiskFullError()])
def test_a_write_that_finds_no_room_gets_507(client, monkeypatch, cause):
    def fail():
        raise OperationalError from cause

    monkeypatch.setattr(views, "introduction", fail)
    assert client.get("/").status_code == 507


def test_the_reserve_is_lent_only_when_it_is_needed(settings, monkeypatch):
    settings.STUDY_MEGABYTES, reserve = 1, settings.DATA_DIR / "reserve"
    disk.set_room_aside()
    with disk.room_to_delete():
        assert reserve.stat().st_size == 2**21
    monkeypatch.setattr(disk, "_free_bytes", lambda: 0 if reserve.exists() else 2**21)
    with disk.room_to_delete():
        assert not reserve.exists()
    assert reserve.stat().st_size == 2**21


@pytest.mark.parametrize(
    ("given", "trusted"),
    [
        ("localhost", "127.0.0.1"),
        ("::ffff:192.0.2.7", "192.0.2.7"),
        ("[::1]", "::1"),
        ("192.0.2.1, 192.0.2.9/24", "192.0.2.0/24"),
    ],
)
def test_a_proxy_is_known_by_its_address_however_it_is_written(monkeypatch, given, trusted):
    monkeypatch.setenv("DOEMS_PROXY", given)
    assert trusted in environment.trusted_proxies()


def test_a_proxy_that_is_not_trusted_is_told_so_and_not_redirected_for_ever(client, settings):
    settings.HTTPS = settings.SECURE_SSL_REDIRECT = True
    response = client.get("/", HTTP_X_FORWARDED_PROTO="https")
    assert (response.status_code, b"DOEMS_PROXY" in response.content) == (400, True)
