import json

import numpy as np
import pandas as pd
import pytest

import windtwin
from support import blade_errors
from windtwin import io, scan

LENGTH = 61.46
SHEET = scan.DataSheet(blade_length_m=LENGTH, hub_radius_m=2.0, shaft_tilt_deg=5.0, precone_deg=3.0)


@pytest.mark.parametrize("case", ["full", "small"])
def test_blade_from_the_project_file(shared, tmp_path, case):
    blade = pd.read_csv(
        windtwin.run(shared / "scan" / case / "project.toml", tmp_path, "blade") / "blade.csv"
    )
    truth = pd.read_csv(shared / "scan" / case / "truth_blade.csv")
    np.testing.assert_array_less(blade_errors(blade, truth, LENGTH), [0.002, 0.1, 0.002, 0.05, 0.02])
    assert list(blade["span_m"]) == list(range(62))
    assert blade["thickness_ratio"].is_monotonic_decreasing
    assert blade["flag"][5] == "no airfoil fits"
    assert blade["flag"][18:].isna().all()
    for name, sigma in (
        ("chord_m", "chord_sigma_m"),
        ("twist_deg", "twist_sigma_deg"),
        ("prebend_m", "prebend_sigma_m"),
    ):
        error = blade[name] - np.interp(blade["span_m"], truth["span_m"], truth[name])
        assert (error.abs() < 2 * blade[sigma])[8:].mean() > 0.85


@pytest.fixture(scope="module")
def small(shared):
    folder = shared / "scan"
    truth = json.loads((folder / "small/truth_frame.json").read_text())
    frame = scan.Frame(**{key: tuple(truth[key]) for key in ("blade_root", "span_axis", "downwind_axis")})
    return io.read_cloud(folder / "small/scan.e57"), frame, io.read_airfoils(folder / "airfoils"), truth


def test_frame_is_found_from_a_data_sheet_a_decimetre_out(small):
    cloud, truth, _, _ = small
    sheet = scan.DataSheet(blade_length_m=LENGTH - 0.1, hub_radius_m=2.1, shaft_tilt_deg=5.0, precone_deg=3.0)
    found = scan.find_frame(cloud, sheet)
    np.testing.assert_allclose(found.blade_root, truth.blade_root, atol=0.02, rtol=0)
    np.testing.assert_allclose(found.span_axis, truth.span_axis, atol=np.radians(0.08))
    assert abs(np.cross(truth.span_axis, truth.downwind_axis) @ found.downwind_axis) < np.radians(0.02)


def test_the_papers_chain_step_by_step_in_a_given_frame(small, shared):
    cloud, frame, library, truth = small
    stations = scan.Stations(cloud, frame, library, blade_length_m=LENGTH, pitch_deg=84.5)
    suction = np.cos(np.radians(84.5)) * np.array(frame.downwind_axis)
    suction -= np.sin(np.radians(84.5)) * np.cross(frame.span_axis, frame.downwind_axis)
    towards = np.subtract(truth["scanner_positions"], frame.blade_root) + 30 * np.array([0, 0, 1])
    facing = towards @ suction / np.linalg.norm(towards, axis=1)
    sides = np.array(stations.sides())
    np.testing.assert_array_equal(sides[np.abs(facing) > 0.2], np.sign(facing[np.abs(facing) > 0.2]))

    flap = np.array(truth["tip_deflection_flap_edge_m"])[:, 0]
    offsets = stations.align_to_consensus(55, sides)[:, 1]
    within_side = flap - np.array([flap[sides == side].mean() for side in sides])
    seen = np.unique(stations.points(55)[1])
    assert np.corrcoef(offsets[seen], within_side[seen])[0, 1] > 0.95

    blade = scan.reconstruct_blade(cloud, SHEET, library, pitch_deg=84.5, frame=frame, method="consensus")
    errors = blade_errors(vars(blade), pd.read_csv(shared / "scan/small/truth_blade.csv"), LENGTH)
    np.testing.assert_array_less(errors[:4], [0.03, 0.3, 0.01, 0.05])
