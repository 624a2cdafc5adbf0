"""These tests run the product in processes of its own."""

import shutil

import pytest

from tests.processes import doems, serving

PASSWORD = "a password for tests only"


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A data directory with the default catalogue. Copy it to change it."""
    directory = tmp_path_factory.mktemp("built")
    doems(directory, "precompute")
    return directory


@pytest.fixture
def data(built, tmp_path):
    return shutil.copytree(built, tmp_path / "data")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A first start, with one curator."""
    directory = tmp_path_factory.mktemp("server")
    account = ["--noinput", "--username", "curator", "--email", ""]
    doems(directory, "createsuperuser", *account, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
    with serving(directory) as running:
        yield running
