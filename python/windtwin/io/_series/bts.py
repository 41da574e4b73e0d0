"""TurbSim's binary wind files."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windtwin._errors import InputError, concerning
from windtwin._types import FilePath

_HEADER = struct.Struct("<h4i12fi")
# InflowWind shows a periodic file's time t at time t. To the other kind's, it adds half the width over the speed.
_PLAIN, _PERIODIC = 7, 8
_PACKED_RANGE = 65_000  # of the 65,535 that 16 bits hold
_STEPS_A_PIECE = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class BtsFile:
    """A file as it is stored: a velocity is (packed − offset) / slope."""

    packed: NDArray[np.int16]  # by time, point and component; the grid's points by z and y, then the tower's
    slopes: NDArray[np.float32]
    offsets: NDArray[np.float32]
    across: int
    up: int
    spacing_across_m: float
    spacing_up_m: float
    bottom_m: float
    step_s: float
    speed_m_s: float
    hub_height_m: float
    periodic: bool

    @property
    def start_s(self) -> float:
        """When its first step is at the tower's axis."""
        return 0.0 if self.periodic else -self.spacing_across_m * (self.across - 1) / 2 / self.speed_m_s

    @classmethod
    def read(cls, path: FilePath) -> BtsFile:
        with concerning(path):
            data = Path(path).read_bytes()
            if len(data) < _HEADER.size:
                raise InputError("it is cut off within its header")
            kind, nz, ny, tower, steps, dz, dy, step, speed, hub, bottom, *scales, note = _HEADER.unpack_from(
                data
            )
            if (
                kind not in (_PLAIN, _PERIODIC)
                or min(nz, ny, steps) < 2
                or min(tower, note) < 0
                or not min(dz, dy, step, speed, *scales[::2]) > 0
            ):
                raise InputError("it is no TurbSim wind file")
            if len(data) < _HEADER.size + note + 2 * (count := 3 * steps * (nz * ny + tower)):
                raise InputError(f"it is cut off: its header claims {steps} steps of {ny} × {nz} points")
        packed = np.frombuffer(data, "<i2", count, _HEADER.size + note)
        return cls(
            packed=np.require(packed, requirements="A").reshape(steps, -1, 3),
            slopes=np.array(scales[::2], np.float32),
            offsets=np.array(scales[1::2], np.float32),
            across=ny,
            up=nz,
            spacing_across_m=dy,
            spacing_up_m=dz,
            bottom_m=bottom,
            step_s=float(f"{step:.7g}"),
            speed_m_s=speed,
            hub_height_m=hub,
            periodic=kind == _PERIODIC,
        )


def bts_pieces(
    velocity_m_s: NDArray[np.float32],
    order: NDArray[np.intp],
    *,
    spacing_m: tuple[float, float],
    bottom_m: float,
    step_s: float,
    speed_m_s: float,
    hub_height_m: float,
    tower_points: int = 0,
) -> Iterator[bytes]:
    """A periodic file of the steps in `order`, from velocities by time, z, y and component.

    `spacing_m` is in y, then in z. The `tower_points` below the grid repeat the middle of its lowest row.
    """
    _, nz, ny, _ = velocity_m_s.shape
    low = np.array([velocity_m_s[..., k].min() for k in range(3)], float)
    high = np.array([velocity_m_s[..., k].max() for k in range(3)], float)
    if not np.isfinite(low + high).all():
        raise InputError("the wind field holds values that are not finite")
    slope = (_PACKED_RANGE / np.maximum(high - low, 1)).astype(np.float32)
    offset = (-slope * (high + low) / 2).astype(np.float32)
    note = b"Written by windtwin"
    sizes = (_PERIODIC, nz, ny, tower_points, len(order))
    geometry = (spacing_m[1], spacing_m[0], step_s, speed_m_s, hub_height_m, bottom_m)
    yield _HEADER.pack(*sizes, *geometry, *np.c_[slope, offset].ravel(), len(note)) + note
    slopes = np.tile(slope, nz * ny + tower_points)
    offsets = np.tile(offset, nz * ny + tower_points)
    for part in np.array_split(order, len(order) // _STEPS_A_PIECE + 1):
        planes = velocity_m_s[part].reshape(len(part), -1)
        if tower_points:
            planes = np.hstack([planes, np.tile(velocity_m_s[part, 0, ny // 2], tower_points)])
        yield np.rint(planes * slopes + offsets).astype("<i2").tobytes()
