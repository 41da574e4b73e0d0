"""The solver against what is known without another aeroelastic code."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from windtwin.aero import Air
from windtwin.dynamics import Case, Solver, SteadyWind, Turbulence, simulate
from windtwin.fatigue import damage_equivalent_load
from windtwin.structure import Body, find_modes
from windtwin.turbine import turning_inertia_kg_m2

VACUUM = Air(density_kg_m3=0.0)
LOADS = {"RootMyb1": 10, "RootMxb1": 10, "TwrBsMyt": 4, "TwrBsMxt": 4, "YawBrMyp": 4, "LSSGagMya": 4}


def with_blade(turbine, **changes):
    rotor = turbine.rotor
    return replace(turbine, rotor=replace(rotor, structure=replace(rotor.structure, **changes)))


def in_vacuum(turbine, state="parked", **options):
    case = Case(wind=SteadyWind(8.0), state=state, air=VACUUM, transient_s=0, output_step_s=0.02, **options)
    return simulate(turbine, case)


def ringing(time_s, signal):
    """The frequency in Hz and the damping ratio, from the peaks of a free decay."""
    peaks = 1 + np.flatnonzero((signal[1:-1] > signal[:-2]) & (signal[1:-1] >= signal[2:]))
    heights = np.array([signal[a] - signal[a:b].min() for a, b in pairwise(peaks)])
    decrement = -np.polyfit(np.arange(len(heights)), np.log(heights), 1)[0]
    return 1 / np.polyfit(np.arange(len(peaks)), time_s[peaks], 1)[0], decrement / (2 * np.pi)


@pytest.mark.parametrize(
    ("kind", "sway_m", "channel"), [("fore_aft", (0.3, 0), "TTDspFA"), ("side_side", (0, 0.3), "TTDspSS")]
)
def test_the_tower_decays_at_the_frequency_of_its_mode(whole, kind, sway_m, channel):
    structure = whole.tower.structure
    # The solver never takes less inertia than the blades' own, so the top is given more than that.
    structure = replace(structure, rna=replace(structure.rna, inertia_kg_m2=(6e6, 5e6, 5e6)))
    rigid = with_blade(
        replace(whole, tower=replace(whole.tower, structure=structure)), free_modes=(False,) * 3
    )
    run = in_vacuum(rigid, seconds=60, sway_m=sway_m)
    loaded, bare = (
        next(mode.frequency_hz for mode in find_modes(each, 4) if mode.kind == kind)
        for each in (structure, replace(structure, rna=Body()))
    )
    frequency, damping = ringing(run.time_s, run[channel])
    assert frequency == pytest.approx(loaded, rel=0.005)
    assert damping == pytest.approx(whole.tower.damping_ratio[0] * loaded / bare, rel=0.1)


@pytest.mark.parametrize("wind", [5.0, 8.0, 14.0, 22.0])
def test_steady_wind_settles_on_the_steady_curves(whole, wind):
    run = simulate(whole, Case(wind=SteadyWind(wind), seconds=60, transient_s=200, settle=True))
    point = whole.curves([wind]).iloc[0]
    assert run["GenPwr"].mean() == pytest.approx(point["power_kw"], rel=0.02)
    assert run["RotSpeed"].mean() == pytest.approx(point["rotor_rpm"], rel=0.01)
    assert run["BldPitch1"].mean() == pytest.approx(point["pitch_deg"], abs=0.2)
    assert run["RtAeroFxh"].mean() / 1e3 == pytest.approx(point["thrust_kn"], rel=0.02)


def test_energy_is_kept_without_damping_or_air(whole):
    free = with_blade(whole, damping_ratio=(0.0, 0.0, 0.0))
    free = replace(free, tower=replace(free.tower, damping_ratio=(0.0,) * 4))
    options = {"seconds": 100, "energy": True, "longest_step_s": 0.005}
    swung = in_vacuum(free, "idling", rotor_rpm=12, sway_m=(0.3, 0.2), flexure_m=(1.0, 0.2), **options)
    still = in_vacuum(free, "idling", rotor_rpm=12, **options)
    vibration = swung["Energy"][0] - still["Energy"][0]
    assert vibration > 0
    assert np.ptp(swung["Energy"]) < 0.02 * vibration
    assert np.ptp(swung["TTDspFA"][-500:]) > 0.4


def test_gravity_bends_a_level_blade_by_its_weight(whole):
    run = in_vacuum(whole, seconds=60, azimuth_deg=90, feather_deg=0)
    blade = whole.rotor.structure
    assert abs(run["RootMxc1"][1000:].mean()) == pytest.approx(
        9.80665e-3 * blade.mass_kg * blade.centre_m, rel=0.02
    )


@pytest.mark.parametrize("wind", [7.0, 16.0])
def test_a_halved_step_changes_no_load(whole, wind):
    solver = Solver(whole)
    case = Case(wind=Turbulence(wind, 0.16))
    coarse = solver.run(case)
    fine = solver.run(replace(case, longest_step_s=coarse.integration_step_s / 2))
    assert fine.integration_step_s == pytest.approx(coarse.integration_step_s / 2)
    for channel, m in LOADS.items():
        expected = damage_equivalent_load(fine[channel], m)
        assert damage_equivalent_load(coarse[channel], m) == pytest.approx(expected, rel=0.025), channel


def test_a_derated_turbine_holds_its_power(whole):
    run = simulate(whole, Case(wind=Turbulence(16.0, 0.1), state="derated", power_kw=900, seconds=200))
    assert run["GenPwr"].mean() == pytest.approx(900, rel=0.01)


@pytest.mark.parametrize("wind", [4.0, 11.0, 24.0])
def test_a_start_reaches_the_operating_point_and_a_stop_leaves_it(whole, wind):
    solver = Solver(whole)
    point = whole.curves([wind]).iloc[0]
    start = solver.run(Case(wind=SteadyWind(wind), state="start", seconds=400))
    assert start["GenPwr"][0] == 0
    assert start["GenPwr"][-300:].mean() == pytest.approx(point["power_kw"], rel=0.04)
    assert start["RotSpeed"].max() < 1.15 * whole.controller.max_rotor_rpm
    stop = solver.run(Case(wind=SteadyWind(wind), state="stop", seconds=200))
    assert stop["GenPwr"][-1] == 0
    assert stop["BldPitch1"][-1] == pytest.approx(90)
    assert abs(stop["RotSpeed"][-1]) < 0.2 * point["rotor_rpm"]


def test_individual_pitch_takes_the_shear_out_of_the_shaft(whole):
    cyclic = replace(whole, controller=replace(whole.controller, individual_pitch_from_m_s=10.0))
    case = Case(wind=SteadyWind(18.0), seconds=60, transient_s=150)
    without, with_it = (simulate(each, case)["LSSGagMya"].std() for each in (whole, cyclic))
    assert with_it < 0.5 * without


def test_a_drivetrain_winds_up_and_rings_at_its_own_frequency(whole):
    generator = whole.drivetrain.generator_inertia_kg_m2
    spring = 1e8
    rigid = with_blade(whole, free_modes=(False, False, False))
    rigid = replace(rigid, tower=replace(rigid.tower, free_modes=(False,) * 4))
    elastic = replace(rigid, drivetrain=replace(rigid.drivetrain, stiffness_nm_rad=spring))
    case = Case(wind=SteadyWind(9.0), state="stop", seconds=60, generator_off_s=70, output_step_s=0.01)
    torque = simulate(elastic, case)["RotTorq"][-3000:]
    rotor = turning_inertia_kg_m2(whole) - generator
    frequency = np.fft.rfftfreq(30_000, 0.01)
    spectrum = np.abs(np.fft.rfft(np.diff(torque), 30_000))
    expected = np.sqrt(spring * (1 / rotor + 1 / generator)) / (2 * np.pi)
    assert frequency[spectrum.argmax()] == pytest.approx(expected, rel=0.02)
