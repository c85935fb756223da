"""Turns a file's bytes into text, however it was saved."""

import codecs
import re
from pathlib import Path

from larrey.environment.reading.code_pages import likeliest_code_page
from larrey.ontology.errors import read_bytes, refusal

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: What the bytes that are no UTF-8 mean, if they were typed on Windows.
_STRAYS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"'](?!utf)([\w.-]+)", re.IGNORECASE)


def read_text(path: Path, notes: list[str]) -> str:
    return decoded(read_bytes(path), str(path), notes)


def decoded(content: bytes, name: str, notes: list[str], encoding: str | None = None) -> str:
    """The text with plain line ends. `encoding` is for a file that is not Unicode; a guess is added to the notes."""
    if content.startswith((ZIP_MARK, XLS_MARK)):
        raise refusal(name, "this is a workbook or an archive, not text")
    try:
        text = content.decode(_marked_encoding(content))
    except UnicodeDecodeError:
        declared = _DECLARED.match(content)
        if encoding := encoding or (declared[1].decode() if declared else None):
            text = _as_stated(content, name, encoding)
        else:
            text, guess = _as_guessed(content)
            notes.append(f"{name} is not clean UTF-8 and was read as {guess}; if names look wrong, set the encoding.")
    if "\0" in text and re.search(r"[\x01-\x08]", text):
        raise refusal(name, "this is not a text file")
    text = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    return _unfenced(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"))


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) - low.count(0) > len(head) // 4:
            return encoding
    return "utf-8"


def _as_stated(content: bytes, name: str, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise refusal(name, f"'{encoding}' is not a known encoding") from None
    except UnicodeError as error:
        raise refusal(name, f"the file is not in the encoding {encoding} ({error})") from None


def _as_guessed(content: bytes) -> tuple[str, str]:
    if (marked := _marked_encoding(content)) != "utf-8":
        return content.decode(marked, errors="replace"), marked
    salvaged = content.decode(errors="surrogateescape")
    sample = "".join(re.findall(r"[^\0-\x7f]+", salvaged[:1_000_000]))
    # A double-byte code page has pairs that happen to be UTF-8, but its other bytes come in runs.
    is_edited_utf8 = not re.search("[^\0-\x7f][\udc80-\udcff]|[\udc80-\udcff][^\0-\x7f]", salvaged)
    if is_edited_utf8 and re.search("[^\udc80-\udcff]", sample):
        return salvaged.translate(_STRAYS), "utf-8"
    guess = likeliest_code_page(content)
    return content.decode(guess, errors="replace"), guess


def _unfenced(text: str) -> str:
    """Text copied from a chat keeps its code fence. The opening line stays as an empty one, to keep the numbering."""
    if text.lstrip().startswith("```") and text.rstrip().endswith("\n```"):
        return re.sub(r"```.*", "", text.rstrip().removesuffix("```"), count=1)
    return text
