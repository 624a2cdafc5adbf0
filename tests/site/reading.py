"""Reading responses as a user's program would."""

import csv
import html
import io
import re

from django.core.management import call_command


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
