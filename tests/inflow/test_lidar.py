import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import gaussian_filter

import windtwin
from support import refusal, rms, shared_project
from windtwin import InputError, InputWarning, io
from windtwin.inflow import (
    WindField,
    add_turbulence,
    reconstruct_wind,
    section_deflection,
    without_revolution_mean,
)

DECK = '[model]\nopenfast = "{}/rotor/deck/NREL-2p8-127.fst"\n'


def rotor_mean_error(shared, out):
    truth, field = (
        pd.read_csv(shared / "lidar/truth_wind.csv").query("20 <= time_s <= 320"),
        WindField.read_bts(out / "inflow.bts"),
    )
    return rms(np.interp(truth["time_s"], field.time_s, field.rotor_mean(63.46)) - truth["rotor_mean_m_s"])


def test_the_reference_lidar(shared, tmp_path):
    from weio.turbsim_file import TurbSimFile

    windtwin.run(shared / "lidar/project.toml", tmp_path, "inflow")
    assert rotor_mean_error(shared, tmp_path) < 0.07
    summary = json.loads((tmp_path / "inflow.json").read_text())
    assert [summary["shear_exponent"], summary["dropped_share"]] == pytest.approx([0.16, 0.21], abs=0.03)
    ours, theirs = WindField.read_bts(tmp_path / "inflow.bts"), TurbSimFile(str(tmp_path / "inflow.bts"))
    np.testing.assert_allclose(theirs["u"].transpose(1, 3, 2, 0), ours.velocity_m_s, atol=1e-4)
    assert np.abs(np.diff(ours.velocity_m_s[..., 0], axis=2)).max() < 3  # no seam


def test_induction_from_the_thrust_curve(shared, tmp_path):
    project = shared_project(shared / "lidar/project.toml", tmp_path, without="axial_induction")
    assert "axial_induction" in refusal("inflow", project, "--out", tmp_path)
    project.write_text(project.read_text() + DECK.format(shared.as_posix()))
    windtwin.run(project, tmp_path, "inflow")
    # The reference has a fixed factor of 0.3, which is more than the turbine's own above rated wind.
    assert 0.03 < rotor_mean_error(shared, tmp_path) < 0.2


def rosette(seconds=40):
    """A wind of 8 m/s from 6° with a shear of 0.25 and a gust that is at the rotor at 30 s; a third are blade hits."""
    time = np.arange(0, seconds, 1 / 312)
    beam = 0.25 * (np.exp(2j * np.pi * 6.5 * time) + np.exp(-2j * np.pi * 3.5 * time))
    ahead, left, up = np.sqrt(1 - np.abs(beam) ** 2), beam.real, beam.imag
    u = (8 + 2 * np.exp(-(((time + 80 * ahead / 8.2 - 30) / 3) ** 2))) * ((70 + 80 * up) / 70) ** 0.25
    speed = u * (ahead - np.tan(np.radians(6)) * left)
    speed = np.where(np.random.default_rng(0).random(len(time)) < 0.34, 0.6, speed)
    return np.c_[
        np.arange(len(time)),
        np.full(len(time), 1.5e18),
        speed,
        np.ones((len(time), 3)),
        up,
        -left,
        np.full((len(time), 3), 80),
    ]


def spinner_samples(tmp_path, rows):
    np.savetxt(tmp_path / "a.txt", rows, "%.6g", "\t")
    return io.read_lidar(tmp_path / "a.txt", sample_rate_hz=312)


