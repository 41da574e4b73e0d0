"""Simulated scans that are less kind than a careful survey's."""

import numpy as np

from windtwin._demo.scanner import PARTS, Survey, blade_frame, simulate_scans


def _clutter(turbine, survey, rng):
    """Trees round the base, and a crane whose boom leans past the hanging blade."""
    length, base = turbine.blade_length_m, np.array(survey.base_m)
    root, _ = blade_frame(turbine, survey)
    parts = []
    for angle in rng.uniform(0, 2 * np.pi, 12):
        foot = rng.uniform(0.25, 0.8) * length * np.array([np.cos(angle), np.sin(angle), 0])
        parts.append(foot + np.array([0, 0, 0.35 * length]) + rng.normal(0, 0.06 * length, (5000, 3)))
    angle = rng.uniform(0, 2 * np.pi)
    side = np.array([np.cos(angle), np.sin(angle), 0])
    foot, top = root * [1, 1, 0] + 0.45 * length * side, root + 0.2 * length * side + [0, 0, 0.1 * length]
    for start, end, radius in ((foot, top, 0.6), (top, top - [0, 0, 0.9 * length], 0.03)):
        across = np.linalg.svd([end - start])[2][1:]
        turn = rng.uniform(0, 2 * np.pi, 30_000)
        parts.append(
            start
            + rng.random((len(turn), 1)) * (end - start)
            + radius * np.c_[np.cos(turn), np.sin(turn)] @ across
        )
    return np.vstack(parts) + base


def unkind_scan(kind, turbine, seed, points=300_000):
    """Points, their scans, and the pitch."""
    rng = np.random.default_rng(seed)
    changes = {
        "a gap on one side": {"bearings_deg": tuple(rng.uniform(0, 360) + np.arange(0, 200, 40))},
        "one place": {"bearings_deg": (rng.uniform(0, 360),)},
        "no hub": {"parts": tuple(set(PARTS) - {"hub", "nacelle"})},
        "20° off vertical": {"azimuth_deg": 180 + 20 * (-1) ** seed},
        "fine pitch": {"pitch_deg": 0.0},
    }.get(kind, {})
    survey = Survey(points=points, seed=seed, heading_deg=rng.uniform(0, 360), **changes)
    cloud, ids = simulate_scans(turbine, survey)
    height = cloud[:, 2] - survey.base_m[2]
    if kind == "no scan ids":
        ids = 0 * ids
    if kind == "anticlockwise":
        cloud = cloud * [-1, 1, 1]
    if kind in ("nothing above the root", "nothing near the root"):
        kept = height < turbine.hub_height_m - turbine.blade_length_m * (0.04 if "above" in kind else 0.15)
        cloud, ids = cloud[kept], ids[kept]
    if kind == "trees and a crane":
        more = _clutter(turbine, survey, rng)
        cloud, ids = np.vstack([cloud, more]), np.r_[ids, rng.integers(0, ids.max(), len(more))]
    return cloud, ids, survey.pitch_deg


KINDS = (
    "no scan ids",
    "a gap on one side",
    "one place",
    "no hub",
    "nothing above the root",
    "nothing near the root",
    "20° off vertical",
    "fine pitch",
    "anticlockwise",
    "trees and a crane",
)
