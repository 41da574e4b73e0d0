"""The blade's frame within the cloud."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import degrees, radians

import numpy as np

from windtwin import _core
from windtwin._errors import warn
from windtwin._types import Floats, Vector3, vector3
from windtwin.scan._cloud import Cloud


@dataclass(frozen=True, kw_only=True)
class DataSheet:
    """What the maker says of the turbine. Lengths need only be good to a decimetre.

    Attributes:
        blade_length_m: The blade's length from root to tip, in m.
        hub_radius_m: The distance from the shaft to a blade's root, in m.
        shaft_tilt_deg: The shaft's tilt, in degrees, positive where the hub is raised.
        precone_deg: The cone angle, in degrees, positive where the blades lean upwind.
    """

    blade_length_m: float
    hub_radius_m: float
    shaft_tilt_deg: float
    precone_deg: float


@dataclass(frozen=True, kw_only=True)
class Frame:
    """OpenFAST's blade frame at zero pitch, in the cloud's map coordinates.

    Attributes:
        blade_root: The centre of the blade's root, in m.
        span_axis: The unit vector along the pitch axis, from the root to the tip.
        downwind_axis: The unit vector at right angles to it that points downwind.
        twist_sigma_deg: The standard deviation of the frame's angle about the span axis, in degrees.
        axis_sigma_deg: The standard deviation of the span axis's direction, in degrees.
        span_sigma_m: The standard deviation of the root's place along the span axis, in m.
    """

    blade_root: Vector3
    span_axis: Vector3
    downwind_axis: Vector3
    twist_sigma_deg: float = 0.0
    axis_sigma_deg: float = 0.0
    span_sigma_m: float = 0.0
    # The origin of the cloud in which the tower was found, and the tower as measured from there.
    _tower: tuple[Floats, _core.Tower] | None = field(default=None, repr=False, compare=False)

    def _to_core(self, origin: Floats) -> _core.Frame:
        frame = _core.Frame()
        frame.root = list(np.subtract(self.blade_root, origin))
        frame.span_axis = list(self.span_axis)
        frame.downwind_axis = list(self.downwind_axis)
        frame.twist_sigma = radians(self.twist_sigma_deg)
        frame.axis_sigma = radians(self.axis_sigma_deg)
        frame.span_sigma = self.span_sigma_m
        if self._tower:
            towers_origin, tower = self._tower
            if np.array_equal(towers_origin, origin):
                frame.tower = tower
        return frame


def find_frame(cloud: Cloud, sheet: DataSheet, *, threads: int = 0) -> Frame:
    """Find the tower, the rotor plane and the hanging blade of a parked, three-bladed, upwind turbine.

    Args:
        cloud: The scans of the turbine.
        sheet: The turbine's main dimensions.
        threads: How many threads to use; 0 for every core.

    Returns:
        The hanging blade's frame, with its uncertainty.

    Raises:
        InputError: If the cloud holds no hanging blade of the stated length, or is not in metres.

    Warns:
        InputWarning: If the frame is rougher than usual, because the hub or the upper blades were not scanned.
    """
    tilt = radians(sheet.shaft_tilt_deg)
    cone = radians(sheet.precone_deg)
    found = _core.find_frame(
        cloud.offsets_m, cloud.scan, sheet.blade_length_m, sheet.hub_radius_m, tilt, cone, threads
    )
    for message in found.warnings:
        warn(message)
    root = vector3(cloud.origin_m + found.root)
    tower = (cloud.origin_m, found.tower) if found.tower else None
    return Frame(
        blade_root=root,
        span_axis=vector3(found.span_axis),
        downwind_axis=vector3(found.downwind_axis),
        twist_sigma_deg=degrees(found.twist_sigma),
        axis_sigma_deg=degrees(found.axis_sigma),
        span_sigma_m=found.span_sigma,
        _tower=tower,
    )
