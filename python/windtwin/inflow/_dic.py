"""A blade section's deflection from points that cameras track (digital image correlation).

The moved points are turned back about the shaft, and the reference points are pitched. The shift of their centroid
is then the deflection. The torsion is the part about the blade's axis of the rotation that fits them best.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError

_FEWEST_POINTS = 3  # that fix a rotation


class Deflection(NamedTuple):
    """How a section of a blade has moved, beyond the rotor's rigid turn.

    Attributes:
        out_of_plane_m: In m, positive downwind.
        in_plane_m: In m, positive against the rotation.
        torsion_deg: In degrees, positive towards feather.
    """

    out_of_plane_m: float
    in_plane_m: float
    torsion_deg: float


def section_deflection(
    reference_m: ArrayLike,
    moved_m: ArrayLike,
    *,
    hub_m: ArrayLike,
    shaft_axis: ArrayLike,
    turn_deg: float,
    pitch_change_deg: float = 0.0,
) -> Deflection:
    """Find a section's deflection between two frames.

    Args:
        reference_m: The section's points in the reference frame, as rows of (x, y, z) in m. Lost ones are NaN.
        moved_m: The same points now.
        hub_m: A point on the shaft's axis, in m.
        shaft_axis: The shaft's direction, pointing downwind.
        turn_deg: The rotor's turn about that direction between the frames, in degrees.
        pitch_change_deg: The change of the blade's pitch between them, in degrees towards feather.

    Returns:
        The out-of-plane and in-plane deflection in m, and the torsion in degrees.

    Raises:
        InputError: The frames have different points, or fewer than three that are in both.
    """
    from scipy.spatial.transform import Rotation

    hub = np.asarray(hub_m, float)
    before = np.asarray(reference_m, float) - hub
    after = np.asarray(moved_m, float) - hub
    refusal = InputError(
        "a section needs the same points in both frames, and at least three that were not lost"
    )
    if before.shape != after.shape or before.shape[1:] != (3,):
        raise refusal
    known = np.isfinite(before + after).all(axis=1)
    if known.sum() < _FEWEST_POINTS:
        raise refusal
    before = before[known]
    after = after[known]

    shaft = np.asarray(shaft_axis, float)
    shaft = shaft / np.linalg.norm(shaft)
    centroid = before.mean(axis=0)
    outward = centroid - (centroid @ shaft) * shaft
    outward /= np.linalg.norm(outward)
    against_rotation = np.cross(outward, shaft)

    after = Rotation.from_rotvec(-turn_deg * shaft, degrees=True).apply(after)
    before = Rotation.from_rotvec(-pitch_change_deg * outward, degrees=True).apply(before)
    centre_after = after.mean(axis=0)
    centre_before = before.mean(axis=0)
    rotation = Rotation.align_vectors(after - centre_after, before - centre_before)[0]
    shift = centre_after - centre_before
    torsion_deg = -rotation.as_rotvec(degrees=True) @ outward
    return Deflection(float(shift @ shaft), float(shift @ against_rotation), float(torsion_deg))
