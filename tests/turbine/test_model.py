"""The turbine's model, and what is estimated where it is not known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from reference_turbine import CONTROLLER, nrel_turbine, table
from windtwin import InputError, turbine
from windtwin._demo.turbine import Turbine as Shape
from windtwin.aero import BladeStructure
from windtwin.dynamics import Case, SteadyWind, simulate
from windtwin.structure import find_modes
from windtwin.turbine import Origin, Turbine, complete, estimate_blade_structure


def nrel_estimate(**known):
    return estimate_blade_structure(
        nrel_turbine().rotor, table("blade")["thickness_ratio"], CONTROLLER, **known
    )


@pytest.fixture(scope="module")
def completed(whole):
    return complete(Turbine(rotor=whole.rotor, controller=whole.controller, air=whole.air), gear_ratio=95.0)


def test_a_published_blade_is_met_to_about_a_third():
    true = nrel_turbine().rotor.structure
    estimate = nrel_estimate()
    assert estimate.mass_kg == pytest.approx(true.mass_kg, rel=1 / 3)
    share = np.linspace(0, 0.9, 19)
    for ours, theirs in zip(estimate.at(share), true.at(share), strict=True):
        assert np.median(np.abs(ours / theirs - 1)) < 1 / 3


def test_a_stated_mass_and_centre_are_met(whole):
    thickness = Shape().blade(whole.rotor.span_m)["thickness_ratio"]
    free = estimate_blade_structure(whole.rotor, thickness, whole.controller)
    assert 3500 < free.mass_kg < 8000  # the span of real blades of 40 m
    assert 0.22 < free.centre_m / 40 < 0.38
    stated = estimate_blade_structure(whole.rotor, thickness, whole.controller, mass_kg=6100, centre_m=13.5)
    assert (stated.mass_kg, stated.centre_m) == pytest.approx((6100, 13.5), rel=1e-3)


def test_a_reference_blade_is_scaled_to_the_known_or_estimated_mass():
    true = nrel_turbine().rotor.structure
    heavier = nrel_estimate(reference=true, mass_kg=1.1 * true.mass_kg)
    np.testing.assert_allclose(heavier.flap_stiffness_nm2, 1.1 * true.flap_stiffness_nm2)
    assert nrel_estimate(reference=true).mass_kg == pytest.approx(nrel_estimate().mass_kg)
    assert nrel_estimate(reference=true, centre_m=20).centre_m == pytest.approx(20)


def test_the_typical_inertia_is_that_of_three_reference_blades():
    model = nrel_turbine()
    length_m = model.rotor.span_m[-1]
    blade = BladeStructure.reference().scaled(length_m, 13_000)
    flat = replace(model.rotor, structure=blade, precone_deg=0.0)
    typical = turbine.typical_rotor_inertia_kg_m2(
        blade_mass_kg=13_000, blade_length_m=length_m, radius_m=flat.radius_m
    )
    assert typical == pytest.approx(turbine.turning_inertia_kg_m2(replace(model, rotor=flat)), rel=0.01)


def test_a_direct_drive_loses_nothing_in_a_gearbox():
    assert turbine.typical_efficiencies() == (0.96, 0.95)
    assert turbine.typical_efficiencies(gear_ratio=1) == (1, 0.95)


def test_what_is_completed_is_marked_as_assumed(completed):
    bare = Turbine(rotor=completed.rotor, controller=completed.controller, air=completed.air)
    with pytest.raises(InputError, match=r"turbine\.complete"):
        simulate(bare, Case(wind=SteadyWind(8.0)))
    for name in ("tower", "generator_inertia", "pitch_bandwidth"):
        assert completed.is_assumed(name)
    assert completed.origins_table().set_index("value").loc["gear_ratio", "origin"] == "given"
    run = simulate(completed, Case(wind=SteadyWind(15.0), seconds=20))
    assert run["GenPwr"].mean() == pytest.approx(1500, rel=0.01)


def test_the_callers_origins_outlast_completion():
    weighed = Origin("measured", "a weighbridge")
    assert complete(nrel_turbine().with_origins(hub=weighed)).origins["hub"] == weighed


def test_a_generic_tower_clears_once_and_three_times_a_revolution(completed):
    frequency_hz = find_modes(completed.tower.structure, 1)[0].frequency_hz
    assert 1.24 < 60 * frequency_hz / completed.controller.max_rotor_rpm < 2.21
    assert completed.tower.overhang_m == turbine.typical_overhang_m(completed.rotor.radius_m)


def test_a_fitted_bandwidth_is_measured_and_a_failed_fit_is_noted(completed):
    fitted = completed.with_pitch_bandwidth(2.0, "SCADA")
    assert fitted.origins["pitch_bandwidth"].kind == "measured"
    np.testing.assert_allclose(fitted.gains.pitch_integral, 4 * completed.gains.pitch_integral)
    failed = completed.with_pitch_bandwidth(None, "too few rows")
    assert failed.gains is completed.gains
    assert failed.origins["pitch_bandwidth"].basis.endswith("; too few rows")


def test_the_baseline_changes_nothing_and_a_misspelt_change_is_refused():
    model = nrel_turbine()
    pd.testing.assert_frame_equal(model.changed(**turbine.BASELINE).curves(), model.curves())
    with pytest.raises(InputError, match="did you mean 'chord_scale'"):
        model.changed(cord_scale=0.9)


def test_each_bin_is_solved_in_its_own_air():
    model = nrel_turbine()
    bins = pd.DataFrame({"wind_m_s": 6.0, "turbulence_intensity": 0.1, "air_density_kg_m3": [1.1, 1.2, 1.3]})
    middle = replace(model, air=replace(model.air, density_kg_m3=1.2)).curves(6, turbulence_intensity=0.1)
    assert model.binned_means(bins)["power_kw"][1] == pytest.approx(middle["power_kw"][0], rel=0.002)


def test_a_turbine_shows_itself(completed):
    assert repr(completed).startswith("Turbine(rated_power_kw=1500, radius_m=41.4")
    for each in (completed, completed.drivetrain, completed.aerodynamics):
        assert len(repr(each)) < 400
    power_ax, thrust_ax, _ = completed.plot(Figure().subplots(3))
    assert power_ax.lines[0].get_ydata().max() == pytest.approx(1500, abs=0.1)
    assert thrust_ax.get_ylabel() == "Thrust (kN)"
