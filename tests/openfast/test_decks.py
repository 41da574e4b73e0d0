import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml

import windtwin
from support import curve_errors, shared_project
from windtwin import InputError, aero, control, io, openfast
from windtwin.calibration import Turbine
from windtwin.openfast import Deck, _cases
from windtwin.openfast._airfoil_file import AirfoilFile
from windtwin.openfast._files import DeckFile
from windtwin.openfast._shapes import blade_modes
from windtwin.structure import Body, find_modes

real = pytest.mark.skipif(
    not (shutil.which("openfast") and shutil.which("turbsim")), reason="OpenFAST and TurbSim are not on PATH"
)
SOURCE = "rotor/deck/NREL-2p8-127.fst"


def saved(deck, folder):
    for name, text in deck.files.items():
        (folder / name).write_text(text)
    return folder / deck.main


def test_a_deck_loaded_and_saved_loses_nothing_and_absent_keys_are_errors(shared):
    deck = Deck.load(shared / SOURCE)
    for name, text in deck.files.items():
        original = next((shared / "rotor/deck").rglob(name)).read_text()
        assert text == original.replace("Airfoils/", "")
    assert deck.set("ElastoDyn", {"BldFile(2)": "b.dat"}).get("ElastoDyn", "BldFile2") == "b.dat"
    with pytest.raises(InputError, match="the key TMaximum is missing"):
        deck.set("main", {"TMaximum": 1})


def test_changes_to_a_deck_are_those_to_the_solvers_model(shared, tmp_path):
    changes = {"chord_scale": 0.9, "twist_offset_deg": 2.0, "polar_degradation": 0.1}
    before, after = map(
        openfast.read_deck,
        (shared / SOURCE, saved(_cases.changed(Deck.load(shared / SOURCE), changes), tmp_path)),
    )
    ours, theirs = (
        Turbine(rotor=each.rotor, controller=each.controller, air=aero.Air()) for each in (before, after)
    )
    pd.testing.assert_frame_equal(
        ours.changed(**changes).curves([7, 15]), theirs.curves([7, 15]), atol=0.05, rtol=1e-4
    )


def test_a_blade_table_with_a_pitch_axis_is_read_by_its_headers(shared, tmp_path):
    def widen(text):
        lines = text.split("\n")
        first = next(k for k, line in enumerate(lines) if "BlFract" in line)
        for k, cell in enumerate(["PitchAxis", "(-)", *["0.25"] * 30], start=first):
            lines[k] = re.sub(r"^\s*\S+", rf"\g<0> {cell}", lines[k])
        return "\n".join(lines)

    wide = openfast.read_deck(
        saved(Deck.load(shared / SOURCE).edit("NREL-2p8-127_ElastoDyn_blade.dat", widen), tmp_path)
    )
    assert wide.rotor.structure.mass_kg == openfast.read_deck(shared / SOURCE).rotor.structure.mass_kg


def test_the_written_deck_reads_back_as_the_model_that_it_came_from(demo):
    pytest.importorskip("rosco", reason="the rosco extra is not installed")
    deck = openfast.read_deck(demo / "deck/turbine.fst")
    curves = pd.read_csv(demo / "curves.csv").query("wind_m_s >= 5")
    again = control.steady_curves(deck.rotor, deck.controller, aero.Air(shear_exponent=0.18))
    np.testing.assert_array_less(curve_errors(again, curves), [0.01, 0.01, 0.1])
    rosco = DeckFile(demo / "deck/DISCON.IN", [], rosco=True)
    assert rosco.number("VS_RtTq") == pytest.approx(1.5e6 / (0.95 * 95 * 17.5 * np.pi / 30), rel=0.003)
    structure = openfast.read_deck_structure(demo / "deck/turbine.fst")
    assert [structure.rna.mass_kg, *structure.rna.centre_m] == pytest.approx(
        [84_000, -0.9, 0, 1.6], abs=0.005, rel=0.001
    )
    assert set(pd.read_csv(demo / "deck_origins.csv")["origin"]) == {"measured", "given", "assumed"}


def test_printed_mode_polynomials_sum_to_one_and_agree_with_pybmodes(demo):
    from pybmodes.models import RotatingBlade, Tower

    for name in ("tower", "blade"):
        text = (demo / f"deck/turbine_ElastoDyn_{name}.dat").read_text()
        coefficients = np.array(re.findall(r"^(\S+)\s+\w+Sh\(\d\)", text, re.MULTILINE), float).reshape(-1, 5)
        np.testing.assert_allclose(coefficients.sum(axis=1), 1, atol=1e-5)
    elasto = demo / "deck/turbine_ElastoDyn.dat"
    structure = replace(openfast.read_deck_structure(demo / "deck/turbine.fst"), geometric_stiffness=False)
    # pybmodes leaves out the lever of a cantilever's top mass, so both get it as a point on the top.
    structure = replace(structure, rna=Body(mass_kg=structure.rna.mass_kg))
    theirs = Tower.from_elastodyn(elasto)
    theirs._bmi.tip_mass = replace(theirs._bmi.tip_mass, cm_axial=0, ixx=0, iyy=0, izz=0, izx=0)
    ours = [mode.frequency_hz for mode in find_modes(structure, 4)]
    assert ours == pytest.approx(list(theirs.run().frequencies[:4]), rel=0.002)
    rotor = (
        openfast.read_deck(demo / "deck/turbine.fst").rotor
        if (demo / "deck/DISCON.IN").exists()
        else pytest.skip("no rosco")
    )
    modes = blade_modes(
        rotor.structure, rotor.hub_radius_m, DeckFile(elasto, []).number("RotSpeed") * np.pi / 30
    )
    ours = sorted(hz for hz, _ in modes.values())
    np.testing.assert_allclose(ours, RotatingBlade.from_elastodyn(elasto).run().frequencies[:3], rtol=0.03)


