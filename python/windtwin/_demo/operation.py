"""Ten-minute SCADA of the made-up turbine: its steady curves under random wind, with stops and curtailment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import signal, stats

from windtwin._demo.turbine import Turbine
from windtwin._types import Floats
from windtwin.aero import Air, PolarSettings, Rotor, blade_polars
from windtwin.control import Controller, steady_curves
from windtwin.turbine import estimate_blade_structure

GEAR_RATIO = 95.0
GEARBOX_EFFICIENCY = 0.96
GENERATOR_EFFICIENCY = 0.95
AIR = Air(shear_exponent=0.18)
CONTROLLER = Controller(
    rated_power_kw=1500.0,
    efficiency=GEARBOX_EFFICIENCY * GENERATOR_EFFICIENCY,
    max_rotor_rpm=17.5,
    min_rotor_rpm=9.0,
    optimal_tsr=7.8,
)

ROWS_A_DAY = 144
_WEIBULL_SHAPE = 2.1
_WEIBULL_SCALE_M_S = 8.3
_CUT_IN_M_S = 3.0
_CURTAILED_POWER = 0.6  # of rated
# The turbine is curtailed, or stopped, while a slow standard normal process is above these: 3 % and 2 % of the time.
_CURTAILED_ABOVE = 1.9
_STOPPED_ABOVE = 2.1
_STOPPED_ROW = {"power_kw": -6.0, "pitch_deg": 86.0}
_POWER_NOISE = 0.001  # as shares of the value
_WIND_NOISE = 0.015


def true_rotor(turbine: Turbine) -> Rotor:
    """The rotor that a perfect scan would give, with nodes closer towards the tip."""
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
    count = days * ROWS_A_DAY

    def wandering(memory: float) -> Floats:
        """A standard normal series whose neighbouring rows correlate by `memory`."""
        shocks = rng.normal(size=count)
        return np.asarray(signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks))

    quantile = stats.norm.cdf(wandering(0.97))
    wind = stats.weibull_min.ppf(quantile, _WEIBULL_SHAPE, scale=_WEIBULL_SCALE_M_S).clip(0.3, 24)
    usual_intensity = 0.08 + 0.35 / wind
    intensity = np.clip(usual_intensity * rng.lognormal(0, 0.2, count), 0.03, 0.35)
    rows = steady_curves(rotor, controller, AIR, wind, turbulence_intensity=intensity)

    derated = replace(controller, rated_power_kw=_CURTAILED_POWER * controller.rated_power_kw)
    held = steady_curves(rotor, derated, AIR, wind, turbulence_intensity=intensity)
    curtailed = wandering(0.98) > _CURTAILED_ABOVE
    rows[curtailed] = held[curtailed]
    rows["power_kw"] *= rng.normal(1, _POWER_NOISE, count)

    stopped = (wandering(0.95) > _STOPPED_ABOVE) | (wind < _CUT_IN_M_S)
    rows.loc[stopped, rows.columns[1:]] = 0.0
    rows.loc[stopped, list(_STOPPED_ROW)] = list(_STOPPED_ROW.values())
    return rows.assign(
        time=pd.date_range("2025-03-01", periods=count, freq="10min", tz="UTC"),
        wind_m_s=wind * rng.normal(1, _WIND_NOISE, count),
        wind_std_m_s=wind * intensity,
        nacelle_direction_deg=(250 + 70 * wandering(0.995)) % 360,
    )
