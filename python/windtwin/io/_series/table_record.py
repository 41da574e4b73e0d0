"""A table as a record: a time column, and a channel for each other column that holds numbers."""

from __future__ import annotations

import functools
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windtwin import _units
from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.io._series.record import Record
from windtwin.io._tables.table import UNIT_IN_NAME, Table, read_table
from windtwin.io._tables.times import Clock

_TIME_NAMES = re.compile(
    r"(t|time|zeit|temps|seconds|time ?stamp|date.{0,5}time)([\s_]*[(\[_ ]\w*[)\]]?)?", re.IGNORECASE
)
_SUFFIXES = {
    "knm": "kN-m",
    "nm": "N-m",
    "mnm": "MN-m",
    "kn": "kN",
    "kw": "kW",
    "m_s": "m/s",
    "m_s2": "m/s^2",
    "mpa": "MPa",
}
_SUFFIXES |= {unit: unit for unit in ("deg", "rad", "rpm", "m", "mm", "s", "ms", "ns")}


def _unit(table: Table, field: int) -> str:
    """Stated with the header, or as the end of a name such as `moment_knm`."""
    name = table.names[field].lower()
    ends = [end for end in _SUFFIXES if name.endswith(f"_{end}")]
    return table.unit(field) or (_SUFFIXES[max(ends, key=len)] if ends else "")


def _name(table: Table, field: int) -> str:
    """Without a unit in brackets, so that a channel has one name in whatever unit it comes."""
    match = UNIT_IN_NAME.fullmatch(table.names[field])
    return match[1] if match and match[1] and _units.parse(match[2]) else table.names[field]


def stamps_or_seconds(table: Table, field: int, clock: Clock | None = None) -> Floats:
    """A time column in seconds: as it counts them, or since 1970 if it holds dates."""
    if table.is_numeric(field):
        (values,) = table.numbers([field])
        kind, size = _units.parse(_unit(table, field)) or ("", 1.0)
        # Without a unit, a spreadsheet's days and dates written as digits show by their size.
        if (
            kind == "time"
            or len(values) < 2
            or not (values[0] > 1e11 or (values[0] > 2e4 and values[-1] - values[0] < 1))
        ):
            return values * (size if kind == "time" else 1.0)
    stamps = table.times(field, clock or Clock())
    return np.where(stamps.isna(), np.nan, stamps.asi8 / 1e6)


def _in_order(table: Table, time: Floats, fields: list[int]) -> NDArray[np.intp] | slice:
    """The rows by time, each once. Where differing rows share a stamp, only the file's own order can be right."""
    if np.isnan(time).any() or (np.diff(time) > 0).all():
        return slice(None)
    whole = np.column_stack([time, *table.numbers(fields)])
    rows = np.unique(np.where(np.isnan(whole), np.inf, whole), axis=0, return_index=True)[1]
    if not (np.diff(time[rows]) > 0).all():
        return slice(None)
    warn(f"{table.path}: its rows are out of order or repeated, and are read in order of time, each once.")
    return rows


def read(path: Path, time: str | None, clock: Clock | None) -> Record:
    table = read_table(path)
    named = [k for k, name in enumerate(table.names) if _TIME_NAMES.fullmatch(name)]
    timed = (
        table._field(time)
        if time
        else min(named, key=lambda k: table.names[k][:2].lower() != "ti", default=None)
    )
    fields = [k for k, name in enumerate(table.names) if k != timed and name and table.is_numeric(k)]

    @functools.cache
    def stamps() -> Floats:
        if timed is None:
            raise InputError(f"no column is named as time; name one of: {', '.join(table.names[:10])}")
        return stamps_or_seconds(table, timed, clock)

    @functools.cache
    def rows() -> NDArray[np.intp] | slice:
        try:
            return _in_order(table, stamps(), fields)
        except InputError:  # whoever needs the time is told why there is none
            return slice(None)

    def load(indices: list[int]) -> list[Floats]:
        return [column[rows()] for column in table.numbers([fields[k] for k in indices])]

    names, units = [_name(table, k) for k in fields], [_unit(table, k) for k in fields]
    record = Record(path, names, units, lambda: stamps()[rows()], load)
    record._text_columns = [name for k, name in enumerate(table.names) if k != timed and k not in fields]
    return record
