"""Strain on SCADA's clock: its means over SCADA's periods, the join of the two, and a check of their clocks."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin.gauges._turns import find_turns

_DIRECTION = "nacelle_direction_deg"
_LONGEST_FAST_STEP = 0.5  # of a period; a table with a longer step holds means already
_LEAST_COVERED_SHARE = 0.5  # of a period, for its mean to stand
_JOIN_TOLERANCE = 0.25  # of a period, so that a row of strain cannot match two rows of SCADA

_SHIFTS_MINUTES = (0, -10, 10, -60, 60, -120, 120)  # the other end of a period, summer time, and a time zone
# What it takes to doubt a clock. These were chosen by trial.
_LEAST_ROWS = 200
_LEAST_CORRELATION = 0.3
_LEAST_GAIN_IN_CORRELATION = 0.15


def _period_sums(
    samples: pd.DataFrame, period: pd.Timedelta, origin: pd.Timestamp, step: float
) -> pd.DataFrame:
    """Each column's sum, count and covered share in each period. `step` is the samples' share of a period."""
    values = samples.drop(columns="time")
    if _DIRECTION in values:  # Directions are averaged as unit vectors.
        angle = np.radians(values.pop(_DIRECTION))
        values = values.assign(north=np.cos(angle), east=np.sin(angle))
    start = (samples["time"] - origin).dt.floor(period) + origin
    periods = values.groupby(start)
    count = periods.count()
    return pd.concat({"sum": periods.sum(), "count": count, "share": count * step}, axis=1)


def _means_of(sums: list[pd.DataFrame]) -> pd.DataFrame:
    """A period may be spread over two tables, so the sums are added up first."""
    total = pd.concat(sums).groupby(level=0).sum()
    covered = total["share"] > _LEAST_COVERED_SHARE
    means = pd.DataFrame(total["sum"] / total["count"]).where(covered).reset_index()
    if "north" in means:
        angle = np.arctan2(means.pop("east"), means.pop("north"))
        means[_DIRECTION] = np.degrees(angle) % 360
    return means


def period_means(
    tables: Iterable[pd.DataFrame],
    period: pd.Timedelta,
    origin: pd.Timestamp,
    *,
    stamped_at_end: bool = False,
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Average strain over SCADA's periods, and find the turns of the nacelle among its fast samples.

    Args:
        tables: Tables with `time`, the gauges' columns, and any of `temperature_c` and `nacelle_direction_deg`.
            Each holds either fast samples or means. A generator keeps one table in memory at a time.
        period: The length of SCADA's periods, usually ten minutes.
        origin: The start of any one of those periods.
        stamped_at_end: Whether tables of means are stamped at the end of each period.

    Returns:
        The means, with `time` at the start of each period, and the turns as `find_turns` gives them. A mean is
        NaN where fast samples cover half of its period or less.
    """
    means = []
    sums = []
    turns = []
    for table in tables:
        step_s = table["time"].sort_values().diff().dt.total_seconds().median()
        step = step_s / period.total_seconds()
        if len(table) < 2 or step > _LONGEST_FAST_STEP:
            if stamped_at_end:
                table = table.assign(time=table["time"] - period)
            means.append(table)
            continue
        if _DIRECTION in table:
            turns += find_turns(table)
        sums.append(_period_sums(table, period, origin, step))
    if sums:
        means.append(_means_of(sums))
    return pd.concat(means, ignore_index=True), turns


def join_scada(scada: pd.DataFrame, strain: pd.DataFrame, period: pd.Timedelta) -> pd.DataFrame:
    """Set each period's mean strain beside its SCADA.

    The temperature is the gauges' own. The nacelle's direction is SCADA's, if that has one.

    Args:
        scada: SCADA in order of `time`, which is the start of each period.
        strain: The means of `period_means`, likewise in order of `time`.
        period: The length of the periods. Stamps within a quarter of it count as the same.

    Returns:
        The rows of `scada` that have strain, with the columns of both tables.

    Raises:
        InputError: If the two have no period in common.
    """
    scada = scada.drop(columns="temperature_c", errors="ignore")
    gauged = strain.astype({"time": scada["time"].dtype}).assign(joined=True)
    if _DIRECTION in scada:
        gauged = gauged.drop(columns=_DIRECTION, errors="ignore")
    rows = pd.merge_asof(scada, gauged, on="time", direction="nearest", tolerance=_JOIN_TOLERANCE * period)
    has_strain = rows.pop("joined").notna()
    if not has_strain.any():
        raise InputError(
            f"no row is at a time of SCADA's: strain runs from {_extent(strain)}, and SCADA from {_extent(scada)}"
        )
    return rows[has_strain].reset_index(drop=True)


def _extent(table: pd.DataFrame) -> str:
    return f"{table['time'].min()} to {table['time'].max()}"


def clock_shift_minutes(rows: pd.DataFrame, moments: pd.DataFrame) -> int:
    """Tell whether the gauges' clock disagrees with SCADA's.

    The side-side moment follows the power from one period to the next. If it does so clearly better when shifted
    by ten minutes, an hour or two hours, one of the clocks is off.

    Args:
        rows: The joined rows, with `time` and `power_kw`.
        moments: Their moments, as `section_moments` gives them. The first side-side column is used.

    Returns:
        How many minutes later than SCADA the strain is stamped. It is 0 if the clocks agree, or if there are
        fewer than 200 rows to tell by.
    """
    side_side = moments.filter(like="side_side").iloc[:, 0]
    moment = side_side.set_axis(rows["time"])
    power = rows["power_kw"].set_axis(rows["time"])
    both_vary = moment.std() > 0 and power.std() > 0
    if len(rows) < _LEAST_ROWS or not both_vary:
        return 0
    moment_change = moment.diff()
    power_change = power.diff()
    correlations = {}
    for minutes in _SHIFTS_MINUTES:
        correlations[minutes] = moment_change.corr(power_change.shift(freq=f"{minutes}min"))
    best = max(correlations, key=lambda minutes: np.nan_to_num(correlations[minutes]))
    needed = max(correlations[0] + _LEAST_GAIN_IN_CORRELATION, _LEAST_CORRELATION)
    if correlations[best] > needed:
        return best
    return 0
