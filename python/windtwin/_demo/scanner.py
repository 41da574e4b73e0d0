"""Terrestrial scans of a parked turbine, from a ring of places round it.

A surface is seen where it faces the scanner, the more densely the nearer and squarer it is. Parts do not
hide each other. The blades bend differently in each scan, and sag under their weight.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from windtwin._demo.turbine import Turbine
from windtwin._types import Floats

PARTS = ("blade", "upper blades", "hub", "nacelle", "tower", "ground")


@dataclass(frozen=True, kw_only=True)
class Survey:
    pitch_deg: float = 86.0
    azimuth_deg: float = 182.0  # of the scanned blade; 180 is straight down
    heading_deg: float = 35.0  # of downwind, anticlockwise from x
    bearings_deg: tuple[float, ...] = tuple(range(10, 360, 40))  # of the scanner's places, from downwind
    points: int = 900_000
    noise_m: float = 0.003
    sway_ratio: float = 0.001  # the deviation of the tip between scans, over the blade's length
    sag_ratio: float = 0.008  # the tip of a level blade, likewise
    parts: tuple[str, ...] = PARTS
    base_m: tuple[float, float, float] = (431_250.0, 5_402_730.0, 212.0)
    seed: int = 1


def _turn(axes: str, *degrees: float) -> Floats:
    return np.asarray(Rotation.from_euler(axes, degrees, degrees=True).as_matrix()).reshape(3, 3)


def blade_frame(turbine: Turbine, survey: Survey, blade: int = 0) -> tuple[Floats, Floats]:
    """A blade's root from the tower's base, and its axes at zero pitch as columns."""
    shaft = _turn("ZY", survey.heading_deg, turbine.shaft_tilt_deg)
    apex = (
        np.array([0, 0, turbine.hub_height_m]) - turbine.overhang_m * _turn("ZY", survey.heading_deg, 0)[:, 0]
    )
    axes = shaft @ _turn("XY", survey.azimuth_deg + 120 * blade, -turbine.precone_deg)
    return apex + turbine.hub_radius_m * axes[:, 2], axes


def _revolved(radius: Floats, z: Floats, sides: int = 120) -> Floats:
    angle = np.linspace(0, -2 * np.pi, sides + 1) + np.pi / 4
    x, y = np.outer(radius, np.cos(angle)), np.outer(radius, np.sin(angle))
    return np.stack([x, y, np.broadcast_to(z[:, None], x.shape)], axis=-1)


def _fixed_parts(turbine: Turbine, survey: Survey) -> dict[str, Floats]:
    length = turbine.blade_length_m
    root, axes = blade_frame(turbine, survey)
    apex = root - turbine.hub_radius_m * axes[:, 2]
    along_shaft = _turn("ZY", survey.heading_deg, turbine.shaft_tilt_deg + 90)
    z, arc = np.linspace(0, turbine.tower_height_m, 40), np.linspace(0, np.pi, 30)
    hub = _revolved(1.1 * turbine.hub_radius_m * np.sin(arc), -1.3 * turbine.hub_radius_m * np.cos(arc))
    nacelle = _revolved(length * np.array([0, 0.06, 0.06, 0]), length * np.array([0.04, 0.04, 0.24, 0.24]), 4)
    return {
        "hub": hub @ along_shaft.T + apex,
        "nacelle": nacelle @ along_shaft.T + apex,
        "tower": _revolved(turbine.tower_radius_m(z), z),
        "ground": _revolved(np.linspace(0.5, 0.05, 10) * length, np.zeros(10)),
    }


def _scan(mesh: Floats, scanner: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Points on a grid of quadrilaterals whose outside is on the right of its rows."""
    normal = np.cross(mesh[1:, 1:] - mesh[:-1, :-1], mesh[:-1, 1:] - mesh[1:, :-1])
    ray = scanner - mesh[:-1, :-1]
    solid_angle = np.maximum(np.sum(normal * ray, axis=-1), 0) / np.linalg.norm(ray, axis=-1) ** 3
    hits = rng.multinomial(count, solid_angle.ravel() / solid_angle.sum())
    i, j = np.divmod(np.repeat(np.arange(hits.size), hits), solid_angle.shape[1])
    a, b = rng.random((2, count, 1))
    near, far = mesh[i, j] * (1 - b) + mesh[i, j + 1] * b, mesh[i + 1, j] * (1 - b) + mesh[i + 1, j + 1] * b
    return np.asarray(near * (1 - a) + far * a)


def simulate_scans(turbine: Turbine, survey: Survey) -> tuple[Floats, NDArray[np.int64]]:
    """Points in map coordinates, and each one's scan."""
    rng = np.random.default_rng(survey.seed)
    length = turbine.blade_length_m
    span = np.linspace(0, length, 161)
    surface, bent = turbine.surface(span), (span[:, None, None] / length) ** 2.5 * length
    fixed = _fixed_parts(turbine, survey)
    shares = {"blade": 0.6, "upper blades": 0.1, "hub": 0.01, "nacelle": 0.02, "tower": 0.13, "ground": 0.04}
    scans = []
    for bearing in np.radians(np.add(survey.bearings_deg, survey.heading_deg)):
        scanner = np.array([np.cos(bearing), np.sin(bearing), 0]) * rng.uniform(0.65, 1) * length + [
            0,
            0,
            1.6,
        ]
        meshes = list(fixed.items())
        for blade in range(3):
            root, axes = blade_frame(turbine, survey, blade)
            axes = axes @ _turn("ZY", -survey.pitch_deg, 0)
            sag = -survey.sag_ratio * axes[2] * (blade > 0)
            flex = (sag + survey.sway_ratio * rng.normal(size=3)) * [1, 0.25, 0]
            meshes.append(("upper blades" if blade else "blade", (surface + bent * flex) @ axes.T + root))
        count = survey.points / len(survey.bearings_deg)
        points = np.vstack(
            [_scan(m, scanner, round(count * shares[n]), rng) for n, m in meshes if n in survey.parts]
        )
        ray = (points - scanner) / np.linalg.norm(points - scanner, axis=1, keepdims=True)
        stray = rng.random(len(points)) < 0.005
        error = rng.normal(0, survey.noise_m, len(points)) + stray * rng.exponential(0.3, len(points))
        scans.append(points + error[:, None] * ray + survey.base_m)
    return np.vstack(scans), np.repeat(np.arange(len(scans)), [len(scan) for scan in scans])
