"""A blade section's deflection from tracked points."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError


def section_deflection(
    reference_m: ArrayLike,
    moved_m: ArrayLike,
    *,
    hub_m: ArrayLike,
    shaft_axis: ArrayLike,
    turn_deg: float,
    pitch_change_deg: float = 0.0,
) -> tuple[float, float, float]:
    """Out-of-plane and in-plane deflection in metres, and torsion in degrees, with the rotor's rigid turn removed.

    The points are rows of (x, y, z) in the reference frame and now; lost ones are NaN. `shaft_axis` points
    downwind, and `turn_deg` is the rotor's turn about it between the two. Out of plane is positive downwind,
    in plane against the rotation, and torsion to feather.
    """
    from scipy.spatial.transform import Rotation

    before, after = (
        np.asarray(points, float) - np.asarray(hub_m, float) for points in (reference_m, moved_m)
    )
    if (
        before.shape != after.shape
        or before.shape[1:] != (3,)
        or (known := np.isfinite(before + after).all(axis=1)).sum() < 3
    ):
        raise InputError(
            "a section needs the same points in both frames, and at least three that were not lost"
        )
    shaft = np.asarray(shaft_axis, float) / np.linalg.norm(np.asarray(shaft_axis, float))
    before, after = before[known], Rotation.from_rotvec(-turn_deg * shaft, degrees=True).apply(after[known])
    outward = before.mean(axis=0) - (before.mean(axis=0) @ shaft) * shaft
    outward /= np.linalg.norm(outward)
    before = Rotation.from_rotvec(-pitch_change_deg * outward, degrees=True).apply(before)
    turn = Rotation.align_vectors(after - after.mean(axis=0), before - before.mean(axis=0))[0]
    shift = after.mean(axis=0) - before.mean(axis=0)
    return (
        float(shift @ shaft),
        float(shift @ np.cross(outward, shaft)),
        float(-turn.as_rotvec(degrees=True) @ outward),
    )
