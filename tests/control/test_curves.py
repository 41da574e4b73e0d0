from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import windtwin
from support import curve_errors
from windtwin import InputError, aero, control, openfast


def test_curves_from_the_deck_match_openfast(shared, tmp_path):
    curves = pd.read_csv(windtwin.run(shared / "rotor/project.toml", tmp_path, "curves") / "curves.csv")
    errors = curve_errors(curves, pd.read_csv(shared / "rotor/openfast_curves.csv"))
    np.testing.assert_array_less(errors, [0.02, 0.02, 0.5])
    truth = pd.read_csv(shared / "rotor/openfast_curves.csv")
    for name, share in (
        ("base_fore_aft_knm", 0.02),
        ("tip_out_of_plane_m", 0.05),
        ("base_side_side_knm", 0.12),
    ):
        np.testing.assert_allclose(curves[name], truth[name], atol=share * truth[name].max())
    assert list(pd.read_csv(tmp_path / "blade.csv")["span_m"]) == list(range(62))


def test_curves_from_scan_and_scada_alone_match_openfast(shared, tmp_path):
    curves = pd.read_csv(windtwin.run(shared / "campaign/project.toml", tmp_path, "curves") / "curves.csv")
    errors = curve_errors(curves, pd.read_csv(shared / "rotor/openfast_curves.csv"))
    np.testing.assert_array_less(errors, [0.06, 0.06, 1.2])
    assert list(curves["wind_m_s"]) == list(range(3, 26))


@pytest.fixture(scope="module")
def deck(shared):
    return openfast.read_deck(shared / "rotor/deck/NREL-2p8-127.fst")


def test_signs_and_scalings(deck):
    def thrust(rotor=deck.rotor, pitch=0.0, **air):
        return aero.rotor_loads(rotor, aero.Air(**air), wind_m_s=8, rotor_rpm=9.7, pitch_deg=pitch).thrust_kn

    assert thrust(replace(deck.rotor, twist_deg=deck.rotor.twist_deg + 2)) == pytest.approx(
        thrust(pitch=2), rel=3e-3
    )
    assert thrust(pitch=2) < thrust() > thrust(yaw_deg=20)
    assert thrust(replace(deck.rotor, tip_loss=False)) > thrust() > thrust(shear_exponent=0.3)


def test_the_least_pitch_table_shaves_the_peak(deck):
    shaving = replace(deck.controller, pitch_table_wind_m_s=(8, 10), pitch_table_deg=(0, 6))
    plain, shaved = (
        control.steady_curves(deck.rotor, law, aero.Air(), [9, 15]) for law in (deck.controller, shaving)
    )
    assert shaved["pitch_deg"][0] == pytest.approx(3)
    assert shaved["thrust_kn"][0] < 0.9 * plain["thrust_kn"][0]
    assert shaved["pitch_deg"][1] == pytest.approx(plain["pitch_deg"][1], abs=1e-3)


def test_power_never_falls_or_overshoots_across_the_regions(deck):
    law = replace(deck.controller, min_rotor_rpm=7.0, torque_gain_nm_s2=0.0)
    curves = control.steady_curves(deck.rotor, law, aero.Air(shear_exponent=0.2), np.arange(0.5, 40, 0.1))
    assert np.diff(curves["power_kw"]).min() > -0.1
    assert curves["power_kw"].iloc[[0, -1]].tolist() == pytest.approx([0, 2800], abs=0.1)
    assert curves["pitch_deg"].is_monotonic_increasing


def test_turbulent_means_equal_a_sample_of_gusts(deck):
    turbine = (deck.rotor, deck.controller, aero.Air())
    gusts = 10 * (1 + 0.15 * norm.ppf((np.arange(400) + 0.5) / 400))
    means = control.steady_curves(*turbine, 10, turbulence_intensity=0.15)
    pd.testing.assert_series_equal(
        means.iloc[0][:9], control.steady_curves(*turbine, gusts).mean()[:9], rtol=0.01, check_names=False
    )


@pytest.mark.parametrize("winds", [[0.0], [np.nan], [[5, 6]]])
def test_impossible_winds_are_refused(deck, winds):
    with pytest.raises(InputError, match="wind"):
        control.steady_curves(deck.rotor, deck.controller, aero.Air(), winds)
