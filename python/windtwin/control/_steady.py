"""Power and load curves: where a rotor and its controller settle in each wind.

The engine runs the rotor at its least speed, on the optimal tip-speed ratio or at top speed, and pitches it
until the power is no more than rated. A ten-minute mean is the steady curve f averaged over the wind:

    mean(V) = ∫ f(v) N(v; V, I V) dv

where N is the normal density, V the mean wind and I the turbulence intensity.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._display import Brief
from windtwin._errors import InputError
from windtwin._units import DEGREE, RPM, size_of
from windtwin.aero import Air, Rotor

_KW = size_of("kW")
_KN = size_of("kN")
_KNM = size_of("kN-m")

# Each column of a curve: the engine's name for it, and the size of its unit in SI.
_COLUMNS = {
    "wind_m_s": ("wind", 1.0),
    "power_kw": ("power", _KW),
    "pitch_deg": ("pitch", DEGREE),
    "rotor_rpm": ("speed", RPM),
    "thrust_kn": ("thrust", _KN),
    "torque_knm": ("torque", _KNM),
    "tip_out_of_plane_m": ("tip_deflection", 1.0),
    "root_out_of_plane_knm": ("root_out_of_plane", _KNM),
    "root_in_plane_knm": ("root_in_plane", _KNM),
    "hub_side_kn": ("side_force", _KN),
    "hub_up_kn": ("up_force", _KN),
    "hub_tilt_knm": ("tilt_moment", _KNM),
    "hub_yaw_knm": ("yaw_moment", _KNM),
    "blade_shift_kg_m": ("mass_shift", 1.0),
}
_NAMES = pd.Index(list(_COLUMNS))  # made once, as fits ask for hundreds of curves


@dataclass(frozen=True, kw_only=True, repr=False)
class Controller(Brief):
    """The set points of a variable-speed controller that pitches to feather.

    Attributes:
        rated_power_kw: The electrical power that is held above rated wind, in kW.
        efficiency: Electrical over aerodynamic power, as a fraction.
        max_rotor_rpm: The rotor's top speed, in rpm.
        min_rotor_rpm: The rotor's least speed in production, in rpm.
        optimal_tsr: The tip-speed ratio that is tracked between those limits, on the wind at the hub and the
            radius of the tip.
        torque_gain_nm_s2: If positive, the aerodynamic torque between the limits is held at this gain times
            the square of the speed in rad/s, in the place of a tip-speed ratio. In N m s².
        pitch_table_wind_m_s: The winds of the table of least pitch, increasing, in m/s.
        pitch_table_deg: The least pitch at each of those winds, in degrees.
        individual_pitch_from_m_s: The wind above which cyclic pitch removes the hub's tilt and yaw moments,
            in m/s. Infinity is for a turbine without individual pitch control.
    """

    rated_power_kw: float
    efficiency: float
    max_rotor_rpm: float
    min_rotor_rpm: float = 0.0
    optimal_tsr: float = 0.0
    torque_gain_nm_s2: float = 0.0
    pitch_table_wind_m_s: Sequence[float] = (0.0,)
    pitch_table_deg: Sequence[float] = (0.0,)
    individual_pitch_from_m_s: float = np.inf

    def _to_core(self) -> _core.Controller:
        return _core.Controller(
            self.rated_power_kw * _KW,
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
    """Find where the turbine settles at each wind speed.

    Args:
        rotor: The rotor. Its blades bend if it has a structure.
        controller: The set points.
        air: The density, the shear and the yaw error.
        wind_m_s: The winds at the hub, in m/s.
        turbulence_intensity: As a fraction, one for all winds or one for each. If it is not zero, the rows
            are ten-minute means.
        threads: How many to use; 0 for every core.

    Returns:
        A row for each wind, of means over a revolution: `wind_m_s`, the electrical `power_kw`, `pitch_deg`,
        `rotor_rpm`, and the aerodynamic `thrust_kn` and `torque_knm` along the shaft; a blade's
        `tip_out_of_plane_m`, `root_out_of_plane_knm` and `root_in_plane_knm`; the loads across the shaft,
        `hub_side_kn`, `hub_up_kn`, `hub_tilt_knm` and `hub_yaw_knm`; and `blade_shift_kg_m`, the blades'
        mass times its deflection downwind.

    Raises:
        InputError: If a wind is not positive, or if there is not one intensity for all winds or for each.
    """
    winds = np.atleast_1d(np.asarray(wind_m_s, dtype=float))
    intensity = np.asarray(turbulence_intensity, dtype=float)
    if winds.ndim != 1 or intensity.shape not in ((), winds.shape):
        raise InputError("give a list of winds, and one turbulence intensity for all or one for each")
    turbine = (rotor._engine, air._to_core(), controller._to_core())
    if intensity.any():
        intensities = np.broadcast_to(intensity, winds.shape)
        curve = _core.turbulent_curve(*turbine, winds, intensities, threads)
    else:
        curve = _core.steady_curve(*turbine, winds, threads)
    columns = [curve[name] / unit for name, unit in _COLUMNS.values()]
    return pd.DataFrame(np.array(columns).T, columns=_NAMES)