def test_a_spinner_export_with_useless_stamps_and_unflagged_blade_hits(tmp_path):
    result = reconstruct_wind(spinner_samples(tmp_path, rosette()), rotor_radius_m=40, hub_height_m=70)
    steady = result.scans.iloc[:6]
    np.testing.assert_allclose(
        steady[["speed_m_s", "direction_deg", "shear_exponent"]].mean(), [8, 6, 0.25], rtol=0.01
    )
    hub = result.field.at([0, 0, 70])
    assert (result.field.time_s[hub.argmax()], hub.max()) == pytest.approx((30, 10), abs=0.25)
    np.testing.assert_allclose(
        result.field.velocity_m_s[300, :, 0, 0], 8 * (result.field.z_m / 70) ** 0.25, rtol=0.02
    )
    assert result.field.velocity_m_s[300, 15, 15, 1] / result.field.velocity_m_s[
        300, 15, 15, 0
    ] == pytest.approx(0.105, abs=0.01)
    with pytest.raises(InputError, match="sample_rate_hz"):
        io.read_lidar(tmp_path / "a.txt")


def test_long_gaps_are_reported_and_added_turbulence_keeps_what_was_measured(tmp_path):
    samples = spinner_samples(tmp_path, rosette(60))
    with pytest.warns(InputWarning, match="no wind from 35 s to 50 s"):
        field = reconstruct_wind(
            samples.query("time_s < 35 or time_s > 50"), rotor_radius_m=40, hub_height_m=70, grid_points=16
        ).field
    noise = np.random.default_rng(0).normal(size=field.velocity_m_s.shape).astype(np.float32)
    smooth = gaussian_filter(noise, (20, 0.5, 0.5, 0))
    rough = add_turbulence(field, replace(field, velocity_m_s=smooth))
    assert rms(rough.rotor_mean(40) - field.rotor_mean(40)) < 0.1 < rough.velocity_m_s[..., 2].std()


@pytest.mark.skipif(not shutil.which("turbsim"), reason="TurbSim is not on PATH")
def test_real_turbsim_fills_in_the_small_scales(shared, tmp_path):
    windtwin.run(
        shared_project(shared / "lidar/project.toml", tmp_path, more="turbulence_seed = 4"),
        tmp_path,
        "inflow",
    )
    assert rotor_mean_error(shared, tmp_path) < 0.1
    assert 0.2 < WindField.read_bts(tmp_path / "inflow.bts").velocity_m_s[..., 2].std() < 1


def test_wind_files(shared, tmp_path):
    field = WindField.read_bts(shared / "public/wind/TurbSim_WithTwr.bts")
    assert field.velocity_m_s[4, 0, 2, 0] == pytest.approx(7.4867466)
    velocity = np.zeros((500, 4, 3, 3), np.float32)
    velocity[..., 0] = np.arange(6000).reshape(500, 4, 3) / 600
    made = WindField(
        velocity_m_s=velocity,
        y_m=np.array([-70.0, 0, 70]),
        z_m=np.array([5.0, 55, 105, 155]),
        time_step_s=0.1,
        hub_height_m=90,
        speed_m_s=10,
    )
    data = b"".join(made.bts())
    (tmp_path / "a.bts").write_bytes(data)
    np.testing.assert_allclose(WindField.read_bts(tmp_path / "a.bts").velocity_m_s[:500], velocity, atol=1e-4)
    (tmp_path / "a.bts").write_bytes(b"\x07" + data[1:])
    assert WindField.read_bts(tmp_path / "a.bts").time_s[200] == pytest.approx(13)
    made.require_cover(60, 45, 6)
    for radius, seconds, lowest in ((64, 40, 6), (60, 49.9, 6), (60, 40, 4)):
        with pytest.raises(InputError, match="needs"):
            made.require_cover(radius, seconds, lowest)


def replayed(shared, folder, source, pairs, head, **options):
    entries = "".join(
        f'{{ file = "{(shared / "lidar" / source).as_posix()}", column = "{a}", {b} }},\n' for a, b in pairs
    )
    project = shared_project(shared / "lidar/project.toml", folder, more=f"{head}compare = [\n{entries}]\n")
    return pd.read_csv(windtwin.run(project, folder, **options) / "replay.csv", index_col="column")


