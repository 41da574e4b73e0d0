"""Reading and editing a deck's text."""

import re

import numpy as np
import pytest

from windtwin import InputError, openfast
from windtwin.openfast import Deck

TYPED = """\
------- FURLING and DT in a heading -------
! 9 TMax in a comment
   60.0     TMax  - the run
\t1.25D-2\tdt\t- as Fortran writes it
  90 !old: 87.6  TowerHt - with a former value
.TRUE.      Furling
"my blade.dat"  BldFile1 - a name with a space
1, 3 , 5    TwrGagNd
0.1 -0.2 .3e1   ! PC_GS_KP - as ROSCO has it
"default"   AirDens
  2         NumTwrNds
TwrElev  TwrCd  TwrDiam
(m)      (-)    (m)
0        1      6.0
80,      1,     3.5  ! the top
  7         TMax  - a second one does not count
"""


def single(text):
    return Deck({"a.dat": text}, "a.dat")


def test_values_as_people_type_them():
    deck = single(TYPED)
    assert deck.number("main", "TMax") == 60
    assert deck.number("main", "DT") == 0.0125
    assert deck.number("main", "TowerHt") == 90
    assert deck.get("main", "Furling") == ".TRUE."
    assert deck.get("main", "BldFile(1)") == "my blade.dat"
    assert deck.numbers("main", "TwrGagNd").tolist() == [1, 3, 5]
    assert deck.numbers("main", "PC_GS_KP").tolist() == [0.1, -0.2, 3]
    table = deck.table("main", "NumTwrNds", ["TwrDiam", "TwrElev"])
    assert table.to_dict("list") == {"TwrDiam": [6, 3.5], "TwrElev": [0, 80]}


def test_a_heading_is_not_taken_for_a_key():
    edited = single(TYPED).set("main", {"Furling": False})
    assert edited.files["a.dat"] == TYPED.replace(".TRUE.", "False")


def test_a_deck_whose_comments_are_cut_short_is_read_alike(deck, turbine):
    for module in ("main", "ElastoDyn", "AeroDyn", "ServoDyn"):
        deck = deck.edit(module, lambda text: re.sub(r"(?<= - ).*", "x", text))
    np.testing.assert_array_equal(openfast.read_turbine(deck).curves([8]), turbine.curves([8]))


def test_an_edit_changes_only_its_values():
    edited = single(TYPED).set("main", {"PC_GS_KP": [1.5, 2], "tmax": 1 / 3, "BldFile(1)": "b.dat"})
    expected = TYPED.replace("0.1 -0.2 .3e1", "1.5 2").replace("60.0", "0.3333333333")
    assert edited.files["a.dat"] == expected.replace("my blade", "b")


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda deck: deck.set("main", {"TMaximum": 1}), "a.dat: the key TMaximum is missing"),
        (lambda deck: deck.set("main", {"BldFile1": 'a"b'}), "cannot take the name"),
        (lambda deck: deck.number("main", "AirDens"), "AirDens is default, which is no number"),
        (lambda deck: deck.table("main", "TMax", ["TwrCd"]), "line 14: expected 60 rows"),
        (lambda deck: deck.table("main", "NumTwrNds", ["TwrTI"]), "no table with the columns TwrTI"),
        (lambda deck: deck.with_channels("main", ["GenPwr"]), "no OutList"),
        (lambda deck: deck.get("b.dat", "DT"), "lacks its file 'b.dat'"),
    ],
)
def test_what_a_file_lacks_is_an_error(action, message):
    with pytest.raises(InputError, match=message):
        action(single(TYPED))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_airfoil_file_as_people_type_it(deck, tmp_path, encoding):
    lines = [
        "! 9 NumAlf in a comment",
        '@"my shape.txt"\tNumCoords ! coordinates',
        " 2 NumTabs",
        "6.1D0 C_nalpha",
        "0 alpha0\r\n0.01 Cd0\r\n1 eta_e",
        "2 NumAlf ! rows",
        "! alpha cl cd cm",
        "-180, 0, 5d-1, 0 ! first",
        "",
        "180\t0.1\t.5\t0",
        "7 C_nalpha\r\n1 NumAlf\r\n0 9 9 9",
    ]
    path = deck.save(tmp_path)
    root_airfoil = tmp_path / deck.get("AeroDyn", "AFNames")
    root_airfoil.write_bytes("\r\n".join(lines).encode(encoding))
    (tmp_path / "turbine_AF00_Coords.txt").rename(tmp_path / "my shape.txt")
    model = openfast.read_deck(path)
    polar = model.rotor.polars[0]
    np.testing.assert_array_equal([polar.alpha_deg, polar.cl, polar.cd], [[-180, 180], [0, 0.1], [0.5, 0.5]])
    assert tmp_path / "my shape.txt" in model.files
    slope, *_ = openfast.read_turbine(path).aerodynamics.polar_caps[0]
    assert slope == pytest.approx(6.1, rel=1e-4)


def test_a_broken_polar_is_named_with_its_line(deck):
    text = "1 NumTabs\n3 NumAlf\n0 0 0\n1 x 0\n2 0 0\n"
    broken = deck.edit(deck.get("AeroDyn", "AFNames"), lambda _: text)
    with pytest.raises(InputError, match=r"00\.dat: after line 2: expected 3 rows"):
        openfast.read_turbine(broken)


def test_a_file_of_another_kind_is_refused(tmp_path):
    (tmp_path / "a.fst").write_text("time,power\n0,1\n")
    with pytest.raises(InputError, match=r"a\.fst: it is no OpenFAST input file"):
        openfast.read_deck(tmp_path / "a.fst")


def test_files_from_several_folders_come_to_lie_in_one(tmp_path):
    for name in ("one", "two"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "blade.dat").write_text(f'"{name}" Origin\n')
    (tmp_path / "wind.bts").touch()
    (tmp_path / "a.fst").write_text('"one\\blade.dat" First\ntwo/blade.dat Second\n"wind.bts" Wind\n1.5 DT\n')
    seen = []
    deck = Deck.load(tmp_path / "a.fst", seen)
    assert deck.get(deck.get("main", "First"), "Origin") == "one"
    assert deck.get(deck.get("main", "Second"), "Origin") == "two"
    assert deck.get("main", "Wind") == (tmp_path / "wind.bts").resolve().as_posix()
    assert len(seen) == 3
    assert Deck.load(deck.save(tmp_path / "copy")) == deck


def test_the_reference_deck_loses_nothing_when_it_is_loaded(shared):
    folder = shared / "rotor/deck"
    for name, text in Deck.load(folder / "NREL-2p8-127.fst").files.items():
        original = next(folder.rglob(name)).read_text()
        assert text == original.replace("Airfoils/", "")


def test_reprs_are_short(deck, deck_path, turbine):
    assert repr(deck) == f"Deck(main='turbine.fst', files={len(deck.files)})"
    shape = openfast.BladeShape.generic(turbine.rotor, 17.5)
    case = openfast.Case("a", deck, turbsim="x" * 2000)
    for thing in (case, shape, openfast.read_deck(deck_path)):
        assert len(repr(thing)) < 200
