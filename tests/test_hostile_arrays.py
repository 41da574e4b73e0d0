"""Whatever array reaches the engine, the call raises a Python error or returns."""

import contextlib
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest

from windtwin import aero, control, fatigue, inflow, scan, sensing, structure
from windtwin._demo.operation import AIR, CONTROLLER
from windtwin._demo.scanner import Survey, simulate_scans
from windtwin._demo.turbine import Turbine

pytestmark = pytest.mark.filterwarnings("ignore")
TURBINE, ANGLES, SPAN = Turbine(), np.linspace(-180, 180, 73), np.linspace(0, 40, 9)
POLAR = aero.Polar(ANGLES, np.sin(np.radians(2 * ANGLES)), 0.01 + np.sin(np.radians(ANGLES)) ** 2, 0 * ANGLES)
SHORT = aero.Polar(*(values[32:41] for values in vars(POLAR).values()))
ROTOR = aero.Rotor(
    span_m=SPAN,
    chord_m=3 - SPAN / 20,
    twist_deg=10 - SPAN / 4,
    prebend_m=0 * SPAN,
    polars=[POLAR] * 9,
    hub_radius_m=1,
    hub_height_m=70,
)
SIGNAL = np.random.default_rng(0).normal(size=400)
SENSORS = [
    sensing.Sensor(name=f"{axis}{z}", kind="displacement", axis=axis, z_m=z)
    for axis in "xy"
    for z in (30, 60)
]
POINTS, IDS = simulate_scans(TURBINE, Survey(points=60_000))
SHEET = scan.DataSheet(blade_length_m=40, hub_radius_m=1.4, shaft_tilt_deg=5, precone_deg=2.5)
LIDAR = np.column_stack(
    [
        np.arange(2000) / 100,
        *np.random.default_rng(1).uniform(-20, 20, (2, 2000)),
        np.full((2000, 2), [100, 8]),
    ]
)


def hostile(array):
    yield array[:0]
    yield array[:1]
    yield array[:-1]
    yield array[::-1]
    yield array[None]
    yield np.float64(1)
    yield 0 * array
    for value in (np.nan, np.inf, -1e308):
        yield np.full(array.shape, value)
        yield np.where(np.arange(array.size).reshape(array.shape) == array.size // 2, value, array)


def variants(value):
    """Copies in which one array or number, however deep, is hostile."""
    if isinstance(value, np.ndarray):
        yield from hostile(value.astype(float))
    elif isinstance(value, float | int) and not isinstance(value, bool):
        yield from (np.nan, np.inf, -1, 0, 1e300)
    elif is_dataclass(value):
        for field in fields(value):
            yield from (replace(value, **{field.name: each}) for each in variants(getattr(value, field.name)))
    elif isinstance(value, list | tuple) and value:
        yield from ([each, *value[1:]] for each in variants(value[0]))


def read_only(value):
    return np.broadcast_to(value, value.shape) if isinstance(value, np.ndarray) else value


def expand(tower, signal, step, z):
    signals = {sensor.name: SIGNAL[::-1] for sensor in SENSORS} | {"x30": signal}
    return sensing.Expander(tower, SENSORS, z_m=z).equivalent_loads_knm(signals, step, trim_s=1)


def lidar(rows, radius):
    table = pd.DataFrame(
        rows, columns=["time_s", "azimuth_deg", "elevation_deg", "range_m", "line_of_sight_m_s"]
    )
    return inflow.reconstruct_wind(
        table, rotor_radius_m=radius, hub_height_m=70, grid_points=5
    ).field.speed_m_s


CALLS = {
    "loads": (fatigue.damage_equivalent_load, SIGNAL, np.array([3.0, 4.5]), 600.0),
    "matrix": (lambda x, edges: fatigue.count_cycles(x).matrix(edges)[0], SIGNAL, np.arange(12.0)),
    "outline": (lambda xy: aero.Airfoil.from_outline("", xy).upper, aero.naca("4418").outline),
    "rotation": (
        lambda p, r: aero.correct_for_rotation(p, radius_ratio=r, chord_ratio=0.2, tip_speed_ratio=8).cl,
        SHORT,
        0.3,
    ),
    "full circle": (lambda p, drag: aero.extend_to_full_circle(p, drag).cl, SHORT, 1.3),
    "rotor": (
        lambda r, wind: aero.rotor_loads(r, AIR, wind_m_s=wind, rotor_rpm=15, pitch_deg=0).thrust_kn,
        ROTOR,
        9.0,
    ),
    "curves": (
        lambda *a: control.steady_curves(*a[:4], turbulence_intensity=a[4]),
        ROTOR,
        CONTROLLER,
        AIR,
        np.array([5.0, 14]),
        0.0,
    ),
    "modes": (
        lambda s, n, z: structure.find_modes(s, n, z_m=z)[0].frequency_hz,
        TURBINE.structure(),
        3,
        SPAN,
    ),
    "static": (
        lambda z, q: structure.static_response(TURBINE.structure(), line_z_m=z, line_load_kn_m=q).moment_knm,
        SPAN,
        SPAN,
    ),
    "expansion": (lambda *a: expand(TURBINE.structure(), *a), SIGNAL, 0.1, SPAN),
    "blade": (
        lambda points, sheet: (
            scan.reconstruct_blade(
                scan.Cloud.from_points(points, IDS[: len(points)]), sheet, TURBINE.airfoils, pitch_deg=86
            ).chord_m
        ),
        POINTS,
        SHEET,
    ),
    "lidar": (lidar, LIDAR, 40.0),
}


@pytest.mark.parametrize("name", CALLS)
def test_hostile_arguments(name):
    call, *arguments = CALLS[name]
    assert np.isfinite(np.asarray(call(*map(read_only, arguments)))).all()
    for k, argument in enumerate(arguments):
        for variant in variants(argument):
            with contextlib.suppress(ValueError, TypeError, OverflowError):
                result = call(*arguments[:k], variant, *arguments[k + 1 :])
                assert np.isfinite(np.asarray(result)).all(), (k, variant)
