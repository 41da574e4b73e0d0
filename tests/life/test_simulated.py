"""The life from the model's own loads."""

import html
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import shared_project
from windtwin import InputError
from windtwin.dynamics import Solver
from windtwin.fatigue import SnCurve, Weibull, damage_equivalent_load
from windtwin.life import (
    Conditions,
    DesignClass,
    LoadPlan,
    Service,
    Strength,
    Timeline,
    assess_simulated_life,
    simulate_load_set,
    vary_assumptions,
)
from windtwin.life._ledger import Ledger
from windtwin.turbine import Origin

CLASS = DesignClass.named("IIB")
PLACES = {name: Strength(location=name) for name in ("blade_root_flap", "main_shaft", "tower_base")}
QUICK = "\n[simulation]\nseeds = 1\nelements = 8\nseconds = 60\ntransient_s = 20\nlongest_step_s = 0.05\n"


@pytest.fixture(scope="module")
def load_set(whole):
    conditions = Conditions.of_class(CLASS)
    return simulate_load_set(whole, LoadPlan(site=conditions, design=conditions, winds=4, seeds=1))


def design_year(**options):
    """A month of it is as good for these tests, and quicker to count."""
    wind = Weibull.from_mean(CLASS.mean_wind_m_s)
    year = Timeline.typical(wind, CLASS.sigma_m_s, rated_wind_m_s=11, **options)
    rows = {name: value[:4320] for name, value in vars(year).items() if name != "period_s"}
    return Timeline(**rows)


def timeline(wind, running, direction_deg=0.0):
    wind = np.asarray(wind, float)
    return Timeline(
        wind_m_s=wind,
        sigma_m_s=CLASS.sigma_m_s[0] + CLASS.sigma_m_s[1] * wind,
        running=np.asarray(running, bool),
        interrupted=np.zeros(len(wind), bool),
        direction_deg=np.full(len(wind), direction_deg),
        weight=np.ones(len(wind)),
    )


def test_a_site_like_its_design_class_uses_a_twentieth_a_year(load_set):
    service = Service(usual=design_year(), design=design_year(), unlogged_years=8)
    lives = assess_simulated_life(load_set, service, PLACES).lives
    np.testing.assert_allclose(lives["consumed"], 8 / 20)
    np.testing.assert_allclose(lives["remaining_years"], 12)
    assert ((lives["consumed_low"] < 0.4) & (lives["consumed_high"] > 0.4)).all()


def test_one_steady_climate_does_the_damage_of_its_record(whole, load_set):
    planned = [each for each in load_set.plan._cases() if each.family == "running"][2]
    record = Solver(whole).run(planned.case)
    damage = Ledger(timeline([planned.wind_m_s] * 50, [True] * 50)).damage(load_set, "site")
    a_record = damage_equivalent_load(record["YawBrMyp"], 4, 1) ** 4
    yaw_bearing = 5
    assert damage.total()[yaw_bearing] == pytest.approx(a_record * 365.25 * 144, rel=0.02)
    assert not damage.by_part()[1:3].any()


def test_stops_and_slow_cycles_add_to_the_towers_damage(load_set):
    def damage(wind, running):
        upwind_fibre_of_base = 6
        by_part = Ledger(timeline(wind, running)).damage(load_set, "site").by_part()
        return by_part[:, upwind_fibre_of_base]

    at_once = damage([11.0] * 200, [True] * 100 + [False] * 100)
    often = damage([11.0] * 200, ([True] * 10 + [False] * 10) * 10)
    np.testing.assert_allclose(often[:2], at_once[:2])
    assert often[2] > 9 * at_once[2] > 0
    sorted_wind = damage([4.0] * 100 + [11.0] * 100, [True] * 200)
    changing = damage([4.0, 11.0] * 100, [True] * 200)
    assert changing[0] == pytest.approx(sorted_wind[0])
    assert changing[3] > 20 * sorted_wind[3]


def test_the_worst_bearing_turns_with_the_nacelle(load_set):
    found = {}
    for direction in (0.0, 240.0):
        service = Service(usual=design_year(direction_deg=direction), design=design_year(), unlogged_years=8)
        found[direction] = assess_simulated_life(load_set, service, PLACES).lives.iloc[-1]
    assert (found[240]["bearing_deg"] - found[0]["bearing_deg"]) % 180 == 60
    assert found[240]["consumed"] == pytest.approx(found[0]["consumed"])
    all_round = Service(
        usual=design_year(direction_deg=np.arange(360)), design=design_year(), unlogged_years=8
    )
    assert assess_simulated_life(load_set, all_round, PLACES).lives["consumed"].iloc[-1] < 0.4


