"""A run against measurements, second by second."""

import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.spatial.transform import Rotation

import windtwin
from windtwin import InputError, InputWarning, inflow, io

RUN_TIME = np.arange(0, 200, 0.05)
CAMERA_TIME = np.arange(70, 190, 0.04)
CAMERA_AHEAD_S = 7.33
ROTOR_RPM = 12.0


def gusts(time):
    return np.sin(0.31 * time) + 0.6 * np.sin(0.113 * time + 1) + 0.4 * np.sin(0.77 * time + 2)


def tip_m(time):
    return 3 + 0.3 * gusts(time) + 0.5 * np.sin(2 * np.pi * ROTOR_RPM / 60 * time)


@pytest.fixture(scope="module")
def aligned():
    """The camera has a zero of its own, and reads 25 % too much. The pitch reads 1° too little."""
    true_time = CAMERA_TIME - CAMERA_AHEAD_S
    speed = (RUN_TIME, np.full_like(RUN_TIME, ROTOR_RPM))
    tip = inflow.Pair("tip_m", (RUN_TIME, tip_m(RUN_TIME)), (CAMERA_TIME, 1.25 * tip_m(true_time) - 9), speed)
    pitch = inflow.Pair("pitch_deg", (RUN_TIME, gusts(RUN_TIME)), (CAMERA_TIME, gusts(true_time) - 1))
    return inflow.align_series([tip, pitch], skip_s=60)


def test_a_clock_a_bias_and_a_gain_are_found(aligned):
    assert aligned.clock_offset_s == pytest.approx(CAMERA_AHEAD_S, abs=0.002)
    figures = aligned.agreement().set_index("column")
    np.testing.assert_allclose(figures["bias"], [0, 1], atol=0.002)
    np.testing.assert_allclose(figures["amplitude_ratio"], [0.8, 1], atol=0.001)
    assert figures["r_squared"].min() > 0.9999


def test_an_alignment_shows_itself(aligned):
    assert "columns=['tip_m', 'pitch_deg']" in repr(aligned)
    axes = aligned.plot(Figure().subplots(2))
    assert [ax.get_ylabel() for ax in axes] == ["tip_m", "pitch_deg"]


def test_signals_that_cannot_be_aligned():
    simulated = (RUN_TIME, gusts(RUN_TIME))
    with pytest.raises(InputError, match="do not vary together"):
        inflow.find_clock_offset([(simulated, (CAMERA_TIME, 0 * CAMERA_TIME))])
    noise = np.random.default_rng(0).normal(size=len(CAMERA_TIME))
    with pytest.warns(InputWarning, match="correlation of only"):
        inflow.find_clock_offset([(simulated, (CAMERA_TIME, noise))])
    with pytest.raises(InputError, match="ends before skip_s"):
        inflow.align_series([inflow.Pair("a", simulated, simulated)], skip_s=300)


def test_the_lead_of_the_measured_rotor():
    simulated = (RUN_TIME, 72 * RUN_TIME % 360)
    assert inflow.find_azimuth_lead(simulated, (CAMERA_TIME, (72 * CAMERA_TIME - 25) % 360)) == 335
    with pytest.warns(InputWarning, match="drifts"):
        inflow.find_azimuth_lead(simulated, (CAMERA_TIME, 74 * CAMERA_TIME % 360))


def test_the_mean_over_a_revolution_at_varying_speed():
    time = np.arange(0, 60, 0.02)
    swing = np.sin(2 * np.pi * (8 * time + 0.1 * time**2) / 60)
    left = inflow.without_revolution_mean(time, 3 + swing, 8 + 0.2 * time)
    np.testing.assert_allclose(left[200:-100], swing[200:-100], atol=1e-4)


def test_tables_keep_their_labels():
    table = pd.DataFrame({"tip_m": tip_m(RUN_TIME), "pitch_deg": gusts(RUN_TIME)})
    speed = np.full_like(RUN_TIME, ROTOR_RPM)
    left = inflow.without_revolution_mean(RUN_TIME, table, speed)
    np.testing.assert_array_equal(
        left["tip_m"], inflow.without_revolution_mean(RUN_TIME, tip_m(RUN_TIME), speed)
    )
    figures = inflow.compare_series(table, table[["pitch_deg", "tip_m"]] * [2, 4])
    assert figures["amplitude_ratio"].to_dict() == pytest.approx({"tip_m": 0.25, "pitch_deg": 0.5})


def test_a_sections_deflection():
    points = np.random.default_rng(0).normal(size=(50, 3))
    points -= points[1:].mean(axis=0)
    reference = points + np.array([0, 0, 50])
    twisted = Rotation.from_euler("z", -1.5, degrees=True).apply(points)
    moved = Rotation.from_euler("x", 130, degrees=True).apply(twisted + np.array([2, 0.3, 50]))
    moved[0] = np.nan
    found = inflow.section_deflection(reference, moved, hub_m=[0, 0, 0], shaft_axis=[1, 0, 0], turn_deg=130)
    assert found == pytest.approx((2, 0.3, 1.5))
    assert found.torsion_deg == found[2]


