"""Inserting millions of rows. `bulk_create` spends ten times longer making model objects."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.db import connection, models

from doems.algebra import Array

_BLOCK = 20_000


def rows_of(*columns: Array) -> Iterator[tuple[Any, ...]]:
    """The rows of arrays as Python values, without converting all at once."""
    for start in range(0, len(columns[0]), _BLOCK):
        yield from zip(*(c[start : start + _BLOCK].tolist() for c in columns), strict=True)


def insert(model: type[models.Model], rows: Iterable[Sequence[Any]]) -> None:
    """Each row holds a value for each of the model's columns, in their order."""
    quote = connection.ops.quote_name
    columns = [quote(str(field.column)) for field in model._meta.concrete_fields]
    table = f"{quote(model._meta.db_table)} ({', '.join(columns)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            values = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {table} VALUES ({values})", rows)  # type: ignore[arg-type]
