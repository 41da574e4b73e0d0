"""Simulated scans that are less kind than a careful survey's."""

import functools

import numpy as np

from windtwin._demo.scanner import PARTS, Survey, blade_frame, simulate_scans
from windtwin._demo.turbine import Turbine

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
# How far below the hub the cloud is cut off, in blade lengths.
_CUTS = {"nothing above the root": 0.04, "nothing near the root": 0.15}
_UP = np.array([0, 0, 1])


def _level(angle):
    return np.array([np.cos(angle), np.sin(angle), 0])


def _rod(start, end, radius, rng, count=30_000):
    across = np.linalg.svd([end - start])[2][1:]
    turn = rng.uniform(0, 2 * np.pi, count)
    along = rng.random((count, 1)) * (end - start)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    return start + along + radius * circle @ across


def _clutter(turbine, survey, rng):
    """Trees round the base, and a crane whose boom leans past the hanging blade."""
    length = turbine.blade_length_m
    parts = []
    for angle in rng.uniform(0, 2 * np.pi, 12):
        foot = rng.uniform(0.25, 0.8) * length * _level(angle)
        crown = foot + 0.35 * length * _UP
        parts.append(crown + rng.normal(0, 0.06 * length, (5000, 3)))
    root, _ = blade_frame(turbine, survey)
    side = _level(rng.uniform(0, 2 * np.pi))
    foot = root * [1, 1, 0] + 0.45 * length * side
    top = root + 0.2 * length * side + 0.1 * length * _UP
    parts.append(_rod(foot, top, 0.6, rng))
    parts.append(_rod(top, top - 0.9 * length * _UP, 0.03, rng))
    return np.vstack(parts) + survey.base_m


def _survey(kind, seed, points, rng):
    first_bearing, only_bearing, heading = rng.uniform(0, 360, 3)
    changes = {}
    if kind == "a gap on one side":
        changes["bearings_deg"] = tuple(first_bearing + np.arange(0, 200, 40))
    elif kind == "one place":
        changes["bearings_deg"] = (only_bearing,)
    elif kind == "no hub":
        changes["parts"] = tuple(part for part in PARTS if part not in ("hub", "nacelle"))
    elif kind == "20° off vertical":
        changes["azimuth_deg"] = 160 if seed % 2 else 200
    elif kind == "fine pitch":
        changes["pitch_deg"] = 0.0
    return Survey(points=points, seed=seed, heading_deg=heading, **changes)


@functools.cache
def _scanned(blade_length_m, survey):
    """Half of the kinds spoil the same survey, so it is simulated once."""
    return simulate_scans(Turbine(blade_length_m=blade_length_m), survey)


def unkind_scan(kind, turbine, seed, points=300_000):
    """Points, their scans, and the pitch, for the demo's turbine at the blade length of `turbine`."""
    rng = np.random.default_rng(seed)
    survey = _survey(kind, seed, points, rng)
    cloud, ids = _scanned(turbine.blade_length_m, survey)
    if kind == "no scan ids":
        ids = np.zeros_like(ids)
    elif kind == "anticlockwise":
        cloud = cloud * [-1, 1, 1]
    elif kind in _CUTS:
        height = cloud[:, 2] - survey.base_m[2]
        kept = height < turbine.hub_height_m - turbine.blade_length_m * _CUTS[kind]
        cloud = cloud[kept]
        ids = ids[kept]
    elif kind == "trees and a crane":
        clutter = _clutter(turbine, survey, rng)
        cloud = np.vstack([cloud, clutter])
        ids = np.append(ids, rng.integers(0, ids.max(), len(clutter)))
    return cloud, ids, survey.pitch_deg
