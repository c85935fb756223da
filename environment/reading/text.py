"""Turns a file's bytes into text, however it was saved."""

import codecs
import re
from pathlib import Path

from larrey.ontology.errors import read_bytes, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_RUN_OF_NON_ASCII = re.compile(rb"[\x80-\xff]{4}")


def read_text(path: Path, notes: list[str]) -> str:
    """The file's text with plain line ends. A guessed encoding is added to the notes."""
    content = read_bytes(path)
    if content.startswith(_WORKBOOK_MARKS):
        raise refusal(path, "this is a workbook or an archive, not text; save the sheet as CSV")
    try:
        text = content.decode(_marked_encoding(content))
    except UnicodeDecodeError:
        encoding = _legacy_encoding(content)
        text = content.decode(encoding, errors="replace")
        notes.append(f"{path} is not clean UTF-8 and was read as {encoding}; check names, or save it as UTF-8.")
    if "\0" in text.rstrip("\0"):
        raise refusal(path, "this is not a text file")
    return re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "").rstrip("\0\x1a"))


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) // 4:
            return encoding
    return "utf-8"


def _legacy_encoding(content: bytes) -> str:
    """A few accents among plain letters are too little to detect from; such files are nearly always Western."""
    salvaged = content.decode(errors="replace")
    if 2 * salvaged.count("\ufffd") < sum(not char.isascii() for char in salvaged):
        return "utf-8"
    if _RUN_OF_NON_ASCII.search(content):
        from charset_normalizer import from_bytes

        if guess := from_bytes(content).best():
            return guess.encoding
    return "cp1252"
