"""Point clouds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError
from windtwin._types import Floats

MAX_SCANS = 256


@dataclass(frozen=True, eq=False)
class Cloud:
    """Points in metres with z up, held as single-precision offsets from a double-precision origin."""

    origin_m: Floats
    offsets_m: NDArray[np.float32]
    scan: NDArray[np.uint16]  # each point's scan, counted from zero

    @classmethod
    def from_points(cls, points_m: ArrayLike, scan_ids: ArrayLike | None = None) -> Cloud:
        """From (x, y, z) rows in map coordinates, and any label that tells their scans apart."""
        points = np.asarray(points_m, dtype=float)
        if points.ndim != 2 or points.shape[1] != 3:
            raise InputError(f"a cloud needs three columns, x, y and z, but has the shape {points.shape}")
        ids = np.zeros(len(points), int) if scan_ids is None else np.asarray(scan_ids)
        if ids.shape != (len(points),):
            raise InputError(f"the cloud has {len(points)} points but {ids.size} scan ids")
        labels, scan = np.unique(ids, return_inverse=True)
        check_scan_count(labels.size)
        origin = origin_near(points)
        return cls(origin, (points - origin).astype(np.float32), scan.astype(np.uint16))

    def __len__(self) -> int:
        return len(self.scan)

    @property
    def points_m(self) -> Floats:
        """The points in map coordinates."""
        return self.offsets_m.astype(np.float64) + self.origin_m


def origin_near(points: Floats) -> Floats:
    """Whole metres in the midst of the points."""
    sample = points[:: len(points) // 2000 + 1]
    sample = sample[np.isfinite(sample).all(axis=1)]
    return np.round(np.median(sample, axis=0)) if len(sample) else np.zeros(3)


def check_scan_count(count: int) -> None:
    if count > MAX_SCANS:
        raise InputError(f"the cloud holds {count} scans, and the limit is {MAX_SCANS}")
