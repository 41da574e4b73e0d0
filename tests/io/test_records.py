"""Time series in every format, from files that are written here."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import file_formats as formats
from file_formats import NAMES, STEP_S, TIME_S, UNITS, VALUES
from windtwin import InputError, InputWarning, io


def assert_samples(record, names=NAMES):
    assert record.names == names
    assert_allclose(record.time_s, TIME_S, rtol=1e-12)
    assert_array_equal(record.read(names), VALUES.T)


def save_bladed(saved, number, *arguments, **options):
    header, data = formats.bladed_pair(*arguments, **options)
    saved(f"run.%{number}", header)
    return saved(f"run.${number}", data)


@pytest.fixture
def record(saved):
    return io.read_record(saved("a.outb", formats.openfast_binary(3)))


@pytest.mark.parametrize("format_id", [1, 2, 3, 4])
def test_every_binary_format_and_every_cut_of_it(saved, format_id):
    whole = formats.openfast_binary(format_id)
    record = io.read_record(saved("a.outb", whole))
    assert_samples(record)
    assert record.units == UNITS
    assert record.duration_s == 29 * STEP_S
    for size in range(len(whole)):
        with pytest.raises(InputError, match="cut off"):
            io.read_record(saved("a.outb", whole[:size]))


def test_a_written_binary_output_keeps_sixteen_bits_of_each_range(saved):
    names = ["AChannelWithALongName", "Steady"]
    values = np.array([100 * np.sin(TIME_S), np.full(len(TIME_S), 5000)], np.float32)
    record = io.read_record(saved("a.outb", io.outb_bytes(names, UNITS, TIME_S, values, "a note")))
    assert record.names == names
    assert record.units == UNITS
    assert_array_equal(record.time_s, TIME_S)
    assert_allclose(record.read(names), values, atol=200 / 65_000, rtol=0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("ending", ["", "  ", "This output file was closed on 1-Jan-2024."])
def test_openfast_text(saved, encoding, ending):
    text = formats.openfast_text() + ending
    record = io.read_record(saved("a.out", text.encode(encoding)))
    assert_samples(record)
    assert record.units == UNITS


@pytest.mark.parametrize(
    ("cut", "cause"), [(4, "cut off within its last line"), (12, "line 35: it has 2 values")]
)
def test_a_text_output_cut_off_is_refused(saved, cut, cause):
    whole = formats.openfast_text().rstrip()
    with pytest.raises(InputError, match=cause):
        io.read_record(saved("a.out", whole[:-cut]))


@pytest.mark.parametrize("form", ["ASCII", "BINARY"])
def test_hawc2_by_either_of_its_files(saved, form):
    selection, data = formats.hawc2_pair(form)
    for path in [saved("a.sel", selection), saved("a.dat", data)]:
        record = io.read_record(path)
        assert_samples(record)
        assert record.units == UNITS
        assert record.duration_s == 30 * STEP_S
    with pytest.raises(InputError, match=r"a\.dat"):
        io.read_record(saved("a.dat", data[: len(data) // 2]))


def test_hawc2_blocks_are_joined_and_their_gaps_kept(saved):
    record = io.read_record(saved("a.hdf5", formats.gtsdf()))
    assert_samples(record)
    assert record.units == UNITS
    assert record.duration_s == 30 * STEP_S
    record = io.read_record(saved("b.h5", formats.gtsdf(missing_at=(3, 1))))
    assert np.flatnonzero(np.isnan(record["RootMyb1"])).tolist() == [3]


def test_damaged_hawc2_files_are_refused(saved):
    selection, data = formats.hawc2_pair("ASCII")
    saved("a.sel", selection)
    with pytest.raises(InputError, match="its last time, nan s"):
        io.read_record(saved("a.dat", data.replace(b"\n25.0000", b"\nNaN")))
    with pytest.raises(InputError, match="no whole HDF5 file"):
        io.read_record(saved("a.hdf5", formats.gtsdf().replace(b"SNOD", b"----")))


@pytest.mark.parametrize("access", ["D", "S"])
def test_a_bladed_group_by_either_of_its_files(saved, access):
    data = save_bladed(saved, "04", access)
    for path in [data, data.with_suffix(".%04")]:
        record = io.read_record(path)
        assert_samples(record)
        assert record.units == ["N-m", "N-m"]


@pytest.mark.parametrize(
    ("stations", "names"),
    [
        ("AXIVAL\t0 1.25E+01", ["0.0m-Mx", "12.5m-Mx"]),
        ("AXITICK\t'Root' 'Mid span'", ["Root-Mx", "Mid span-Mx"]),
    ],
)
def test_a_bladed_variable_is_a_channel_at_each_station(saved, stations, names):
    path = save_bladed(saved, "41", "D", ["Mx"], stations)
    assert_samples(io.read_record(path), names)


def test_a_bladed_run_has_the_groups_of_its_longest_time_base(saved):
    save_bladed(saved, "01", "D", ["a", "b"])
    save_bladed(saved, "02", "D", ["c", "d"], steps=10)
    save_bladed(saved, "03", "S", ["e", "f"])
    record = io.read_record(saved("run.$PJ", ""))
    assert record.names == ["a", "b", "e", "f"]
    assert_array_equal(record["f"], VALUES[:, 1])


def test_tdms_keeps_the_channels_at_the_commonest_rate(saved):
    with pytest.warns(InputWarning, match="left out: Temperature"):
        record = io.read_record(saved("a.tdms", formats.tdms(slow_channel=True)))
    assert_samples(record)
    assert record.units == UNITS


def test_tdms_that_is_cut_off_or_untimed(saved):
    with pytest.raises(InputError, match="cut off"):
        io.read_record(saved("a.tdms", formats.tdms()[:-20]))
    untimed = io.read_record(saved("b.tdms", formats.tdms(timed=False)))
    assert_array_equal(untimed["TwrBsMyt"], VALUES[:, 0])
    with pytest.raises(InputError, match="no time step"):
        _ = untimed.time_s


@pytest.mark.parametrize("name", ["RootMyb1", "rootmyb1", "Root_Myb1 [N-m]", "#3", "3"])
def test_a_channel_answers_to_its_name_loosely_and_to_its_number(record, name):
    assert name in record
    assert record.resolve(name) == "RootMyb1"
    assert_allclose(record.converted(name, "kN-m"), VALUES[:, 1] / 1000)


def test_a_wrong_name_or_unit_is_explained(record):
    assert "#1" not in record
    assert "#4" not in record
    with pytest.raises(InputError, match="did you mean 'RootMyb1'"):
        record["RootMxb1"]
    with pytest.raises(InputError, match="'N-m', which cannot be turned into 'kN'"):
        record.converted("RootMyb1", "kN")


def test_names_clipped_to_a_clash_are_both_kept(saved):
    record = io.read_record(saved("a.outb", formats.openfast_binary(3, ["AB1N001Alpha", "AB1N001Alpx"])))
    assert record.names == ["AB1N001Alp#2", "AB1N001Alp#3"]
    assert record.matching("AB1N001Alp") == record.names
    with pytest.raises(InputError, match="several channels"):
        record["AB1N001Alp"]


def test_a_record_shows_itself_briefly(record):
    assert repr(record) == "Record(file='a.outb', channels=2, names='TwrBsMyt, RootMyb1')"
    names = [f"Channel{number}" for number in range(5000)]
    assert len(repr(io.Record(record.path, names, names, None, None))) < 200


def test_a_record_is_drawn_with_its_units(record):
    axes = record.plot(axes=Figure().subplots(2))
    assert [ax.get_ylabel() for ax in axes] == ["TwrBsMyt (kN-m)", "RootMyb1 (N-m)"]
    assert axes[1].get_xlabel() == "Time (s)"
    assert_array_equal(axes[1].lines[0].get_data(), [TIME_S, VALUES[:, 1]])


def test_a_dated_record_is_drawn_from_its_start(saved):
    record = io.read_record(saved("a.csv", "time,load\n2024-03-01 12:00:00,1\n2024-03-01 12:00:02,3\n"))
    (ax,) = record.plot("load", [Figure().subplots()])
    assert ax.get_xlabel() == "Time since 2024-03-01T12:00:00 UTC (s)"
    assert ax.lines[0].get_xdata().tolist() == [0, 2]


def test_a_tables_units_come_from_brackets_or_from_the_ends_of_names(saved):
    record = io.read_record(
        saved("a.csv", "T,time_ms,Thrust (kN),moment_knm,a (top)\n9,0,1,2,3\n9,20,1,2,3\n")
    )
    assert record.names == ["T", "Thrust", "moment_knm", "a (top)"]
    assert record.units == ["", "kN", "kN-m", "top"]
    assert record.time_s.tolist() == [0, 0.02]


def test_a_tables_rows_are_put_in_order_unless_their_stamps_clash(saved):
    def read(*rows):
        return io.read_record(saved("a.csv", "\n".join(["time,Tip Load,note", *rows])))

    shuffled = read("2,7,(1)", "0,5,(1)", "1,6,(2)", "2,7,(1)")
    with pytest.warns(InputWarning, match="out of order or repeated"):
        assert shuffled["tip_load"].tolist() == [5, 6, 7]
    assert shuffled.time_s.tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="'note' are no plain numbers"):
        shuffled["note"]

    restarted = read("0,5,a", "1,6,a", "0,8,a", "1,9,a")
    assert restarted["Tip Load"].tolist() == [5, 6, 8, 9]
    with pytest.raises(InputError, match="does not increase at sample 2"):
        _ = restarted.time_s
    with pytest.raises(InputError, match="missing at sample 2"):
        _ = read("0,5,a", ",6,a").time_s
