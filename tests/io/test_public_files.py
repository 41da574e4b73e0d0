"""Files that the other programs themselves wrote. They are in the reference data, and are skipped without it."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from windtwin import InputError, io


@pytest.fixture(scope="module")
def public(shared):
    return shared / "public"


def samples(record):
    return record.read(record.names)


def test_openfast_files(public):
    folder = public / "results/openfast"
    text = io.read_record(folder / "AOC_WSt.out")
    binary = io.read_record(folder / "AOC_WSt.outb")
    assert text.names == binary.names
    assert text.units == binary.units
    assert_allclose(samples(text), samples(binary), rtol=1e-3, atol=1e-12)
    power = io.read_record(folder / "FASTOutBin.outb")["GenPwr"]
    assert power[-1] == pytest.approx(40.57663, abs=1e-5)
    waves = io.read_record(folder / "FASTOut_Hydro.out")["Wave1Elev"]
    assert waves.tolist() == [0, 10, 0, -10, 0]


@pytest.mark.parametrize("name", ["FASTOutBin_ID4.outb", "fastout_allnodes.outb", "FASTOut.out"])
def test_openfast_files_as_weio_reads_them(public, name):
    import weio

    path = public / "results/openfast" / name
    record = io.read_record(path)
    ours = np.column_stack([record.time_s, *samples(record)])
    assert_allclose(ours, weio.read(str(path)).toDataFrame(), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("cut", [4, 40])
def test_a_text_output_cut_off_is_refused(public, saved, cut):
    whole = (public / "results/openfast/AOC_WSt.out").read_bytes().rstrip()
    with pytest.raises(InputError, match=r"cut off|line 609"):
        io.read_record(saved("a.out", whole[:-cut]))


def test_hawc2_files(public):
    folder = public / "results/hawc2"
    text = io.read_record(folder / "Hawc2ascii.sel")
    assert len(text.time_s) == 800
    assert len(text.names) == 27
    binary = io.read_record(folder / "test.sel")
    hdf5 = io.read_record(folder / "test.hdf5")
    assert len(set(hdf5.names)) == 49
    assert_allclose(samples(binary), samples(hdf5), rtol=1e-6)
    assert_allclose(binary.time_s, hdf5.time_s)
    assert len(io.read_record(folder / "shear.hdf5").time_s) == 72_000


@pytest.mark.parametrize(("suffix", "channels"), [("$41", 32), ("%41", 32), ("$PJ", 41)])
def test_bladed_files(public, tmp_path, suffix, channels):
    folder = shutil.copytree(public / "results/bladed", tmp_path / "run")
    (folder / "Bladed_out_binary.$PJ").touch()
    record = io.read_record(folder / f"Bladed_out_binary.{suffix}")
    assert len(record.names) == channels
    force = record.converted("0.0m-Blade 1 Fx (Root axes)", "N")
    assert force[[0, -1]] == pytest.approx([146245.98, 156967.48])


def test_measured_records(public):
    risoe = io.read_record(public / "loads/risoe/field_record.hdf5")
    assert risoe["Power"].mean() == pytest.approx(788, abs=0.5)
    assert risoe.duration_s == pytest.approx(600, abs=0.5)
    tower = io.read_record(public / "loads/owilab_tdms/20200409_220000.tdms")
    assert tower.units == ["g"] * 8
    assert_allclose(np.diff(tower.time_s), 1 / 30)


@pytest.mark.filterwarnings("ignore:.*claims 8 points")
def test_clouds(public):
    refused = {"ZeroPoints.e57": "no points", "sized_dims.ply": "x, y and z"}
    clouds = {}
    for path in public.glob("clouds/*/*.*"):
        if path.name in refused:
            with pytest.raises(InputError, match=refused[path.name]):
                io.read_cloud(path)
        elif path.suffix not in (".md", ".txt"):
            clouds[path.name] = io.read_cloud(path).points_m
    counts = {
        "bunnyInt19.e57": 30571,
        "bunnyInt32.e57": 30571,
        "simple.laz": 1065,
        "test.pts": 19,
        "complex-transform.ptx": 4,
        "tiny_spherical.e57": 180,  # Of its 360 points, every other has a direction alone.
    }
    assert {name: len(clouds[name]) for name in counts} == counts
    assert_allclose(clouds["translationWithoutRotation.e57"][0], [4, 5, 6])
    simple = clouds["simple.las"]
    assert_allclose(clouds["1.2-with-color.ptx"], simple, atol=1e-3, rtol=0)
    assert_allclose(clouds["multiple-and-transform.ptx"], np.tile(simple[:4], (2, 1)), atol=1e-3, rtol=0)
