"""From a lidar's samples to a wind field."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.ndimage import gaussian_filter, map_coordinates

import windtwin
from support import rms, shared_project
from windtwin import InputError, InputWarning, io
from windtwin.dynamics import Turbulence
from windtwin.inflow import WindField, add_turbulence, axial_induction, reconstruct_wind

RADIUS_M = 40
HUB_M = 70
RANGE_M = 80
RATE_HZ = 312


def rosette(time):
    """The beam's direction at each instant: upwind, left and up. It repeats every two seconds."""
    beam = 0.25 * (np.exp(2j * np.pi * 6.5 * time) + np.exp(-2j * np.pi * 3.5 * time))
    return np.sqrt(1 - np.abs(beam) ** 2), beam.real, beam.imag


def frozen_wind(field, time, upwind, y, z):
    """u, v and w in a periodic field that travels downwind unchanged."""
    step = (time + upwind / field.speed_m_s) / field.time_step_s
    row = np.interp(z, field.z_m, np.arange(len(field.z_m)))
    column = np.interp(y, field.y_m, np.arange(len(field.y_m)))
    places = np.broadcast_arrays(step, row, column)
    return [map_coordinates(field.velocity_m_s[..., k], places, order=1, mode="grid-wrap") for k in range(3)]


@pytest.fixture(scope="module")
def truth():
    """Kaimal turbulence of 12 % about 10 m/s, with a shear exponent of 0.2."""
    return Turbulence(10.0, 0.12, seed=1).field(hub_height_m=HUB_M, radius_m=RADIUS_M, shear_exponent=0.2)


@pytest.fixture(scope="module")
def samples(truth):
    """Five minutes of that wind behind an induction of 0.3, with 0.1 m/s of noise and a fifth of blade hits."""
    random = np.random.default_rng(0)
    time = np.arange(0, 300, 1 / RATE_HZ)
    ahead, left, up = rosette(time)
    upwind = RANGE_M * ahead
    u, v, w = frozen_wind(truth, time, upwind, RANGE_M * left, HUB_M + RANGE_M * up)
    slowed = u * (1 - 0.3 * (1 - upwind / np.hypot(upwind, RADIUS_M)))
    speed = slowed * ahead - v * left - w * up + random.normal(0, 0.1, len(time))
    is_blade = random.random(len(time)) < 0.2
    speed[is_blade] = random.uniform(0, 2, is_blade.sum())
    return pd.DataFrame(
        {
            "time_s": time,
            "azimuth_deg": np.degrees(np.arctan2(left, ahead)),
            "elevation_deg": np.degrees(np.arcsin(up)),
            "range_m": RANGE_M,
            "line_of_sight_m_s": speed,
        }
    )


@pytest.fixture(scope="module")
def reconstruction(samples):
    return reconstruct_wind(
        samples, rotor_radius_m=RADIUS_M, hub_height_m=HUB_M, induction=0.3, grid_points=21
    )


def test_a_turbulent_field_is_recovered(truth, reconstruction):
    field = reconstruction.field
    steps = np.arange(400, 6000, 10)  # from 20 s, when measured air has reached the rotor
    y, z = np.meshgrid(field.y_m, field.z_m)
    inside = np.hypot(y, z - HUB_M) <= RADIUS_M
    true_u, _, _ = frozen_wind(truth, field.time_s[steps, None], 0.0, y[inside], z[inside])
    found_u = field.velocity_m_s[steps][:, inside, 0]
    gusts = true_u - true_u.mean(axis=0)

    rotor_mean_error = field.rotor_mean(RADIUS_M)[steps] - true_u.mean(axis=1)
    assert rms(rotor_mean_error) < 0.055
    assert abs(rotor_mean_error.mean()) < 0.02
    assert rms(found_u - true_u) < 0.42 * rms(gusts)
    true_shear = np.polyfit(np.log(z[inside] / HUB_M), np.log(true_u.mean(axis=0)), 1)[0]
    assert reconstruction.scans["shear_exponent"].mean() == pytest.approx(true_shear, abs=0.005)
    assert reconstruction.dropped_share == pytest.approx(0.2, abs=0.005)


def test_results_show_themselves(reconstruction):
    assert len(repr(reconstruction)) < 200
    assert "array" in repr(reconstruction.field)
    axes = reconstruction.plot(Figure().subplots(3))
    assert axes[0].get_ylabel() == "Wind (m/s)"
    assert reconstruction.field.plot(Figure().subplots()).get_ylabel() == "Height (m)"


