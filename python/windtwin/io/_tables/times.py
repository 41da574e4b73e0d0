"""Time stamps in any usual spelling, as UTC."""

from __future__ import annotations

import re
import zoneinfo
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from windtwin._errors import InputError
from windtwin.io._tables.layout import MISSING
from windtwin.io._tables.numbers import CellError, to_numbers

_ZONED = r"\d:\d\d(?::\d\d(?:\.\d+)?)?\s?(?:Z|[-+]\d\d(?::?\d\d)?)$"
_DAY_AND_MONTH = r"^(?P<a>\d{1,2})(?P<mark>[./-])(?P<b>\d{1,2})[./-](?P<year>\d{4}|\d\d)(?P<rest>[ T,].*|)$"


@dataclass(frozen=True, kw_only=True)
class Clock:
    """How to read a file's time stamps."""

    timezone: str = "UTC"  # of stamps that carry none: a name such as "Europe/Lisbon", or "+01:00"
    day_first: bool | None = None  # needed only where no date in the file settles it

    def zone(self) -> tzinfo:
        if fixed := re.fullmatch(r"(?:UTC|GMT)?([-+])(\d\d?)(?::?(\d\d))?", self.timezone):
            return timezone(
                int(f"{fixed[1]}1") * timedelta(hours=int(fixed[2]) % 24, minutes=int(fixed[3] or 0))
            )
        try:
            return zoneinfo.ZoneInfo(self.timezone)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(
                f"'{self.timezone}' is no time zone; write 'Europe/Lisbon' or '+01:00'"
            ) from None

    _zone = zone


def to_times(cells: pa.Array, clock: Clock, decimal: str | None) -> pd.DatetimeIndex:
    if pa.types.is_temporal(cells.type):
        times = pd.DatetimeIndex(pd.to_datetime(cells.to_pandas()))
    else:
        try:
            times = _from_numbers(to_numbers(cells, decimal))
        except CellError:
            times = _from_text(cells.cast(pa.string()), clock)
    return (times if times.tz else _localise(times, clock)).tz_convert("UTC").as_unit("us")


def _from_numbers(values: np.typing.NDArray[np.float64]) -> pd.DatetimeIndex:
    known = values[np.isfinite(values)]
    typical = np.median(known) if known.size else 0.0
    if 2e4 < typical < 8e4:  # a spreadsheet's days
        times = pd.to_datetime(np.where(values < 1e5, values, np.nan), unit="D", origin="1899-12-30").round(
            "ms"
        )
    elif 5e8 < typical < 5e9:
        times = pd.to_datetime(np.where(np.abs(values) < 9e9, values, np.nan), unit="s", utc=True).round("us")
    elif (digits := len(f"{typical:.0f}")) in (8, 12, 14):
        text = pd.Index(values).map("{:.0f}".format)
        times = pd.to_datetime(text, format="%Y%m%d%H%M%S"[: digits - 2], errors="coerce")
    elif 5e11 < typical < 5e12:
        times = pd.to_datetime(np.where(np.abs(values) < 9e12, values, np.nan), unit="ms", utc=True)
    else:
        raise CellError(0, "it holds no dates")
    if (bad := times.isna() & np.isfinite(values)).any():
        raise CellError(int(np.argmax(bad)), f"{values[np.argmax(bad)]:.15g} is no date")
    return pd.DatetimeIndex(times)


def _parsed(stamps: pd.Index[str], form: str, zoned: bool) -> pd.DatetimeIndex:
    """NaT where a stamp cannot be read, or has a zone in a spelling that the others' lack of one hides."""
    times = pd.to_datetime(stamps, format=form, errors="coerce", utc=True)
    if zoned:
        return times
    hidden = stamps.str.contains(r"\d[ T]+\d.*(?:[-+]\s*\d|[Zz]\s*$)|:\d\d\s*[A-Za-z]{3,}", na=False)
    return pd.DatetimeIndex(times.tz_localize(None).where(~np.asarray(hidden)))


