"""Parquet. A pandas index is stored as columns, and so reads as any other."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from windtwin._errors import InputError


class Parquet:
    def __init__(self, path: Path) -> None:
        # A small file is held, so that it is opened once however often it is read.
        self._path, self._held = path, None
        try:
            if path.stat().st_size < 32 << 20:
                self._held = parquet.ParquetFile(pa.BufferReader(path.read_bytes()))
            with self._open() as file:
                schema, self.rows = file.schema_arrow, int(file.metadata.num_rows)
        except pa.ArrowException as error:
            raise InputError(f"it is no whole Parquet file ({error})") from None
        self.names: list[str] = schema.names
        self.units: list[str] = [
            (field.metadata or {}).get(b"unit", b"").decode(errors="replace") for field in schema
        ]
        self.decimal: str | None = "."
        self._types = schema.types

    def _open(self) -> AbstractContextManager[parquet.ParquetFile]:
        return nullcontext(self._held) if self._held else parquet.ParquetFile(self._path)

    def is_numeric(self, field: int) -> bool:
        kind = self._types[field]
        number = pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind)
        return bool(number) and not self.names[field].startswith("__index_level_")

    def place(self, row: int) -> str:
        return f"row {row + 1}"

    def read(self, fields: list[int]) -> Iterator[list[pa.Array]]:
        try:
            with self._open() as file:
                names = list({self.names[k] for k in fields})
                for batch in file.iter_batches(1 << 20, columns=names, use_threads=not self._held):
                    yield [batch[self.names[k]] for k in fields]
        except pa.ArrowException as error:
            raise InputError(f"it is no whole Parquet file ({error})") from None
