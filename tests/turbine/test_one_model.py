"""A setting means the same in the steady solver, in a run in time and in a deck."""

import re
from dataclasses import replace

import numpy as np
import pytest

from reference_turbine import nrel_turbine
from windtwin import openfast
from windtwin._demo.turbine import Turbine as Shape
from windtwin.dynamics import Case, SteadyWind, simulate
from windtwin.turbine import complete

TUNED_GAINS = ("pitch_proportional_s", "pitch_integral", "torque_proportional_nm_s", "torque_integral_nm")


@pytest.fixture(scope="module")
def deck(shared):
    return openfast.Deck.load(shared / "rotor/deck/NREL-2p8-127.fst")


def yawed_twice(model):
    return model.changed(yaw_misalignment_deg=8).changed(yaw_misalignment_deg=10)


def settled_run(turbine):
    return simulate(turbine, Case(wind=SteadyWind(8.0), seconds=40, transient_s=120, settle=True))


def test_yaws_add_in_the_curves_and_in_time():
    turbine = yawed_twice(complete(nrel_turbine()))
    run = settled_run(turbine)
    assert turbine.air.yaw_deg == 18
    assert abs(run["NacYaw"][0]) == pytest.approx(18)
    assert run["GenPwr"].mean() == pytest.approx(turbine.curves([8.0])["power_kw"][0], rel=0.03)


def test_yaws_add_in_a_deck_as_in_its_turbine(shared, deck):
    turbine = yawed_twice(openfast.read_turbine(shared / "rotor/deck" / deck.main))
    run = settled_run(turbine)
    assert run["NacYaw"][0] == pytest.approx(float(yawed_twice(deck).get("ElastoDyn", "NacYaw")))
    assert run["GenPwr"].mean() == pytest.approx(turbine.curves([8.0])["power_kw"][0], rel=0.03)


@pytest.mark.skipif(not openfast.rosco_library(), reason="rosco is not installed")
def test_a_written_deck_has_the_models_gains_and_individual_pitch(whole, tmp_path):
    model = replace(whole, controller=replace(whole.controller, individual_pitch_from_m_s=10.0))
    span_m = model.rotor.span_m
    shape = openfast.BladeShape(
        airfoils=Shape().sections(span_m), sweep_m=0 * span_m, reynolds=np.full(len(span_m), 3e6)
    )
    back = openfast.read_turbine(openfast.write_deck(model, shape).save(tmp_path))
    assert back.controller.individual_pitch_from_m_s == pytest.approx(10.0, abs=0.01)
    for name in (*TUNED_GAINS, "cyclic"):
        np.testing.assert_allclose(getattr(back.gains, name), getattr(model.gains, name), rtol=1e-3)
    assert back.rotor.structure.centre_m == pytest.approx(model.rotor.structure.centre_m, rel=0.01)


def test_a_decks_own_gauges_give_way_to_those_of_a_run(deck):
    deck = deck.with_channels("ElastoDyn", ["Spn4MLxb1, TipDxc2"])
    deck = deck.edit("ElastoDyn", lambda text: re.sub(r".*(?=BldGagNd )", "    ", text, count=1))
    channels = openfast.instrument_deck(deck).channels()
    assert {"Spn1MLxb1", "TwHt9MLyt", "TipDxc2"} <= set(channels)
    assert "Spn4MLxb1" not in channels


def test_polars_are_capped_at_their_stated_line_as_openfast_caps_them(deck, tmp_path):
    for name, text in deck.files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(re.sub(r"(?m)^\s*\S+(?=\s+C_nalpha)", "5.0", text))
    case = Case(wind=SteadyWind(8.0), seconds=5, transient_s=0, rotor_rpm=9.8)

    def thrust_n(air_as_openfast):
        turbine = openfast.read_turbine(tmp_path / deck.main, air_as_openfast=air_as_openfast)
        return simulate(turbine, case)["RtAeroFxh"][0]

    # The airfoils' own slopes are near 6.9, and the induction stays that of the uncapped polars.
    ratio = thrust_n(air_as_openfast=True) / thrust_n(air_as_openfast=False)
    assert ratio == pytest.approx(5.0 / 6.9, rel=0.1)
