"""Steady curves against OpenFAST's, and their behaviour across the controller's regions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import windtwin
from reference_turbine import CONTROLLER, nrel_turbine, table
from support import curve_errors, shared_project
from windtwin import InputError, aero, control


@pytest.fixture(scope="module")
def rotor():
    return nrel_turbine().rotor


def assert_close_to_peak(curves, truth, name, share):
    np.testing.assert_allclose(
        curves[name], truth[name], atol=share * truth[name].max(), rtol=0, err_msg=name
    )


def test_curves_of_the_true_rotor_match_openfast():
    truth = table("openfast_curves")
    curves = nrel_turbine().curves(truth["wind_m_s"])
    np.testing.assert_array_less(curve_errors(curves, truth), [0.01, 0.01, 0.25])
    assert_close_to_peak(curves, truth, "rotor_rpm", 0.005)
    assert_close_to_peak(curves, truth, "torque_knm", 0.01)
    assert_close_to_peak(curves, truth, "tip_out_of_plane_m", 0.035)


def test_curves_from_the_deck_match_openfast(shared, tmp_path):
    out = windtwin.run(shared / "rotor/project.toml", tmp_path, "curves")
    curves = pd.read_csv(out / "curves.csv")
    truth = pd.read_csv(shared / "rotor/openfast_curves.csv")
    np.testing.assert_array_less(curve_errors(curves, truth), [0.01, 0.01, 0.25])
    assert_close_to_peak(curves, truth, "base_fore_aft_knm", 0.02)
    assert_close_to_peak(curves, truth, "tip_out_of_plane_m", 0.035)
    assert_close_to_peak(curves, truth, "base_side_side_knm", 0.11)
    assert list(pd.read_csv(out / "blade.csv")["span_m"]) == list(range(62))


def test_curves_from_scan_and_scada_are_within_two_percent_of_openfast(shared, tmp_path):
    """The README's headline. The project's tower and gauges are cut off, so that they cannot help."""
    project = shared_project(shared / "campaign/project.toml", tmp_path, without="[structure]")
    curves = pd.read_csv(windtwin.run(project, tmp_path, "curves") / "curves.csv")
    np.testing.assert_array_less(curve_errors(curves, table("openfast_curves")), [0.02, 0.02, 0.3])
    assert list(curves["wind_m_s"]) == list(range(3, 26))


def test_signs_and_scalings(rotor):
    def thrust_kn(rotor=rotor, pitch_deg=0.0, **air):
        loads = aero.rotor_loads(rotor, aero.Air(**air), wind_m_s=8, rotor_rpm=9.7, pitch_deg=pitch_deg)
        return loads.thrust_kn

    twisted = replace(rotor, twist_deg=rotor.twist_deg + 2)
    assert thrust_kn(twisted) == pytest.approx(thrust_kn(pitch_deg=2), rel=3e-3)
    assert thrust_kn(pitch_deg=2) < thrust_kn()
    assert thrust_kn(yaw_deg=20) < thrust_kn()
    assert thrust_kn(shear_exponent=0.3) < thrust_kn()
    assert thrust_kn(replace(rotor, tip_loss=False)) > thrust_kn()


def test_the_least_pitch_table_shaves_the_peak(rotor):
    shaving = replace(CONTROLLER, pitch_table_wind_m_s=(8, 10), pitch_table_deg=(0, 6))
    plain = control.steady_curves(rotor, CONTROLLER, aero.Air(), [9, 15])
    shaved = control.steady_curves(rotor, shaving, aero.Air(), [9, 15])
    assert shaved["pitch_deg"][0] == pytest.approx(3)
    assert shaved["thrust_kn"][0] < 0.9 * plain["thrust_kn"][0]
    assert shaved["pitch_deg"][1] == pytest.approx(plain["pitch_deg"][1], abs=1e-3)


def test_power_never_falls_or_overshoots_across_the_regions(rotor):
    tracking = replace(CONTROLLER, min_rotor_rpm=7.0, torque_gain_nm_s2=0.0)
    curves = control.steady_curves(rotor, tracking, aero.Air(shear_exponent=0.2), np.arange(0.5, 40, 0.1))
    assert np.diff(curves["power_kw"]).min() > -0.1
    assert curves["power_kw"].iloc[[0, -1]].tolist() == pytest.approx([0, 2800], abs=0.1)
    assert curves["pitch_deg"].is_monotonic_increasing


def test_turbulent_means_equal_a_sample_of_gusts(rotor):
    turbine = (rotor, CONTROLLER, aero.Air())
    quantiles = (np.arange(400) + 0.5) / 400
    gusts_m_s = 10 * (1 + 0.15 * norm.ppf(quantiles))
    sampled = control.steady_curves(*turbine, gusts_m_s).mean()
    means = control.steady_curves(*turbine, 10, turbulence_intensity=0.15).iloc[0]
    compared = slice("wind_m_s", "root_in_plane_knm")
    np.testing.assert_allclose(means.loc[compared], sampled.loc[compared], rtol=0.01)


@pytest.mark.parametrize("winds", [[0.0], [np.nan], [[5, 6]]])
def test_impossible_winds_are_refused(rotor, winds):
    with pytest.raises(InputError, match="wind"):
        control.steady_curves(rotor, CONTROLLER, aero.Air(), winds)
