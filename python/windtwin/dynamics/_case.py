"""What one run does."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from math import radians
from typing import Literal, get_args

import pandas as pd

from windtwin import _core
from windtwin._display import summary
from windtwin._errors import InputError, suggestion
from windtwin._units import GRAVITY_M_S2, RPM
from windtwin.aero import Air
from windtwin.control import steady_curves
from windtwin.dynamics._box import Place
from windtwin.dynamics._wind import Wind, mean_speed_m_s
from windtwin.turbine import Turbine

State = Literal["running", "derated", "idling", "start", "stop", "parked"]
_ENGINES_STATES = {"running": 0, "derated": 0, "idling": 1, "start": 2, "stop": 3, "parked": 4}

# Typical pitch rates of a normal stop and of a start.
_STOP_RATE_DEG_S = 4.0
_START_RATE_DEG_S = 2.0
# After this much pitch, a stopping rotor no longer drives the generator.
_TORQUE_SPENT_DEG = 16.0
# A start or a stop begins this far into the record, so that the state before it can be seen.
_LEAD_IN_S = 10.0


@dataclass(frozen=True, kw_only=True)
class Manoeuvre:
    """The timing of a case's start or stop, with the defaults filled in. Times are on the wind's clock.

    Attributes:
        begins_s: When the blades begin to pitch, in s.
        pitch_rate_deg_s: How fast they pitch, in °/s. In a start it is the highest rate.
        generator_off_s: When the generator drops out in a stop, in s.
    """

    begins_s: float
    pitch_rate_deg_s: float
    generator_off_s: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Case:
    """One run. It starts at the wind's time 0, undeflected, at the steady operating point of the mean wind.

    Attributes:
        wind: A `SteadyWind`, `Turbulence`, `WindFile`, `MannBox` or `inflow.WindField`.
        state: "running"; "derated" to `power_kw`; "idling", which is feathered and free to turn; "parked", which
            is feathered and held by the brake; "start", which idles until `event_s`; or "stop", which runs until then.
        seconds: The time that is recorded, in s.
        transient_s: The time that is run before the record, in s.
        air: The density, shear and yaw error; by default the turbine's. A density of 0 is a vacuum.
        power_kw: The power of a derated turbine, in kW. Its top speed stays.
        event_s: When a start or a stop begins on the wind's clock, in s; by default 10 s into the record.
        pitch_rate_deg_s: The pitch rate, in °/s; by default 4 in a stop, and at most 2 in a start.
        generator_off_s: When the generator drops out in a stop, in s; by default after 16° of pitch.
        feather_deg: The pitch of a feathered blade, in degrees.
        output_step_s: The time between the record's samples, in s.
        longest_step_s: The longest step of the integration, in s; by default set by the turbine's quickest mode.
        settle: Whether the first half of the transient is damped, so that no ringing of the start is left.
        azimuth_deg: Blade 1's angle from straight up at time 0, in degrees.
        rotor_rpm: The rotor's speed at time 0, in rpm; by default that of the state.
        sway_m: The tower top's deflection at time 0, fore-aft and side-side, in m.
        flexure_m: The blade tips' deflection at time 0, in flap and edge, in m.
        energy: Whether to add the channel `Energy`, the sum of the kinetic, elastic and gravitational energy.

    Raises:
        InputError: The state is unknown, a value does not belong to it, or its start or stop is outside the run.
    """

    wind: Wind
    state: State = "running"
    seconds: float = 600.0
    transient_s: float = 60.0
    air: Air | None = None
    power_kw: float | None = None
    event_s: float | None = None
    pitch_rate_deg_s: float | None = None
    generator_off_s: float | None = None
    feather_deg: float = 90.0
    output_step_s: float = 0.1
    longest_step_s: float | None = None
    settle: bool = False
    azimuth_deg: float = 0.0
    rotor_rpm: float | None = None
    sway_m: tuple[float, float] = (0.0, 0.0)
    flexure_m: tuple[float, float] = (0.0, 0.0)
    energy: bool = False

    def __post_init__(self) -> None:
        states = get_args(State)
        if self.state not in states:
            raise InputError(f"there is no state '{self.state}'; {suggestion(self.state, states)}")
        if (self.state == "derated") != (self.power_kw is not None):
            raise InputError("the state 'derated' needs power_kw, and no other state takes it")
        has_event = self.state in ("start", "stop")
        if not has_event and (self.event_s is not None or self.pitch_rate_deg_s is not None):
            raise InputError(f"a time and a pitch rate are for a start or a stop, not for '{self.state}'")
        if self.state != "stop" and self.generator_off_s is not None:
            raise InputError(f"generator_off_s is for a stop, not for '{self.state}'")
        if has_event and not 0 <= self._event_s < self.end_s:
            raise InputError(
                f"the {self.state} at {self._event_s:g} s is outside the run, which ends at {self.end_s:g} s"
            )
        if not self._pitch_rate_deg_s > 0:
            raise InputError("the pitch rate must be positive")

    def __repr__(self) -> str:
        stated = {}
        for each in fields(self):
            value = getattr(self, each.name)
            if repr(value) != repr(each.default):
                stated[each.name] = value
        return summary(self, **stated)

    @property
    def end_s(self) -> float:
        """When the run ends on the wind's clock, in s."""
        return self.transient_s + self.seconds

    @property
    def mean_wind_m_s(self) -> float:
        """The mean wind at the hub, in m/s. For a `WindFile`, it is read from the file."""
        return mean_speed_m_s(self.wind)

    @property
    def has_static_polars(self) -> bool:
        """Whether dynamic stall is off, as its models do not hold in a feathered rotor's reversed or stalled flow."""
        return self.state in ("idling", "parked")

    @property
    def manoeuvre(self) -> Manoeuvre:
        """The timing of the start or the stop. In other states it has no effect."""
        begins_s = self._event_s
        rate_deg_s = self._pitch_rate_deg_s
        generator_off_s = self.generator_off_s
        if generator_off_s is None:
            generator_off_s = begins_s + _TORQUE_SPENT_DEG / rate_deg_s
        return Manoeuvre(begins_s=begins_s, pitch_rate_deg_s=rate_deg_s, generator_off_s=generator_off_s)

    def power_share(self, turbine: Turbine) -> float:
        """How far the turbine is derated.

        Args:
            turbine: The turbine that runs this case.

        Returns:
            `power_kw` over the rated power, or 1 if the case is not derated.

        Raises:
            InputError: `power_kw` is not positive, or is above the rated power.
        """
        if self.power_kw is None:
            return 1.0
        rated_kw = turbine.controller.rated_power_kw
        if not 0 < self.power_kw <= rated_kw:
            raise InputError(
                f"the derated power is {self.power_kw:g} kW, but must be positive and at most {rated_kw:g}"
            )
        return self.power_kw / rated_kw

    def operating_point(self, turbine: Turbine) -> pd.Series:
        """The steady state in the mean wind, from which a running turbine starts and to which a start leads.

        Args:
            turbine: The turbine that runs this case.

        Returns:
            A row of `control.steady_curves`, with `rotor_rpm`, `pitch_deg` and `power_kw` among its entries.
        """
        controller = turbine.controller
        if self.power_kw:
            controller = replace(controller, rated_power_kw=self.power_kw)
        air = self.air or turbine.air
        curves = steady_curves(turbine.rotor, controller, air, [self.mean_wind_m_s], threads=1)
        return curves.iloc[0]

    @property
    def _event_s(self) -> float:
        if self.event_s is not None:
            return self.event_s
        return self.transient_s + _LEAD_IN_S

    @property
    def _pitch_rate_deg_s(self) -> float:
        if self.pitch_rate_deg_s is not None:
            return self.pitch_rate_deg_s
        return _START_RATE_DEG_S if self.state == "start" else _STOP_RATE_DEG_S

    def _place(self, turbine: Turbine) -> Place:
        air = self.air or turbine.air
        rotor = turbine.rotor
        return Place(rotor.hub_height_m, rotor.radius_m, air.shear_exponent, self.seconds)

    def _to_core(self, turbine: Turbine) -> _core.Case:
        air = self.air or turbine.air
        manoeuvre = self.manoeuvre
        speed_rad_s = None
        if self.rotor_rpm is not None:
            speed_rad_s = self.rotor_rpm * RPM
        return _core.Case(
            state=_ENGINES_STATES[self.state],
            transient=self.transient_s,
            seconds=self.seconds,
            output_step=self.output_step_s,
            longest_step=self.longest_step_s or 0.0,
            density=air.density_kg_m3,
            gravity=GRAVITY_M_S2,
            yaw=radians(air.yaw_deg),
            power_share=self.power_share(turbine),
            event_time=manoeuvre.begins_s,
            pitch_rate=radians(manoeuvre.pitch_rate_deg_s),
            generator_off=manoeuvre.generator_off_s,
            feather=radians(self.feather_deg),
            static_airfoils=self.has_static_polars,
            settle=self.settle,
            azimuth=radians(self.azimuth_deg),
            speed=speed_rad_s,
            sway=self.sway_m,
            flexure=self.flexure_m,
            energy=self.energy,
        )
