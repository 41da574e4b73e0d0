"""TurbSim's binary wind files.

A file is a header, a note, and then for each time step the three components of the wind at each point, in
16 bits. The grid's points come first, row by row from the bottom, and then any points down the tower.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windtwin._display import Brief
from windtwin._errors import InputError, concerning
from windtwin._types import FilePath
from windtwin.io._series.packing import PACKED_RANGE

# The kinds of file. InflowWind shows a periodic file's time t at time t. To a plain one's, it adds half the
# grid's width over the speed.
_PLAIN = 7
_PERIODIC = 8

_COMPONENTS = 3
_LEAST_RANGE_M_S = 1  # over which a component is packed, so that a steady one has a finite slope
_STEPS_A_PIECE = 200  # which keeps a piece to a few megabytes
_NOTE = b"Written by windtwin"
_HEADER = struct.Struct("<h4i12fi")


class _Header(NamedTuple):
    """The fields of the header, in the file's order."""

    kind: int
    up: int
    across: int
    tower_points: int
    steps: int
    spacing_up_m: float
    spacing_across_m: float
    step_s: float
    speed_m_s: float
    hub_height_m: float
    bottom_m: float
    u_slope: float
    u_offset: float
    v_slope: float
    v_offset: float
    w_slope: float
    w_offset: float
    note_length: int

    @property
    def slopes(self) -> tuple[float, float, float]:
        return self.u_slope, self.v_slope, self.w_slope

    @property
    def offsets(self) -> tuple[float, float, float]:
        return self.u_offset, self.v_offset, self.w_offset

    def is_sound(self) -> bool:
        if self.kind not in (_PLAIN, _PERIODIC):
            return False
        if min(self.up, self.across, self.steps) < 2:
            return False
        if min(self.tower_points, self.note_length) < 0:
            return False
        return min(self.spacing_up_m, self.spacing_across_m, self.step_s, self.speed_m_s, *self.slopes) > 0


def _read_header(data: bytes) -> _Header:
    if len(data) < _HEADER.size:
        raise InputError("it is cut off within its header")
    header = _Header(*_HEADER.unpack_from(data))
    if not header.is_sound():
        raise InputError("it is no TurbSim wind file")
    return header


def _read_packed(data: bytes, header: _Header) -> NDArray[np.int16]:
    points = header.up * header.across + header.tower_points
    count = header.steps * points * _COMPONENTS
    start = _HEADER.size + header.note_length
    if len(data) < start + 2 * count:
        claim = f"{header.steps} steps of {header.across} × {header.up} points"
        raise InputError(f"it is cut off: its header claims {claim}")
    packed = np.frombuffer(data, "<i2", count, start)
    # A note of odd length leaves the numbers unaligned, which the engine cannot take.
    aligned: NDArray[np.int16] = np.require(packed, requirements="A")
    return aligned.reshape(header.steps, points, _COMPONENTS)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class BtsFile(Brief):
    """A TurbSim wind file as it is stored: a velocity in m/s is (packed − offset) / slope.

    `windtwin.inflow.WindField.read_bts` gives the same file as velocities on a grid, in twice the memory.

    Attributes:
        packed: The 16-bit samples by time step, point and component (u, v, w). The grid's points come first, by
            height and then from right to left as seen looking downwind. Any points down the tower follow.
        slopes: For each component, the packed steps in 1 m/s.
        offsets: For each component, the packed value of 0 m/s.
        across: The number of the grid's points in y.
        up: The number of the grid's points in z.
        spacing_across_m: The grid's spacing in y, in m.
        spacing_up_m: The grid's spacing in z, in m.
        bottom_m: The height of the grid's lowest row, in m.
        step_s: The time step, in s.
        speed_m_s: The mean wind at the hub, at which the field moves downwind, in m/s.
        hub_height_m: The hub's height, in m.
        periodic: Whether the field starts again after its last step.
    """

    packed: NDArray[np.int16]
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
        """When the first step is at the tower's axis, in s, as InflowWind times the file."""
        if self.periodic:
            return 0.0
        width_m = self.spacing_across_m * (self.across - 1)
        return -width_m / 2 / self.speed_m_s

    @classmethod
    def read(cls, path: FilePath) -> BtsFile:
        """Read a file, and leave its samples packed.

        Args:
            path: The .bts file.

        Returns:
            Its header and its samples.

        Raises:
            InputError: If it cannot be opened, is no TurbSim file, or is cut off.
        """
        with concerning(path):
            data = Path(path).read_bytes()
            header = _read_header(data)
            packed = _read_packed(data, header)
        # The step is stored in single precision. Rounded to its seven digits, 0.05 s is 0.05 s again.
        step_s = float(f"{header.step_s:.7g}")
        return cls(
            packed=packed,
            slopes=np.array(header.slopes, np.float32),
            offsets=np.array(header.offsets, np.float32),
            across=header.across,
            up=header.up,
            spacing_across_m=header.spacing_across_m,
            spacing_up_m=header.spacing_up_m,
            bottom_m=header.bottom_m,
            step_s=step_s,
            speed_m_s=header.speed_m_s,
            hub_height_m=header.hub_height_m,
            periodic=header.kind == _PERIODIC,
        )


def _scales(velocity_m_s: NDArray[np.float32]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The slopes and offsets that spread each component's range over 16 bits."""
    components = [velocity_m_s[..., k] for k in range(_COMPONENTS)]
    low = np.array([component.min() for component in components], float)
    high = np.array([component.max() for component in components], float)
    if not np.isfinite(low + high).all():
        raise InputError("the wind field holds values that are not finite")
    extent = np.maximum(high - low, _LEAST_RANGE_M_S)
    slopes = (PACKED_RANGE / extent).astype(np.float32)
    offsets = (-slopes * (high + low) / 2).astype(np.float32)
    return slopes, offsets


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
    """Write a wind field as a periodic TurbSim file, in pieces, so that it is never whole in memory.

    Args:
        velocity_m_s: The wind in m/s, by time step, z, y and component (u, v, w).
        order: The indices of the time steps to write. One may come more than once.
        spacing_m: The grid's spacing in y and in z, in m.
        bottom_m: The height of the grid's lowest row, in m.
        step_s: The time step, in s.
        speed_m_s: The mean wind at the hub, in m/s.
        hub_height_m: The hub's height, in m.
        tower_points: The number of points to add below the grid. They repeat the middle of its lowest row.

    Yields:
        The contents of the .bts file, piece by piece.

    Raises:
        InputError: If a velocity is not finite.
    """
    _, up, across, _ = velocity_m_s.shape
    spacing_across_m, spacing_up_m = spacing_m
    slopes, offsets = _scales(velocity_m_s)
    sizes = (up, across, tower_points, len(order))
    geometry = (spacing_up_m, spacing_across_m, step_s, speed_m_s, hub_height_m, bottom_m)
    scales = np.column_stack([slopes, offsets]).ravel()
    yield _HEADER.pack(_PERIODIC, *sizes, *geometry, *scales, len(_NOTE)) + _NOTE

    points = up * across + tower_points
    plane_slopes = np.tile(slopes, points)
    plane_offsets = np.tile(offsets, points)
    pieces = len(order) // _STEPS_A_PIECE + 1
    for steps in np.array_split(order, pieces):
        planes = velocity_m_s[steps].reshape(len(steps), -1)
        if tower_points:
            lowest_middle = velocity_m_s[steps, 0, across // 2]
            planes = np.hstack([planes, np.tile(lowest_middle, tower_points)])
        packed = np.rint(planes * plane_slopes + plane_offsets)
        yield packed.astype("<i2").tobytes()
