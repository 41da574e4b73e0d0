from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windtwin import aero, io

DATA = Path(__file__).parents[1] / "data/aero"
DELFT = ["DU08-W-210", "DU97-W-300"]
REYNOLDS = 6e6
MACH = 0.15


def stored(name, kind):
    table = pd.read_csv(DATA / f"{name}_{kind}.csv")
    return aero.Polar(*table.to_numpy().T)


def assert_matches(ours, theirs):
    for name in ("cl", "cd"):
        at_their_angles = np.interp(theirs.alpha_deg, ours.alpha_deg, getattr(ours, name))
        np.testing.assert_allclose(at_their_angles, getattr(theirs, name), atol=0.01)


@pytest.mark.parametrize("name", DELFT)
def test_corrections_match_the_toolbox(name):
    flat = stored(name, "xfoil")
    turning = aero.correct_for_rotation(flat, radius_ratio=0.3, chord_ratio=0.22, tip_speed_ratio=8)
    assert_matches(turning, stored(name, "rotating"))
    assert_matches(aero.extend_to_full_circle(turning, 1.3), stored(name, "full_circle"))


def assert_lift_is_near_xfoils(airfoil, xfoil):
    attached = (xfoil.alpha_deg >= 4) & (xfoil.alpha_deg <= 10)
    ours = aero.predict_polar(airfoil, REYNOLDS, MACH, alpha_deg=xfoil.alpha_deg[attached])
    np.testing.assert_allclose(ours.cl, xfoil.cl[attached], rtol=0.05)


@pytest.mark.parametrize("digits", ["4418", "23021"])
def test_predicted_lift_of_naca_airfoils_is_near_xfoils(digits):
    assert_lift_is_near_xfoils(aero.naca(digits), stored(f"naca_{digits}", "xfoil"))


@pytest.mark.parametrize("name", DELFT)
def test_predicted_lift_of_wind_turbine_airfoils_is_near_xfoils(shared, name):
    airfoil = io.read_airfoil(shared / f"scan/airfoils/{name}.dat")
    assert_lift_is_near_xfoils(airfoil, stored(name, "xfoil"))


def test_a_thin_airfoil_follows_thin_airfoil_theory():
    polar = aero.predict_polar(aero.naca("2406"), REYNOLDS, alpha_deg=[-2, 0, 2])
    slope, lift_at_zero = np.polyfit(np.radians(polar.alpha_deg), polar.cl, 1)
    assert slope == pytest.approx(2 * np.pi, rel=0.05)
    assert np.degrees(-lift_at_zero / slope) == pytest.approx(-2.08, abs=0.15)
    assert polar.cm[1] == pytest.approx(-0.053, abs=0.005)


def test_a_pinched_trailing_edge_keeps_its_lift(shared):
    airfoil = io.read_airfoil(shared / "scan/airfoils/DU91-W2-250.dat")
    assert aero.predict_polar(airfoil, REYNOLDS, MACH, alpha_deg=4).cl == pytest.approx(0.85, abs=0.04)


def stalling(low=-20.0, high=20.0):
    alpha = np.linspace(low, high, 81)
    lift = np.clip(0.11 * alpha, -1, 1)
    return aero.Polar(alpha, lift, np.full(81, 0.006), np.full(81, -0.1))


def test_a_blades_polars_are_made_at_its_flow_and_blend_into_a_cylinder():
    settings = aero.PolarSettings(wind_m_s=12, rotor_rpm=30 / np.pi, stall_delay="none")
    slender = aero.naca("0030")
    thick = aero.Airfoil("", 2 * slender.upper, 2 * slender.lower)
    round_root = aero.Airfoil("", 3.3 * slender.upper, 3.3 * slender.lower)

    def predictor(airfoils, reynolds, mach, transition):
        assert airfoils == [slender]
        assert reynolds == pytest.approx([10 * 2 / 1.461e-5])  # The air meets it at √(8² + 6²) m/s.
        assert mach == pytest.approx([10 / 340.3])
        return [stalling()]

    root, middle, tip = aero.blade_polars(
        [round_root, thick, slender], [2, 4, 6], [2, 2, 2], settings, predictor=predictor
    )
    assert not root.cl.any()
    assert set(root.cd) == {0.5}
    np.testing.assert_allclose(middle.cl, tip.cl / 2, atol=1e-3)
    assert repr(stalling()) == "Polar(angles=81, range_deg=(-20, 20), max_cl=1)"


def test_snel_restores_three_chord_ratios_squared():
    turning = aero.correct_for_rotation(
        stalling(), radius_ratio=0.5, chord_ratio=0.2, tip_speed_ratio=7, model="snel"
    )
    lost_to_stall = 2.2 - 1
    assert turning.cl[-1] == pytest.approx(1 + 3 * 0.2**2 * lost_to_stall)


def test_drag_stays_positive_where_lift_is_restored_at_zero():
    polar = stalling()
    polar.cl[40] -= 0.1
    turning = aero.correct_for_rotation(
        polar, radius_ratio=0.1, chord_ratio=0.58, tip_speed_ratio=7, model="snel"
    )
    assert turning.cl[40] > polar.cl[40] + 0.09
    assert turning.cd.min() > 0


@given(st.floats(-60, -5), st.floats(5, 60), st.booleans())
def test_the_full_circle_increases_when_printed_and_closes(low, high, symmetric):
    if symmetric:
        low = -high
    full = aero.extend_to_full_circle(stalling(low, high))
    assert np.diff(full.alpha_deg.round(3)).min() > 0
    assert list(full.alpha_deg[[0, -1]]) == [-180, 180]
    for column in (full.cl, full.cd, full.cm):
        assert column[0] == pytest.approx(column[-1])
    assert full.cd.min() > 0
    assert np.interp(90, full.alpha_deg, full.cd) == pytest.approx(1.3, abs=0.01)
