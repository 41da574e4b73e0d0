"""Damaged files either read, or get our one error. WINDTWIN_FUZZ sets the tries for each, for a longer run."""

import gzip
import os
import re
import shutil
from io import BytesIO

import numpy as np
import pandas as pd
import pytest

import file_formats as formats
from windtwin import InputError, io, openfast
from windtwin._pipeline.project import load_project
from windtwin.aero import naca
from windtwin.inflow import WindField

TRIES = int(os.environ.get("WINDTWIN_FUZZ", 100))

# What a word or some bytes of a file may be replaced by.
TOKENS = [b"", b"\n", b"\0", b"-1", b"0", b"99999999999", b"1e999", b"nan", b'"', b",", b" "]
TOKENS += [b"\xff\xff\xff\x7f", b"\xc2\xb2", b"#", b"["]

POINTS = np.column_stack([formats.TIME_S, formats.VALUES])
ROWS = formats.text_rows(POINTS)
FRAME = pd.DataFrame({"time": range(30), "a": 1.5})
SCADA = "time;wind_m_s;power_kw\n-;m/s;kW\n"
SCADA += "".join(f"{13 + k}.01.2024 10:00;{5 + k},5;{100 * k + 90}\n" for k in range(12))
SPINNER = "".join(f"{k}\t{k // 9}e9\t9.5\t1\t2\t3\t0.1\t0.2\t100\t0\t0\n" for k in range(30))
PROJECT = (
    '[scan]\nfiles = ["a\\b.laz"]\npitch_deg = 86\nairfoils = "x"\n[life]\nlocations = [{ channel = "a" }]\n'
)
SELECTION, SELECTION_DATA = formats.hawc2_pair("ASCII")
BINARY_SELECTION, BINARY_SELECTION_DATA = formats.hawc2_pair("BINARY")
BLADED, BLADED_DATA = formats.bladed_pair("S")
BESIDE = {"a.dat": SELECTION_DATA, "b.dat": BINARY_SELECTION_DATA, "a.$04": BLADED_DATA}


def read_all_of_record(path):
    record = io.read_record(path)
    record.read(record.names)
    return record.time_s


def read_all_of_table(path):
    return io.read_table(path).numbers([0, 1])


def workbook():
    stream = BytesIO()
    FRAME.to_excel(stream, index=False)
    return stream.getvalue()


# By its name, a function that makes each file, and one that reads it.
SAMPLES = {
    "a.csv": (lambda: SCADA, io.read_scada),
    "a.csv.gz": (lambda: gzip.compress(SCADA.encode(), mtime=0), io.read_scada),
    "a.xlsx": (workbook, read_all_of_table),
    "a.txt": (lambda: "time a b\n" + ROWS, read_all_of_record),
    "a.parquet": (FRAME.to_parquet, read_all_of_record),
    "a.out": (formats.openfast_text, read_all_of_record),
    "a.outb": (lambda: formats.openfast_binary(2), read_all_of_record),
    "a.sel": (lambda: SELECTION, read_all_of_record),
    "b.sel": (lambda: BINARY_SELECTION, read_all_of_record),
    "a.%04": (lambda: BLADED, read_all_of_record),
    "a.pts": (lambda: formats.pts_scan(POINTS), io.read_cloud),
    "a.ptx": (lambda: formats.ptx_scan(POINTS), io.read_cloud),
    "a.xyz": (lambda: ROWS, io.read_cloud),
    "a.ply": (lambda: formats.ply("ascii", POINTS, np.zeros(30)), io.read_cloud),
    "b.ply": (lambda: formats.ply("binary_little_endian", POINTS, 0, "float"), io.read_cloud),
    "a.las": (lambda: formats.las(POINTS, 0), io.read_cloud),
    "a.laz": (lambda: formats.laz(POINTS, 0), io.read_cloud),
    "a.e57": (lambda: formats.e57(POINTS, POINTS), io.read_cloud),
    "a.prof": (lambda: "name\n" + formats.text_rows(naca("4418").outline[::5]), io.read_airfoil),
    "a.yaml": (lambda: formats.WINDIO_2, io.read_windio_structure),
    "a.bts": (lambda: formats.turbsim(np.ones((4, 3, 3, 3)), periodic=True), WindField.read_bts),
    "lidar.txt": (lambda: SPINNER, io.read_lidar),
    "a.toml": (lambda: PROJECT, load_project),
}


def damaged_once(data, rng):
    # The square puts most of the damage in the header.
    at = int(len(data) * rng.random() ** 2)
    token = TOKENS[rng.integers(len(TOKENS))]
    head = data[:at]
    match rng.choice(["word", "bytes", "byte", "gap", "cut"], p=[0.3, 0.25, 0.25, 0.1, 0.1]):
        case "word":
            word_end = re.compile(rb"[\w.]*").match(data, at).end()
            return head + token + data[word_end:]
        case "bytes":
            return head + token + data[at + len(token) :]
        case "byte":
            return head + rng.bytes(1) + data[at + 1 :]
        case "gap":
            return head + data[at + rng.integers(40) :]
    return head


def damaged(data, rng):
    for _ in range(rng.integers(1, 4)):
        data = damaged_once(data, rng)
    return data


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.filterwarnings("ignore")
def test_damaged_files(saved, tmp_path, name):
    make, read = SAMPLES[name]
    for other, contents in BESIDE.items():
        saved(other, contents)
    path = saved(name, make())
    assert read(path) is not None
    whole = path.read_bytes()
    rng = np.random.default_rng(0)
    messages = []
    for _ in range(TRIES):
        saved(name, damaged(whole, rng))
        try:
            read(path)
        except InputError as error:
            messages.append(str(error))
    assert messages
    assert all(str(tmp_path) in message for message in messages)


@pytest.mark.filterwarnings("ignore")
def test_damaged_decks(demo, tmp_path):
    pytest.importorskip("rosco", reason="the rosco extra is not installed")
    folder = shutil.copytree(demo / "deck", tmp_path / "deck")
    files = sorted([*folder.glob("turbine*"), folder / "DISCON.IN"])
    rng = np.random.default_rng(0)
    refused = 0
    for _ in range(TRIES // 5):
        path = files[rng.integers(len(files))]
        whole = path.read_bytes()
        path.write_bytes(damaged(whole, rng))
        for read in (openfast.read_deck, openfast.read_deck_structure, openfast.Deck.load):
            try:
                read(folder / "turbine.fst")
            except InputError:
                refused += 1
        path.write_bytes(whole)
    assert refused


FOUND = {
    "line 4.*is no date": ("a.csv", lambda: SCADA.replace("14.01.2024 10:00", "14.01.2024 10-1")),
    "no points": ("a.pts", lambda: b"\x1d0\n"),
    "no whole LAS or LAZ": ("a.laz", lambda: formats.laz(POINTS, 0)[:-30] + b"\xff" * 30),
}


@pytest.mark.parametrize("message", FOUND)
def test_what_longer_runs_found(saved, message):
    name, make = FOUND[message]
    _, read = SAMPLES[name]
    with pytest.raises(InputError, match=message):
        read(saved(name, make()))
