"""Text as editors, loggers and spreadsheets save it."""

from __future__ import annotations

import codecs
from pathlib import Path

from windtwin._errors import InputError, concerning

MAX_TEXT_BYTES = 64 << 20  # for files read whole: projects, outlines

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(head: bytes) -> str:
    """The encoding that a file's first bytes declare or betray; Windows-1252 where they are no UTF-8."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_text(path: Path) -> str:
    """A small text file, with every kind of line end as a newline."""
    with concerning(path):
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise InputError(
                f"it is larger than {MAX_TEXT_BYTES >> 20} MB, so it is not the text file expected"
            )
        data = path.read_bytes()
    text = data.decode(encoding_of(data), errors="replace")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
