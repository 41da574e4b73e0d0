"""The one form in which the engine takes every wind: a box of samples that travels downwind.

At a point of the grid, each component is its sample · scale + offset. The component along the wind also gets
the power-law profile V · (z / hub height)^shear. Turbulence is frozen (Taylor's hypothesis), so the box passes
the rotor unchanged at `speed_m_s`. The engine's side is in windtwin/dynamics/wind.hpp.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from windtwin import _core
from windtwin._errors import InputError
from windtwin.inflow import WindField
from windtwin.io import bts_pieces

# The field is resolved up to 2 Hz. A turning blade meets its quicker gusts by sweeping through it.
_LONGEST_TURBULENCE_STEP_S = 0.25
# A field takes some megabytes, and each thread works through one field's cases at a time.
_FIELDS_KEPT = 4


@dataclass(frozen=True)
class Place:
    """What a wind must know of the turbine and the case."""

    hub_height_m: float
    radius_m: float
    shear_exponent: float
    seconds: float


def _no_samples() -> NDArray[np.float32]:
    return np.zeros((0, 0), np.float32)


@dataclass(frozen=True, eq=False, kw_only=True)
class Box:
    """Its samples are by time, height, place across the wind, and component."""

    place: Place
    speed_m_s: float
    profile_m_s: float = 0.0
    samples: NDArray[np.float32] | NDArray[np.int16] = field(default_factory=_no_samples)
    points: tuple[int, int] = (0, 0)  # across the wind, and up
    spacing_m: tuple[float, float] = (0.0, 0.0)
    bottom_m: float = 0.0
    step_s: float = 0.0
    start_s: float = 0.0
    periodic: bool = True
    scale: Sequence[float] = (1.0, 1.0, 1.0)
    offset: Sequence[float] = (0.0, 0.0, 0.0)

    def to_core(self) -> _core.Wind:
        """A file's 16-bit samples stay packed, so that the engine reads them without a copy."""
        is_packed = self.samples.dtype == np.int16
        flat = self.samples.reshape(-1)
        grid = _core.Grid(*self.points, *self.spacing_m, self.bottom_m)
        return _core.Wind(
            samples=np.zeros(0, np.float32) if is_packed else flat,
            packed=flat if is_packed else np.zeros(0, np.int16),
            plane_size=self.samples[:1].size,
            grid=grid,
            step=self.step_s,
            start=self.start_s,
            speed=self.speed_m_s,
            periodic=self.periodic,
            scale=self.scale,
            offset=self.offset,
            profile_speed=self.profile_m_s,
            shear=self.place.shear_exponent,
        )

    def as_field(self) -> WindField:
        across, up = self.points
        spacing_across_m, spacing_up_m = self.spacing_m
        y_m = spacing_across_m * (np.arange(across) - (across - 1) / 2)
        z_m = self.bottom_m + spacing_up_m * np.arange(up)
        profile = self.profile_m_s * (z_m / self.place.hub_height_m) ** self.place.shear_exponent
        velocity = self.samples.reshape(-1, up, across, 3).astype(np.float32)
        velocity *= np.array(self.scale, np.float32)
        velocity[..., 0] += profile[:, None].astype(np.float32)
        return WindField(
            velocity_m_s=velocity,
            y_m=y_m,
            z_m=z_m,
            time_step_s=self.step_s,
            hub_height_m=self.place.hub_height_m,
            speed_m_s=self.speed_m_s,
        )

    def bts(self) -> Iterator[bytes]:
        """The periodic file, with a point under the grid so that InflowWind has wind down the tower."""
        return bts_pieces(
            self.as_field().velocity_m_s,
            np.arange(len(self.samples)),
            spacing_m=self.spacing_m,
            bottom_m=self.bottom_m,
            step_s=self.step_s,
            speed_m_s=self.speed_m_s,
            hub_height_m=self.place.hub_height_m,
            tower_points=1,
        )


@functools.lru_cache(maxsize=_FIELDS_KEPT)
def unit_turbulence(
    hub_height_m: float, radius_m: float, wind_m_s: float, seconds: float, seed: int, points: int
) -> tuple[NDArray[np.float32], int, float, float, float, float]:
    """Kaimal turbulence with a deviation of 1 m/s at the hub.

    Cases that differ only in intensity, shear or the turbine's details share it. The results are the samples,
    the points each way, the spacings across and up, the lowest height, and the time step.
    """
    return _core.kaimal_turbulence(
        hub_height_m, radius_m, wind_m_s, seconds, seed, points, longest_step=_LONGEST_TURBULENCE_STEP_S
    )


def _is_even(spacings: NDArray[np.float64]) -> bool:
    return bool(np.allclose(spacings, spacings[0]))


def field_box(wind: WindField, place: Place) -> Box:
    """A field that is in memory, such as one rebuilt from a lidar. It is not periodic."""
    shape = wind.velocity_m_s.shape
    across = len(wind.y_m)
    up = len(wind.z_m)
    if shape[1:] != (up, across, 3) or min(shape) < 2:
        raise InputError(
            "a wind field's velocities are by time, z, y and three components, with two or more of each"
        )
    spacings_across = np.diff(wind.y_m)
    spacings_up = np.diff(wind.z_m)
    is_centred = np.isclose(wind.y_m[0], -wind.y_m[-1])
    if not (_is_even(spacings_across) and _is_even(spacings_up) and is_centred):
        raise InputError("a wind field's grid must be even, and centred on the tower")
    return Box(
        place=place,
        speed_m_s=wind.speed_m_s,
        samples=np.ascontiguousarray(wind.velocity_m_s, np.float32),
        points=(across, up),
        spacing_m=(spacings_across[0], spacings_up[0]),
        bottom_m=wind.z_m[0],
        step_s=wind.time_step_s,
        start_s=wind.start_s,
        periodic=False,
    )
