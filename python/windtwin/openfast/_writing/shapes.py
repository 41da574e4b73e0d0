"""ElastoDyn's mode shapes: φ(x) = c₂ x² + … + c₆ x⁶ over the share x of the length, with φ(1) = Σ c = 1.

A tower's are fitted to the beam model's modes by least squares. A blade's come from the engine in this form.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import BladeStructure
from windtwin.structure import Structure, find_modes

_POWERS = np.arange(2, 7)
_DECIMALS = 6  # no more than the files hold
_FITTED_POINTS = 41
_SEARCHED_MODES = 12  # room for torsion and heave among the four that are wanted
_PLANES = {"fore_aft": "FA", "side_side": "SS"}
_BLADE_SHAPES = ("BldFl1Sh", "BldFl2Sh", "BldEdgSh")


class BladeMode(NamedTuple):
    frequency_hz: float
    polynomial: list[float]


def _summing_to_one(coefficients: Floats) -> list[float]:
    """Rounded so that the printed values sum to one, however large they are."""
    scaled = (coefficients / coefficients.sum()).round(_DECIMALS)
    leading = scaled[:-1]
    last = round(1 - float(leading.sum()), _DECIMALS)
    return [*leading.tolist(), last]


def tower_polynomials(structure: Structure) -> dict[str, list[float]]:
    """The first two modes of each direction, without the base's own motion, by ElastoDyn's names."""
    x = np.linspace(0, 1, _FITTED_POINTS)
    bottom = structure.nodes_m[0]
    length = structure.nodes_m[-1] - bottom
    found = find_modes(structure, _SEARCHED_MODES, z_m=bottom + x * length)
    modes = {(mode.kind, mode.order): mode for mode in found}
    polynomials = {}
    for kind, plane in _PLANES.items():
        for order in (1, 2):
            if (kind, order) not in modes:
                raise InputError(f"the tower's {kind} mode {order} is not among its lowest twelve")
            bending = getattr(modes[kind, order], kind)
            from_base = bending.displacement_m - bending.displacement_m[0]
            shape = from_base - bending.rotation_rad[0] * x * length
            coefficients = np.linalg.lstsq(x[:, None] ** _POWERS, shape, rcond=None)[0]
            polynomials[f"Tw{plane}M{order}Sh"] = _summing_to_one(coefficients)
    return polynomials


def blade_modes(blade: BladeStructure, hub_radius_m: float, speed_rad_s: float) -> dict[str, BladeMode]:
    """The two flap modes and the edge mode of the turning blade, by ElastoDyn's names."""
    no_twist = np.zeros(len(blade.share))
    found = _core.blade_modes(blade._to_core(no_twist), hub_radius_m, speed_rad_s)
    modes = {}
    for name, (frequency_hz, shape) in zip(_BLADE_SHAPES, found, strict=True):
        modes[name] = BladeMode(frequency_hz, _summing_to_one(np.array(shape)))
    return modes
