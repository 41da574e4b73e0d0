"""Tables and records as text."""

from __future__ import annotations

import csv
import functools
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def cell(value: object) -> str:
    """Numbers to twelve digits, missing ones empty, and text that no spreadsheet takes for a formula."""
    if isinstance(value, float | np.floating):
        return f"{value + 0.0:.12g}" if math.isfinite(value) else ""
    if isinstance(value, str) and value != "-" and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return "" if value is None else str(value)


def _cells(column: Any) -> Iterable[str]:
    """As `cell` of each, but quicker for a long column of numbers or of a few names."""
    values = column.tolist() if hasattr(column, "tolist") else column
    if getattr(column, "dtype", None) == np.float64:
        return (f"{value + 0.0:.12g}" if value - value == 0 else "" for value in values)
    return map(functools.lru_cache(1024, typed=True)(cell), values)


def csv_line(values: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(cell, values))
    return text.getvalue()


def csv_text(columns: Mapping[str, Any] | pd.DataFrame, *, header: bool = True) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([map(cell, columns)] * header)
    writer.writerows(zip(*(_cells(columns[name]) for name in map(str, columns)), strict=True))
    return text.getvalue()


def csv_pieces(table: pd.DataFrame) -> Iterator[str]:
    """The same text for a long table, never whole in memory."""
    yield csv_line(table.columns)
    for first in range(0, len(table), 10_000):
        yield csv_text(table[first : first + 10_000], header=False)


def json_text(record: object) -> str:
    return json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def npz_bytes(arrays: Mapping[str, Any]) -> bytes:
    stream = io.BytesIO()
    np.savez(stream, **arrays)
    return stream.getvalue()
