"""The stage on the reference data: OpenFAST's simulated records, and real campaigns' files."""

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import shared_project
from windtwin import InputWarning, io

CHANNELS = ["TwrBsMyt", "TwrBsMxt", "YawBrMzp", "RootMyb1", "RootMxb1"]
SCALES = {"far": 1.2, "same": 1, "near": 1.02}


def validated(folder, text, stage="validate"):
    """Runs a project, and gives a function that reads its tables."""
    (folder / "project.toml").write_text(text)
    windtwin.run(folder / "project.toml", folder / "out", stage)
    return lambda name: pd.read_csv(folder / f"out/{name}.csv")


def write_copies(record, folder):
    """Scaled copies, and a foreign one with other names, unit and sign that starts with a transient."""
    loads = pd.DataFrame({f"{name} ({record.unit(name)})": record[name] for name in CHANNELS}, record.time_s)
    copies = {name: scale * loads for name, scale in SCALES.items()}
    transient = 5 * loads.iloc[:900].set_axis(loads.index[:900] - 90)
    foreign = -1e3 * pd.concat([transient, loads])
    copies["foreign"] = foreign.set_axis([f"m{number} (N-m)" for number in range(5)], axis=1)
    for name, table in copies.items():
        (folder / name).mkdir(exist_ok=True)
        path = folder / name / f"{record.path.stem}.parquet"
        table.reset_index(names="Time").to_parquet(path, compression=None, use_dictionary=False)


@pytest.fixture(scope="module")
def records(shared):
    return [io.read_record(path) for path in sorted(shared.glob("records/*.outb"))]


@pytest.fixture(scope="module")
def out(shared, records, tmp_path_factory):
    """The results of the reference records against their copies."""
    folder = tmp_path_factory.mktemp("records")
    for record in records:
        write_copies(record, folder)
    mapping = ", ".join(f'{name} = {{ column = "m{k}", scale = -1 }}' for k, name in enumerate(CHANNELS))
    more = "[validation.simulated]\n"
    more += "".join(f'{name} = ["{name}/*"]\n' for name in SCALES)
    more += f'foreign = {{ files = "foreign/*", channels = {{ {mapping} }} }}\n'
    project = shared_project(shared / "records/project.toml", folder, more=more)
    return windtwin.run(project, folder / "out", "validate")


def test_the_reference_records_statistics(shared, records, out):
    table = pd.read_csv(out / "records.csv").set_index(["file", "channel"])
    expected = pd.read_csv(shared / "records/expected_del.csv").set_index(["file", "channel"])
    assert len(table) == len(expected)
    np.testing.assert_allclose(table["del"], expected["del"][table.index], rtol=1e-7)
    for record in records:
        values = np.array(record.read(CHANNELS))
        own = table.loc[record.path.name].loc[CHANNELS]
        for name in ("mean", "std", "min", "max"):
            np.testing.assert_allclose(own[name], getattr(values, name)(axis=1), rtol=1e-10)


def test_each_reference_record_is_in_its_own_cell(records, out):
    cells = pd.read_csv(out / "capture_matrix.csv")
    assert len(cells) == 15 * 11
    expected = np.zeros(len(cells))
    for record in records:
        wind = record["Wind1VelX"].mean()
        intensity = record["Wind1VelX"].std() / wind
        in_column = (cells["wind_low_m_s"] <= wind) & (wind < cells["wind_high_m_s"])
        in_row = (cells["turbulence_low"] <= intensity) & (intensity < cells["turbulence_high"])
        expected += in_column & in_row
    np.testing.assert_array_equal(cells["records"], expected)


def test_scaled_copies_rank_by_their_scale(out):
    ranking = pd.read_csv(out / "ranking.csv").set_index(["channel", "model"])
    for name in CHANNELS:
        for column in ("rank", "time_rank", "frequency_rank"):
            assert ranking[column][name].to_dict() == {"same": 1, "foreign": 1, "near": 3, "far": 4}
        assert ranking.loc[(name, "far"), "frequency_error"] == pytest.approx(0.2)
    peaks = pd.read_csv(out / "record_peaks.csv").query("source == 'far'")
    np.testing.assert_allclose(peaks["level_db"], 20 * np.log10(1.2), atol=0.01)
    assert "1P" in set(peaks["label"])


