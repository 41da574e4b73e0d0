"""Terrestrial scans of a parked turbine, from a ring of places round it.

A surface is seen where it faces the scanner, the more densely the nearer and squarer it is. Parts do not
hide each other. The blades bend differently in each scan, and sag under their weight.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from windtwin._demo.turbine import Turbine
from windtwin._types import Floats

# Each part's share of the points. There are two upper blades.
_SHARES = {"blade": 0.6, "upper blades": 0.1, "hub": 0.01, "nacelle": 0.02, "tower": 0.13, "ground": 0.04}
PARTS = tuple(_SHARES)

_SCANNER_HEIGHT_M = 1.6  # on a tripod
_SCANNER_DISTANCES = (0.65, 1)  # from the tower, over the blade's length
_SPAN_NODES = 161
_BENDING_EXPONENT = 2.5  # deflection goes as this power of the span, near a blade's first mode
_FLEXIBILITY = (1, 0.25, 0)  # flapwise, edgewise and along the span
_STRAY_SHARE = 0.005  # of the returns, which come from behind the surface
_STRAY_DEPTH_M = 0.3  # on average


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
    downwind = _turn("ZY", survey.heading_deg, 0)[:, 0]
    apex = np.array([0, 0, turbine.hub_height_m]) - turbine.overhang_m * downwind
    axes = shaft @ _turn("XY", survey.azimuth_deg + 120 * blade, -turbine.precone_deg)
    return apex + turbine.hub_radius_m * axes[:, 2], axes


def _revolved(radius: Floats, z: Floats, sides: int = 120) -> Floats:
    """A mesh of revolution about z."""
    angle = np.linspace(0, -2 * np.pi, sides + 1) + np.pi / 4
    x = np.outer(radius, np.cos(angle))
    y = np.outer(radius, np.sin(angle))
    return np.stack([x, y, np.broadcast_to(z[:, None], x.shape)], axis=-1)


def _fixed_parts(turbine: Turbine, survey: Survey) -> dict[str, Floats]:
    length = turbine.blade_length_m
    root, axes = blade_frame(turbine, survey)
    apex = root - turbine.hub_radius_m * axes[:, 2]
    along_shaft = _turn("ZY", survey.heading_deg, turbine.shaft_tilt_deg + 90)
    z = np.linspace(0, turbine.tower_height_m, 40)
    arc = np.linspace(0, np.pi, 30)
    hub = _revolved(1.1 * turbine.hub_radius_m * np.sin(arc), -1.3 * turbine.hub_radius_m * np.cos(arc))
    box_radius = length * np.array([0, 0.06, 0.06, 0])
    box_ends = length * np.array([0.04, 0.04, 0.24, 0.24])
    nacelle = _revolved(box_radius, box_ends, sides=4)
    return {
        "hub": hub @ along_shaft.T + apex,
        "nacelle": nacelle @ along_shaft.T + apex,
        "tower": _revolved(turbine.tower_radius_m(z), z),
        "ground": _revolved(np.linspace(0.5, 0.05, 10) * length, np.zeros(10)),
    }


def _scan(mesh: Floats, scanner: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Points on a grid of quadrilaterals whose outside is on the right of its rows."""
    diagonal = mesh[1:, 1:] - mesh[:-1, :-1]
    other_diagonal = mesh[:-1, 1:] - mesh[1:, :-1]
    normal = np.cross(diagonal, other_diagonal)
    ray = scanner - mesh[:-1, :-1]
    facing = np.maximum(np.sum(normal * ray, axis=-1), 0)
    solid_angle = facing / np.linalg.norm(ray, axis=-1) ** 3
    hits = rng.multinomial(count, solid_angle.ravel() / solid_angle.sum())
    cells = np.repeat(np.arange(hits.size), hits)
    row, column = np.divmod(cells, solid_angle.shape[1])
    across, along = rng.random((2, count, 1))
    near = mesh[row, column] * (1 - along) + mesh[row, column + 1] * along
    far = mesh[row + 1, column] * (1 - along) + mesh[row + 1, column + 1] * along
    return np.asarray(near * (1 - across) + far * across)


def _bent_blades(
    turbine: Turbine, survey: Survey, surface: Floats, rng: np.random.Generator
) -> Iterator[tuple[str, Floats]]:
    """The three blades' meshes during one scan, each with its part's name."""
    length = turbine.blade_length_m
    span = surface[:, :1, 2:]
    shape = (span / length) ** _BENDING_EXPONENT * length
    for blade in range(3):
        root, axes = blade_frame(turbine, survey, blade)
        axes = axes @ _turn("ZY", -survey.pitch_deg, 0)
        tip = survey.sway_ratio * rng.normal(size=3)
        if blade > 0:
            tip -= survey.sag_ratio * axes[2]
        bent = surface + shape * (tip * _FLEXIBILITY)
        yield "upper blades" if blade else "blade", bent @ axes.T + root


def _with_range_errors(points: Floats, scanner: Floats, noise_m: float, rng: np.random.Generator) -> Floats:
    ray = points - scanner
    ray /= np.linalg.norm(ray, axis=1, keepdims=True)
    is_stray = rng.random(len(points)) < _STRAY_SHARE
    error = rng.normal(0, noise_m, len(points))
    error += is_stray * rng.exponential(_STRAY_DEPTH_M, len(points))
    return np.asarray(points + error[:, None] * ray)


def simulate_scans(turbine: Turbine, survey: Survey) -> tuple[Floats, NDArray[np.int64]]:
    """Points in map coordinates, and each one's scan."""
    rng = np.random.default_rng(survey.seed)
    length = turbine.blade_length_m
    surface = turbine.surface(np.linspace(0, length, _SPAN_NODES))
    fixed = _fixed_parts(turbine, survey)
    points_a_scan = survey.points / len(survey.bearings_deg)
    scans = []
    for bearing in np.radians(np.add(survey.bearings_deg, survey.heading_deg)):
        direction = np.array([np.cos(bearing), np.sin(bearing), 0])
        scanner = direction * rng.uniform(*_SCANNER_DISTANCES) * length
        scanner[2] = _SCANNER_HEIGHT_M
        meshes = [*fixed.items(), *_bent_blades(turbine, survey, surface, rng)]
        seen = []
        for part, mesh in meshes:
            if part in survey.parts:
                seen.append(_scan(mesh, scanner, round(points_a_scan * _SHARES[part]), rng))
        points = _with_range_errors(np.vstack(seen), scanner, survey.noise_m, rng)
        scans.append(points + survey.base_m)
    sizes = [len(scan) for scan in scans]
    return np.vstack(scans), np.repeat(np.arange(len(scans)), sizes)
