"""From the project's turbine to a deck."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml

import windtwin
from support import curve_errors, shared_project
from windtwin import InputError, InputWarning, aero, control, io, openfast
from windtwin.openfast import Deck
from windtwin.openfast._writing import deck as writer
from windtwin.openfast._writing.shapes import blade_modes
from windtwin.structure import Body, find_modes

needs_rosco = pytest.mark.skipif(not openfast.rosco_library(), reason="the rosco extra is not installed")
needs_programs = pytest.mark.skipif(
    not (shutil.which("openfast") and shutil.which("turbsim")), reason="OpenFAST and TurbSim are not on PATH"
)


@needs_rosco
def test_the_written_deck_gives_the_curves_of_the_model_that_it_came_from(demo):
    path = demo / "deck/turbine.fst"
    model = openfast.read_deck(path)
    curves = pd.read_csv(demo / "curves.csv").query("wind_m_s >= 5")
    again = control.steady_curves(model.rotor, model.controller, aero.Air(shear_exponent=0.18))
    np.testing.assert_array_less(curve_errors(again, curves), [0.01, 0.01, 0.1])
    rated_torque = 1.5e6 / (0.95 * 95 * 17.5 * np.pi / 30)
    assert Deck.load(path).number("ROSCO", "VS_RtTq") == pytest.approx(rated_torque, rel=0.003)


def test_the_written_deck_has_the_stated_masses_and_says_where_they_come_from(demo, turbine):
    top = turbine.tower.structure.rna
    assert top.mass_kg == pytest.approx(84_000, rel=0.001)
    assert top.centre_m == pytest.approx([-0.9, 0, 1.6], abs=0.005)
    assert turbine.rotor.structure.mass_kg == pytest.approx(5900, rel=0.001)
    assert set(pd.read_csv(demo / "deck_origins.csv")["origin"]) == {"measured", "given", "assumed"}


@pytest.mark.parametrize("part", ["tower", "blade"])
def test_printed_mode_polynomials_sum_to_one(deck, part):
    printed = re.findall(r"^(\S+)\s+\w+Sh\(\d\)", deck.files[f"turbine_ElastoDyn_{part}.dat"], re.MULTILINE)
    coefficients = np.array(printed, float).reshape(-1, 5)
    np.testing.assert_allclose(coefficients.sum(axis=1), 1, atol=1e-5)


def test_modes_agree_with_pybmodes(deck, deck_path, turbine):
    from pybmodes.models import RotatingBlade, Tower

    elasto = deck_path.with_name(deck.name("ElastoDyn"))
    # pybmodes leaves out the lever of a cantilever's top mass, so both get it as a point on the top.
    structure = turbine.tower.structure
    structure = replace(structure, geometric_stiffness=False, rna=Body(mass_kg=structure.rna.mass_kg))
    theirs = Tower.from_elastodyn(elasto)
    theirs._bmi.tip_mass = replace(theirs._bmi.tip_mass, cm_axial=0, ixx=0, iyy=0, izz=0, izx=0)
    ours = [mode.frequency_hz for mode in find_modes(structure, 4)]
    assert ours == pytest.approx(list(theirs.run().frequencies[:4]), rel=0.002)

    speed_rad_s = deck.number("ElastoDyn", "RotSpeed") * np.pi / 30
    modes = blade_modes(turbine.rotor.structure, turbine.rotor.hub_radius_m, speed_rad_s)
    ours = sorted(mode.frequency_hz for mode in modes.values())
    np.testing.assert_allclose(ours, RotatingBlade.from_elastodyn(elasto).run().frequencies[:3], rtol=0.03)


def test_without_rosco_a_deck_is_written_again_as_it_was_but_for_its_controller(turbine, monkeypatch):
    monkeypatch.setattr(writer, "rosco_library", lambda: None)
    shape = openfast.BladeShape.generic(turbine.rotor, turbine.controller.max_rotor_rpm)
    with pytest.warns(InputWarning, match="without a controller"):
        written = openfast.write_deck(turbine, shape, gauges_z_m=[10.0])
    assert "DISCON.IN" not in written.files
    assert "TwHt1MLyt" in written.channels()
    before = find_modes(turbine.tower.structure, 4)
    after = find_modes(openfast.read_deck_structure(written), 4)
    for old, new in zip(before, after, strict=True):
        assert new.frequency_hz == pytest.approx(old.frequency_hz, rel=1e-3)

    light = replace(turbine.tower.structure, rna=Body(mass_kg=20_000))
    with pytest.raises(InputError, match="leaves too little"):
        openfast.write_deck(replace(turbine, tower=replace(turbine.tower, structure=light)), shape)


def test_a_new_blade_replaces_only_the_old_one_and_gets_its_stall_constants(deck, turbine):
    alpha = np.arange(-180.0, 181)
    stalling = np.clip(0.1 * (alpha + 2), -0.8, 1.2)
    polar = aero.Polar(alpha, stalling, np.full_like(alpha, 0.01), np.full_like(alpha, -0.05))
    rotor = replace(
        turbine.rotor, chord_m=1.1 * turbine.rotor.chord_m, polars=[polar] * len(turbine.rotor.span_m)
    )
    new = openfast.replace_blade(deck, rotor, openfast.BladeShape.generic(rotor, 17.5))
    assert {name for name in deck.files if new.files[name] != deck.files[name]} == {deck.name("AeroDyn")}
    np.testing.assert_allclose(openfast.read_turbine(new).rotor.chord_m, rotor.chord_m)

    airfoil = new.get("AeroDyn", "AFNames")
    assert new.number(airfoil, "alpha0") == pytest.approx(-2)
    assert new.number(airfoil, "C_nalpha") == pytest.approx(0.1 * 180 / np.pi)
    assert new.number(airfoil, "Cm0") == pytest.approx(-0.05)
    # The first whole degrees at which the normal force is under 0.843 of the line's.
    assert (new.number(airfoil, "alpha2"), new.number(airfoil, "alpha1")) == (-12, 12)


def test_the_blade_as_windio(demo):
    windio = pytest.importorskip("windIO", reason="windIO comes with the rosco extra")
    blade = yaml.load((demo / "blade_windio.yaml").read_text(), yaml.CSafeLoader)
    windio.validate(blade, "turbine/turbine_schema")
    chord = blade["components"]["blade"]["outer_shape"]["chord"]
    assert max(chord["values"]) == pytest.approx(3.12, abs=0.02)


def test_a_scan_replaces_only_the_blade_of_a_users_deck(shared, tmp_path):
    source = shared / "rotor/deck/NREL-2p8-127.fst"
    model = f'[model]\nopenfast = "{source.as_posix()}"\n'
    project = shared_project(shared / "scan/small/project.toml", tmp_path, more=model)
    written = windtwin.run(project, tmp_path, "deck") / "deck" / source.name
    before = Deck.load(source)
    after = Deck.load(written)
    kept = before.files.keys() & after.files.keys()
    touched = {name for name in kept if before.files[name] != after.files[name]}
    assert touched <= {before.name("AeroDyn"), before.name("ServoDyn")}
    old = openfast.read_deck(source)
    new = openfast.read_deck(written)
    assert new.airfoil_names[0].startswith("scanned")
    np.testing.assert_allclose(new.rotor.chord_m[:-1], old.rotor.chord_m[:-1], rtol=0.02)


def curves(project, solver):
    return pd.read_csv(windtwin.run(project, project.parent, "curves", solver=solver) / "curves.csv")


@needs_programs
def test_real_openfast_repeats_the_reference_curves(shared, tmp_path):
    project = shared_project(
        shared / "rotor/project.toml", tmp_path, without="wind_m_s", more="wind_m_s = [7, 12]"
    )
    truth = pd.read_csv(shared / "rotor/openfast_curves.csv").query("wind_m_s in [7, 12]").iloc[:, :6]
    np.testing.assert_allclose(curves(project, "openfast")[truth.columns], truth, rtol=0.005, atol=1e-3)


@needs_programs
@pytest.mark.parametrize(("intensity", "tolerance"), [(0, 0.03), (0.1, 0.15)])
def test_real_openfast_runs_the_written_deck(shared, tmp_path, intensity, tolerance):
    more = f"""
        [curves]
        wind_m_s = [9, 20]
        turbulence_intensity = {intensity}
        [openfast]
        turbulent_s = 60
        transient_s = 30
    """
    project = shared_project(shared / "campaign/project.toml", tmp_path, more=more)
    columns = ["power_kw", "thrust_kn"]
    ours = curves(project, "builtin")[columns]
    np.testing.assert_allclose(curves(project, "openfast")[columns], ours, rtol=tolerance)
    assert "TwHt2MLyt" in io.read_record(next(tmp_path.glob("cases/9ms*/*.outb")))
