"""The rotor against closed forms of momentum theory, and its mesh and structure."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.integrate import trapezoid
from scipy.optimize import brentq

from windtwin import InputError, aero

RADIUS_M = 50.0
HUB_M = 1.0
WIND_M_S = 8.0
DESIGN_ANGLE_DEG = 5.0
ANGLES_DEG = np.arange(-180.0, 181.0, 5.0)
LIFT = 1.5 * np.sin(np.radians(4 * ANGLES_DEG))


def polar(drag):
    return aero.Polar(ANGLES_DEG, LIFT, np.full(len(LIFT), drag), np.zeros(len(LIFT)))


def glauerts_rotor(tip_speed_ratio):
    """The optimum rotor with wake rotation and no losses, and its inflow angle at each node."""
    radius = np.linspace(HUB_M, RADIUS_M, 200)
    inflow = 2 / 3 * np.arctan(RADIUS_M / (tip_speed_ratio * radius))
    design_lift = np.interp(DESIGN_ANGLE_DEG, ANGLES_DEG, LIFT)
    chord = 8 * np.pi * radius * (1 - np.cos(inflow)) / (3 * design_lift)
    rotor = aero.Rotor(
        span_m=radius - HUB_M,
        chord_m=chord,
        twist_deg=np.degrees(inflow) - DESIGN_ANGLE_DEG,
        prebend_m=0 * radius,
        polars=[polar(0.0)] * len(radius),
        hub_radius_m=HUB_M,
        hub_height_m=100,
        tip_loss=False,
        hub_loss=False,
    )
    return rotor, inflow


def coefficients(rotor, tip_speed_ratio, pitch_deg=0.0):
    """Of thrust and power."""
    speed = tip_speed_ratio * WIND_M_S / RADIUS_M
    loads = aero.rotor_loads(
        rotor, aero.Air(), wind_m_s=WIND_M_S, rotor_rpm=speed * 30 / np.pi, pitch_deg=pitch_deg
    )
    force_kn = 0.5e-3 * 1.225 * np.pi * RADIUS_M**2 * WIND_M_S**2
    return loads.thrust_kn / force_kn, loads.torque_knm * speed / (force_kn * WIND_M_S)


@pytest.mark.parametrize("tip_speed_ratio", [3, 7, 10])
def test_glauerts_optimum_rotor_has_its_closed_form_thrust_and_power(tip_speed_ratio):
    rotor, inflow = glauerts_rotor(tip_speed_ratio)
    share = (rotor.span_m + HUB_M) / RADIUS_M
    cosine = np.cos(inflow)
    axial = cosine / (1 + 2 * cosine)
    tangential = (1 - cosine) / (2 * cosine - 1)
    thrust = trapezoid(8 * axial * (1 - axial) * share, share)
    power = tip_speed_ratio**2 * trapezoid(8 * tangential * (1 - axial) * share**3, share)
    assert 0.5 < power < 16 / 27
    assert coefficients(rotor, tip_speed_ratio) == pytest.approx((thrust, power), rel=0.001)


def element_loads(share, solidity, setting_deg, local_speed_ratio, drag):
    """One annulus's thrust and power coefficients, by the textbook's equations with Prandtl's tip loss."""

    def state(inflow):
        sin = np.sin(inflow)
        cos = np.cos(inflow)
        lift = np.interp(np.degrees(inflow) - setting_deg, ANGLES_DEG, LIFT)
        loss = 2 / np.pi * np.arccos(np.exp(-1.5 * (1 - share) / (share * sin)))
        normal = solidity * (lift * cos + drag * sin)
        driving = solidity * (lift * sin - drag * cos)
        axial = normal / (4 * loss * sin**2 + normal)
        residual = sin / (1 - axial) - (cos - driving / (4 * loss * sin)) / local_speed_ratio
        pressure = ((1 - axial) / sin) ** 2
        return residual, pressure * normal, pressure * driving * local_speed_ratio

    inflow = brentq(lambda angle: state(angle)[0], np.radians(setting_deg), np.pi / 2)
    return state(inflow)[1:]


