"""SCADA columns in the units that their keys name: as stated, or else as their size betrays."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._units import RPM

_POWER = {"kw": 1.0, "w": 1e-3, "mw": 1e3}
_SPEED = {"rpm": 1.0, "1/min": 1.0, "u/min": 1.0, "tr/min": 1.0, "rad/s": 1 / RPM, "deg/s": 1 / 6, "hz": 60.0}
_ANGLE = {"deg": 1.0, "°": 1.0, "degrees": 1.0, "rad": 180 / np.pi}
_WIND = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "kn": 0.514444, "kt": 0.514444, "knots": 0.514444}
_FACTORS = {"kw": _POWER, "rpm": _SPEED, "deg": _ANGLE, "s": _WIND}  # by the end of a key


def stated_factor(key: str, unit: str, *, insist: bool = False) -> float | None:
    """What turns `unit` into the key's own, if it is one that the key can have."""
    factors = _FACTORS.get(key.rsplit("_", 1)[-1], {})
    factor = factors.get(re.sub(r"\s", "", unit).lower())
    if factor is None and insist:
        raise InputError(f"'{unit}' is no unit for {key}; use one of: {', '.join(factors)}")
    return factor


def settle_units(
    scada: pd.DataFrame, stated: set[str], radius_m: float | None, gear_ratio: float | None
) -> None:
    """Convert, with a warning, the columns whose size fits only another unit. Refuse those that fit none."""
    running = scada["power_kw"] > 0

    def high(key: str) -> float:
        return float(scada.loc[running, key].quantile(0.98))

    def settle(key: str, others: dict[str, float], low: float, top: float, *companions: str) -> None:
        if key not in scada or not (size := high(key)) > 0 or low <= size <= top:
            return
        fitting = [
            unit for unit, factor in others.items() if low <= size * factor <= top and key not in stated
        ]
        if not fitting:
            raise InputError(
                f"{key} reaches {size:.4g} while producing, where {low:.4g} to {top:.4g} is plausible; "
                "check the column, and state its unit in [scada.units]"
            )
        warn(f"SCADA: {key} reaches {size:.4g}, so it is read as {fitting[0]}.")
        for name in (key, *companions):
            if name in scada and name not in stated:
                scada[name] *= others[fitting[0]]

    settle("wind_m_s", {}, 2, 32)
    # Turbines give 150 to 700 W a square metre at rated, and their tips run at 50 to 100 m/s.
    area = np.pi * radius_m**2 if radius_m else None
    settle(
        "power_kw",
        {"W": 1e-3, "MW": 1e3},
        *((0.01 * area, 1.0 * area) if area else (30, 3e4)),
        "power_min_kw",
    )
    low, top = (20 / radius_m / RPM, 130 / radius_m / RPM) if radius_m else (4.0, 80.0)
    settle("rotor_rpm", {"rad/s": 1 / RPM}, low, top, "rotor_std_rpm")
    if gear_ratio:
        settle("generator_rpm", {"rad/s": 1 / RPM}, low * gear_ratio, top * gear_ratio, "generator_std_rpm")
    elif "generator_rpm" in scada and "generator_rpm" not in stated and 80 < high("generator_rpm") < 220:
        raise InputError(
            f"generator_rpm reaches {high('generator_rpm'):.0f}, which may be rpm or rad/s; "
            "state its unit in [scada.units], or give the gear ratio"
        )
    if "pitch_deg" in scada and "pitch_deg" not in stated:
        # A feathered blade stands near 90°, or 1.6 rad.
        parked = scada.loc[~running, "pitch_deg"].quantile(0.9)
        if scada["pitch_deg"].abs().quantile(0.999) < 1.7 and parked > 0.7:
            warn("SCADA: the parked blades' pitch is under 1.7, so pitch is read as radians.")
            for name in {"pitch_deg", "pitch_std_deg"} & set(scada.columns) - stated:
                scada[name] = np.degrees(scada[name])
