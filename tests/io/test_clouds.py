"""Point clouds in every format, from files that are written here."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import file_formats as formats
from windtwin import InputError, InputWarning, io

# Two scans in map coordinates, which single precision would hold only to half a metre.
POINTS = np.random.default_rng(0).uniform(-80, 80, (3000, 3)) + np.array([431_000, 5_400_000, 300])
SCANS = np.repeat([0, 1], [2000, 1000])
LABELS = 3 + 5 * SCANS  # as a file may number them
FIRST, SECOND = np.split(POINTS, [2000])

PTS = formats.pts_scan(FIRST) + "\n" + formats.pts_scan(SECOND)
LABELLED_ROWS = formats.text_rows(np.column_stack([POINTS, LABELS]), "%.4f,%.4f,%.4f,%d")
FILES = {
    "text.ply": lambda: formats.ply("ascii", POINTS, LABELS),
    "little.ply": lambda: formats.ply("binary_little_endian", POINTS, LABELS),
    "big.PLY": lambda: formats.ply("binary_big_endian", POINTS, LABELS),
    "windows.pts": lambda: PTS.replace("\n", "\r\n").encode("utf-16"),
    "commas.pts.gz": lambda: gzip.compress(PTS.replace(".", ",").encode()),
    "two.ptx": lambda: formats.ptx_scan(FIRST) + formats.ptx_scan(SECOND),
    "two.e57": lambda: formats.e57(FIRST, SECOND),
    "named.csv": lambda: "//X,Y,Z,Scan_ID\n" + LABELLED_ROWS,
    "map.txt": lambda: "Easting (m),Northing (m),Height (m),scan\n" + LABELLED_ROWS,
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_cloud(saved, name):
    cloud = io.read_cloud(saved(name, FILES[name]()))
    assert_allclose(cloud.points_m, POINTS, atol=1e-4, rtol=0)
    assert_array_equal(cloud.scan, SCANS)


@pytest.mark.parametrize("name", ["bare.xyz", "uncounted.pts"])
def test_a_table_without_a_header_is_one_scan(saved, name):
    cloud = io.read_cloud(saved(name, formats.text_rows(POINTS, "%.4f %.4f %.4f 7")))
    assert_allclose(cloud.points_m, POINTS, atol=1e-4, rtol=0)
    assert not cloud.scan.any()


def test_map_coordinates_keep_their_millimetres_and_files_their_scans(saved):
    plain = saved("a.las", formats.las(FIRST, np.repeat([6, 40], 1000)))
    compressed = saved("b.LAZ", formats.laz(SECOND, 6))
    cloud = io.read_cloud([plain, compressed])
    assert_allclose(cloud.points_m, POINTS, atol=5.2e-4, rtol=0)
    assert_array_equal(cloud.scan, np.repeat([0, 1, 2], 1000))


def test_points_beyond_a_scans_count_are_read_aloud(saved):
    with pytest.warns(InputWarning, match="claims 1 point, but holds 2"):
        cloud = io.read_cloud(saved("a.pts", "1\n1 2 3\n4 5 6\n1\n7 8 9\n"))
    assert cloud.scan.tolist() == [0, 0, 1]


@pytest.mark.parametrize("name", ["cut.laz", "cut.e57", "cut.las", "absent.laz", "cut.obj", "cut.laz.gz"])
def test_broken_files_are_named(saved, tmp_path, name):
    if name.startswith("cut"):
        saved(name, formats.laz(POINTS, 0)[:4000])
    with pytest.raises(InputError, match=name):
        io.read_cloud(tmp_path / name)


BINARY_PLY = formats.ply("binary_little_endian", POINTS, LABELS)
FAULTS = {
    "claims 300,000,000 points, but it holds 3,000": ("a.ply", BINARY_PLY.replace(b"3000", b"300000000", 1)),
    "single precision, in steps of 0.5 m": ("a.ply", formats.ply("binary_little_endian", POINTS, 0, "float")),
    "claims 3,000 points, but it holds 2,999": ("a.las", formats.las(POINTS, 0)[:-1]),
    "more than the limit": ("a.pts", "999999999999\n1 2 3\n"),
    "less than its header claims": ("a.pts", "400000000\n1 2 3\n"),
    "line 3: expected a point": ("a.pts", "2\n1 2 3\n1 x 3\n"),
    "257 scans": ("a.pts", "1\n1 2 3\n" * 257),
    "name three of them": ("a.xyz", "a,b,c\n1,2,3\n"),
    "whole numbers from 0": ("a.xyz", "x,y,z,scan\n1,2,3,0.5\n"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_faults_are_named(saved, message):
    with pytest.raises(InputError, match=message):
        io.read_cloud(saved(*FAULTS[message]))