def test_camera_measurements_against_a_finished_run(shared, tmp_path):
    pairs = [
        (a, f'channel = "{b}"')
        for a, b in (("out_of_plane_m", "OoPDefl1"), ("in_plane_m", "IPDefl1"), ("pitch_deg", "BldPitch1"))
    ]
    figures = replayed(
        shared,
        tmp_path,
        "dic.csv",
        pairs,
        f'[replay]\nresult = "{shared.as_posix()}/lidar/truth_response.outb"\n',
    )
    np.testing.assert_allclose(figures["clock_offset_s"], 7.3, atol=0.02)
    np.testing.assert_allclose(figures["amplitude_ratio"], 1, atol=0.02)
    assert figures["r_squared"].min() > 0.98


@pytest.mark.skipif(not shutil.which("openfast"), reason="OpenFAST is not on PATH")
def test_real_openfast_follows_the_true_response(shared, tmp_path):
    pairs = [(name, f'channel = "{name}", clock_offset_s = 0') for name in ("RotSpeed", "BldPitch1")]
    azimuth = f'azimuth = {{ file = "{shared.as_posix()}/lidar/truth_response.outb", column = "Azimuth" }}'
    figures = replayed(
        shared,
        tmp_path,
        "truth_response.outb",
        pairs,
        DECK.format(shared.as_posix()) + f"[replay]\n{azimuth}\n",
    )
    result, field = (
        io.read_record(next(tmp_path.glob("cases/replay*/*.outb"))),
        WindField.read_bts(tmp_path / "inflow.bts"),
    )
    np.testing.assert_allclose(
        result["Wind1VelX"], np.interp(result.time_s, field.time_s, field.at([0, 0, 88.053])), atol=0.02
    )
    assert figures["r_squared"].min() > 0.99, figures


def test_the_built_in_solver_follows_the_true_response(shared, tmp_path):
    pairs = [(name, f'channel = "{name}", clock_offset_s = 0') for name in ("RotSpeed", "BldPitch1")]
    azimuth = f'azimuth = {{ file = "{shared.as_posix()}/lidar/truth_response.outb", column = "Azimuth" }}'
    head = DECK.format(shared.as_posix()) + f"[replay]\n{azimuth}\n"
    figures = replayed(shared, tmp_path, "truth_response.outb", pairs, head, stage="replay", solver="builtin")
    assert figures["r_squared"]["BldPitch1"] > 0.98
    assert figures["r_squared"]["RotSpeed"] > 0.9  # it hardly varies in this wind


def test_the_mean_over_a_revolution_at_varying_speed():
    time = np.arange(0, 60, 0.02)
    swing = np.sin(2 * np.pi * (8 * time + 0.1 * time**2) / 60)
    left = without_revolution_mean(time, 3 + swing, 8 + 0.2 * time)
    np.testing.assert_allclose(left[200:-100], swing[200:-100], atol=1e-4)


def test_vic3d_points_and_a_sections_deflection(shared):
    from scipy.spatial.transform import Rotation

    frame = io.read_vic3d(shared / "public/dic/def_final_vic3d.csv")
    assert (len(frame), frame["valid"].sum(), frame["u_m"].count()) == (4212, 3317, 3317)
    assert frame["u_m"].mean() == pytest.approx(
        pd.read_csv(shared / "public/dic/def_final_vic3d.csv").iloc[:, 3].sum() / 3317e3, rel=0.01
    )
    points = frame[["x_m", "y_m", "z_m"]].to_numpy()
    points = 20 * (points - np.nanmean(points, axis=0))
    bent = Rotation.from_euler("z", -1.5, degrees=True).as_matrix() @ points.T + np.c_[[2, 0.3, 50]]
    moved = (Rotation.from_euler("x", 130, degrees=True).as_matrix() @ bent).T
    found = section_deflection(
        points + np.array([0, 0, 50]), moved, hub_m=[0, 0, 0], shaft_axis=[1, 0, 0], turn_deg=130
    )
    assert found == pytest.approx((2, 0.3, 1.5))
