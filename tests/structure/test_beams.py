from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.optimize import brentq

import monopile
import windtwin
from windtwin import InputError, io, openfast
from windtwin.structure import Body, Elements, Structure, find_modes, static_response

E = 2e11
G = 8e10
RHO = 7850.0
D = 2.0
WALL = 0.02
BORE = D - 2 * WALL
AREA = np.pi / 4 * (D**2 - BORE**2)
INERTIA = np.pi / 64 * (D**4 - BORE**4)


def tube(length=80.0, count=1, sheared=False, **others):
    z = np.linspace(0, length, count + 1)
    elements = Elements(
        z_bottom_m=z[:-1],
        z_top_m=z[1:],
        outer_diameter_m=D,
        wall_m=WALL,
        youngs_modulus_pa=E,
        shear_modulus_pa=G,
        density_kg_m3=RHO,
        shear_deformation=sheared,
    )
    others.setdefault("geometric_stiffness", False)
    return Structure(elements=elements, **others)


def of_kind(structure, kind, count=12):
    return [mode.frequency_hz for mode in find_modes(structure, count) if mode.kind == kind]


@pytest.mark.parametrize("ratio", [0, 1.5])
@pytest.mark.parametrize("count", [1, 300])
def test_a_cantilever_with_a_tip_mass_and_its_twin_modes(ratio, count):
    def characteristic(x):
        beam = 1 + np.cos(x) * np.cosh(x)
        tip_mass = np.cos(x) * np.sinh(x) - np.sin(x) * np.cosh(x)
        return beam + ratio * x * tip_mass

    brackets = ((0.5, 2), (3.5, 5), (6.5, 8))
    roots = np.array([brentq(characteristic, *bracket) for bracket in brackets])
    mass_kg_m = RHO * AREA
    expected = (roots / 80) ** 2 * np.sqrt(E * INERTIA / mass_kg_m) / (2 * np.pi)
    structure = tube(count=count, rna=Body(mass_kg=ratio * mass_kg_m * 80))
    for kind in ("fore_aft", "side_side"):
        np.testing.assert_allclose(of_kind(structure, kind)[:3], expected, rtol=1e-5)
    first, second = find_modes(structure, 2)
    across = np.abs([first.side_side.displacement_m, second.fore_aft.displacement_m])
    assert across.max() < 1e-6 * first.fore_aft.displacement_m[-1]


def test_torsion_heave_and_shear():
    stubby = tube(20.0, sheared=True)
    assert of_kind(stubby, "torsion")[0] == pytest.approx(np.sqrt(G / RHO) / 80, rel=1e-4)
    assert of_kind(stubby, "axial")[0] == pytest.approx(np.sqrt(E / RHO) / 80, rel=1e-4)

    tip = static_response(stubby, top_force_kn=1).displacement_m[-1]
    by_bending = 20**3 / (3 * E * INERTIA)
    by_shear = 20 / (0.5 * G * AREA)
    assert tip == pytest.approx(1e3 * (by_bending + by_shear), rel=1e-4)


def test_properties_at_a_height_are_those_of_the_tube_there():
    uniform = tube(count=2)
    stepped = replace(uniform.elements, outer_diameter_m=[D, 1], side_side_factor=1.5)
    structure = replace(uniform, elements=stepped)
    found = structure.properties_at([10, 40, 41])
    assert list(found.outer_diameter_m) == [D, D, 1]
    assert found.mass_kg_m[0] == pytest.approx(RHO * AREA)
    assert found.fore_aft_stiffness_nm2[0] == pytest.approx(E * INERTIA)
    assert found.side_side_stiffness_nm2[0] == pytest.approx(1.5 * E * INERTIA)
    assert found.shear_stiffness_n[0] == np.inf
    lower, at_the_joint, upper = structure.section_modulus_m3([10, 40, 41])
    assert lower == pytest.approx(INERTIA / (D / 2))
    assert at_the_joint == upper


def test_results_show_themselves():
    structure = tube(count=4)
    mode = find_modes(structure, 1)[0]
    assert (
        repr(structure) == "Structure(elements=4, top_m=80, base='clamped', rna_mass_kg=0, water_depth_m=0)"
    )
    assert repr(mode).endswith("kind='fore_aft', order=1)")
    assert len(repr(structure.elements)) < 400
    np.testing.assert_array_equal(mode.to_frame()["fore_aft_moment_knm"], mode.fore_aft.moment_knm)
    for result in (mode, mode.fore_aft):
        ax = result.plot(Figure().subplots())
        assert ax.lines
        assert ax.get_ylabel() == "Height (m)"


