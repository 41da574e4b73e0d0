"""One turbine for every solver, and what is estimated where it is not known."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import edited
from windtwin import InputError, openfast
from windtwin._demo.turbine import Turbine as Shape
from windtwin.dynamics import Case, SteadyWind, simulate
from windtwin.openfast import Deck, _cases, _rosco, _simulations
from windtwin.turbine import Turbine, complete, estimate_blade_structure

SHEET = """
[turbine]
rotor_diameter_m = 82.8
hub_height_m = 64
[site]
shear_exponent = 0.18
[scada]
files = ["data/scada.csv"]
[scada.columns]
time = "Timestamp"
wind_m_s = "WindSpeed"
wind_std_m_s = "WindSpeedStd"
power_kw = "ActivePower"
pitch_deg = "PitchAngle"
rotor_rpm = "RotorSpeed"
"""


def test_a_stated_mass_and_centre_are_met(whole):
    thickness = Shape().blade(whole.rotor.span_m)["thickness_ratio"]
    free = estimate_blade_structure(whole.rotor, thickness, whole.controller)
    assert 3500 < free.mass_kg < 8000  # the span of real blades of 40 m
    assert 0.22 < free.centre_m / 40 < 0.38
    stated = estimate_blade_structure(whole.rotor, thickness, whole.controller, mass_kg=6100, centre_m=13.5)
    assert (stated.mass_kg, stated.centre_m) == pytest.approx((6100, 13.5), rel=1e-3)


def test_what_is_completed_is_marked_as_assumed(whole):
    bare = Turbine(rotor=whole.rotor, controller=whole.controller, air=whole.air)
    with pytest.raises(InputError, match=r"turbine\.complete"):
        simulate(bare, Case(wind=SteadyWind(8.0)))
    done = complete(bare, gear_ratio=95.0)
    assert all(map(done.is_assumed, ("tower", "generator_inertia", "pitch_bandwidth")))
    assert not done.is_assumed("gear_ratio")
    assert simulate(done, Case(wind=SteadyWind(15.0), seconds=20))["GenPwr"].mean() == pytest.approx(
        1500, rel=0.01
    )


def test_yaws_add_in_every_solver(shared):
    path = shared / "rotor/deck/NREL-2p8-127.fst"
    turbine = openfast.read_turbine(path).changed(yaw_misalignment_deg=8).changed(yaw_misalignment_deg=10)
    deck = _cases.changed(
        _cases.changed(Deck.load(path), {"yaw_misalignment_deg": 8}), {"yaw_misalignment_deg": 10}
    )
    run = simulate(turbine, Case(wind=SteadyWind(8.0), seconds=40, transient_s=120, settle=True))
    assert turbine.air.yaw_deg == 18
    assert run["NacYaw"][0] == pytest.approx(float(deck.get("ElastoDyn", "NacYaw")))
    assert abs(run["NacYaw"][0]) == pytest.approx(18)
    assert run["GenPwr"].mean() == pytest.approx(turbine.curves([8.0])["power_kw"][0], rel=0.03)


@pytest.mark.skipif(not _rosco.library(), reason="rosco is not installed")
def test_a_written_deck_has_the_models_gains_and_individual_pitch(whole, tmp_path):
    shape = Shape()
    model = replace(whole, controller=replace(whole.controller, individual_pitch_from_m_s=10.0))
    span = model.rotor.span_m
    outer = openfast.BladeShape(
        airfoils=shape.sections(span), sweep_m=0 * span, reynolds=np.full(len(span), 3e6)
    )
    deck = openfast.write_deck(model, outer)
    for name, text in deck.files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    back = openfast.read_turbine(tmp_path / deck.main)
    assert back.controller.individual_pitch_from_m_s == pytest.approx(10.0, abs=0.01)
    for name in ("pitch_proportional_s", "pitch_integral", "torque_proportional_nm_s", "torque_integral_nm"):
        np.testing.assert_allclose(getattr(back.gains, name), getattr(model.gains, name), rtol=1e-3)
    np.testing.assert_allclose(back.gains.cyclic, model.gains.cyclic, rtol=1e-3)
    assert back.rotor.structure.centre_m == pytest.approx(model.rotor.structure.centre_m, rel=0.01)


def test_a_generic_rotor_from_scada_has_the_true_ones_thrust(demo, whole, tmp_path):
    project = edited(demo / "project.toml", tmp_path)
    project.write_text(SHEET)
    with pytest.warns(windtwin.InputWarning, match="generic"):
        out = windtwin.run(project, tmp_path / "out", "curves")
    fit, curves = json.loads((out / "generic.json").read_text()), pd.read_csv(out / "curves.csv")
    assert fit["worst_power_ratio"] < 0.03
    assert fit["worst_pitch_deg"] < 1.5
    true = whole.curves(curves["wind_m_s"])["thrust_kn"]
    np.testing.assert_allclose(curves["thrust_kn"], true, atol=0.12 * true.max())


def test_a_measured_tower_frequency_reaches_runs_in_time(demo, tmp_path):
    project = edited(demo / "project.toml", tmp_path)
    tower = (demo / "project.toml").read_text().split("[structure]")[1].split("[strain]")[0]
    tuning = '[structure]\ntune = ["stiffness"]\nmeasured_fore_aft_hz = [0.36]'
    case = '[simulation]\ncases = [{ name = "a", wind_m_s = 11, state = "stop", seconds = 200 }]'
    project.write_text(SHEET + tuning + tower + case)
    run = windtwin.io.read_record(windtwin.run(project, tmp_path / "out", "simulate") / "simulations/a.outb")
    spectrum = np.abs(np.fft.rfft(np.diff(run["TTDspFA"][-1200:]), 20_000))
    assert np.fft.rfftfreq(20_000, 0.1)[spectrum.argmax()] == pytest.approx(0.36, rel=0.02)


def test_a_decks_own_gauges_give_way_to_those_of_a_run(shared):
    deck = Deck.load(shared / "rotor/deck/NREL-2p8-127.fst").with_channels(
        "ElastoDyn", ["Spn4MLxb1, TipDxc2"]
    )
    deck = deck.edit("ElastoDyn", lambda text: re.sub(r".*(?=BldGagNd )", "    ", text, count=1))
    channels = _simulations.instrumented(deck).channels()
    assert {"Spn1MLxb1", "TwHt9MLyt", "TipDxc2"} <= set(channels)
    assert "Spn4MLxb1" not in channels


def test_polars_are_capped_at_their_stated_line_as_openfast_caps_them(shared, tmp_path):
    deck = Deck.load(shared / "rotor/deck/NREL-2p8-127.fst")
    for name, text in deck.files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(re.sub(r"\S+(?=\s+C_nalpha)", "5.0", text))
    capped, plain = (
        openfast.read_turbine(tmp_path / deck.main, air_as_openfast=each) for each in (True, False)
    )
    case = Case(wind=SteadyWind(8.0), seconds=5, transient_s=0, rotor_rpm=9.8)
    # The airfoils' own slopes are near 6.9, and the induction stays that of the uncapped polars.
    ratio = simulate(capped, case)["RtAeroFxh"][0] / simulate(plain, case)["RtAeroFxh"][0]
    assert ratio == pytest.approx(5.0 / 6.9, rel=0.1)
