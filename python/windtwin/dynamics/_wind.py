"""The winds that a case can run in. Each becomes a box of samples that travels downwind."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from windtwin import _core
from windtwin._errors import InputError, concerning
from windtwin._types import FilePath
from windtwin.inflow import WindField
from windtwin.io._series.bts import BtsFile, bts_pieces

MANN_DEVIATIONS = (1.0, 0.7, 0.5)  # of u, v and w over u's, in IEC 61400-1's Mann model
_SHORTEST_TURBULENCE_S = 600.0  # its deviation is that of ten minutes, however short the run


@dataclass(frozen=True)
class SteadyWind:
    """`wind_m_s` at the hub, in the air's power-law profile."""

    wind_m_s: float


@dataclass(frozen=True)
class Turbulence:
    """IEC 61400-1's Kaimal turbulence about the mean `wind_m_s` at the hub, in the air's power-law profile.

    The field is periodic over the case's recorded seconds, or ten minutes if that is longer. Over that time,
    the hub's deviation is exactly `intensity` times the mean. A `seed` gives the same field on any machine.
    """

    wind_m_s: float
    intensity: float
    seed: int = 1
    points: int = 0  # each way, and odd; 0 chooses 13 to 23 by the rotor's size

    def field(
        self, *, hub_height_m: float, radius_m: float, shear_exponent: float = 0.0, seconds: float = 600.0
    ) -> WindField:
        """One period for a rotor of `radius_m` at `hub_height_m`: `seconds` long, under `shear_exponent`."""
        return _turbulent_box(self, Place(hub_height_m, radius_m, shear_exponent, seconds)).as_field()


@dataclass(frozen=True)
class WindFile:
    """A TurbSim `.bts` file, timed as InflowWind times it. Its mean and shear are its own."""

    path: FilePath


@dataclass(frozen=True, kw_only=True)
class MannBox:
    """A periodic box in HAWC2's binary form, centred on the hub, and laid as InflowWind lays it."""

    files: Sequence[FilePath]  # of u, v and w
    points: Sequence[int]  # along the wind, across it and up
    spacing_m: Sequence[float]
    wind_m_s: float  # the mean at the hub, which is added with the air's power-law profile
    intensity: float | None = None  # to scale the box's middle to; None leaves its values as they are


Wind: TypeAlias = SteadyWind | Turbulence | WindFile | MannBox | WindField