def test_induction_follows_momentum_theory(whole):
    wind = np.array([8.0, 20.0])
    factor = axial_induction(replace(whole, wind_speed_scale=1.2))(wind)
    dynamic_force_kn = 0.5e-3 * whole.air.density_kg_m3 * np.pi * whole.rotor.radius_m**2 * wind**2
    np.testing.assert_allclose(4 * factor * (1 - factor) * dynamic_force_kn, whole.curves(wind)["thrust_kn"])


def test_induction_may_be_a_function_of_the_free_wind(samples):
    minute = samples.query("time_s < 60")
    sizes = {"rotor_radius_m": RADIUS_M, "hub_height_m": HUB_M, "grid_points": 5}
    constant = reconstruct_wind(minute, induction=0.3, **sizes)
    varying = reconstruct_wind(minute, induction=lambda wind: np.full_like(wind, 0.3), **sizes)
    pd.testing.assert_frame_equal(varying.scans, constant.scans)


def spinner_export(folder, seconds):
    """A wind of 8 m/s from 6° with a shear of 0.25 and a gust that is at the rotor at 30 s; a third are blade hits."""
    time = np.arange(0, seconds, 1 / RATE_HZ)
    ahead, left, up = rosette(time)
    arrival = time + RANGE_M * ahead / 8.2
    gust = 2 * np.exp(-(((arrival - 30) / 3) ** 2))
    u = (8 + gust) * (1 + RANGE_M * up / HUB_M) ** 0.25
    speed = u * (ahead - np.tan(np.radians(6)) * left)
    speed[np.random.default_rng(0).random(len(time)) < 0.34] = 0.6
    index = np.arange(len(time))
    useless_stamp = 1.5e18
    columns = np.broadcast_arrays(index, useless_stamp, speed, 1, 1, 1, up, -left, RANGE_M, RANGE_M, RANGE_M)
    np.savetxt(folder / "a.txt", np.column_stack(columns), "%.6g", "\t")
    return folder / "a.txt"


def test_a_spinner_export_with_useless_stamps_and_unflagged_blade_hits(tmp_path):
    path = spinner_export(tmp_path, 40)
    with pytest.raises(InputError, match="sample_rate_hz"):
        io.read_lidar(path)
    samples = io.read_lidar(path, sample_rate_hz=RATE_HZ)
    result = reconstruct_wind(samples, rotor_radius_m=RADIUS_M, hub_height_m=HUB_M)
    before_the_gust = result.scans.iloc[:6].mean()
    parameters = before_the_gust[["speed_m_s", "direction_deg", "shear_exponent"]]
    np.testing.assert_allclose(parameters, [8, 6, 0.25], rtol=0.01)

    field = result.field
    hub = field.at([0, 0, HUB_M])
    assert field.time_s[hub.argmax()] == pytest.approx(30, abs=0.25)
    assert hub.max() == pytest.approx(10, abs=0.25)
    plane = field.velocity_m_s[300]
    np.testing.assert_allclose(plane[:, 0, 0], 8 * (field.z_m / HUB_M) ** 0.25, rtol=0.02)
    u, v, _ = plane[15, 15]
    assert v / u == pytest.approx(np.tan(np.radians(6)), abs=0.01)


def test_long_gaps_are_reported_and_added_turbulence_keeps_what_was_measured(tmp_path):
    samples = io.read_lidar(spinner_export(tmp_path, 60), sample_rate_hz=RATE_HZ)
    samples = samples.query("time_s < 35 or time_s > 50")
    with pytest.warns(InputWarning, match="no wind from 35 s to 50 s"):
        field = reconstruct_wind(samples, rotor_radius_m=RADIUS_M, hub_height_m=HUB_M, grid_points=16).field
    noise = np.random.default_rng(0).normal(size=field.velocity_m_s.shape).astype(np.float32)
    generated = replace(field, velocity_m_s=gaussian_filter(noise, (20, 0.5, 0.5, 0)))
    rough = add_turbulence(field, generated)
    assert rms(rough.rotor_mean(RADIUS_M) - field.rotor_mean(RADIUS_M)) < 0.1
    assert rough.velocity_m_s[..., 2].std() > 0.1


@pytest.fixture
def ramp():
    velocity = np.zeros((500, 4, 3, 3), np.float32)
    velocity[..., 0] = np.arange(6000).reshape(500, 4, 3) / 600
    y = np.array([-70.0, 0, 70])
    z = np.array([5.0, 55, 105, 155])
    return WindField(velocity_m_s=velocity, y_m=y, z_m=z, time_step_s=0.1, hub_height_m=90, speed_m_s=10)


