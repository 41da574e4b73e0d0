"""Power and load curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._errors import InputError
from windtwin._units import RPM
from windtwin.aero import Air, Rotor

# Each column of a curve: the engine's name for it, and the engine's units in one of the column's.
_COLUMNS = {
    "wind_m_s": ("wind", 1.0),
    "power_kw": ("power", 1e3),
    "pitch_deg": ("pitch", np.pi / 180),
    "rotor_rpm": ("speed", RPM),
    "thrust_kn": ("thrust", 1e3),
    "torque_knm": ("torque", 1e3),
    "tip_out_of_plane_m": ("tip_deflection", 1.0),
    "root_out_of_plane_knm": ("root_out_of_plane", 1e3),
    "root_in_plane_knm": ("root_in_plane", 1e3),
    "hub_side_kn": ("side_force", 1e3),
    "hub_up_kn": ("up_force", 1e3),
    "hub_tilt_knm": ("tilt_moment", 1e3),
    "hub_yaw_knm": ("yaw_moment", 1e3),
    "blade_shift_kg_m": ("mass_shift", 1.0),
}


_NAMES = pd.Index(list(_COLUMNS))


@dataclass(frozen=True, kw_only=True)
class Controller:
    """A variable-speed controller that pitches to feather."""

    rated_power_kw: float  # electrical
    efficiency: float  # electrical over aerodynamic power
    max_rotor_rpm: float
    min_rotor_rpm: float = 0.0
    optimal_tsr: float = 0.0  # tracked in region 2, on the hub's wind and the tip's radius
    torque_gain_nm_s2: float = (
        0.0  # if positive, region 2 holds aerodynamic torque at this × (rad/s)² instead
    )
    pitch_table_wind_m_s: Sequence[float] = (0.0,)  # the least pitch against wind speed
    pitch_table_deg: Sequence[float] = (0.0,)
    individual_pitch_from_m_s: float = np.inf  # above it, cyclic pitch removes the hub's tilt and yaw moments

    def _to_core(self) -> _core.Controller:
        return _core.Controller(
            self.rated_power_kw * 1e3,
            self.efficiency,
            self.min_rotor_rpm * RPM,
            self.max_rotor_rpm * RPM,
            self.optimal_tsr,
            self.torque_gain_nm_s2,
            list(self.pitch_table_wind_m_s),
            list(np.radians(self.pitch_table_deg)),
            self.individual_pitch_from_m_s,
        )


def steady_curves(
    rotor: Rotor,
    controller: Controller,
    air: Air,
    wind_m_s: ArrayLike = range(3, 26),
    *,
    turbulence_intensity: ArrayLike = 0.0,
    threads: int = 0,
) -> pd.DataFrame:
    """Where the turbine settles at each wind speed, a row each.

    With a turbulence intensity (a fraction: one for all, or one a wind) the rows are ten-minute means.
    """
    winds = np.atleast_1d(np.asarray(wind_m_s, dtype=float))
    intensity = np.asarray(turbulence_intensity, dtype=float)
    if winds.ndim != 1 or intensity.shape not in ((), winds.shape):
        raise InputError("give a list of winds, and one turbulence intensity for all or one for each")
    turbine = (rotor._engine, air._to_core(), controller._to_core())
    if intensity.any():
        curve = _core.turbulent_curve(*turbine, winds, np.broadcast_to(intensity, winds.shape), threads)
    else:
        curve = _core.steady_curve(*turbine, winds, threads)
    return pd.DataFrame(np.array([curve[name] / unit for name, unit in _COLUMNS.values()]).T, columns=_NAMES)
