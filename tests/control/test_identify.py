import json
from dataclasses import replace

import numpy as np
import pytest

import windtwin
from support import refusal
from windtwin import InputError
from windtwin._demo.operation import CONTROLLER, simulate_operation, true_rotor
from windtwin._demo.turbine import Turbine
from windtwin.control import identify_controller


def set_points(project, out):
    return json.loads((windtwin.run(project, out, "controller") / "controller.json").read_text())


def test_campaign(shared, tmp_path):
    found = set_points(shared / "campaign/project.toml", tmp_path)
    assert [found["rated_power_kw"], found["max_rotor_rpm"]] == pytest.approx([2800, 12.1], rel=0.005)
    assert [found["optimal_tsr"], found["fine_pitch_deg"]] == pytest.approx([8.1, 0], abs=0.15)
    assert found["rated_generator_torque_knm"] == pytest.approx(
        2800 / (0.9395 * 97 * 12.1 * np.pi / 30), rel=0.005
    )
    assert found["min_rotor_rpm"] is None
    assert "level off" in found["reasons"]["min_rotor_rpm"]


def test_a_real_turbine_with_only_a_generator_speed(shared, tmp_path):
    found = set_points(shared / "public/scada/marge_2020.toml", tmp_path)
    limits = [found[key] for key in ("rated_power_kw", "max_generator_rpm", "min_generator_rpm")]
    assert limits == pytest.approx([1900, 1550, 920], rel=0.01)
    assert found["max_rotor_rpm"] is found["optimal_tsr"] is None


def test_a_real_turbine_that_pitches_to_stall_is_refused(shared, tmp_path):
    assert "pitch-to-stall" in refusal(
        "controller", shared / "public/scada/homer_2023.toml", "--out", tmp_path
    )


@pytest.fixture(scope="module")
def rotor():
    return true_rotor(Turbine())


@pytest.fixture(scope="module")
def rows(rotor):
    return simulate_operation(rotor)


def test_stops_spikes_and_mostly_curtailed_running(rotor, rows):
    held = simulate_operation(rotor, replace(CONTROLLER, rated_power_kw=900.0, max_rotor_rpm=15.5))
    mixed = held.where(np.tile((np.arange(len(rows)) % 3 > 0)[:, None], rows.shape[1]), rows)
    mixed.loc[[5, 500], "power_kw"] = 9000
    found = identify_controller(mixed, rotor_radius_m=rotor.radius_m)
    assert [found.rated_power_kw, found.max_rotor_rpm, found.min_rotor_rpm] == pytest.approx(
        [1500, 17.5, 9], rel=0.005
    )
    assert found.optimal_tsr == pytest.approx(7.8, abs=0.1)
    assert max(found.pitch_table_deg) < 0.5


def test_light_wind_tells_no_rated_power(rotor, rows):
    found = identify_controller(
        rows[(rows["wind_m_s"] < 8) & (rows["pitch_deg"] < 0.2)], rotor_radius_m=rotor.radius_m
    )
    assert found.rated_power_kw is found.max_rotor_rpm is None
    assert {"rated_power_kw", "max_rotor_rpm"} <= found.reasons.keys()


def test_a_pitch_schedule_below_rated_is_recovered(rotor):
    law = replace(CONTROLLER, pitch_table_wind_m_s=(3, 5, 7.5, 10.5), pitch_table_deg=(3, 0, 0, 3))
    found = identify_controller(simulate_operation(rotor, law), rotor_radius_m=rotor.radius_m)
    table = np.interp([3.5, 6, 9, 10], found.pitch_table_wind_m_s, found.pitch_table_deg)
    np.testing.assert_allclose(table, [2.25, 0, 1.5, 2.5], atol=0.5)


def test_fixed_pitch_and_standstill_are_refused(rows):
    with pytest.raises(InputError, match="stall-regulated"):
        identify_controller(rows.assign(pitch_deg=0.0))
    with pytest.raises(InputError, match="produces in 0 rows"):
        identify_controller(rows.assign(power_kw=-5.0))
