import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windtwin import InputError, io
from windtwin.aero import Airfoil, naca

AIRFOIL = naca("NACA 4418")


def assert_same(airfoil):
    np.testing.assert_allclose(airfoil.outline, AIRFOIL.outline, atol=5e-5)


@given(
    st.floats(1e-3, 1e4),
    st.floats(-0.5, 0.5),
    st.complex_numbers(max_magnitude=9),
    st.booleans(),
    st.booleans(),
)
def test_scale_tilt_place_direction_and_repeats_make_no_difference(scale, tilt, shift, backwards, doubled):
    tilted = AIRFOIL.outline @ [1, 1j] * np.exp(1j * tilt)
    loop = (tilted + shift) * scale
    if doubled:
        loop = np.insert(loop, 100, loop[100])
    if backwards:
        loop = loop[::-1]
    assert_same(Airfoil.from_outline("", np.column_stack([loop.real, loop.imag])))


def rows(points, form="{:.7f} {:.7f}\n"):
    return "".join(form.format(*point) for point in points)


OUTLINE = AIRFOIL.outline
FILES = {
    "selig": "NACA 4418\n" + rows(OUTLINE),
    "bare": rows(OUTLINE),
    "lednicer": "name\n101. 101.\n\n" + rows(OUTLINE[100::-1]) + "\n" + rows(OUTLINE[100:]),
    "aerodyn": "  202  NumCoords ! count\n! x/c y/c\n0.25 0\n! shape\n" + rows(OUTLINE[::-1]),
    "spreadsheet": "x;y\r\n" + rows(OUTLINE * 1000, "{:.4f};{:.4f}\r\n").replace(".", ","),
    "csv": "x,y\n" + rows(OUTLINE, "{:.7f},{:.7f}\n"),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", FILES)
def test_file_forms(tmp_path, kind, encoding):
    (tmp_path / "perfil é.dat").write_bytes(FILES[kind].encode(encoding))
    (tmp_path / "LICENSE.txt").write_text("words")
    (airfoil,) = io.read_airfoils(tmp_path)
    assert airfoil.name == "perfil é"
    assert_same(airfoil)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows(OUTLINE[:50]) + "0.5 O.1\n" + rows(OUTLINE[50:]), "line 51"),
        (rows(OUTLINE[:101]), "each side|doubles back"),
        (rows(np.roll(OUTLINE, -100, axis=0)), "starts at the nose"),
        ("", "no outline"),
    ],
)
def test_broken_outlines_are_refused(tmp_path, text, message):
    (tmp_path / "a.dat").write_text(text)
    with pytest.raises(InputError, match=rf"a\.dat.*({message})"):
        io.read_airfoil(tmp_path / "a.dat")


def test_naca_shapes_against_their_definitions():
    assert naca("0012").thickness_ratio == pytest.approx(0.12, abs=1e-4)
    assert repr(naca("0012")).startswith("Airfoil(name='NACA 0012', thickness_ratio=0.12")
    for name, height, place in (("4402", 0.04, 0.4), ("23002", 0.0184, 0.15)):
        airfoil = naca(name)
        camber = (airfoil.upper + airfoil.lower) / 2
        assert camber.max() == pytest.approx(height, abs=2e-4)
        assert airfoil.x[camber.argmax()] == pytest.approx(place, abs=0.02)
    with pytest.raises(InputError, match="coordinate files"):
        naca("NACA 64-618")


def test_published_families_have_their_named_thickness(shared):
    for airfoil in io.read_airfoils(shared / "scan/airfoils"):
        assert airfoil.thickness_ratio == pytest.approx(int(airfoil.name[-3:]) / 1000, abs=0.005)
    assert len(io.read_airfoils(shared / "rotor/deck/Airfoils")) == 30