def test_section_forces_of_static_loads():
    z = np.array([0, 33.3, 80])
    bent = static_response(
        tube(), top_force_kn=5, top_moment_knm=70, line_z_m=[0, 80], line_load_kn_m=[2, 2], z_m=z
    )
    np.testing.assert_allclose(bent.moment_knm, 70 + 5 * (80 - z) + (80 - z) ** 2, rtol=1e-6)
    np.testing.assert_allclose(bent.shear_kn, 5 + 2 * (80 - z), rtol=1e-5)
    assert bent.stress_mpa[0] == pytest.approx(bent.moment_knm[0] * 1e-3 * D / 2 / INERTIA)


def test_a_column_buckles_at_greenhills_height():
    height = (7.8373 * E * INERTIA / (RHO * AREA * 9.80665)) ** (1 / 3)
    assert find_modes(tube(0.999 * height, geometric_stiffness=True), 2)[0].frequency_hz > 0
    with pytest.raises(InputError, match="buckles"):
        find_modes(tube(1.001 * height, geometric_stiffness=True))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"base": "pile"}, "not held"),
        ({"base": "pile", "soil_z_m": [0], "soil_stiffness_n_m": [1e9]}, "not held"),
        ({"masses": [Body(z_m=81, mass_kg=1)]}, "81 m is outside"),
        ({"rna": Body(mass_kg=-1)}, "negative"),
    ],
)
def test_impossible_structures_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        find_modes(tube(**changes))


def test_every_opensees_frequency(tmp_path):
    cases = pd.read_csv(monopile.STRUCTURE_DATA / "opensees_frequencies.csv")
    for number, case in cases.iterrows():
        water_depth_m = 30 if case["added_mass"] else 0
        text = monopile.structure_section(case["base"], water_depth_m, geometric_stiffness=case["gravity"])
        (tmp_path / "project.toml").write_text(text)
        out = windtwin.run(tmp_path / "project.toml", tmp_path / str(number), "modes")
        ours = pd.read_csv(out / "modes.csv")["frequency_hz"]
        np.testing.assert_allclose(ours[:7], case.filter(like="_hz").astype(float), rtol=0.003)


def test_a_decks_tower_is_its_tables(shared):
    deck = openfast.read_deck_structure(shared / "rotor/deck/NREL-2p8-127.fst")
    assert deck.rna.mass_kg == pytest.approx(159_763 + 3353, rel=0.001)  # with the yaw bearing
    np.testing.assert_allclose(deck.rna.centre_m, [-1.035, -0.063, 1.041], atol=0.07)
    steel = {
        "youngs_modulus_pa": 2e11,
        "shear_modulus_pa": 79.3e9,
        "density_kg_m3": 8346,
        "shear_deformation": False,
    }
    table = replace(deck, elements=Elements(**pd.read_csv(shared / "campaign/tower.csv"), **steel))
    assert of_kind(deck, "fore_aft")[0] == pytest.approx(of_kind(table, "fore_aft")[0], rel=0.005)


def test_a_windio_tower(tmp_path):
    def curve(*values):
        return f"{{grid: [0, 1], values: {list(values)}}}"

    (tmp_path / "t.yaml").write_text(
        f"components:\n  tower:\n    reference_axis: {{z: {curve(0, 80)}}}\n"
        f"    outer_shape: {{outer_diameter: {curve(D, D)}}}\n"
        f"    structure: {{outfitting_factor: 1.21, layers: [{{material: s, thickness: {curve(WALL, WALL)}}}]}}\n"
        f"materials: [{{name: s, E: 2e11, G: 8e10, rho: {RHO}}}]\n"
    )
    read = replace(io.read_windio_structure(tmp_path / "t.yaml"), geometric_stiffness=False)
    assert of_kind(read, "fore_aft")[0] == pytest.approx(of_kind(tube(sheared=True), "fore_aft")[0] / 1.1)


def test_a_top_without_an_inertia_takes_its_blades(shared, tmp_path):
    with pytest.warns(UserWarning, match="three blades' is assumed"):
        modes = pd.read_csv(windtwin.run(shared / "campaign/project.toml", tmp_path, "modes") / "modes.csv")
    true = openfast.read_deck_structure(shared / "rotor/deck/NREL-2p8-127.fst")
    expected = [mode.frequency_hz for mode in find_modes(true, 2)]
    np.testing.assert_allclose(modes["frequency_hz"][:2], expected, rtol=0.01)
