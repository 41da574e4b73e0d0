"""Modes and static responses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.structure._model import Structure

KINDS = ("fore_aft", "side_side", "torsion", "axial")  # in the order of the engine's


@dataclass(frozen=True, eq=False)
class Bending:
    """Bending in one plane. Positive values lean the tower downwind (fore-aft) or to the left (side-side)."""

    z_m: Floats
    displacement_m: Floats
    rotation_rad: Floats
    moment_knm: Floats
    shear_kn: Floats
    stress_mpa: Floats  # at the outer fibre, from the moment

    @classmethod
    def _from_core(cls, z: Floats, modulus: Floats, rows: Floats) -> Bending:
        return cls(z, rows[0], rows[1], rows[2] / 1e3, rows[3] / 1e3, rows[2] / modulus / 1e6)


@dataclass(frozen=True, eq=False)
class Mode:
    """A mode of unit modal mass."""

    frequency_hz: float
    kind: str  # "fore_aft", "side_side", "torsion" or "axial", by most of its strain energy
    order: int  # among those of its kind, from 1
    fore_aft: Bending
    side_side: Bending
    twist_rad: Floats


def _heights(structure: Structure, z_m: ArrayLike | None) -> tuple[Floats, Floats]:
    z = structure.nodes_m if z_m is None else np.ravel(np.asarray(z_m, float))
    return z, structure.section_modulus_m3(z)


def find_modes(structure: Structure, count: int = 7, *, z_m: ArrayLike | None = None) -> list[Mode]:
    """The lowest modes, with their shapes at `z_m`, or at the nodes."""
    engine = structure._engine
    z, modulus = _heights(structure, z_m)
    modes: list[Mode] = []
    for frequency, kind, fore_aft, side_side, twist in _core.find_modes(engine, count, z):
        order = 1 + sum(mode.kind == KINDS[kind] for mode in modes)
        planes = Bending._from_core(z, modulus, fore_aft), Bending._from_core(z, modulus, side_side)
        modes.append(Mode(frequency, KINDS[kind], order, *planes, twist))
    return modes


def static_response(
    structure: Structure,
    *,
    top_force_kn: float = 0.0,
    top_moment_knm: float = 0.0,
    wave_kn_m: float = 0.0,
    wave_period_s: float = 8.0,
    line_z_m: ArrayLike = (),
    line_load_kn_m: ArrayLike = (),
    plane: Literal["fore_aft", "side_side"] = "fore_aft",
    z_m: ArrayLike | None = None,
) -> Bending:
    """The response to lateral loads in one plane; to each of the first three alone, it is a Ritz vector.

    The wave's load is `wave_kn_m` at the water line, and falls with depth as a wave of that period does.
    """
    if plane not in KINDS[:2]:
        raise InputError(f"the plane is 'fore_aft' or 'side_side', not '{plane}'")
    engine = structure._engine
    z, modulus = _heights(structure, z_m)
    loads = (1e3 * top_force_kn, 1e3 * top_moment_knm, 1e3 * wave_kn_m, wave_period_s)
    rows = _core.static_response(
        engine, plane == "side_side", *loads, line_z_m, np.multiply(line_load_kn_m, 1e3), z
    )
    return Bending._from_core(z, modulus, rows)
