"""SCADA in every layout, unit and spelling, from files that are written here."""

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
POWER = np.minimum(1.5 * WIND**3, 2000).round(1)
CLEAN = pd.DataFrame({"time": TIME, "wind_m_s": WIND, "power_kw": POWER, "rotor_rpm": WIND + 1})
CLEAN.loc[7, "power_kw"] = np.nan

BLANKS = "   "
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


def spelt_rows(delimiter, decimal_comma, missing, stamp):
    """The rows of `CLEAN` as cells of text."""
    if delimiter == BLANKS:
        stamp = f'"{stamp}"'
        missing = missing or "NaN"
    rows = []
    for time, *values in CLEAN.itertuples(index=False):
        cells = [missing if np.isnan(value) else f"{value:g}" for value in values]
        if decimal_comma and delimiter != ",":
            cells = [cell.replace(".", ",") for cell in cells]
        rows.append([time.strftime(stamp), *cells])
    return rows


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    delimiter=st.sampled_from([",", ";", "\t", BLANKS]),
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
    rows = [[f" {name.upper()} " if shout else name for name in CLEAN]]
    if units:
        rows.append(["-", "m/s", "kW", "rpm"])
    body = spelt_rows(delimiter, comma, missing, stamp)
    rows += [body[row] for row in order]
    lines = [*title, *map(delimiter.join, rows)]
    lines.insert(12, "")
    path = tmp_path_factory.mktemp("table") / "scada é.txt"
    path.write_bytes(pack(end.join(lines).encode(encoding)))
    assert_clean(io.read_scada(path))


def test_workbooks_parquet_archives_and_spreadsheet_days(tmp_path):
    naive = TIME.tz_localize(None)
    days = (naive - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    CLEAN.assign(time=naive).to_excel(tmp_path / "a.xlsx", index=False, startrow=2)
    CLEAN.set_index("time").to_parquet(tmp_path / "a.parquet")
    CLEAN.assign(time=days).to_csv(tmp_path / "a.csv", index=False)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "a.csv", "inner.csv")
    for suffix in ("xlsx", "parquet", "csv", "zip"):
        assert_clean(io.read_scada(tmp_path / f"a.{suffix}"))


def rows_without_header(**options):
    """The rows of `CLEAN`, and a fifth column of twos."""
    table = CLEAN.assign(time=TIME.strftime("%Y-%m-%d %H:%M:%S"), other=2)
    return table.to_csv(index=False, header=False, **options)


def test_engies_export_needs_no_column_map(saved):
    header = "Date_time;Ws_avg;P_avg;Rs_avg;Ba_avg\n"
    scada = io.read_scada(saved("a.csv", header + rows_without_header(sep=";")))
    assert_clean(scada)
    assert (scada["pitch_deg"] == 2).all()


def test_greenbytes_export_needs_no_column_map(saved):
    header = "# Turbine: 1, at 2.05 MW\n#\n" * 4 + "#\n"
    header += '# Date and time,Wind speed (m/s),Power (kW),Rotor speed (RPM),"Power, Minimum (kW)"\n'
    scada = io.read_scada(saved("a.csv", header + rows_without_header()))
    assert_clean(scada)
    assert (scada["power_min_kw"] == 2).all()


def test_a_campbell_loggers_columns_are_guessed_aloud(saved):
    header = '"TOA5","s","CR1000","1","v","p","2","t"\n'
    header += '"TIMESTAMP","WS_ms_Avg","Power_Avg","RotorSpeed_Avg","Power_Max"\n'
    header += '"TS","meters/second","kW","rpm","kW"\n"","Avg","Avg","Avg","Max"\n'
    with pytest.warns(InputWarning, match="Power_Avg as power_kw"):
        assert_clean(io.read_scada(saved("a.dat", header + rows_without_header(na_rep="NAN"))))


def test_one_turbine_is_taken_of_several(saved):
    park = pd.concat([CLEAN.assign(turbine="R80711"), CLEAN.assign(turbine="R80790", wind_m_s=3)])
    path = saved("a.csv", park.to_csv(index=False))
    assert_clean(io.read_scada(path, turbine="R80711"))
    with pytest.raises(InputError, match=r"several turbines \(R80711, R80790\)"):
        io.read_scada(path)
    with pytest.raises(InputError, match="did you mean 'R80790'"):
        io.read_scada(path, turbine="R8079")


