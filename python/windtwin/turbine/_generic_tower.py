"""A typical tower for a turbine of which only the rotor is known.

It is a tapered steel tube. With a wall of D/n, the base's diameter D keeps the stress at σ under the moment M
of the highest steady thrust:

    D = (4 n M / (π σ))^⅓

D is then changed, if need be, until the first frequency lies between the rotor's speed (1P) and three times
that (3P). The figures are round ones for land turbines of 1.5 to 5 MW.
"""

from __future__ import annotations

import numpy as np

from windtwin._units import MINUTE_S, size_of
from windtwin.gauges import Tower
from windtwin.structure import Body, Elements, Structure, find_modes
from windtwin.turbine._model import Turbine
from windtwin.turbine._typical import BLADES, PEAK_LOAD_WINDS_M_S

NACELLE_KG_PER_KW = 45.0  # of rated power, with the hub
_HUB_RISE_RATIO = 0.03  # of the hub above the tower's top, over the rotor's radius

_BASE_STRESS_PA = 90e6
_DIAMETER_OVER_WALL = 160.0
_TOP_DIAMETER_RATIO = 0.6  # of the base's
_ELEMENTS = 10
_YOUNGS_MODULUS_PA = 210e9
_SHEAR_MODULUS_PA = 80.8e9
_DENSITY_KG_M3 = 8500.0  # of steel with its flanges and fittings
_FREQUENCY_WINDOW = (1.25, 2.2)  # of the first mode over the top speed: clear of 1P, and below 3P
_RESIZINGS = 3  # the frequency goes nearly as the diameter squared, so a few steps settle it


def _tube(base_diameter_m: float, height_m: float, top: Body) -> Structure:
    nodes_m = np.linspace(0, height_m, _ELEMENTS + 1)
    middles_m = (nodes_m[:-1] + nodes_m[1:]) / 2
    diameter_m = base_diameter_m * np.interp(middles_m, [0, height_m], [1, _TOP_DIAMETER_RATIO])
    elements = Elements(
        z_bottom_m=nodes_m[:-1],
        z_top_m=nodes_m[1:],
        outer_diameter_m=diameter_m,
        wall_m=diameter_m / _DIAMETER_OVER_WALL,
        youngs_modulus_pa=_YOUNGS_MODULUS_PA,
        shear_modulus_pa=_SHEAR_MODULUS_PA,
        density_kg_m3=_DENSITY_KG_M3,
    )
    return Structure(elements=elements, rna=top)


def first_frequency_hz(structure: Structure) -> float:
    return find_modes(structure, 1)[0].frequency_hz


def generic_top(turbine: Turbine, overhang_m: float, rise_m: float) -> Body:
    """The rotor and nacelle, `rise_m` above the tower. The nacelle balances all but a third of the blades' moment."""
    blade = turbine.rotor.structure
    blades_kg = BLADES * blade.mass_kg if blade else 0.0
    mass_kg = blades_kg + NACELLE_KG_PER_KW * turbine.controller.rated_power_kw
    downwind_m = -overhang_m * blades_kg / (3 * mass_kg)
    return Body(mass_kg=mass_kg, centre_m=(downwind_m, 0.0, rise_m))


def _diameter_for_strength_m(turbine: Turbine) -> float:
    curves = turbine.curves(PEAK_LOAD_WINDS_M_S, threads=1)
    thrust_n = size_of("kN") * curves["thrust_kn"].max()
    moment_nm = thrust_n * turbine.rotor.hub_height_m
    return float((4 * _DIAMETER_OVER_WALL * moment_nm / (np.pi * _BASE_STRESS_PA)) ** (1 / 3))


def generic_tower(turbine: Turbine, overhang_m: float, top: Body | None) -> Tower:
    """A tower for the turbine's rotor, under the given `top` or else a generic one."""
    rotor = turbine.rotor
    rise_m = _HUB_RISE_RATIO * rotor.radius_m
    height_m = round(rotor.hub_height_m - rise_m, 1)
    top = top or generic_top(turbine, overhang_m, rise_m)
    diameter_m = _diameter_for_strength_m(turbine)
    for _ in range(_RESIZINGS):
        frequency_hz = first_frequency_hz(_tube(diameter_m, height_m, top))
        per_revolution = frequency_hz * MINUTE_S / turbine.controller.max_rotor_rpm
        wanted = np.clip(per_revolution, *_FREQUENCY_WINDOW)
        diameter_m *= np.sqrt(wanted / per_revolution)
    return Tower(
        structure=_tube(diameter_m, height_m, top),
        sections_z_m={"base": 0.0},
        hub_height_m=rotor.hub_height_m,
        overhang_m=overhang_m,
        shaft_tilt_deg=rotor.shaft_tilt_deg,
        shear_exponent=turbine.air.shear_exponent,
    )
