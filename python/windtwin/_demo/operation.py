"""Ten-minute SCADA of the made-up turbine: its steady curves under random wind, with stops and curtailment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import signal, stats

from windtwin._demo.turbine import Turbine
from windtwin.aero import Air, PolarSettings, Rotor, blade_polars
from windtwin.control import Controller, steady_curves
from windtwin.turbine import estimate_blade_structure

GEAR_RATIO, GEARBOX_EFFICIENCY, GENERATOR_EFFICIENCY = 95.0, 0.96, 0.95
AIR = Air(shear_exponent=0.18)
CONTROLLER = Controller(
    rated_power_kw=1500.0,
    efficiency=GEARBOX_EFFICIENCY * GENERATOR_EFFICIENCY,
    max_rotor_rpm=17.5,
    min_rotor_rpm=9.0,
    optimal_tsr=7.8,
)


def true_rotor(turbine: Turbine) -> Rotor:
    span = turbine.blade_length_m * np.sin(np.linspace(0, np.pi / 2, 30))
    blade = turbine.blade(span)
    settings = PolarSettings(wind_m_s=10.5, rotor_rpm=CONTROLLER.max_rotor_rpm)
    rotor = Rotor(
        span_m=span,
        chord_m=blade["chord_m"],
        twist_deg=blade["twist_deg"],
        prebend_m=blade["prebend_m"],
        polars=blade_polars(turbine.sections(span), turbine.hub_radius_m + span, blade["chord_m"], settings),
        hub_radius_m=turbine.hub_radius_m,
        hub_height_m=turbine.hub_height_m,
        precone_deg=turbine.precone_deg,
        shaft_tilt_deg=turbine.shaft_tilt_deg,
    )
    structure = estimate_blade_structure(rotor, blade["thickness_ratio"], CONTROLLER, mass_kg=5900.0)
    return replace(rotor, structure=structure)


def simulate_operation(
    rotor: Rotor, controller: Controller = CONTROLLER, days: int = 365, seed: int = 2
) -> pd.DataFrame:
    """The SCADA columns by their keys, and the other columns of the curves, which no SCADA has."""
    rng = np.random.default_rng(seed)
    count = days * 144

    def wandering(memory: float) -> np.typing.NDArray[np.float64]:
        return np.asarray(signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=count)))

    wind = np.clip(stats.weibull_min.ppf(stats.norm.cdf(wandering(0.97)), 2.1, scale=8.3), 0.3, 24)
    intensity = np.clip((0.08 + 0.35 / wind) * rng.lognormal(0, 0.2, count), 0.03, 0.35)
    rows, held = (
        steady_curves(rotor, law, AIR, wind, turbulence_intensity=intensity)
        for law in (controller, replace(controller, rated_power_kw=0.6 * controller.rated_power_kw))
    )
    curtailed = wandering(0.98) > 1.9
    rows[curtailed] = held[curtailed]
    rows["power_kw"] *= rng.normal(1, 0.001, count)
    stopped = (wandering(0.95) > 2.1) | (wind < 3)
    rows.loc[stopped, rows.columns[1:]] = 0.0
    rows.loc[stopped, ["power_kw", "pitch_deg"]] = [-6.0, 86.0]
    return rows.assign(
        time=pd.date_range("2025-03-01", periods=count, freq="10min", tz="UTC"),
        wind_m_s=wind * rng.normal(1, 0.015, count),
        wind_std_m_s=wind * intensity,
        nacelle_direction_deg=(250 + 70 * wandering(0.995)) % 360,
    )
