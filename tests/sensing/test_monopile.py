"""Virtual sensing against OpenFAST's simulations of the IEA 15 MW monopile."""

import json

import numpy as np
import pandas as pd
import pytest

import monopile
import windtwin
from windtwin import InputError, InputWarning, sensing
from windtwin.structure import find_modes

ACCELEROMETERS = monopile.sensors("acceleration")
MOTION_SENSORS = monopile.sensors("displacement", "rotation")
TRUE_MODULUS_PA = monopile.STEEL["youngs_modulus_pa"]
TUNING_SAMPLES = 2500  # 100 s of each record are enough to tune on, and much quicker


def errors_of(loads):
    """The relative error of every record's equivalent load in each direction, by height."""
    truth = monopile.true_loads()
    both = truth.merge(loads.round({"z_m": 3}), on=["record", "z_m", "direction"], suffixes=("_true", ""))
    assert len(both) == len(truth)
    error = (both["del_knm"] / both["del_knm_true"] - 1).abs()
    return error.set_axis(both["z_m"]).sort_index()


def expansion_errors(expander, records):
    tables = {}
    for name, record in records.items():
        loads = expander.equivalent_loads_knm(
            record.signals, record.step_s, wave_period_s=record.wave_period_s
        )
        tables[name] = loads.to_pandas().stack()
    return errors_of(pd.concat(tables, names=["record"]).rename("del_knm").reset_index())


@pytest.fixture(scope="module")
def full_records(shared):
    """The simulations as they were written, with every kind of sensor."""
    records = {}
    for name in monopile.WINDS_M_S:
        table = pd.read_parquet(shared / f"offshore/records/{name}.parquet").astype(float)
        period = monopile.WAVE_PERIOD_S
        records[name] = sensing.SensorRecord(time_s=table["time_s"], signals=table, wave_period_s=period)
    return records


def test_perfect_accelerometers_on_the_true_structure_give_every_fatigue_load_within_4_percent():
    """The README's figure: three levels, at every height from 40 m below the seabed to the top."""
    expander = sensing.Expander(monopile.structure(), ACCELEROMETERS)
    error = expansion_errors(expander, monopile.accelerations())
    assert error.max() < 0.04
    assert error.loc[-45:120].max() < 0.015


def test_multi_band_holds_below_the_top():
    expander = sensing.Expander(monopile.structure(), ACCELEROMETERS, sensing.MultiBand())
    assert expansion_errors(expander, monopile.accelerations()).loc[-45:120].max() < 0.1


@pytest.mark.parametrize(
    ("sensors", "limit"), [(MOTION_SENSORS, 0.03), (ACCELEROMETERS, 0.04)], ids=["motion", "acceleration"]
)
def test_both_methods_on_the_full_records(full_records, sensors, limit):
    structure = monopile.structure()
    error = expansion_errors(sensing.Expander(structure, sensors), full_records)
    assert error.loc[-45:120].max() < 0.015
    assert error.max() < limit
    error = expansion_errors(sensing.Expander(structure, sensors, sensing.MultiBand()), full_records)
    assert error.loc[-45:120].max() < 0.1


def test_histories_follow_the_true_moments(shared, full_records):
    record = full_records["operating_10"]
    expander = sensing.Expander(monopile.structure(), MOTION_SENSORS, z_m=[-30, 15])
    ours = expander.moment_table(record.signals, record.step_s, wave_period_s=record.wave_period_s)
    truth = pd.read_parquet(shared / "offshore/truth_moments/operating_10.parquet")[750:-750]
    for name in ("fore_aft_-30_knm", "side_side_15_knm"):
        assert (ours[name] - truth[name]).std() < 0.02 * truth[name].std()


def assert_tuning_undoes(modulus_pa, parameters, sensors, records):
    stated = monopile.structure(youngs_modulus_pa=modulus_pa)
    modes = find_modes(stated)
    peaks = sensing.spectral_peaks(sensing.mean_spectra(records.values(), sensors))
    measured = {}
    for mode, frequency in zip(modes, sensing.match_modes(modes, peaks), strict=True):
        if np.isfinite(frequency):
            measured[mode.kind, mode.order] = frequency
    excerpts = [(record.signals[-TUNING_SAMPLES:], record.step_s) for record in records.values()]
    tuning = sensing.tune_structure(
        stated, parameters, frequencies_hz=measured, sensors=sensors, records=excerpts
    )
    assert tuning.factors["stiffness"] * modulus_pa == pytest.approx(TRUE_MODULUS_PA, rel=0.02)
    error = expansion_errors(sensing.Expander(tuning.structure, sensors), records)
    assert error.loc[-45:].max() < 0.06


@pytest.mark.parametrize("modulus_pa", [2.1e11, 1.9e11])
def test_tuning_to_motion_undoes_an_error_in_stiffness(full_records, modulus_pa):
    assert_tuning_undoes(modulus_pa, ["stiffness", "soil", "top_mass"], MOTION_SENSORS, full_records)


