"""AirfoilInfo's files. A deck has dozens, and the general reader would take longer over them than a run does."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, concerning
from windtwin._text import read_text
from windtwin._types import Floats

_ENTRY = re.compile(r"""^[ \t]*(@?"[^"\n]*"|[^\s!]\S*)[ \t]+([A-Za-z]\w*)\b""", re.MULTILINE)


class AirfoilFile:
    """Its keys and its first table. Of a key that each table has, the first is taken."""

    def __init__(self, path: Path, seen: list[Path]) -> None:
        self.path = path
        with concerning(path):
            self._text = read_text(path)
        self._entries: dict[str, re.Match[str]] = {}
        for entry in _ENTRY.finditer(self._text):
            self._entries.setdefault(entry[2].lower(), entry)
            if "numalf" in self._entries:
                break
        seen.append(path)

    def _entry(self, key: str) -> re.Match[str]:
        if key.lower() not in self._entries:
            raise InputError(f"{self.path}: the key {key} is missing")
        return self._entries[key.lower()]

    def number(self, key: str) -> float:
        value = self._entry(key)[1]
        try:
            return float(_in_e_notation(value))
        except ValueError:
            raise InputError(f"{self.path}: {key} is {value}, which is no number") from None

    def outline(self) -> Path:
        """The file that holds its coordinates, if it has any."""
        stated = self._entry("NumCoords")[1]
        name = stated.lstrip("@").strip("\"'").replace("\\", "/")
        return self.path.parent / name if stated.startswith("@") else self.path

    def table(self) -> Floats:
        """A row an angle."""
        count, head = self.number("NumAlf"), self._entry("NumAlf")
        rest = _in_e_notation(re.sub("!.*", "", self._text[head.end() :])).replace(",", " ")
        rows = [cells for cells in map(str.split, rest.split("\n")[1:]) if cells]
        try:
            if not 1 <= count <= len(rows):
                raise ValueError
            rows = rows[: int(count)]
            width = min(map(len, rows))
            return np.array([row[:width] for row in rows], float)
        except ValueError:
            line = self._text.count("\n", 0, head.end()) + 1
            raise InputError(f"{self.path}: after line {line}: expected {count:g} rows of numbers") from None


def _in_e_notation(text: str) -> str:
    """Fortran also writes 1.5D-3."""
    return text.replace("D", "E").replace("d", "e")
