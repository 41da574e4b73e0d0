"""A typical blade for a rotor of which only the size is known: Glauert's optimum, within what can be built."""

from __future__ import annotations

import numpy as np

from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero import Airfoil, Polar, PolarSettings, Rotor, blade_polars, naca

HUB_RADIUS_RATIO = 0.03
PRECONE_DEG = 3.0
SHAFT_TILT_DEG = 5.0

_NODES = 26
_DESIGN_LIFT = 1.05
_RATED_WIND_M_S = 11.0  # only the polars' Reynolds numbers and stall delay depend on it
_THICKNESS_AT = (0.03, 0.12, 0.2, 0.3, 0.45, 0.62, 0.8)  # shares of the span
_THICKNESS = (1.0, 0.6, 0.4, 0.3, 0.25, 0.21, 0.18)  # over the chord
_THICKEST_NACA = 0.4
_ROOT_CHORD, _WIDEST_CHORD = 0.045, 0.08  # of the radius; roads and bridges limit the second
_SHOULDER = 0.2  # of the span, where the chord is widest
_MOST_TWIST_DEG = 16.0
_TIP_PREBEND = -0.03  # of the blade's length


def generic_airfoils(span_m: Floats) -> list[Airfoil]:
    """NACA 44xx sections, which turn into a circle at the root."""
    airfoils = []
    for thickness in np.interp(span_m / span_m[-1], _THICKNESS_AT, _THICKNESS):
        section = naca(f"NACA 44{round(100 * min(thickness, _THICKEST_NACA))}")
        round_share = max(thickness - _THICKEST_NACA, 0) / (1 - _THICKEST_NACA)
        circle = round_share * np.sqrt(section.x * (1 - section.x))
        upper = (1 - round_share) * section.upper + circle
        lower = (1 - round_share) * section.lower - circle
        airfoils.append(Airfoil(f"generic, {thickness:.0%} thick", upper, lower))
    return airfoils


def _design_angle_deg(polar: Polar) -> float:
    rising = (polar.alpha_deg > -5) & (polar.alpha_deg < 12)
    return float(np.interp(_DESIGN_LIFT, np.maximum.accumulate(polar.cl[rising]), polar.alpha_deg[rising]))


def generic_rotor(
    *,
    radius_m: float,
    hub_height_m: float,
    tip_speed_ratio: float,
    max_rotor_rpm: float,
    fine_pitch_deg: float,
    hub_radius_m: float | None = None,
    precone_deg: float | None = None,
    shaft_tilt_deg: float | None = None,
) -> Rotor:
    """A rigid rotor that is at its best at `tip_speed_ratio` and `fine_pitch_deg`."""
    hub = hub_radius_m or HUB_RADIUS_RATIO * radius_m
    even = np.linspace(0, 1, _NODES)
    share = (even + np.sin(np.pi / 2 * even)) / 2  # closer together at the tip
    span = share * (radius_m - hub)
    radius = hub + span
    inflow = 2 / 3 * np.arctan(radius_m / (tip_speed_ratio * radius))
    optimum = 8 * np.pi * radius * (1 - np.cos(inflow)) / (3 * _DESIGN_LIFT)
    built = (optimum**-4 + (_WIDEST_CHORD * radius_m) ** -4) ** -0.25
    rooted = np.sin(np.pi / 2 * np.minimum(share / _SHOULDER, 1)) ** 2
    tapered = np.maximum(np.sqrt(1 - share**24), 0.15)
    chord = tapered * (rooted * built + (1 - rooted) * _ROOT_CHORD * radius_m)

    design_wind = min(max_rotor_rpm * RPM * radius_m / 5, _RATED_WIND_M_S)
    settings = PolarSettings(wind_m_s=design_wind, rotor_rpm=max_rotor_rpm)
    polars = blade_polars(generic_airfoils(span), radius, chord, settings)
    working = share > _SHOULDER
    angles = np.array([_design_angle_deg(polar) for polar in polars])
    smooth = np.polyval(np.polyfit(share[working], angles[working], 2), np.maximum(share, _SHOULDER))
    return Rotor(
        span_m=span,
        chord_m=chord,
        twist_deg=np.minimum(np.degrees(inflow) - smooth, _MOST_TWIST_DEG) - fine_pitch_deg,
        prebend_m=_TIP_PREBEND * span[-1] * share**3,
        polars=polars,
        hub_radius_m=hub,
        hub_height_m=hub_height_m,
        precone_deg=PRECONE_DEG if precone_deg is None else precone_deg,
        shaft_tilt_deg=SHAFT_TILT_DEG if shaft_tilt_deg is None else shaft_tilt_deg,
    )
