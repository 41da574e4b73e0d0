"""Simulated scans of the NREL 2.8-127, which were not made by this package's own scanner."""

import json

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import blade_errors
from windtwin import io, scan

LENGTH = 61.46
PITCH_DEG = 84.5  # in the small scan
SHEET = scan.DataSheet(blade_length_m=LENGTH, hub_radius_m=2.0, shaft_tilt_deg=5.0, precone_deg=3.0)
SIGMAS = {"chord_m": "chord_sigma_m", "twist_deg": "twist_sigma_deg", "prebend_m": "prebend_sigma_m"}


@pytest.mark.parametrize("case", ["full", "small"])
def test_a_scan_gives_chord_to_0_2_percent_and_twist_to_0_06_degrees(shared, tmp_path, case):
    """The README's figures: RMS from 30 % to 95 % of the span, given the true pitch and the blade's airfoils."""
    folder = shared / "scan" / case
    windtwin.run(folder / "project.toml", tmp_path, "blade")
    blade = pd.read_csv(tmp_path / "blade.csv")
    truth = pd.read_csv(folder / "truth_blade.csv")
    chord, twist_deg, thickness, prebend_m, worst_chord = blade_errors(blade, truth, LENGTH)
    assert chord < 0.002
    assert twist_deg < 0.06
    assert thickness < 0.001
    assert prebend_m < 0.035
    assert worst_chord < 0.01

    assert list(blade["span_m"]) == list(range(62))
    assert blade["thickness_ratio"].is_monotonic_decreasing
    assert blade["flag"][5] == "no airfoil fits"
    assert blade["flag"][18:].isna().all()
    for name, sigma in SIGMAS.items():
        error = blade[name] - np.interp(blade["span_m"], truth["span_m"], truth[name])
        within_two_sigmas = error.abs() < 2 * blade[sigma]
        assert within_two_sigmas[8:].mean() > 0.85


@pytest.fixture(scope="module")
def cloud(shared):
    return io.read_cloud(shared / "scan/small/scan.e57")


@pytest.fixture(scope="module")
def survey(shared):
    """The true frame, the scanner's positions and the blade's deflection in each scan."""
    return json.loads((shared / "scan/small/truth_frame.json").read_text())


@pytest.fixture(scope="module")
def frame(survey):
    return scan.Frame(**{key: tuple(survey[key]) for key in ("blade_root", "span_axis", "downwind_axis")})


@pytest.fixture(scope="module")
def by_consensus(shared, cloud, frame):
    """The method's time grows with the library, and only the root has other airfoils than Delft's."""
    library = io.read_airfoils(sorted(shared.glob("scan/airfoils/DU*.dat")))
    return scan.reconstruct_blade(cloud, SHEET, library, pitch_deg=PITCH_DEG, frame=frame, method="consensus")


def test_frame_is_found_from_a_data_sheet_a_decimetre_out(cloud, frame):
    sheet = scan.DataSheet(blade_length_m=LENGTH - 0.1, hub_radius_m=2.1, shaft_tilt_deg=5.0, precone_deg=3.0)
    found = scan.find_frame(cloud, sheet)
    np.testing.assert_allclose(found.blade_root, frame.blade_root, atol=0.02, rtol=0)
    np.testing.assert_allclose(found.span_axis, frame.span_axis, atol=np.radians(0.08))
    aft = np.cross(frame.span_axis, frame.downwind_axis)
    assert abs(aft @ found.downwind_axis) < np.radians(0.02)


def test_the_papers_chain_step_by_step_in_a_given_frame(shared, by_consensus, frame, survey):
    stations = by_consensus.stations
    pitch = np.radians(PITCH_DEG)
    aft = np.cross(frame.span_axis, frame.downwind_axis)
    suction = np.cos(pitch) * np.array(frame.downwind_axis) - np.sin(pitch) * aft
    mid_span = np.subtract(frame.blade_root, [0, 0, 30])
    towards_scanners = survey["scanner_positions"] - mid_span
    facing = towards_scanners @ suction / np.linalg.norm(towards_scanners, axis=1)
    clear = np.abs(facing) > 0.2
    sides = np.array(stations.sides())
    np.testing.assert_array_equal(sides[clear], np.sign(facing[clear]))

    flap = np.array(survey["tip_deflection_flap_edge_m"])[:, 0]
    within_side = flap - [flap[sides == side].mean() for side in sides]
    offsets = stations.align_to_consensus(55, sides)[:, 1]
    _, scans = stations.points(55)
    seen = np.unique(scans)
    assert np.corrcoef(offsets[seen], within_side[seen])[0, 1] > 0.95

    truth = pd.read_csv(shared / "scan/small/truth_blade.csv")
    errors = blade_errors(by_consensus.to_frame(), truth, LENGTH)
    np.testing.assert_array_less(errors[:4], [0.03, 0.2, 0.01, 0.035])
