"""Whatever holds a table, as a sheet."""

import gzip
import io
import zlib
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np

from doems._kernels.jit import Array
from doems.errors import InputError, expect
from doems.limits import MAX_FILE_BYTES
from doems.reading.cells.arrays import DataFrame, array_sheet
from doems.reading.cells.decoding import decode
from doems.reading.cells.sheet import Sheet
from doems.reading.cells.text import text_sheet
from doems.reading.cells.workbook import is_workbook, workbook_sheet
from doems.reading.options import Options

_GZIP = b"\x1f\x8b"

Source: TypeAlias = str | PathLike[str] | bytes | Array | DataFrame


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"The file is too large: the limit is {MAX_FILE_BYTES >> 20} MB.")


def first_bytes(path: str | PathLike[str], most: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"Cannot read {path!s}: {error.strerror}.") from None


def is_packed(content: bytes | str) -> bool:
    """Whether a few kilobytes of it may hold a very large table."""
    return isinstance(content, bytes) and (content.startswith(_GZIP) or is_workbook(content))


def unpacked(data: bytes, most: int) -> bytes:
    """What a gzip file holds, of which no more than `most` bytes are ever inflated."""
    if not data.startswith(_GZIP):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The gzip file is damaged or cut short.") from None
    if len(data) > most:
        raise InputError(f"The file is too large once unpacked: the limit is {most >> 20} MB.")
    return data


def sheet_in(source: Source, options: Options) -> Sheet:
    """The cells of a file, given its path or its bytes, or of a table in memory."""
    wanted = "a file's path or its bytes, a DataFrame or an array"
    expect(source, str | PathLike | bytes | np.ndarray | DataFrame, wanted)
    if isinstance(source, str | PathLike):
        source = first_bytes(source, MAX_FILE_BYTES + 1)
    return sheet_of(source, options) if isinstance(source, bytes) else array_sheet(source)


def sheet_of(content: bytes | str, options: Options) -> Sheet:
    """The cells of a file's content, or of pasted text."""
    check_file_size(len(content))
    if isinstance(content, str):
        return text_sheet(content, options)
    content = unpacked(content, MAX_FILE_BYTES)
    if is_workbook(content):
        return workbook_sheet(content, options.sheet)
    if options.sheet:
        raise InputError("This file is text: only a workbook has sheets.", "sheet")
    text, notices = decode(content, options.encoding)
    return replace(text_sheet(text, options), notices=notices)
