import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windtwin import aero, io

NAMES = ["DU08-W-210", "DU97-W-300"]


def reference(shared, name, kind):
    return aero.Polar(*pd.read_csv(shared / f"polars/{name}_{kind}.csv").to_numpy().T)


def assert_matches(ours, theirs):
    for name in ("cl", "cd"):
        at = np.interp(theirs.alpha_deg, ours.alpha_deg, getattr(ours, name))
        np.testing.assert_allclose(at, getattr(theirs, name), atol=0.01)


@pytest.mark.parametrize("name", NAMES)
def test_corrections_match_the_toolbox(shared, name):
    flat = reference(shared, name, "xfoil")
    turning = aero.correct_for_rotation(flat, radius_ratio=0.3, chord_ratio=0.22, tip_speed_ratio=8)
    assert_matches(turning, reference(shared, name, "rotating"))
    assert_matches(aero.extend_to_full_circle(turning, 1.3), reference(shared, name, "full_circle"))


@pytest.mark.parametrize("name", NAMES)
def test_predicted_lift_is_near_xfoils(shared, name):
    xfoil = reference(shared, name, "xfoil")
    attached = (xfoil.alpha_deg >= 4) & (xfoil.alpha_deg <= 10)
    airfoil = io.read_airfoil(shared / f"scan/airfoils/{name}.dat")
    ours = aero.predict_polar(airfoil, 6e6, 0.15, alpha_deg=xfoil.alpha_deg[attached])
    np.testing.assert_allclose(ours.cl, xfoil.cl[attached], rtol=0.05)


def test_a_pinched_trailing_edge_keeps_its_lift(shared):
    airfoil = io.read_airfoil(shared / "scan/airfoils/DU91-W2-250.dat")
    assert aero.predict_polar(airfoil, 6e6, 0.15, alpha_deg=4).cl == pytest.approx(0.85, abs=0.04)


def stalling(low=-20.0, high=20.0):
    alpha = np.linspace(low, high, 81)
    return aero.Polar(alpha, np.clip(0.11 * alpha, -1, 1), np.full(81, 0.006), np.full(81, -0.1))


def test_snel_restores_three_chord_ratios_squared():
    turning = aero.correct_for_rotation(
        stalling(), radius_ratio=0.5, chord_ratio=0.2, tip_speed_ratio=7, model="snel"
    )
    assert turning.cl[-1] == pytest.approx(1 + 3 * 0.04 * (2.2 - 1))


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
    full = aero.extend_to_full_circle(stalling(-high if symmetric else low, high))
    assert np.diff(full.alpha_deg.round(3)).min() > 0
    assert (full.alpha_deg[0], full.alpha_deg[-1]) == (-180, 180)
    for column in (full.cl, full.cd, full.cm):
        assert column[0] == pytest.approx(column[-1])
    assert full.cd.min() > 0
    assert np.interp(90, full.alpha_deg, full.cd) == pytest.approx(1.3, abs=0.01)
