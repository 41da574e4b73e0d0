"""ElastoDyn's mode polynomials, in x² to x⁶, whose coefficients sum to one."""

from __future__ import annotations

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import BladeStructure
from windtwin.structure import Structure, find_modes

_POWERS = np.arange(2, 7)
BLADE_SHAPES = ("BldFl1Sh", "BldFl2Sh", "BldEdgSh")


def _summing_to_one(coefficients: Floats) -> list[float]:
    """Rounded so that the printed values sum to one, however large they are."""
    scaled = (coefficients / coefficients.sum()).round(6)
    return [*scaled[:-1].tolist(), round(1 - float(scaled[:-1].sum()), 6)]


def tower_polynomials(structure: Structure) -> dict[str, list[float]]:
    """The first two modes of each direction, without the base's own motion."""
    x = np.linspace(0, 1, 41)
    bottom, top = structure.nodes_m[[0, -1]]
    modes = {
        (mode.kind, mode.order): mode for mode in find_modes(structure, 12, z_m=bottom + x * (top - bottom))
    }
    polynomials = {}
    for kind, label in (("fore_aft", "FA"), ("side_side", "SS")):
        for order in (1, 2):
            if (kind, order) not in modes:
                raise InputError(f"the tower's {kind} mode {order} is not among its lowest twelve")
            bending = getattr(modes[kind, order], kind)
            shape = (
                bending.displacement_m
                - bending.displacement_m[0]
                - bending.rotation_rad[0] * x * (top - bottom)
            )
            polynomials[f"Tw{label}M{order}Sh"] = _summing_to_one(
                np.linalg.lstsq(x[:, None] ** _POWERS, shape, rcond=None)[0]
            )
    return polynomials


def blade_modes(
    blade: BladeStructure, hub_radius_m: float, speed: float
) -> dict[str, tuple[float, list[float]]]:
    """Frequencies in Hz and polynomials of the blade turning at `speed` rad/s, by ElastoDyn's names."""
    found = _core.blade_modes(blade._to_core(0 * blade.share), hub_radius_m, speed)
    return {
        name: (frequency, _summing_to_one(np.array(shape)))
        for name, (frequency, shape) in zip(BLADE_SHAPES, found, strict=True)
    }
