"""Strain gauges on the made-up tower, each with its own offset, drift and thermal effect."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._demo.operation import AIR
from windtwin._demo.turbine import Turbine
from windtwin.gauges import Gauge, Tower
from windtwin.gauges._moments import _microstrain_per_knm

GAUGES = [
    Gauge(column=f"{section}{k + 1}", section=section, bearing_deg=first + 90 * k)
    for section, first in (("B", 10), ("T", 45))
    for k in range(4)
]


def true_tower(turbine: Turbine) -> Tower:
    return Tower(
        structure=turbine.structure(),
        sections_z_m={"B": 4.0, "T": 55.0},
        hub_height_m=turbine.hub_height_m,
        overhang_m=turbine.overhang_m,
        shaft_tilt_deg=turbine.shaft_tilt_deg,
        shear_exponent=AIR.shear_exponent,
    )


def simulate_gauges(turbine: Turbine, rows: pd.DataFrame, seed: int = 3) -> dict[str, pd.DataFrame]:
    """Ten-minute means, and a turn of the parked nacelle every five days."""
    rng, tower = np.random.default_rng(seed), true_tower(turbine)
    faults = rng.normal(0, [150, 0.2, 1.5], (len(GAUGES), 3))
    starts = rows["time"].iloc[30::700]
    turns = pd.DataFrame(0.0, range(120 * len(starts)), rows.columns.drop("time")).assign(
        time=[start + pd.Timedelta(seconds=5 * k) for start in starts for k in range(120)],
        nacelle_direction_deg=np.arange(120 * len(starts)) * 3.0 % 360,
    )

    def logged(table: pd.DataFrame) -> pd.DataFrame:
        days = (table["time"] - rows["time"].iloc[0]).dt.total_seconds() / 86400
        warmth = 9 + 5 * np.sin(2 * np.pi * days) + 4 * np.sin(days / 2)
        moments = tower.moments(table, AIR, (table["wind_std_m_s"] / table["wind_m_s"]).fillna(0))
        columns = {"Timestamp": table["time"], "Temperature": warmth}
        for gauge, (offset, drift, thermal) in zip(GAUGES, faults, strict=True):
            angle = np.radians(
                gauge.bearing_deg - table["nacelle_direction_deg"]
            )  # from upwind, where it pulls
            fore_aft, side_side = (
                moments[f"{gauge.section}_{plane}_knm"] for plane in ("fore_aft", "side_side")
            )
            strain = _microstrain_per_knm(tower, gauge) * (
                fore_aft * np.cos(angle) + side_side * np.sin(angle)
            )
            columns[gauge.column] = (
                strain + offset + drift * days + thermal * warmth + rng.normal(0, 0.3, len(table))
            )
        return pd.DataFrame(columns)

    return {
        "strain.csv": logged(rows),
        "untwist.csv": logged(turns).assign(NacelleDirection=turns["nacelle_direction_deg"]),
    }
