"""The store's bounds and repairs, in the database that is under test."""

import os
import threading
from types import SimpleNamespace

import pytest

from doems_site.serving import claims, housekeeping, jobs, storage, store
from tests.processes import wait_for

ON_POSTGRESQL = os.environ.get("DATABASE_URL", "").startswith("postgres")


@pytest.fixture(autouse=True)
def _empty_store(monkeypatch):
    if ON_POSTGRESQL:
        monkeypatch.setattr(storage, "backend", storage._PostgreSQL())
    store.clear()
    yield
    storage.start_afresh()


@pytest.fixture
def no_copies(monkeypatch):
    monkeypatch.setattr(store, "_MOST_COPIES", 0)


def test_the_first_to_put_a_key_has_it():
    store.put("key", 1)
    store.put("key", 2)
    assert store.get("key") == 1
    store.put("key", 3, replace=True)
    assert store.get("key") == 3


def test_tidying_takes_no_copy_away_from_those_who_are_sharing_it():
    store.put("key", [1])
    first = store.get("key")
    housekeeping.tidy()
    assert store.get("key") is first


def test_the_values_used_longest_ago_make_way_after_a_grace(settings, monkeypatch):
    settings.KEPT_MEGABYTES = 2.5
    for key, megabytes in {"first": 1, "second": 1, "third": 1, "huge": 3}.items():
        store.put(key, bytes(megabytes << 20))
    store.tidy()
    assert store.has("huge")
    monkeypatch.setattr(store, "GRACE_SECONDS", 0)
    store.get("first")
    store.tidy()
    assert set(store.entries.items()) == {"first", "third"}
    assert len(store.values.items()) == 2


def test_old_values_leave_no_trace_even_if_their_entry_was_never_written(settings, monkeypatch):
    monkeypatch.setattr(store, "kept_seconds", lambda: 0)
    store.put("key", b"unpublished" * 1000)
    store.put("lost", b"unpublished")
    store.entries.delete("lost")
    housekeeping.tidy()
    assert store.values.items() == store.entries.items() == {}
    files = list(settings.DATA_DIR.glob("store.sqlite3*"))
    # Closing a file here would free SQLite's locks on it, so the store is made afresh afterwards.
    assert ON_POSTGRESQL or not any(b"unpublished" in file.read_bytes() for file in files)


def test_old_values_go_without_a_visit(monkeypatch):
    monkeypatch.setattr(housekeeping, "_PAUSE_SECONDS", 0.01)
    housekeeping.start.__wrapped__()
    store.put("key", 1)
    monkeypatch.setattr(store, "kept_seconds", lambda: 0)
    wait_for(lambda: not store.values.items(), 20)


def test_a_damaged_value_can_be_put_again(no_copies):
    store.put("key", bytes(1000))
    name = store.entries.get("key").name
    damaged = bytearray(storage.packed(bytes(1000)))
    damaged[500] = 1
    store.values.use(lambda huey: huey.put_data(name, bytes(damaged)))
    assert store.get("key") is None
    store.put("key", bytes(1000))
    assert store.get("key") == bytes(1000)


def test_a_dropped_table_is_made_again():
    table = "doems_store_kv" if ON_POSTGRESQL else "kv"
    store.values.use(lambda huey: huey.sql(f"DROP TABLE {table}"))
    assert jobs.run(abs, -2) == 2


def test_a_damaged_job_in_the_queue_holds_no_other_up():
    storage.Section("queue").use(lambda huey: huey.enqueue(b"no job"))
    assert jobs.run(abs, -2) == 2


go_on = threading.Event()


def wait_to_go_on():
    return go_on.wait(60)


def test_another_machine_trusts_a_job_only_while_its_lease_is_renewed(settings, monkeypatch):
    go_on.clear()
    job = jobs.start("key", wait_to_go_on)
    try:
        report = wait_for(lambda: claims.notes.get(f"{job.id}-report"), 20)
        later = report.began + 3600
        with monkeypatch.context() as patch:
            patch.setattr(claims, "time", SimpleNamespace(time=lambda: later))
            assert jobs.under_way("key") == job  # here its lock is enough
            claims.tidy()
            patch.setattr(claims, "_runs_here", lambda job: None)
            assert jobs.under_way("key") == job
            later += 3600
            assert jobs.under_way("key") is None
    finally:
        go_on.set()
    wait_for(lambda: not claims.has_claim(job), 20)
    claims.tidy()
    assert claims.notes.items() == {}
    assert not list(settings.DATA_DIR.glob("locks/job-*"))
