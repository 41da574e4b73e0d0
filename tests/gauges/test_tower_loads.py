import json

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import refusal, rms, shared_project
from windtwin import InputWarning


def assert_true(shared, out):
    truth = pd.read_csv(shared / "campaign/truth_loads.csv", index_col="timestamp")
    ours = pd.read_csv(out / "tower_loads.csv", index_col="time").reindex(truth.index)
    assert ours["thrust_kn"].notna().mean() > 0.98
    for name in truth:
        share = {"thrust_kn": 0.02, "torque_knm": 0.03}.get(name, 0.01)
        assert rms((ours[name] - truth[name]).dropna()) < share * truth[name].max(), name


def test_the_campaign(shared, tmp_path):
    assert_true(shared, windtwin.run(shared / "campaign/project.toml", tmp_path, "tower-loads"))
    assert json.loads((tmp_path / "gauges.json").read_text()) == {
        "turns": 12,
        "gearbox_efficiency": pytest.approx(0.955, abs=0.015),
    }
    assert pd.read_csv(tmp_path / "gauges.csv")["fault"].isna().all()


def altered(shared, folder, change, *changes):
    """The campaign with `change(table, is_untwist)` applied to both strain files."""
    for name in ("strain.csv", "untwist.csv"):
        table = pd.read_csv(shared / "campaign" / name)
        days = (
            pd.to_datetime(table["timestamp"]) - pd.Timestamp("2024-09-15", tz="UTC")
        ).dt.total_seconds() / 86400
        change(table, days, name == "untwist.csv").to_csv(folder / name, index=False)
    moved = [((shared / "campaign" / name).as_posix(), name) for name in ("strain.csv", "untwist.csv")]
    return shared_project(shared / "campaign/project.toml", folder, *moved, *changes)


FAULTS = {
    "dead": lambda t, days, turning: t.assign(B2=12.5),
    "missing": lambda t, days, turning: t.assign(B2=np.nan),
    "drifting": lambda t, days, turning: t.assign(B2=t["B2"] + 5 * days),
    "drifting unseen": lambda t, days, turning: t.assign(B2=t["B2"] + days * (not turning)),
    "dying": lambda t, days, turning: t.assign(B2=t["B2"].where(days < 40, 0)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_gauge_is_named_and_left_out(shared, tmp_path, fault):
    with pytest.warns(InputWarning, match="Gauge B2 is left out"):
        windtwin.run(altered(shared, tmp_path, FAULTS[fault]), tmp_path, "tower-loads")
    assert_true(shared, tmp_path)


def test_a_wrong_gain_and_a_wrong_bearing_are_found_and_corrected(shared, tmp_path):
    project = altered(
        shared, tmp_path, lambda t, *_: t.assign(A1=1.1 * t["A1"]), ("bearing_deg = 215", "bearing_deg = 200")
    )
    with pytest.warns(InputWarning, match="corrected"):
        assert_true(shared, windtwin.run(project, tmp_path, "tower-loads"))
    gauges = pd.read_csv(tmp_path / "gauges.csv", index_col="column")
    assert [gauges["gain"]["A1"], gauges["bearing_error_deg"]["B3"]] == pytest.approx([1.1, 15], rel=0.04)


def test_fast_samples_with_the_turns_among_them(shared, tmp_path):
    strain, turns = (
        pd.read_csv(shared / "campaign" / name, parse_dates=["timestamp"])
        for name in ("strain.csv", "untwist.csv")
    )
    strain = strain[~strain["timestamp"].isin(turns["timestamp"].dt.floor("10min"))].assign(
        nacelle_direction=0.0
    )
    fast = [strain.assign(timestamp=strain["timestamp"] + pd.Timedelta(seconds=s)) for s in range(0, 600, 50)]
    pd.concat([*fast, turns]).sort_values("timestamp").to_parquet(tmp_path / "fast.parquet")
    project = shared_project(
        shared / "campaign/project.toml",
        tmp_path,
        ("untwist_files", "#"),
        ((shared / "campaign/strain.csv").as_posix(), "fast.parquet"),
    )
    assert_true(shared, windtwin.run(project, tmp_path, "tower-loads"))


def test_a_clock_an_hour_off_is_noticed_and_no_turns_are_refused(shared, tmp_path):
    def late(table, days, turning):
        return table.assign(timestamp=pd.to_datetime(table["timestamp"]) + pd.Timedelta(hours=1))

    with pytest.warns(InputWarning, match="60 minutes later"):
        windtwin.run(altered(shared, tmp_path, late), tmp_path, "tower-loads")
    project = shared_project(shared / "campaign/project.toml", tmp_path, ("untwist_files", "#"))
    assert "no full turn" in refusal("tower-loads", project, "--out", tmp_path)
