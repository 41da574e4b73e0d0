import re

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import refusal, shared_project
from windtwin import InputWarning, io

CHANNELS = ["TwrBsMyt", "TwrBsMxt", "YawBrMzp", "RootMyb1", "RootMxb1"]


def validated(folder, text, stage="validate"):
    (folder / "project.toml").write_text(text)
    windtwin.run(folder / "project.toml", folder / "out", stage)
    return lambda name: pd.read_csv(folder / f"out/{name}.csv")


def table_of(path, names, scale=1.0):
    record = io.read_record(path)
    return pd.DataFrame(
        {"Time": record.time_s} | {f"{n} ({record.unit(n)})": scale * record[n] for n in names}
    )


def test_reference_records_and_scaled_copies(shared, tmp_path):
    paths, scales = (
        sorted(shared.glob("records/*.outb")),
        {"far": 1.2, "same": 1, "near": 1.02, "foreign": -1e3},
    )
    for name, scale in scales.items():
        (tmp_path / name).mkdir()
        for path in paths:
            table = table_of(path, CHANNELS, scale)
            if name == "foreign":  # other names, unit and sign, after a transient
                table = pd.concat([(5 * table[:900]).assign(Time=table["Time"][:900] - 90), table])
                table.columns = ["Time", *(f"m{k} (N-m)" for k in range(5))]
            table.to_parquet(tmp_path / name / f"{path.stem}.parquet")
    mapping = ", ".join(f'{name} = {{ column = "m{k}", scale = -1 }}' for k, name in enumerate(CHANNELS))
    more = "[validation.simulated]\n" + "".join(f'{name} = ["{name}/*"]\n' for name in list(scales)[:3])
    more += f'foreign = {{ files = "foreign/*", channels = {{ {mapping} }} }}\n'
    out = windtwin.run(shared_project(shared / "records/project.toml", tmp_path, more=more), tmp_path / "out")

    records = pd.read_csv(out / "records.csv").set_index(["file", "channel"])
    expected = pd.read_csv(shared / "records/expected_del.csv").set_index(["file", "channel"])
    np.testing.assert_allclose(records["del"], expected["del"][records.index], rtol=1e-7)
    assert len(records) == len(expected)
    cells = pd.read_csv(out / "capture_matrix.csv")
    left = cells["records"].copy()
    for path in paths:
        record = io.read_record(path)
        for name in CHANNELS:
            x = record[name]
            np.testing.assert_allclose(
                records.loc[(path.name, name), ["mean", "std", "min", "max"]].astype(float),
                [x.mean(), x.std(), x.min(), x.max()],
                rtol=1e-10,
            )
        wind, level = record["Wind1VelX"].mean(), record["Wind1VelX"].std() / record["Wind1VelX"].mean()
        left -= (
            (cells["wind_low_m_s"] <= wind)
            & (wind < cells["wind_high_m_s"])
            & (cells["turbulence_low"] <= level)
            & (level < cells["turbulence_high"])
        )
    assert len(cells) == 15 * 11
    assert not left.any()

    ranking = pd.read_csv(out / "ranking.csv").set_index(["channel", "model"])
    for name in CHANNELS:
        for column in ("rank", "time_rank", "frequency_rank"):
            assert ranking[column][name].to_dict() == {"same": 1, "foreign": 1, "near": 3, "far": 4}
        assert ranking.loc[(name, "far"), "frequency_error"] == pytest.approx(0.2)
    peaks = pd.read_csv(out / "record_peaks.csv").query("source == 'far'")
    np.testing.assert_allclose(peaks["level_db"], 20 * np.log10(1.2), atol=0.01)
    assert "1P" in set(peaks["label"])


