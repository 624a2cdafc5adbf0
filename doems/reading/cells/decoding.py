"""From bytes to text."""

import codecs
import re
from collections.abc import Iterator

from doems.errors import InputError, excerpt
from doems.reading.advice import Advice, Remedy

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "mac_roman": "Old Mac",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
# Python knows these too, but they encode host names and string literals, not files.
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}
_EXAMPLES = "cp1251 (Cyrillic), cp1253 (Greek) or gb18030 (Chinese)"


def decode(data: bytes, chosen: str) -> tuple[str, tuple[str, ...]]:
    """The text of a file, and a notice if its encoding had to be guessed."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if chosen:
        _check_name(chosen)
    if encoding is None and not chosen and data.count(0) * 3 > len(data):
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or chosen or "utf-8"), ()
    except UnicodeDecodeError as error:
        place = f"byte {error.start} is not {encoding or chosen}"
        if encoding:
            raise InputError(f"The file is damaged: {place}.") from None
        if chosen:
            raise InputError(f"The file has another encoding: {place}.", "encoding") from None
    encoding = _guess_code_page(data)
    notice = Advice(
        f"The file is not UTF-8 and was read as {encoding}: check the spelling of names. "
        f"If it is wrong, give the “encoding”, such as {_EXAMPLES}.",
        *_other_spellings(data, encoding),
    )
    return data.decode(encoding, errors="replace"), (notice,)


def _check_name(encoding: str) -> None:
    try:
        if codecs.lookup(encoding).name in _NOT_FOR_FILES:
            raise LookupError
        "0".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"{excerpt(encoding)} is not an encoding. Try utf-8, {_EXAMPLES}.", "encoding"
        ) from None


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", data[:100_000]))
    # A stray accent among Latin letters is too little to go on, and nearly always Western.
    if not re.search(rb"[\x80-\xff]{3}", words):
        return "cp1252"
    best = from_bytes(words, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def _other_spellings(data: bytes, guessed: str) -> Iterator[Remedy]:
    """The first doubtful word in each code page: its author will know the right one at sight."""
    words = re.findall(rb"[@-z\x80-\xff]+", data[:100_000])
    word = next((word for word in words if not word.isascii()), b"")
    seen = {word.decode(guessed, errors="replace")}
    for encoding, script in _CODE_PAGES.items():
        spelling = word.decode(encoding, errors="replace")
        if spelling not in seen and "\ufffd" not in spelling:
            seen.add(spelling)
            yield Remedy(f"{script}: {excerpt(spelling, 12)}", {"encoding": encoding})
