"""Lidar samples made fit to use, and the wind's parameters in each scan."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Flags, Floats


def located(samples: pd.DataFrame, hub_height_m: float, scan_s: float) -> pd.DataFrame:
    """With each sample's place, its scan, and what a unit wind along x, y and z gives on its beam."""
    azimuth, elevation = np.radians(samples["azimuth_deg"]), np.radians(samples["elevation_deg"])
    ahead, left, up = (
        np.cos(azimuth) * np.cos(elevation),
        np.sin(azimuth) * np.cos(elevation),
        np.sin(elevation),
    )
    return pd.DataFrame(
        {
            "time": samples["time_s"],
            "scan": (samples["time_s"] // scan_s).astype(int),
            "upwind": samples["range_m"] * ahead,
            "y": samples["range_m"] * left,
            "z": samples["range_m"] * up + hub_height_m,
            "speed": samples["line_of_sight_m_s"] * np.sign(samples["line_of_sight_m_s"].median()),
            "along_x": ahead,
            "along_y": -left,  # the wind along a beam that points left of upwind blows to the right
            "along_z": -up,  # Eq. 1, whose last term is sin δ · w
        }
    )


def in_free_air(samples: pd.DataFrame) -> Flags:
    """Without ground hits, and without blade hits, which read near nothing, or far from the scan's own wind.

    Blades may take a third of the points, so the wind is judged from each scan's upper part.
    """
    usable = (
        (samples["z"] > 2) & (samples["along_x"] > 0.3) & samples[["speed", "upwind"]].notna().all(axis=1)
    )
    u = (samples["speed"] / samples["along_x"]).where(usable)
    level = u.groupby(samples["scan"]).transform("quantile", 0.7)
    u = u.where(u > 0.4 * level)
    if u.count() < 30:
        raise InputError(
            "fewer than 30 samples are in free air; check the lidar's angles, ranges and the hub's height"
        )
    # About the mean profile, what is left is turbulence, which has no far outliers.
    profile = (u / level).groupby((samples["z"] // 5).fillna(0)).transform("median")
    left = u / profile
    left -= left.groupby(samples["scan"]).transform("median")
    spread = 1.4826 * left.abs().groupby(samples["scan"] // 10).transform("median")
    return np.asarray(left.abs() <= np.maximum(4.5 * spread, 0.02 * level))


def _per_scan(scans: np.typing.NDArray[np.int64], design: Floats, values: Floats, count: int) -> Floats:
    """Least squares in every scan at once; NaN where a scan has too few samples."""
    size = design.shape[1]
    normal = np.array([[np.bincount(scans, a * b, count) for a in design.T] for b in design.T]).T
    right = np.array([np.bincount(scans, column * values, count) for column in design.T]).T
    ridge = 1e-7 * np.einsum("kii->ki", normal)[:, :, None] * np.eye(size) + 1e-12 * np.eye(size)
    solution = np.linalg.solve(normal + ridge, right[..., None])[..., 0]
    return np.where(np.bincount(scans, minlength=count)[:, None] >= 4 * size, solution, np.nan)


def fit_scans(samples: pd.DataFrame, hub_height_m: float) -> pd.DataFrame:
    """Each scan's three-parameter model, and the five-parameter one of Eq. 2.

    One lidar cannot tell a direction from a linear shear across it but by the beams' angles alone, so the
    five parameters scatter far more than the three, which are what the field is built on.
    """
    scans = samples["scan"].to_numpy()
    count = scans.max() + 1
    speed, x, y, z, across, height = (
        samples[name].to_numpy() for name in ("speed", "along_x", "along_y", "along_z", "y", "z")
    )
    level, shear = np.log(height / hub_height_m), np.zeros(count)
    for _ in range(4):  # Gauss–Newton in the shear; the rest is linear
        gain = np.exp(shear[scans] * level)
        u, v, change = _per_scan(scans, np.c_[x, y, x * level] * gain[:, None], speed, count).T
        shear = np.clip(shear + np.nan_to_num(change / u), -0.5, 1.0)
    u0, lateral, vertical, side, rise = _per_scan(
        scans, np.c_[x, y, z, x * across, x * (height - hub_height_m)], speed, count
    ).T
    return pd.DataFrame(
        {
            "time_s": samples.groupby("scan")["time"].mean().reindex(range(count)),
            "samples": np.bincount(scans),
            "speed_m_s": u,
            "direction_deg": np.degrees(np.arctan2(v, u)),
            "shear_exponent": np.where(np.isfinite(u), shear, np.nan),
            "linear_speed_m_s": np.sqrt(u0**2 + lateral**2 + vertical**2),
            "horizontal_direction_deg": np.degrees(np.arctan2(lateral, u0)),
            "vertical_direction_deg": np.degrees(np.arctan2(vertical, np.hypot(u0, lateral))),
            "horizontal_shear_1_s": side,
            "vertical_shear_1_s": rise,
        }
    )
