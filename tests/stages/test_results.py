import shutil

import pandas as pd
import pytest

import windtwin
from support import edited


def test_results_open_by_name(demo):
    results = windtwin.open_results(demo)
    pd.testing.assert_frame_equal(results.curves, pd.read_csv(demo / "curves.csv"))
    assert len(results["load_set"]) == len(pd.read_csv(demo / "simulations/load_set.csv"))
    assert str(results.tower_loads["time"].dt.tz) == "UTC"
    assert results.summary("controller")["rated_power_kw"] == pytest.approx(1500, rel=0.01)
    assert "TwrBsMyt" in results.series(next(demo.glob("simulations/*.outb")).stem).names
    assert all(len(results[name].columns) for name in results)
    assert {"life", "blade"} <= set(dir(results))
    assert "life_by_wind" in repr(results)
    assert len(repr(results)) < 2000
    assert "Screening left out" in results.warnings["validate"][0]


def test_a_wrong_name_or_folder_is_explained(demo, tmp_path):
    results = windtwin.open_results(demo)
    with pytest.raises(windtwin.InputError, match="no table 'curve'; did you mean 'curves'"):
        results["curve"]
    with pytest.raises(AttributeError, match="did you mean 'curves'"):
        _ = results.curve
    with pytest.raises(windtwin.InputError, match="run a stage into it first"):
        windtwin.open_results(tmp_path)


def test_edited_and_outdated_tables_are_warned_of(demo, tmp_path, recwarn):
    folder = shutil.copytree(demo, tmp_path / "out", ignore=shutil.ignore_patterns("data"))
    assert len(windtwin.open_results(folder).life)
    assert not recwarn

    (folder / "blade.csv").write_text("span_m\n1\n")
    with pytest.warns(windtwin.InputWarning, match="blade.csv is not as windtwin wrote it"):
        windtwin.open_results(folder)["blade"]

    project = edited(demo / "project.toml", folder, ("[controller]", "[controller]\nrated_power_kw = 1200"))
    windtwin.run(project, folder, "controller")
    with pytest.warns(windtwin.InputWarning, match="life.csv is out of date: the stage 'controller'"):
        windtwin.open_results(folder)["life"]


@pytest.mark.parametrize("name", ["007", "NA", "=1+1"])
def test_users_names_come_back_as_they_were(tmp_path, name):
    series = pd.DataFrame({"time": range(600), "wind": [8, 9, 11] * 200, "load": [0, 1, 5, 2] * 150})
    series.rename(columns={"load": name}).to_parquet(tmp_path / "a.parquet")
    channels = f'[{{ column = "{name}", wohler_exponent = 4 }}]'
    (tmp_path / "p.toml").write_text(
        f'[validation]\nmeasured = "a.parquet"\nwind = "wind"\nchannels = {channels}'
    )
    out = windtwin.run(tmp_path / "p.toml", tmp_path / "out", "validate")
    assert windtwin.open_results(out).records["channel"].tolist() == [name]
