import shutil
import struct

import numpy as np
import pytest

from windtwin import InputError, io


@pytest.fixture(scope="module")
def public(shared):
    return shared / "public"


def outb(kind, names=("TwrBsMyt", "RootMyb1")):
    """Two channels over three steps of 0.5 s, in each binary format."""
    values, width = np.array([[1, 10], [2, 30], [-3, 20]]), 12 if kind == 4 else 10
    head = struct.pack("<h", kind) + (struct.pack("<h", width) if kind == 4 else b"")
    head += struct.pack("<iidd", 2, 3, *((100, -7) if kind == 1 else (1, 0.5)))
    head += b"" if kind == 3 else struct.pack("<4f", 4, 8, 1, -2)
    labels = "".join(label[:width].ljust(width) for label in ("Time", *names, "(s)", "(kN-m)", "(N-m)"))
    time = struct.pack("<3i", 93, 143, 193) if kind == 1 else b""
    data = values.astype("<f8") if kind == 3 else (values * [4, 8] + [1, -2]).astype("<i2")
    return head + struct.pack("<i", 2) + b"hi" + labels.encode() + time + data.tobytes()


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_every_binary_format_and_every_cut_of_it(tmp_path, kind):
    path = tmp_path / "a.outb"
    path.write_bytes(outb(kind))
    record = io.read_record(path)
    np.testing.assert_allclose([record.time_s, record["twrbsmyt"]], [[1, 1.5, 2], [1, 2, -3]])
    np.testing.assert_allclose(record.converted("RootMyb1", "kN-m"), [0.01, 0.03, 0.02])
    for size in range(len(outb(kind))):
        path.write_bytes(outb(kind)[:size])
        with pytest.raises(InputError, match="cut off"):
            io.read_record(path)


def test_names_clipped_to_a_clash_are_both_kept(tmp_path):
    (tmp_path / "a.outb").write_bytes(outb(3, ("AB1N001Alpha", "AB1N001Alpx")))
    record = io.read_record(tmp_path / "a.outb")
    assert record.names == record.matching("AB1N001Alp") == ["AB1N001Alp#2", "AB1N001Alp#3"]
    with pytest.raises(InputError, match="several channels"):
        record["AB1N001Alp"]


def test_openfast_files(public):
    folder = public / "results/openfast"
    text, binary = (io.read_record(folder / f"AOC_WSt.{end}") for end in ("out", "outb"))
    assert (text.names, text.units) == (binary.names, binary.units)
    np.testing.assert_allclose(text.read(text.names), binary.read(text.names), rtol=1e-3, atol=1e-12)
    assert io.read_record(folder / "FASTOutBin.outb")["GenPwr"][-1] == pytest.approx(40.57663, abs=1e-5)
    assert list(io.read_record(folder / "FASTOut_Hydro.out")["Wave1Elev"]) == [0, 10, 0, -10, 0]


@pytest.mark.parametrize("name", ["FASTOutBin_ID4.outb", "fastout_allnodes.outb", "FASTOut.out"])
def test_openfast_files_as_weio_reads_them(public, name):
    import weio

    record, theirs = (
        io.read_record(public / "results/openfast" / name),
        weio.read(str(public / "results/openfast" / name)),
    )
    ours = np.column_stack([record.time_s, *record.read(record.names)])
    np.testing.assert_allclose(ours, theirs.toDataFrame(), rtol=1e-5, atol=1e-5)


def test_a_text_output_cut_off_is_refused(public, tmp_path):
    whole = (public / "results/openfast/AOC_WSt.out").read_bytes().rstrip()
    for cut in (4, 40):
        (tmp_path / "a.out").write_bytes(whole[:-cut])
        with pytest.raises(InputError, match=r"cut off|line 609"):
            io.read_record(tmp_path / "a.out")


def test_hawc2_files(public):
    folder = public / "results/hawc2"
    ascii_form = io.read_record(folder / "Hawc2ascii.sel")
    assert (len(ascii_form.time_s), len(ascii_form.names) + 1) == (800, 28)
    binary, hdf5 = (io.read_record(folder / name) for name in ("test.sel", "test.hdf5"))
    assert len(set(hdf5.names)) == 49
    np.testing.assert_allclose(binary.read(binary.names), hdf5.read(hdf5.names), rtol=1e-6)
    np.testing.assert_allclose(binary.time_s, hdf5.time_s)
    assert len(io.read_record(folder / "shear.hdf5").time_s) == 72_000


def test_bladed_files(public, tmp_path):
    folder = shutil.copytree(public / "results/bladed", tmp_path / "run")
    (folder / "Bladed_out_binary.$PJ").touch()
    for end, count in (("$41", 32), ("%41", 32), ("$PJ", 41)):
        record = io.read_record(folder / f"Bladed_out_binary.{end}")
        force = record.converted("0.0m-Blade 1 Fx (Root axes)", "N")
        assert [force[0], force[-1], len(record.names)] == pytest.approx([146245.98, 156967.48, count])


def test_measured_records(public):
    risoe = io.read_record(public / "loads/risoe/field_record.hdf5")
    assert (risoe["Power"].mean(), risoe.duration_s) == pytest.approx((788, 600), abs=0.5)
    tower = io.read_record(public / "loads/owilab_tdms/20200409_220000.tdms")
    assert (len(tower.names), set(tower.units)) == (8, {"g"})
    np.testing.assert_allclose(np.diff(tower.time_s), 1 / 30)


def test_a_tables_rows_are_put_in_order_unless_their_stamps_clash(tmp_path):
    def record(*rows):
        (tmp_path / "a.csv").write_text("\n".join(["time,Tip Load,note", *rows]))
        return io.read_record(tmp_path / "a.csv")

    shuffled = record("2,7,(1)", "0,5,(1)", "1,6,(2)", "2,7,(1)")
    with pytest.warns(UserWarning, match="out of order or repeated"):
        assert shuffled["tip_load"].tolist() == [5, 6, 7]
    assert shuffled.time_s.tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="'note' are no plain numbers"):
        shuffled["note"]
    restarted = record("0,5,a", "1,6,a", "0,8,a", "1,9,a")
    assert restarted["Tip Load"].tolist() == [5, 6, 8, 9]
    for faulty, cause in (
        (restarted, "does not increase at sample 2"),
        (record("0,5,a", ",6,a"), "missing at sample 2"),
    ):
        with pytest.raises(InputError, match=cause):
            _ = faulty.time_s
