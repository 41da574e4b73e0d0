"""A controller's behaviour in time. Speeds and torques are those of the rotor's shaft."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import Air, Rotor
from windtwin.control._steady import Controller

TorqueLaw = Literal["square", "estimated-wind", "power", "torque"]  # in the order of the engine's

# The middle of ROSCO's published controllers for the NREL 2.8 MW and 5 MW, the BAR and the IEA 15 MW.
PITCH_FREQUENCY_RATIO = 0.17
PITCH_DAMPING = 1.2

_DEGREE = np.pi / 180
# Each plain field of `Gains`: the engine's name for it, and the engine's units in one of the field's.
_FIELDS = {
    "speed_filter_rad_s": ("speed_filter", 1.0),
    "speed_filter_damping": ("speed_filter_damping", 1.0),
    "torque_proportional_nm_s": ("torque_proportional", 1.0),
    "torque_integral_nm": ("torque_integral", 1.0),
    "reference_filter_rad_s": ("reference_filter", 1.0),
    "max_torque_ratio": ("max_torque_ratio", 1.0),
    "max_torque_rate_per_s": ("max_torque_rate", 1.0),
    "schedule_deg": ("schedule", _DEGREE),
    "pitch_proportional_s": ("pitch_proportional", 1.0),
    "pitch_integral": ("pitch_integral", 1.0),
    "lowest_pitch_deg": ("lowest_pitch", _DEGREE),
    "highest_pitch_deg": ("highest_pitch", _DEGREE),
    "max_pitch_rate_deg_s": ("max_pitch_rate", _DEGREE),
    "actuator_rad_s": ("actuator", 1.0),
    "actuator_damping": ("actuator_damping", 1.0),
    "smoother_pitch": ("smoother_pitch", 1.0),
    "smoother_power": ("smoother_power", 1.0),
    "smoother_filter_rad_s": ("smoother_filter", 1.0),
    "wind_filter_rad_s": ("wind_filter", 1.0),
    "cyclic_ramp_m_s": ("cyclic_ramp", 1.0),
    "cyclic_limit_deg": ("cyclic_limit", _DEGREE),
    "cyclic_filter_rad_s": ("cyclic_filter", 1.0),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class WindEstimator:
    """A Kalman filter that finds the wind from speed, torque and pitch. Without a table it filters the hub's wind."""

    radius_m: float
    inertia_kg_m2: float = 0.0  # of all that turns
    density_kg_m3: float = 1.225
    gearbox_efficiency: float = 1.0  # the filter sees the torque that is left after the gearbox
    tip_speed_ratio: Sequence[float] = ()
    pitch_deg: Sequence[float] = ()
    power_coefficient: Sequence[Sequence[float]] = ()  # by tip-speed ratio, then by pitch
    thrust_coefficient: Sequence[Sequence[float]] = ()  # the same; only a written deck needs it
    speed_noise_rad2_s: float = 5e-4  # the variance of the measured speed, times its sampling step

    def _to_core(self) -> _core.Estimator:
        table = _core.RotorTable(
            self.tip_speed_ratio, np.radians(self.pitch_deg), np.ravel(self.power_coefficient), []
        )
        return _core.Estimator(
            table,
            self.inertia_kg_m2,
            self.density_kg_m3,
            self.radius_m,
            self.gearbox_efficiency,
            self.speed_noise_rad2_s,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Gains:
    """Gains, filters and limits, as `tune_controller` finds them or a deck states them.

    Gains are positive: too high a speed raises both pitch and torque. Below rated power, the `torque_law`
    "square" sets the torque to K · speed². With the others, a loop holds the speed that is best for the
    "estimated-wind", or for the present "power" or "torque".
    """

    torque_law: TorqueLaw
    torque_proportional_nm_s: float
    torque_integral_nm: float
    schedule_deg: Floats  # the pitches at which the next two are given
    pitch_proportional_s: Floats  # rad of pitch for 1 rad/s of speed
    pitch_integral: Floats
    estimator: WindEstimator
    speed_filter_rad_s: float
    speed_filter_damping: float = 0.0  # 0 makes that filter first-order
    notches: Sequence[tuple[float, float, float]] = ()  # rad/s, and the numerator's and denominator's damping
    reference_filter_rad_s: float = 0.21  # for the speed that the torque loop aims at
    constant_power: bool = False  # above rated wind; else the torque is constant
    max_torque_ratio: float = 1.1  # over rated torque
    max_torque_rate_per_s: float = 1.0  # in rated torques
    lowest_pitch_deg: float = -10.0  # the end stops
    highest_pitch_deg: float = 90.0
    max_pitch_rate_deg_s: float = 8.0
    actuator_rad_s: float = 0.0  # 0 for an ideal pitch actuator
    actuator_damping: float = 0.0  # 0 makes it first-order
    smoother_pitch: float = 1.0  # the torque loop's aim falls by this share of top speed for 30° of pitch
    smoother_power: float = 0.001  # the pitch loop's aim rises by this share at no power
    smoother_filter_rad_s: float = 0.63
    wind_filter_rad_s: float = 0.21  # for the estimated wind that sets the least pitch
    # Individual pitch, once and twice a revolution: rad per N m, rad/s per N m, and the phase in rad.
    cyclic: Sequence[tuple[float, float, float]] = ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    cyclic_ramp_m_s: float = 1.0  # the span of wind over which it comes in
    cyclic_limit_deg: float = 8.6  # on each of its tilt and yaw parts
    cyclic_above_least: bool = False  # whether it must keep each blade above the least pitch
    cyclic_filter_rad_s: float = 0.0  # 0 for none

    def quickened(self, factor: float) -> Gains:
        """With the pitch loop's natural frequency multiplied by `factor`, at the same damping."""
        return replace(
            self,
            pitch_proportional_s=factor * self.pitch_proportional_s,
            pitch_integral=factor**2 * self.pitch_integral,
        )

    def _to_core(self) -> _core.Gains:
        if self.torque_law not in get_args(TorqueLaw) or len(self.cyclic) != 2:
            raise InputError(
                f"the torque law is one of {', '.join(get_args(TorqueLaw))}, and cyclic gains are for two harmonics"
            )
        gains = _core.Gains()
        for name, (engines, unit) in _FIELDS.items():
            setattr(gains, engines, np.multiply(getattr(self, name), unit).tolist())
        gains.torque_law = get_args(TorqueLaw).index(self.torque_law)
        gains.constant_power = self.constant_power
        gains.cyclic_above_least = self.cyclic_above_least
        gains.notches = [_core.Notch(*notch) for notch in self.notches]
        gains.cyclic = [_core.CyclicGains(*harmonic) for harmonic in self.cyclic]
        gains.estimator = self.estimator._to_core()
        return gains


@dataclass(frozen=True)
class ControllerLibrary:
    """A compiled controller with the Bladed interface. It is code, and runs in this process with your rights."""

    path: Path
    settings: Path  # the file whose name it is handed
    procedure: str = "DISCON"


def tune_controller(
    rotor: Rotor,
    controller: Controller,
    air: Air,
    *,
    inertia_kg_m2: float,
    gearbox_efficiency: float = 1.0,
    pitch_frequency_ratio: float = PITCH_FREQUENCY_RATIO,
    pitch_damping: float = PITCH_DAMPING,
    threads: int = 0,
) -> Gains:
    """Gains that place the poles of the rigid drivetrain at each operating point of `rotor` in `air`.

    `controller` has the set points. `inertia_kg_m2` is that of all that turns, about the rotor's shaft, and
    `gearbox_efficiency` serves the wind estimator. The pitch loop gets the natural frequency
    `pitch_frequency_ratio` times the top speed, and the damping ratio `pitch_damping`. A rotor that never
    reaches rated power is refused.
    """
    found = _core.tune(
        rotor._engine,
        air._to_core(),
        controller._to_core(),
        inertia_kg_m2,
        gearbox_efficiency,
        pitch_frequency_ratio,
        pitch_damping,
        threads,
    )
    table = found.estimator.table
    estimator = WindEstimator(
        radius_m=rotor.radius_m,
        inertia_kg_m2=found.estimator.inertia,
        density_kg_m3=air.density_kg_m3,
        gearbox_efficiency=gearbox_efficiency,
        tip_speed_ratio=table.tip_speed_ratio,
        pitch_deg=np.degrees(table.pitch).tolist(),
        power_coefficient=np.reshape(table.power, (-1, len(table.pitch))).tolist(),
        thrust_coefficient=np.reshape(table.thrust, (-1, len(table.pitch))).tolist(),
    )
    plain: dict[str, Any] = {
        name: np.divide(getattr(found, key), unit) for name, (key, unit) in _FIELDS.items()
    }
    return Gains(
        torque_law=get_args(TorqueLaw)[found.torque_law],
        estimator=estimator,
        cyclic=[(0.0, harmonic.integral, 0.0) for harmonic in found.cyclic],
        **plain,
    )
