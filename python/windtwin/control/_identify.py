"""Set points from ten-minute SCADA, after section 5.3 of Galhardo et al."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Flags, Floats
from windtwin._units import RPM
from windtwin.control._plateau import plateau

_FEWEST_ROWS = 30
_TYPICAL_TURBULENCE = 0.12  # where the data has none


@dataclass(kw_only=True)
class SetPoints:
    """What SCADA tells of a controller. What it cannot tell is None, and `reasons` says why."""

    rated_power_kw: float | None = None
    rated_wind_m_s: float | None = None
    max_rotor_rpm: float | None = None
    min_rotor_rpm: float | None = None
    max_generator_rpm: float | None = None
    min_generator_rpm: float | None = None
    optimal_tsr: float | None = None
    fine_pitch_deg: float | None = None
    rated_generator_torque_knm: float | None = None
    pitch_table_wind_m_s: list[float] = field(default_factory=list)
    pitch_table_deg: list[float] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)

    def _set(self, name: str, value: float | None, reason: str) -> None:
        setattr(self, name, None if value is None else float(value))
        if value is None:
            self.reasons[name] = reason


def _column(scada: pd.DataFrame, name: str) -> Floats:
    return scada[name].to_numpy(float) if name in scada else np.full(len(scada), np.nan)


def producing(scada: pd.DataFrame) -> Flags:
    """The rows in which the turbine ran throughout, and was neither curtailed nor part-stopped."""
    wind, power, pitch = (_column(scada, name) for name in ("wind_m_s", "power_kw", "pitch_deg"))
    rows = _running(scada)
    if rows.sum() < _FEWEST_ROWS:
        return rows
    top = plateau(power[rows], wind[rows]) or np.quantile(power[rows], 0.99)
    # Curtailment and stops only ever lower the power, so each wind's upper rows show normal running.
    bins = np.round(wind[rows] * 2)
    normal = pd.Series(power[rows]).groupby(bins).transform("quantile", 0.9).to_numpy()
    fine = _fine_pitch(pitch[rows], power[rows], top)
    # Gusts past rated wind lift the mean pitch too, but only as the mean power nears rated.
    allowed = np.interp(power[rows] / top, [0.1, 0.15, 0.45, 0.85, 0.95, 0.97], [8, 2, 2, 5, 9, 90])
    held_back = (pitch[rows] > (fine or 0.0) + allowed) | (power[rows] < 0.6 * normal - 0.03 * top)
    rows[rows] = ~held_back
    return rows


def _running(scada: pd.DataFrame) -> Flags:
    for name in ("wind_m_s", "power_kw"):
        if name not in scada:
            raise InputError(f"the SCADA table needs the column {name}")
    rows = (_column(scada, "wind_m_s") > 0) & (_column(scada, "power_kw") > 0)
    for name in ("power_min_kw", "rotor_rpm", "generator_rpm"):
        rows &= ~(_column(scada, name) <= 0)
    return np.asarray(rows & ~(_column(scada, "pitch_deg") > 45))


def _fine_pitch(pitch: Floats, power: Floats, top: float) -> float | None:
    """The commonest pitch at part load; curtailed rows lie above it."""
    values = np.sort(pitch[(power > 0.15 * top) & (power < 0.5 * top) & np.isfinite(pitch)])
    if values.size < 5:
        return None
    held = np.searchsorted(values, values + 0.5, "right") - np.arange(values.size)
    start = int(np.argmax(held >= 0.3 * held.max()))
    return float(np.median(values[(values >= values[start]) & (values <= values[start] + 1.0)]))


def identify_controller(
    scada: pd.DataFrame,
    *,
    rotor_radius_m: float | None = None,
    gear_ratio: float | None = None,
    generator_efficiency: float | None = None,
) -> SetPoints:
    """Set points from one turbine's rows.

    The columns `wind_m_s` and `power_kw` are needed; `pitch_deg`, `rotor_rpm`, `generator_rpm`,
    `wind_std_m_s` and `power_min_kw` are used where present. Stall control is refused.
    """
    running = scada[_running(scada)]
    if len(running) < _FEWEST_ROWS:
        raise InputError(
            f"the turbine produces in {len(running)} rows, and at least {_FEWEST_ROWS} are needed"
        )
    found = SetPoints()
    found._set(
        "rated_power_kw",
        plateau(_column(running, "power_kw"), _column(running, "wind_m_s")),
        "the highest powers do not level off: the wind never reaches rated for long",
    )
    rows = scada[producing(scada)]
    wind, power, pitch = (_column(rows, name) for name in ("wind_m_s", "power_kw", "pitch_deg"))
    top = found.rated_power_kw or power.max()
    found._set("fine_pitch_deg", _fine_pitch(pitch, power, top), "too few rows at part load have a pitch")
    _refuse_stall_control(running, found.fine_pitch_deg, top)

    part_load = (power > 0.15 * top) & (power < 0.6 * top)
    rated_wind = None
    if part_load.sum() >= 5:
        # Gusts raise the mean of a cubic by 3 TI².
        cubic = power / (wind**3 * (1 + 3 * _turbulence(rows) ** 2))
        rated_wind = (top / np.median(cubic[part_load])) ** (1 / 3)
    found._set(
        "rated_wind_m_s",
        found.rated_power_kw and rated_wind,
        "it needs the rated power, and rows at part load",
    )

    rotor = _speed_limits(found, rows, gear_ratio)
    found._set("optimal_tsr", *_tip_speed_ratio(found, rotor, wind, part_load, rotor_radius_m))
    torque = None
    if found.rated_power_kw and found.max_generator_rpm and generator_efficiency:
        torque = found.rated_power_kw / (generator_efficiency * found.max_generator_rpm * RPM)  # Eq. 7
    found._set(
        "rated_generator_torque_knm",
        torque,
        "it needs rated power, the generator's top speed and its efficiency",
    )
    if found.fine_pitch_deg is not None:
        found.pitch_table_wind_m_s, found.pitch_table_deg = _pitch_table(
            rows, found.fine_pitch_deg, rated_wind
        )
    return found


def _turbulence(rows: pd.DataFrame) -> Floats:
    intensity = _column(rows, "wind_std_m_s") / _column(rows, "wind_m_s")
    return np.where(intensity > 0, intensity, _TYPICAL_TURBULENCE)


def _refuse_stall_control(running: pd.DataFrame, fine_pitch: float | None, top: float) -> None:
    wind, power, pitch = (_column(running, name) for name in ("wind_m_s", "power_kw", "pitch_deg"))
    half_load = (power > 0.4 * top) & (power < 0.6 * top)
    if fine_pitch is None or not half_load.any():
        return
    # At 1.45 times the wind of half load, an unregulated rotor would give half as much again as rated.
    strong = (wind > 1.45 * np.quantile(wind[half_load], 0.3)) & (power > 0.8 * top) & np.isfinite(pitch)
    if strong.sum() < 3 or (high := np.median(pitch[strong])) > fine_pitch + 0.5:
        return
    if high < fine_pitch - 0.5:
        raise InputError(
            f"the pitch falls from {fine_pitch:.1f}° at part load to {high:.1f}° in strong wind. That is "
            "pitch-to-stall control, which windtwin does not model; its pitch is positive to feather"
        )
    raise InputError(
        f"the pitch stays at {high:.1f}° in strong wind: the turbine is stall-regulated, which windtwin does "
        "not model, or the pitch signal is stuck"
    )


def _speed_limits(found: SetPoints, rows: pd.DataFrame, gear_ratio: float | None) -> Floats:
    """Set the four limits, and return the rotor's speed in each row."""
    rotor, generator = _column(rows, "rotor_rpm"), _column(rows, "generator_rpm")
    if np.isfinite(generator / rotor).any():
        measured = float(np.nanmedian(generator / rotor))
        if gear_ratio and abs(measured / gear_ratio - 1) > 0.03:
            raise InputError(
                f"the generator turns {measured:.1f} times as fast as the rotor, not {gear_ratio:g}"
            )
        gear_ratio = measured
    if gear_ratio:
        rotor = np.where(np.isfinite(rotor), rotor, generator / gear_ratio)
        generator = rotor * gear_ratio
    wind, power = _column(rows, "wind_m_s"), _column(rows, "power_kw")
    for shaft, speed in (("rotor", rotor), ("generator", generator)):
        missing = (
            "" if np.isfinite(speed).any() else f"there is no {shaft} speed, nor another and a gear ratio"
        )
        highest = plateau(speed, wind)
        # Along the optimal curve, power changes by 3 % across a plateau's width; at a limit, far more.
        lowest = plateau(speed, power, lowest=True, spread=0.3)
        if lowest and highest and lowest > 0.97 * highest:
            lowest = highest  # a fixed-speed turbine
        found._set(f"max_{shaft}_rpm", highest, missing or "the highest speeds do not level off")
        found._set(
            f"min_{shaft}_rpm", lowest, missing or "the lowest speeds do not level off while producing"
        )
    return rotor


