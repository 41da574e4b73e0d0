import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import refusal, rms, shared_project
from windtwin import InputWarning, io
from windtwin.sensing import Band, Expander, LoadDriven, MultiBand, Sensor, find_peaks
from windtwin.structure import Body, Elements, Structure, find_modes


def errors(shared, project, out, **options):
    """The worst errors from −45 m to 120 m, and above."""
    ours = pd.read_csv(windtwin.run(project, out, "expand", **options) / "del.csv")
    truth = pd.read_csv(shared / "offshore/truth_del.csv")
    both = truth.merge(ours, on=["record", "z_m", "direction"], suffixes=("_true", ""))
    assert len(both) == len(truth)
    error = (both["del_knm"] / both["del_knm_true"] - 1).abs()
    return error[both["z_m"].between(-45, 120)].max(), error[both["z_m"] > 120].max()


@pytest.mark.parametrize("name", ["project", "accelerometers"])
def test_load_driven_and_multi_band_against_the_truth(shared, tmp_path, name):
    project = shared / f"offshore/{name}.toml"
    np.testing.assert_array_less(errors(shared, project, tmp_path), [0.015, 0.04])
    assert errors(shared, project, tmp_path, method="multi-band")[0] < 0.1
    assert len(pd.read_csv(tmp_path / "bands.csv").dropna()) == 4


@pytest.mark.parametrize(
    ("name", "others"), [("project", '"soil", "top_mass"'), ("accelerometers", '"top_mass"')]
)
@pytest.mark.parametrize("modulus", ["2.1e11", "1.9e11"])
def test_tuning_undoes_an_error_in_stiffness(shared, tmp_path, name, others, modulus):
    change = ("youngs_modulus_pa = 2e11", f'youngs_modulus_pa = {modulus}\ntune = ["stiffness", {others}]')
    assert (
        max(errors(shared, shared_project(shared / f"offshore/{name}.toml", tmp_path, change), tmp_path))
        < 0.06
    )
    assert json.loads((tmp_path / "tuning.json").read_text())["stiffness"] * float(modulus) == pytest.approx(
        2e11, rel=0.02
    )


def test_histories_left_out_sensors_and_lifetime(shared, tmp_path):
    reference = (shared / "offshore/truth_del.csv").as_posix()
    project = shared_project(
        shared / "offshore/project.toml",
        tmp_path,
        (
            "trim_s",
            f'histories_z_m = [-30, 15]\nbearings_deg = [180]\nwind = "wind_m_s"\nreference = "{reference}"\ntrim_s',
        ),
        ('"displacement_x_93",', '"displacement_x_93", left_out = true,'),
        more="[site]\nweibull_scale_m_s = 11\n",
    )
    windtwin.run(project, tmp_path)
    ours, truth = (
        pd.read_parquet(f / "operating_10.parquet")[750:-750]
        for f in (tmp_path / "histories", shared / "offshore/truth_moments")
    )
    for name in ("fore_aft_-30_knm", "side_side_15_knm"):
        assert (ours[name] - truth[name]).std() < 0.02 * truth[name].std()
    np.testing.assert_allclose(ours["bearing_180_15_knm"], -ours["fore_aft_15_knm"], atol=1)
    checked = pd.read_csv(tmp_path / "expand_errors.csv")
    assert len(checked) == 4 * (2 * 38 + 1)
    assert checked.dropna(subset="sensor")["error"].abs().max() < 0.01
    assert 0.5 < pd.read_csv(tmp_path / "del_summary.csv")["uncovered_probability"][0] < 1


def test_faults_get_clear_errors(shared, tmp_path):
    source = shared / "offshore/accelerometers.toml"
    outside = shared_project(source, tmp_path, ("z_m = 93.0", "z_m = 193.0"))
    assert "'acceleration_x_93' at 193 m is outside" in refusal("expand", outside, "--out", tmp_path)
    loose = shared_project(source, tmp_path, ("soil_springs =", "#"))
    assert "not held" in refusal("modes", loose, "--out", tmp_path)
    pd.read_parquet(shared / "offshore/records/idling_28.parquet").drop(index=500).to_parquet(
        tmp_path / "a.parquet"
    )
    uneven = shared_project(source, tmp_path, ('records = ["', 'records = ["a.parquet"] # '))
    assert "a.parquet: its sampling is uneven: the step after 19.96 s" in refusal(
        "expand", uneven, "--out", tmp_path
    )


def test_a_real_towers_frequencies_in_its_own_frame(shared):
    record = io.read_record(shared / "public/loads/owilab_tdms/20200409_220000.tdms")
    sensors = [
        Sensor(
            name=name,
            kind="acceleration",
            z_m=float(name[10:12]),
            axis=name[-1].lower(),
            bearing_deg=float(name[13:16]),
        )
        for name in record.names
    ]
    signals = {name: record.converted(name, "m/s^2") for name in record.names}
    peaks = find_peaks(signals, 1 / 30, sensors)
    lowest = peaks[peaks["frequency_hz"] < 0.6].sort_values("rms").groupby("direction").last()
    spectrum = np.abs(np.fft.rfft(signals[record.names[-1]]))[:360]
    np.testing.assert_allclose(lowest["frequency_hz"], spectrum[1:].argmax() / 600, rtol=0.03)
    assert 0.005 < lowest["rms"].max() < 0.1
    # Seen from the bearing of the tower's own sensors, fore-aft is their x alone.
    ours = find_peaks(signals, 1 / 30, sensors[6:], downwind_deg=31).query("direction == 'fore_aft'")
    pd.testing.assert_frame_equal(ours, find_peaks(signals, 1 / 30, sensors[6:7], downwind_deg=31))


