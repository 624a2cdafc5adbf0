"""GraphPad Prism's .pzfx files, in which each data set has subcolumns of replicates."""

from itertools import zip_longest
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from doems.errors import InputError
from doems.reading.cells.sheet import check_rectangle

EXPORT = "In Prism, choose File, Export, and save the data table as CSV or text."


def is_prism(data: bytes) -> bool:
    return data[:100].lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<" and b"<GraphPadPrism" in data[:2000]


def prism_book(data: bytes, wanted: str) -> dict[str, Any]:
    """Its tables' names, and the name and rows of the one wanted, as for a workbook."""
    from defusedxml.ElementTree import fromstring

    try:
        root = fromstring(data.lstrip())
    except (ParseError, ValueError, LookupError):
        raise InputError(f"The Prism file is damaged. {EXPORT}") from None
    found = [*root.iterfind("{*}Table"), *root.iterfind("{*}HugeTable")]
    tables = [table for table in found if table.find(".//{*}d") is not None]
    if not tables:
        raise InputError(f"The Prism file holds no table of data that can be read. {EXPORT}")
    names = [_title(table) or f"Table {k}" for k, table in enumerate(tables, 1)]
    for number, (name, table) in enumerate(zip(names, tables, strict=True), 1):
        if wanted.lower() in ("", name.lower(), str(number)):
            return {"sheets": names, "name": name, "rows": _rows(table)}
    return {"sheets": names, "name": None, "rows": []}


def _rows(table: Element) -> list[str]:
    # In the other formats, a mean comes first, and its error and count after it.
    most = None if table.get("YFormat", "replicates") == "replicates" else 1
    columns = []
    for kind, count in (("RowTitlesColumn", 1), ("XColumn", 1), ("YColumn", most)):
        for column in table.iterfind(f"{{*}}{kind}"):
            for subcolumn in column.findall("{*}Subcolumn")[:count]:
                cells = ["" if d.get("Excluded") == "1" else _text(d) for d in subcolumn]
                columns += [[_title(column), *cells]] * any(cells)
    check_rectangle(max(map(len, columns), default=0), len(columns))
    return list(map("\0".join, zip_longest(*columns, fillvalue="")))


def _title(element: Element) -> str:
    return "".join(map(_text, element.findall("{*}Title")))


def _text(element: Element) -> str:
    return "".join(element.itertext()).strip()
