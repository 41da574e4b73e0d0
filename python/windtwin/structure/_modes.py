"""Modes and static responses.

The engine assembles the beams' stiffness K and mass M. A mode solves K φ = ω² M φ with φᵀ M φ = 1, and a static
response K u = f.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._display import Brief, axes_or_new, summary
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.structure._model import Structure

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_PLANES = ("fore_aft", "side_side")
_KINDS = (*_PLANES, "torsion", "axial")  # in the engine's order
_QUANTITIES = ("displacement_m", "rotation_rad", "moment_knm", "shear_kn", "stress_mpa")


@dataclass(frozen=True, eq=False, repr=False)
class Bending(Brief):
    """Bending in one plane. Positive values lean the tower downwind (fore-aft) or to the left (side-side).

    Attributes:
        z_m: The heights, in m.
        displacement_m: The lateral displacement, in m.
        rotation_rad: The rotation of the cross-section, in rad.
        moment_knm: The bending moment, in kN m.
        shear_kn: The shear force, in kN.
        stress_mpa: The bending stress in the outer fibre, in MPa.
    """

    z_m: Floats
    displacement_m: Floats
    rotation_rad: Floats
    moment_knm: Floats
    shear_kn: Floats
    stress_mpa: Floats

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the bending moment against height.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        ax.plot(self.moment_knm, self.z_m)
        ax.set(xlabel="Bending moment (kN m)", ylabel="Height (m)")
        return ax

    @classmethod
    def _from_core(cls, z: Floats, section_modulus: Floats, rows: Floats) -> Bending:
        displacement, rotation, moment, shear = rows
        stress = moment / section_modulus
        return cls(z, displacement, rotation, moment / 1e3, shear / 1e3, stress / 1e6)


@dataclass(frozen=True, eq=False, repr=False)
class Mode:
    """A natural mode, scaled to unit modal mass.

    Attributes:
        frequency_hz: The natural frequency, in Hz.
        kind: "fore_aft", "side_side", "torsion" or "axial", whichever holds most of the strain energy.
        order: Its place among the modes of its kind, counted from 1.
        fore_aft: The shape's fore-aft bending.
        side_side: The shape's side-side bending.
        twist_rad: The shape's rotation about the vertical at each height, in rad.
    """

    frequency_hz: float
    kind: str
    order: int
    fore_aft: Bending
    side_side: Bending
    twist_rad: Floats

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the shape.

        Returns:
            A row for each height, with `z_m`, `twist_rad`, and the attributes of `Bending` for each plane, such
            as `fore_aft_displacement_m` and `side_side_moment_knm`.
        """
        import pandas as pd

        columns = {"z_m": self.fore_aft.z_m, "twist_rad": self.twist_rad}
        for plane in _PLANES:
            bending = getattr(self, plane)
            for quantity in _QUANTITIES:
                columns[f"{plane}_{quantity}"] = getattr(bending, quantity)
        return pd.DataFrame(columns)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the shape against height, scaled to its largest value. A torsion mode shows its twist.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        if self.kind == "torsion":
            curves = {"twist": self.twist_rad}
        else:
            curves = {"fore-aft": self.fore_aft.displacement_m, "side-side": self.side_side.displacement_m}
        largest = _largest(list(curves.values()))
        for label, values in curves.items():
            ax.plot(values / largest, self.fore_aft.z_m, label=label)
        kind = self.kind.replace("_", "-")
        ax.set_title(f"{kind} mode {self.order}, {self.frequency_hz:.3f} Hz")
        ax.set(xlabel="Shape, over its largest value (–)", ylabel="Height (m)")
        ax.legend()
        return ax

    def __repr__(self) -> str:
        return summary(self, frequency_hz=self.frequency_hz, kind=self.kind, order=self.order)


def _largest(curves: Sequence[Floats]) -> float:
    """The largest magnitude, or 1 if there is no motion to scale."""
    return float(np.abs(curves).max(initial=0.0)) or 1.0


def _heights(structure: Structure, z_m: ArrayLike | None) -> Floats:
    if z_m is None:
        return structure.nodes_m
    return np.ravel(np.asarray(z_m, float))


def find_modes(structure: Structure, count: int = 7, *, z_m: ArrayLike | None = None) -> list[Mode]:
    """Find a structure's lowest natural modes.

    Args:
        structure: The tower and its foundation.
        count: How many modes to find, of all kinds together.
        z_m: The heights at which the shapes are wanted, in m; by default, the nodes.

    Returns:
        The modes, by rising frequency.

    Raises:
        InputError: If the structure is impossible, is not held, or buckles under its weight.
    """
    engine = structure._engine
    z = _heights(structure, z_m)
    section_modulus = structure.section_modulus_m3(z)
    found: Counter[str] = Counter()
    modes = []
    for frequency, kind_index, fore_aft_rows, side_side_rows, twist in _core.find_modes(engine, count, z):
        kind = _KINDS[kind_index]
        found[kind] += 1
        fore_aft = Bending._from_core(z, section_modulus, fore_aft_rows)
        side_side = Bending._from_core(z, section_modulus, side_side_rows)
        modes.append(Mode(frequency, kind, found[kind], fore_aft, side_side, twist))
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
    """Find the static response to lateral loads in one plane.

    The response to a top force, a top moment or a wave alone is a Ritz vector of virtual sensing.

    Args:
        structure: The tower and its foundation.
        top_force_kn: A horizontal force at the top, in kN.
        top_moment_knm: A bending moment at the top, in kN m.
        wave_kn_m: A wave's load at the water line, in kN/m.
        wave_period_s: The wave's period, in s, which sets how its load falls with depth.
        line_z_m: The heights at which a distributed load is given, in m.
        line_load_kn_m: The distributed load at those heights, in kN/m.
        plane: "fore_aft" or "side_side".
        z_m: The heights at which the response is wanted, in m; by default, the nodes.

    Returns:
        The bending under all the loads together.

    Raises:
        InputError: If the structure is impossible, is not held, or buckles under its weight.
    """
    if plane not in _PLANES:
        raise InputError(f"the plane is 'fore_aft' or 'side_side', not '{plane}'")
    engine = structure._engine
    z = _heights(structure, z_m)
    section_modulus = structure.section_modulus_m3(z)
    is_side_side = plane == "side_side"
    force = 1e3 * top_force_kn
    moment = 1e3 * top_moment_knm
    wave = 1e3 * wave_kn_m
    line_load = np.multiply(line_load_kn_m, 1e3)
    rows = _core.static_response(
        engine, is_side_side, force, moment, wave, wave_period_s, line_z_m, line_load, z
    )
    return Bending._from_core(z, section_modulus, rows)
