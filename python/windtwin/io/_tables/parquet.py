"""Parquet. A pandas index is stored as columns, and so reads as any other."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from windtwin._errors import InputError

# A file under this size is held in memory, so that it is opened once however often it is read.
_HELD_BYTES = 32 << 20
_BATCH_ROWS = 1 << 20


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except pa.ArrowException as error:
        raise InputError(f"it is no whole Parquet file ({error})") from None


def _unit(field: pa.Field) -> str:
    metadata: dict[bytes, bytes] = field.metadata or {}
    return metadata.get(b"unit", b"").decode(errors="replace")


class Parquet:
    """The source of a `Table` in a Parquet file."""

    decimal: str | None = "."
    is_toa5 = False

    def __init__(self, path: Path) -> None:
        self._path = path
        self._held = None
        with _refusing_damage():
            if path.stat().st_size < _HELD_BYTES:
                self._held = parquet.ParquetFile(pa.BufferReader(path.read_bytes()))
            with self._open() as file:
                schema = file.schema_arrow
                self.rows = int(file.metadata.num_rows)
        self.names: list[str] = schema.names
        self.units = [_unit(field) for field in schema]
        self._types = schema.types

    def _open(self) -> AbstractContextManager[parquet.ParquetFile]:
        if self._held is not None:
            return nullcontext(self._held)
        file: AbstractContextManager[parquet.ParquetFile] = parquet.ParquetFile(self._path)
        return file

    def is_numeric(self, field: int) -> bool:
        # pandas gives this name to an index that has none, and that only counts the rows.
        if self.names[field].startswith("__index_level_"):
            return False
        kind = self._types[field]
        return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind))

    def place(self, row: int) -> str:
        return f"row {row + 1}"

    def read(self, fields: list[int]) -> Iterator[list[pa.Array]]:
        names = [self.names[field] for field in fields]
        is_large = self._held is None
        with _refusing_damage(), self._open() as file:
            for batch in file.iter_batches(_BATCH_ROWS, columns=list(set(names)), use_threads=is_large):
                yield [batch[name] for name in names]
