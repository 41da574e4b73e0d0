"""Tuned gains, against the formulas of pole placement."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from reference_turbine import CONTROLLER, nrel_turbine
from windtwin import InputError, control

INERTIA_KG_M2 = 2e7
TOP_SPEED_RAD_S = 12.1 * np.pi / 30


def tuned(controller=CONTROLLER, **options):
    turbine = nrel_turbine()
    return control.tune_controller(
        turbine.rotor, controller, turbine.air, inertia_kg_m2=INERTIA_KG_M2, **options
    )


@pytest.fixture(scope="module")
def gains():
    return tuned()


def test_the_torque_loop_has_its_poles(gains):
    frequency_rad_s = 0.12 * TOP_SPEED_RAD_S
    assert gains.torque_integral_nm == pytest.approx(frequency_rad_s**2 * INERTIA_KG_M2)
    assert gains.torque_proportional_nm_s == pytest.approx(2 * 0.45 * frequency_rad_s * INERTIA_KG_M2)


def test_quickening_gives_the_integral_gains_of_a_quicker_tuning(gains):
    quicker = tuned(pitch_frequency_ratio=2 * 0.17)
    np.testing.assert_allclose(gains.quickened(2).pitch_integral, quicker.pitch_integral)


def test_a_soft_tower_slows_the_pitch_loop():
    assert control.typical_pitch_loop(12.1) == pytest.approx((0.17 * TOP_SPEED_RAD_S, 1.2))
    assert control.typical_pitch_loop(12.1, 0.5) == control.typical_pitch_loop(12.1)
    frequency_rad_s, damping = control.typical_pitch_loop(12.1, 0.15)
    assert 2 * damping * frequency_rad_s == pytest.approx(2 * np.pi * 0.15 / 3)


def test_a_rotor_that_never_reaches_rated_power_is_refused():
    with pytest.raises(InputError, match="rated"):
        tuned(replace(CONTROLLER, rated_power_kw=1e5))


def test_controllers_and_gains_show_themselves(gains):
    for each in (CONTROLLER, gains, gains.estimator):
        assert len(repr(each)) < 400
    _, lower = gains.plot(Figure().subplots(2))
    np.testing.assert_array_equal(lower.lines[0].get_ydata(), gains.pitch_integral)
    assert lower.get_xlabel() == "Pitch (°)"
