"""Text files and pasted text: the delimiter, or typed point notation."""

import csv
import re
from collections.abc import Iterator

from doems.algebra import are_levels, split_points
from doems.errors import InputError
from doems.reading.cells.printed import as_plain_table
from doems.reading.cells.sheet import Sheet, check_extent, row_of, tidy_rows
from doems.reading.cells.typed_settings import typed_settings
from doems.reading.options import Options

# Earlier ones win a tie: in “1,0;0,0” the commas are decimal.
_DELIMITERS = "\t;|,"


def text_sheet(text: str, options: Options) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\0")
    for ending in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n")
    check_extent(text.rstrip("\n\t ,;").count("\n") + 1, 0)
    if control := re.search(r"[\x00-\x08\x0e-\x19\ud800-\udfff]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"This is not a text table: row {line} holds binary data.")
    if typed := typed_settings(text):
        return typed
    text = as_plain_table(text)
    if _is_point_notation(text, options):
        points = split_points(text, options.p, None)
        if [] in points:
            raise InputError(f"Point {points.index([]) + 1} is empty.")
        return Sheet([row_of(k, point) for k, point in enumerate(points, 1)], row_word="point")
    return Sheet(tidy_rows(_records(text)))


def _is_point_notation(text: str, options: Options) -> bool:
    if re.match(r"\s*\\?[(\[{]", text) and not re.search(r"[^\W\d]{2}|\[[^\W\d]", text):
        return True
    if options.expects_measurements or not re.fullmatch(r"[0-9\s,;]+", text):
        return False
    words = re.findall("[0-9]+", text[:10_000])
    in_lines = "\n" in text.strip() and len(words) > len(text[:10_000].strip().split("\n"))
    if options.over_reals and in_lines and not re.search(r"\b0\d", text):  # doses, such as 10 20
        return False
    if options.p is not None and options.p > 10:
        return any(len(word) > 1 and word[0] == "0" for word in words)
    return not are_levels(words) and not set(words) <= set(options.levels)


def _records(text: str) -> Iterator[list[str]]:
    declared = re.match(r'"?sep=([^\n"])"?\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    try:
        read = 0
        for number, cells in enumerate(reader, 1):
            if reader.line_num > read + 1 and any(cell.count("\n") > 2 for cell in cells):
                raise InputError(f"Row {number} opens a quotation mark that is not closed.")
            read = reader.line_num
            yield cells
    except csv.Error as error:
        raise InputError(f"Row {reader.line_num} cannot be read: {error}.") from None


def _lines(text: str, delimiter: str) -> Iterator[str]:
    for match in re.finditer(r".*\n|.+", text.rstrip("\n " + delimiter)):
        line = re.sub(r"[^\S\n]+", " ", match[0]).lstrip(" ") if delimiter == " " else match[0]
        check_extent(0, line.count(delimiter))
        yield line


def _delimiter(text: str) -> str:
    """The one that the most lines with numbers use; spaces if there is none."""
    unquoted = re.sub(r'"[^"\n]*"', "0", text[:100_000])
    lines = [line.strip(" ") for line in unquoted.split("\n") if line.strip()]
    numeric = [line for line in lines if re.search(r"\b\d", line) and line[0] != "#"]
    # Commas that are all decimal, between cells that spaces part, as the header shows.
    if _has_decimal_commas(lines, numeric):
        return " "
    # Other marks that the header lacks stand within cells, as in a list of knockouts.
    commas = {line.count(",") for line in lines[:3]}
    if len(commas) == 1 and commas != {0} and not re.search("[\t;|]", lines[0]) and len(lines) > 1:
        return ","
    # Rows whose last cells are empty show their tabs only at the end.
    if "\t" in "".join(lines[:1]).strip() and len({line.count("\t") for line in lines}) == 1:
        return "\t"
    lines = numeric or lines
    counts = {d: sum(d in line.rstrip(d) for line in lines) for d in _DELIMITERS}
    best = next(d for d in _DELIMITERS if counts[d] >= 0.7 * max(counts.values()))
    if 2 * counts[best] >= len(lines):
        return best
    return " " if 2 * sum(len(line.split()) > 1 for line in lines) >= len(lines) else ","


def _has_decimal_commas(lines: list[str], numeric: list[str]) -> bool:
    spaced = re.compile(r"[-\w]+(,\d+)?( +[-\w]+(,\d+)?)+")
    return bool(numeric) and "," not in lines[0] and all(map(spaced.fullmatch, numeric))
