"""A data directory made by an earlier release opens whole, and can then hold studies.

The first two dumps are of a database after `createsuperuser`, `precompute -p 2 -n 2` and
`precompute -p 3 -n 3 -m 2`, and after a curator added one annotation, edited it, and deleted an
example. The third is of e6af37a, with the studies that `released-studies.json` describes. They
stand for what users hold, so they are never made again.
"""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.processes import doems
from tests.system.conftest import PASSWORD

DUMPS = {"b2bfa2f": "released-data.sql.gz", "e6f2712": "released-data-2.sql.gz"}
VISIT = f"""
from django.core.management import call_command
from django.test import Client
call_command("export_annotations")
print("\\f")
call_command("verify", sample=0)
client = Client(HTTP_HOST="localhost")
client.post("/admin/login/", {{"username": "curator", "password": "{PASSWORD}"}})
history = "/admin/equivclasses/annotation/%d/history/"
study = client.post("/api/v1/studies", {{"title": "Saved since", "table": "00 11"}}).json()["id"]
paths = ["/class/3.3.2.1/", "/api/v1/datasets?p=3&n=3&m=2", "/api/v1/studies/" + study]
for path in [*paths, history % 5, history % 1]:
    response = client.get(path)
    assert response.status_code == 200, path
    print(response.content.decode())
"""


STUDIES = Path(__file__).parent.parent / "library" / "released-studies.json"
VISIT_STUDIES = f"""
import json
from django.test import Client
client, seen = Client(HTTP_HOST="localhost"), {{}}
def text(path):
    response = client.get(path)
    assert response.status_code == 200, path
    return response.getvalue().decode()
for name, study in json.load(open({str(STUDIES)!r}, encoding="utf-8")).items():
    key, read_only = study["described"]["id"], study["described"]["read_only_id"]
    seen[name] = {{
        "described": json.loads(text("/api/v1/studies/" + key)),
        "file": text("/study/" + read_only + "/study.json"),
        "table": text("/study/" + read_only + "/table.csv"),
    }}
    added = client.post("/api/v1/studies/" + key + "/rounds", {{"table": study["filled_sheet"]}})
    seen[name]["rows"] = sum(each["rows"] for each in added.json()["rounds"])
print(json.dumps(seen))
"""


def restore(name, directory):
    dump = Path(__file__).with_name(name).read_bytes()
    with closing(sqlite3.connect(directory / "doems.sqlite3")) as database:
        database.executescript(gzip.decompress(dump).decode())


def test_studies_open_under_their_old_links_and_take_their_old_sheets(tmp_path):
    restore("released-data-3.sql.gz", tmp_path)
    doems(tmp_path, "migrate")
    seen = json.loads(doems(tmp_path, "shell", "-v", 0, "-c", VISIT_STUDIES).stdout)
    for name, released in json.loads(STUDIES.read_text("utf-8")).items():
        for part in ("described", "file", "table"):
            assert seen[name][part] == released[part], (name, part)
        earlier = sum(each["rows"] for each in released["described"]["rounds"])
        assert seen[name]["rows"] == earlier + released["new_rows"]


@pytest.mark.parametrize("release", DUMPS)
def test_it_opens_whole(tmp_path, release):
    restore(DUMPS[release], tmp_path)
    assert "Already built" in doems(tmp_path, "precompute", "-p", 3, "-n", 3, "-m", 2).stdout
    exported, pages = doems(tmp_path, "shell", "-v", 0, "-c", VISIT).stdout.split("\f")
    *examples, own = json.loads(exported)["annotations"]
    assert len(examples) == 3
    assert [(version["note"], version["edited_by"]) for version in own["history"]] == [
        ("first", "curator"),
        ("second\nline, ü", "curator"),
    ]
    for text in ("Verified 5 slices", "NF-κB → ΔNp63", '"count": 351', "Saved since", "Deleted"):
        assert text in pages
