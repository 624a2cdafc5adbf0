"""What calamine does not tell of a sheet: stale formulas, error cells, and what is hidden."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from zipfile import ZipFile

from doems.errors import InputError
from doems.limits import MAX_CELLS, MAX_LINES
from doems.wording import listing, rows_text

_BOOK = "xl/workbook.xml"


def _tag(name: str) -> bytes:
    """An opening tag with any prefix. The group holds its attributes."""
    return rb"<(?:\w+:)?" + name.encode() + rb"\b([^<>]*+)>"


_VALUE = rb"\s*+(?:" + _tag("v") + rb"([^<]*+))?"
_FORMULA = rb"\s*+" + _tag("f") + rb"(?:(?<=/>)|[^<]*+</[^<>]*+>)"
_FORMULA_CELL = re.compile(_tag("c") + _FORMULA + _VALUE)
_ERROR_CELL = re.compile(rb"""\st=["']e["'][^<>]*+>(?:""" + _FORMULA + rb")?" + _VALUE)
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")


class Marks(NamedTuple):
    errors: dict[int, dict[int, str]]  # such as #DIV/0!, by row and column from 0
    notices: tuple[str, ...]


def marks_in(archive: ZipFile, sheet: str) -> Marks:
    if "content.xml" in archive.namelist():
        hidden = re.search(rb'table:visibility="(collapse|filter)"', archive.read("content.xml"))
        notice = "The workbook has hidden rows or columns. They are read like the others."
        return Marks({}, (notice,) if hidden else ())
    if _BOOK not in archive.namelist():
        return Marks({}, ())
    xml = archive.read(_part(archive, sheet))
    if re.search(rb"f\b(?<=[<:]f)", xml):
        _refuse_uncalculated(xml, archive)
    return Marks(_errors(xml), tuple(_hidden(xml)))


def _part(archive: ZipFile, sheet: str) -> str:
    from defusedxml.ElementTree import fromstring

    book, links = (fromstring(archive.read(name)) for name in (_BOOK, "xl/_rels/workbook.xml.rels"))
    entries = {entry.get("name"): entry.attrib for entry in book.iterfind(".//{*}sheet")}
    attributes = {key.rpartition("}")[2]: value for key, value in entries[sheet].items()}
    target = str({link.get("Id"): link.get("Target") for link in links}[attributes["id"]])
    path = target[1:] if target.startswith("/") else "xl/" + target.removeprefix("xl/")
    return {name.lower(): name for name in archive.namelist()}[path.lower()]


def _attribute(name: str, attributes: bytes) -> str:
    found = re.search(rb"\s" + name.encode() + rb"""=["'](\w{1,12})["']""", attributes)
    return found[1].decode() if found else ""


def _refuse_uncalculated(xml: bytes, archive: ZipFile) -> None:
    """A program that writes formulas but does not calculate them stores nothing, or 0."""
    book = archive.read(_BOOK)
    calculated = "xl/calcChain.xml" in archive.namelist() or b'appName="Calc"' in book
    stale = _attribute("fullCalcOnLoad", book) in ("1", "true")
    placeholders = {b"", b"0"} if stale else set() if calculated else {b""}
    first, all_placeholders = None, True
    for found in _FORMULA_CELL.finditer(xml):
        cell, value = found[1], found[4]
        # Empty text is a result, as of =IF(A1="","",1).
        if value is None or (not value.strip() and _attribute("t", cell) != "str"):
            first, all_placeholders = cell, True
            break
        first = cell if first is None else first
        all_placeholders &= value.strip() in placeholders
    if first is not None and all_placeholders:
        place = _attribute("r", first)
        raise InputError(
            f"{f'Cell {place}' if place else 'A cell'} holds a formula with no saved result. "
            "Open the workbook in a spreadsheet program, and save it again."
        )


def _tag_around(xml: bytes, place: int) -> bytes:
    return xml[xml.rfind(b"<", max(0, place - 500), place) : xml.find(b">", place, place + 500)]


def _errors(xml: bytes) -> dict[int, dict[int, str]]:
    errors: dict[int, dict[int, str]] = {}
    if b't="e"' not in xml and b"t='e'" not in xml:
        return errors
    # calamine reads them all as empty, which is right for #N/A.
    cells = (found for found in _ERROR_CELL.finditer(xml) if found[3] not in (None, b"#N/A"))
    for count, found in enumerate(cells):
        address = _attribute("r", _tag_around(xml, found.start()))
        place = re.fullmatch("([A-Z]{1,3})([1-9][0-9]*)", address)
        column = sum(26**k * (ord(x) - 64) for k, x in enumerate(place[1][::-1])) if place else 0
        if not place or count > MAX_LINES or column * int(place[2]) > MAX_CELLS:
            raise InputError("The sheet holds errors, such as #DIV/0!. Correct or delete them.")
        errors.setdefault(int(place[2]) - 1, {})[column - 1] = found[3].decode(errors="replace")
    return errors


def _hidden(xml: bytes) -> Iterator[str]:
    rows, columns = [], []
    for found in islice(_HIDDEN.finditer(xml), MAX_LINES):
        tag = _tag_around(xml, found.start())
        first, last, row = (_attribute(name, tag) for name in ("min", "max", "r"))
        if first:
            columns.append(first if first == last else f"{first} to {last}")
        elif row.isdecimal():
            rows.append(int(row))
    if rows:
        yield f"Hidden in the workbook, but read like the others: {rows_text(rows)}."
    if columns:
        yield (
            f"Hidden in the workbook, but read like the others: column {listing(columns)}. "
            "“roles” can ignore a column."
        )