def test_a_long_series_is_cut_screened_and_derived(shared, tmp_path):
    names = ["Wind1VelX", "TwrBsMyt", "LSSGagMya", "LSSGagMza", "Azimuth"]
    parts = [table_of(path, names)[:6000] for path in sorted(shared.glob("records/*.outb"))[5:11]]
    series = pd.concat(parts, ignore_index=True).assign(
        Time=lambda t: pd.Timestamp("2024-07-01 12:00") + pd.to_timedelta(100 * t.index, "ms")
    )
    series.iloc[6100, 2], series.iloc[12_000:14_000, 1] = 9e5, 7.0
    series.drop(range(20_000, 20_100)).to_csv(tmp_path / "=day.csv", index=False)
    (tmp_path / "broken.csv").write_text("nothing")
    (tmp_path / "mast.txt").write_text(
        "t;u80;u40;dir;yaw;T;p\n"
        + "".join(f"2024-07-01 12:{k}0;8;{8 * 0.5 ** (k / 20)};2;357;15;1013.25\n" for k in range(1, 6))
    )
    with pytest.warns(InputWarning):
        read = validated(
            tmp_path,
            """[validation]
            measured = "*.csv"
            wind = "Wind1VelX"
            timezone = "Europe/Lisbon"
            stamps = "end"
            hide_values = true
            channels = [{ column = "Tilt", wohler_exponent = 4, unit = "N-m" }, { column = "-Thrust", wohler_exponent = 4 }]
            derived = [
              { kind = "shaft_to_fixed_frame", inputs = ["LSSGagMya", "LSSGagMza", "Azimuth"], names = ["Tilt", "Yaw"] },
              { kind = "thrust", inputs = "TwrBsMyt", names = "-Thrust", height_m = 88 },
            ]
            [validation.conditions]
            files = "mast.txt"
            time = "t"
            mast = [{ column = "u80", z_m = 80 }, { column = "u40", z_m = 40 }]
            wind_direction = "dir"
            nacelle_direction = "yaw"
            temperature = "T"
            pressure = "p"
            """,
            "run",
        )
    dropped = read("dropped").fillna("")
    assert sorted((r, c, why.split(":")[0]) for _, r, c, why in dropped.to_numpy()) == [
        ("'=day_001", "'-Thrust", "spike"),
        ("'=day_002", "", "stuck in the wind"),
        ("'=day_003", "", "gap"),
        ("broken", "", "unreadable"),
    ]
    first, truth = read("records"), io.read_record(sorted(shared.glob("records/*.outb"))[5])
    np.testing.assert_allclose(
        first["std"][:2], [1e3 * truth["LSSGagMys"].std(), truth["TwrBsMyt"].std() / 88], rtol=1e-3
    )
    found = read("conditions")
    np.testing.assert_allclose(found["shear_exponent"], [0.05, 0.1, 0.25, 0.2])
    np.testing.assert_allclose(found[["yaw_error_deg", "air_density_kg_m3"]][:3], [[5, 1.225]] * 3, atol=1e-4)
    page = (tmp_path / "out/report.html").read_text()
    assert "Values are hidden" in page
    assert "Measured (Hz)" not in page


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
    means, bins = (
        pd.read_csv(f"{folder}/data_loads_means.csv"),
        read("record_bins").query("channel == 'TB_ForeAft'"),
    )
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


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"TwrBsMxt"', '"TwrBsMxx"', "no channel 'TwrBsMxx'; did you mean 'TwrBsMx"),
        ("wind =", "record_s = 900\nwind =", "no measured record is usable.*it lasts 600"),
        ("wind =", "wind_bins_m_s = [5, 4]\nwind =", "wind_bins_m_s: bins need"),
        ("wind =", 'conditions = { yaw_error = "Yaw" }\nwind =', "'Yaw' is no measured channel"),
        (
            "wind =",
            'simulated = { a = "project.toml" }\nwind =',
            "no file of a is named as a measured record",
        ),
    ],
)
def test_faults_get_one_message(shared, tmp_path, old, new, message):
    project = shared_project(shared / "records/project.toml", tmp_path, (old, new))
    assert re.search(message, refusal("validate", project, "--out", tmp_path / "out"))