@pytest.mark.parametrize(
    ("column", "factor", "unit"),
    [("power_kw", 1e3, "W"), ("power_kw", 1e-3, "MW"), ("rotor_rpm", np.pi / 30, "rad/s")],
)
def test_units_are_stated_or_detected_aloud(saved, column, factor, unit):
    logged = CLEAN.copy()
    logged[column] *= factor
    path = saved("a.csv", logged.to_csv(index=False))
    assert_clean(io.read_scada(path, units={column: unit}))
    with pytest.warns(InputWarning, match=f"read as {unit}"):
        assert_clean(io.read_scada(path, rotor_radius_m=45))


def test_a_deviation_has_the_unit_of_its_mean(saved):
    path = saved("a.csv", "Wind (km/h),Gusts,power_kw\n36,3.6,900\n")
    scada = io.read_scada(path, {"wind_m_s": "Wind", "wind_std_m_s": "Gusts", "power_kw": "power_kw"})
    assert scada.iloc[0].tolist() == pytest.approx([10, 1, 900])


def test_pitch_in_radians_shows_by_the_parked_blades(saved):
    path = saved("a.csv", "wind_m_s,power_kw,pitch_deg\n14,900,0.2\n2,0,1.5\n")
    with pytest.warns(InputWarning, match="read as radians"):
        assert io.read_scada(path)["pitch_deg"].tolist() == pytest.approx(np.degrees([0.2, 1.5]))


def test_a_generators_speed_may_need_the_gear_ratio(saved):
    path = saved("a.csv", "wind_m_s,power_kw,generator_rpm\n14,900,157.08\n")
    with pytest.raises(InputError, match="may be rpm or rad/s"):
        io.read_scada(path)
    assert io.read_scada(path, gear_ratio=100)["generator_rpm"][0] == pytest.approx(1500, abs=0.01)


def test_rows_that_clash_or_have_no_stamp_are_left_out_aloud():
    repeated = CLEAN[:5]
    clashing = CLEAN[-1:].assign(wind_m_s=3.0)
    undated = CLEAN[:1].assign(time=TIME[:1].where([False]))
    with pytest.warns(InputWarning) as caught:
        rows = io.in_time_order(pd.concat([clashing, undated, CLEAN, repeated]), "Mast")
    pd.testing.assert_frame_equal(rows, CLEAN[:-1])
    assert str(caught[0].message) == "Mast: 1 row has no time stamp and is left out."
    assert "2 differing rows share a time stamp" in str(caught[1].message)


def test_local_time_across_a_clock_change(saved):
    time = pd.date_range("2024-10-26 23:00", periods=40, freq="10min", tz="UTC")
    clock = io.Clock(timezone="Europe/Berlin")
    local = CLEAN.assign(time=time.tz_convert("Europe/Berlin").tz_localize(None))
    scada = io.read_scada(saved("a.csv", local.to_csv(index=False)), clock=clock)
    assert (scada["time"] == time).all()
    with pytest.raises(InputError, match=r"line 2.*ambiguous"):
        io.read_scada(saved("a.csv", local[12:].to_csv(index=False)), clock=clock)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("01/02/2024 00:00;5;90", "line 2.*day-first or month-first"),
        ("2024-01-02;5;1,234", "line 2.*decimal mark or part thousands"),
        ("2024-01-02;5;90\n2024-01-03;5;9o\n2024-01-04;5;90", "line 3, column 'power_kw'"),
        ("2024-01-02;5;90\n2024-01-03;5;90\n2024-01-04;5", "line 4: it has 2 cells"),
        ("2024-01-02 00:00Z;5;90\n2024-01-03 00:00;5;90", "line 3.*has no time zone"),
        ("2024-01-02;500;90", "wind_m_s reaches 500"),
        ("2024-01-02;5;90\n2024-01-02;6;90", "2 rows share their time stamps"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(saved, rows, message):
    with pytest.raises(InputError, match=message):
        io.read_scada(saved("a.csv", f"time;wind_m_s;power_kw\n{rows}\n"))
