"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain
from typing import Any

from doems.errors import InputError, excerpt
from doems.limits import MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES
from doems.reading.cells.sheet import Sheet, tidy_rows
from doems.reading.values import looks_like_value

_NO_SAVED_VALUE = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def workbook_sheet(data: bytes) -> Sheet:
    """The first visible worksheet that holds a table of values."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never inflates a member past its declared size.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    "The workbook is too large once unpacked: "
                    f"the limit is {MAX_UNPACKED_BYTES >> 20} MB."
                )
        return _first_table(data)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in openpyxl
        raise InputError(
            "The file is not a readable .xlsx workbook. Save it again as .xlsx or as CSV."
        ) from error


def _first_table(data: bytes) -> Sheet:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible:
        rows = tidy_rows(_cells(sheet))
        if any(looks_like_value(cell) for row in rows for cell in row.cells):
            _refuse_unsaved_formulas(data, sheet)
            notice = f"Of the workbook's {len(visible)} sheets, {excerpt(sheet.title)} was read."
            return Sheet(rows, [notice] if len(visible) > 1 else [])
    return Sheet([])


def _refuse_unsaved_formulas(data: bytes, sheet: Any) -> None:
    """A program that writes formulas but does not calculate leaves cells that read as empty."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (name for name in archive.namelist() if "worksheets/" in name)
        if not any(_NO_SAVED_VALUE.search(archive.read(name)) for name in parts):
            return
    typed = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[sheet.title]
    typed.reset_dimensions()
    for formula, saved in zip(*(chain.from_iterable(s.rows) for s in (typed, sheet)), strict=True):
        if formula.data_type == "f" and saved.value is None and saved.data_type == "n":
            raise InputError(
                f"Cell {formula.coordinate} holds a formula with no saved result. "
                "Open the workbook in a spreadsheet program, and save it again."
            )


def _cells(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    seen = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        seen += len(values) + 1
        if seen > MAX_ROWS * MAX_COLUMNS:
            raise InputError(
                f"The sheet is too large: the limit is {MAX_ROWS:,} rows of {MAX_COLUMNS} columns."
            )
        if values:
            yield number, ["" if value is None else str(value) for value in values]
