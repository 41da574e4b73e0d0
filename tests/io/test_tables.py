"""Tables, however they were saved."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from windtwin import InputError, InputWarning, io


def test_a_table_shows_itself_briefly(saved):
    table = io.read_table(saved("a.csv", "Wind (m/s),Power\n1,2\n"))
    assert repr(table) == "Table(file='a.csv', columns=2, names='Wind (m/s), Power')"


@pytest.mark.parametrize(
    "name", ["Wind Speed (m/s)", "WIND  SPEED (m/s)", "wind speed", "wind_speed_(m/s)", -1]
)
def test_a_column_answers_to_its_name_loosely_and_to_its_position(saved, name):
    table = io.read_table(saved("a.csv", "Power,Wind Speed (m/s)\n1,2\n"))
    assert_array_equal(table.numbers([name]), [[2]])
    assert table.unit(name) == "m/s"


def test_names_that_differ_only_in_case_stay_apart(saved):
    table = io.read_table(saved("a.csv", "U,u,Sigma,SIGMA,w\n1,2,3,4,5\n"))
    assert_array_equal(table.numbers(["u", "U", "W"]), [[2], [1], [5]])
    with pytest.raises(InputError, match="columns 3 and 4 both answer"):
        table.numbers(["sigma"])


@pytest.mark.parametrize(
    "cells",
    [("1.234,5", "−0,25"), ("1,234.5", "-.25"), ("1'234.5", "-2.5D-1"), ("1\u202f234,5", "-2,5e-1")],
)
def test_numbers_in_each_countrys_spelling(saved, cells):
    table = io.read_table(saved("a.csv", "a;b\n" + ";".join(cells)))
    assert_array_equal(table.numbers(["a", "b"]), [[1234.5], [-0.25]])


def test_a_spreadsheets_error_in_the_first_cell_is_no_comment(saved):
    table = io.read_table(saved("a.csv", "a,b\n#N/A,1\n# a note\n2,3\n#REF!,4\n"))
    assert_array_equal(table.numbers(["a", "b"]), [[np.nan, 2, np.nan], [1, 3, 4]])
    assert table.place(1).endswith("a.csv: line 4")


@pytest.mark.parametrize(
    ("stamp", "clock"),
    [
        ("2024-03-04T13:30:00+01:00", io.Clock(timezone="Asia/Tokyo")),
        ("2024/3/4 12:30 UTC", io.Clock()),
        ("4 Mar 2024 12:30", io.Clock()),
        ("04.03.24 07:00", io.Clock(timezone="-05:30")),
        ("04/03/2024 12:30", io.Clock(day_first=True)),
        ("03/04/2024 12:30 PM", io.Clock(day_first=False)),
        ("20240304133000", io.Clock(timezone="UTC+1")),
        ("1709555400", io.Clock(timezone="Asia/Tokyo")),
        ("1709555400000", io.Clock()),
        ("45355.520833333333", io.Clock()),
    ],
)
def test_one_instant_in_many_spellings(saved, stamp, clock):
    table = io.read_table(saved("a.csv", f"time;a\n{stamp};1\n"))
    assert table.times("time", clock)[0] == pd.Timestamp("2024-03-04 12:30", tz="UTC")


def test_an_unknown_time_zone_is_refused():
    with pytest.raises(InputError, match="'Lisbon' is no time zone"):
        io.Clock(timezone="Lisbon").zone()


def test_the_longest_sheet_of_a_workbook_is_read_aloud(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"a": [1]}).to_excel(book, sheet_name="Notes", index=False)
        pd.DataFrame({"a": [1.5, 2, "x"], "b": 1}).to_excel(book, sheet_name="Data", index=False)
    with pytest.warns(InputWarning, match="only the longest, 'Data'"):
        table = io.read_table(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="row 4, column 'a'"):
        table.numbers(["a"])


def test_a_workbook_with_a_cell_far_out_is_refused(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"] = 1
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="XFD1048576"):
        io.read_table(tmp_path / "far.xlsx")


def test_vic3d_gives_metres_and_marks_the_points_that_it_lost(saved):
    header = '"X", "Y", "Z", "U", "V", "W", "x", "y", "u", "v", "sigma"\n'
    text = header + "1000, 2000, 3000, 4, 5, 6, 70, 80, 9, 9, 0.01\n0, 0, 0, 0, 0, 0, 70, 90, 0, 0, -1\n"
    frame = io.read_vic3d(saved("a.csv", text))
    assert frame.pop("valid").tolist() == [True, False]
    assert list(frame) == ["x_m", "y_m", "z_m", "u_m", "v_m", "w_m"]
    assert frame.iloc[0].tolist() == pytest.approx([1, 2, 3, 0.004, 0.005, 0.006])
    assert frame.iloc[1].isna().all()
