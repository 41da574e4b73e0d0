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
    """What the maker says of the turbine. Lengths need only be good to a decimetre."""

    blade_length_m: float
    hub_radius_m: float
    shaft_tilt_deg: float  # positive: the hub is raised
    precone_deg: float  # positive: the blades lean upwind


@dataclass(frozen=True, kw_only=True)
class Frame:
    """OpenFAST's blade frame at zero pitch, in map coordinates, with its standard deviations."""

    blade_root: Vector3
    span_axis: Vector3
    downwind_axis: Vector3
    twist_sigma_deg: float = 0.0  # about the span axis
    axis_sigma_deg: float = 0.0  # of the span axis's direction
    span_sigma_m: float = 0.0  # of the root along it
    _tower: tuple[Floats, _core.Tower] | None = field(
        default=None, repr=False, compare=False
    )  # and its origin

    def _to_core(self, origin: Floats) -> _core.Frame:
        frame = _core.Frame()
        frame.root = list(np.subtract(self.blade_root, origin))
        frame.span_axis, frame.downwind_axis = list(self.span_axis), list(self.downwind_axis)
        frame.twist_sigma, frame.axis_sigma = radians(self.twist_sigma_deg), radians(self.axis_sigma_deg)
        frame.span_sigma = self.span_sigma_m
        if self._tower and np.array_equal(self._tower[0], origin):
            frame.tower = self._tower[1]
        return frame


def find_frame(cloud: Cloud, sheet: DataSheet, *, threads: int = 0) -> Frame:
    """Find the tower, the rotor plane and the hanging blade of a parked, three-bladed, upwind turbine."""
    found = _core.find_frame(
        cloud.offsets_m,
        cloud.scan,
        sheet.blade_length_m,
        sheet.hub_radius_m,
        radians(sheet.shaft_tilt_deg),
        radians(sheet.precone_deg),
        threads,
    )
    for message in found.warnings:
        warn(message)
    return Frame(
        blade_root=vector3(cloud.origin_m + found.root),
        span_axis=vector3(found.span_axis),
        downwind_axis=vector3(found.downwind_axis),
        twist_sigma_deg=degrees(found.twist_sigma),
        axis_sigma_deg=degrees(found.axis_sigma),
        span_sigma_m=found.span_sigma,
        _tower=(cloud.origin_m, found.tower) if found.tower else None,
    )
