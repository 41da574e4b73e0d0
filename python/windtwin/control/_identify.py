"""Set points from ten-minute SCADA, after section 5.3 of Galhardo et al.

Rated power and the speed limits are plateaus of their signals. For a wind V, a turbulence intensity I, a power
P, a rotor speed Ω and a radius R, the rows at part load then give

    rated wind        V_r = (P_r / k)^⅓,  where k = median of P / (V³ (1 + 3 I²))
    tip-speed ratio   λ = median of Ω R / V                                          (Eq. 6)

and the rated torque is P_r / (η Ω_g), for the generator's efficiency η and top speed Ω_g (Eq. 7).

A threshold whose comment gives no derivation was chosen by trial. Powers are shares of rated power, or of the
highest power where rated is unknown.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Flags, Floats
from windtwin._units import RPM
from windtwin._words import counted
from windtwin.control._bins import BIN_WIDTH_M_S, TYPICAL_TURBULENCE, tip_speed_ratio
from windtwin.control._plateau import plateau
from windtwin.control._screening import (
    FEWEST_RUNNING_ROWS,
    between,
    column,
    fine_pitch_deg,
    producing,
    running,
)
from windtwin.control._set_points import SetPoints

# Between these powers a turbine is clear of cut-in and of rated power, and its power grows as the wind cubed.
_PART_LOAD = (0.15, 0.6)
_FEWEST_PART_LOAD_ROWS = 5  # for a median that one bad row cannot move

# Stall control shows in the pitch at strong wind, which is judged from the wind at about half of rated power.
_HALF_LOAD = (0.4, 0.6)
_HALF_LOAD_WIND_QUANTILE = 0.3  # below the median, because curtailed rows have half load in any higher wind
_STRONG_WIND_RATIO = 1.45  # of that wind; an unregulated rotor would give 0.5 × 1.45³ = 1.5 times rated power
_STRONG_WIND_POWER = 0.8  # a row with less power in such a wind is curtailed
_FEWEST_STRONG_WIND_ROWS = 3  # the fewest that have a median clear of one bad row
_PITCH_SCATTER_DEG = 0.5  # a mean pitch within this of fine pitch has not moved

_GEAR_RATIO_TOLERANCE = 0.03  # as a share; it allows a rounded figure, but not another gearbox's
# Along the optimal curve, power changes by 3 % across a plateau's width; at the minimum speed, by far more.
_MIN_SPEED_POWER_SPREAD = 0.3
_FIXED_SPEED_RATIO = 0.97  # of top speed; a minimum above it is the same plateau, widened by the slip

# Gusts must not reach either speed limit, or they clip the mean speed. These are the margins to keep, as
# shares of the limit. The second serves a turbine whose range of speed is too narrow for the first.
_SPEED_MARGINS = (0.18, 0.08)
_FEWEST_TRACKING_ROWS = 10  # for a median that averages out the anemometer's scatter

_GUST_DEVIATIONS = 2  # above the mean wind; normally distributed wind stays below that for 98 % of the time
# Gusts and mild curtailment only ever add pitch, so a low quantile is nearer the schedule than the median.
_SCHEDULE_QUANTILE = 0.2
# The last bins hold only the calmest rows, and a handful of those may all be curtailed. So a bin needs one in
# this many of all calm rows, within the limits that follow.
_CALM_ROWS_PER_BIN_ROW = 300
_BIN_ROWS_LIMITS = (3, 30)
_FEWEST_RAMP_BINS = 3  # two for the ramp's slope, and one before it


def identify_controller(
    scada: pd.DataFrame,
    *,
    rotor_radius_m: float | None = None,
    gear_ratio: float | None = None,
    generator_efficiency: float | None = None,
) -> SetPoints:
    """Find the set points of a variable-speed, pitch-to-feather turbine in its ten-minute SCADA.

    Args:
        scada: One turbine's rows, with `wind_m_s` and `power_kw`. The columns `pitch_deg`, `rotor_rpm`,
            `generator_rpm`, `wind_std_m_s` and `power_min_kw` are used where they are present. Stops and
            curtailment are screened out here.
        rotor_radius_m: In m. The tip-speed ratio needs it.
        gear_ratio: The generator's speed over the rotor's. It gives either shaft's speed from the other's.
        generator_efficiency: Electrical over shaft power, as a fraction. The rated torque needs it.

    Returns:
        The set points, with a reason for each that the data cannot tell.

    Raises:
        InputError: If the turbine runs in fewer than 30 rows, if it is stall-regulated or pitches to stall,
            or if its two speeds contradict `gear_ratio`.
    """
    running_rows = scada[running(scada)]
    if len(running_rows) < FEWEST_RUNNING_ROWS:
        raise InputError(
            f"the turbine produces in {counted(len(running_rows), 'row')}, "
            f"and at least {FEWEST_RUNNING_ROWS} are needed"
        )
    found = SetPoints()
    rated_kw = plateau(column(running_rows, "power_kw"), column(running_rows, "wind_m_s"))
    reason = "the highest powers do not level off: the wind never reaches rated for long"
    _record(found, "rated_power_kw", rated_kw, reason)

    rows = scada[producing(scada)]
    power_kw = column(rows, "power_kw")
    top_kw = rated_kw or power_kw.max()
    fine_deg = fine_pitch_deg(column(rows, "pitch_deg"), power_kw, top_kw)
    _record(found, "fine_pitch_deg", fine_deg, "too few rows at part load have a pitch")
    if fine_deg is not None:
        _refuse_stall_control(running_rows, fine_deg, top_kw)

    part_load = between(power_kw, _PART_LOAD, top_kw)
    top_wind_m_s = _wind_at_power(rows, part_load, top_kw)
    rated_wind_m_s = top_wind_m_s if rated_kw else None
    _record(found, "rated_wind_m_s", rated_wind_m_s, "it needs the rated power, and rows at part load")

    rotor_rpm, generator_rpm = _shaft_speeds(rows, gear_ratio)
    _record_speed_limits(found, "rotor", rotor_rpm, rows)
    _record_speed_limits(found, "generator", generator_rpm, rows)
    ratio, reason = _tracked_ratio(found, rotor_rpm, column(rows, "wind_m_s"), part_load, rotor_radius_m)
    _record(found, "optimal_tsr", ratio, reason)

    torque_knm = None
    if rated_kw and found.max_generator_rpm and generator_efficiency:
        torque_knm = rated_kw / (generator_efficiency * found.max_generator_rpm * RPM)
    reason = "it needs rated power, the generator's top speed and its efficiency"
    _record(found, "rated_generator_torque_knm", torque_knm, reason)

    if fine_deg is not None:
        found.pitch_table_wind_m_s, found.pitch_table_deg = _pitch_table(rows, fine_deg, top_wind_m_s)
    return found


def _record(found: SetPoints, name: str, value: float | None, reason: str) -> None:
    """Set a value, or note the reason why there is none."""
    if value is None:
        found.reasons[name] = reason
    else:
        setattr(found, name, float(value))


def _turbulence(rows: pd.DataFrame) -> Floats:
    intensity = column(rows, "wind_std_m_s") / column(rows, "wind_m_s")
    return np.where(intensity > 0, intensity, TYPICAL_TURBULENCE)


def _wind_at_power(rows: pd.DataFrame, part_load: Flags, power_kw: float) -> float | None:
    """The steady wind, in m/s, at which the cubic through the rows at part load reaches `power_kw`."""
    if part_load.sum() < _FEWEST_PART_LOAD_ROWS:
        return None
    gust_factor = 1 + 3 * _turbulence(rows) ** 2  # the mean of V³ over the cube of the mean
    mean_cube = column(rows, "wind_m_s") ** 3 * gust_factor
    coefficients = column(rows, "power_kw") / mean_cube
    return float((power_kw / np.median(coefficients[part_load])) ** (1 / 3))


def _refuse_stall_control(rows: pd.DataFrame, fine_deg: float, top_kw: float) -> None:
    wind_m_s = column(rows, "wind_m_s")
    power_kw = column(rows, "power_kw")
    pitch_deg = column(rows, "pitch_deg")
    half_load = between(power_kw, _HALF_LOAD, top_kw)
    if not half_load.any():
        return
    half_load_wind_m_s = np.quantile(wind_m_s[half_load], _HALF_LOAD_WIND_QUANTILE)
    strong = wind_m_s > _STRONG_WIND_RATIO * half_load_wind_m_s
    strong &= power_kw > _STRONG_WIND_POWER * top_kw
    strong &= np.isfinite(pitch_deg)
    if strong.sum() < _FEWEST_STRONG_WIND_ROWS:
        return
    strong_deg = np.median(pitch_deg[strong])
    if strong_deg > fine_deg + _PITCH_SCATTER_DEG:
        return
    if strong_deg < fine_deg - _PITCH_SCATTER_DEG:
        raise InputError(
            f"the pitch falls from {fine_deg:.1f}° at part load to {strong_deg:.1f}° in strong wind. That is "
            "pitch-to-stall control, which windtwin does not model; its pitch is positive to feather"
        )
    raise InputError(
        f"the pitch stays at {strong_deg:.1f}° in strong wind: the turbine is stall-regulated, which windtwin "
        "does not model, or the pitch signal is stuck"
    )


def _shaft_speeds(rows: pd.DataFrame, gear_ratio: float | None) -> tuple[Floats, Floats]:
    """The rotor's and the generator's speed in rpm, each filled in from the other where the ratio is known."""
    rotor_rpm = column(rows, "rotor_rpm")
    generator_rpm = column(rows, "generator_rpm")
    ratios = generator_rpm / rotor_rpm
    if np.isfinite(ratios).any():
        measured = float(np.nanmedian(ratios))
        if gear_ratio and abs(measured / gear_ratio - 1) > _GEAR_RATIO_TOLERANCE:
            raise InputError(
                f"the generator turns {measured:.1f} times as fast as the rotor, not {gear_ratio:g}"
            )
        gear_ratio = measured
    if gear_ratio:
        rotor_rpm = np.where(np.isfinite(rotor_rpm), rotor_rpm, generator_rpm / gear_ratio)
        generator_rpm = rotor_rpm * gear_ratio
    return rotor_rpm, generator_rpm


def _record_speed_limits(found: SetPoints, shaft: str, speed_rpm: Floats, rows: pd.DataFrame) -> None:
    top_name = f"max_{shaft}_rpm"
    least_name = f"min_{shaft}_rpm"
    if not np.isfinite(speed_rpm).any():
        for name in (top_name, least_name):
            found.reasons[name] = f"there is no {shaft} speed, nor another and a gear ratio"
        return
    top_rpm = plateau(speed_rpm, column(rows, "wind_m_s"))
    least_rpm = plateau(speed_rpm, column(rows, "power_kw"), lowest=True, spread=_MIN_SPEED_POWER_SPREAD)
    if least_rpm and top_rpm and least_rpm > _FIXED_SPEED_RATIO * top_rpm:
        least_rpm = top_rpm
    _record(found, top_name, top_rpm, "the highest speeds do not level off")
    _record(found, least_name, least_rpm, "the lowest speeds do not level off while producing")


def _tracked_ratio(
    found: SetPoints, rotor_rpm: Floats, wind_m_s: Floats, part_load: Flags, radius_m: float | None
) -> tuple[float | None, str]:
    """The ratio that the turbine tracks, or the reason why it is unknown."""
    if radius_m is None:
        return None, "it needs the rotor's radius"
    if not np.isfinite(rotor_rpm).any():
        return None, "it needs the rotor's speed, or the generator's and a gear ratio"
    least_rpm = found.min_rotor_rpm or 0.0
    top_rpm = found.max_rotor_rpm or np.inf
    for margin in _SPEED_MARGINS:
        tracking = part_load & (rotor_rpm > (1 + margin) * least_rpm)
        tracking &= rotor_rpm < (1 - margin) * top_rpm
        if tracking.sum() >= _FEWEST_TRACKING_ROWS:
            ratios = tip_speed_ratio(rotor_rpm[tracking], wind_m_s[tracking], radius_m)
            return float(np.median(ratios)), ""
    return None, "too few rows at part load lie clear of both speed limits"


def _pitch_table(
    rows: pd.DataFrame, fine_deg: float, rated_wind_m_s: float | None
) -> tuple[list[float], list[float]]:
    """Winds and their least pitch, from the rows whose gusts stay below rated wind, where no power is shed."""
    wind_m_s = column(rows, "wind_m_s")
    gust_m_s = wind_m_s * (1 + _GUST_DEVIATIONS * _turbulence(rows))
    calm = gust_m_s < (rated_wind_m_s or np.inf)
    bins = rows[calm].groupby(np.round(wind_m_s[calm] / BIN_WIDTH_M_S))
    fewest_rows = np.clip(calm.sum() // _CALM_ROWS_PER_BIN_ROW, *_BIN_ROWS_LIMITS)
    filled = bins["pitch_deg"].count() >= fewest_rows
    winds = bins["wind_m_s"].median()[filled].tolist()
    pitches = bins["pitch_deg"].quantile(_SCHEDULE_QUANTILE)[filled].tolist()
    if not winds:
        return [0.0], [fine_deg]
    if not rated_wind_m_s or len(winds) < _FEWEST_RAMP_BINS:
        return winds, pitches

    # A ramp that has begun by the last bins is peak shaving, and runs on to rated wind.
    last_rise_deg = pitches[-1] - pitches[-2]
    if last_rise_deg > 0 and pitches[-1] > fine_deg + _PITCH_SCATTER_DEG:
        slope = last_rise_deg / (winds[-1] - winds[-2])
        pitches.append(pitches[-1] + slope * (rated_wind_m_s - winds[-1]))
        winds.append(rated_wind_m_s)
    return winds, pitches
