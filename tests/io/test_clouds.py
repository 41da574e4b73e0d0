import gzip

import numpy as np
import pytest

from windtwin import InputError, io
from windtwin._demo.project import laz_bytes

POINTS = np.random.default_rng(0).uniform(-80, 80, (3000, 3)) + np.array([431_000, 5_400_000, 300])


def test_map_coordinates_keep_their_millimetres_and_files_their_scans(tmp_path):
    (tmp_path / "a.laz").write_bytes(laz_bytes(POINTS[:2000], np.repeat([6, 40], 1000)))
    (tmp_path / "b.LAZ").write_bytes(laz_bytes(POINTS[2000:], np.full(1000, 6)))
    cloud = io.read_cloud([tmp_path / "a.laz", tmp_path / "b.LAZ"])
    np.testing.assert_allclose(cloud.points_m, POINTS, atol=6e-4, rtol=0)
    np.testing.assert_array_equal(cloud.scan, np.repeat([0, 1, 2], 1000))


@pytest.mark.parametrize("name", ["cut.laz", "cut.e57", "cut.las", "absent.laz", "cut.obj"])
def test_broken_files_are_named(tmp_path, name):
    if name.startswith("cut"):
        (tmp_path / name).write_bytes(laz_bytes(POINTS, np.zeros(3000, int))[:4000])
    with pytest.raises(InputError, match=name):
        io.read_cloud(tmp_path / name)


def as_text(points, form="%.4f %.4f %.4f 7\n"):
    return "".join(form % tuple(point) for point in points)


def as_ply(form, kind="double", points=POINTS):
    head = f"ply\nformat {form} 1.0\nelement camera 1\nproperty float a\nelement vertex {len(points)}\n"
    head += "".join(f"property {kind} {axis}\n" for axis in "xyz") + "property uchar scan_id\nend_header\n"
    if form == "ascii":
        return (head + "1\n" + as_text(points[:2000]) + as_text(points[2000:], "%.4f %.4f %.4f 9\n")).encode()
    rows = np.zeros(len(points), [("xyz", "<>"["big" in form] + kind[0], 3), ("scan", "u1")])
    rows["xyz"], rows["scan"][2000:] = points, 1
    return head.encode() + bytes(4) + rows.tobytes()


def as_ptx(points):
    """Turned a quarter about z and shifted, with a ray that did not return."""
    local = (points - points[0] + 1) @ [[0, -1, 0], [1, 0, 0], [0, 0, 1]]
    pose = "0 1 0 0\n-1 0 0 0\n0 0 1 0\n" + as_text([points[0] - 1], "%.6f %.6f %.6f 1\n")
    return f"1\n{len(points) + 1}\n" + "0 0 0\n" * 4 + pose + "0 0 0 0.5\n" + as_text(local)


FILES = {
    "text.ply": as_ply("ascii"),
    "little.ply": as_ply("binary_little_endian"),
    "big.PLY": as_ply("binary_big_endian"),
    "two.pts": f"2000\r\n{as_text(POINTS[:2000])}\n1000\n{as_text(POINTS[2000:])}".encode("utf-16"),
    "commas.pts.gz": gzip.compress(
        f"2000\n{as_text(POINTS[:2000])}1000\n{as_text(POINTS[2000:])}".replace(".", ",").encode()
    ),
    "two.ptx": (as_ptx(POINTS[:2000]) + as_ptx(POINTS[2000:])).encode(),
    "bare.xyz": as_text(POINTS).encode(),
    "named.csv": (
        "//X,Y,Z,Scan_ID\n"
        + as_text(POINTS[:2000], "%.4f,%.4f,%.4f,3\n")
        + as_text(POINTS[2000:], "%.4f,%.4f,%.4f,8\n")
    ).encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_cloud(tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name])
    cloud = io.read_cloud(tmp_path / name)
    np.testing.assert_allclose(cloud.points_m, POINTS, atol=2e-4, rtol=0)
    np.testing.assert_array_equal(cloud.scan, np.repeat([0, name != "bare.xyz"], [2000, 1000]))


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        (
            "a.ply",
            as_ply("binary_little_endian").replace(b"3000", b"300000000", 1),
            "claims 300,000,000 points, but it holds 3,000",
        ),
        ("a.ply", as_ply("binary_little_endian", "float"), "single precision, in steps of 0.5 m"),
        ("a.pts", b"999999999999\n1 2 3\n", "more than the limit"),
        ("a.pts", b"400000000\n1 2 3\n", "less than its header claims"),
        ("a.pts", b"2\n1 2 3\n1 x 3\n", "line 3: expected a point"),
        ("a.xyz", b"a,b,c\n1,2,3\n", "name three of them"),
    ],
)
def test_faults_are_named(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=message):
        io.read_cloud(tmp_path / name)


@pytest.mark.filterwarnings("ignore:.*claims 8 points")
def test_other_programs_clouds(shared):
    refused = {"ZeroPoints.e57": "no points", "sized_dims.ply": "x, y and z"}
    clouds = {}
    for path in shared.glob("public/clouds/*/*.*"):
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
    }
    assert {name: len(clouds[name]) for name in counts} == counts
    assert len(clouds["tiny_spherical.e57"]) == 180  # of its 360, every other has a direction alone
    np.testing.assert_allclose(clouds["translationWithoutRotation.e57"][0], [4, 5, 6])
    np.testing.assert_allclose(clouds["1.2-with-color.ptx"], clouds["simple.las"], atol=1e-3, rtol=0)
    np.testing.assert_allclose(
        clouds["multiple-and-transform.ptx"], np.tile(clouds["simple.las"][:4], (2, 1)), atol=1e-3, rtol=0
    )
