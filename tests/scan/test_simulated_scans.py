"""Scans from the demo's simulated scanner, of blades whose shape is known exactly."""

import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure

from support import blade_errors, rms
from unkind_scans import KINDS, unkind_scan
from windtwin import InputError, InputWarning, scan
from windtwin._demo.scanner import PARTS, Survey, simulate_scans
from windtwin._demo.turbine import Turbine
from windtwin.aero import naca

# Limits on the RMS errors in chord, twist (°), thickness and prebend (m), and on the worst chord.
CAREFUL_LIMITS = [0.001, 0.01, 0.0005, 0.03, 0.015]
GAPPED_LIMITS = [0.002, 0.06, 0.001, 0.05, 0.02]
UNKIND_LIMITS = [0.015, 0.45, 0.015, 0.45, 0.24]


def reconstruct(turbine, points, ids, pitch_deg=86.0, library=None, **options):
    sheet = scan.DataSheet(
        blade_length_m=turbine.blade_length_m + 0.08,
        hub_radius_m=turbine.hub_radius_m - 0.08,
        shaft_tilt_deg=turbine.shaft_tilt_deg,
        precone_deg=turbine.precone_deg,
    )
    cloud = scan.Cloud.from_points(points, ids)
    return scan.reconstruct_blade(cloud, sheet, library or turbine.airfoils, pitch_deg=pitch_deg, **options)


def errors(turbine, blade):
    length = turbine.blade_length_m
    return blade_errors(vars(blade), turbine.blade(np.linspace(0, length, 800)), length)


@pytest.fixture(scope="module")
def plain():
    return simulate_scans(Turbine(), Survey(points=300_000))


@pytest.fixture(scope="module")
def blade(plain):
    return reconstruct(Turbine(), *plain, threads=1)


@pytest.mark.parametrize(("length", "pitch"), [(40, 80), (55, 92), (83, 85), (120, 90)])
def test_blades_of_other_sizes_and_families(length, pitch):
    family = [naca(name) for name in ("23015", "23021", "23030", "23042")]
    turbine = Turbine(blade_length_m=length, airfoils=family, precone_deg=length / 25, shaft_tilt_deg=6)
    survey = Survey(pitch_deg=pitch, heading_deg=3 * length, azimuth_deg=177, points=250_000, seed=length)
    blade = reconstruct(turbine, *simulate_scans(turbine, survey), pitch)
    np.testing.assert_array_less(errors(turbine, blade), CAREFUL_LIMITS)


def test_any_thread_count_gives_the_same_bits(plain, blade):
    by_three = reconstruct(Turbine(), *plain, threads=3)
    assert blade.frame == by_three.frame
    assert blade.to_frame().equals(by_three.to_frame())


def test_results_show_themselves(plain, blade):
    cloud = scan.Cloud.from_points(*plain)
    section = blade.sections[20]
    assert repr(cloud) == f"Cloud(points={len(cloud)}, scans=9)"
    assert repr(blade.stations) == "Stations(count=41, mirrored=False)"
    for result in (blade, section, blade.frame):
        assert len(repr(result)) < 400
    assert blade.to_frame()["fitted_chord_m"][20] == section.chord_m

    chord, *_, prebend = blade.plot(Figure().subplots(4))
    assert (chord.get_ylabel(), prebend.get_xlabel()) == ("Chord (m)", "Span (m)")
    for result in (cloud, section):
        ax = result.plot(Figure().subplots())
        assert ax.has_data()
        assert ax.get_xlabel().endswith("(m)")


def test_a_library_of_the_wrong_family_is_flagged_and_still_measures_the_blade(plain):
    with pytest.warns(InputWarning, match="no airfoil fits"):
        blade = reconstruct(Turbine(), *plain, library=[naca("0015"), naca("0030")])
    np.testing.assert_array_less(errors(Turbine(), blade), [0.01, 0.6, 0.005, 0.15, 0.08])


def test_missing_stations_are_bridged_and_flagged(plain):
    points, ids = plain
    kept = np.abs(points[:, 2] - Survey().base_m[2] - 40) > 1.2
    with pytest.warns(InputWarning, match="no points"):
        blade = reconstruct(Turbine(), points[kept], ids[kept])
    assert 1 <= blade.flags.count("no points") <= 3
    np.testing.assert_array_less(errors(Turbine(), blade), GAPPED_LIMITS)


@pytest.mark.parametrize("kept", [("tower", "nacelle", "hub", "ground"), ("ground",), PARTS[1:]])
def test_a_cloud_without_a_hanging_blade_is_refused(kept):
    with pytest.raises(InputError, match="no blade"):
        reconstruct(Turbine(), *simulate_scans(Turbine(), Survey(points=300_000, parts=kept)))


@pytest.mark.parametrize(
    ("factor", "message"), [(1000, "millimetres"), (100, "centimetres"), (3.281, "metres|unit")]
)
def test_other_units_are_refused(plain, factor, message):
    with pytest.raises(InputError, match=message), warnings.catch_warnings(action="ignore"):
        reconstruct(Turbine(), plain[0] * factor, plain[1])


def test_a_pitch_that_cannot_be_right_is_refused(plain):
    with pytest.raises(InputError, match="pitch_deg"):
        reconstruct(Turbine(), *plain, pitch_deg=0.0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("seed", "length"), [(1, 62), (4, 70)])
@pytest.mark.filterwarnings("ignore::windtwin.InputWarning")
def test_unkind_scans_give_a_sound_blade_or_a_refusal(kind, seed, length):
    turbine = Turbine(blade_length_m=length)
    scanned = unkind_scan(kind, turbine, seed, 200_000)
    if kind in ("one place", "nothing near the root"):
        with pytest.raises(InputError):
            reconstruct(turbine, *scanned)
        return
    blade = reconstruct(turbine, *scanned)
    found = errors(turbine, blade)
    np.testing.assert_array_less(found, UNKIND_LIMITS)

    working = slice(round(0.3 * length), round(0.95 * length))
    chord_sigma = blade.chord_sigma_m / blade.chord_m
    sigmas = (chord_sigma, blade.twist_sigma_deg, blade.thickness_sigma_ratio, blade.prebend_sigma_m)
    np.testing.assert_array_less(found[:4], [3 * rms(sigma[working]) for sigma in sigmas])
