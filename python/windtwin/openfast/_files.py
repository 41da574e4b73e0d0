"""The files of a deck, read through weio."""

from __future__ import annotations

import contextlib
import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from windtwin._errors import InputError, concerning
from windtwin._text import read_text
from windtwin._types import Floats
from windtwin.openfast._airfoil_file import AirfoilFile


class DeckFile:
    """One input file. A key that is absent is an error."""

    def __init__(self, path: Path, seen: list[Path], *, rosco: bool = False) -> None:
        from weio.fast_input_file import FASTInputFile
        from weio.rosco_discon_file import ROSCODISCONFile

        self.path, self._seen = path, seen
        self._siblings: dict[str, DeckFile] = {}
        with concerning(path):
            path.open("rb").close()
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    self._file = (ROSCODISCONFile if rosco else FASTInputFile)(str(path))
            except Exception as error:  # weio raises plain exceptions
                # Its tables differ by version in ways that weio trips over; they are found by header here anyway.
                pairs = re.findall(
                    r'^\s*("[^"]*"|\S+)\s+([A-Za-z][\w()]*)\s+-', read_text(path), re.MULTILINE
                )
                self._file = {key: value for value, key in reversed(pairs)}
                if len(pairs) < 5:
                    raise InputError(f"it is no OpenFAST input file ({str(error).strip()[:200]})") from None
        self._keys = {str(key).lower(): key for key in self._file.keys()}  # noqa: SIM118 (it is no dict)
        seen.append(path)

    def __contains__(self, key: str) -> bool:
        return key.lower() in self._keys

    def raw(self, *keys: str) -> Any:
        """The value of the first of `keys` present; versions name some things differently."""
        for key in keys:
            if key in self:
                return self._file[self._keys[key.lower()]]
        raise InputError(f"{self.path}: the key {keys[0]} is missing")

    def numbers(self, *keys: str) -> Floats:
        value = self.raw(*keys)
        try:
            cells = re.split(r"[\s,]+", value.strip()) if isinstance(value, str) else value
            return np.atleast_1d(np.asarray(cells, dtype=float))
        except ValueError:
            raise InputError(f"{self.path}: {keys[0]} is {value}, which is no number") from None

    def number(self, *keys: str) -> float:
        return float(self.numbers(*keys)[0])

    def flag(self, key: str) -> bool:
        return str(self.raw(key)).strip('".').lower().startswith("t")

    def locate(self, name: str) -> Path:
        return self.path.parent / name.strip().lstrip("@").strip("\"'").replace("\\", "/")

    def open(self, *keys: str, rosco: bool = False) -> DeckFile:
        return self.sibling(str(self.raw(*keys)), rosco=rosco)

    def sibling(self, name: str, *, rosco: bool = False) -> DeckFile:
        if name not in self._siblings:
            self._siblings[name] = DeckFile(self.locate(name), self._seen, rosco=rosco)
        return self._siblings[name]

    def airfoil(self, name: str) -> AirfoilFile:
        return AirfoilFile(self.locate(name), self._seen)

    def table(self, after: str, *columns: str) -> list[Floats]:
        """Columns of the table whose length the key `after` gives, found by their headers."""
        lines = read_text(self.path).split("\n")
        for start, line in enumerate(lines):
            header = line.lower().split()
            if all(column.lower() in header for column in columns):
                count = int(self.number(after))
                try:
                    rows = [lines[start + 2 + k].replace(",", " ").split() for k in range(count)]
                    return [
                        np.array([float(row[header.index(name.lower())]) for row in rows]) for name in columns
                    ]
                except (ValueError, IndexError):
                    raise InputError(
                        f"{self.path}: line {start + 3}: expected {count} rows of numbers"
                    ) from None
        raise InputError(f"{self.path}: there is no table with the columns {', '.join(columns)}")
