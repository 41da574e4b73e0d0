"""Damaged files either read, or get our one error. WINDTWIN_FUZZ sets the tries for each, for a longer run."""

import gzip
import os
import re
import shutil
import struct
from io import BytesIO

import numpy as np
import pandas as pd
import pytest

from windtwin import InputError, io, openfast
from windtwin._demo.project import laz_bytes
from windtwin._pipeline.project import load_project
from windtwin.aero import naca
from windtwin.inflow import WindField

ROWS = "".join(f"{k / 10:.1f} {np.sin(k):.4f} {np.cos(k):.4f}\n" for k in range(1, 31))
SCADA = "time;wind_m_s;power_kw\n-;m/s;kW\n" + "".join(
    f"{13 + k}.01.2024 10:00;{5 + k},5;{100 * k + 90}\n" for k in range(12)
)
PLY = "ply\nformat {} 1.0\nelement vertex 30\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
SEL = " Scans Channels Time Format\n 30 3 3.0 ASCII\n" + "".join(
    f"{k + 1:6d}      {name:31}m\n" for k, name in enumerate(["Time", "a", "b"])
)
BLADED = "FILE a.$04\nACCESS S\nFORMAT R*4\nDIMENS 3 30\nVARIAB 'a' 'b' 'c'\nVARUNIT F F L\nAXISLAB 'Time'\nAXIMETH 2\nMIN 0\nSTEP 0.1\n"
FIELD = WindField(
    velocity_m_s=np.ones((4, 3, 3, 3), np.float32),
    y_m=np.arange(-1.0, 2),
    z_m=np.arange(1.0, 4),
    time_step_s=0.1,
    hub_height_m=2,
    speed_m_s=1,
)
TOKENS = [
    b"",
    b"\n",
    b"\0",
    b"-1",
    b"0",
    b"99999999999",
    b"1e999",
    b"nan",
    b'"',
    b",",
    b" ",
    b"\xff\xff\xff\x7f",
    b"\xc2\xb2",
    b"#",
    b"[",
]


def record(path):
    found = io.read_record(path)
    return len(found.read(found.names)) and len(found.time_s)


def workbook():
    pd.DataFrame({"time": range(30), "a": 1.5}).to_excel(stream := BytesIO(), index=False)
    return stream.getvalue()


def cloud(path):
    return len(io.read_cloud(path))


SAMPLES = {
    "a.csv": (SCADA, lambda path: len(io.read_scada(path))),
    "a.csv.gz": (gzip.compress(SCADA.encode(), mtime=0), lambda path: len(io.read_scada(path))),
    "a.txt": ("time a b\n" + ROWS, record),
    "a.parquet": (pd.DataFrame({"time": range(30), "a": 1.5}).to_parquet(), record),
    "a.out": ("\nTime\ta\tb\n(s)\t(m)\t(kN)\n" + ROWS, record),
    "a.outb": (
        struct.pack("<hiidd4fi", 2, 2, 30, 0, 0.1, 1, 1, 0, 0, 0)
        + b"Time      a         b         " * 2
        + bytes(range(120)),
        record,
    ),
    "a.sel": (SEL, record),
    "a.%04": (BLADED, record),
    "a.pts": ("30\n" + ROWS, cloud),
    "a.ptx": ("3\n10\n" + "0 0 0\n" * 4 + "1 0 0 0\n0 1 0 0\n0 0 1 0\n4 5 6 1\n" + ROWS, cloud),
    "a.xyz": (ROWS, cloud),
    "a.ply": (PLY.format("ascii") + ROWS, cloud),
    "b.ply": (PLY.format("binary_little_endian").encode() + np.arange(90, dtype="<f4").tobytes(), cloud),
    "a.laz": (laz_bytes(np.arange(90.0).reshape(30, 3), np.zeros(30, int)), cloud),
    "a.prof": (
        "name\n" + "".join(f"{x:.4f} {y:.4f}\n" for x, y in naca("4418").outline[::5]),
        lambda path: io.read_airfoil(path).thickness_ratio,
    ),
    "a.bts": (b"".join(FIELD.bts()), lambda path: WindField.read_bts(path).speed_m_s),
    "a.xlsx": (workbook(), lambda path: len(io.read_table(path).numbers([0, 1])[0])),
    "lidar.txt": (
        "".join(f"{k}\t{k // 9}e9\t9.5\t1\t2\t3\t0.1\t0.2\t100\t0\t0\n" for k in range(30)),
        lambda path: len(io.read_lidar(path)),
    ),
    "a.toml": (
        '[scan]\nfiles = ["a\\b.laz"]\npitch_deg = 86\nairfoils = "x"\n[life]\nlocations = [{ channel = "a" }]\n',
        load_project,
    ),
}


def damaged(data, rng):
    for _ in range(rng.integers(1, 4)):
        at, token = int(len(data) * rng.random() ** 2), TOKENS[rng.integers(len(TOKENS))]  # mostly the header
        word = re.compile(rb"[\w.]*").match(data, at).end()
        data = (
            data[:at] + token + data[word:],
            data[:at] + token + data[at + len(token) :],
            data[:at] + bytes([rng.integers(256)]) + data[at + 1 :],
            data[:at] + data[at + rng.integers(40) :],
            data[:at],
        )[rng.choice(5, p=[0.3, 0.25, 0.25, 0.1, 0.1])]
    return data


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.filterwarnings("ignore")
def test_damaged_files(tmp_path, name):
    data, read = SAMPLES[name]
    data, path, rng = (
        data if isinstance(data, bytes) else data.encode(),
        tmp_path / name,
        np.random.default_rng(0),
    )
    for beside in ("a.dat", "a.$04"):
        (tmp_path / beside).write_text(ROWS)
    path.write_bytes(data)
    assert read(path)
    messages = []
    for _ in range(int(os.environ.get("WINDTWIN_FUZZ", 100))):
        path.write_bytes(damaged(data, rng))
        try:
            read(path)
        except InputError as error:
            messages.append(str(error))
    assert messages
    assert all(str(tmp_path) in message for message in messages)


@pytest.mark.filterwarnings("ignore")
def test_damaged_decks(demo, tmp_path):
    pytest.importorskip("rosco", reason="the rosco extra is not installed")
    folder, rng = shutil.copytree(demo / "deck", tmp_path / "deck"), np.random.default_rng(0)
    files, refused = [*folder.glob("turbine*"), folder / "DISCON.IN"], 0
    for _ in range(int(os.environ.get("WINDTWIN_FUZZ", 100)) // 5):
        whole = (path := sorted(files)[rng.integers(len(files))]).read_bytes()
        path.write_bytes(damaged(whole, rng))
        for read in (openfast.read_deck, openfast.read_deck_structure, openfast.Deck.load):
            try:
                read(folder / "turbine.fst")
            except InputError:
                refused += 1
        path.write_bytes(whole)
    assert refused


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.csv", SCADA.replace("14.01.2024 10:00", "14.01.2024 10-1").encode(), "line 4.*is no date"),
        ("a.pts", b"\x1d0\n", "no points"),
        ("a.laz", SAMPLES["a.laz"][0][:-30] + b"\xff" * 30, "no whole LAS or LAZ"),
    ],
)
def test_what_longer_runs_found(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=message):
        SAMPLES[name][1](tmp_path / name)