def _tip_speed_ratio(
    found: SetPoints, rotor: Floats, wind: Floats, part_load: Flags, radius: float | None
) -> tuple[float | None, str]:
    if radius is None:
        return None, "it needs the rotor's radius"
    if not np.isfinite(rotor).any():
        return None, "it needs the rotor's speed, or the generator's and a gear ratio"
    # Gusts must not reach either limit, or they clip the mean speed.
    low, high = found.min_rotor_rpm or 0.0, found.max_rotor_rpm or np.inf
    for margin in (0.18, 0.08):
        free = part_load & (rotor > (1 + margin) * low) & (rotor < (1 - margin) * high)
        if free.sum() >= 10:
            return float(np.median(rotor[free] * RPM * radius / wind[free])), ""  # Eq. 6
    return None, "too few rows at part load lie clear of both speed limits"


def _pitch_table(
    rows: pd.DataFrame, fine: float, rated_wind: float | None
) -> tuple[list[float], list[float]]:
    """Pitch by wind, from rows whose gusts stay below rated wind and so bring in no region 3."""
    wind = _column(rows, "wind_m_s")
    calm = wind * (1 + 2 * _turbulence(rows)) < (rated_wind or np.inf)
    bins = rows[calm].groupby(np.round(wind[calm] * 2))[["wind_m_s", "pitch_deg"]]
    # Gusts and mild curtailment only ever add pitch, so a low quantile is nearer the schedule than the median.
    table = bins.median().assign(pitch_deg=bins.quantile(0.2)["pitch_deg"])
    # The last bins hold only the calmest rows, and a handful of those may all be curtailed.
    table = table[bins.count()["pitch_deg"] >= np.clip(calm.sum() // 300, 3, 30)]
    winds, pitches = table["wind_m_s"].tolist(), table["pitch_deg"].tolist()
    if not winds:
        return [0.0], [fine]
    # A ramp that has begun by the last bins is peak shaving, and runs on to rated wind.
    if rated_wind and len(winds) >= 3 and pitches[-1] > max(fine + 0.5, pitches[-2]):
        slope = (pitches[-1] - pitches[-2]) / (winds[-1] - winds[-2])
        pitches.append(pitches[-1] + slope * (rated_wind - winds[-1]))
        winds.append(float(rated_wind))
    return winds, pitches
