"""A model beside binned measurements."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from reference_turbine import nrel_turbine, table
from windtwin import InputError
from windtwin.calibration import Comparison, compare


@pytest.fixture(scope="module")
def bins():
    """OpenFAST's curves as measurements, without a torque, and labelled by their wind."""
    curves = table("openfast_curves").assign(turbulence_intensity=0.0, rows=10, torque_knm=np.nan)
    return curves.set_axis(curves["wind_m_s"].to_numpy())


def test_errors_weigh_each_measured_bin_by_its_rows():
    columns = {"rows": [3, 1, 50], "measured_power_kw": [100, 200, np.nan], "model_power_kw": [102, 194, 300]}
    errors = Comparison(pd.DataFrame(columns)).errors()
    expected = {"bias": 0, "rms": np.sqrt(12), "measured_mean": 125}
    assert errors.loc["power_kw"].to_dict() == pytest.approx(expected)


def test_only_the_true_model_agrees(bins):
    model = nrel_turbine()
    assert compare(model, bins).agrees
    assert not compare(model.changed(wind_speed_scale=0.9), bins).agrees
    assert not compare(model, bins.assign(pitch_deg=bins["pitch_deg"] + 1.5)).agrees


def test_a_comparison_keeps_its_labels_and_shows_itself(bins):
    comparison = compare(nrel_turbine(), bins)
    assert comparison.quantities == ["power_kw", "pitch_deg", "rotor_rpm", "thrust_kn"]
    assert comparison.table.loc[15.0, "model_power_kw"] == pytest.approx(2800, abs=0.1)
    assert repr(comparison).startswith("Comparison(bins=15, ")
    _, lower = comparison.plot(Figure().subplots(2), quantity="thrust_kn")
    assert lower.get_ylabel() == "Model − measured (kN)"
    with pytest.raises(InputError, match="'torque_knm' is not compared"):
        comparison.plot(quantity="torque_knm")
