"""From samples at the rotor plane to a field on a grid.

At 2 Hz, u is each scan's power-law profile plus a Gaussian-weighted local mean of the samples' departures from it.
A windowed-sinc filter then raises the rate to 20 Hz. v follows from the direction, and w is zero.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin import _core
from windtwin._types import Floats
from windtwin.inflow._field import WindField, spacing
from windtwin.inflow._scans import fit_scans, smoothed, usual_samples

_RATE_HZ = 20
_UPSAMPLING = 10  # a scan takes seconds, so the 2 Hz that are gridded hold all that it sees
_FILTER_HALF_WIDTH = 6  # in steps of the slower rate

# The grid leaves room for a rotor that bends and yaws, and has wind down the tower.
_REACH_RADII = 1.12
_REACH_MARGIN_M = 1.5
_BOTTOM_M = 1.0

# These are chosen by trial.
_LEAST_FILLING = 0.5  # of a scan's usual samples; one with fewer covers only part of the rotor
_DIRECTION_S = 30.0  # over less, what passes for direction is mostly a gust on one side
_SHEAR_SCANS = 3  # over which the exponent is smoothed
_NARROWEST_KERNEL = 0.6  # of the grid's spacing, so that no sample falls between the points
_KERNEL_SCANS = 0.3  # the kernel's duration


@dataclass(frozen=True, kw_only=True)
class Gridding:
    """What the field is made for, and how finely."""

    rotor_radius_m: float
    hub_height_m: float
    scan_s: float
    points: int
    threads: int


def gridded(arrivals: pd.DataFrame, scans: pd.DataFrame, end_s: float, how: Gridding) -> WindField:
    """`arrivals` are the samples in order of the time at which their air reaches the rotor."""
    step_s = _UPSAMPLING / _RATE_HZ
    coarse_time = step_s * np.arange(np.ceil(end_s / step_s) + 1)
    speed, direction, shear = _profile(arrivals, coarse_time, how)

    reach = _REACH_RADII * how.rotor_radius_m + _REACH_MARGIN_M
    y = np.linspace(-reach, reach, how.points)
    z = np.linspace(_BOTTOM_M, how.hub_height_m + reach, how.points)
    # The kernel is as wide as the spacing of a scan's samples, or the grid's.
    scanned_area = np.ptp(arrivals["y"]) * np.ptp(arrivals["z"])
    width_m = max(np.sqrt(scanned_area / usual_samples(scans)), _NARROWEST_KERNEL * spacing(y))
    duration_s = _KERNEL_SCANS * how.scan_s
    columns = [arrivals[name].to_numpy() for name in ("time", "y", "z", "speed", "along_x", "along_y")]
    profile = [speed, direction, shear]
    u = _core.grid_samples(columns, profile, y, z, how.hub_height_m, step_s, width_m, duration_s, how.threads)

    steps = (len(coarse_time) - 1) * _UPSAMPLING + 1
    velocity = np.zeros((steps, how.points, how.points, 3), np.float32)
    fine_u = _upsampled(u.reshape(len(coarse_time), -1))[:steps]
    velocity[..., 0] = fine_u.reshape(steps, how.points, how.points)
    fine_direction = np.interp(np.arange(steps) / _RATE_HZ, coarse_time, direction)
    v_over_u = np.tan(fine_direction).astype(np.float32)
    velocity[..., 1] = velocity[..., 0] * v_over_u[:, None, None]
    return WindField(
        velocity_m_s=velocity,
        y_m=y,
        z_m=z,
        time_step_s=1 / _RATE_HZ,
        hub_height_m=how.hub_height_m,
        speed_m_s=float(scans["speed_m_s"].mean()),
    )


def _profile(arrivals: pd.DataFrame, time_s: Floats, how: Gridding) -> tuple[Floats, Floats, Floats]:
    """The speed in m/s, direction in radians and shear exponent, fitted to the air that arrives together."""
    together = (arrivals["time"] // how.scan_s).astype(int)
    scans = fit_scans(arrivals.assign(scan=together), how.hub_height_m)
    scans = scans[scans["samples"] > _LEAST_FILLING * usual_samples(scans)]
    speed = smoothed(scans, "speed_m_s", 0, time_s)
    direction_deg = smoothed(scans, "direction_deg", _DIRECTION_S, time_s)
    shear = smoothed(scans, "shear_exponent", _SHEAR_SCANS * how.scan_s, time_s)
    return speed, np.radians(direction_deg), shear


def _upsampled(coarse: Floats) -> NDArray[np.float32]:
    """Down each column, by a Hann-windowed sinc whose every phase passes a constant unchanged."""
    half = _FILTER_HALF_WIDTH
    phases = np.arange(_UPSAMPLING)[:, None] / _UPSAMPLING
    lags = np.arange(-half + 1, half + 1) - phases
    taps = np.sinc(lags) * np.cos(np.pi * lags / (2 * half)) ** 2
    taps /= taps.sum(axis=1, keepdims=True)
    padded = np.pad(coarse.astype(np.float32), ((half - 1, half), (0, 0)), "edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * half, axis=0).swapaxes(1, 2)
    fine = taps.astype(np.float32) @ windows
    return np.asarray(fine.reshape(-1, coarse.shape[1]))
