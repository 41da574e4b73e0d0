"""Between the rotor's loads and the tower's moments, both ways: Eqs. 1 to 4 of Galhardo et al.

In each plane, the moment at a section is M = a F + b M_top + d p. F and M_top are the force and the moment on
the tower's top. The last term is the wind's drag on the tower itself, with p the air's density times V² at the hub.
The beam model gives a, b and d, so they include the weight on the deflected tower. Two sections or more give F and
M_top back by least squares.

Fore-aft moment is positive leaning downwind, and side-side about the downwind axis, in the nacelle's frame.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import GRAVITY_KN_KG
from windtwin.aero import Air
from windtwin.gauges._least_squares import solve_where_known
from windtwin.structure import Structure, static_response

# How far the hub may lie above the tower's top. Beyond these, the two heights have different datums.
_LEAST_HUB_RISE_M = -0.01
_MOST_HUB_RISE_M = 15
_DRAG_POINTS = 200  # along the tower; many to each of a usual tower's tubes
_LOWEST_WIND_HEIGHT_M = 0.1  # keeps the power law finite at the ground, whatever its exponent
_LEAST_SECTION_SPACING_M = 5  # closer sections have too short a lever to tell a force from a moment


@dataclass(frozen=True)
class _Influence:
    """The moments that unit loads make, in kN m, with a row for each section."""

    fore_aft: Floats  # a column for the top force in kN, and one for the top moment in kN m
    side_side: Floats  # likewise
    drag: Floats  # for p in Pa


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Tower:
    """A tower under its rotor. With geometric stiffness, its moments include the weight on the deflected tower.

    The last two attributes act only in runs in time. Their four values are for the first and the second
    fore-aft mode, and then the first and the second side-side mode.

    Attributes:
        structure: The beam model, with the rotor and nacelle on its top.
        sections_z_m: The heights at which moments are wanted or measured, in m, by name.
        hub_height_m: The hub's height, in m.
        overhang_m: How far the rotor's apex lies upwind of the tower's axis, in m.
        shaft_tilt_deg: The shaft's tilt, in degrees, positive where the hub is raised.
        shear_exponent: The exponent of the power law by which the wind on the tower grows with height.
        drag_coefficient: The tower's drag coefficient, on its outer diameter.
        damping_ratio: Each mode's damping as a share of critical, for the tower without its top, as in ElastoDyn.
        free_modes: Whether each mode may move.
    """

    structure: Structure
    sections_z_m: Mapping[str, float]
    hub_height_m: float
    overhang_m: float
    shaft_tilt_deg: float
    shear_exponent: float = 0.2
    drag_coefficient: float = 0.5
    damping_ratio: Sequence[float] = (0.01, 0.01, 0.01, 0.01)
    free_modes: Sequence[bool] = (True, True, True, True)

    def parked_moments_knm(self) -> Floats:
        """Work out the moments that the weight of the rotor and nacelle makes, in no wind.

        Returns:
            The moments in kN m, with a fore-aft and a side-side row, and a column for each section.
        """
        fore_aft_weight, side_side_weight = self._weight_moments
        fore_aft = self._influence.fore_aft[:, 1] * fore_aft_weight
        side_side = self._influence.side_side[:, 1] * side_side_weight
        return np.array([fore_aft, side_side])

    def moments(self, curves: pd.DataFrame, air: Air, turbulence_intensity: ArrayLike = 0.0) -> pd.DataFrame:
        """Work out the sections' moments from the rotor's loads.

        Args:
            curves: A table as `control.steady_curves` gives it, with `wind_m_s`, `thrust_kn`, `torque_knm`,
                `hub_side_kn`, `hub_up_kn`, `hub_tilt_knm`, `hub_yaw_knm` and `blade_shift_kg_m`.
            air: The air's density and the yaw error, for the drag on the tower.
            turbulence_intensity: The turbulence intensity, for all rows or for each, which adds to the mean drag.

        Returns:
            `<section>_fore_aft_knm` and `<section>_side_side_knm`, for each row of `curves`.

        Raises:
            InputError: If the hub is not just above the tower's top.
        """
        influence = self._influence
        fore_aft_loads, side_side_loads = self._top_loads(curves)
        wind = curves["wind_m_s"].to_numpy()
        pressure = air.density_kg_m3 * wind**2 * (1 + np.square(turbulence_intensity))
        yaw = np.radians(air.yaw_deg)
        fore_aft_drag = np.outer(influence.drag, pressure * np.cos(yaw))
        side_side_drag = np.outer(influence.drag, pressure * np.sin(yaw))
        fore_aft = influence.fore_aft @ fore_aft_loads + fore_aft_drag
        side_side = influence.side_side @ side_side_loads + side_side_drag
        columns = {}
        for index, name in enumerate(self.sections_z_m):
            columns[f"{name}_fore_aft_knm"] = fore_aft[index]
            columns[f"{name}_side_side_knm"] = side_side[index]
        return pd.DataFrame(columns, index=curves.index)

    def rotor_loads(
        self, moments: pd.DataFrame, wind_m_s: ArrayLike, density_kg_m3: ArrayLike = 1.225
    ) -> pd.DataFrame:
        """Work out the rotor's thrust and torque from the moments at two sections or more, by least squares.

        Args:
            moments: A table as `section_moments` gives it, with `<section>_fore_aft_knm` and
                `<section>_side_side_knm` for each gauged section.
            wind_m_s: Each row's wind speed at hub height, in m/s, for the drag on the tower.
            density_kg_m3: The air's density, in kg/m³, for all rows or for each.

        Returns:
            `thrust_kn` and `torque_knm` for each row, which are NaN where too few moments are known.

        Raises:
            InputError: Unless two gauged sections are at least 5 m apart.
        """
        influence = self._influence
        names = [name for name in self.sections_z_m if f"{name}_fore_aft_knm" in moments]
        heights = [self.sections_z_m[name] for name in names]
        if len(names) < 2 or np.ptp(heights) < _LEAST_SECTION_SPACING_M:
            raise InputError(
                f"thrust and torque need two gauged sections at least {_LEAST_SECTION_SPACING_M} m apart"
            )
        gauged = np.array([name in names for name in self.sections_z_m])
        fore_aft = _rows_of(moments, names, "fore_aft")
        side_side = _rows_of(moments, names, "side_side")
        pressure = np.multiply(density_kg_m3, np.square(wind_m_s))
        drag = np.outer(influence.drag[gauged], pressure)
        downwind_force, _ = solve_where_known(influence.fore_aft[gauged], fore_aft - drag)
        side_force, side_moment = solve_where_known(influence.side_side[gauged], side_side)

        _, side_side_weight = self._weight_moments
        level_torque = side_moment - self._hub_rise_m * side_force - side_side_weight
        cos_tilt = np.cos(np.radians(self.shaft_tilt_deg))
        loads = {"thrust_kn": downwind_force / cos_tilt, "torque_knm": level_torque / cos_tilt}
        return pd.DataFrame(loads, index=moments.index)

    @property
    def _hub_rise_m(self) -> float:
        return float(self.hub_height_m - self.structure.nodes_m[-1])

    @property
    def _weight_moments(self) -> tuple[float, float]:
        """Of the rotor and nacelle about the top, in kN m: fore-aft and side-side."""
        rna = self.structure.rna
        weight_kn = GRAVITY_KN_KG * rna.mass_kg
        downwind, left, _ = rna.centre_m
        return weight_kn * downwind, weight_kn * -left

    def _top_loads(self, curves: pd.DataFrame) -> tuple[Floats, Floats]:
        """The fore-aft and the side-side loads on the top, each with a row of force and a row of moment."""
        thrust = curves["thrust_kn"].to_numpy()
        torque = curves["torque_knm"].to_numpy()
        side_force = curves["hub_side_kn"].to_numpy()
        up_force = curves["hub_up_kn"].to_numpy()
        tilt_moment = curves["hub_tilt_knm"].to_numpy()
        yaw_moment = curves["hub_yaw_knm"].to_numpy()
        blade_shift = curves["blade_shift_kg_m"].to_numpy()

        tilt = np.radians(self.shaft_tilt_deg)
        sin = np.sin(tilt)
        cos = np.cos(tilt)
        downwind = thrust * cos + up_force * sin
        upward = up_force * cos - thrust * sin
        rise = self._hub_rise_m
        fore_aft_weight, side_side_weight = self._weight_moments
        bent_blades_weight = GRAVITY_KN_KG * blade_shift * cos
        fore_aft = (
            tilt_moment + rise * downwind + self.overhang_m * upward + bent_blades_weight + fore_aft_weight
        )
        side_side = torque * cos + yaw_moment * sin - rise * side_force + side_side_weight
        return np.array([downwind, fore_aft]), np.array([-side_force, side_side])

    @cached_property
    def _influence(self) -> _Influence:
        top = self.structure.nodes_m[-1]
        if not top + _LEAST_HUB_RISE_M <= self.hub_height_m <= top + _MOST_HUB_RISE_M:
            raise InputError(f"the hub is at {self.hub_height_m:g} m, but the tower's top at {top:g} m")
        return _Influence(
            self._top_influence("fore_aft"), self._top_influence("side_side"), self._drag_influence()
        )

    def _top_influence(self, plane: Literal["fore_aft", "side_side"]) -> Floats:
        z = list(self.sections_z_m.values())
        by_force = static_response(self.structure, top_force_kn=1, plane=plane, z_m=z)
        by_moment = static_response(self.structure, top_moment_knm=1, plane=plane, z_m=z)
        return np.column_stack([by_force.moment_knm, by_moment.moment_knm])

    def _drag_influence(self) -> Floats:
        """Eq. 4's integral of the drag ½ p (V(z) / V)² C_d D(z) over the tower in the air, for a unit p."""
        nodes = self.structure.nodes_m
        heights = np.linspace(max(nodes[0], 0.0), nodes[-1], _DRAG_POINTS)
        diameter = self.structure.properties_at(heights).outer_diameter_m
        relative_height = np.maximum(heights, _LOWEST_WIND_HEIGHT_M) / self.hub_height_m
        relative_pressure = relative_height ** (2 * self.shear_exponent)
        drag_kn_m = 0.5e-3 * self.drag_coefficient * diameter * relative_pressure
        z = list(self.sections_z_m.values())
        return static_response(self.structure, line_z_m=heights, line_load_kn_m=drag_kn_m, z_m=z).moment_knm

    def __repr__(self) -> str:
        return summary(
            self, hub_height_m=self.hub_height_m, overhang_m=self.overhang_m, sections=list(self.sections_z_m)
        )


def _rows_of(moments: pd.DataFrame, sections: Sequence[str], plane: str) -> Floats:
    """One plane's moments, with a row for each section."""
    columns = [f"{section}_{plane}_knm" for section in sections]
    return np.asarray(moments[columns].to_numpy().T)
