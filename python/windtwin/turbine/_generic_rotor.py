"""A typical blade for a rotor of which only the size is known: Glauert's optimum, within what can be built.

At the radius r of a rotor of radius R with B blades, the tip-speed ratio λ and the design lift C_l give

    inflow angle   φ = ⅔ · atan(R / (λ r))
    chord          c = 8 π r (1 − cos φ) / (B C_l)

and the twist is φ less the angle of attack for that lift. The chord is then limited, blended into a round
root and tapered at the tip. The constants are typical of land turbines' blades.
"""

from __future__ import annotations

import numpy as np

from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero import Airfoil, Polar, PolarSettings, Rotor, blade_polars, naca
from windtwin.turbine._typical import BLADES

_HUB_RADIUS_RATIO = 0.03  # of the rotor's radius
_PRECONE_DEG = 3.0
_SHAFT_TILT_DEG = 5.0
_TIP_PREBEND = -0.03  # of the blade's length; negative is upwind

_NODES = 26
_DESIGN_LIFT = 1.05
_ATTACHED_ANGLES_DEG = (-5, 12)  # between which the lift rises
_MOST_TWIST_DEG = 16.0

# Only the polars' Reynolds numbers and stall delay depend on these. A slow rotor's wind is lowered to keep the ratio.
_RATED_WIND_M_S = 11.0
_LEAST_RATED_TIP_SPEED_RATIO = 5

_THICKNESS_AT = (0.03, 0.12, 0.2, 0.3, 0.45, 0.62, 0.8)  # shares of the span
_THICKNESS = (1.0, 0.6, 0.4, 0.3, 0.25, 0.21, 0.18)  # over the chord
_THICKEST_NACA = 0.4  # a thicker section is a blend of that one and a circle

_ROOT_CHORD = 0.045  # of the radius
_WIDEST_CHORD = 0.08  # of the radius; roads and bridges limit it
_LIMIT_SHARPNESS = 4  # the exponent of the smooth minimum of that limit and the optimum
_SHOULDER = 0.2  # of the span, where the chord is widest
_TIP_TAPER_EXPONENT = 24  # the chord closes as √(1 − x²⁴), for the share x of the span
_TIP_CHORD = 0.15  # of the optimum there


def generic_airfoils(span_m: Floats) -> list[Airfoil]:
    """The sections of the generic blade: NACA 44xx airfoils, which turn into a circle at the root.

    Args:
        span_m: Distances from the root, in m. The last one is the tip.

    Returns:
        An airfoil for each distance, from a circle at the root to 18 % thick at the tip.
    """
    airfoils = []
    for thickness in np.interp(span_m / span_m[-1], _THICKNESS_AT, _THICKNESS):
        percent = round(100 * min(thickness, _THICKEST_NACA))
        airfoil = naca(f"NACA 44{percent}")
        round_share = max(thickness - _THICKEST_NACA, 0) / (1 - _THICKEST_NACA)
        circle = round_share * np.sqrt(airfoil.x * (1 - airfoil.x))
        upper = (1 - round_share) * airfoil.upper + circle
        lower = (1 - round_share) * airfoil.lower - circle
        airfoils.append(Airfoil(f"generic, {thickness:.0%} thick", upper, lower))
    return airfoils


def _buildable_chord_m(optimum_m: Floats, share: Floats, radius_m: float) -> Floats:
    widest_m = _WIDEST_CHORD * radius_m
    limited_m = (optimum_m**-_LIMIT_SHARPNESS + widest_m**-_LIMIT_SHARPNESS) ** (-1 / _LIMIT_SHARPNESS)
    towards_shoulder = np.minimum(share / _SHOULDER, 1)
    airfoil_share = np.sin(np.pi / 2 * towards_shoulder) ** 2
    blended_m = airfoil_share * limited_m + (1 - airfoil_share) * _ROOT_CHORD * radius_m
    taper = np.maximum(np.sqrt(1 - share**_TIP_TAPER_EXPONENT), _TIP_CHORD)
    return np.asarray(taper * blended_m)


def _design_angle_deg(polar: Polar) -> float:
    lowest_deg, highest_deg = _ATTACHED_ANGLES_DEG
    attached = (polar.alpha_deg > lowest_deg) & (polar.alpha_deg < highest_deg)
    rising_lift = np.maximum.accumulate(polar.cl[attached])
    return float(np.interp(_DESIGN_LIFT, rising_lift, polar.alpha_deg[attached]))


def _smooth_design_angles_deg(polars: list[Polar], share: Floats) -> Floats:
    """A parabola through the airfoils' design angles. The root keeps the shoulder's."""
    angles_deg = np.array([_design_angle_deg(polar) for polar in polars])
    working = share > _SHOULDER
    parabola = np.polyfit(share[working], angles_deg[working], 2)
    return np.asarray(np.polyval(parabola, np.maximum(share, _SHOULDER)))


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
    hub_radius_m = hub_radius_m or _HUB_RADIUS_RATIO * radius_m
    even = np.linspace(0, 1, _NODES)
    share = (even + np.sin(np.pi / 2 * even)) / 2  # closer together at the tip
    span_m = share * (radius_m - hub_radius_m)
    node_radius_m = hub_radius_m + span_m

    inflow = 2 / 3 * np.arctan(radius_m / (tip_speed_ratio * node_radius_m))
    optimum_m = 8 * np.pi * node_radius_m * (1 - np.cos(inflow)) / (BLADES * _DESIGN_LIFT)
    chord_m = _buildable_chord_m(optimum_m, share, radius_m)

    tip_speed_m_s = max_rotor_rpm * RPM * radius_m
    wind_m_s = min(tip_speed_m_s / _LEAST_RATED_TIP_SPEED_RATIO, _RATED_WIND_M_S)
    settings = PolarSettings(wind_m_s=wind_m_s, rotor_rpm=max_rotor_rpm)
    polars = blade_polars(generic_airfoils(span_m), node_radius_m, chord_m, settings)
    best_twist_deg = np.degrees(inflow) - _smooth_design_angles_deg(polars, share)
    twist_deg = np.minimum(best_twist_deg, _MOST_TWIST_DEG) - fine_pitch_deg
    prebend_m = _TIP_PREBEND * span_m[-1] * share**3
    return Rotor(
        span_m=span_m,
        chord_m=chord_m,
        twist_deg=twist_deg,
        prebend_m=prebend_m,
        polars=polars,
        hub_radius_m=hub_radius_m,
        hub_height_m=hub_height_m,
        precone_deg=_PRECONE_DEG if precone_deg is None else precone_deg,
        shaft_tilt_deg=_SHAFT_TILT_DEG if shaft_tilt_deg is None else shaft_tilt_deg,
    )
