"""Text files and pasted text: the encoding, the delimiter, or typed point notation."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from doems.algebra import are_levels, split_points
from doems.errors import InputError
from doems.reading.cells.sheet import Row, Sheet, tidy_rows

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "mac_roman", "cp932", "gb18030", "cp949"]
# Earlier ones win a tie: in “1,0;0,0” the commas are decimal.
_DELIMITERS = "\t;|,"


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text of a file, and a notice if its encoding had to be guessed."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data.count(0) * 3 > len(data):
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"The file is damaged: byte {error.start} is not {encoding}."
            ) from None
    encoding = _guess_code_page(data)
    notice = f"The file is not UTF-8 and was read as {encoding}: check the spelling of names."
    return data.decode(encoding, errors="replace"), [notice]


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", data[:100_000]))
    # A stray accent among Latin letters is too little to go on, and nearly always Western.
    if not re.search(rb"[\x80-\xff]{3}", words):
        return "cp1252"
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def text_sheet(text: str, p: int | None) -> Sheet:
    text = re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\0"))
    if control := re.search(r"[\x00-\x08\x0e-\x19\ud800-\udfff]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"This is not a text table: row {line} holds binary data.")
    if _is_point_notation(text, p):
        points = split_points(text, p, None)
        if [] in points:
            raise InputError(f"Point {points.index([]) + 1} is empty.")
        return Sheet([Row(k, point) for k, point in enumerate(points, 1)], row_word="point")
    return Sheet(tidy_rows(_records(text)))


def _is_point_notation(text: str, p: int | None) -> bool:
    if re.match(r"\s*\\?[(\[{]", text) and not re.search(r"[^\W\d]{2}|\[[^\W\d]", text):
        return True
    if not re.fullmatch(r"[0-9\s,;]+", text):
        return False
    words = re.findall("[0-9]+", text[:10_000])
    if p is not None and p > 10:
        return any(len(word) > 1 and word[0] == "0" for word in words)
    return not are_levels(words)


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    declared = re.match(r'"?sep=([^\n"])"?\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else _delimiter(text)
    if delimiter == " ":
        text = re.sub(r"[^\S\n]+", " ", text).replace("\n ", "\n").lstrip(" ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if any(cell.count("\n") > 2 for cell in cells):
                raise InputError(f"Row {number} opens a quotation mark that is not closed.")
            yield number, cells
    except csv.Error as error:
        raise InputError(f"Row {reader.line_num} cannot be read: {error}.") from None


def _delimiter(text: str) -> str:
    """The one that the most lines with numbers use; spaces if there is none."""
    unquoted = re.sub(r'"[^"\n]*"', "0", text[:100_000])
    lines = [line.strip(" ") for line in unquoted.split("\n") if line.strip()]
    lines = [line for line in lines if re.search(r"\b\d", line) and line[0] != "#"] or lines
    counts = {d: sum(d in line.rstrip(d) for line in lines) for d in _DELIMITERS}
    best = next(d for d in _DELIMITERS if counts[d] >= 0.7 * max(counts.values()))
    if 2 * counts[best] >= len(lines):
        return best
    return " " if 2 * sum(len(line.split()) > 1 for line in lines) >= len(lines) else ","
