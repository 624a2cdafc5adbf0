"""Whatever holds a prior, as lines of text."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

from doems.errors import InputError, expect
from doems.limits import MAX_UNPACKED_BYTES
from doems.reading import decode, first_bytes, unpacked

MAX_PRIOR_LINES = 1_000_000
# Typed text may hold a file between the first two of these marks. The file may begin with notes,
# which say what was left out of it.
FILE_START, FILE_END, NOTE = "# file: ", "# end of file", "# note: "
_FILE_NAME = re.compile(r"[^\n]*\.(sif|csv|tsv|txt|xlsx?|ods|bnet|sbml|xml|gz)", re.IGNORECASE)


@dataclass(frozen=True)
class PriorFile:
    """A file that is not on this disk, such as an upload."""

    name: str
    content: bytes


_File: TypeAlias = bytes | PathLike[str] | PriorFile
PriorLike: TypeAlias = str | _File | Iterable[str | _File | Iterable[object]]
# A line of text, or the fields of an edge.
Line: TypeAlias = str | list[str]


class Document(NamedTuple):
    """`file` is None for text, and empty for a file without a name."""

    lines: list[Line]
    file: str | None = None


def names_a_file(text: str) -> bool:
    """Whether it ends like a file's name, or is that of a file that exists."""
    # Path.is_file would raise on a long line.
    return len(text) < 4096 and bool(_FILE_NAME.fullmatch(text) or os.path.isfile(text))  # noqa: PTH113


def documents_in(prior: PriorLike) -> list[Document]:
    """A list holds lines, edges' fields and files, which add up. Text in a list is never a path."""
    wanted = "edges or a model as text, a file or a list"
    expect(prior, str | bytes | PathLike | PriorFile | Iterable, wanted)
    if isinstance(prior, str):
        prior = [Path(prior) if names_a_file(prior) else prior]
    elif isinstance(prior, bytes | PathLike | PriorFile):
        prior = [prior]
    typed: list[Line] = []
    documents = [Document(typed)]
    for item in prior:
        if isinstance(item, bytes | PathLike | PriorFile):
            documents.append(_file(item))
        elif isinstance(item, str) and ("\n" in item.rstrip() or "\r" in item.rstrip()):
            documents.append(Document(_lines(item)))
        else:
            expect(item, Iterable, "each edge as text, or as (source, target)")
            typed.append(item.rstrip("\r\n") if isinstance(item, str) else list(map(str, item)))
    parts = (part for document in documents for part in _with_files_apart(document))
    return [part for part in parts if any(part.lines) or part.file is not None]


def _with_files_apart(document: Document) -> list[Document]:
    if document.file is not None:
        return [document]
    parts = [text := Document([])]
    current = text
    for line in document.lines:
        if isinstance(line, str) and line.startswith(FILE_START) and current is text:
            parts.append(current := Document([], line.removeprefix(FILE_START).strip()))
        elif isinstance(line, str) and line.strip() == FILE_END:
            current = text
        elif current is text:
            text.lines.append(line)
            continue
        else:
            current.lines.append(line)
        text.lines.append("")  # so that its lines keep their numbers
    return parts


def _file(file: _File) -> Document:
    if isinstance(file, PathLike):
        file = PriorFile(Path(file).name, first_bytes(file, MAX_UNPACKED_BYTES + 1))
    name, content = ("", file) if isinstance(file, bytes) else (file.name, file.content)
    content = unpacked(content, MAX_UNPACKED_BYTES)
    _check_size(len(content))
    text = decode(content, "")[0]
    if "\0" in text:
        raise InputError("This is not a text file. Save it as SIF, CSV, .bnet or SBML-qual.")
    return Document(_lines(text), name)


def _check_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The prior is too large: the limit is {MAX_UNPACKED_BYTES >> 20} MB, unpacked."
        )


def _lines(text: str) -> list[Line]:
    _check_size(len(text))
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_PRIOR_LINES:
        raise InputError(f"The prior is too long: the limit is {MAX_PRIOR_LINES:,} lines.")
    return list(text.split("\n"))