def test_an_s_n_curve_goes_as_the_stress_to_the_exponent(load_set):
    curve = SnCurve.eurocode(71)
    strengths = {f"{k}": Strength(location="tower_base", curve=curve, mpa_per_knm=k * 1e-3) for k in (2, 4)}
    service = Service(usual=design_year(), design=design_year(), unlogged_years=8)
    low, high = assess_simulated_life(load_set, service, strengths).lives["consumed"]
    assert high / low == pytest.approx(16)


@pytest.mark.parametrize("stated", [True, False], ids=["with a depth", "a monopile without one"])
def test_offshore_is_refused(whole, stated):
    structure = whole.tower.structure
    tubes = structure.elements
    tubes = replace(tubes, z_bottom_m=np.r_[-20, tubes.z_bottom_m[1:]])
    tower = replace(whole.tower, structure=replace(structure, elements=tubes, water_depth_m=20.0 * stated))
    with pytest.raises(InputError, match="no waves"):
        simulate_load_set(replace(whole, tower=tower), LoadPlan(site=Conditions.of_class(CLASS)))


def test_the_demos_life_comes_through_the_model_and_is_set_against_its_gauges(demo):
    assert set(pd.read_csv(demo / "life.csv")["loads"]) == {"simulated"}
    assert set(pd.read_csv(demo / "life_measured.csv")["loads"]) == {"measured"}
    comparison = pd.read_csv(demo / "life_comparison.csv")
    assert len(comparison) == 4
    np.testing.assert_allclose(comparison["model_over_measured"], 1, atol=0.2)
    doubts = pd.read_csv(demo / "life_doubts.csv")
    np.testing.assert_allclose(doubts.groupby("location")["variance_share"].sum(), 1)
    assert doubts["measurement"][0] in html.unescape((demo / "report.html").read_text())


def test_real_scada_and_a_data_sheet_give_a_life(shared, tmp_path):
    """An S-N curve halves the runs. A generic model is set against a class in test_reference.py."""
    curve = ('design_class = "IIA"', "sn_curve = { eurocode = 80 }")
    project = shared_project(shared / "public/scada/marge_life.toml", tmp_path, curve, more=QUICK)
    out = windtwin.run(project, tmp_path / "out")
    fit = json.loads((out / "generic.json").read_text())
    assert fit["worst_power_ratio"] < 0.03
    assert fit["worst_pitch_deg"] < 1.5
    life = pd.read_csv(out / "life.csv")
    assert set(life["loads"]) == {"simulated, generic"}
    assert ((life["consumed_low"] < life["consumed"]) & (life["consumed"] < life["consumed_high"])).all()
    page = (out / "report.html").read_text()
    assert "generic" in page.split("Verdict")[-1][:1500]
    assert "Weibull" in page


def test_a_cluster_gives_the_same_load_set(whole):
    from distributed import LocalCluster

    plan = LoadPlan(site=Conditions.of_class(CLASS), winds=2, idling_m_s=(20.0,), seeds=1, seconds=30)
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        there = simulate_load_set(whole, plan, scheduler=cluster.scheduler_address)
    np.testing.assert_array_equal(there.values, simulate_load_set(whole, plan).values)


def test_assumptions_widen_the_interval_and_individual_pitch_moves_the_estimate(whole):
    conditions = Conditions.of_class(CLASS)
    plan = LoadPlan(site=conditions, winds=3, idling_m_s=(20.0,), seeds=1, seconds=120)
    assumed = dict.fromkeys(("blade_mass", "individual_pitch"), Origin("assumed", "for this test"))
    model = replace(whole, origins=assumed)
    loads = simulate_load_set(model, plan)
    service = Service(usual=design_year(), unlogged_years=8)
    strengths = {"shaft": Strength(location="main_shaft", curve=SnCurve.eurocode(71), mpa_per_knm=0.03)}
    variations = vary_assumptions(model, plan)
    assert repr(variations) == "Variations(individual_pitch, blade_mass)"
    varied = assess_simulated_life(loads, service, strengths, variations)
    before = assess_simulated_life(loads, service, strengths).lives.iloc[0]
    after = varied.lives.iloc[0]
    assert after["consumed"] < before["consumed"]
    assert after["consumed_high"] / after["consumed_low"] > before["consumed_high"] / before["consumed_low"]
    assert {"the blade's mass", "whether the blades pitch individually"} <= set(varied.doubts["doubt"])
