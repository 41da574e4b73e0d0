"""Results, refusals and the command `simulate`."""

import hashlib
import os
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import refusal, shared_project
from windtwin import InputError, io, openfast
from windtwin.control import ControllerLibrary
from windtwin.dynamics import Case, Solver, SteadyWind, Turbulence, fit_pitch_bandwidth, simulate
from windtwin.fatigue import damage_equivalent_load
from windtwin.openfast import _rosco

SHORT = Case(wind=Turbulence(13.0, 0.15), seconds=40, transient_s=10)


def test_the_fields_tools_open_the_result(whole, tmp_path):
    import weio
    from openfast_io.FAST_output_reader import FASTOutputFile

    run = simulate(whole, SHORT)
    (tmp_path / "a.outb").write_bytes(run.outb())
    path, tolerance = str(tmp_path / "a.outb"), np.ptp(run["TwrBsMyt"]) / 60_000
    for table in (weio.read(path).toDataFrame(), FASTOutputFile(path).toDataFrame()):
        np.testing.assert_allclose(table["TwrBsMyt_[kN-m]"], run["TwrBsMyt"], atol=tolerance)
        np.testing.assert_allclose(table["Time_[s]"], np.linspace(10, 50, 401))


def test_the_bits_are_the_same_without_vector_instructions(whole):
    code = (
        "import hashlib, pickle, sys; from windtwin.dynamics import simulate; "
        "print(hashlib.sha256(simulate(*pickle.load(sys.stdin.buffer)).values).hexdigest())"
    )
    plain = subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps((whole, SHORT)),
        env=os.environ | {"WINDTWIN_NO_SIMD": "1"},
        capture_output=True,
        check=True,
    )
    assert plain.stdout.decode().strip() == hashlib.sha256(simulate(whole, SHORT).values).hexdigest()


def test_a_run_that_diverges_gives_no_number(whole):
    runaway = replace(whole, gains=replace(whole.gains, highest_pitch_deg=1.0))
    with pytest.raises(InputError, match=r"diverge.* s"):
        simulate(runaway, Case(wind=SteadyWind(40.0)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"state": "runing"}, "running"),
        ({"state": "derated"}, "needs power_kw"),
        ({"state": "derated", "power_kw": 9000}, "at most 1500"),
        ({"state": "stop", "event_s": 700}, "outside the run"),
        ({"seconds": float("nan")}, "."),
        ({"output_step_s": 0.0}, "."),
    ],
)
def test_an_impossible_case_is_refused(whole, options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(whole, Case(wind=SteadyWind(10.0), **options))


def scada_of(turbine):
    solver, rows = Solver(turbine), []
    for seed, wind in enumerate(np.linspace(17, 22, 10), start=100):
        run = solver.run(Case(wind=Turbulence(wind, 0.1, seed), settle=True))
        pitch = run["BldPitch1"]
        rows.append(
            (wind, 0.1 * wind, run["GenPwr"].mean(), pitch.mean(), pitch.std(), run["RotSpeed"].std())
        )
    columns = ["wind_m_s", "wind_std_m_s", "power_kw", "pitch_deg", "pitch_std_deg", "rotor_std_rpm"]
    return pd.DataFrame(rows * 4, columns=columns)


def test_scadas_deviations_tell_the_pitch_loops_bandwidth(whole):
    scada = scada_of(replace(whole, gains=whole.gains.quickened(1.5)))
    assert fit_pitch_bandwidth(whole, scada).factor == pytest.approx(1.5, rel=0.1)
    filtered = fit_pitch_bandwidth(whole, scada.assign(rotor_std_rpm=0.001))
    assert filtered.factor is None
    assert "hardly varies" in filtered.basis


@pytest.mark.skipif(not _rosco.library(), reason="rosco is not installed")
def test_roscos_own_library_controls_as_the_built_in_controller_does(shared):
    deck = shared / "rotor/deck/NREL-2p8-127.fst"
    turbine = openfast.read_turbine(deck)
    (settings,) = deck.parent.glob("*DISCON.IN")
    loaded = replace(turbine, library=ControllerLibrary(_rosco.library(), settings))
    case = Case(wind=Turbulence(13.0, 0.15), seconds=200)
    ours, theirs = simulate(turbine, case), simulate(loaded, case)
    assert ours["GenPwr"].mean() == pytest.approx(theirs["GenPwr"].mean(), rel=0.01)
    for channel in ("RotSpeed", "BldPitch1", "RootMyb1", "TwrBsMyt"):
        assert damage_equivalent_load(ours[channel], 4) == pytest.approx(
            damage_equivalent_load(theirs[channel], 4), rel=0.05
        )


def test_a_file_that_is_no_library_is_named(whole, tmp_path):
    (tmp_path / "a.so").write_text("text")
    with pytest.raises(InputError, match=r"cannot be loaded.*a\.so"):
        simulate(replace(whole, library=ControllerLibrary(tmp_path / "a.so", tmp_path / "a.so")), SHORT)


def with_cases(shared, folder, *cases, more=""):
    text = f"[simulation]\nseconds = 30\n{more}\ncases = [{', '.join(cases)}]\n"
    return shared_project(shared / "dynamics/project.toml", folder, without="[simulation]", more=text)


def test_any_number_of_threads_writes_the_same_files(shared, tmp_path):
    cases = [f'{{ name = "a{k}", wind_m_s = {6 + 4 * k}, turbulence_intensity = 0.1 }}' for k in range(3)]
    project = with_cases(shared, tmp_path, *cases, more="tower_z_m = [40]")
    one, two = (windtwin.run(project, tmp_path / f"{count}", "simulate", threads=count) for count in (1, 2))
    for k in range(3):
        assert (one / f"simulations/a{k}.outb").read_bytes() == (two / f"simulations/a{k}.outb").read_bytes()
    run = io.read_record(one / "simulations/a1.outb")
    assert 0.4 < run["TwHt1MLyt"].mean() / run["TwrBsMyt"].mean() < 0.6


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ('{ name = "../a", wind_m_s = 8 }', "its name is that of a file"),
        ('{ name = "a" }', "needs wind_file or wind_m_s"),
        ('{ name = "a", wind_m_s = 8, stop_at_s = 70 }', "its state is not 'stop'"),
    ],
)
def test_a_faulty_case_gets_one_message(shared, tmp_path, case, cause):
    message = refusal("simulate", with_cases(shared, tmp_path, case), "--out", tmp_path / "out")
    assert "project.toml: [simulation] case" in message
    assert cause in message


def test_keys_that_a_deck_overrules_are_named(shared, tmp_path):
    project = with_cases(shared, tmp_path, '{ name = "a", wind_m_s = 8 }')
    project.write_text(project.read_text() + "[turbine]\nblade_centre_m = 20\n")
    with pytest.warns(windtwin.InputWarning, match="blade_centre_m is not used"):
        windtwin.run(project, tmp_path / "out", "simulate")
