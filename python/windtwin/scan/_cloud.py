"""Point clouds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin._display import axes_or_new, summary
from windtwin._errors import InputError
from windtwin._points import check_scan_count, origin_near
from windtwin._types import Floats
from windtwin._words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS_DRAWN = 60_000  # enough to show a turbine, and quick to draw


@dataclass(frozen=True, eq=False, repr=False)
class Cloud:
    """The points of one or more laser scans, in metres with z up.

    Make one with `Cloud.from_points` or `io.read_cloud`. Map coordinates need double precision, so the points
    are held as single-precision offsets from an origin among them.

    Attributes:
        origin_m: The origin (x, y, z) in map coordinates, in m.
        offsets_m: A row of (x, y, z) for each point, from the origin, in m.
        scan: The scan that each point belongs to, counted from zero.
    """

    origin_m: Floats
    offsets_m: NDArray[np.float32]
    scan: NDArray[np.uint16]

    @classmethod
    def from_points(cls, points_m: ArrayLike, scan_ids: ArrayLike | None = None) -> Cloud:
        """Make a cloud from points in map coordinates.

        Args:
            points_m: A row of (x, y, z) for each point, in m.
            scan_ids: For each point, any label that tells its scan from the others; by default, all are one scan.

        Returns:
            The cloud.

        Raises:
            InputError: If the shapes do not fit, or there are more than 256 scans.
        """
        points = np.asarray(points_m, dtype=float)
        if points.ndim != 2 or points.shape[1] != 3:
            raise InputError(f"a cloud needs three columns, x, y and z, but has the shape {points.shape}")
        count = len(points)
        ids = np.zeros(count, int) if scan_ids is None else np.asarray(scan_ids)
        if ids.shape != (count,):
            raise InputError(f"the cloud has {counted(count, 'point')} but {counted(ids.size, 'scan id')}")
        labels, scan = np.unique(ids, return_inverse=True)
        check_scan_count(labels.size)
        origin = origin_near(points)
        offsets = (points - origin).astype(np.float32)
        return cls(origin, offsets, scan.astype(np.uint16))

    @property
    def points_m(self) -> Floats:
        """A row of (x, y, z) for each point, in map coordinates, in m."""
        return self.offsets_m.astype(np.float64) + self.origin_m

    @property
    def scan_count(self) -> int:
        """The number of scans."""
        if not len(self):
            return 0
        return int(self.scan.max()) + 1

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw an even sample of the points as seen along y, with a colour for each scan.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        stride = len(self) // _POINTS_DRAWN + 1
        x, _, z = self.offsets_m[::stride].T
        ax.scatter(x, z, c=self.scan[::stride], s=0.5, linewidths=0, cmap="tab20")
        ax.set(xlabel="x from the origin (m)", ylabel="z from the origin (m)", aspect="equal")
        return ax

    def __len__(self) -> int:
        return len(self.scan)

    def __repr__(self) -> str:
        return summary(self, points=len(self), scans=self.scan_count)
