"""These tests run the product in processes of its own."""

import shutil
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.peers import ROOT, program
from tests.processes import doems, serving

PASSWORD = "a password for tests only"
# What a first start does, so that the servers of later tests need not.
PREPARE = """
from doems_site.cli import main
main()
from doems_site.serving.static_files import collect_if_stale
collect_if_stale()
"""


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A data directory with the default catalogue. Copy it to change it."""
    directory = tmp_path_factory.mktemp("built")
    doems(directory, "precompute", program=(sys.executable, "-c", PREPARE), cwd=ROOT)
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
    # However slow the machine, a browser gets its answer and not a progress page.
    with serving(directory, DOEMS_WAIT_SECONDS="120") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture(scope="module")
def context(browser, server):
    """Shared, since a new one costs a second and has nothing cached."""
    context = browser.new_context(base_url=server.url)
    # The server gives its address before its workers have loaded their kernels, so on a busy
    # machine the first page can take longer than the half minute that Playwright allows.
    context.set_default_navigation_timeout(120_000)
    return context


@pytest.fixture
def page(context, server):
    """Fails the test on a script error, a blocked resource, or a request to another host."""
    page, problems = context.new_page(), []
    page.on("pageerror", problems.append)
    page.on("console", lambda m: "Content Security" in m.text and problems.append(m.text))
    own = (server.url, "data:", "blob:")
    page.on("request", lambda r: r.url.startswith(own) or problems.append(r.url))
    yield page
    for each in context.pages:
        each.close()
    context.clear_cookies()
    assert problems == []
