"""Saving a study and adding to it, as a browser or a program would."""

import csv
import html
import io
import re
from itertools import repeat

from doems.exports import csv_text
from tests.site.reading import content, upload

HEADER = "A,B,C,C_next\n"
FIRST = HEADER + "0,0,0,0\n0,1,0,0\n1,1,0,1\n"
MORE = "1,0,1,0\n1,1,1,1\n1,0,0,0\n0,1,1,0\n"
API = "/api/v1/studies"


def saved(client, table=FIRST, **given):
    response = client.post(API, {"title": "Kinases", "table": table, **given})
    assert response.status_code == 200, response.content
    return response.json()


def add(client, key, table=HEADER + MORE):
    return client.post(f"{API}/{key}/rounds", {"file": upload(table.encode())})


def press(client, page, label, **typed):
    """Post the form that holds this button, as a browser would."""
    form = next(f for f in re.findall(r"<form.*?</form>", content(page), re.S) if label in f)
    hidden = re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', form)
    data = {name: html.unescape(value) for name, value in hidden}
    action = re.search('action="([^"]*)"', form)
    return client.post(
        action[1] if action else page.request["PATH_INFO"], data | typed, follow=True
    )


def filled(sheet, values=None):
    """With the next of the values, or 1, in every empty cell that awaits an outcome."""
    values = values or repeat("1")
    header, *rows = csv.reader(io.StringIO(sheet))
    holds = ("knockout", "overexpressed")
    cells = (
        [c or ("" if t in holds else next(values)) for t, c in zip(header, row, strict=True)]
        for row in rows
    )
    return "".join(csv_text(header, cells))


def key_of(page):
    return page.redirect_chain[-1][0].split("/")[2]
