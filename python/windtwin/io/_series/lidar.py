"""Line-of-sight speeds of a scanning nacelle lidar."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._types import FilePath, path_list
from windtwin.io._series.table_record import stamps_or_seconds
from windtwin.io._tables.table import Table, read_table

COLUMNS = ("time_s", "azimuth_deg", "elevation_deg", "range_m", "line_of_sight_m_s")


def is_spinner_export(table: Table) -> bool:
    """It has eleven columns and no header."""
    return table.names == [str(k) for k in range(1, 12)]


def _spinner_export(table: Table, rate_hz: float | None) -> pd.DataFrame:
    index, stamp, speed, quality, sx, sy, focus = table.numbers([0, 1, 2, 3, 6, 7, 8])
    time = stamp * 1e-9
    if len(np.unique(stamp)) < 0.9 * len(stamp) or rate_hz:
        counted = np.r_[
            0, np.cumsum(np.where(np.diff(index) > 0, np.diff(index), 1))
        ]  # the index may start again
        if rate_hz is None:
            ticks = np.flatnonzero(np.diff(stamp) > 0)
            if len(ticks) < 2:
                raise InputError(
                    f"{table.path}: its time stamps are rounded too far to use; set sample_rate_hz"
                )
            rate_hz = float(np.diff(counted[ticks[[0, -1]]])[0] / np.diff(time[ticks[[0, -1]]])[0])
            warn(
                f"{table.path}: its time stamps are rounded, so time is its index at {rate_hz:.4g} samples a second."
            )
        time = time[0] + counted / rate_hz
    # The beam is (√(1 − Sx² − Sy²), −Sy, Sx): upwind, left and up.
    ahead = np.sqrt(np.where(sx**2 + sy**2 < 1, 1 - sx**2 - sy**2, np.nan))
    angles = np.degrees(np.arctan2(-sy, ahead)), np.degrees(np.arctan2(sx, np.hypot(ahead, sy)))
    return pd.DataFrame(
        dict(zip(COLUMNS, (time, *angles, focus, np.where(quality > 0, speed, np.nan)), strict=True))
    )


def read_lidar(
    paths: FilePath | Iterable[FilePath],
    columns: Mapping[str, str] | None = None,
    *,
    sample_rate_hz: float | None = None,
) -> pd.DataFrame:
    """Tables of `time_s`, `azimuth_deg`, `elevation_deg`, `range_m` and `line_of_sight_m_s`, or SpinnerLidar exports.

    The lidar is at the hub and looks upwind. Azimuth is positive to the left as seen looking downwind, and
    elevation upwards. Time is counted from the first sample.
    """
    files = path_list(paths)
    parts: list[pd.DataFrame] = []
    for path in files:
        table = read_table(path)
        if is_spinner_export(table):
            part = _spinner_export(table, sample_rate_hz)
            if parts and sample_rate_hz and part["time_s"].iloc[0] <= parts[-1]["time_s"].iloc[-1]:
                part["time_s"] += parts[-1]["time_s"].iloc[-1] + 1 / sample_rate_hz - part["time_s"].iloc[0]
        else:
            names = [(columns or {}).get(key, key) for key in COLUMNS]
            values = [stamps_or_seconds(table, table._field(names[0])), *table.numbers(names[1:])]
            part = pd.DataFrame(dict(zip(COLUMNS, values, strict=True)))
        parts.append(part)
    samples = (
        pd.concat(parts)
        .dropna(subset="time_s")
        .drop_duplicates()
        .sort_values("time_s", kind="stable", ignore_index=True)
    )
    return samples.assign(time_s=samples["time_s"] - samples["time_s"].min())
