"""The column that gives each row of a sheet an identifier, such as KQZ-09.

The letters stand for the batch in which the row was first written, and the number is its place in
that sheet. The letters come from the sheet's content: one plan always has the same identifiers, and
two plans that continue the same table have different ones.
"""

from collections import Counter
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from doems.reading.layout.headings import ID_TITLE
from doems.reading.records import Records

# No three of these spell a month or an exponent, which a spreadsheet would turn into a number.
_LETTERS = "BCDFGHJKMNPQSTVWXZ"

Rows = Sequence[Sequence[Any]]
CleanTable = tuple[list[str], list[list[Any]]]


def with_identifiers(header: Sequence[str], rows: Rows, earlier: Sequence[str] = ()) -> CleanTable:
    """The sheet with a column of identifiers, which comes last but for any responses.

    Its first rows were done already, and have the identifiers in `earlier`. The rest are new.

    >>> with_identifiers(["A", "A_next"], [[0, 1], [1, ""]], earlier=["KQZ-01"])
    (['A', 'A_next', 'ID [id]'], [[0, 1, 'KQZ-01'], [1, '', 'TPS-02']])
    """
    batch = _new_batch([header, *rows], taken=set(map(batch_of, earlier)))
    identifiers = [*earlier, *(f"{batch}-{k + 1:02}" for k in range(len(earlier), len(rows)))]
    place = len(header)
    while place and header[place - 1].endswith(" [response]"):
        place -= 1
    return [*header[:place], ID_TITLE, *header[place:]], [
        [*row[:place], identifier, *row[place:]]
        for row, identifier in zip(rows, identifiers, strict=True)
    ]


def identifiers_of(records: Records) -> list[str]:
    """An identifier for each row that was done, which is the same in every sheet of this table.

    A study can thus recognise its first table in any sheet that continues it. A row that was
    copied at the bench, identifier and all, gets a suffix: KQZ-09.2.
    """
    given = [row.identifier for row in records.rows if row.number]
    batch = "" if all(given) else batch_for(records, taken=set(map(batch_of, given)))
    seen: Counter[str] = Counter()
    identifiers = []
    for number, identifier in enumerate(given, 1):
        seen[identifier] += 1
        suffix = f".{seen[identifier]}" if seen[identifier] > 1 else ""
        identifiers.append(identifier + suffix if identifier else f"{batch}-{number:02}")
    return identifiers


def batch_for(records: Records, taken: set[str]) -> str:
    """Letters for a table's own rows. They do not depend on where its measurements are cut."""
    content = []
    for row in records.rows:
        if row.number:
            cells = zip(
                row.inputs + row.outputs, row.measured_inputs + row.measured_outputs, strict=True
            )
            values = [level if value is None else value for level, value in cells]
            content.append([row.run, row.time, sorted(row.holds), values, row.labels])
    return _new_batch(content, taken)


def batch_of(identifier: str) -> str:
    return identifier.partition("-")[0]


def _new_batch(content: Rows, taken: set[str]) -> str:
    digest = sha256("\n".join(",".join(map(str, row)) for row in content).encode()).digest()
    # A table with thousands of batches could use up the short names, so each try is longer.
    letters = "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest)
    return next((letters[:k] for k in range(3, len(letters)) if letters[:k] not in taken), letters)