def test_mhkits_statistics_are_all_binned(shared, tmp_path):
    folder = (shared / "public/loads/mhkit").as_posix()
    files = "\n".join(
        f'{key} = "{folder}/data_loads_{name}.csv"'
        for key, name in (("mean", "means"), ("std", "std"), ("min", "mins"), ("max", "maxs"))
    )
    read = validated(
        tmp_path,
        '[validation]\nwind = "uWind_80m"\nchannels = [{ column = "TB_ForeAft", wohler_exponent = 4 }, '
        f'{{ column = "BL1_FlapMom", wohler_exponent = 10 }}]\n[validation.statistics]\n{files}',
        "run",
    )
    means = pd.read_csv(f"{folder}/data_loads_means.csv")
    bins = read("record_bins").query("channel == 'TB_ForeAft'")
    assert read("capture_matrix")["records"].sum() == bins["records"].sum() == 331
    assert len(read("records")) == 662
    chosen = means["TB_ForeAft"][means["uWind_80m"].between(7.5, 8.5)]
    assert bins.set_index("wind_low_m_s")["mean"][7.5] == pytest.approx(chosen.mean())


def test_mhkits_calibration_from_a_project(shared, tmp_path):
    path = shared / "public/loads/mhkit/blade_cal.csv"
    rows = pd.read_csv(path, names=["a", "b", "flap", "edge"])
    rows[["a", "b"]].assign(time=rows.index, wind=8 + np.sin(rows.index)).to_csv(
        tmp_path / "raw.csv", index=False
    )
    read = validated(
        tmp_path,
        f"""[validation]
        measured = "raw.csv"
        record_s = {len(rows)}
        wind = "wind"
        channels = [{{ column = "flap", wohler_exponent = 10 }}, {{ column = "edge", wohler_exponent = 10 }}]
        derived = [{{ kind = "blade_calibration", inputs = ["a", "b"], names = ["flap", "edge"], fit_to = "{path.as_posix()}" }}]
        """,
    )
    np.testing.assert_allclose(
        read("records")[["mean", "max"]].T, rows[["flap", "edge"]].agg(["mean", "max"]), atol=0.1
    )


def test_the_risoe_record_peaks_at_its_rotor_speed(shared, tmp_path):
    channels = ", ".join(
        f'{{ column = "MB{axis}_{blade}", wohler_exponent = 10 }}' for axis in "XY" for blade in "ABC"
    )
    read = validated(
        tmp_path,
        f'[validation]\nmeasured = "{shared.as_posix()}/public/loads/risoe/field_record.hdf5"\nwind = "WspBup"\n'
        f'channels = [{channels}]\nconditions = {{ rotor_speed = "Rot_RPM" }}',
        "run",
    )
    assert read("dropped").empty
    edgewise = read("record_peaks").query("channel == 'MBY_A'").iloc[0]
    assert edgewise["label"] == "1P"
    assert 60 * edgewise["measured_hz"] == pytest.approx(read("conditions")["rotor_rpm"][0], rel=0.04)


def test_shear_from_the_campbell_mast(shared, tmp_path):
    path = (shared / "public/mast/campbell_scientific_demo_data.head.csv").as_posix()
    cups = ", ".join(f'{{ column = "Spd{z}mN", z_m = {z} }}' for z in (40, 60, 80))
    with pytest.warns(InputWarning, match="Screening"):
        read = validated(
            tmp_path,
            f"""[validation]
            wind = "Spd80mN"
            time = "Timestamp"
            channels = [{{ column = "Spd60mN", wohler_exponent = 4 }}]
            statistics = {{ mean = "{path}", std = {{ file = "{path}", suffix = "Std" }} }}
            conditions = {{ mast = [{cups}], temperature = "T2m", pressure = "P2m" }}
            """,
        )
    found = read("conditions").set_index("record")
    first = found.loc["20160109T153000Z"]
    assert first["shear_exponent"] == pytest.approx(
        np.polyfit(np.log([40, 60, 80]), np.log([7.857, 8.16, 8.37]), 1)[0]
    )
    assert first["air_density_kg_m3"] == pytest.approx(93500 / 287.05 / 273.861)
    assert 0.6 < found["shear_measured"].mean() < 0.98
    assert (found.query("shear_measured == 0")["shear_exponent"] == 0.2).all()
