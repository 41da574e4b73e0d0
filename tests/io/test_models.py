"""Airfoil outlines and windIO turbines, from files that are written here."""

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

import file_formats as formats
from windtwin import InputError, io
from windtwin.aero import Polar, Rotor, naca

# A symmetric four-digit section of 18 % thickness, each side from the leading edge.
X = (1 - np.cos(np.linspace(0, np.pi, 60))) / 2
HALF_THICKNESS = 0.9 * (0.2969 * np.sqrt(X) + np.polyval([-0.1015, 0.2843, -0.3516, -0.126, 0], X))
UPPER = np.column_stack([X, HALF_THICKNESS])
LOWER = np.column_stack([X, -HALF_THICKNESS])
AROUND = np.vstack([UPPER[::-1], LOWER[1:]])


def rows(points):
    return formats.text_rows(points, "%.7f")


OUTLINES = {
    "selig": "A title\n" + rows(AROUND),
    "lednicer": "A title\n60. 60.\n\n" + rows(UPPER) + "\n" + rows(LOWER),
    "aerodyn": "120 NumCoords ! with the centre\n! x y\n0.25 0\n" + rows(AROUND) + "1 NumTabs\n",
    "millimetres": formats.text_rows(2500 * AROUND, "%.4f;%.4f;0").replace(".", ","),
    "fortran": formats.text_rows(AROUND, "%.7E").replace("E", "D"),
}


@pytest.mark.parametrize("form", OUTLINES)
def test_every_form_gives_the_same_outline(saved, form):
    airfoil = io.read_airfoil(saved("Mine_coords.dat", OUTLINES[form]))
    assert airfoil.name == "Mine"
    assert airfoil.thickness_ratio == pytest.approx(0.18, abs=2e-4)
    assert_allclose(airfoil.outline, io.read_airfoil(saved("a.dat", rows(AROUND))).outline, atol=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 0\n0.5 0.1\n0 0\n", "at least ten lines"),
        ("1 0\n0.5 oops\n", "line 2: expected x and y"),
        ("40 NumCoords\n0.25 0\n", "NumCoords is 40, but 1 point follows"),
    ],
)
def test_what_is_no_outline_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        io.read_airfoil(saved("a.dat", text))


def test_a_library_passes_over_notes_and_polars(saved):
    outline = saved("library/b.dat", OUTLINES["selig"])
    saved("library/README.txt", "These are airfoils.")
    saved("library/polar.dat", '@"b.dat" NumCoords\n3 NumAlf\n')
    assert io.airfoil_files(outline.parent) == [outline]
    library = io.read_airfoils([outline.parent, "NACA 4421", outline])
    assert [airfoil.thickness_ratio for airfoil in library] == pytest.approx([0.18, 0.21, 0.18], abs=2e-3)
    assert io.is_naca_designation("naca-4421")
    assert not io.is_naca_designation("naca4421.dat")


@pytest.mark.parametrize("text", [formats.WINDIO_1, formats.WINDIO_2], ids=["version 1", "version 2"])
def test_a_windio_tower_is_cut_at_its_steps_and_halved(saved, text):
    elements = io.read_windio_structure(saved("a.yaml", text)).elements
    tower = slice(-4, None)
    assert_allclose(elements.z_bottom_m[tower], [10, 35, 60, 85])
    assert_allclose(elements.z_top_m[tower], [35, 60, 85, 110])
    assert_allclose(elements.outer_diameter_m[tower], [7.5, 6.5, 5.5, 4.5])
    assert_allclose(elements.wall_m[tower], [0.04, 0.04, 0.02, 0.02])
    assert_allclose(elements.density_kg_m3[tower], 1.1 * 7800)
    assert_allclose(elements.youngs_modulus_pa, 200e9)
    assert_allclose(elements.shear_modulus_pa, 80e9)


def test_a_windio_monopile_carries_its_transition_piece(saved):
    structure = io.read_windio_structure(saved("a.yaml", formats.WINDIO_2))
    assert_allclose(structure.elements.z_bottom_m[:3], [-30, -10, 10])
    (piece,) = structure.masses
    assert piece.z_m == 10
    assert piece.mass_kg == 1e5


@pytest.mark.parametrize(("text", "message"), [("a: [", "no valid YAML"), ("components: {}", "no tower")])
def test_what_is_no_windio_tower_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        io.read_windio_structure(saved("a.yaml", text))


def test_a_missing_windio_file_is_not_blamed_on_its_tower(tmp_path):
    with pytest.raises(InputError, match=r"absent\.yaml") as refusal:
        io.read_windio_structure(tmp_path / "absent.yaml")
    assert "isotropic" not in str(refusal.value)


def test_a_blade_is_written_in_windios_form():
    alpha_deg = np.array([-180.0, 0, 180])
    polar = Polar(alpha_deg=alpha_deg, cl=np.array([0, 0.4, 0]), cd=np.full(3, 0.01), cm=np.zeros(3))
    rotor = Rotor(
        span_m=np.array([0.0, 10, 40]),
        chord_m=np.array([2.0, 3, 1]),
        twist_deg=np.array([12.0, 8, 0]),
        prebend_m=np.array([0.0, 0, -1]),
        polars=[polar] * 3,
        hub_radius_m=1,
        hub_height_m=80,
    )
    text = io.windio_blade_yaml(rotor, [naca("0018")] * 3, np.array([0, 0.1, 0.2]), np.full(3, 3e6))
    turbine = yaml.safe_load(text)
    blade = turbine["components"]["blade"]
    assert blade["reference_axis"]["x"] == {"grid": [0, 0.25, 1], "values": [0, 0, -1]}
    assert blade["outer_shape"]["section_offset_y"]["values"] == [0.5, 0.75, 0.25]
    tip = turbine["airfoils"][-1]
    assert tip["name"] == blade["outer_shape"]["airfoils"][-1]["name"]
    (coefficients,) = tip["polars"][0]["re_sets"]
    assert coefficients["re"] == 3_000_000
    assert coefficients["cl"] == {"grid": [-180, 0, 180], "values": [0, 0.4, 0]}