TOWER = Structure(
    elements=Elements(
        z_bottom_m=[0, 40],
        z_top_m=[40, 80],
        outer_diameter_m=[4.2, 3.4],
        wall_m=0.025,
        youngs_modulus_pa=2e11,
        shear_modulus_pa=8e10,
        density_kg_m3=8300,
    ),
    rna=Body(mass_kg=1.5e5),
)
TIME = np.arange(12_001) * 0.05


def swinging(sensors, towards_deg):
    """The first mode's free motion towards a bearing, as each sensor reads it, and its moment at the base."""
    mode = find_modes(TOWER, 2, z_m=[*(sensor.z_m for sensor in sensors), 0])[0]
    shape, omega = mode.fore_aft, 2 * np.pi * mode.frequency_hz
    readings = {
        "displacement": shape.displacement_m,
        "rotation": shape.rotation_rad,
        "acceleration": -(omega**2) * shape.displacement_m - 9.80665 * shape.rotation_rad,
        "strain": -shape.stress_mpa / 2e11 * 1e12,
    }
    wave = 40 * np.sin(omega * TIME + 1)
    axes = {("x", False): 0, ("y", False): -90, ("x", True): 90, ("y", True): 0}
    return {
        s.name: wave
        * readings[s.kind][k]
        * np.cos(np.radians(towards_deg - s.bearing_deg - axes[s.axis, s.kind == "rotation"]))
        for k, s in enumerate(sensors)
    }, wave * shape.moment_knm[-1]


MIXED = [
    Sensor(name=f"{kind}{axis}", kind=kind, z_m=z, axis=axis, bearing_deg=bearing)
    for kind, z, bearing in (
        ("strain", 7.0, 20),
        ("rotation", 33.0, 315),
        ("acceleration", 61.0, 31),
        ("displacement", 78.0, 200),
    )
    for axis in "xy"
]


@pytest.mark.parametrize(
    "method", [LoadDriven(), MultiBand(bands=[Band(high_hz=2, shapes=["mode_1", "mode_2"])])]
)
def test_any_mix_of_turned_sensors_in_the_nacelles_frame(method):
    signals, moment = swinging(MIXED, 130)
    expander = pickle.loads(pickle.dumps(Expander(TOWER, MIXED, method, z_m=[0])))
    fore_aft, side_side = expander.moments_knm(signals, 0.05, downwind_deg=102)[:, 0, 600:-600]
    assert rms(fore_aft - np.cos(np.radians(28)) * moment[600:-600]) < 0.005 * rms(moment)
    assert rms(side_side - np.sin(np.radians(28)) * moment[600:-600]) < 0.005 * rms(moment)


def test_sensors_past_one_batch_of_sixteen_give_the_same_moments():
    signals, moment = swinging(MIXED, 130)
    copies = [replace(sensor, name=f"{sensor.name}{k}") for k in range(3) for sensor in MIXED]
    few = Expander(TOWER, MIXED).moments_knm(signals, 0.05)
    many = Expander(TOWER, copies).moments_knm({s.name: signals[s.name[:-1]] for s in copies}, 0.05)
    np.testing.assert_allclose(many, few, atol=1e-4 * rms(moment))


def test_bands_sum_back_to_the_signal():
    sensors = MIXED[2:4] + MIXED[6:]
    signals = {s.name: np.random.default_rng(k).normal(size=5000) * s._noise for k, s in enumerate(sensors)}
    bands = [Band(high_hz=high, shapes=("top_force", "top_moment")) for high in (0.05, 0.13, 0.45, np.inf)]
    again = Expander(TOWER, sensors, MultiBand(bands=bands), regularisation=0).predict(signals, 0.05, sensors)
    for sensor in sensors:
        np.testing.assert_allclose(again[sensor.name], signals[sensor.name], atol=1e-4 * sensor._noise)


def test_a_dead_channel_is_left_out_and_too_few_sensors_are_warned_of():
    signals, _ = swinging(MIXED, 0)
    whole = Expander(TOWER, MIXED).equivalent_loads_knm(signals, 0.05)
    with pytest.warns(InputWarning, match="'strainx' is constant"):
        without = Expander(TOWER, MIXED).equivalent_loads_knm(
            signals | {"strainx": np.zeros(len(TIME))}, 0.05
        )
    assert without[0, 0] == pytest.approx(whole[0, 0], rel=0.005)
    with pytest.warns(InputWarning, match="cannot tell the loads apart"):
        Expander(TOWER, MIXED[6:]).equivalent_loads_knm(signals, 0.05)
