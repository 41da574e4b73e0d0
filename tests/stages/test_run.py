import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import blade_errors, edited, refusal, windtwin_command
from windtwin._demo.operation import AIR, CONTROLLER, true_rotor
from windtwin._demo.project import laz_bytes
from windtwin._demo.scanner import Survey, simulate_scans
from windtwin._demo.turbine import Turbine
from windtwin.control import steady_curves


def test_the_demo_recovers_its_own_turbine(demo):
    blade, truth = pd.read_csv(demo / "blade.csv"), Turbine().blade(np.linspace(0, 40, 400))
    np.testing.assert_array_less(blade_errors(blade, truth, 40), [0.002, 0.05, 0.002, 0.05, 0.02])
    expected = steady_curves(true_rotor(Turbine()), CONTROLLER, AIR)
    np.testing.assert_allclose(pd.read_csv(demo / "curves.csv")["power_kw"], expected["power_kw"], atol=15)


def test_only_what_a_change_touches_is_computed_again(demo, tmp_path):
    folder = shutil.copytree(demo, tmp_path / "moved")
    project = edited(
        folder / "project.toml", folder, ("air_density_kg_m3 = 1.225", "air_density_kg_m3 = 1.1")
    )
    told = windtwin_command("curves", project, "--out", folder).stderr
    assert re.findall(r"(\w+): up to date", told) == ["controller", "blade", "polars"]
    before, after = (pd.read_csv(each / "curves.csv")["thrust_kn"][4] for each in (demo, folder))
    assert after / before == pytest.approx(1.1 / 1.225, rel=0.02)

    with (folder / "data/scada.csv").open("a") as scada:
        scada.write("2026-01-01 00:00:00+00:00,7,0.7,500,0,12,200\n")
    assert "controller: done" in windtwin_command("controller", project, "--out", folder).stderr


def test_the_report_is_drawn_again_only_after_a_change(tmp_path):
    (tmp_path / "tower.csv").write_text("z_bottom_m,z_top_m,outer_diameter_m,wall_m\n0,80,4,0.03\n")
    steel = "youngs_modulus_pa = 2.1e11\nshear_modulus_pa = 8.1e10\ndensity_kg_m3 = 8500"
    told = []
    for mass in (1e5, 1e5, 2e5):
        (tmp_path / "a.toml").write_text(
            f'[structure]\nelements = "tower.csv"\n{steel}\n[rna]\nmass_kg = {mass}'
        )
        told.append(windtwin_command("run", tmp_path / "a.toml", "--out", tmp_path / "out").stderr)
    assert [re.search(r"report: (\w+)", each)[1] for each in told] == ["done", "up", "done"]


def test_set_points_and_a_frame_may_be_given(demo, tmp_path):
    frame = json.loads((demo / "frame.json").read_text())
    given = "".join(f"{key} = {frame[key]}\n" for key in ("blade_root", "span_axis", "downwind_axis"))
    project = edited(
        demo / "project.toml",
        tmp_path,
        ("[site]", f"[scan.frame]\n{given}[site]"),
        ("[controller]", "[controller]\nrated_power_kw = 1200"),
    )
    out = windtwin.run(project, tmp_path / "out", "curves")
    assert pd.read_csv(out / "curves.csv")["power_kw"].max() == pytest.approx(1200, abs=0.1)
    np.testing.assert_allclose(
        *(pd.read_csv(each / "blade.csv")["chord_m"] for each in (out, demo)), atol=0.01
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "blade_length_m",
            "blade_lenght_m",
            "unknown key 'blade_lenght_m' in [turbine]; did you mean 'blade_length_m'?",
        ),
        ("[scada]", "[scda]", "did you mean 'scada'?"),
        ("pitch_deg = 86.0", "pich_deg = 86.0", "did you mean 'pitch_deg'?"),
        ("pitch_deg = 86.0", "", "[scan] pitch_deg is missing"),
        (
            "hub_radius_m = 1.4",
            'hub_radius_m = "big"',
            "[turbine] hub_radius_m is 'big', but should be a valid number",
        ),
        ("hub_radius_m = 1.4", "hub_radius_m = 1,4", "line 7"),
        (
            '"ActivePower"',
            '"ActivPower"',
            "scada.csv: there is no column 'ActivPower'; did you mean 'ActivePower'?",
        ),
        ("data/scan.laz", "data/*.e57", "[scan] files: no file matches 'data/*.e57'"),
    ],
)
def test_faults_in_the_project_get_one_message(demo, tmp_path, old, new, message):
    assert message in refusal(
        "curves", edited(demo / "project.toml", tmp_path, (old, new)), "--out", tmp_path / "out"
    )


@pytest.mark.parametrize(
    ("parts", "scale", "message"), [(("tower", "ground"), 1, "no blade"), (None, 1000, "millimetres")]
)
def test_faults_in_the_cloud_get_one_message(demo, tmp_path, parts, scale, message):
    points, ids = simulate_scans(Turbine(), Survey(points=100_000, parts=parts or Survey().parts))
    (tmp_path / "bad.laz").write_bytes(laz_bytes(points * scale, ids))
    project = edited(demo / "project.toml", tmp_path, ("data/scan.laz", "bad.laz"))
    assert re.search(rf"bad\.laz: .*{message}", refusal("blade", project, "--out", tmp_path / "out"))
    assert not (tmp_path / "out/blade.csv").exists()


def test_help_imports_nothing_heavy():
    code = "import sys, windtwin._cli; print({'numpy', 'pandas', 'pydantic'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
