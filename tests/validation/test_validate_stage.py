"""The stage, from a project file to its tables and its report, on a made-up campaign."""

import re

import numpy as np
import pandas as pd
import pytest

import harmonic_campaign as made
import windtwin
from support import refusal, windtwin_command
from windtwin import InputError, InputWarning

PROJECT = f"""[validation]
measured = "measured/*.parquet"
wind = "wind_m_s"
record_s = {made.RECORD_S}
channels = [{{ column = "tower_knm", wohler_exponent = 4 }}, {{ column = "blade_knm", wohler_exponent = 10 }}]
"""
LONG_SERIES = f"""[validation]
measured = "*.csv"
wind = "wind_m_s"
record_s = {made.RECORD_S}
timezone = "Europe/Lisbon"
stamps = "end"
hide_values = true
channels = [{{ column = "Tilt", wohler_exponent = 4, unit = "N-m" }}, {{ column = "-Thrust", wohler_exponent = 4 }}]
derived = [
  {{ kind = "shaft_to_fixed_frame", inputs = ["my_knm", "mz_knm", "azimuth_deg"], names = ["Tilt", "Yaw"] }},
  {{ kind = "thrust", inputs = "tower_knm", names = "-Thrust", height_m = 88 }},
]
[validation.conditions]
files = "mast.txt"
time = "t"
mast = [{{ column = "u80", z_m = 80 }}, {{ column = "u40", z_m = 40 }}]
wind_direction = "dir"
nacelle_direction = "yaw"
temperature = "T"
pressure = "p"
"""


def project_with(folder, text, **sources):
    for name, table in {"measured": made.series(), **sources}.items():
        (folder / name).mkdir()
        table.reset_index().to_parquet(folder / name / "day.parquet")
    (folder / "project.toml").write_text(text)
    return folder / "project.toml"


def test_models_are_ranked_in_the_report(tmp_path):
    text = PROJECT + 'simulated = { near = "near/*", far = "far/*" }\nmodes_hz = { tower = 0.5 }'
    project = project_with(tmp_path, text, near=made.series(scale=1.02), far=made.series(scale=1.2))
    assert "near has 1 file" in windtwin_command("check", project).stdout
    out = windtwin.run(project, tmp_path / "out")

    records = pd.read_csv(out / "records.csv").query("channel == 'tower_knm'")
    np.testing.assert_allclose(records["mean"], 100 * np.array(made.WINDS_M_S))
    ranking = pd.read_csv(out / "ranking.csv")
    assert ranking[["model", "rank"]].values.tolist() == 2 * [["near", 1], ["far", 2]]
    np.testing.assert_allclose(ranking["frequency_error"], 2 * [0.02, 0.2], rtol=1e-5)
    page = (out / "report.html").read_text()
    assert "12 usable records. Of its 15 wind bins, 15 have fewer than 6." in page
    assert "is nearest the measurements on 2" in page
    assert "at most 2.0%, on tower_knm" in page


def write_faulty_series(folder):
    """Six records: the second has a spike, the third a stuck wind and the fourth lost rows."""
    table = made.series()[:12_000].reset_index()
    table["azimuth_deg"] = 360 * made.ROTOR_HZ * table["Time"] % 360
    azimuth = np.radians(table["azimuth_deg"])
    tilt = table["blade_knm"]
    table["my_knm"] = tilt * np.cos(azimuth)
    table["mz_knm"] = -tilt * np.sin(azimuth)
    start = pd.Timestamp("2024-07-01 12:00")
    table["Time"] = start + pd.to_timedelta(100 * table.index, "ms")
    table.loc[2100, "tower_knm"] = 9e5
    table.loc[4000:4700, "wind_m_s"] = 6.2
    table.drop(range(7000, 7100)).to_csv(folder / "=day.csv", index=False)
    (folder / "broken.csv").write_text("nothing")

    # The mast stamps each record's end, and has no row for the last.
    rows = ["t;u80;u40;dir;yaw;T;p"]
    for number in range(1, 6):
        end = start + pd.Timedelta(seconds=number * made.RECORD_S)
        rows.append(f"{end};8;{8 * 0.5 ** (number / 20)};2;357;15;1013.25")
    (folder / "mast.txt").write_text("\n".join(rows) + "\n")


def test_a_long_series_is_cut_screened_and_derived(tmp_path):
    write_faulty_series(tmp_path)
    (tmp_path / "project.toml").write_text(LONG_SERIES)
    with pytest.warns(InputWarning) as warned:
        out = windtwin.run(tmp_path / "project.toml", tmp_path / "out")
    assert any(str(each.message).startswith("1 record has no row in the conditions") for each in warned)

    dropped = pd.read_csv(out / "dropped.csv").fillna("")
    dropped["cause"] = dropped["reason"].str.partition(":")[0]
    assert sorted(dropped[["record", "channel", "cause"]].values.tolist()) == [
        ["'=day_001", "'-Thrust", "spike"],
        ["'=day_002", "", "stuck in the wind"],
        ["'=day_003", "", "gap"],
        ["broken", "", "unreadable"],
    ]
    amplitudes = np.array([500e3, 10 * made.WINDS_M_S[0] / 88])
    np.testing.assert_allclose(pd.read_csv(out / "records.csv")["std"][:2], amplitudes / np.sqrt(2))
    conditions = pd.read_csv(out / "conditions.csv")
    np.testing.assert_allclose(conditions["shear_exponent"], [0.05, 0.1, 0.25, 0.2])
    np.testing.assert_allclose(conditions["yaw_error_deg"][:3], 5)
    np.testing.assert_allclose(conditions["air_density_kg_m3"][:3], 1.225, atol=1e-4)
    page = (out / "report.html").read_text()
    assert "Values are hidden" in page
    assert "Measured (Hz)" not in page


def test_a_wrong_name_gets_one_message(tmp_path):
    project = project_with(tmp_path, PROJECT.replace("blade_knm", "blade_kmn"))
    message = refusal("validate", project, "--out", tmp_path / "out")
    assert re.search(r"day.parquet: there is no channel 'blade_kmn'; did you mean 'blade_knm'", message)
    assert "project.toml" not in message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("record_s = 200", "record_s = 9000", "no measured record is usable.*it lasts 2400"),
        ("wind =", "wind_bins_m_s = [5, 4]\nwind =", r"\[validation\] wind_bins_m_s: bins need"),
        (
            "wind =",
            'conditions = { yaw_error = "Yaw" }\nwind =',
            r"\[validation.conditions\] 'Yaw' is no measured",
        ),
        (
            "wind =",
            'simulated = { a = "project.toml" }\nwind =',
            r"\[validation.simulated\] no file of a is named",
        ),
        (
            "wind =",
            'derived = [{ kind = "thrust", inputs = "a", names = "b" }]\nwind =',
            r"\[validation.derived\] thrust: height_m is missing",
        ),
    ],
)
def test_a_fault_of_the_project_names_its_file(tmp_path, old, new, message):
    project = project_with(tmp_path, PROJECT.replace(old, new))
    with pytest.raises(InputError, match=f"project.toml: {message}"):
        windtwin.run(project, tmp_path / "out", "validate")
