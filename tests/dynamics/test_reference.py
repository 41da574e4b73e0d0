"""The solver against OpenFAST: its stored results, and the program itself where it is installed."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import windtwin
from support import shared_project
from windtwin import io, openfast
from windtwin.dynamics import Case, Solver, WindFile
from windtwin.fatigue import damage_equivalent_load

MAIN = {"RootMyb1": 10, "RootMxb1": 10, "TwrBsMyt": 4}
OTHERS = {"TwrBsMxt": 4, "YawBrMyp": 4, "LSSGagMya": 4}
RUNNING = ["running_06", "running_10", "running_14", "running_20"]


def worst_miss(run, truth, channels):
    return max(
        abs(damage_equivalent_load(run[name], m) / damage_equivalent_load(truth[name], m) - 1)
        for name, m in channels.items()
    )


def truth_of(shared, name):
    return io.read_record(shared / f"dynamics/truth_{name}.outb")


@pytest.fixture(scope="module")
def results(shared, tmp_path_factory):
    out = windtwin.run(shared / "dynamics/project.toml", tmp_path_factory.mktemp("true"), "simulate")
    return lambda name: io.read_record(out / f"simulations/{name}.outb")


@pytest.mark.parametrize("name", [*RUNNING, "idling_27", "stop_14"])
def test_results_have_openfasts_channels_units_and_clock(shared, results, name):
    run = results(name)
    truth = truth_of(shared, name)
    assert {each: run.unit(each) for each in truth.names} == {each: truth.unit(each) for each in truth.names}
    np.testing.assert_allclose(run.time_s, truth.time_s, atol=1e-6)
    np.testing.assert_allclose(run["Wind1VelX"], truth["Wind1VelX"], atol=0.01)


@pytest.mark.parametrize("name", RUNNING)
def test_running_loads_record_by_record(shared, results, name):
    run = results(name)
    truth = truth_of(shared, name)
    assert worst_miss(run, truth, {"RootMyb1": 10, "RootMxb1": 10}) < 0.075
    assert worst_miss(run, truth, {"TwrBsMyt": 4}) < 0.03
    assert worst_miss(run, truth, {"TwrBsMxt": 4}) < 0.25


@pytest.mark.parametrize("name", RUNNING)
def test_running_loads_with_the_rotor_in_step(shared, results, name):
    """The reference's starting pitch is not known. It sets where the blades meet each gust, so that is matched."""
    solver = Solver(openfast.read_turbine(shared / "rotor/deck/NREL-2p8-127.fst"))
    case = Case(wind=WindFile(shared / f"dynamics/{name}.bts"))
    truth = truth_of(shared, name)
    lead = np.mean(np.exp(1j * np.radians(truth["Azimuth"] - results(name)["Azimuth"])))
    run = solver.run(replace(case, azimuth_deg=float(np.angle(lead, deg=True))))
    assert worst_miss(run, truth, MAIN) < 0.05
    assert worst_miss(run, truth, OTHERS) < 0.12
    assert run["GenPwr"].mean() == pytest.approx(truth["GenPwr"].mean(), rel=0.02)


def test_idling_and_the_stop(shared, results):
    assert worst_miss(results("idling_27"), truth_of(shared, "idling_27"), MAIN | OTHERS) < 0.08
    expected = np.ptp(truth_of(shared, "stop_14")["TwrBsMyt"])
    assert np.ptp(results("stop_14")["TwrBsMyt"]) == pytest.approx(expected, rel=0.06)


def test_the_scanned_twin(shared, tmp_path):
    out = windtwin.run(shared / "dynamics/twin.toml", tmp_path, "simulate")
    for name in RUNNING:
        run = io.read_record(out / f"simulations/{name}.outb")
        truth = truth_of(shared, name)
        assert worst_miss(run, truth, MAIN) < 0.15
        # At 6 m/s a rotor with a generator of typical inertia slows into the tower's resonance, and the true one does not.
        others = {
            channel: m for channel, m in OTHERS.items() if (name, channel) != ("running_06", "TwrBsMxt")
        }
        assert worst_miss(run, truth, others) < 0.25


@pytest.mark.skipif(not shutil.which("openfast"), reason="OpenFAST is not on PATH")
def test_both_solvers_run_every_state_alike(shared, tmp_path):
    cases = """[simulation]
    seconds = 40
    transient_s = 20
    cases = [
      { name = "running", wind_m_s = 15, turbulence_intensity = 0.14, yaw_deg = 8 },
      { name = "derated", wind_m_s = 15, state = "derated", power_kw = 1800 },
      { name = "idling", wind_m_s = 25, turbulence_intensity = 0.12, state = "idling" },
      { name = "stop", wind_m_s = 12, state = "stop" },
    ]"""
    project = shared_project(shared / "dynamics/project.toml", tmp_path, without="[simulation]", more=cases)
    folders = [
        windtwin.run(project, tmp_path / each, "simulate", solver=each) for each in ("builtin", "openfast")
    ]
    for name in ("running", "derated", "idling", "stop"):
        run, truth = (io.read_record(out / f"simulations/{name}.outb") for out in folders)
        assert run["GenPwr"].mean() == pytest.approx(truth["GenPwr"].mean(), rel=0.02, abs=1), name
        assert np.ptp(run["TwrBsMyt"]) == pytest.approx(np.ptp(truth["TwrBsMyt"]), rel=0.2), name
        assert np.ptp(run["RootMyb1"]) == pytest.approx(np.ptp(truth["RootMyb1"]), rel=0.2), name