def test_a_wind_file_is_read_back_by_us_and_by_weio(ramp, tmp_path):
    from weio.turbsim_file import TurbSimFile

    path = tmp_path / "a.bts"
    data = b"".join(ramp.bts())
    path.write_bytes(data)
    ours = WindField.read_bts(path).velocity_m_s
    np.testing.assert_allclose(ours[:500], ramp.velocity_m_s, atol=1e-4)
    np.testing.assert_allclose(TurbSimFile(str(path))["u"].transpose(1, 3, 2, 0), ours, atol=1e-4)

    # InflowWind shows a file that is not periodic earlier, by half its width over its speed.
    path.write_bytes(b"\x07" + data[1:])
    assert WindField.read_bts(path).time_s[200] == pytest.approx(13)


@pytest.mark.parametrize(("radius_m", "seconds", "lowest_m"), [(64, 40, 6), (60, 49.9, 6), (60, 40, 4)])
def test_a_field_must_cover_the_turbine_and_the_run(ramp, radius_m, seconds, lowest_m):
    ramp.require_cover(60, 45, 6)
    with pytest.raises(InputError, match="needs"):
        ramp.require_cover(radius_m, seconds, lowest_m)


def test_a_file_of_turbsims_with_tower_points(shared):
    field = WindField.read_bts(shared / "public/wind/TurbSim_WithTwr.bts")
    assert field.velocity_m_s[4, 0, 2, 0] == pytest.approx(7.4867466)


def test_the_stage_and_its_report(samples, tmp_path):
    with_a_gap = samples.query("time_s < 20 or 35 < time_s < 50")
    with_a_gap.to_parquet(tmp_path / "lidar.parquet")
    (tmp_path / "project.toml").write_text(f"""
        [turbine]
        rotor_diameter_m = {2 * RADIUS_M}
        hub_height_m = {HUB_M}
        [lidar]
        files = "lidar.parquet"
        axial_induction = 0.3
        grid_points = 9
    """)
    out = windtwin.run(tmp_path / "project.toml", tmp_path / "out")
    field = WindField.read_bts(out / "inflow.bts")
    wind = pd.read_csv(out / "inflow_wind.csv")
    from_the_file = np.interp(wind["time_s"], field.time_s, field.rotor_mean(RADIUS_M))
    np.testing.assert_allclose(wind["rotor_mean_m_s"], from_the_file, atol=1e-3)
    assert "across 1 long gap." in (out / "report.html").read_text("utf-8")


def reference_error(shared, field):
    """Of the rotor-mean wind, in m/s RMS."""
    truth = pd.read_csv(shared / "lidar/truth_wind.csv").query("20 <= time_s <= 320")
    found = np.interp(truth["time_s"], field.time_s, field.rotor_mean(63.46))
    return rms(found - truth["rotor_mean_m_s"])


def inflow(project, folder):
    return WindField.read_bts(windtwin.run(project, folder, "inflow") / "inflow.bts")


def test_the_reference_lidar(shared, tmp_path):
    field = inflow(shared / "lidar/project.toml", tmp_path)
    assert reference_error(shared, field) < 0.05
    summary = json.loads((tmp_path / "inflow.json").read_text())
    assert summary["shear_exponent"] == pytest.approx(0.16, abs=0.005)
    assert summary["dropped_share"] == pytest.approx(0.21, abs=0.03)
    assert np.abs(np.diff(field.velocity_m_s[..., 0], axis=2)).max() < 3  # no seam


def test_induction_from_the_thrust_curve(shared, tmp_path):
    project = shared_project(shared / "lidar/project.toml", tmp_path, without="axial_induction")
    with pytest.raises(InputError, match="axial_induction"):
        inflow(project, tmp_path)
    model = f'[model]\nopenfast = "{shared.as_posix()}/rotor/deck/NREL-2p8-127.fst"\n'
    project.write_text(project.read_text() + "grid_points = 15\n" + model)
    # The reference has a fixed factor of 0.3, which is more than the turbine's own above rated wind.
    assert 0.03 < reference_error(shared, inflow(project, tmp_path)) < 0.2


@pytest.mark.skipif(not shutil.which("turbsim"), reason="TurbSim is not on PATH")
def test_real_turbsim_fills_in_the_small_scales(shared, tmp_path):
    field = inflow(
        shared_project(shared / "lidar/project.toml", tmp_path, more="turbulence_seed = 4"), tmp_path
    )
    assert reference_error(shared, field) < 0.1
    assert 0.2 < field.velocity_m_s[..., 2].std() < 1
