"""The turbulence that a lidar cannot see.

A Gaussian filter G splits a generated field g into the large scales that a lidar resolves and the rest. With m the
measured field, the result is m + s (g_u − G g_u, g_v, g_w), where s² is the variance of m_u over that of G g_u.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.inflow._field import WindField, spacing

_SAME_STEP = 1e-4  # as a share; a .bts file holds its time step in single precision


def add_turbulence(field: WindField, generated: WindField, *, resolved_m: float = 7.0) -> WindField:
    """Add a generated field's small scales to u, and its v and w, so that the measured wind is kept.

    They are sized so that the generated field's large scales match the measured ones.

    Args:
        field: The measured field.
        generated: A turbulent field of any intensity, with the same time step and at least the same length.
            Outside its own grid it repeats its edge.
        resolved_m: What the lidar resolves, as the standard deviation in m of a Gaussian filter each way.

    Returns:
        The measured field with the turbulence added.

    Raises:
        InputError: The generated field is too short, or has another time step.
    """
    from scipy.ndimage import gaussian_filter

    steps = len(field.velocity_m_s)
    step_error = abs(generated.time_step_s / field.time_step_s - 1)
    if len(generated.velocity_m_s) < steps or step_error > _SAME_STEP:
        raise InputError("the generated field needs the measured one's time step, and at least its length")
    gusts = generated.velocity_m_s[:steps]
    gusts = gusts - gusts.mean(axis=0)
    # The nearest point's wind keeps the variance that interpolation would lose.
    gusts = gusts.take(_nearest(generated.z_m, field.z_m), axis=1)
    gusts = gusts.take(_nearest(generated.y_m, field.y_m), axis=2)

    cell_m = np.array([field.time_step_s * field.speed_m_s, spacing(field.z_m), spacing(field.y_m)])
    large_scales = gaussian_filter(gusts[..., 0], resolved_m / cell_m)
    scale = np.sqrt(_central_variance(field.velocity_m_s[..., 0]) / _central_variance(large_scales))
    gusts[..., 0] -= large_scales
    return replace(field, velocity_m_s=field.velocity_m_s + np.float32(scale) * gusts)


def _nearest(grid: Floats, places: Floats) -> NDArray[np.intp]:
    return np.asarray(np.abs(places[:, None] - grid).argmin(axis=1))


def _central_variance(u: NDArray[np.float32]) -> np.float32:
    """In time, over the middle half of the grid each way, where the lidar has measured."""
    _, rows, columns = u.shape
    z_margin = rows // 4
    y_margin = columns // 4
    middle = u[:, z_margin:-z_margin, y_margin:-y_margin]
    return np.float32(middle.var(axis=0).mean())
