"""A table as a record: a time column, and a channel for each other column that holds numbers."""

from __future__ import annotations

import re
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windtwin import _units
from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.io._series.record import Record
from windtwin.io._tables.table import UNIT_IN_NAME, Table, read_table
from windtwin.io._tables.times import UTC_CLOCK, Clock

_TIME_NAME = re.compile(
    r"(t|time|zeit|temps|seconds|time ?stamp|date.{0,5}time)([\s_]*[(\[_ ]\w*[)\]]?)?", re.IGNORECASE
)
_LISTED_COLUMNS = 10  # in a message
_EVERY_ROW = slice(None)

# Numbers without a unit are dates, and not seconds, if they start beyond these.
_LEAST_DIGIT_DATE = 1e11  # twelve digits, as in yyyymmddHHMM
_LEAST_SPREADSHEET_DAY = 2e4  # the year 1954; the column must also span less than a day


def _unit(table: Table, field: int) -> str:
    """A column's unit: stated with the header, or as the end of a name such as `moment_knm`."""
    return table.unit(field) or _units.of_name(table.names[field])


def _channel_name(column_name: str) -> str:
    """A name without its unit in brackets, so that a channel has one name in whatever unit it comes."""
    match = UNIT_IN_NAME.fullmatch(column_name)
    if match:
        name, unit = match.groups()
        if name and _units.parse(unit):
            return name
    return column_name


def _are_dates(values: Floats) -> bool:
    if len(values) < 2:
        return False
    first = values[0]
    if first > _LEAST_DIGIT_DATE:
        return True
    return bool(first > _LEAST_SPREADSHEET_DAY and values[-1] - first < 1)


def stamps_or_seconds(table: Table, field: int, clock: Clock | None = None) -> Floats:
    """A time column in seconds: as it counts them, or since 1970 if it holds dates."""
    if table.is_numeric(field):
        (values,) = table.numbers([field])
        unit = _units.parse(_unit(table, field))
        if unit and unit.kind == "time":
            return values * unit.size
        if not _are_dates(values):
            return values
    stamps = table.times(field, clock or UTC_CLOCK)
    microseconds = stamps.asi8
    return np.where(stamps.isna(), np.nan, microseconds / 1e6)


def _time_field(table: Table) -> int | None:
    """The first column whose name says time. "Time" and "Timestamp" win over "T", which may be a temperature."""
    named = [field for field, name in enumerate(table.names) if _TIME_NAME.fullmatch(name)]
    for field in named:
        if table.names[field].lower().startswith("ti"):
            return field
    return named[0] if named else None


def _increases(time: Floats) -> bool:
    return bool((np.diff(time) > 0).all())


class _Columns:
    """A table's time and channels, read on demand and put in order of time."""

    def __init__(self, table: Table, time_field: int | None, fields: list[int], clock: Clock | None) -> None:
        self._table = table
        self._time_field = time_field
        self._fields = fields
        self._clock = clock

    @cached_property
    def _stamps(self) -> Floats:
        if self._time_field is None:
            listed = ", ".join(self._table.names[:_LISTED_COLUMNS])
            raise InputError(f"no column is named as time; name one of: {listed}")
        return stamps_or_seconds(self._table, self._time_field, self._clock)

    @cached_property
    def _rows(self) -> NDArray[np.intp] | slice:
        try:
            return self._rows_in_order()
        except InputError:
            # The channels serve without a time. Whoever needs it is told why there is none.
            return _EVERY_ROW

    def _rows_in_order(self) -> NDArray[np.intp] | slice:
        """The rows by time, each once. Where differing rows share a stamp, only the file's order can be right."""
        time = self._stamps
        if np.isnan(time).any() or _increases(time):
            return _EVERY_ROW
        whole = np.column_stack([time, *self._table.numbers(self._fields)])
        # Missing values must compare equal, for a repeated row to be found.
        whole[np.isnan(whole)] = np.inf
        _, rows = np.unique(whole, axis=0, return_index=True)
        if not _increases(time[rows]):
            return _EVERY_ROW
        path = self._table.path
        warn(f"{path}: its rows are out of order or repeated, and are read in order of time, each once.")
        return rows

    def time(self) -> Floats:
        return self._stamps[self._rows]

    def load(self, indices: list[int]) -> list[Floats]:
        columns = self._table.numbers([self._fields[index] for index in indices])
        return [column[self._rows] for column in columns]


def read_table_record(path: Path, time: str | None, clock: Clock | None) -> Record:
    table = read_table(path)
    time_field = table._field(time) if time else _time_field(table)
    fields = []
    text_columns = []
    for field, name in enumerate(table.names):
        if field == time_field:
            continue
        if name and table.is_numeric(field):
            fields.append(field)
        else:
            text_columns.append(name)
    names = [_channel_name(table.names[field]) for field in fields]
    units = [_unit(table, field) for field in fields]
    columns = _Columns(table, time_field, fields, clock)
    return Record(path, names, units, columns.time, columns.load, text_columns=text_columns)
