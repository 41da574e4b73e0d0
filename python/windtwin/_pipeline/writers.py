"""The contents of result files: tables as CSV, records as JSON, and arrays as NumPy archives."""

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

_FORMULA_STARTS = ("=", "+", "-", "@")  # A spreadsheet runs a cell that begins with one of these.
_REMEMBERED_CELLS = 1024  # of a column that is not of doubles, which mostly repeats a few names
_ROWS_A_PIECE = 10_000


def _number(value: float | np.floating[Any]) -> str:
    """A number to twelve digits, or nothing if it is missing. Adding zero turns −0 into 0."""
    return f"{value + 0.0:.12g}" if math.isfinite(value) else ""


def _looks_like_formula(text: str) -> bool:
    """A dash alone is the unit of a ratio, and is harmless."""
    return text != "-" and text.lstrip().startswith(_FORMULA_STARTS)


def cell(value: object) -> str:
    """A value in CSV: numbers to twelve digits, missing ones empty, and no text that a spreadsheet would run."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        return _number(value)
    if isinstance(value, str) and _looks_like_formula(value):
        return f"'{value}"
    return str(value)


def _cells(column: Any) -> Iterable[str]:
    """As `cell` of each, but quicker for a long column of numbers or of a few names."""
    values = column.tolist() if hasattr(column, "tolist") else column
    if getattr(column, "dtype", None) == np.float64:
        return map(_number, values)
    remembering_cell = functools.lru_cache(_REMEMBERED_CELLS, typed=True)(cell)
    return map(remembering_cell, values)


def csv_line(values: Iterable[object]) -> str:
    """One row, with its line end."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(cell, values))
    return text.getvalue()


def csv_text(columns: Mapping[str, Any] | pd.DataFrame, *, header: bool = True) -> str:
    """A table, or columns of one length by their names. A DataFrame's index is left out."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(map(cell, columns))
    cells = [_cells(columns[str(name)]) for name in columns]
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def csv_pieces(table: pd.DataFrame) -> Iterator[str]:
    """The same text for a long table, never whole in memory."""
    yield csv_line(table.columns)
    for first in range(0, len(table), _ROWS_A_PIECE):
        yield csv_text(table[first : first + _ROWS_A_PIECE], header=False)


def json_text(record: object) -> str:
    """Strict JSON, in which a missing number must be None: NaN is an error."""
    return json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def npz_bytes(arrays: Mapping[str, Any]) -> bytes:
    """Arrays by their names, as `numpy.load` reads them."""
    stream = io.BytesIO()
    np.savez(stream, **arrays)
    return stream.getvalue()