def test_vic3d_points(shared):
    path = shared / "public/dic/def_final_vic3d.csv"
    frame = io.read_vic3d(path)
    assert (len(frame), frame["valid"].sum(), frame["u_m"].count()) == (4212, 3317, 3317)
    mean_mm = pd.read_csv(path).iloc[:, 3].sum() / 3317
    assert frame["u_m"].mean() == pytest.approx(mean_mm / 1e3, rel=0.01)


def test_the_stage_converts_units_and_reports_its_criterion(tmp_path):
    run = {"time": RUN_TIME, "OoPDefl1 (m)": tip_m(RUN_TIME), "RotSpeed (rpm)": ROTOR_RPM}
    pd.DataFrame(run).to_csv(tmp_path / "run.csv", index=False)
    camera = {"time": CAMERA_TIME, "tip (mm)": 1e3 * tip_m(CAMERA_TIME - CAMERA_AHEAD_S) + 500}
    pd.DataFrame(camera).to_csv(tmp_path / "camera.csv", index=False)
    (tmp_path / "project.toml").write_text(
        '[replay]\nresult = "run.csv"\ncompare = [{ file = "camera.csv", column = "tip", channel = "OoPDefl1" }]'
    )
    out = windtwin.run(tmp_path / "project.toml", tmp_path / "out")
    (row,) = pd.read_csv(out / "replay.csv").itertuples()
    assert (row.clock_offset_s, row.bias, row.amplitude_ratio) == pytest.approx(
        (CAMERA_AHEAD_S, 0, 1), abs=0.002
    )
    assert "meets the criterion" in (out / "report.html").read_text("utf-8")


def replay(shared, folder, text, **options):
    """The figures of the project `text`, in which {data} stands for the reference lidar's folder."""
    project = folder / "project.toml"
    project.write_text(text.replace("{data}", (shared / "lidar").as_posix()))
    return pd.read_csv(windtwin.run(project, folder, "replay", **options) / "replay.csv", index_col="column")


AGAINST_THE_CAMERA = """
    [replay]
    result = "{data}/truth_response.outb"
    compare = [
      { file = "{data}/dic.csv", column = "out_of_plane_m", channel = "OoPDefl1" },
      { file = "{data}/dic.csv", column = "in_plane_m", channel = "IPDefl1" },
      { file = "{data}/dic.csv", column = "pitch_deg", channel = "BldPitch1" },
    ]
"""
AGAINST_THE_TRUTH = """
    [lidar]
    files = "{data}/lidar.csv"
    axial_induction = 0.3
    grid_points = 21
    [model]
    openfast = "{data}/../rotor/deck/NREL-2p8-127.fst"
    [replay]
    azimuth = { file = "{data}/truth_response.outb", column = "Azimuth" }
    compare = [
      { file = "{data}/truth_response.outb", column = "RotSpeed", channel = "RotSpeed", clock_offset_s = 0 },
      { file = "{data}/truth_response.outb", column = "BldPitch1", channel = "BldPitch1" },
    ]
"""


def test_camera_measurements_against_a_finished_run(shared, tmp_path):
    figures = replay(shared, tmp_path, AGAINST_THE_CAMERA)
    np.testing.assert_allclose(figures["clock_offset_s"], 7.3, atol=0.02)
    np.testing.assert_allclose(figures["amplitude_ratio"], 1, atol=0.02)
    assert figures["r_squared"].min() > 0.98


def test_the_built_in_solver_follows_the_true_response(shared, tmp_path):
    figures = replay(shared, tmp_path, AGAINST_THE_TRUTH, solver="builtin")
    assert figures["r_squared"]["BldPitch1"] > 0.98
    assert figures["r_squared"]["RotSpeed"] > 0.9  # it hardly varies in this wind


@pytest.mark.skipif(not shutil.which("openfast"), reason="OpenFAST is not on PATH")
def test_real_openfast_follows_the_true_response(shared, tmp_path):
    figures = replay(shared, tmp_path, AGAINST_THE_TRUTH)
    assert figures["r_squared"].min() > 0.99, figures
    result = io.read_record(next(tmp_path.glob("cases/replay*/*.outb")))
    field = inflow.WindField.read_bts(tmp_path / "inflow.bts")
    at_the_hub = np.interp(result.time_s, field.time_s, field.at([0, 0, 88.053]))
    np.testing.assert_allclose(result["Wind1VelX"], at_the_hub, atol=0.02)
