"""Which rows of ten-minute SCADA show normal production.

A row is *running* if it has wind, power and speed throughout. A running row is *held back* (curtailed, or
stopped for part of its period) if its pitch is too high for its power, or its power too low for its wind.
The thresholds were chosen by trial. Powers are shares of rated power, or of the highest where rated is unknown.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Flags, Floats
from windtwin.control._bins import BIN_WIDTH_M_S
from windtwin.control._plateau import plateau

FEWEST_RUNNING_ROWS = 30  # five hours; fewer show neither a plateau nor a normal power curve
_FEATHERED_DEG = 45  # no wind needs this much pitch in production
_HIGHEST_POWER_QUANTILE = 0.99  # stands in for rated power, clear of spikes

# Curtailment and stops only ever lower the power, so each wind's upper rows show normal running.
_NORMAL_POWER_QUANTILE = 0.9
_LEAST_OF_NORMAL_POWER = 0.6  # gusts and air density alone do not take a row below this share of normal
_POWER_ALLOWANCE = 0.03  # of rated power, for the lightest winds, where that share is within the scatter

# How far the mean pitch may lie above fine pitch, against the power. Many controllers add pitch near cut-in.
# Gusts past rated wind add it too, but only as the mean power nears rated, where any pitch is normal.
_ALLOWED_AT_POWER = (0.1, 0.15, 0.45, 0.85, 0.95, 0.97)
_ALLOWED_PITCH_DEG = (8, 2, 2, 5, 9, 90)

# Fine pitch is read between these powers: above the pitching near cut-in, and below peak shaving.
_FINE_PITCH_POWERS = (0.15, 0.5)
_FEWEST_FINE_PITCH_ROWS = 5  # for a median that one bad row cannot move
_PITCH_CLUSTER_DEG = 0.5  # the width within which rows count as holding the same pitch
# Curtailed rows may outnumber normal ones, so the lowest cluster counts if it has this share of the fullest.
_LEAST_CLUSTER_SHARE = 0.3
_FINE_PITCH_WINDOW_DEG = 1.0  # above that cluster's start, so that the median takes in all of it


def column(scada: pd.DataFrame, name: str) -> Floats:
    """A column's values, which are all NaN if it is not there."""
    if name in scada:
        return scada[name].to_numpy(float)
    return np.full(len(scada), np.nan)


def between(values: Floats, shares: tuple[float, float], whole: float) -> Flags:
    """Where `values` lie strictly between two shares of `whole`."""
    low, high = shares
    return (values > low * whole) & (values < high * whole)


def running(scada: pd.DataFrame) -> Flags:
    """The rows that show no sign of a stop. A value that is missing from an optional column is no sign."""
    for name in ("wind_m_s", "power_kw"):
        if name not in scada:
            raise InputError(f"the SCADA table needs the column {name}")
    stopped = column(scada, "pitch_deg") > _FEATHERED_DEG
    for name in ("power_min_kw", "rotor_rpm", "generator_rpm"):
        stopped |= column(scada, name) <= 0
    has_wind = column(scada, "wind_m_s") > 0
    has_power = column(scada, "power_kw") > 0
    return has_wind & has_power & ~stopped


def fine_pitch_deg(pitch_deg: Floats, power_kw: Floats, top_kw: float) -> float | None:
    """The lowest pitch that is common at part load; curtailed rows lie above it."""
    usable = between(power_kw, _FINE_PITCH_POWERS, top_kw) & np.isfinite(pitch_deg)
    pitches = np.sort(pitch_deg[usable])
    if pitches.size < _FEWEST_FINE_PITCH_ROWS:
        return None
    cluster_ends = np.searchsorted(pitches, pitches + _PITCH_CLUSTER_DEG, "right")
    cluster_sizes = cluster_ends - np.arange(pitches.size)
    is_common = cluster_sizes >= _LEAST_CLUSTER_SHARE * cluster_sizes.max()
    start = pitches[np.argmax(is_common)]
    window = (pitches >= start) & (pitches <= start + _FINE_PITCH_WINDOW_DEG)
    return float(np.median(pitches[window]))


def _held_back(wind_m_s: Floats, power_kw: Floats, pitch_deg: Floats) -> Flags:
    """Which of the running rows were curtailed or part-stopped."""
    top_kw = plateau(power_kw, wind_m_s)
    if top_kw is None:
        top_kw = float(np.quantile(power_kw, _HIGHEST_POWER_QUANTILE))

    fine_deg = fine_pitch_deg(pitch_deg, power_kw, top_kw) or 0.0
    allowed_deg = np.interp(power_kw / top_kw, _ALLOWED_AT_POWER, _ALLOWED_PITCH_DEG)
    pitched_out = pitch_deg > fine_deg + allowed_deg

    by_wind = pd.Series(power_kw).groupby(np.round(wind_m_s / BIN_WIDTH_M_S))
    normal_kw = by_wind.transform("quantile", _NORMAL_POWER_QUANTILE).to_numpy()
    too_weak = power_kw < _LEAST_OF_NORMAL_POWER * normal_kw - _POWER_ALLOWANCE * top_kw
    return np.asarray(pitched_out | too_weak)


def producing(scada: pd.DataFrame) -> Flags:
    """Find the rows in which the turbine ran throughout, and was neither curtailed nor part-stopped.

    Args:
        scada: One turbine's ten-minute rows, with `wind_m_s` and `power_kw`. The columns `pitch_deg`,
            `power_min_kw`, `rotor_rpm` and `generator_rpm` are used where they are present.

    Returns:
        True for each row of normal production, so that `scada[producing(scada)]` selects them.
        With fewer than 30 running rows, curtailment cannot be told, and every running row
        counts.

    Raises:
        InputError: If the wind or the power is not in the table.
    """
    rows = running(scada)
    if rows.sum() < FEWEST_RUNNING_ROWS:
        return rows
    wind_m_s = column(scada, "wind_m_s")[rows]
    power_kw = column(scada, "power_kw")[rows]
    pitch_deg = column(scada, "pitch_deg")[rows]
    rows[rows] = ~_held_back(wind_m_s, power_kw, pitch_deg)
    return rows