def _from_text(cells: pa.Array, clock: Clock) -> pd.DatetimeIndex:
    text = pc.utf8_trim(cells, " \t\xa0\"'")
    text = pc.if_else(pc.is_in(pc.utf8_lower(text), pa.array(MISSING)), None, text)
    for kind in (pa.timestamp("us", "UTC"), pa.timestamp("us")):
        try:
            return pd.DatetimeIndex(text.cast(kind).to_pandas())
        except pa.ArrowInvalid:
            pass
    text = pc.replace_substring_regex(text, r"\s?(?:UTC|GMT)$", "Z")
    text = pc.replace_substring_regex(
        _year_first(text, clock), r"^(\d{4})[./](\d\d?)[./](\d\d?)", r"\1-\2-\3"
    )
    zoned = pc.match_substring_regex(text, _ZONED)
    if pc.any(zoned).as_py() and (row := pc.index(zoned, False).as_py()) >= 0:
        raise CellError(row, f"'{cells[row]}' has no time zone, though other stamps do")
    stamps = pd.Index(text.to_pandas())
    utc = bool(pc.any(zoned).as_py())
    times = _parsed(stamps, "ISO8601", utc)
    # Twelve-hour clocks and names of months; anything looser could be read more ways than one.
    spelt = times.isna() & np.asarray(
        stamps.str.contains(r"^\d{4}-.*[AaPp][Mm]$|[A-Za-z]{3}.*\d{4}", na=False)
    )
    if spelt.any():
        times = times.where(~spelt, _parsed(stamps.where(spelt), "mixed", utc))
    if (bad := times.isna() & stamps.notna()).any():
        raise CellError(int(np.argmax(bad)), f"'{str(cells[int(np.argmax(bad))])[:40]}' is no date and time")
    return pd.DatetimeIndex(times)


def _year_first(text: pa.Array, clock: Clock) -> pa.Array:
    """Rewrite dates that end in the year. One order must fit all of them."""
    parts = pc.extract_regex(text, _DAY_AND_MONTH)
    dated = parts.is_valid()
    if not pc.any(dated).as_py():
        return text
    a, b, mark, year, rest = (pc.struct_field(parts, name) for name in ("a", "b", "mark", "year", "rest"))
    day_first = clock.day_first
    if day_first is None:
        first, second = (pc.max(part.cast(pa.int32())).as_py() for part in (a, b))
        if max(first, second) <= 12 and pc.max(mark).as_py() != "." and not pc.all(pc.equal(a, b)).as_py():
            row = pc.index(pc.not_equal(a, b), True).as_py()
            raise CellError(
                row, f"'{text[row]}' may be day-first or month-first; set day_first to true or false"
            )
        day_first = second <= 12
    year = pc.replace_substring_regex(
        pc.replace_substring_regex(year, r"^([7-9]\d)$", r"19\1"), r"^(\d\d)$", r"20\1"
    )
    month, day = (pc.utf8_lpad(part, 2, "0") for part in ((b, a) if day_first else (a, b)))
    date = pc.binary_join_element_wise(year, month, day, "-")
    return pc.if_else(dated, pc.binary_join_element_wise(date, pc.replace_substring(rest, ",", ""), ""), text)


def _localise(times: pd.DatetimeIndex, clock: Clock) -> pd.DatetimeIndex:
    zone = clock.zone()
    local = times.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    doubtful = np.logical_and(local.isna(), times.notna())
    if not doubtful.any():
        return local
    try:  # in a file in order, the repeated hour shows itself
        return times.tz_localize(zone, ambiguous="infer")
    except Exception:  # pandas raises pytz's errors or ValueError, by version
        row = int(np.argmax(doubtful))
        raise CellError(
            row,
            f"{times[row]} falls in a clock change of {clock.timezone}, and is ambiguous or does not exist; "
            "remove the row, or export with UTC offsets",
        ) from None
