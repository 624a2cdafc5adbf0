"""The manual under /help/, and the links that lead into it."""

import html
import re
import shlex
from urllib.parse import urldefrag, urljoin

import pytest

from tests.peers import ROOT
from tests.site.reading import command, content, visible_text

DOCS = sorted((ROOT / "docs").glob("*.md"))
WORKBENCH = ["design", "analyze", "next", "infer", "screen", "fit", "study"]


def broken(client, addresses):
    found = []
    for address in addresses:
        path, anchor = urldefrag(address)
        response = client.get(path)
        if response.status_code != 200 or (anchor and f'id="{anchor}"' not in content(response)):
            found.append(address)
        response.getvalue()  # closes a file
    return found


def test_every_file_of_docs_is_a_page_that_the_front_page_lists(client):
    front = content(client.get("/help/")).partition("<article>")[2]
    for path in DOCS:
        title = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        assert title in visible_text(client.get(f"/help/{path.stem}/"))
        assert f'href="/help/{path.stem}/"' in front


def test_links_and_pictures_within_the_manual_lead_somewhere(client):
    addresses = set()
    for page in ["/help/", *(f"/help/{path.stem}/" for path in DOCS)]:
        article = content(client.get(page)).partition("<article>")[2].partition("</article>")[0]
        assert not re.search('<img (?![^>]*src=")|<a>(?!MIT)', article), page
        targets = re.findall(r' (?:href|src)="([/#][^"]*)"', article)
        addresses.update(urljoin(page, html.unescape(target)) for target in targets)
    assert {"/help/images/fan.png", "/egfr/"} <= addresses
    assert broken(client, addresses) == []


def test_the_sections_that_templates_name_exist(client):
    text = "".join(path.read_text("utf-8") for path in (ROOT / "templates").rglob("*.html"))
    named = re.findall(r'(?:{% block manual %}|"/help/)([\w/#-]+)', text)
    assert broken(client, {f"/help/{section}" for section in named}) == []


@pytest.mark.parametrize("page", ["query", "class/2.3.5.6", "statistics", "egfr", *WORKBENCH])
def test_each_page_links_to_its_section(client, page):
    assert re.search(r'href="/help/\w+/[^"]*">Help<', content(client.get(f"/{page}/")))


@pytest.mark.parametrize("address", ["nothing/", "images/nothing.png", "docs/code.md"])
def test_only_the_manuals_own_files_are_served(client, address):
    assert client.get(f"/help/{address}").status_code == 404


def test_the_readmes_query_and_first_commands(client, monkeypatch):
    monkeypatch.chdir(ROOT)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    query = re.search(r"8000(/query/[^)]*)", readme)[1]
    assert "32 data sets in 4 classes" in visible_text(client.get(query))
    lines = re.findall("^doems (.*)", readme, re.MULTILINE)
    words = ["D-efficiency", "esolution", "depends on", "knock out", "Gröbner basis"]
    for line, word in zip(lines, words, strict=True):
        assert word in command(*shlex.split(line))


def test_the_terms_that_templates_name_are_in_the_glossary(client):
    text = "".join(path.read_text("utf-8") for path in (ROOT / "templates").rglob("*.html"))
    terms = set(re.findall(r'{% term "([\w-]+)"', text))
    assert terms <= set(re.findall(r'<dt id="([\w-]+)"', content(client.get("/glossary/"))))
