"""A wind field at the rotor plane, and TurbSim's .bts form of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError
from windtwin._types import FilePath, Floats
from windtwin.io._series.bts import BtsFile, bts_pieces


@dataclass(frozen=True, eq=False, kw_only=True)
class WindField:
    """`velocity_m_s` is by time, z, y and component (u, v, w); y is to the left, about the hub, and z from the ground.

    Time is simulation time: step k is at the tower's axis at k · `time_step_s`.
    """

    velocity_m_s: NDArray[np.float32]
    y_m: Floats
    z_m: Floats
    time_step_s: float
    hub_height_m: float
    speed_m_s: float  # at which the field travels downwind
    start_s: float = 0.0  # the time of the first step

    @property
    def time_s(self) -> Floats:
        return self.start_s + self.time_step_s * np.arange(float(len(self.velocity_m_s)))

    def at(self, point_m: ArrayLike) -> Floats:
        """u against `time_s` at (x downwind of the tower, y, z), interpolated as InflowWind does."""
        x, y, z = np.asarray(point_m, float)
        if not (self.y_m[0] <= y <= self.y_m[-1] and self.z_m[0] <= z <= self.z_m[-1]):
            raise InputError(f"the point at y = {y:g} m and z = {z:g} m is outside the wind field")
        across, up = (
            np.maximum(1 - np.abs(grid - at) / (grid[1] - grid[0]), 0)
            for grid, at in ((self.y_m, y), (self.z_m, z))
        )
        plane = self.velocity_m_s[:, up > 0][:, :, across > 0, 0] @ across[across > 0] @ up[up > 0]
        return np.asarray(np.interp(self.time_s - x / self.speed_m_s, self.time_s, plane))

    def rotor_mean(self, radius_m: float) -> Floats:
        inside = np.hypot(self.y_m, self.z_m[:, None] - self.hub_height_m) <= radius_m
        return np.asarray(self.velocity_m_s[:, inside, 0].mean(axis=1, dtype=float))

    def require_cover(self, radius_m: float, seconds: float, lowest_m: float) -> None:
        """Refuse a field that the rotor, bending and yawing a little, or the tower from `lowest_m` up would leave."""
        reach = 1.05 * radius_m + 1
        if (
            self.y_m[-1] < reach
            or self.z_m[-1] < self.hub_height_m + reach
            or self.z_m[0] > min(lowest_m, self.hub_height_m - radius_m)
        ):
            raise InputError(
                f"the wind field spans ±{self.y_m[-1]:g} m, and {self.z_m[0]:g} to {self.z_m[-1]:g} m in height; the turbine "
                f"needs ±{reach:.0f} m, and {lowest_m:g} to {self.hub_height_m + reach:.0f} m"
            )
        if (needed := seconds + 0.3 * radius_m / self.speed_m_s) > self.time_s[
            -1
        ]:  # blades reach upwind of the tower
            raise InputError(
                f"the wind field lasts {self.time_s[-1]:g} s, and a run of {seconds:g} s needs {needed:.0f} s"
            )

    def bts(self) -> Iterator[bytes]:
        """The file in pieces. Its end is held and led back to its start, for points downwind of the tower at time 0."""
        if self.start_s:
            raise InputError("only a field that starts at time zero can be written")
        steps, hold = len(self.velocity_m_s), round(10 / self.time_step_s)
        order = np.r_[np.arange(steps), np.full(hold, steps - 1), np.zeros(hold, int)]
        yield from bts_pieces(
            self.velocity_m_s,
            order,
            spacing_m=(self.y_m[1] - self.y_m[0], self.z_m[1] - self.z_m[0]),
            bottom_m=self.z_m[0],
            step_s=self.time_step_s,
            speed_m_s=self.speed_m_s,
            hub_height_m=self.hub_height_m,
        )

    @classmethod
    def read_bts(cls, path: FilePath) -> WindField:
        """Any TurbSim file, timed as InflowWind times it. Tower points are left out."""
        file = BtsFile.read(path)
        packed = file.packed[:, : file.up * file.across]
        velocity = (packed - file.offsets) / file.slopes
        return cls(
            velocity_m_s=velocity.astype(np.float32, copy=False).reshape(-1, file.up, file.across, 3),
            y_m=file.spacing_across_m * (np.arange(file.across) - (file.across - 1) / 2),
            z_m=file.bottom_m + file.spacing_up_m * np.arange(file.up),
            time_step_s=file.step_s,
            hub_height_m=file.hub_height_m,
            speed_m_s=file.speed_m_s,
            start_s=file.start_s,
        )