def test_tuning_to_accelerations_undoes_too_little_stiffness():
    assert_tuning_undoes(1.9e11, ["stiffness", "top_mass"], ACCELEROMETERS, monopile.accelerations())


@pytest.fixture(scope="module")
def record_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    for name, record in monopile.accelerations().items():
        table = record.signals.assign(time_s=record.time_s, wind_m_s=monopile.WINDS_M_S[name])
        table["spare"] = table["acceleration_x_93"]
        table.to_parquet(folder / f"{name}.parquet")
    return folder


@pytest.fixture
def expand(record_folder, tmp_path):
    """Runs the stage on the monopile's project, with (old, new) texts replaced, and gives its folder."""
    text = monopile.structure_section()
    text += f'[sensing]\nrecords = ["{record_folder.as_posix()}/*.parquet"]\n'
    text += f'time = "time_s"\nwave_period_s = {monopile.WAVE_PERIOD_S}\nsensors = [\n'
    for sensor in ACCELEROMETERS:
        text += f'{{ column = "{sensor.name}", kind = "acceleration", axis = "{sensor.axis}", z_m = {sensor.z_m} }},\n'
    text += "]\n"

    def run(*changes, **options):
        changed = text
        for old, new in changes:
            assert old in changed
            changed = changed.replace(old, new)
        (tmp_path / "project.toml").write_text(changed)
        return windtwin.run(tmp_path / "project.toml", tmp_path / "out", "expand", **options)

    return run


def test_the_stage_tunes_away_too_much_stiffness(expand):
    too_stiff = 'youngs_modulus_pa = 2.1e11\ntune = ["stiffness", "top_mass"]'
    out = expand((f"youngs_modulus_pa = {TRUE_MODULUS_PA}", too_stiff))
    assert errors_of(pd.read_csv(out / "del.csv")).loc[-45:].max() < 0.06
    factors = json.loads((out / "tuning.json").read_text())
    assert factors["stiffness"] * 2.1e11 == pytest.approx(TRUE_MODULUS_PA, rel=0.02)


def test_the_stage_writes_histories_checks_and_the_lifetime(expand, tmp_path):
    monopile.true_loads().to_csv(tmp_path / "truth.csv", index=False)
    more = 'histories_z_m = [15]\nbearings_deg = [180]\nwind = "wind_m_s"\nreference = "truth.csv"\n'
    spare = '{ column = "spare", kind = "acceleration", z_m = 93.0, left_out = true },'
    site = "[site]\nweibull_scale_m_s = 11\n"
    out = expand(("sensors = [", f"{more}sensors = [{spare}"), ("[rna]", f"{site}[rna]"))

    history = pd.read_parquet(out / "histories/operating_10.parquet")
    assert list(history) == ["time_s", "fore_aft_15_knm", "side_side_15_knm", "bearing_180_15_knm"]
    np.testing.assert_allclose(history["bearing_180_15_knm"], -history["fore_aft_15_knm"], atol=1)
    checked = pd.read_csv(out / "expand_errors.csv")
    assert len(checked) == 4 * (2 * 38 + 1)
    assert checked["error"].abs().max() < 0.04
    assert checked.dropna(subset="sensor")["error"].abs().max() < 0.01
    summary = pd.read_csv(out / "del_summary.csv")
    assert 0.5 < summary["uncovered_probability"][0] < 1


def test_a_left_out_displacement_is_predicted_within_1_percent(full_records):
    left_out = MOTION_SENSORS[1]
    used = [sensor for sensor in MOTION_SENSORS if sensor != left_out]
    expander = sensing.Expander(monopile.structure(), used)
    for record in full_records.values():
        pair = sensing.compare_left_out(expander, record, [left_out])["displacement_x_93"]
        predicted, measured = windtwin.fatigue.damage_equivalent_load(pair, m=5)
        assert predicted == pytest.approx(measured, rel=0.01)


def test_a_faulty_record_is_refused_or_skipped(expand, record_folder, tmp_path):
    table = pd.read_parquet(record_folder / "idling_28.parquet")
    table.drop(index=500).to_parquet(tmp_path / "a.parquet")
    one_sound_record = ("/*.parquet", '/idling_28.parquet", "a.parquet')
    with pytest.raises(InputError, match=r"a\.parquet: its sampling is uneven: the step after 19\.96 s"):
        expand(one_sound_record)
    with pytest.warns(InputWarning, match="1 of 2 records is faulty"):
        out = expand(
            one_sound_record, ("[sensing]", "[sensing]\nskip_faulty_records = true"), method="multi-band"
        )
    assert len(pd.read_csv(out / "expand_skipped.csv")) == 1
    assert len(pd.read_csv(out / "bands.csv").dropna()) == 4


def test_faults_of_the_project_get_clear_errors(expand):
    with pytest.raises(InputError, match="'acceleration_x_93' at 193 m is outside"):
        expand(("z_m = 93.0", "z_m = 193.0"))
    with pytest.raises(InputError, match="not held"):
        expand(("soil_springs =", "#"))
