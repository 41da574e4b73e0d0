import json
import os
import signal
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

import windtwin
from support import edited, refusal, windtwin_command

TOWER = "z_bottom_m,z_top_m,outer_diameter_m,wall_m\n0,40,4,0.03\n40,80,3,0.02\n"


def tower_project(folder, mass=1e5, elements="Türme und Masten\\tower é.csv"):
    path = folder / elements.replace("\\", "/")
    path.parent.mkdir(exist_ok=True)
    path.write_text(TOWER)
    steel = "youngs_modulus_pa = 2.1e11\nshear_modulus_pa = 8e10\ndensity_kg_m3 = 8000"
    text = f'[structure]\nelements = "{elements}"\n{steel}\n[rna]\nmass_kg = {mass}\n'
    (folder / "project.toml").write_text(text, encoding="utf-16")
    return folder / "project.toml"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.endswith("-part")}


def test_the_manifest_says_what_made_the_results(tmp_path):
    out = windtwin.run(tower_project(tmp_path), tmp_path / "out", "modes")
    manifest = json.loads((out / "manifest.json").read_text())
    assert (manifest["format"], manifest["version"]) == (1, windtwin.__version__)
    assert manifest["stages"]["modes"]["settings"]["rna"]["mass_kg"] == 1e5
    assert len(manifest["stages"]["modes"]["inputs"]["Türme und Masten/tower é.csv"]) == 64
    (out / "manifest.json").write_text(json.dumps(manifest | {"format": 2}))
    assert "upgrade windtwin" in refusal("modes", tmp_path / "project.toml", "--out", out)


def test_neither_inputs_nor_edits_are_overwritten(tmp_path):
    assert "it is an input" in refusal(
        "modes", tower_project(tmp_path, elements="modes.csv"), "--out", tmp_path
    )
    assert (tmp_path / "modes.csv").read_text() == TOWER
    with pytest.warns(windtwin.InputWarning, match="kept as"):
        windtwin.run(tower_project(tmp_path), tmp_path, "modes")
    assert (tmp_path / "modes.kept-1.csv").read_text() == TOWER


@pytest.mark.skipif(os.name != "posix", reason="it needs POSIX limits and signals")
@pytest.mark.parametrize("mishap", ["a full disk", "a kill while writing", "a kill between files"])
def test_a_mishap_leaves_whole_files_and_a_rerun_finishes(tmp_path, mishap):
    out = windtwin.run(tower_project(tmp_path), tmp_path / "out", "modes")
    before, project = contents(out), tower_project(tmp_path, 2e5)
    after = contents(windtwin.run(project, tmp_path / "fresh", "modes"))
    kill = "real = {0}\ndef die(*a):\n    real(*a)\n    os.kill(os.getpid(), 9)\n{0} = die"
    setup = {
        "a full disk": "resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))",
        "a kill while writing": kill.format("folder.Folder._write_part"),
        "a kill between files": kill.format("pathlib.Path.replace"),
    }[mishap]
    code = f"import os, pathlib, resource\nfrom windtwin import _cli\nfrom windtwin._pipeline import folder\n{setup}\n_cli.main()"
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, "modes", project, "--out", out], capture_output=True, check=False
    )
    assert done.returncode == (2 if "disk" in mishap else -signal.SIGKILL)
    assert contents(out) == before | ({"modes.csv": after["modes.csv"]} if "between" in mishap else {})
    windtwin.run(project, out, "modes")
    assert {path.name: path.read_bytes() for path in out.iterdir()} == after


def test_users_names_stay_text(tmp_path):
    name = "=cmd|<script>$x$"
    series = pd.DataFrame({"time": range(600), "wind": [8, 9, 11] * 200, name: [0, 1, 5, 2] * 150})
    series.to_csv(tmp_path / "@<b>.csv", index=False)
    channels = f'[{{ column = "{name}", wohler_exponent = 4 }}]'
    (tmp_path / "p.toml").write_text(
        f'[validation]\nmeasured = "*.csv"\nwind = "wind"\nchannels = {channels}'
    )
    out = windtwin.run(tmp_path / "p.toml", tmp_path / "out")
    assert (out / "records.csv").read_text().splitlines()[1].startswith(f"'@<b>.csv,'{name},")
    page = (out / "report.html").read_text()
    assert "=cmd|&lt;script&gt;$x$ by record" in page
    assert "<script" not in page


def test_check_reads_every_file_and_names_every_fault(demo, tmp_path):
    done = windtwin_command("check", edited(demo / "project.toml", tmp_path))
    assert done.returncode == 0, done.stderr
    assert "900,000 points in 9 scans" in done.stdout
    changes = ('"B2"', '"B9"'), ('"BladeEdge"', '"BladeEgde"'), ("scan.laz", "gone.laz")
    done = windtwin_command("check", edited(demo / "project.toml", tmp_path, *changes))
    assert done.returncode == 2
    assert [done.stderr.count(part) for part in ("'B9'", "'BladeEgde'", "gone.laz", "error:")] == [1, 1, 1, 3]
    assert {path.name for path in tmp_path.iterdir()} == {"data", "project.toml"}


def test_init_drafts_a_project_that_runs_once_filled_in(demo, tmp_path):
    folder = tmp_path / "Parc [é]"
    folder.mkdir()
    assert "holds no scan" in refusal("init", folder)
    for name in ("scan.laz", "scada.csv", "tower.csv", "strain.csv"):
        (folder / f"my {name}").write_bytes((demo / "data" / name).read_bytes())
    assert windtwin_command("init", folder).returncode == 0
    text, known = (folder / "project.toml").read_text(), tomllib.loads((demo / "project.toml").read_text())
    assert tomllib.loads(text)["scada"]["columns"] == known["scada"]["columns"]
    assert '"WindSpeed"  # GUESS' in text
    assert "my strain.csv" in text.split("Not placed")[1]
    assert "exists" in refusal("init", folder)
    assert "pitch_deg is missing" in refusal("check", folder / "project.toml")
    for key, value in (known["turbine"] | {"pitch_deg": 86}).items():
        text = text.replace(f"# {key} =", f"{key} = {value}")
    (folder / "project.toml").write_text(text)
    with pytest.warns(windtwin.InputWarning, match="assumed"):
        out = windtwin.run(folder / "project.toml", tmp_path / "out", "curves")
    assert pd.read_csv(out / "curves.csv")["power_kw"].max() == pytest.approx(1500, rel=0.01)
