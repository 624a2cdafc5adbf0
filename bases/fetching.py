"""Rows for the queries that every catalogue page makes."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import connection


def sorted_rows(columns: str, source: str, values: Sequence[int | str] = ()) -> list[Sequence[Any]]:
    """The rows of `SELECT columns FROM source`, ascending. Columns hold integers or text.

    The ORM takes several times longer to compose such a query than the database takes to run it.
    """
    with connection.cursor() as cursor:
        if connection.vendor != "sqlite":
            cursor.execute(f"SELECT {columns} FROM {source}", values)
            return sorted(cursor.fetchall())
        # sqlite3 gives up the interpreter at each row, and then waits for any busy thread.
        cursor.execute(f"SELECT json_group_array(json_array({columns})) FROM {source}", values)
        return sorted(json.loads(cursor.fetchone()[0]))
