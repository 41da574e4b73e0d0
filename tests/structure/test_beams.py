from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import windtwin
from support import shared_project
from windtwin import InputError, io, openfast
from windtwin.structure import Body, Elements, Structure, find_modes, static_response

E, G, RHO, D, WALL = 2e11, 8e10, 7850.0, 2.0, 0.02
AREA, INERTIA = np.pi / 4 * (D**2 - (D - 2 * WALL) ** 2), np.pi / 64 * (D**4 - (D - 2 * WALL) ** 4)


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
    return Structure(elements=elements, **{"geometric_stiffness": False} | others)


def of_kind(structure, kind, count=12):
    return [mode.frequency_hz for mode in find_modes(structure, count) if mode.kind == kind]


@pytest.mark.parametrize("ratio", [0, 1.5])
@pytest.mark.parametrize("count", [1, 300])
def test_a_cantilever_with_a_tip_mass_and_its_twin_modes(ratio, count):
    def characteristic(x):
        return 1 + np.cos(x) * np.cosh(x) + ratio * x * (np.cos(x) * np.sinh(x) - np.sin(x) * np.cosh(x))

    roots = np.array([brentq(characteristic, *bracket) for bracket in ((0.5, 2), (3.5, 5), (6.5, 8))])
    structure = tube(count=count, rna=Body(mass_kg=ratio * RHO * AREA * 80))
    expected = roots**2 / (2 * np.pi * 80**2) * np.sqrt(E * INERTIA / (RHO * AREA))
    for kind in ("fore_aft", "side_side"):
        np.testing.assert_allclose(of_kind(structure, kind)[:3], expected, rtol=1e-5)
    first, second = find_modes(structure, 2)
    assert (
        np.abs([first.side_side.displacement_m, second.fore_aft.displacement_m]).max()
        < 1e-6 * first.fore_aft.displacement_m[-1]
    )


def test_torsion_heave_and_shear():
    stubby = tube(20.0, sheared=True)
    assert of_kind(stubby, "torsion")[0] == pytest.approx(np.sqrt(G / RHO) / 80, rel=1e-4)
    assert of_kind(stubby, "axial")[0] == pytest.approx(np.sqrt(E / RHO) / 80, rel=1e-4)

    tip = static_response(stubby, top_force_kn=1).displacement_m[-1]
    assert tip == pytest.approx(1e3 * (20**3 / (3 * E * INERTIA) + 20 / (0.5 * G * AREA)), rel=1e-4)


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


def test_every_opensees_frequency(shared, tmp_path):
    for k, row in enumerate(
        pd.read_csv(shared / "offshore/opensees_frequencies.csv").itertuples(index=False)
    ):
        project = shared_project(
            shared / "offshore/project.toml",
            tmp_path,
            ('base = "pile"', f'base = "{row.base}"'),
            ("geometric_stiffness = false", f"geometric_stiffness = {str(row.gravity).lower()}"),
            ("water_depth_m = 30", f"water_depth_m = {30 * row.added_mass}"),
            ('soil_springs = "', '# "' if row.base == "clamped" else 'soil_springs = "'),
            without="[sensing]",
        )
        modes = pd.read_csv(windtwin.run(project, tmp_path / str(k), "modes") / "modes.csv")
        np.testing.assert_allclose(modes["frequency_hz"][:7], row[3:], rtol=0.003)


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
