"""The one reader of time series."""

from __future__ import annotations

import importlib
import re
from pathlib import Path
from typing import TYPE_CHECKING, cast

from windtwin._errors import concerning
from windtwin._types import FilePath
from windtwin.io._series.record import Record

if TYPE_CHECKING:
    from windtwin.io._tables.times import Clock

_READERS = {
    r"\.outb": "openfast_output:read_binary",
    r"\.out": "openfast_output:read_text",
    r"\.sel": "hawc2:read_sel",
    r"\.hdf5|\.h5": "hawc2:read_gtsdf",
    r"\.[$%](\d+|pj)": "bladed:read",
    r"\.tdms": "tdms:read",
}


def read_record(path: FilePath, *, time: str | None = None, clock: Clock | None = None) -> Record:
    """Read OpenFAST (.out, .outb), HAWC2 (.sel, .hdf5), Bladed (.$nn, .%nn, .$PJ), TDMS, or any table.

    `time` names a table's time column, where its name does not give it away, and `clock` says how to read
    it if it holds dates.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix == ".dat" and path.with_suffix(".sel").exists():
        path, suffix = path.with_suffix(".sel"), ".sel"
    with concerning(path):
        for pattern, reader in _READERS.items():
            if re.fullmatch(pattern, suffix):
                module, function = reader.split(":")
                return cast(
                    Record, getattr(importlib.import_module(f"{__package__}.{module}"), function)(path)
                )
        from windtwin.io._series.table_record import read

        return read(path, time, clock)
