"""Between the rotor's loads and the tower's moments, both ways: Eqs. 1 to 4 of Galhardo et al.

Fore-aft moment is positive leaning downwind, and side-side about the downwind axis, in the nacelle's frame.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import Air
from windtwin.structure import Structure, static_response

_GRAVITY_KN = 9.80665e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class Tower:
    """A tower under its rotor. With geometric stiffness, moments include the weight on the deflected tower."""

    structure: Structure
    sections_z_m: Mapping[str, float]  # the heights at which moments are wanted or measured, by name
    hub_height_m: float
    overhang_m: float  # of the rotor's apex, upwind
    shaft_tilt_deg: float
    shear_exponent: float = 0.2
    drag_coefficient: float = 0.5
    # These act only in time: the first and second fore-aft mode, then the first and second side-side mode.
    damping_ratio: Sequence[float] = (0.01, 0.01, 0.01, 0.01)  # of the tower without its top, as in ElastoDyn
    free_modes: Sequence[bool] = (True, True, True, True)

    @cached_property
    def _influence(self) -> tuple[Floats, Floats]:
        """By plane and section: the moments of a unit top force and top moment, and of drag at a unit density · V²."""
        z, nodes = list(self.sections_z_m.values()), self.structure.nodes_m
        if not nodes[-1] - 0.01 <= self.hub_height_m <= nodes[-1] + 15:
            raise InputError(f"the hub is at {self.hub_height_m:g} m, but the tower's top at {nodes[-1]:g} m")
        heights = np.linspace(max(nodes[0], 0.0), nodes[-1], 200)
        diameter = self.structure.elements._column("outer_diameter_m")[self.structure._element_at(heights)]
        # Eq. 4's integral, with V(z) inside it and the lever arm z − z_twr.
        drag = (
            0.5e-3
            * self.drag_coefficient
            * diameter
            * (np.maximum(heights, 0.1) / self.hub_height_m) ** (2 * self.shear_exponent)
        )
        tops = [
            np.c_[
                static_response(self.structure, top_force_kn=1, plane=plane, z_m=z).moment_knm,
                static_response(self.structure, top_moment_knm=1, plane=plane, z_m=z).moment_knm,
            ]
            for plane in ("fore_aft", "side_side")
        ]
        return np.array(tops), static_response(
            self.structure, line_z_m=heights, line_load_kn_m=drag, z_m=z
        ).moment_knm

    @property
    def _weight_moments(self) -> Floats:
        """Of the rotor and nacelle about the top: fore-aft and side-side."""
        rna = self.structure.rna
        return np.asarray(_GRAVITY_KN * rna.mass_kg * np.array([rna.centre_m[0], -rna.centre_m[1]]))

    def parked_moments_knm(self) -> Floats:
        """In no wind, by plane and section."""
        return np.asarray(self._influence[0][:, :, 1] * self._weight_moments[:, None])

    def moments(self, curves: pd.DataFrame, air: Air, turbulence_intensity: ArrayLike = 0.0) -> pd.DataFrame:
        """`<section>_fore_aft_knm` and `<section>_side_side_knm` for each row of `steady_curves`."""
        sin, cos = np.sin(np.radians(self.shaft_tilt_deg)), np.cos(np.radians(self.shaft_tilt_deg))
        thrust, torque, side, up, tilt, yaw, shift, wind = (
            curves[name].to_numpy()
            for name in (
                "thrust_kn",
                "torque_knm",
                "hub_side_kn",
                "hub_up_kn",
                "hub_tilt_knm",
                "hub_yaw_knm",
                "blade_shift_kg_m",
                "wind_m_s",
            )
        )
        rise, (tops, drag) = self.hub_height_m - self.structure.nodes_m[-1], self._influence
        downwind, upward = thrust * cos + up * sin, up * cos - thrust * sin
        fore_aft = (
            tilt
            + rise * downwind
            + self.overhang_m * upward
            + _GRAVITY_KN * shift * cos
            + self._weight_moments[0]
        )
        side_side = torque * cos + yaw * sin - rise * side + self._weight_moments[1]
        pressure = air.density_kg_m3 * wind**2 * (1 + np.square(turbulence_intensity))
        turn = np.radians(air.yaw_deg)
        planes = {
            "fore_aft": tops[0] @ [downwind, fore_aft] + np.outer(drag, pressure * np.cos(turn)),
            "side_side": tops[1] @ [-side, side_side] + np.outer(drag, pressure * np.sin(turn)),
        }
        columns = {
            f"{name}_{plane}_knm": planes[plane][k]
            for k, name in enumerate(self.sections_z_m)
            for plane in planes
        }
        return pd.DataFrame(columns, index=curves.index)

    def rotor_loads(
        self, moments: pd.DataFrame, wind_m_s: ArrayLike, density_kg_m3: ArrayLike = 1.225
    ) -> pd.DataFrame:
        """`thrust_kn` and `torque_knm` from the moments of two sections or more, by least squares."""
        tops, drag = self._influence
        names = [f"{name}_fore_aft_knm" for name in self.sections_z_m]
        measured = np.array([name in moments for name in names])
        if measured.sum() < 2 or np.ptp(np.array(list(self.sections_z_m.values()))[measured]) < 5:
            raise InputError("thrust and torque need two gauged sections at least 5 m apart")
        columns = [name for name in names if name in moments]
        fore_aft = moments[columns].to_numpy().T - np.outer(
            drag[measured], np.multiply(density_kg_m3, np.square(wind_m_s))
        )
        side_side = moments[[name.replace("fore_aft", "side_side") for name in columns]].to_numpy().T
        force, _ = solve_where_known(tops[0, measured], fore_aft)
        leaning, moment = solve_where_known(tops[1, measured], side_side)
        cos = np.cos(np.radians(self.shaft_tilt_deg))
        torque = moment - (self.hub_height_m - self.structure.nodes_m[-1]) * leaning - self._weight_moments[1]
        return pd.DataFrame({"thrust_kn": force / cos, "torque_knm": torque / cos}, index=moments.index)


def solve_where_known(matrix: Floats, values: Floats) -> Floats:
    """Least squares for each column of `values`, on its finite rows; NaN where those do not fix the answer."""
    known = np.isfinite(values)
    codes = (1 << np.arange(len(matrix), dtype=np.int64)) @ known
    solution = np.full((matrix.shape[1], values.shape[1]), np.nan)
    for code in np.unique(codes):
        columns = codes == code
        rows = known[:, np.argmax(columns)]
        if rows.sum() >= matrix.shape[1] and np.linalg.cond(matrix[rows] / np.abs(matrix).max(axis=0)) < 100:
            solution[:, columns] = np.linalg.pinv(matrix[rows]) @ values[np.ix_(rows, columns)]
    return solution
