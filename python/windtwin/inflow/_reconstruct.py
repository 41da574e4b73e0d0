"""From a scanning nacelle lidar to the free wind at the rotor plane."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windtwin import _core
from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.inflow._field import WindField
from windtwin.inflow._scans import fit_scans, in_free_air, located

_RATE_HZ, _UPSAMPLING = 20, 10
_DIRECTION_S = 30.0  # over less, what passes for direction is mostly a gust on one side


@dataclass(frozen=True, eq=False)
class Reconstruction:
    field: WindField
    scans: pd.DataFrame  # each scan's fitted wind, corrected for induction, at the lidar's own time
    gaps_s: list[tuple[float, float]]  # too long to bridge soundly
    dropped_share: float  # blade and ground hits


def _smoothed(scans: pd.DataFrame, name: str, seconds: float, at: Floats) -> Floats:
    known = scans.dropna(subset=["time_s", name])
    window = (
        max(round(seconds / max(float(known["time_s"].diff().median()), 1e-3)), 1) if len(known) > 1 else 1
    )
    return np.asarray(
        np.interp(at, known["time_s"], known[name].rolling(window | 1, center=True, min_periods=1).mean())
    )


def _upsampled(coarse: Floats, steps: int) -> np.typing.NDArray[np.float32]:
    """Along the first axis, by a windowed-sinc FIR filter whose every phase passes a constant unchanged."""
    half = 6
    lags = np.arange(-half + 1, half + 1) - np.arange(_UPSAMPLING)[:, None] / _UPSAMPLING
    taps = np.sinc(lags) * np.cos(np.pi * lags / (2 * half)) ** 2
    padded = np.pad(coarse.reshape(len(coarse), -1).astype(np.float32), ((half - 1, half), (0, 0)), "edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * half, axis=0).swapaxes(1, 2)
    fine = (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32) @ windows
    return np.asarray(fine.reshape(-1, *coarse.shape[1:])[:steps])


def reconstruct_wind(
    samples: pd.DataFrame,
    *,
    rotor_radius_m: float,
    hub_height_m: float,
    induction: float | Callable[[Floats], Floats] = 0.0,
    scan_s: float = 2.0,
    longest_gap_s: float = 10.0,
    grid_points: int = 31,
    threads: int = 0,
) -> Reconstruction:
    """A 20 Hz field whose time is the lidar's, from the table of `io.read_lidar`.

    `induction` is the rotor's axial factor, or a function that gives it for free wind speeds.
    """
    if not (0 < rotor_radius_m < hub_height_m and len(samples) and samples["time_s"].max() < 4 * 3600):
        raise InputError(
            "a wind field needs a hub higher than the rotor's radius, and up to four hours of samples"
        )
    if not (np.abs(samples["time_s"].to_numpy(float)) < 4 * 3600).all() or not scan_s > 0:
        raise InputError("every sample needs its time from the first, and a scan a positive length")
    every = located(samples.assign(time_s=samples["time_s"] - samples["time_s"].min()), hub_height_m, scan_s)
    free = every[in_free_air(every)].copy()
    time, raw = free["time"].to_numpy(), free["speed"].to_numpy()
    slowing = 1 - free["upwind"].to_numpy() / np.hypot(
        free["upwind"].to_numpy(), rotor_radius_m
    )  # vortex sheet
    scans = fit_scans(free, hub_height_m)
    if scans["speed_m_s"].count() < 2 or not scans["speed_m_s"].mean() > 0.5:
        raise InputError("the lidar has fewer than two scans with wind in them")
    for _ in range(2 if callable(induction) else 1):
        factor = induction(_smoothed(scans, "speed_m_s", 10, time)) if callable(induction) else induction
        free["speed"] = raw / (1 - factor * slowing)
        scans = fit_scans(free, hub_height_m)

    # Taylor's frozen field: each sample reaches the rotor after its own distance, at the mean speed.
    speed = float(scans["speed_m_s"].mean())
    free["time"] = time + free["upwind"] / _smoothed(scans, "speed_m_s", 600, time)
    free = free.sort_values("time")
    arriving = fit_scans(free.assign(scan=(free["time"] // scan_s).astype(int)), hub_height_m)
    arriving = arriving[arriving["samples"] > 0.5 * arriving["samples"][arriving["samples"] > 0].median()]
    step = _UPSAMPLING / _RATE_HZ
    end = max(
        float(every["time"].max()),
        float(np.median((free["time"] - time[0]).tail(len(free) // max(len(scans), 1)))),
    )
    coarse = step * np.arange(np.ceil(end / step) + 1)
    direction = np.radians(_smoothed(arriving, "direction_deg", _DIRECTION_S, coarse))
    profile = [
        _smoothed(arriving, "speed_m_s", 0, coarse),
        direction,
        _smoothed(arriving, "shear_exponent", 3 * scan_s, coarse),
    ]

    reach = 1.12 * rotor_radius_m + 1.5
    y, z = np.linspace(-reach, reach, grid_points), np.linspace(1.0, hub_height_m + reach, grid_points)
    # The kernel is as wide as the spacing of a scan's points, or the grid's.
    spacing = np.sqrt(np.ptp(free["y"]) * np.ptp(free["z"]) / scans["samples"][scans["samples"] > 0].median())
    columns = [free[name].to_numpy() for name in ("time", "y", "z", "speed", "along_x", "along_y")]
    u = _core.grid_samples(
        columns, profile, y, z, hub_height_m, step, max(spacing, 0.6 * (y[1] - y[0])), 0.3 * scan_s, threads
    )
    steps = (len(coarse) - 1) * _UPSAMPLING + 1
    velocity = np.zeros((steps, grid_points, grid_points, 3), np.float32)
    velocity[..., 0] = _upsampled(u.reshape(len(coarse), grid_points, grid_points), steps)
    velocity[..., 1] = (
        velocity[..., 0]
        * np.tan(np.interp(np.arange(steps) / _RATE_HZ, coarse, direction)).astype(np.float32)[:, None, None]
    )

    long = np.flatnonzero(np.diff(time) > longest_gap_s)
    gaps = [(float(time[k]), float(time[k + 1])) for k in long]
    for start, stop in gaps:
        warn(
            f"The lidar has no wind from {start:.0f} s to {stop:.0f} s; the field there is interpolated, not measured."
        )
    field = WindField(
        velocity_m_s=velocity,
        y_m=y,
        z_m=z,
        time_step_s=1 / _RATE_HZ,
        hub_height_m=hub_height_m,
        speed_m_s=speed,
    )
    return Reconstruction(field, scans.dropna(subset="speed_m_s"), gaps, 1 - len(free) / len(every))
