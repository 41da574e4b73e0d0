"""Bins of wind and the conditions in them, against sums by hand."""

import numpy as np
import pandas as pd
import pytest

from windtwin import InputWarning, control


def test_bins_have_means_standard_errors_and_counts():
    rows = pd.DataFrame({"wind_m_s": [7.8, 8.0, 8.2, 9.0], "power_kw": [490, 500, 510, 700]})
    rows["wind_std_m_s"] = 0.1 * rows["wind_m_s"]
    (only,) = control.bin_by_wind(rows).to_dict("records")
    assert only["rows"] == 3
    assert only["power_kw"] == 500
    assert only["power_kw_sigma"] == pytest.approx(10 / np.sqrt(3))
    assert only["turbulence_intensity"] == pytest.approx(0.1)


def test_unknown_turbulence_is_typical():
    bins = pd.DataFrame({"wind_m_s": [4.0, 8.0, 12.0]})
    with pytest.warns(InputWarning, match="intensity of 12 %"):
        assert list(control.fill_turbulence(bins)["turbulence_intensity"]) == [0.12] * 3
    bins["turbulence_intensity"] = [1.5, np.nan, 0.1]
    assert list(control.fill_turbulence(bins)["turbulence_intensity"]) == [1.0, 0.12, 0.1]


def test_density_is_logged_or_follows_the_temperature():
    rows = pd.DataFrame({"temperature_c": [-23.15, 26.85, 999]}, index=["cold", "warm", "faulty"])
    density = control.scada_air_density(rows, 1.2)
    assert density["cold"] / density["warm"] == pytest.approx(300 / 250)
    assert [density.mean(), density["faulty"]] == pytest.approx([1.2, 1.2])
    rows["air_density_kg_m3"] = [1.3, np.nan, 0.0]
    assert list(control.scada_air_density(rows, 1.2)) == [1.3, 1.2, 1.2]


def test_tip_speed_ratios_keep_their_labels():
    wind_m_s = pd.Series([np.pi, 2 * np.pi], index=["a", "b"])
    assert control.tip_speed_ratio(30, wind_m_s, 8).to_dict() == pytest.approx({"a": 8, "b": 4})
