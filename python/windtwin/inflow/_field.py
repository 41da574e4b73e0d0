"""A wind field at the rotor plane, and TurbSim's .bts form of it."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError, concerning
from windtwin._types import FilePath, Floats

_HEADER = struct.Struct("<h4i12fi")
_PERIODIC = (
    8  # InflowWind shows such a file's time t at time t; with id 7 it adds half the width over the speed
)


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
        steps, nz, ny, _ = self.velocity_m_s.shape
        low, high = (
            np.array([extreme(self.velocity_m_s[..., k]) for k in range(3)], float)
            for extreme in (np.min, np.max)
        )
        if not np.isfinite(low + high).all():
            raise InputError("the wind field holds values that are not finite")
        slope = (65_000 / np.maximum(high - low, 1)).astype(np.float32)
        offset = (-slope * (high + low) / 2).astype(np.float32)
        hold, note = round(10 / self.time_step_s), b"Written by windtwin"
        spacing = self.z_m[1] - self.z_m[0], self.y_m[1] - self.y_m[0], self.time_step_s
        scales = np.c_[slope, offset].ravel()
        yield (
            _HEADER.pack(
                _PERIODIC,
                nz,
                ny,
                0,
                steps + 2 * hold,
                *spacing,
                self.speed_m_s,
                self.hub_height_m,
                self.z_m[0],
                *scales,
                len(note),
            )
            + note
        )
        order = np.r_[np.arange(steps), np.full(hold, steps - 1), np.zeros(hold, int)]
        slopes, offsets = np.tile(slope, nz * ny), np.tile(offset, nz * ny)
        for part in np.array_split(order, len(order) // 200 + 1):
            yield (
                np.rint(self.velocity_m_s[part].reshape(len(part), -1) * slopes + offsets)
                .astype("<i2")
                .tobytes()
            )

    @classmethod
    def read_bts(cls, path: FilePath) -> WindField:
        """Any TurbSim file, timed as InflowWind times it. Tower points are left out."""
        with concerning(path):
            data = Path(path).read_bytes()
            if len(data) < _HEADER.size:
                raise InputError("it is cut off within its header")
            kind, nz, ny, tower, steps, dz, dy, step, speed, hub, bottom, *scales, note = _HEADER.unpack_from(
                data
            )
            if (
                kind not in (7, 8)
                or min(nz, ny, steps) < 2
                or min(tower, note) < 0
                or not min(dz, dy, step, speed, *scales[::2]) > 0
            ):
                raise InputError("it is no TurbSim wind file")
            if len(data) < _HEADER.size + note + 2 * (count := 3 * steps * (nz * ny + tower)):
                raise InputError(f"it is cut off: its header claims {steps} steps of {ny} × {nz} points")
        packed = np.frombuffer(data, "<i2", count, _HEADER.size + note).reshape(steps, -1, 3)[:, : nz * ny]
        velocity = (packed - np.array(scales[1::2], np.float32)) / np.array(scales[::2], np.float32)
        return cls(
            velocity_m_s=velocity.astype(np.float32, copy=False).reshape(steps, nz, ny, 3),
            y_m=dy * (np.arange(ny) - (ny - 1) / 2),
            z_m=bottom + dz * np.arange(nz),
            time_step_s=float(f"{step:.7g}"),
            hub_height_m=hub,
            speed_m_s=speed,
            start_s=0.0 if kind == _PERIODIC else -dy * (ny - 1) / 2 / speed,
        )