@dataclass(frozen=True)
class Place:
    """What a wind must know of the turbine and the case."""

    hub_height_m: float
    radius_m: float
    shear_exponent: float
    seconds: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Box:
    """A component is its sample · scale + offset, and u has the profile added. See windtwin/dynamics/wind.hpp."""

    place: Place
    speed_m_s: float
    profile_m_s: float = 0.0
    samples: NDArray[np.float32] | NDArray[np.int16] = field(
        default_factory=lambda: np.zeros((0, 0), np.float32)
    )
    points: tuple[int, int] = (0, 0)  # in y and z
    spacing_m: tuple[float, float] = (0.0, 0.0)
    bottom_m: float = 0.0
    step_s: float = 0.0
    start_s: float = 0.0
    periodic: bool = True
    scale: Sequence[float] = (1.0, 1.0, 1.0)
    offset: Sequence[float] = (0.0, 0.0, 0.0)

    def to_core(self) -> _core.Wind:
        is_packed = self.samples.dtype == np.int16
        flat = self.samples.reshape(-1)
        return _core.Wind(
            samples=np.zeros(0, np.float32) if is_packed else flat,
            packed=flat if is_packed else np.zeros(0, np.int16),
            plane_size=self.samples[:1].size,
            grid=_core.Grid(*self.points, *self.spacing_m, self.bottom_m),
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
        z = self.bottom_m + self.spacing_m[1] * np.arange(up)
        velocity = self.samples.reshape(-1, up, across, 3).astype(np.float32)
        velocity *= np.array(self.scale, np.float32)
        profile = self.profile_m_s * (z / self.place.hub_height_m) ** self.place.shear_exponent
        velocity[..., 0] += profile[:, None].astype(np.float32)
        return WindField(
            velocity_m_s=velocity,
            y_m=self.spacing_m[0] * (np.arange(across) - (across - 1) / 2),
            z_m=z,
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


@functools.lru_cache(maxsize=4)
def _unit_turbulence(
    hub_height_m: float, radius_m: float, wind_m_s: float, seconds: float, seed: int, points: int
) -> tuple[NDArray[np.float32], int, float, float, float, float]:
    """Cases that differ only in intensity, shear or the turbine's details share their field."""
    return _core.kaimal_turbulence(hub_height_m, radius_m, wind_m_s, seconds, seed, points, longest_step=0.25)


def _turbulent_box(wind: Turbulence, place: Place) -> Box:
    if not (0 <= wind.intensity < 2 and 0 <= wind.seed < 2**64):
        raise InputError("a turbulence intensity is a share, such as 0.14, and a seed is not negative")
    samples, points, across, up, bottom, step = _unit_turbulence(
        place.hub_height_m,
        place.radius_m,
        wind.wind_m_s,
        max(place.seconds, _SHORTEST_TURBULENCE_S),
        wind.seed,
        wind.points,
    )
    return Box(
        place=place,
        speed_m_s=wind.wind_m_s,
        profile_m_s=wind.wind_m_s,
        samples=samples.reshape(-1, 3 * points * points),
        points=(points, points),
        spacing_m=(across, up),
        bottom_m=bottom,
        step_s=step,
        scale=[wind.intensity * wind.wind_m_s] * 3,
    )


def _file_box(wind: WindFile, place: Place) -> Box:
    file = BtsFile.read(wind.path)
    return Box(
        place=place,
        speed_m_s=file.speed_m_s,
        samples=file.packed,
        points=(file.across, file.up),
        spacing_m=(file.spacing_across_m, file.spacing_up_m),
        bottom_m=file.bottom_m,
        step_s=file.step_s,
        start_s=file.start_s,
        periodic=file.periodic,
        scale=(1 / file.slopes).tolist(),
        offset=(-file.offsets / file.slopes).tolist(),
    )


def _mann_box(wind: MannBox, place: Place) -> Box:
    if not len(wind.files) == len(wind.points) == len(wind.spacing_m) == 3:
        raise InputError("a Mann box needs three files, three numbers of points and three spacings")
    if not (min(wind.points) >= 2 and min(wind.spacing_m) > 0 and wind.wind_m_s > 0):
        raise InputError(
            "a Mann box needs two points or more each way, positive spacings and a positive wind"
        )
    along, across, up = wind.points
    components, scale = [], []
    for path, share in zip(wind.files, MANN_DEVIATIONS, strict=True):
        with concerning(path):
            if (count := Path(path).stat().st_size / 4) != along * across * up:
                raise InputError(f"it holds {count:.0f} values, not {along} × {across} × {up}")
            # The file runs from left to right, and z varies fastest.
            values = np.fromfile(path, "<f4").reshape(along, across, up)[:, ::-1].transpose(0, 2, 1)
            if not np.isfinite(values).all():
                raise InputError("it holds values that are not finite")
            deviation = float(values[:, (up - 1) // 2, (across - 1) // 2].std(dtype=float))
        components.append(values)
        if wind.intensity is None:
            scale.append(1.0)
        else:
            scale.append(share * wind.intensity * wind.wind_m_s / deviation if deviation else 0.0)
    return Box(
        place=place,
        speed_m_s=wind.wind_m_s,
        profile_m_s=wind.wind_m_s,
        samples=np.ascontiguousarray(np.stack(components, axis=-1)),
        points=(across, up),
        spacing_m=(wind.spacing_m[1], wind.spacing_m[2]),
        bottom_m=place.hub_height_m - wind.spacing_m[2] * (up - 1) / 2,
        step_s=wind.spacing_m[0] / wind.wind_m_s,
        scale=scale,
    )


def _field_box(wind: WindField, place: Place) -> Box:
    if wind.velocity_m_s.shape[1:] != (len(wind.z_m), len(wind.y_m), 3) or min(wind.velocity_m_s.shape) < 2:
        raise InputError(
            "a wind field's velocities are by time, z, y and three components, with two or more of each"
        )
    spacings = [np.diff(axis) for axis in (wind.y_m, wind.z_m)]
    if not all(np.allclose(each, each[0]) for each in spacings) or not np.isclose(wind.y_m[0], -wind.y_m[-1]):
        raise InputError("a wind field's grid must be even, and centred on the tower")
    return Box(
        place=place,
        speed_m_s=wind.speed_m_s,
        samples=np.ascontiguousarray(wind.velocity_m_s, np.float32),
        points=(len(wind.y_m), len(wind.z_m)),
        spacing_m=(spacings[0][0], spacings[1][0]),
        bottom_m=wind.z_m[0],
        step_s=wind.time_step_s,
        start_s=wind.start_s,
        periodic=False,
    )


def box_of(wind: Wind, place: Place) -> Box:
    match wind:
        case SteadyWind():
            return Box(place=place, speed_m_s=wind.wind_m_s, profile_m_s=wind.wind_m_s)
        case Turbulence():
            return _turbulent_box(wind, place)
        case WindFile():
            return _file_box(wind, place)
        case MannBox():
            return _mann_box(wind, place)
        case WindField():
            return _field_box(wind, place)
    raise InputError("a case's wind is a SteadyWind, Turbulence, WindFile, MannBox or WindField")
