"""Strain gauges on the made-up tower, each with its own offset, drift and thermal effect."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._demo.operation import AIR
from windtwin._demo.turbine import Turbine
from windtwin._units import DAY_S
from windtwin.gauges import Gauge, Tower

GAUGES = [
    Gauge(column=f"{section}{k + 1}", section=section, bearing_deg=first + 90 * k)
    for section, first in (("B", 10), ("T", 45))
    for k in range(4)
]
# Standard deviations, in microstrain: of a gauge's offset, its drift in a day, and its change with a kelvin.
_FAULT_SIZES = (150, 0.2, 1.5)
_NOISE_MICROSTRAIN = 0.3
_TURN_ROWS = slice(30, None, 700)  # the ten-minute rows at which a turn starts: about every five days
_TURN_SAMPLES = 120
_TURN_STEP_S = 5


def true_tower(turbine: Turbine) -> Tower:
    return Tower(
        structure=turbine.structure(),
        sections_z_m={"B": 4.0, "T": 55.0},
        hub_height_m=turbine.hub_height_m,
        overhang_m=turbine.overhang_m,
        shaft_tilt_deg=turbine.shaft_tilt_deg,
        shear_exponent=AIR.shear_exponent,
    )


def _microstrain_per_knm(tower: Tower, gauge: Gauge) -> float:
    """ε = M r / EI, on the inner wall."""
    tube = tower.structure.properties_at(tower.sections_z_m[gauge.section])
    radius_m = tube.outer_diameter_m / 2 - tube.wall_m
    return float(1e9 * radius_m / tube.fore_aft_stiffness_nm2)


def _turns(rows: pd.DataFrame) -> pd.DataFrame:
    """Full turns of the parked nacelle in still air, with the columns of `rows`."""
    times = []
    for start in rows["time"].iloc[_TURN_ROWS]:
        times += [start + pd.Timedelta(seconds=_TURN_STEP_S * k) for k in range(_TURN_SAMPLES)]
    still = pd.DataFrame(0.0, range(len(times)), rows.columns.drop("time"))
    directions = np.arange(len(times)) * (360 / _TURN_SAMPLES) % 360
    return still.assign(time=times, nacelle_direction_deg=directions)


def simulate_gauges(turbine: Turbine, rows: pd.DataFrame, seed: int = 3) -> dict[str, pd.DataFrame]:
    """Ten-minute means, and fast samples of the nacelle's turns, by their files' names."""
    rng = np.random.default_rng(seed)
    tower = true_tower(turbine)
    faults = rng.normal(0, _FAULT_SIZES, (len(GAUGES), len(_FAULT_SIZES)))
    start = rows["time"].iloc[0]

    def logged(table: pd.DataFrame) -> pd.DataFrame:
        days = (table["time"] - start).dt.total_seconds() / DAY_S
        temperature_c = 9 + 5 * np.sin(2 * np.pi * days) + 4 * np.sin(days / 2)
        intensity = (table["wind_std_m_s"] / table["wind_m_s"]).fillna(0)
        moments = tower.moments(table, AIR, intensity)
        columns = {"Timestamp": table["time"], "Temperature": temperature_c}
        for gauge, (offset, drift, thermal) in zip(GAUGES, faults, strict=True):
            from_upwind = np.radians(gauge.bearing_deg - table["nacelle_direction_deg"])
            fore_aft = moments[f"{gauge.section}_fore_aft_knm"]
            side_side = moments[f"{gauge.section}_side_side_knm"]
            moment = fore_aft * np.cos(from_upwind) + side_side * np.sin(from_upwind)
            strain = _microstrain_per_knm(tower, gauge) * moment
            noise = rng.normal(0, _NOISE_MICROSTRAIN, len(table))
            columns[gauge.column] = strain + offset + drift * days + thermal * temperature_c + noise
        return pd.DataFrame(columns)

    turns = _turns(rows)
    return {
        "strain.csv": logged(rows),
        "untwist.csv": logged(turns).assign(NacelleDirection=turns["nacelle_direction_deg"]),
    }
