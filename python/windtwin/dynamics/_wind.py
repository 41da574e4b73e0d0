"""The winds that a case can run in. Each becomes a box of samples that travels downwind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from windtwin._errors import InputError, concerning
from windtwin._types import FilePath
from windtwin.dynamics._box import Box, Place, field_box, unit_turbulence
from windtwin.inflow import WindField
from windtwin.io import BtsFile

# The standard deviations of u, v and w over that of u, in IEC 61400-1's Mann model.
_MANN_DEVIATIONS = (1.0, 0.7, 0.5)
# A turbulence intensity is that of ten minutes, however short the run.
_SHORTEST_TURBULENCE_S = 600.0
# No wind has this intensity, so a value from here up was given in per cent.
_IMPOSSIBLE_INTENSITY = 2.0
_SEED_LIMIT = 2**64  # the engine's seed has 64 bits
_MANN_SAMPLE = np.dtype("<f4")


@dataclass(frozen=True)
class SteadyWind:
    """A constant wind, in the power-law profile of the case's air.

    Attributes:
        wind_m_s: The speed at the hub, in m/s.
    """

    wind_m_s: float

    def _box(self, place: Place) -> Box:
        return Box(place=place, speed_m_s=self.wind_m_s, profile_m_s=self.wind_m_s)


@dataclass(frozen=True)
class Turbulence:
    """IEC 61400-1's Kaimal turbulence, about the power-law profile of the case's air.

    The field is periodic over the case's recorded seconds, or ten minutes if that is longer. Over that time,
    the standard deviation at the hub is exactly `intensity` times the mean.

    Attributes:
        wind_m_s: The mean speed at the hub, in m/s.
        intensity: The turbulence intensity, as a share such as 0.14.
        seed: Chooses the gusts. It gives the same field on any machine.
        points: The grid's points each way, an odd number. 0 chooses 13 to 23 by the rotor's size.
    """

    wind_m_s: float
    intensity: float
    seed: int = 1
    points: int = 0

    def field(
        self, *, hub_height_m: float, radius_m: float, shear_exponent: float = 0.0, seconds: float = 600.0
    ) -> WindField:
        """One period of the wind that a rotor meets in a run.

        Args:
            hub_height_m: The hub's height, in m.
            radius_m: The rotor's radius, in m. The grid covers the rotor.
            shear_exponent: The exponent of the mean wind's power-law profile.
            seconds: The period, in s. It is at least ten minutes.

        Returns:
            The three components of the wind on the grid, with the mean profile in them.

        Raises:
            InputError: The intensity is no share, or the seed is negative.
        """
        place = Place(hub_height_m, radius_m, shear_exponent, seconds)
        return self._box(place).as_field()

    def bts(
        self, *, hub_height_m: float, radius_m: float, shear_exponent: float = 0.0, seconds: float = 600.0
    ) -> Iterator[bytes]:
        """The same field as a periodic TurbSim file, in which OpenFAST meets the built-in solver's gusts.

        Args:
            hub_height_m: The hub's height, in m.
            radius_m: The rotor's radius, in m. The grid covers the rotor.
            shear_exponent: The exponent of the mean wind's power-law profile.
            seconds: The period, in s. It is at least ten minutes.

        Returns:
            The bytes of the `.bts` file in pieces, to be written in their order.

        Raises:
            InputError: The intensity is no share, or the seed is negative.
        """
        place = Place(hub_height_m, radius_m, shear_exponent, seconds)
        return self._box(place).bts()

    def _box(self, place: Place) -> Box:
        is_share = 0 <= self.intensity < _IMPOSSIBLE_INTENSITY
        if not (is_share and 0 <= self.seed < _SEED_LIMIT):
            raise InputError("a turbulence intensity is a share, such as 0.14, and a seed is not negative")
        period_s = max(place.seconds, _SHORTEST_TURBULENCE_S)
        samples, points, across_m, up_m, bottom_m, step_s = unit_turbulence(
            place.hub_height_m, place.radius_m, self.wind_m_s, period_s, self.seed, self.points
        )
        sigma_m_s = self.intensity * self.wind_m_s
        return Box(
            place=place,
            speed_m_s=self.wind_m_s,
            profile_m_s=self.wind_m_s,
            samples=samples.reshape(-1, 3 * points * points),
            points=(points, points),
            spacing_m=(across_m, up_m),
            bottom_m=bottom_m,
            step_s=step_s,
            scale=[sigma_m_s] * 3,
        )


@dataclass(frozen=True)
class WindFile:
    """A TurbSim file, timed as InflowWind times it. Its mean and its shear are its own.

    Attributes:
        path: The `.bts` file.
    """

    path: FilePath

    def _box(self, place: Place) -> Box:
        file = BtsFile.read(self.path)
        scale = 1 / file.slopes
        offset = -file.offsets / file.slopes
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
            scale=scale.tolist(),
            offset=offset.tolist(),
        )


@dataclass(frozen=True, kw_only=True)
class MannBox:
    """A periodic box in HAWC2's binary form, centred on the hub, and laid as InflowWind lays it.

    Attributes:
        files: The files of the components u, v and w.
        points: The box's points along the wind, across it and up.
        spacing_m: The distances between them in the same order, in m.
        wind_m_s: The mean speed at the hub, in m/s. It is added in the power-law profile of the case's air.
        intensity: The turbulence intensity to which the box's middle is scaled. None leaves its values as they are.
    """

    files: Sequence[FilePath]
    points: Sequence[int]
    spacing_m: Sequence[float]
    wind_m_s: float
    intensity: float | None = None

    def _component(self, path: FilePath) -> NDArray[np.float32]:
        """One file's values by distance along the wind, height, and place across the wind."""
        along, across, up = self.points
        with concerning(path):
            count = Path(path).stat().st_size / _MANN_SAMPLE.itemsize
            if count != along * across * up:
                raise InputError(f"it holds {count:.0f} values, not {along} × {across} × {up}")
            values = np.fromfile(path, _MANN_SAMPLE).reshape(along, across, up)
            if not np.isfinite(values).all():
                raise InputError("it holds values that are not finite")
        # The file runs from left to right, and z varies fastest.
        return values[:, ::-1].transpose(0, 2, 1)

    def _scale(self, component: NDArray[np.float32], share: float) -> float:
        """The factor that gives the box's middle `share` of the stated standard deviation."""
        if self.intensity is None:
            return 1.0
        _, up, across = component.shape
        middle = component[:, (up - 1) // 2, (across - 1) // 2]
        deviation = float(middle.std(dtype=float))
        if not deviation:
            return 0.0
        return share * self.intensity * self.wind_m_s / deviation

    def _box(self, place: Place) -> Box:
        if not len(self.files) == len(self.points) == len(self.spacing_m) == 3:
            raise InputError("a Mann box needs three files, three numbers of points and three spacings")
        if not (min(self.points) >= 2 and min(self.spacing_m) > 0 and self.wind_m_s > 0):
            raise InputError(
                "a Mann box needs two points or more each way, positive spacings and a positive wind"
            )
        _, across, up = self.points
        along_m, across_m, up_m = self.spacing_m
        components = [self._component(path) for path in self.files]
        samples = np.ascontiguousarray(np.stack(components, axis=-1))
        scale = list(map(self._scale, components, _MANN_DEVIATIONS))
        return Box(
            place=place,
            speed_m_s=self.wind_m_s,
            profile_m_s=self.wind_m_s,
            samples=samples,
            points=(across, up),
            spacing_m=(across_m, up_m),
            bottom_m=place.hub_height_m - up_m * (up - 1) / 2,
            step_s=along_m / self.wind_m_s,
            scale=scale,
        )


Wind: TypeAlias = SteadyWind | Turbulence | WindFile | MannBox | WindField


def box_of(wind: Wind, place: Place) -> Box:
    if isinstance(wind, WindField):
        return field_box(wind, place)
    if isinstance(wind, SteadyWind | Turbulence | WindFile | MannBox):
        return wind._box(place)
    raise InputError("a case's wind is a SteadyWind, Turbulence, WindFile, MannBox or WindField")


def mean_speed_m_s(wind: Wind) -> float:
    """At the hub."""
    if isinstance(wind, WindFile):
        return BtsFile.read(wind.path).speed_m_s
    if isinstance(wind, WindField):
        return wind.speed_m_s
    return wind.wind_m_s


def file_of(wind: Wind) -> FilePath | None:
    """The file that a refusal of this wind should name."""
    if isinstance(wind, WindFile):
        return wind.path
    if isinstance(wind, MannBox):
        return wind.files[0]
    return None
