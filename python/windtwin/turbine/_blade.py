"""A blade's mass and stiffness from its outer shape, sized as a designer would size a glass-fibre blade.

For a section of chord c and thickness t, under the highest steady moment M:

    flap stiffness   EI = M · (t/2) / ε              which keeps the outer fibre at the strain ε
    laminate area    A = EI / (E · k · (t/2)²)       of spar caps or root laminate with the modulus E
    mass             m = the laminate's density · A + the shell's mass
    edge stiffness   in proportion to m · c², and no less than the flap stiffness

The constants are typical of the published NREL 5 MW and 2.8 MW blades, whose tables they meet to about a third.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import size_of
from windtwin.aero import Air, BladeStructure, Rotor
from windtwin.control import Controller, steady_curves
from windtwin.turbine._typical import PEAK_LOAD_WINDS_M_S

_STATIONS = 41  # of the result
_LOAD_POINTS = 401  # along the span, for the moment's integral
_TIP_LOSS_EXPONENT = 12  # the load falls to zero as √(1 − x¹²), for the share x of the span
_HANDLED_TIP = 0.04  # of the span; handling, not wind, sizes the last metres

_LAMINATE_KG_M3 = 1950.0
_THINNEST_SHELL_KG_M2 = 8.0
_PERIMETER = 2.1  # in chords

# Each pair below is for an airfoil and for the round root, which have these thicknesses over their chord.
_THICKNESS_RATIOS = (0.4, 1.0)
_STRAIN = (2300e-6, 950e-6)  # a root is built for its bolts, and strains less
_MODULUS_PA = (42e9, 24e9)  # unidirectional caps, and triaxial root laminate
_LEVER_SQUARED = (0.85, 0.5)  # k: the laminate's mean squared distance from the axis, over (t/2)²
_EDGE_PER_MASS_M2_S2 = (0.72e6, 1.3e6)  # edge stiffness over mass · chord²
_SHELL_KG_M3 = (2.6, 0.0)  # skins, core, webs and glue: kg/m² of surface for each metre of chord


def _highest_moment_nm(rotor: Rotor, controller: Controller, share: Floats) -> Floats:
    """At each share of the span, for a load that grows with the radius and ends at the tip."""
    rigid = replace(rotor, structure=None)
    curves = steady_curves(rigid, controller, Air(), PEAK_LOAD_WINDS_M_S, threads=1)
    root_nm = size_of("kN-m") * curves["root_out_of_plane_knm"].max()

    load_share = np.linspace(0, 1, _LOAD_POINTS)
    radius = rotor.hub_radius_m / rotor.span_m[-1] + load_share
    load = radius * np.sqrt(1 - load_share**_TIP_LOSS_EXPONENT)
    levers = np.maximum(load_share - share[:, None], 0)
    moments = levers @ load
    return np.asarray(root_nm * moments / moments[0])


def _by_thickness(pair: tuple[float, float], thickness_ratio: Floats) -> Floats:
    return np.asarray(np.interp(thickness_ratio, _THICKNESS_RATIOS, pair))


def _sized_section(moment_nm: Floats, chord_m: Floats, thickness_ratio: Floats) -> tuple[Floats, Floats]:
    """The mass in kg/m and the flap stiffness in N m² of sections that bear these moments."""
    half_thickness_m = thickness_ratio * chord_m / 2
    flap_nm2 = moment_nm * half_thickness_m / _by_thickness(_STRAIN, thickness_ratio)

    modulus_pa = _by_thickness(_MODULUS_PA, thickness_ratio)
    lever_squared = _by_thickness(_LEVER_SQUARED, thickness_ratio)
    laminate_m2 = flap_nm2 / (modulus_pa * lever_squared * half_thickness_m**2)
    shell_kg_m2 = np.maximum(_by_thickness(_SHELL_KG_M3, thickness_ratio) * chord_m, _THINNEST_SHELL_KG_M2)
    mass_kg_m = _LAMINATE_KG_M3 * laminate_m2 + _PERIMETER * chord_m * shell_kg_m2
    return mass_kg_m, flap_nm2


def estimate_blade_structure(
    rotor: Rotor,
    thickness_ratio: ArrayLike,
    controller: Controller,
    *,
    mass_kg: float | None = None,
    centre_m: float | None = None,
    reference: BladeStructure | None = None,
) -> BladeStructure:
    """Estimate the mass and stiffness that a blade of this shape would be built with.

    Args:
        rotor: The blade's shape and polars. Any structure that it has is not used.
        thickness_ratio: Thickness over chord, at each node of `rotor`.
        controller: The set points, which fix the highest steady load.
        mass_kg: The blade's whole mass in kg, if it is known. A blade that is heavier than its shape
            suggests has more laminate, and is stiffer by as much.
        centre_m: Its centre of mass in m from the root, if it is known.
        reference: A similar blade. Its mass and stiffness along the span are then taken, scaled to this
            blade's length and to its known or estimated mass.

    Returns:
        The mass and the flap and edge stiffness along the span.

    Raises:
        InputError: If a node lacks a positive thickness ratio, or no such blade can have that centre.
    """
    node_thickness = np.asarray(thickness_ratio, float)
    if node_thickness.shape != rotor.span_m.shape or not (node_thickness > 0).all():
        raise InputError("each node of the rotor needs a positive thickness ratio")
    length_m = float(rotor.span_m[-1])
    share = np.linspace(0, 1, _STATIONS)
    sizing_share = np.minimum(share, 1 - _HANDLED_TIP)
    chord_m = np.interp(sizing_share * length_m, rotor.span_m, rotor.chord_m)
    thickness = np.interp(sizing_share * length_m, rotor.span_m, node_thickness)

    moment_nm = _highest_moment_nm(rotor, controller, sizing_share)
    mass_kg_m, flap_nm2 = _sized_section(moment_nm, chord_m, thickness)
    blade = BladeStructure(
        length_m=length_m,
        share=share,
        mass_kg_m=mass_kg_m,
        flap_stiffness_nm2=flap_nm2,
        edge_stiffness_nm2=flap_nm2,
    )
    if mass_kg:
        blade = blade.scaled(length_m, mass_kg)
    if centre_m:
        blade = blade.centred(centre_m)

    if reference is not None:
        similar = reference.scaled(length_m, blade.mass_kg)
        return similar.centred(centre_m) if centre_m else similar
    edge_nm2 = _by_thickness(_EDGE_PER_MASS_M2_S2, thickness) * blade.mass_kg_m * chord_m**2
    return replace(blade, edge_stiffness_nm2=np.maximum(edge_nm2, blade.flap_stiffness_nm2))
