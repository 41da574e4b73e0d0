"""The one reader of tables, whatever saved them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from windtwin._errors import InputError, concerning, suggestion
from windtwin._types import FilePath, Floats
from windtwin.io._series.record import check_value_count
from windtwin.io._tables.numbers import CellError, to_numbers
from windtwin.io._tables.times import Clock, to_times

UNIT_IN_NAME = re.compile(r"(.*?)[\s_]*[(\[]([^()\[\]]*)[)\]]")


class _Source(Protocol):
    names: list[str]
    units: list[str]
    decimal: str | None
    rows: int  # as far as is known without reading

    def read(self, fields: list[int]) -> Iterator[list[pa.Array]]: ...

    def place(self, row: int) -> str: ...

    def is_numeric(self, field: int) -> bool: ...


def _tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).replace("\ufeff", "").replace("\u200b", "").split())


class Table:
    """A table in a file. Columns are read when asked for, by a name whose case and spacing need not match."""

    def __init__(self, path: Path, source: _Source) -> None:
        self.path, self._source = path, source
        self.names = [name.strip() for name in source.names]
        self._is_toa5 = getattr(source, "is_toa5", False)

    def _matches(self, name: str) -> list[int]:
        """Exact matches; failing those, in any case; then without the unit; then however the words are parted."""
        tidy = [_tidy(candidate) for candidate in self.names]
        folded = [candidate.casefold() for candidate in tidy]
        bare = [match[1] if (match := UNIT_IN_NAME.fullmatch(each)) else None for each in folded]
        for candidates, wanted in (
            (tidy, _tidy(name)),
            (folded, _tidy(name).casefold()),
            (bare, _tidy(name).casefold()),
            ([re.sub(r"[ _]", "", each) for each in folded], re.sub(r"[ _]", "", _tidy(name).casefold())),
        ):
            if found := [k for k, candidate in enumerate(candidates) if candidate == wanted]:
                return found
        return []

    def __contains__(self, name: str) -> bool:
        return bool(self._matches(name))

    def _field(self, name: str | int) -> int:
        if isinstance(name, int):
            return range(len(self.names))[name]
        found = self._matches(name)
        if not found:
            raise InputError(f"{self.path}: there is no column '{name}'; {suggestion(name, self.names)}")
        if len(found) > 1:
            raise InputError(
                f"{self.path}: columns {found[0] + 1} and {found[1] + 1} both answer to '{name}'"
            )
        return found[0]

    def unit(self, name: str | int) -> str:
        """The unit in the row under the header or in brackets after the name, or else ""."""
        field = self._field(name)
        match = UNIT_IN_NAME.fullmatch(self.names[field])
        return self._source.units[field] or (match[2].strip() if match else "")

    @contextmanager
    def _locating(self, field: int, first_row: int = 0) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            place = self._source.place(first_row + error.row)
            raise InputError(f"{self.path}: {place}, column '{self.names[field]}': {error}") from None

    def _blocks(self, fields: list[int]) -> Iterator[list[Floats]]:
        row = 0
        with concerning(self.path):
            for block in self._source.read(fields) if fields else ():
                columns = []
                for field, cells in zip(fields, block, strict=True):
                    with self._locating(field, row):
                        columns.append(to_numbers(cells, self._source.decimal))
                row += len(block[0])
                yield columns

    def numbers(self, names: Sequence[str | int]) -> list[Floats]:
        """Columns by name or position, with NaN where a value is missing."""
        fields = [self._field(name) for name in names]
        parts: list[list[Floats]] = [[np.empty(0)] for _ in fields]
        rows = 0
        with concerning(self.path):
            check_value_count(self._source.rows * len(fields))
            for block in self._blocks(fields):
                check_value_count((rows := rows + len(block[0])) * len(fields))
                for part, column in zip(parts, block, strict=True):
                    part.append(column)
        return [np.concatenate(parts.pop(0)) for _ in fields]

    def is_numeric(self, name: str | int) -> bool:
        """Whether the column holds numbers, judged by its type or its first rows."""
        return self._source.is_numeric(self._field(name))

    def _cells(self, field: int) -> pa.Array:
        with concerning(self.path):
            blocks = [block[0] for block in self._source.read([field])]
        return pa.concat_arrays(blocks) if blocks else pa.array([], pa.string())

    def labels(self, name: str | int) -> pd.Index[str]:
        """A column as trimmed text."""
        cells = self._cells(self._field(name)).cast(pa.string()).fill_null("")
        labels: pd.Index[str] = pd.Index(pc.utf8_trim_whitespace(cells).to_pandas(), dtype=str)
        return labels

    def times(self, name: str | int, clock: Clock = Clock()) -> pd.DatetimeIndex:  # noqa: B008 (it is frozen)
        """A column of time stamps in UTC, with NaT where one is missing."""
        field = self._field(name)
        with self._locating(field):
            return to_times(self._cells(field), clock, self._source.decimal)

    def place(self, row: int) -> str:
        """Where the row counted from zero is, for a message."""
        return f"{self.path}: {self._source.place(row)}"


def read_table(path: FilePath) -> Table:
    """Open delimited text (also zipped or gzipped), Parquet or xlsx."""
    path = Path(path)
    with concerning(path):
        with path.open("rb") as stream:
            magic = stream.read(4)
        if not magic:
            raise InputError("it is empty")
        if magic == b"PAR1":
            from windtwin.io._tables.parquet import Parquet

            return Table(path, Parquet(path))
        if magic == b"\xd0\xcf\x11\xe0":
            raise InputError("it is an old-style Excel workbook; save it as xlsx or CSV")
        if magic.startswith(b"PK") and path.suffix.lower() in (".xlsx", ".xlsm"):
            from windtwin.io._tables.workbook import Workbook

            return Table(path, Workbook(path))
        from windtwin.io._tables.delimited import Delimited

        return Table(path, Delimited(path))
