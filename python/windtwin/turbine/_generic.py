"""A generic rotor, fitted to SCADA's binned power, speed and pitch by least squares with priors."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero import Air, Rotor
from windtwin.control import Controller, SetPoints
from windtwin.turbine._blade import estimate_blade_structure
from windtwin.turbine._generic_rotor import generic_airfoils, generic_rotor
from windtwin.turbine._model import Turbine
from windtwin.turbine._parts import Origin

_TIP_SPEED_M_S = 78.0  # noise keeps land turbines near it
_TIP_SPEED_RATIO = 8.0
_DESIGN_RATIOS = (6.0, 10.0)
_BEST_WIND_M_S = 8.5  # a rotor that is at top speed by this wind is designed for it
_EFFICIENCY = 0.912
_FEWEST_BINS = 8
_FULL_BIN = 10  # rows, from which a bin counts in full

# How far each unknown is likely to be from a typical turbine's: logarithms, or degrees.
_PRIORS = {
    "chord": 0.15,
    "twist_deg": 2.0,
    "twist_slope_deg": 2.0,
    "drag": 0.4,
    "efficiency": 0.02,
    "wind": 0.02,
    "speed": 0.1,
    "tip_speed_ratio": 0.1,
}
# What a bin may miss by: shares of rated power and top speed, and degrees.
_TOLERANCES = {"power_kw": 0.01, "rotor_rpm": 0.02, "pitch_deg": 0.5}


@dataclass(frozen=True, eq=False, kw_only=True)
class GenericFit:
    """A generic turbine, and how well it meets the SCADA."""

    turbine: Turbine  # its curves are against SCADA's wind; the true wind is `wind_speed_scale` times that
    thickness_ratio: Floats  # at each node
    gear_ratio: float | None  # found where SCADA has only the generator's speed
    worst_power_ratio: float  # the largest miss of any bin, over rated power
    worst_pitch_deg: float | None  # None without a pitch in SCADA


def _first_controller(found: SetPoints, bins: pd.DataFrame, radius_m: float, efficiency: float) -> Controller:
    """SCADA's set points, with typical ones where it has none."""
    if found.rated_power_kw is None:
        reason = found.reasons.get("rated_power_kw", "it is not stated")
        raise InputError(f"a generic rotor needs the rated power, which is unknown ({reason})")
    top = found.max_rotor_rpm or _TIP_SPEED_M_S / radius_m / RPM
    least, ratio = found.min_rotor_rpm, found.optimal_tsr
    if found.max_generator_rpm and "generator_rpm" in bins:
        per_generator_rpm = top / found.max_generator_rpm
        speed = bins["generator_rpm"] * per_generator_rpm
        least = least or min((found.min_generator_rpm or 0.0) * per_generator_rpm, speed.min())
        free = (speed > 1.05 * speed.min()) & (speed < 0.95 * top)
        if not ratio and free.any():
            ratio = float((speed * RPM * radius_m / bins["wind_m_s"])[free].median())
    if least and least >= top:
        raise InputError("the turbine runs at a fixed speed, and the generic one is variable-speed")
    return Controller(
        rated_power_kw=found.rated_power_kw,
        efficiency=efficiency,
        max_rotor_rpm=top,
        min_rotor_rpm=least or 0.0,
        optimal_tsr=ratio or _TIP_SPEED_RATIO,
        pitch_table_wind_m_s=found.pitch_table_wind_m_s or [0.0],
        pitch_table_deg=found.pitch_table_deg or [found.fine_pitch_deg or 0.0],
    )


def _varied(start: Turbine, changes: dict[str, float]) -> Turbine:
    change = dict.fromkeys(_PRIORS, 0.0) | changes
    factor = {name: float(np.exp(value)) for name, value in change.items()}
    rotor, law = start.rotor, start.controller
    inboard = 0.7 - rotor.span_m / rotor.span_m[-1]
    rotor = replace(
        rotor,
        chord_m=factor["chord"] * rotor.chord_m,
        twist_deg=rotor.twist_deg + change["twist_deg"] + change["twist_slope_deg"] * inboard,
        # Only the friction changes: the drag of a stalled section stays.
        polars=[
            replace(polar, cd=polar.cd + (factor["drag"] - 1) * min(polar.cd.min(), 0.02))
            for polar in rotor.polars
        ],
    )
    law = replace(
        law,
        efficiency=min(factor["efficiency"] * law.efficiency, 0.98),
        max_rotor_rpm=factor["speed"] * law.max_rotor_rpm,
        min_rotor_rpm=factor["speed"] * law.min_rotor_rpm,
        optimal_tsr=factor["speed"] * factor["tip_speed_ratio"] * law.optimal_tsr,
    )
    varied = replace(start, rotor=rotor, controller=law, wind_speed_scale=factor["wind"])
    return varied.with_anemometer(factor["wind"])


