import json

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import curve_errors, edited, shared_project
from windtwin import InputWarning, aero, calibration, openfast


def test_the_study_matches_openfasts_perturbed_runs(shared, tmp_path):
    study = pd.read_csv(windtwin.run(shared / "rotor/project.toml", tmp_path, "study") / "study.csv")
    assert len(study) == 21 * 15
    for (change, value), truth in pd.read_csv(shared / "rotor/openfast_perturbed.csv").groupby(
        ["change", "value"]
    ):
        ours = study[(study["change"] == change) & (study["value"] == value)]
        np.testing.assert_array_less(curve_errors(ours, truth), [0.03, 0.03, 0.6], err_msg=change)
    scaled = study.query("change == 'wind_speed_scale' and value == 0.9 and wind_m_s == 10")["power_kw"]
    assert scaled.item() == pytest.approx(
        study.query("change == 'baseline' and wind_m_s == 9")["power_kw"].item()
    )


def calibrated(project, out):
    return json.loads((windtwin.run(project, out, "calibrate") / "calibration.json").read_text())


def test_unaltered_data_gives_no_false_finding(shared, tmp_path):
    found = calibrated(shared / "campaign/known_blade.toml", tmp_path)
    assert found["wind_speed_scale"]["low"] < 1 < found["wind_speed_scale"]["high"]
    assert found["polar_degradation"]["low"] < 0 < found["polar_degradation"]["high"]
    assert {each["finding"] for each in found.values()} == {"no sign"}


def test_an_anemometer_that_reads_high_is_found_and_later_stages_use_it(shared, tmp_path):
    scada = pd.read_csv(shared / "campaign/scada.csv")
    scada[scada.filter(like="wind_speed").columns] *= 1.05
    scada.to_csv(tmp_path / "scada.csv", index=False)
    changes = (
        ((shared / "campaign/scada.csv").as_posix(), "scada.csv"),
        ("[calibrate]", "[calibrate]\napply = true"),
    )
    project = shared_project(shared / "campaign/known_blade.toml", tmp_path, *changes)
    found = calibrated(project, tmp_path)
    assert found["wind_speed_scale"]["value"] == pytest.approx(1 / 1.05, abs=0.01)
    assert [name for name in found if found[name]["finding"] == "plausible cause"] == ["wind_speed_scale"]
    assert found["polar_degradation"]["value"] == pytest.approx(0, abs=0.03)
    bins = pd.read_csv(windtwin.run(project, tmp_path, "curves") / "comparison.csv")
    np.testing.assert_allclose(bins["model_power_kw"], bins["measured_power_kw"], atol=50)


def test_the_demo_finds_nothing_and_measures_its_gearbox(demo, tmp_path):
    found = json.loads((demo / "calibration.json").read_text())
    assert len(found) == 5
    assert "plausible cause" not in {each["finding"] for each in found.values()}
    assert found["chord_scale"]["high"] - found["chord_scale"]["low"] < 0.01  # the scan's own uncertainty
    with pytest.warns(InputWarning, match=r"torque puts it at 0\.9[56]"):
        windtwin.run(
            edited(demo / "project.toml", tmp_path, ("gearbox_efficiency = 0.96", "")), tmp_path, "curves"
        )


@pytest.mark.parametrize(
    ("cause", "value"), [("wind_speed_scale", 0.93), ("yaw_misalignment_deg", 14), ("polar_degradation", 0.1)]
)
def test_each_cause_alone_is_found_and_no_other(shared, cause, value):
    deck = openfast.read_deck(shared / "rotor/deck/NREL-2p8-127.fst")
    turbine = calibration.Turbine(
        rotor=deck.rotor, controller=deck.controller, air=aero.Air(shear_exponent=0.2)
    )
    bins = (
        turbine.changed(**{cause: value})
        .curves(range(4, 20), turbulence_intensity=0.1)
        .assign(turbulence_intensity=0.1)
    )
    found = calibration.calibrate(turbine, bins).estimates
    assert found[cause].low < value < found[cause].high
    assert (
        {cause}
        <= {name for name, each in found.items() if each.finding == "plausible cause"}
        <= {cause, *found[cause].confused_with}
    )
