"""Reading responses as a user's program would."""

import csv
import html
import io
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

EGFR = {"p": 2, "points": "000 001 011 100 110", "names": "Rkip, Kras, Raf1"}
TABLE = "A,B,A_next,B_next\n0,0,0,1\n1,1,1,0\n"
HOSTILE = "<img src=x onerror=a()>"


def content(response):
    assert response.status_code == 200
    return response.getvalue().decode()


def csv_rows(client, table, **query):
    return list(csv.DictReader(io.StringIO(content(client.get(f"/query/{table}.csv", query)))))


def visible_text(response):
    markup = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def error_beside(response, field):
    found = re.search(f'id="id_{field}_error"[^>]*>([^<]*)', response.content.decode())
    return found and html.unescape(found[1])


def command(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


def upload(data):
    return SimpleUploadedFile("table.csv", data)


def first_link(response, start):
    return html.unescape(re.search(f'href="({re.escape(start)}[^"]*)"', content(response))[1])
