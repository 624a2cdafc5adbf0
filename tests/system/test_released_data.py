"""A data directory made by release 1.0.0 opens whole.

released-data.sql.gz is a dump of its database after `createsuperuser`, `precompute -p 2 -n 2` and
`precompute -p 3 -n 3 -m 2`, and after a curator added one annotation, edited it, and deleted an
example. It stands for what users hold, so it is never made again.
"""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

from tests.processes import doems
from tests.system.conftest import PASSWORD

DUMP = Path(__file__).parent / "released-data.sql.gz"
VISIT = f"""
from django.test import Client
client = Client(HTTP_HOST="localhost")
client.post("/admin/login/", {{"username": "curator", "password": "{PASSWORD}"}})
history = "/admin/equivclasses/annotation/%d/history/"
for path in ["/class/3.3.2.1/", "/api/v1/datasets?p=3&n=3&m=2", history % 5, history % 1]:
    response = client.get(path)
    assert response.status_code == 200, path
    print(response.content.decode())
"""


def test_it_opens_whole(tmp_path):
    with closing(sqlite3.connect(tmp_path / "doems.sqlite3")) as database:
        database.executescript(gzip.decompress(DUMP.read_bytes()).decode())
    assert "Already built" in doems(tmp_path, "precompute", "-p", 3, "-n", 3, "-m", 2).stdout
    assert "Verified 5 slices" in doems(tmp_path, "verify", "--sample", 0).stdout
    *examples, own = json.loads(doems(tmp_path, "export_annotations").stdout)["annotations"]
    assert len(examples) == 3
    assert [(version["note"], version["edited_by"]) for version in own["history"]] == [
        ("first", "curator"),
        ("second\nline, ü", "curator"),
    ]
    pages = doems(tmp_path, "shell", "-c", VISIT).stdout
    assert all(text in pages for text in ("NF-κB → ΔNp63", '"count": 351', "Deleted"))