def test_the_blade_as_windio(demo):
    windio = pytest.importorskip("windIO", reason="windIO comes with the rosco extra")
    windio.validate(demo / "blade_windio.yaml", "turbine/turbine_schema")
    shape = yaml.load((demo / "blade_windio.yaml").read_text(), yaml.CSafeLoader)["components"]["blade"][
        "outer_shape"
    ]
    assert max(shape["chord"]["values"]) == pytest.approx(3.12, abs=0.02)


def test_a_scan_replaces_only_the_blade_of_a_users_deck(shared, tmp_path):
    project = shared_project(
        shared / "scan/small/project.toml",
        tmp_path,
        more=f'[model]\nopenfast = "{(shared / SOURCE).as_posix()}"\n',
    )
    written = next((windtwin.run(project, tmp_path, "deck") / "deck").glob("*.fst"))
    before, after = Deck.load(shared / SOURCE), Deck.load(written)
    touched = {
        name for name in before.files.keys() & after.files.keys() if before.files[name] != after.files[name]
    }
    assert touched <= {before.name("AeroDyn"), before.name("ServoDyn")}
    old, new = (openfast.read_deck(path) for path in (shared / SOURCE, written))
    assert new.airfoil_names[0].startswith("scanned")
    np.testing.assert_allclose(new.rotor.chord_m[:-1], old.rotor.chord_m[:-1], rtol=0.02)


@real
def test_real_openfast_repeats_the_reference_curves(shared, tmp_path):
    project = shared_project(
        shared / "rotor/project.toml", tmp_path, without="wind_m_s", more="wind_m_s = [7, 12]"
    )
    curves = pd.read_csv(windtwin.run(project, tmp_path, "curves", solver="openfast") / "curves.csv")
    truth = pd.read_csv(shared / "rotor/openfast_curves.csv").query("wind_m_s in [7, 12]")
    np.testing.assert_allclose(curves[truth.columns[:6]], truth[truth.columns[:6]], rtol=0.005, atol=1e-3)


@real
@pytest.mark.parametrize("intensity", [0, 0.1])
def test_real_openfast_runs_the_written_deck(shared, tmp_path, intensity):
    more = f"[curves]\nwind_m_s = [9, 20]\nturbulence_intensity = {intensity}\n[openfast]\nturbulent_s = 60\ntransient_s = 30"
    project = shared_project(shared / "campaign/project.toml", tmp_path, more=more)
    ours, theirs = (
        pd.read_csv(windtwin.run(project, tmp_path, "curves", solver=name) / "curves.csv")
        for name in ("builtin", "openfast")
    )
    np.testing.assert_allclose(
        *(table[["power_kw", "thrust_kn"]] for table in (theirs, ours)), rtol=0.15 if intensity else 0.03
    )
    assert "TwHt2MLyt" in io.read_record(next(tmp_path.glob("cases/9ms*/*.outb")))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_airfoil_file_as_people_type_it(tmp_path, encoding):
    text = (
        '! 9 NumAlf in a comment\r\n@"my shape.txt"\tNumCoords ! coordinates\r\n 2 NumTabs\r\n6.1D0 C_nalpha\r\n'
        "2 NumAlf ! rows\r\n! alpha cl cd\r\n-180, 0, 5d-1 ! first\r\n\r\n180\t0.1\t.5\r\n7 C_nalpha\r\n1 NumAlf\r\n0 9 9\r\n"
    )
    (tmp_path / "a.dat").write_bytes(text.encode(encoding))
    airfoil = AirfoilFile(tmp_path / "a.dat", [])
    assert (airfoil.number("C_nalpha"), airfoil.outline().name) == (6.1, "my shape.txt")
    np.testing.assert_array_equal(airfoil.table(), [[-180, 0, 0.5], [180, 0.1, 0.5]])
    (tmp_path / "a.dat").write_text("3 NumAlf\n0 0 0\n1 x 0\n2 0 0\n")
    with pytest.raises(windtwin.InputError, match=r"a\.dat: after line 1: expected 3 rows"):
        AirfoilFile(tmp_path / "a.dat", []).table()
