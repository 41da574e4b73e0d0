"""A blade's mass and stiffness from its outer shape, sized as a designer would size a glass-fibre blade.

The flap stiffness is what keeps the outer fibre at a set strain under the highest steady load: EI = M · t / 2ε.
The mass is that of the spar caps or root laminate that give this stiffness, and of the shell round them. The
edge stiffness follows from that mass, spread over the chord. The constants are typical of the published NREL
5 MW and 2.8 MW blades, whose tables they meet to about a third.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import Air, BladeStructure, Rotor
from windtwin.control import Controller, steady_curves

_STATIONS = 41
_PEAK_WINDS_M_S = np.arange(7.0, 16.0, 0.5)  # among which any rotor has its highest thrust
_LAMINATE_KG_M3 = 1950.0
_AIRFOIL_THICKNESS, _ROUND_THICKNESS = 0.4, 1.0  # over the chord; each pair below is for these two
_STRAIN = (2300e-6, 950e-6)  # a root is built for its bolts, and strains less
_MODULUS_PA = (42e9, 24e9)  # unidirectional caps, and triaxial root laminate
_LEVER_SQUARED = (0.85, 0.5)  # the laminate's mean squared distance from the axis, over half the thickness's
_EDGE_PER_MASS_M2_S2 = (0.72e6, 1.3e6)  # edge stiffness over mass · chord²
_SHELL_KG_M3 = (2.6, 0.0)  # skins, core, webs and glue: kg/m² of surface for each metre of chord
_THINNEST_SHELL_KG_M2 = 8.0
_PERIMETER = 2.1  # in chords
_TIP_LEVER = 0.04  # of the span; handling, not wind, sizes the last metres


def _moment_nm(rotor: Rotor, controller: Controller, share: Floats) -> Floats:
    """At each share of the span, for a load that grows with the radius and ends at the tip."""
    curves = steady_curves(replace(rotor, structure=None), controller, Air(), _PEAK_WINDS_M_S, threads=1)
    outboard = np.linspace(0, 1, 401)
    radius = rotor.hub_radius_m / rotor.span_m[-1] + outboard
    load = radius * np.sqrt(1 - outboard**12)
    moments = np.maximum(outboard - np.minimum(share, 1 - _TIP_LEVER)[:, None], 0) @ load
    return np.asarray(1e3 * curves["root_out_of_plane_knm"].max() * moments / moments[0])


def estimate_blade_structure(
    rotor: Rotor,
    thickness_ratio: ArrayLike,
    controller: Controller,
    *,
    mass_kg: float | None = None,
    centre_m: float | None = None,
) -> BladeStructure:
    """The mass and stiffness that a blade of this shape would be built with.

    `thickness_ratio` has a value for each node of `rotor`, and `controller` sets the highest steady load.
    The blade's whole `mass_kg`, and its centre of mass `centre_m` from the root, are met where they are known.
    A blade that is heavier than its shape suggests has more laminate, and is stiffer by as much.
    """
    ratios = np.asarray(thickness_ratio, float)
    if ratios.shape != rotor.span_m.shape or not (ratios > 0).all():
        raise InputError("each node of the rotor needs a positive thickness ratio")
    share = np.linspace(0, 1, _STATIONS)
    length = float(rotor.span_m[-1])
    sized_at = np.minimum(share, 1 - _TIP_LEVER) * length
    chord = np.interp(sized_at, rotor.span_m, rotor.chord_m)
    ratio = np.interp(sized_at, rotor.span_m, ratios)

    def by_shape(values: tuple[float, float]) -> Floats:
        return np.asarray(np.interp(ratio, (_AIRFOIL_THICKNESS, _ROUND_THICKNESS), values))

    half_thickness = ratio * chord / 2
    flap = _moment_nm(rotor, controller, share) * half_thickness / by_shape(_STRAIN)
    laminate_m2 = flap / (by_shape(_MODULUS_PA) * by_shape(_LEVER_SQUARED) * half_thickness**2)
    shell_kg_m2 = np.maximum(by_shape(_SHELL_KG_M3) * chord, _THINNEST_SHELL_KG_M2)
    mass = _LAMINATE_KG_M3 * laminate_m2 + _PERIMETER * chord * shell_kg_m2
    blade = BladeStructure(
        length_m=length, share=share, mass_kg_m=mass, flap_stiffness_nm2=flap, edge_stiffness_nm2=flap
    )
    if mass_kg:
        blade = blade.scaled(length, mass_kg)
    if centre_m:
        blade = blade.centred(centre_m)
    edge = by_shape(_EDGE_PER_MASS_M2_S2) * blade.mass_kg_m * chord**2
    return replace(blade, edge_stiffness_nm2=np.maximum(edge, blade.flap_stiffness_nm2))
