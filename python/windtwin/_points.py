"""What a point cloud and the readers of its files agree on."""

from __future__ import annotations

import numpy as np

from windtwin._errors import InputError
from windtwin._types import Floats

MAX_SCANS = 256  # far above a survey's dozen or so; the fit has unknowns for every scan
_SAMPLE_POINTS = 2000  # ample for a median that is rounded to the metre


def origin_near(points: Floats) -> Floats:
    """Whole metres in the midst of the points, from which single precision is exact enough."""
    stride = len(points) // _SAMPLE_POINTS + 1
    sample = points[::stride]
    sample = sample[np.isfinite(sample).all(axis=1)]
    if not len(sample):
        return np.zeros(3)
    return np.asarray(np.round(np.median(sample, axis=0)))


def check_scan_count(count: int) -> None:
    if count > MAX_SCANS:
        raise InputError(f"the cloud holds {count} scans, and the limit is {MAX_SCANS}")
