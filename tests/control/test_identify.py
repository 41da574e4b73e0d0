"""Set points from SCADA: simulated with known truth, and real."""

import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import windtwin
from support import refusal
from windtwin import InputError
from windtwin._demo.operation import CONTROLLER, simulate_operation
from windtwin.control import SetPoints, identify_controller, producing

DAYS = 120


def set_points(project, out):
    windtwin.run(project, out, "controller")
    return json.loads((out / "controller.json").read_text())


def test_campaign(shared, tmp_path):
    found = set_points(shared / "campaign/project.toml", tmp_path)
    assert [found["rated_power_kw"], found["max_rotor_rpm"]] == pytest.approx([2800, 12.1], rel=0.005)
    assert [found["optimal_tsr"], found["fine_pitch_deg"]] == pytest.approx([8.1, 0], abs=0.15)
    generator_rad_s = 97 * 12.1 * np.pi / 30
    assert found["rated_generator_torque_knm"] == pytest.approx(2800 / (0.9395 * generator_rad_s), rel=0.005)
    assert found["min_rotor_rpm"] is None
    assert "level off" in found["reasons"]["min_rotor_rpm"]


def test_a_real_turbine_with_only_a_generator_speed(shared, tmp_path):
    found = set_points(shared / "public/scada/marge_2020.toml", tmp_path)
    limits = [found[key] for key in ("rated_power_kw", "max_generator_rpm", "min_generator_rpm")]
    assert limits == pytest.approx([1900, 1550, 920], rel=0.01)
    assert found["max_rotor_rpm"] is None
    assert found["optimal_tsr"] is None


def test_a_real_turbine_that_pitches_to_stall_is_refused(shared, tmp_path):
    message = refusal("controller", shared / "public/scada/homer_2023.toml", "--out", tmp_path)
    assert "pitch-to-stall" in message


@pytest.fixture(scope="module")
def rotor(whole):
    return whole.rotor


@pytest.fixture(scope="module")
def rows(rotor):
    """Four simulated months of the demo's turbine, with stops and curtailment."""
    return simulate_operation(rotor, days=DAYS)


@pytest.fixture(scope="module")
def found(rotor, rows):
    return identify_controller(rows, rotor_radius_m=rotor.radius_m, gear_ratio=95, generator_efficiency=0.95)


def test_every_set_point_is_found(found, whole):
    assert not found.reasons
    assert found.rated_power_kw == pytest.approx(1500, rel=0.005)
    assert [found.max_rotor_rpm, found.min_rotor_rpm] == pytest.approx([17.5, 9], rel=0.005)
    assert [found.optimal_tsr, found.fine_pitch_deg] == pytest.approx([7.8, 0], abs=0.1)
    assert found.rated_wind_m_s == pytest.approx(windtwin.turbine.rated_wind_m_s(whole), abs=0.4)
    truth = SetPoints.from_controller(CONTROLLER, gear_ratio=95, gearbox_efficiency=0.96)
    for name in ("max_generator_rpm", "min_generator_rpm", "rated_generator_torque_knm"):
        assert getattr(found, name) == pytest.approx(getattr(truth, name), rel=0.005)


def test_the_identified_controller_gives_the_true_curves(found, whole):
    identified = replace(whole, controller=found.to_controller(CONTROLLER.efficiency))
    np.testing.assert_allclose(identified.curves()["power_kw"], whole.curves()["power_kw"], atol=7.5)


def test_stops_spikes_and_mostly_curtailed_running(rotor, rows):
    curtailed = replace(CONTROLLER, rated_power_kw=900.0, max_rotor_rpm=15.5)
    mixed = simulate_operation(rotor, curtailed, days=DAYS)
    mixed.iloc[::3] = rows.iloc[::3]
    mixed.loc[[5, 500], "power_kw"] = 9000
    found = identify_controller(mixed, rotor_radius_m=rotor.radius_m)
    assert found.rated_power_kw == pytest.approx(1500, rel=0.005)
    assert [found.max_rotor_rpm, found.min_rotor_rpm] == pytest.approx([17.5, 9], rel=0.005)
    assert found.optimal_tsr == pytest.approx(7.8, abs=0.1)
    assert max(found.pitch_table_deg) < 0.5


def test_producing_rows_are_a_mask_by_position(rows):
    timed = rows.set_index("time")
    used = producing(timed)
    assert len(rows[used]) == len(timed[used])
    assert len(timed[used]) + len(timed[~used]) == len(timed)
    strong = timed[used].query("wind_m_s > 15")
    assert strong["power_kw"].min() > 1200  # neither stopped, nor curtailed to 900 kW


def test_light_wind_tells_no_rated_power(rotor, rows):
    light = rows.query("wind_m_s < 8 and pitch_deg < 0.2")
    found = identify_controller(light, rotor_radius_m=rotor.radius_m)
    assert found.rated_power_kw is None
    assert found.max_rotor_rpm is None
    assert {"rated_power_kw", "max_rotor_rpm"} <= found.reasons.keys()
    with pytest.raises(InputError, match=r"need rated_power_kw.*never reaches rated"):
        found.to_controller(0.9)


def test_a_pitch_schedule_below_rated_is_recovered(rotor):
    shaving = replace(CONTROLLER, pitch_table_wind_m_s=(3, 5, 7.5, 10.5), pitch_table_deg=(3, 0, 0, 3))
    found = identify_controller(simulate_operation(rotor, shaving, days=DAYS), rotor_radius_m=rotor.radius_m)
    pitches_deg = np.interp([3.5, 6, 9, 10], found.pitch_table_wind_m_s, found.pitch_table_deg)
    np.testing.assert_allclose(pitches_deg, [2.25, 0, 1.5, 2.5], atol=0.5)


def test_other_kinds_of_control_and_standstill_are_refused(rows):
    with pytest.raises(InputError, match="stall-regulated"):
        identify_controller(rows.assign(pitch_deg=0.0))
    with pytest.raises(InputError, match="pitch-to-stall"):
        identify_controller(rows.assign(pitch_deg=-rows["pitch_deg"]))
    with pytest.raises(InputError, match="produces in 0 rows"):
        identify_controller(rows.assign(power_kw=-5.0))


def test_a_gear_ratio_that_the_speeds_contradict_is_refused(rows):
    with pytest.raises(InputError, match=r"95\.0 times as fast as the rotor, not 80"):
        identify_controller(rows.assign(generator_rpm=95 * rows["rotor_rpm"]), gear_ratio=80)


def test_set_points_show_themselves(found, rows):
    assert repr(found).startswith("SetPoints(rated_power_kw=1")
    assert len(repr(found)) < 400
    power_ax, speed_ax, pitch_ax = found.plot(Figure().subplots(3), scada=rows)
    assert power_ax.lines[-1].get_ydata()[0] == found.rated_power_kw
    assert speed_ax.get_ylabel() == "Rotor speed (rpm)"
    assert list(pitch_ax.lines[-1].get_ydata()) == found.pitch_table_deg
