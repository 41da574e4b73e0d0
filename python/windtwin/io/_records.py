"""The one reader of time series."""

from __future__ import annotations

import importlib
import re
from pathlib import Path
from typing import TYPE_CHECKING, cast

from windtwin._errors import concerning
from windtwin._types import FilePath
from windtwin.io._record import Record

if TYPE_CHECKING:
    from windtwin.io._times import Clock

_READERS = {
    r"\.outb": "_openfast_output:read_binary",
    r"\.out": "_openfast_output:read_text",
    r"\.sel": "_hawc2:read_sel",
    r"\.hdf5|\.h5": "_hawc2:read_gtsdf",
    r"\.[$%](\d+|pj)": "_bladed:read",
    r"\.tdms": "_tdms:read",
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
                return cast(Record, getattr(importlib.import_module(f"windtwin.io.{module}"), function)(path))
        from windtwin.io._table_record import read

        return read(path, time, clock)
