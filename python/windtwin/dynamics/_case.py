"""What one run does."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import radians
from typing import Literal, get_args

import pandas as pd

from windtwin import _core
from windtwin._errors import InputError, suggestion
from windtwin._units import RPM
from windtwin.aero import Air
from windtwin.control import steady_curves
from windtwin.dynamics._wind import Place, Wind
from windtwin.turbine import Turbine

State = Literal["running", "derated", "idling", "start", "stop", "parked"]
_ENGINES_STATES = {"running": 0, "derated": 0, "idling": 1, "start": 2, "stop": 3, "parked": 4}

STOP_RATE_DEG_S = 4.0  # of a normal stop
START_RATE_DEG_S = 2.0
_TORQUE_SPENT_DEG = 16.0  # of pitch, after which a stopping rotor drives no more
_GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True, kw_only=True)
class Case:
    """One run. It starts at the wind's time 0, undeflected, at the steady operating point of the mean wind.

    An "idling" rotor is feathered and free to turn, and a "parked" one is held by its brake. Both have static
    polars, as models of dynamic stall do not hold in reversed or deeply stalled flow. A "start" idles until
    `event_s`, and a "stop" runs until then.
    """

    wind: Wind
    state: State = "running"
    seconds: float = 600.0  # that are recorded
    transient_s: float = 60.0  # that are run before
    air: Air | None = None  # density, shear and yaw; else the turbine's. A density of 0 is a vacuum
    power_kw: float | None = None  # of a derated turbine, whose top speed stays
    event_s: float | None = None  # when a start or stop begins; else 10 s into the record
    pitch_rate_deg_s: float | None = None  # else 4 for a stop, and at most 2 for a start
    generator_off_s: float | None = None  # in a stop; else after 16° of pitch
    feather_deg: float = 90.0
    output_step_s: float = 0.1
    longest_step_s: float | None = None  # of the integration; else set by the turbine's quickest mode
    settle: bool = False  # damps the first half of the transient, so that no ringing of the start is left
    azimuth_deg: float = 0.0  # of blade 1 at the start, from straight up
    rotor_rpm: float | None = None  # at the start
    sway_m: tuple[float, float] = (0.0, 0.0)  # of the tower's top at the start: fore-aft and side-side
    flexure_m: tuple[float, float] = (0.0, 0.0)  # of the blades' tips at the start: flap and edge
    energy: bool = False  # adds the channel Energy: kinetic, elastic and gravitational

    def __post_init__(self) -> None:
        if self.state not in get_args(State):
            raise InputError(f"there is no state '{self.state}'; {suggestion(self.state, get_args(State))}")
        if (self.state == "derated") != (self.power_kw is not None):
            raise InputError("the state 'derated' needs power_kw, and no other state takes it")
        has_event = self.state in ("start", "stop")
        if not has_event and (self.event_s is not None or self.pitch_rate_deg_s is not None):
            raise InputError(f"a time and a pitch rate are for a start or a stop, not for '{self.state}'")
        if self.state != "stop" and self.generator_off_s is not None:
            raise InputError(f"generator_off_s is for a stop, not for '{self.state}'")
        if has_event and not 0 <= self._event_s < self._end_s:
            raise InputError(
                f"the {self.state} at {self._event_s:g} s is outside the run, which ends at {self._end_s:g} s"
            )
        if not self._pitch_rate_deg_s > 0:
            raise InputError("the pitch rate must be positive")

    @property
    def _end_s(self) -> float:
        return self.transient_s + self.seconds

    @property
    def _event_s(self) -> float:
        return self.transient_s + 10.0 if self.event_s is None else self.event_s

    @property
    def _pitch_rate_deg_s(self) -> float:
        usual = START_RATE_DEG_S if self.state == "start" else STOP_RATE_DEG_S
        return usual if self.pitch_rate_deg_s is None else self.pitch_rate_deg_s

    @property
    def _generator_off_s(self) -> float:
        usual = self._event_s + _TORQUE_SPENT_DEG / self._pitch_rate_deg_s
        return usual if self.generator_off_s is None else self.generator_off_s

    @property
    def _has_static_polars(self) -> bool:
        return self.state in ("idling", "parked")

    def _power_share(self, turbine: Turbine) -> float:
        rated = turbine.controller.rated_power_kw
        if self.power_kw is not None and not 0 < self.power_kw <= rated:
            raise InputError(
                f"the derated power is {self.power_kw:g} kW, but must be positive and at most {rated:g}"
            )
        return 1.0 if self.power_kw is None else self.power_kw / rated

    def _start(self, turbine: Turbine, wind_m_s: float) -> pd.Series:
        """The row of the steady curves at which a running turbine starts."""
        law = replace(turbine.controller, rated_power_kw=self.power_kw or turbine.controller.rated_power_kw)
        return steady_curves(turbine.rotor, law, self.air or turbine.air, [wind_m_s], threads=1).iloc[0]

    def _place(self, turbine: Turbine) -> Place:
        air = self.air or turbine.air
        return Place(turbine.rotor.hub_height_m, turbine.rotor.radius_m, air.shear_exponent, self.seconds)

    def _to_core(self, turbine: Turbine) -> _core.Case:
        air = self.air or turbine.air
        return _core.Case(
            state=_ENGINES_STATES[self.state],
            transient=self.transient_s,
            seconds=self.seconds,
            output_step=self.output_step_s,
            longest_step=self.longest_step_s or 0.0,
            density=air.density_kg_m3,
            gravity=_GRAVITY_M_S2,
            yaw=radians(air.yaw_deg),
            power_share=self._power_share(turbine),
            event_time=self._event_s,
            pitch_rate=radians(self._pitch_rate_deg_s),
            generator_off=self._generator_off_s,
            feather=radians(self.feather_deg),
            static_airfoils=self._has_static_polars,
            settle=self.settle,
            azimuth=radians(self.azimuth_deg),
            speed=None if self.rotor_rpm is None else self.rotor_rpm * RPM,
            sway=self.sway_m,
            flexure=self.flexure_m,
            energy=self.energy,
        )