def test_drag_tip_loss_and_pitch_against_the_textbooks_equations():
    ideal, _ = glauerts_rotor(7)
    pointed = np.append(ideal.chord_m[:-1], 1e-6)  # The equations do not hold at the tip itself.
    rotor = replace(ideal, chord_m=pointed, polars=[polar(0.01)] * len(ideal.polars), tip_loss=True)
    radius = rotor.span_m + HUB_M
    share = radius / RADIUS_M
    solidity = 3 * rotor.chord_m / (2 * np.pi * radius)
    pitch_deg = 4.0  # which keeps the induction low enough for momentum theory
    annuli = np.zeros((len(share), 2))
    for node in range(len(share) - 1):
        setting_deg = rotor.twist_deg[node] + pitch_deg
        annuli[node] = element_loads(share[node], solidity[node], setting_deg, 7 * share[node], 0.01)
    expected = trapezoid(2 * share[:, None] * annuli, share, axis=0)
    assert coefficients(rotor, 7, pitch_deg) == pytest.approx(tuple(expected), rel=0.002)


SPAN_M = np.arange(41.0)
STATIONS = pd.DataFrame({"span_m": SPAN_M, "chord_m": 4.1 - 0.1 * SPAN_M, "twist_deg": 10 - SPAN_M / 4})


def test_a_resampled_blade_runs_on_past_its_last_station_and_keeps_a_chord():
    stations = STATIONS.assign(thickness_ratio=1 - SPAN_M / 50)
    shape = aero.resample_blade(stations, [0.5, 40.4, 41])
    np.testing.assert_allclose(shape["chord_m"], [4.05, 0.06, 0.01])
    np.testing.assert_allclose(shape["twist_deg"], [9.875, -0.1, -0.25])
    np.testing.assert_allclose(shape["thickness_ratio"], [0.99, 0.2, 0.2])
    with pytest.raises(InputError, match="two stations"):
        aero.resample_blade(stations[:1], [0])


def test_a_rotor_from_stations_crowds_its_nodes_at_the_tip():
    polars = [polar(drag) for drag in SPAN_M]
    sheet = {"blade_length_m": 40.5, "hub_radius_m": 1.5, "hub_height_m": 80}
    rotor = aero.Rotor.from_stations(STATIONS.assign(prebend_m=0.0), polars, **sheet)
    np.testing.assert_allclose(rotor.span_m[-7:], [37, 38.3, 39.1, 39.7, 40.15, 40.4, 40.5])
    assert [each.cd[0] for each in rotor.polars[-7:]] == [37, 38, 39, 40, 40, 40, 40]
    assert repr(rotor) == "Rotor(radius_m=42, hub_height_m=80, blades=3, nodes=44, rigid=True)"
    with pytest.raises(InputError, match="no column 'prebend_m'"):
        aero.Rotor.from_stations(STATIONS, polars, **sheet)


def test_a_blade_is_scaled_and_centred_to_what_is_known():
    blade = aero.BladeStructure.reference().scaled(40, 6000).centred(12)
    assert (blade.length_m, blade.mass_kg, blade.centre_m) == pytest.approx((40, 6000, 12))
    np.testing.assert_array_equal(blade.at(blade.share)[0], blade.mass_kg_m)
    assert repr(blade) == "BladeStructure(length_m=40, mass_kg=6000, stations=13)"
    with pytest.raises(InputError, match="cannot have its centre of mass 39 m"):
        blade.centred(39)


def test_plots_label_their_axes():
    rotor, _ = glauerts_rotor(7)
    for result in (rotor, aero.BladeStructure.reference()):
        upper, lower = result.plot(Figure().subplots(2))
        assert upper.lines
        assert lower.get_xlabel() == "Span (m)"
    assert polar(0.01).plot(Figure().subplots()).get_xlabel() == "Angle of attack (°)"
    assert aero.naca("0012").plot(Figure().subplots()).get_aspect() == 1
