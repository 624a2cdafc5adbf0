"""Workbooks: .xlsx, .xls, .xlsb, .ods and Prism's .pzfx.

Cells are read with python-calamine, which reads more formats than openpyxl and is about 15 times as
fast on 400,000 cells. It shows neither formulas, errors nor what is hidden, which `xlsx` finds.
"""

import io
import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from doems.errors import InputError, excerpt
from doems.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from doems.reading.advice import Advice, Remedy
from doems.reading.cells import workbook_process
from doems.reading.cells.prism import EXPORT, is_prism, prism_book
from doems.reading.cells.sheet import Sheet, tidy_rows
from doems.reading.cells.xlsx import Marks, marks_in
from doems.reading.values import NUMBER, SWITCHES
from doems.wording import listing

_ZIP, _OLE, _PZF = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PCFFGRA"
_UNREADABLE = "The file is not a readable workbook. Save it again as .xlsx or as CSV."
_MOST_OFFERED = 12


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE, _PZF)) or is_prism(data)


def workbook_sheet(data: bytes, wanted: str) -> Sheet:
    """The sheet with this name or number, or else the first visible one that holds values."""
    try:
        archive = _opened(data) if data.startswith(_ZIP) else None
        if data.startswith(_PZF) or (archive and "document.json" in archive.namelist()):
            raise InputError(f"Of Prism's files, only .pzfx can be read. {EXPORT}")
        book = prism_book(data, wanted) if is_prism(data) else _read_apart(data, wanted)
        marks = marks_in(archive, book["name"]) if archive and book["name"] else Marks({}, ())
    except (InputError, ModuleNotFoundError):
        raise
    except Exception as error:  # a damaged archive can fail in a dozen ways
        raise InputError(_UNREADABLE) from error
    name, sheets, rows = book["name"], book["sheets"], book["rows"]
    others = [Remedy(f"Read {excerpt(s)}", {"sheet": s}) for s in sheets if s != name]
    del others[_MOST_OFFERED:]
    if wanted and name is None:
        names = listing([excerpt(sheet) for sheet in sheets], _MOST_OFFERED)
        message = f"No sheet is called {excerpt(wanted)}. The workbook has {names}."
        raise InputError(Advice(message, *others), "sheet")
    for row, errors in marks.errors.items():
        rows += [""] * (row + 1 - len(rows))
        cells = dict(enumerate(rows[row].split("\0"))) | errors
        rows[row] = "\0".join(cells.get(column, "") for column in range(max(cells) + 1))
    notices = marks.notices
    if name and others and not wanted:
        notice = f"Of the workbook's {len(sheets)} sheets, {excerpt(name)} was read."
        notices += (Advice(f"{notice} The option “sheet” chooses another.", *others),)
    return Sheet(tidy_rows([row] for row in rows), notices)


def _opened(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never inflates a member past its declared size.
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook is too large once unpacked: the limit is {MAX_UNPACKED_BYTES >> 20} MB."
        )
    return archive


def _python() -> str:
    """This interpreter as a program. Embedded in a server such as uWSGI, it is not `executable`."""
    if Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
        return sys.executable
    # calamine is compiled for one version, which the name or the installation must vouch for.
    name = "python{}.{}".format(*sys.version_info)
    homes = Path(sys.base_exec_prefix), Path(sys.exec_prefix)
    programs = [str(home / part) for home in homes for part in (f"bin/{name}", "python.exe")]
    if found := next(filter(None, map(shutil.which, [*programs, name])), None):
        return found
    raise InputError(f"Workbooks cannot be read here, for want of {name}. Save the sheet as CSV.")


def _read_apart(data: bytes, wanted: str) -> Any:
    request = {
        "path": list(map(str, sys.path)),
        "wanted": wanted,
        "value": "|".join([NUMBER.pattern, *SWITCHES]),
        "most_cells": MAX_CELLS,
        "most_characters": MAX_UNPACKED_BYTES // 2,
    }
    done = subprocess.run(
        [_python(), "-I", "-S", workbook_process.__file__],
        input=json.dumps(request).encode() + b"\n" + data,
        capture_output=True,
    )
    if done.returncode == 0:
        return json.loads(done.stdout)
    if re.search(rb"MemoryError|memory allocation|Cell limit", done.stderr):
        raise InputError(
            f"The sheet is too large: the limit is {MAX_CELLS:,} cells, from A1 to the last one "
            "that is filled. Delete any stray cell far from the table, or save it as CSV."
        )
    if b"PasswordError" in done.stderr:
        raise InputError("The workbook is protected by a password. Save a copy without one.")
    if b"ModuleNotFoundError" in done.stderr:
        raise ModuleNotFoundError("Workbooks need the package python-calamine.")
    raise InputError(_UNREADABLE)
