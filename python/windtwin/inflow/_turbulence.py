"""The turbulence that a lidar cannot see."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from windtwin._errors import InputError
from windtwin.inflow._field import WindField


def add_turbulence(field: WindField, generated: WindField, *, resolved_m: float = 7.0) -> WindField:
    """Add a generated field's small scales to u, and its v and w, sized so that its large scales match the measured.

    What the lidar resolves, a Gaussian of `resolved_m` each way, is taken out of the generated u, so the
    measured wind is kept. Outside its own grid the generated field repeats its edge.
    """
    from scipy.ndimage import gaussian_filter

    steps, nz, ny, _ = field.velocity_m_s.shape
    if len(generated.velocity_m_s) < steps or abs(generated.time_step_s / field.time_step_s - 1) > 1e-4:
        raise InputError("the generated field needs the measured one's time step, and at least its length")
    made = generated.velocity_m_s[:steps] - generated.velocity_m_s[:steps].mean(axis=0)
    # The nearest point's wind keeps the variance that interpolation would lose.
    for axis, (ours, theirs) in enumerate(((field.z_m, generated.z_m), (field.y_m, generated.y_m)), start=1):
        made = made.take(np.abs(ours[:, None] - theirs).argmin(axis=1), axis)
    spacing = np.array(
        [field.time_step_s * field.speed_m_s, field.z_m[1] - field.z_m[0], field.y_m[1] - field.y_m[0]]
    )
    large = gaussian_filter(made[..., 0], resolved_m / spacing)
    middle = np.s_[:, nz // 4 : -(nz // 4), ny // 4 : -(ny // 4)]
    scale = np.sqrt(field.velocity_m_s[middle][..., 0].var(axis=0).mean() / large[middle].var(axis=0).mean())
    made[..., 0] -= large
    return replace(field, velocity_m_s=field.velocity_m_s + np.float32(scale) * made)
