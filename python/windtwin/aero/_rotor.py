"""A rotor, and its loads at a given speed and pitch."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import radians

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero._beam import BladeStructure
from windtwin.aero._polar import Polar


@dataclass(frozen=True, eq=False, kw_only=True)
class Rotor:
    """Nodes run from the blade's root to its tip, in OpenFAST's blade frame at zero pitch.

    The arrays are read at first use: make a changed rotor with `dataclasses.replace`.
    """

    span_m: Floats
    chord_m: Floats
    twist_deg: Floats  # positive to feather
    prebend_m: Floats  # positive downwind
    polars: Sequence[Polar]  # one a node, from −180° to 180°
    hub_radius_m: float
    hub_height_m: float
    precone_deg: float = 0.0  # positive: the blades lean upwind
    shaft_tilt_deg: float = 0.0  # positive: the hub is raised
    blades: int = 3
    tip_loss: bool = True
    hub_loss: bool = True
    structure: BladeStructure | None = None  # without it, the blades are rigid

    @property
    def radius_m(self) -> float:
        return self.hub_radius_m + float(self.span_m[-1])

    @cached_property
    def _engine(self) -> _core.Rotor:
        rotor = _core.Rotor()
        rotor.span, rotor.chord, rotor.prebend = self.span_m, self.chord_m, self.prebend_m
        rotor.twist = np.radians(self.twist_deg)
        rotor.polars = [polar._to_core() for polar in self.polars]
        rotor.hub_radius, rotor.hub_height = self.hub_radius_m, self.hub_height_m
        rotor.precone, rotor.shaft_tilt = radians(self.precone_deg), radians(self.shaft_tilt_deg)
        rotor.blades, rotor.tip_loss, rotor.hub_loss = self.blades, self.tip_loss, self.hub_loss
        if (beam := self.structure) and beam.free_modes[0]:
            rotor.mass, rotor.flap_stiffness, rotor.edge_stiffness = beam._at(self.span_m / self.span_m[-1])
        return rotor

    def _blade(self) -> _core.BladeBeam:
        if not self.structure:
            raise InputError("the rotor needs its blade's structure")
        span = self.structure.share * self.span_m[-1]
        return self.structure._to_core(np.interp(span, self.span_m, self.twist_deg))

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_engine"}


@dataclass(frozen=True, kw_only=True)
class Air:
    density_kg_m3: float = 1.225
    shear_exponent: float = 0.0
    yaw_deg: float = 0.0  # of the shaft from the wind, anticlockwise seen from above

    def _to_core(self) -> _core.Air:
        return _core.Air(self.density_kg_m3, self.shear_exponent, radians(self.yaw_deg))


@dataclass(frozen=True)
class RotorLoads:
    """Aerodynamic loads along the shaft, as means over a revolution."""

    thrust_kn: float
    torque_knm: float


def rotor_loads(rotor: Rotor, air: Air, *, wind_m_s: float, rotor_rpm: float, pitch_deg: float) -> RotorLoads:
    """Steady blade element momentum theory at one operating point."""
    thrust, torque = _core.rotor_loads(
        rotor._engine, air._to_core(), wind_m_s, rotor_rpm * RPM, radians(pitch_deg)
    )
    return RotorLoads(thrust / 1e3, torque / 1e3)
