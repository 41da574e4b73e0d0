"""A wind field at the rotor plane, and TurbSim's .bts form of it.

The field is frozen and travels downwind at one speed U, so u(x, y, z, t) = u(0, y, z, t − x / U).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin._display import axes_or_new, summary
from windtwin._errors import InputError
from windtwin._types import FilePath, Floats
from windtwin.io import BtsFile, bts_pieces

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Room for a rotor that bends and yaws a little; chosen by trial.
_REACH_RADII = 1.05
_REACH_MARGIN_M = 1.0
_UPWIND_RADII = 0.3  # the most that blades reach upwind of the tower, by overhang, cone and tilt

_HOLD_S = 10.0  # longer than the wind takes from the tower to any point downwind of it


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class WindField:
    """The wind on a grid in the plane of the tower's axis, in simulation time.

    The components u, v and w are downwind, to the left as seen looking downwind, and up.

    Attributes:
        velocity_m_s: In m/s, by time, z, y and component.
        y_m: The grid's evenly spaced places to the left of the hub, in m.
        z_m: Its evenly spaced heights above the ground, in m.
        time_step_s: The time between steps, in s.
        hub_height_m: The hub's height in m.
        speed_m_s: The speed at which the field travels downwind, in m/s.
        start_s: When its first step is at the tower's axis, in s.
    """

    velocity_m_s: NDArray[np.float32]
    y_m: Floats
    z_m: Floats
    time_step_s: float
    hub_height_m: float
    speed_m_s: float
    start_s: float = 0.0

    def __repr__(self) -> str:
        return summary(
            self,
            velocity_m_s=self.velocity_m_s,
            time_step_s=self.time_step_s,
            hub_height_m=self.hub_height_m,
            speed_m_s=self.speed_m_s,
        )

    @property
    def time_s(self) -> Floats:
        """When each step is at the tower's axis, in s."""
        return self.start_s + self.time_step_s * np.arange(float(len(self.velocity_m_s)))

    def at(self, point_m: ArrayLike) -> Floats:
        """Interpolate the wind at a point, as InflowWind does.

        Args:
            point_m: (x, y, z) in m, with x downwind of the tower.

        Returns:
            u in m/s at each of `time_s`. Beyond the field's ends, their values are held.

        Raises:
            InputError: The point is outside the grid.
        """
        x, y, z = np.asarray(point_m, float)
        is_within_width = self.y_m[0] <= y <= self.y_m[-1]
        is_within_height = self.z_m[0] <= z <= self.z_m[-1]
        if not (is_within_width and is_within_height):
            raise InputError(f"the point at y = {y:g} m and z = {z:g} m is outside the wind field")
        across = _linear_weights(self.y_m, y)
        up = _linear_weights(self.z_m, z)
        rows = up > 0
        columns = across > 0
        neighbours = self.velocity_m_s[:, rows][:, :, columns, 0]
        in_plane = neighbours @ across[columns] @ up[rows]
        time = self.time_s
        return np.asarray(np.interp(time - x / self.speed_m_s, time, in_plane))

    def rotor_mean(self, radius_m: float) -> Floats:
        """Average the wind over a rotor.

        Args:
            radius_m: The rotor's radius in m.

        Returns:
            The mean of u in m/s over the grid's points inside it, at each of `time_s`.
        """
        inside = np.hypot(self.y_m, self.z_m[:, None] - self.hub_height_m) <= radius_m
        return np.asarray(self.velocity_m_s[:, inside, 0].mean(axis=1, dtype=float))

    def with_offset(self, offset_m_s: float) -> WindField:
        """Add to the wind, as a lidar's bias would.

        Args:
            offset_m_s: What is added to u everywhere, in m/s.

        Returns:
            The changed copy. It travels at the same speed.
        """
        offset = np.array([offset_m_s, 0, 0], np.float32)
        return replace(self, velocity_m_s=self.velocity_m_s + offset)

    def require_cover(self, radius_m: float, seconds: float, lowest_m: float) -> None:
        """Refuse a field that the tower, or a rotor that bends and yaws a little, would leave.

        Args:
            radius_m: The rotor's radius in m.
            seconds: The run's length in s.
            lowest_m: The lowest height at which the tower needs wind, in m.

        Raises:
            InputError: The field is too small or too short.
        """
        reach = _REACH_RADII * radius_m + _REACH_MARGIN_M
        highest_m = self.hub_height_m + reach
        bottom, top = self.z_m[[0, -1]]
        side = self.y_m[-1]
        if side < reach or top < highest_m or bottom > min(lowest_m, self.hub_height_m - radius_m):
            raise InputError(
                f"the wind field spans ±{side:g} m, and {bottom:g} to {top:g} m in height; "
                f"the turbine needs ±{reach:.0f} m, and {lowest_m:g} to {highest_m:.0f} m"
            )
        needed_s = seconds + _UPWIND_RADII * radius_m / self.speed_m_s
        last_s = self.time_s[-1]
        if needed_s > last_s:
            raise InputError(
                f"the wind field lasts {last_s:g} s, and a run of {seconds:g} s needs {needed_s:.0f} s"
            )

    def bts(self) -> Iterator[bytes]:
        """Write the field as a periodic TurbSim file.

        Its last step is held for 10 s, and then its first, which points downwind of the tower meet at time 0.

        Yields:
            The file's bytes in pieces, to be written in their order.

        Raises:
            InputError: The field does not start at time 0, or holds values that are not finite.
        """
        if self.start_s:
            raise InputError("only a field that starts at time zero can be written")
        steps = len(self.velocity_m_s)
        held = round(_HOLD_S / self.time_step_s)
        order = np.r_[np.arange(steps), np.full(held, steps - 1), np.zeros(held, int)]
        yield from bts_pieces(
            self.velocity_m_s,
            order,
            spacing_m=(spacing(self.y_m), spacing(self.z_m)),
            bottom_m=self.z_m[0],
            step_s=self.time_step_s,
            speed_m_s=self.speed_m_s,
            hub_height_m=self.hub_height_m,
        )

    @classmethod
    def read_bts(cls, path: FilePath) -> WindField:
        """Read any TurbSim file, timed as InflowWind times it. Tower points are left out.

        Args:
            path: The `.bts` file.

        Returns:
            The field.

        Raises:
            InputError: It is no TurbSim file, or it is cut off.
        """
        file = BtsFile.read(path)
        packed = file.packed[:, : file.up * file.across]
        velocity = ((packed - file.offsets) / file.slopes).astype(np.float32, copy=False)
        from_middle = np.arange(file.across) - (file.across - 1) / 2
        return cls(
            velocity_m_s=velocity.reshape(-1, file.up, file.across, 3),
            y_m=file.spacing_across_m * from_middle,
            z_m=file.bottom_m + file.spacing_up_m * np.arange(file.up),
            time_step_s=file.step_s,
            hub_height_m=file.hub_height_m,
            speed_m_s=file.speed_m_s,
            start_s=file.start_s,
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw u by time and height, on the grid's middle line.

        Args:
            ax: The axes; by default new ones.

        Returns:
            The axes, with a colour bar beside them.
        """
        ax = axes_or_new(ax)
        middle = self.velocity_m_s[:, :, len(self.y_m) // 2, 0]
        half_row = spacing(self.z_m) / 2
        extent = (self.start_s, self.time_s[-1], self.z_m[0] - half_row, self.z_m[-1] + half_row)
        image = ax.imshow(middle.T, origin="lower", aspect="auto", extent=extent, interpolation="bilinear")
        ax.figure.colorbar(image, ax=ax, label="Wind u (m/s)")
        ax.set(xlabel="Time (s)", ylabel="Height (m)")
        ax.grid(visible=False)
        return ax


def spacing(grid: Floats) -> float:
    return float(grid[1] - grid[0])


def _linear_weights(grid: Floats, at: float) -> Floats:
    return np.maximum(1 - np.abs(grid - at) / spacing(grid), 0)
