"""A generic turbine, from simulated SCADA and two figures of the data sheet."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import windtwin
from reference_turbine import CONTROLLER, nrel_turbine, table
from windtwin import InputError
from windtwin._demo.operation import simulate_operation
from windtwin.control import SetPoints
from windtwin.turbine import fit_generic_turbine

PROJECT = """
[turbine]
rotor_diameter_m = 82.8
hub_height_m = 64

[site]
shear_exponent = 0.18

[scada]
files = ["scada.csv"]

[scada.columns]
time = "time"
wind_m_s = "wind_m_s"
wind_std_m_s = "wind_std_m_s"
power_kw = "power_kw"
pitch_deg = "pitch_deg"
rotor_rpm = "rotor_rpm"

[structure]
elements = "tower.csv"
youngs_modulus_pa = 2.1e11
shear_modulus_pa = 8.1e10
density_kg_m3 = 8500
tune = ["stiffness"]
measured_fore_aft_hz = [0.36]

[rna]
mass_kg = 85000

[simulation]
cases = [{ name = "a", wind_m_s = 11, state = "stop", seconds = 200 }]
"""
TOWER = """z_bottom_m,z_top_m,outer_diameter_m,wall_m
0,21,3.8,0.022
21,42,3.3,0.018
42,62.5,2.8,0.014
"""


@pytest.fixture(scope="module")
def project(whole, tmp_path_factory):
    """Two months of the demo's turbine, on a tower whose frequency has been measured."""
    folder = tmp_path_factory.mktemp("generic")
    columns = ["time", "wind_m_s", "wind_std_m_s", "power_kw", "pitch_deg", "rotor_rpm"]
    simulate_operation(whole.rotor, days=60)[columns].to_csv(folder / "scada.csv", index=False)
    (folder / "tower.csv").write_text(TOWER)
    (folder / "project.toml").write_text(PROJECT)
    return folder / "project.toml"


def test_a_generic_rotor_from_scada_has_the_true_ones_thrust(project, whole):
    with pytest.warns(windtwin.InputWarning, match="generic"):
        out = windtwin.run(project, project.parent / "out", "curves")
    fit = json.loads((out / "generic.json").read_text())
    assert fit["worst_power_ratio"] < 0.03
    assert fit["worst_pitch_deg"] < 1.5
    curves = pd.read_csv(out / "curves.csv")
    true_kn = whole.curves(curves["wind_m_s"])["thrust_kn"]
    np.testing.assert_allclose(curves["thrust_kn"], true_kn, atol=0.05 * true_kn.max())


def test_a_measured_tower_frequency_reaches_runs_in_time(project):
    out = windtwin.run(project, project.parent / "out", "simulate")
    swaying_m = windtwin.io.read_record(out / "simulations/a.outb")["TTDspFA"][-1200:]
    spectrum = np.abs(np.fft.rfft(np.diff(swaying_m), 20_000))
    assert np.fft.rfftfreq(20_000, 0.1)[spectrum.argmax()] == pytest.approx(0.36, rel=0.02)


NREL_SET_POINTS = SetPoints.from_controller(CONTROLLER, gear_ratio=97, gearbox_efficiency=0.955)


def nrel_fit(bins, set_points=NREL_SET_POINTS):
    return fit_generic_turbine(bins, set_points, nrel_turbine().air, rotor_diameter_m=127, hub_height_m=88)


@pytest.fixture(scope="module")
def openfast_bins():
    """What SCADA would log of OpenFAST's steady runs."""
    logged = table("openfast_curves")[["wind_m_s", "power_kw", "pitch_deg", "rotor_rpm"]]
    return logged.assign(turbulence_intensity=0.0, rows=100)


def test_a_fit_to_openfasts_power_and_pitch_has_its_thrust_and_shows_itself(openfast_bins):
    fit = nrel_fit(openfast_bins)
    assert fit.turbine.is_generic
    assert fit.gear_ratio == pytest.approx(97)
    true_kn = table("openfast_curves")["thrust_kn"]
    thrust_kn = fit.turbine.curves(openfast_bins["wind_m_s"])["thrust_kn"]
    np.testing.assert_allclose(thrust_kn, true_kn, atol=0.05 * true_kn.max())

    assert repr(fit).startswith("GenericFit(radius_m=63.5")
    chord_ax, _, _ = fit.plot(Figure().subplots(3))
    np.testing.assert_array_equal(chord_ax.lines[0].get_ydata(), fit.turbine.rotor.chord_m)


def test_what_cannot_be_fitted_is_refused(openfast_bins):
    with pytest.raises(InputError, match="needs 8 bins"):
        nrel_fit(openfast_bins[:7])
    with pytest.raises(InputError, match="needs the rated power"):
        nrel_fit(openfast_bins, SetPoints())
    with pytest.raises(InputError, match="fixed speed"):
        nrel_fit(openfast_bins, replace(NREL_SET_POINTS, min_rotor_rpm=12.1))
