"""Lidar samples made fit to use, and the wind's parameters in each scan.

A beam of azimuth ψ and elevation δ reads u cos ψ cos δ − v sin ψ cos δ − w sin δ, towards the lidar. Two models of
the wind are fitted to each scan by least squares, with h the hub's height:

    three parameters:  (u, v) = (U, V) (z / h)^α,  w = 0
    five parameters:   u = u₀ + s_y y + s_z (z − h),  v and w constant
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin._errors import InputError
from windtwin._types import Flags, Floats

# The screening's limits are chosen by trial.
_LOWEST_M = 2.0  # a focus below this height reads the ground
_LEAST_ALONG_WIND = 0.3  # the cosine of a beam's angle to the wind; a wider one magnifies the noise
_LEVEL_QUANTILE = 0.7  # blades may take a third of a scan's samples, and all read low
_BLADE_SHARE = 0.4  # of the scan's level, under which a sample is a blade's
_LAYER_M = 5  # the height of each layer of the mean profile
_POOLED_SCANS = 10  # that share one estimate of the scatter
_OUTLIER_DEVIATIONS = 4.5  # turbulence all but never goes so far
_LEAST_TOLERANCE = 0.02  # of the level, for a wind with next to no turbulence
_FEWEST_SAMPLES = 30
_DEVIATION_PER_MEDIAN = 1.4826  # a normal distribution's standard deviation over its median absolute one

_SAMPLES_A_PARAMETER = 4  # a scan with fewer is not fitted
_RELATIVE_RIDGE = 1e-7  # of each diagonal term; with the next, it keeps an empty or flat scan solvable
_ABSOLUTE_RIDGE = 1e-12
_SHEAR_ITERATIONS = 4  # the model is nearly linear in the exponent, so few are needed
_SHEAR_RANGE = (-0.5, 1.0)  # wider than any profile that lasts
_SHORTEST_SCAN_S = 1e-3  # keeps scans of one time stamp from dividing by zero


def located(samples: pd.DataFrame, hub_height_m: float, scan_s: float) -> pd.DataFrame:
    """With each sample's place, its scan, and what a unit wind along x, y and z gives on its beam."""
    time = samples["time_s"] - samples["time_s"].min()
    azimuth = np.radians(samples["azimuth_deg"])
    elevation = np.radians(samples["elevation_deg"])
    ahead = np.cos(azimuth) * np.cos(elevation)
    left = np.sin(azimuth) * np.cos(elevation)
    up = np.sin(elevation)
    distance = samples["range_m"]
    speed = samples["line_of_sight_m_s"]
    towards = np.sign(speed.median())  # lidars differ in which way is positive
    return pd.DataFrame(
        {
            "time": time,
            "scan": (time // scan_s).astype(int),
            "upwind": distance * ahead,
            "y": distance * left,
            "z": distance * up + hub_height_m,
            "speed": speed * towards,
            "along_x": ahead,
            "along_y": -left,
            "along_z": -up,
        }
    )


def in_free_air(samples: pd.DataFrame) -> Flags:
    """Without ground hits, and without blade hits, which read near nothing, or far from the scan's own wind."""
    scan = samples["scan"]
    is_known = samples[["speed", "upwind"]].notna().all(axis=1)
    is_aloft = samples["z"] > _LOWEST_M
    looks_upwind = samples["along_x"] > _LEAST_ALONG_WIND
    usable = is_known & is_aloft & looks_upwind
    u = (samples["speed"] / samples["along_x"]).where(usable)
    level = u.groupby(scan).transform("quantile", _LEVEL_QUANTILE)
    u = u.where(u > _BLADE_SHARE * level)
    if u.count() < _FEWEST_SAMPLES:
        raise InputError(
            f"fewer than {_FEWEST_SAMPLES} samples are in free air; "
            "check the lidar's angles, ranges and the hub's height"
        )
    # About the mean profile, what is left is turbulence, which has no far outliers.
    layer = (samples["z"] // _LAYER_M).fillna(0)
    profile = (u / level).groupby(layer).transform("median")
    at_hub_height = u / profile
    scans_wind = at_hub_height.groupby(scan).transform("median")
    departure = (at_hub_height - scans_wind).abs()
    deviation = _DEVIATION_PER_MEDIAN * departure.groupby(scan // _POOLED_SCANS).transform("median")
    tolerance = np.maximum(_OUTLIER_DEVIATIONS * deviation, _LEAST_TOLERANCE * level)
    return np.asarray(departure <= tolerance)


def _least_squares(scans: NDArray[np.int64], design: Floats, values: Floats) -> Floats:
    """In every scan at once, by the normal equations. A row a parameter; NaN where a scan has too few samples."""
    samples = np.bincount(scans)
    size = design.shape[1]
    normal = np.empty((len(samples), size, size))
    right = np.empty((len(samples), size, 1))
    for i, column in enumerate(design.T):
        right[:, i, 0] = np.bincount(scans, column * values)
        for j in range(i + 1):
            product = np.bincount(scans, column * design[:, j])
            normal[:, i, j] = product
            normal[:, j, i] = product
        normal[:, i, i] += _RELATIVE_RIDGE * normal[:, i, i] + _ABSOLUTE_RIDGE
    solution = np.linalg.solve(normal, right)[..., 0]
    solution[samples < _SAMPLES_A_PARAMETER * size] = np.nan
    return np.asarray(solution.T)


def fit_scans(samples: pd.DataFrame, hub_height_m: float) -> pd.DataFrame:
    """Each scan's mean time, its number of samples, and its three-parameter model."""
    scans = samples["scan"].to_numpy()
    speed = samples["speed"].to_numpy()
    along_x = samples["along_x"].to_numpy()
    along_y = samples["along_y"].to_numpy()
    log_height = np.log(samples["z"].to_numpy() / hub_height_m)
    design = np.column_stack([along_x, along_y, along_x * log_height])
    counts = np.bincount(scans)
    shear = np.zeros(len(counts))
    for _ in range(_SHEAR_ITERATIONS):  # Gauss–Newton in the exponent; the rest is linear
        profile = np.exp(shear[scans] * log_height)
        u, v, u_times_change = _least_squares(scans, design * profile[:, None], speed)
        change = np.nan_to_num(u_times_change / u)
        shear = np.clip(shear + change, *_SHEAR_RANGE)
    shear[~np.isfinite(u)] = np.nan
    direction_deg = np.degrees(np.arctan2(v, u))
    time = samples.groupby("scan")["time"].mean().reindex(range(len(counts)))
    return pd.DataFrame(
        {
            "time_s": time,
            "samples": counts,
            "speed_m_s": u,
            "direction_deg": direction_deg,
            "shear_exponent": shear,
        }
    )


def fit_linear_model(samples: pd.DataFrame, hub_height_m: float) -> dict[str, Floats]:
    """Each scan's five-parameter model.

    One lidar cannot tell a direction from a linear shear across it but by the beams' angles alone, so the
    five parameters scatter far more than the three, which are what the field is built on.
    """
    along_x = samples["along_x"]
    above_hub = samples["z"] - hub_height_m
    columns = [along_x, samples["along_y"], samples["along_z"], along_x * samples["y"], along_x * above_hub]
    scans = samples["scan"].to_numpy()
    u, v, w, across, upwards = _least_squares(scans, np.column_stack(columns), samples["speed"].to_numpy())
    return {
        "linear_speed_m_s": np.sqrt(u**2 + v**2 + w**2),
        "horizontal_direction_deg": np.degrees(np.arctan2(v, u)),
        "vertical_direction_deg": np.degrees(np.arctan2(w, np.hypot(u, v))),
        "horizontal_shear_1_s": across,
        "vertical_shear_1_s": upwards,
    }


def smoothed(scans: pd.DataFrame, name: str, window_s: float, at_s: Floats) -> Floats:
    """A column of the scans as a centred moving mean, at other times."""
    known = scans.dropna(subset=["time_s", name])
    window = 1
    if len(known) > 1:
        period_s = max(float(known["time_s"].diff().median()), _SHORTEST_SCAN_S)
        window = round(window_s / period_s)
    odd_window = 2 * (window // 2) + 1
    means = known[name].rolling(odd_window, center=True, min_periods=1).mean()
    return np.asarray(np.interp(at_s, known["time_s"], means))


def usual_samples(scans: pd.DataFrame) -> float:
    """How many samples a scan has, not counting the empty ones."""
    counts = scans["samples"]
    return float(counts[counts > 0].median())
