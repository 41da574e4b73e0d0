import itertools

import laspy
import numpy as np
import pandas as pd
import pytest

import scipy_chain
from memory import peak_megabytes
from support import blade_errors, rms
from windtwin import io, scan

LENGTH = 61.46
SHEET = scan.DataSheet(blade_length_m=LENGTH, hub_radius_m=2, shaft_tilt_deg=5, precone_deg=3)
POINTS_A_BLOCK = 500_000


def blade_command(project, folder, threads):
    runs = itertools.count()

    def run():
        out = folder / str(next(runs))
        return out / "blade.csv", peak_megabytes("blade", project, "--out", out, "--threads", threads)

    return run


def described(result, shared):
    path, peak = result
    truth = pd.read_csv(shared / "scan/full/truth_blade.csv")
    chord, twist, thickness, *_ = blade_errors(pd.read_csv(path), truth, LENGTH)
    return f"chord {chord:.2%}, twist {twist:.3f}°, thickness {thickness:.2%}; {peak} MB"


@pytest.fixture(scope="module")
def tenfold(shared, tmp_path_factory):
    """The reference scan with each point ten times, moved by a millimetre or so."""
    folder = tmp_path_factory.mktemp("tenfold")
    rng = np.random.default_rng(0)
    cloud = laspy.read(shared / "scan/full/scan.laz")
    count = len(cloud.points)
    with laspy.open(folder / "scan.laz", "w", header=cloud.header) as writer:
        for start in range(0, count, POINTS_A_BLOCK):
            block = np.arange(start, min(start + POINTS_A_BLOCK, count))
            points = cloud.points[np.repeat(block, 10)]
            for name in "XYZ":
                points.array[name] += rng.integers(-1, 2, len(points), dtype=np.int32)
            writer.write_points(points)
    text = (shared / "scan/full/project.toml").read_text()
    airfoils = (shared / "scan/airfoils").as_posix()
    (folder / "project.toml").write_text(text.replace("../airfoils", airfoils))
    return folder


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("size", [1, 10])
def test_blade_beside_reading_the_file(race, request, shared, tmp_path, size, threads):
    folder = shared / "scan/full" if size == 1 else request.getfixturevalue("tenfold")
    race(
        "`windtwin blade`, 6 M points",
        blade_command(folder / "project.toml", tmp_path, threads),
        "laspy, reading alone",
        lambda: len(laspy.read(folder / "scan.laz").xyz),
        lambda path, _: described(path, shared),
        size=size,
        threads=threads,
        rounds=5 if size == 1 else 2,
    )


def test_blade_beside_the_papers_method_in_scipy(race, shared, tmp_path):
    cloud = io.read_cloud(shared / "scan/full/scan.laz")
    library = io.read_airfoils(shared / "scan/airfoils")
    frame = scan.find_frame(cloud, SHEET)
    stations = scan.Stations(cloud, frame, library, blade_length_m=LENGTH, pitch_deg=88)
    picked = np.arange(3, len(stations), 6)  # every sixth station keeps this to a minute
    slabs = [stations.points(station) for station in picked]
    sides = stations.sides()
    point_counts = np.array([len(stations.points(station)[1]) for station in range(len(stations))])
    truth = pd.read_csv(shared / "scan/full/truth_blade.csv").set_index("span_m").loc[picked]
    working = picked > 0.3 * LENGTH

    def accuracy(path, theirs):
        their_chord, their_twist = theirs
        chord = (their_chord / truth["chord_m"] - 1)[working]
        twist = (their_twist - truth["twist_deg"])[working]
        return f"{described(path, shared)}; the peer {rms(chord):.1%}, {rms(twist):.2f}°"

    race(
        "`windtwin blade`, 6 M points",
        blade_command(shared / "scan/full/project.toml", tmp_path, 2),
        "the paper's chain in SciPy",
        lambda: scipy_chain.fit_stations(slabs, sides, library),
        accuracy,
        threads=2,
        rounds=3,
        peer_rounds=1,
        peer_share=point_counts[picked].sum() / point_counts.sum(),
    )