def _misses(
    turbine: Turbine, bins: pd.DataFrame, top_generator_rpm: float | None, threads: int
) -> pd.DataFrame:
    """The model less each bin, in the terms of `_TOLERANCES`."""
    law = turbine.controller
    density = (
        float(bins["air_density_kg_m3"].mean()) if "air_density_kg_m3" in bins else turbine.air.density_kg_m3
    )
    model = replace(turbine, air=replace(turbine.air, density_kg_m3=density)).curves(
        bins["wind_m_s"], turbulence_intensity=bins["turbulence_intensity"], threads=threads
    )
    misses = pd.DataFrame({"power_kw": (model["power_kw"] - bins["power_kw"]) / law.rated_power_kw})
    if "pitch_deg" in bins:
        misses["pitch_deg"] = model["pitch_deg"] - bins["pitch_deg"]
    if "rotor_rpm" in bins:
        misses["rotor_rpm"] = (model["rotor_rpm"] - bins["rotor_rpm"]) / law.max_rotor_rpm
    elif "generator_rpm" in bins and top_generator_rpm:
        misses["rotor_rpm"] = (
            model["rotor_rpm"] / law.max_rotor_rpm - bins["generator_rpm"] / top_generator_rpm
        )
    return misses.dropna(axis="columns", how="all")


def fit_generic_turbine(
    bins: pd.DataFrame,
    set_points: SetPoints,
    air: Air,
    *,
    rotor_diameter_m: float,
    hub_height_m: float,
    hub_radius_m: float | None = None,
    precone_deg: float | None = None,
    shaft_tilt_deg: float | None = None,
    efficiency: float | None = None,
    threads: int = 0,
) -> GenericFit:
    """A typical rotor of `rotor_diameter_m` at `hub_height_m`, changed until it meets SCADA.

    `bins` is `control.bin_by_wind` of the producing rows, with a `turbulence_intensity`, and `set_points` is
    what `control.identify_controller` found. `air` is the site's. `hub_radius_m`, `precone_deg`,
    `shaft_tilt_deg` and the drivetrain's whole `efficiency` are typical unless stated.

    Fitted are the chord's scale, the twist and its slope, the drag, the efficiency and the anemometer's
    scale; and the tip speed and the tip-speed ratio, where SCADA does not tell them. It is refused without a
    rated power, or with fewer than eight bins.
    """
    from scipy.optimize import least_squares

    radius = rotor_diameter_m / 2
    if not 0 < radius < hub_height_m:
        raise InputError(f"a rotor of {rotor_diameter_m:g} m does not fit under a hub at {hub_height_m:g} m")
    if len(bins) < _FEWEST_BINS:
        raise InputError(
            f"a generic rotor needs {_FEWEST_BINS} bins of wind in production, and SCADA fills {len(bins)}"
        )
    bins = bins.reset_index(drop=True)
    law = _first_controller(set_points, bins, radius, efficiency or _EFFICIENCY)
    best_ratio = min(law.optimal_tsr, law.max_rotor_rpm * RPM * radius / _BEST_WIND_M_S)
    rotor = generic_rotor(
        radius_m=radius,
        hub_height_m=hub_height_m,
        tip_speed_ratio=float(np.clip(best_ratio, *_DESIGN_RATIOS)),
        max_rotor_rpm=law.max_rotor_rpm,
        fine_pitch_deg=min(law.pitch_table_deg),
        hub_radius_m=hub_radius_m,
        precone_deg=precone_deg,
        shaft_tilt_deg=shaft_tilt_deg,
    )
    thickness = np.array([airfoil.thickness_ratio for airfoil in generic_airfoils(rotor.span_m)])

    def built(shape: Rotor, controller: Controller) -> Rotor:
        return replace(shape, structure=estimate_blade_structure(shape, thickness, controller))

    start = Turbine(rotor=built(rotor, law), controller=law, air=air)
    known = {
        "efficiency": efficiency,
        "speed": set_points.max_rotor_rpm,
        "tip_speed_ratio": set_points.optimal_tsr,
    }
    names = [name for name in _PRIORS if not known.get(name)]
    weights = np.sqrt(np.minimum(bins["rows"] / _FULL_BIN, 1))

    def at(deviations: Floats) -> Turbine:
        return _varied(
            start, {name: _PRIORS[name] * value for name, value in zip(names, deviations, strict=True)}
        )

    def residuals(deviations: Floats) -> Floats:
        misses = _misses(at(deviations), bins, set_points.max_generator_rpm, threads)
        scaled = [(weights * misses[name] / _TOLERANCES[name]).fillna(0.0) for name in misses.columns]
        return np.concatenate([*scaled, deviations])

    def slopes(deviations: Floats) -> Floats:
        """Over a twentieth of each prior, which is well clear of the steady solver's tolerance."""
        here = residuals(deviations)
        return np.column_stack(
            [(residuals(deviations + 0.05 * unit) - here) / 0.05 for unit in np.eye(len(names))]
        )

    best = least_squares(residuals, np.zeros(len(names)), slopes, bounds=(-8, 8), ftol=1e-3, max_nfev=15).x
    turbine = at(best)
    turbine = replace(turbine, rotor=built(turbine.rotor, turbine.controller))
    worst = _misses(turbine, bins, set_points.max_generator_rpm, threads).abs().max()
    generator = set_points.max_generator_rpm
    return GenericFit(
        turbine=turbine.with_origins(rotor=Origin("assumed", "generic, and fitted to SCADA")),
        thickness_ratio=thickness,
        gear_ratio=generator / turbine.controller.max_rotor_rpm if generator else None,
        worst_power_ratio=float(worst["power_kw"]),
        worst_pitch_deg=float(worst["pitch_deg"]) if "pitch_deg" in worst else None,
    )
