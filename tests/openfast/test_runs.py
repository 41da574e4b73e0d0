import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import refusal, shared_project, windtwin_command
from windtwin import InputError, io
from windtwin.openfast import Case, Deck, _cases, run_cases


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a stand-in for OpenFAST on PATH, and gives the wind and process of each of its runs so far."""
    program = tmp_path / "bin/openfast"
    program.parent.mkdir()
    program.write_text(f"#!{sys.executable} -S\n" + Path(__file__).with_name("stand_in.py").read_text())
    program.chmod(0o755)
    (tmp_path / "runs").touch()
    monkeypatch.setenv("PATH", f"{program.parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("STAND_IN_LOG", str(tmp_path / "runs"))
    return lambda: [
        (float(line.split()[0]), int(line.split()[1]))
        for line in (tmp_path / "runs").read_text().splitlines()
    ]


def project(shared, folder, winds, more=""):
    return shared_project(
        shared / "rotor/project.toml", folder, without="wind_m_s", more=f"wind_m_s = {winds}\n{more}"
    )


def test_failures_show_their_cause_and_a_rerun_does_only_what_is_left(shared, tmp_path, stand_in):
    command = (
        "curves",
        project(shared, tmp_path, [5, 13, 17, 19, 7], "[openfast]\ntime_limit_s = 1"),
        "--out",
        tmp_path / "out",
    )
    done = windtwin_command(*command, "--solver", "openfast")
    assert done.returncode == 2
    for part in ("3 of 5 cases failed", "the tower is made of cheese", "time limit of 1 s", "before the end"):
        assert part in done.stderr
    windtwin.run(project(shared, tmp_path, [5, 6, 7]), tmp_path / "out", "curves", solver="openfast")
    assert sorted(wind for wind, _ in stand_in()) == [5, 6, 7, 13, 17, 19]
    curves = pd.read_csv(tmp_path / "out/curves.csv")
    np.testing.assert_allclose(
        curves[["power_kw", "thrust_kn"]], np.outer([5.2, 6.2, 7.2], [1, 1e-3]), rtol=0.01
    )


def test_an_interrupt_leaves_no_child_and_no_finished_case(shared, tmp_path, stand_in):
    arguments = ["curves", project(shared, tmp_path, [17]), "--out", tmp_path, "--solver", "openfast"]
    with subprocess.Popen(
        [sys.executable, "-m", "windtwin", *arguments], stderr=subprocess.DEVNULL
    ) as running:
        while not stand_in() and running.poll() is None:
            time.sleep(0.05)
        running.send_signal(signal.SIGINT)
        assert running.wait(20) != 0
    with pytest.raises(ProcessLookupError):
        os.kill(stand_in()[0][1], 0)
    assert {path.suffix for path in (tmp_path / "cases").glob("17*")} == {".unfinished"}


def test_a_missing_or_mismatched_program_is_explained_before_any_run(shared, tmp_path, stand_in, monkeypatch):
    options = ("--out", tmp_path, "--solver", "openfast")
    assert "conda install" in refusal(
        "curves", project(shared, tmp_path, [5], '[openfast]\nexecutable = "none"'), *options
    )
    monkeypatch.setenv("STAND_IN_VERSION", "4.1.2")
    assert "keys of OpenFAST 5, but" in refusal("curves", project(shared, tmp_path, [5]), *options)
    assert not stand_in()


@pytest.fixture
def deck(shared):
    return _cases.prepared(Deck.load(shared / "rotor/deck/NREL-2p8-127.fst"))


def test_a_mistyped_channel_is_a_failure(deck, tmp_path, stand_in):
    (result,) = run_cases([Case("a; rm -rf $HOME", deck.with_channels("ElastoDyn", ["Mistyped"]))], tmp_path)
    assert isinstance(result, InputError)
    assert "does not know the output channel Mistyped" in str(result)


def test_a_cluster_finishes_its_work_though_a_worker_is_killed(deck, shared, tmp_path, stand_in):
    from distributed import LocalCluster

    cases = [Case(f"c{k}", deck.set("InflowWind", {"HWindSpeed": 18, "RefHt": 80 + k})) for k in range(8)]
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        results = run_cases(cases, tmp_path, scheduler=cluster.scheduler_address)
        first = next(results)
        os.kill(next(iter(cluster.workers.values())).pid, signal.SIGKILL)
        assert [path.parent.name.split("-")[0] for path in (first, *results)] == [case.name for case in cases]

        files = ("fatigue", shared / "records/*.outb", "--channel", "TwrBsMyt")
        assert (
            windtwin_command(*files, "--scheduler", cluster.scheduler_address).stdout
            == windtwin_command(*files).stdout
        )
        for stage, source, name in (
            ("expand", "offshore", "del.csv"),
            ("validate", "records", "records.csv"),
        ):
            here, there = (
                windtwin.run(
                    shared / source / "project.toml", tmp_path / str(bool(address)), stage, scheduler=address
                )
                / name
                for address in (None, cluster.scheduler_address)
            )
            assert here.read_text() == there.read_text()


def campaign(shared, folder, record_s, more="", solver='openfast = "elastodyn"'):
    """The reference deck against the start of two reference records."""
    for name in ("record_03", "record_12"):
        record = io.read_record(shared / f"records/{name}.outb")
        columns = {f"{n} ({record.unit(n)})": record[n] for n in ("Wind1VelX", "TwrBsMyt", "RootMyb1")}
        pd.DataFrame({"time": record.time_s} | columns)[: 10 * record_s].to_csv(
            folder / f"{name}.csv", index=False
        )
    (folder / "mast.txt").write_text(
        "file,shear,yaw,rho\nrecord_03.csv,0.11,6,1.1\nrecord_12.csv,0.27,-3,1.25\n"
    )
    more += f"""
        [validation]
        measured = "*.csv"
        wind = "Wind1VelX"
        record_s = {record_s}
        channels = [{{ column = "TwrBsMyt", wohler_exponent = 4 }}, {{ column = "RootMyb1", wohler_exponent = 10 }}]
        conditions = {{ files = "mast.txt", shear_exponent = "shear", yaw_error = "yaw", air_density = "rho" }}
        simulated.flexible = {{ {solver} }}
    """
    return windtwin.run(project(shared, folder, [8], more), folder / "out", "validate")


def test_the_built_in_solver_is_a_source_for_a_campaign(shared, tmp_path):
    out = campaign(shared, tmp_path, 300, solver="builtin = true")
    measured, simulated = (pd.read_csv(out / name) for name in ("records.csv", "records_simulated.csv"))
    np.testing.assert_allclose(simulated["mean"], measured["mean"], rtol=0.2)


def test_each_record_gets_a_case_in_its_own_conditions(shared, tmp_path, stand_in):
    (tmp_path / "bin/turbsim").write_text("#!/bin/sh\ntouch wind.bts\n")
    (tmp_path / "bin/turbsim").chmod(0o755)
    out = campaign(shared, tmp_path, 100)
    for row in pd.read_csv(out / "conditions.csv").itertuples():
        (case,) = out.glob(f"cases/flexible_{row.record}-*")
        deck, wind = (
            Deck.load(next(case.glob("*.fst"))),
            Deck({"wind": (case / "wind.inp").read_text()}, "wind"),
        )
        found = [
            *(wind.get("main", key) for key in ("URef", "IECturbc", "PLExp")),
            deck.get("main", "AirDens"),
            deck.get("ElastoDyn", "NacYaw"),
        ]
        expected = [
            row.wind_m_s,
            100 * row.turbulence_intensity,
            *{"record_03": (0.11, 1.1, 6), "record_12": (0.27, 1.25, -3)}[row.record],
        ]
        assert list(map(float, found)) == pytest.approx(expected, rel=1e-3)
    assert pd.read_csv(out / "ranking.csv")["records"].tolist() == [2, 2]


@pytest.mark.skipif(
    not (shutil.which("openfast") and shutil.which("turbsim")), reason="OpenFAST and TurbSim are not on PATH"
)
def test_real_cases_for_a_campaign(shared, tmp_path):
    out = campaign(shared, tmp_path, 100, "[openfast]\ntransient_s = 40\n")
    measured, simulated = (
        pd.read_csv(out / name)["mean"] for name in ("records.csv", "records_simulated.csv")
    )
    np.testing.assert_allclose(simulated, measured, rtol=0.2)
