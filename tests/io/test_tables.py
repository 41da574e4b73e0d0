import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windtwin import InputError, InputWarning, io

TIME = pd.date_range("2024-03-12 22:00", periods=40, freq="10min", tz="UTC")
WIND = np.linspace(4, 15, 40).round(2)
CLEAN = pd.DataFrame(
    {
        "time": TIME,
        "wind_m_s": WIND,
        "power_kw": np.minimum(1.5 * WIND**3, 2000).round(1),
        "rotor_rpm": WIND + 1,
    }
)
CLEAN.loc[7, "power_kw"] = np.nan
STAMPS = [
    "%Y-%m-%dT%H:%M:%SZ",
    "%Y-%m-%d %H:%M",
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%d.%m.%y %H:%M:%S",
    "%Y%m%d%H%M",
]


def assert_clean(found):
    pd.testing.assert_frame_equal(found[CLEAN.columns], CLEAN, check_dtype=False)


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    delimiter=st.sampled_from([",", ";", "\t", "   "]),
    comma=st.booleans(),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], ["Éolienne 7, export of 2024", ""], ["# made by hand"]]),
    units=st.booleans(),
    shout=st.booleans(),
    missing=st.sampled_from(["", "NaN", r"\N", "-9999"]),
    stamp=st.sampled_from(STAMPS),
    order=st.permutations([*range(40), 3, 3]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_a_table_reads_alike_however_it_was_saved(
    tmp_path_factory, encoding, delimiter, comma, end, title, units, shout, missing, stamp, order, pack
):
    def cell(value):
        if isinstance(value, pd.Timestamp):
            return f'"{value:{stamp}}"' if delimiter == "   " else f"{value:{stamp}}"
        text = (missing or "NaN" * (delimiter == "   ")) if np.isnan(value) else f"{value:g}"
        return text.replace(".", ",") if comma and delimiter != "," else text

    names = [f" {name.upper()} " if shout else name for name in CLEAN]
    rows = [names, *[["-", "m/s", "kW", "rpm"]] * units, *(map(cell, CLEAN.iloc[k]) for k in order)]
    lines = [*title, *map(delimiter.join, rows)]
    lines.insert(12, "")
    path = tmp_path_factory.mktemp("table") / "scada é.txt"
    path.write_bytes(pack(end.join(lines).encode(encoding)))
    assert_clean(io.read_scada(path))


def test_workbooks_parquet_archives_and_spreadsheet_days(tmp_path):
    naive = CLEAN.assign(time=TIME.tz_localize(None))
    naive.to_excel(tmp_path / "a.xlsx", index=False, startrow=2)
    CLEAN.set_index("time").to_parquet(tmp_path / "a.parquet")
    naive.assign(time=(naive["time"] - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).to_csv(
        tmp_path / "a.csv", index=False
    )
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "a.csv", "inner.csv")
    for suffix in ("xlsx", "parquet", "csv", "zip"):
        assert_clean(io.read_scada(tmp_path / f"a.{suffix}"))


def test_a_workbook_with_a_cell_far_out_is_refused(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="XFD1048576"):
        io.read_table(tmp_path / "far.xlsx")


def test_known_layouts_need_no_column_map(tmp_path):
    def body(**options):
        return CLEAN.assign(time=TIME.strftime("%Y-%m-%d %H:%M:%S"), other=2).to_csv(
            index=False, header=False, **options
        )

    (tmp_path / "engie.csv").write_text("Date_time;Ws_avg;P_avg;Rs_avg;Ba_avg\n" + body(sep=";"))
    greenbyte = '# Date and time,Wind speed (m/s),Power (kW),Rotor speed (RPM),"Power, Minimum (kW)"\n'
    (tmp_path / "greenbyte.csv").write_text("# Turbine: 1, at 2.05 MW\n#\n" * 4 + "#\n" + greenbyte + body())
    toa5 = '"TOA5","s","CR1000","1","v","p","2","t"\n"TIMESTAMP","WS_ms_Avg","Power_Avg","RotorSpeed_Avg","Power_Max"\n'
    (tmp_path / "logger.dat").write_text(
        toa5 + '"TS","meters/second","kW","rpm","kW"\n"","Avg","Avg","Avg","Max"\n' + body(na_rep="NAN")
    )
    assert_clean(io.read_scada(tmp_path / "engie.csv"))
    assert_clean(io.read_scada(tmp_path / "greenbyte.csv"))
    with pytest.warns(InputWarning, match="Power_Avg as power_kw"):
        assert_clean(io.read_scada(tmp_path / "logger.dat"))


@pytest.mark.parametrize(
    ("column", "factor", "unit"),
    [("power_kw", 1e3, "W"), ("power_kw", 1e-3, "MW"), ("rotor_rpm", np.pi / 30, "rad/s")],
)
def test_units_are_stated_or_detected_aloud(tmp_path, column, factor, unit):
    CLEAN.assign(**{column: CLEAN[column] * factor}).to_csv(tmp_path / "a.csv", index=False)
    assert_clean(io.read_scada(tmp_path / "a.csv", units={column: unit}))
    with pytest.warns(InputWarning, match=f"read as {unit}"):
        assert_clean(io.read_scada(tmp_path / "a.csv", rotor_radius_m=45))


def test_local_time_across_a_clock_change(tmp_path):
    time, clock = (
        pd.date_range("2024-10-26 23:00", periods=40, freq="10min", tz="UTC"),
        io.Clock(timezone="Europe/Berlin"),
    )
    local = CLEAN.assign(time=time.tz_convert("Europe/Berlin").tz_localize(None))
    local.to_csv(tmp_path / "a.csv", index=False)
    assert (io.read_scada(tmp_path / "a.csv", clock=clock)["time"] == time).all()
    local[12:].to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match=r"line 2.*ambiguous"):
        io.read_scada(tmp_path / "a.csv", clock=clock)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,wind_m_s,power_kw\n01/02/2024 00:00,5,90\n", "line 2.*day-first or month-first"),
        ("time;wind_m_s;power_kw\n2024-01-02;5;1,234\n", "line 2.*decimal mark or part thousands"),
        (
            "time,wind_m_s,power_kw\n2024-01-02,5,90\n2024-01-03,5,9o\n2024-01-04,5,90\n",
            "line 3, column 'power_kw'",
        ),
        (
            "time,wind_m_s,power_kw\n2024-01-02,5,90\n2024-01-03,5,90\n2024-01-04,5\n",
            "line 4: it has 2 cells",
        ),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        io.read_scada(tmp_path / "a.csv")


def test_names_that_differ_only_in_case_stay_apart(tmp_path):
    (tmp_path / "a.csv").write_text("U,u,Sigma\n1,2,3\n")
    assert np.ravel(io.read_table(tmp_path / "a.csv").numbers(["u", "U", "sigma"])).tolist() == [2, 1, 3]


def test_a_spreadsheets_error_in_the_first_cell_is_no_comment(tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n#N/A,1\n# a note\n2,3\n#REF!,4\n")
    np.testing.assert_array_equal(
        io.read_table(tmp_path / "a.csv").numbers(["a", "b"]), [[np.nan, 2, np.nan], [1, 3, 4]]
    )
