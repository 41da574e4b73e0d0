"""The steps of a validation, each on arrays."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, signal

from support import ROOT
from windtwin import InputError, io, validation

# Each change of frame, with OpenFAST's channels that go in and that should come out.
TURNS = [
    (validation.shaft_to_fixed_frame, ("LSSGagMya", "LSSGagMza", "Azimuth"), ("LSSGagMys", "LSSGagMzs")),
    (validation.root_to_rotor_frame, ("RootMxb1", "RootMyb1", "BldPitch1"), ("RootMxc1", "RootMyc1")),
    (validation.root_to_blade_frame, ("RootMxc1", "RootMyc1", "BldPitch1"), ("RootMxb1", "RootMyb1")),
]


def assert_frames_agree(record):
    for turn, inputs, outputs in TURNS:
        for ours, theirs in zip(turn(*record.read(inputs)), record.read(outputs), strict=True):
            assert np.abs(ours - theirs).max() < 0.001 * np.ptp(theirs)


def test_frames_against_openfasts_own_channels():
    assert_frames_agree(io.read_record(ROOT / "tests/data/validation/frames.csv"))


def test_frames_in_every_reference_record(shared):
    for path in sorted(shared.glob("records/*.outb")):
        assert_frames_agree(io.read_record(path))


@pytest.mark.parametrize("taper", [0.0, 0.5, 0.7])
@pytest.mark.parametrize("power", [1, 2])
def test_tip_deflection_of_a_tapered_beam(taper, power):
    """Under a tip force (power 1) or an even load (2), with a depth that falls linearly."""
    length = 50.0
    span = np.array([2, 9, 16, 23, 30, 37, 44.0])

    def curvature(s):
        return 2e-3 * (1 - s / length) ** power / (1 - taper * s / length) ** 3

    exact = integrate.quad(lambda s: curvature(s) * (length - s), 0, length)[0]
    if (taper, power) == (0.5, 1):
        assert exact == pytest.approx(2e-3 * length**2 * (8 * np.log(2) - 5))
    distance = 1 - taper * span / length
    strain = np.outer([1, -2], 1e6 * curvature(span) * distance)
    np.testing.assert_allclose(
        validation.tip_deflection(strain, span, distance, length), [exact, -2 * exact], rtol=0.003
    )


def test_the_published_blade_calibration(shared):
    rows = np.loadtxt(shared / "public/loads/mhkit/blade_cal.csv", delimiter=",")
    matrix = [[1034671.4, -126487.28], [82507.959, 1154090.7]]
    offsets = [9.19906e-5, -3.10854e-4]
    moments = validation.BladeCalibration(matrix, offsets).moments(*rows[:, :2].T)
    np.testing.assert_allclose(moments, rows[:, 2:].T, atol=0.2)
    fitted = validation.BladeCalibration.fit(rows[:, :2], rows[:, 2:])
    np.testing.assert_allclose(fitted.matrix, matrix, rtol=1e-4)
    np.testing.assert_allclose(fitted.offsets, offsets, rtol=1e-4)


def test_a_calibration_recovers_its_cross_talk_and_offsets():
    matrix = np.array([[1e6, -1.2e5], [8e4, 1.1e6]])
    offsets = np.array([9e-5, -3e-4])
    moments = np.random.default_rng(0).normal(size=(20, 2)) * [900, 400]
    raw = np.linalg.solve(matrix, moments.T).T + offsets
    fitted = validation.BladeCalibration.fit(raw, moments)
    np.testing.assert_allclose(fitted.matrix, matrix)
    np.testing.assert_allclose(fitted.offsets, offsets)
    np.testing.assert_allclose(fitted.moments(*raw.T), moments.T)
    with pytest.raises(InputError, match="vary apart"):
        validation.BladeCalibration.fit(raw, moments[:, [0, 0]])


def test_shear_falls_back_where_the_profile_is_no_power_law():
    heights = np.array([80, 40, 60])
    profiles = [8 * (heights / 80) ** 0.31, [8, 7.9, 8.3], [8, np.nan, 7], [0.5, 0.4, 0.45], [8, 6, 6]]
    exponent, fitted = validation.shear_exponent(heights, profiles)
    np.testing.assert_allclose(exponent, [0.31, 0.2, 0.2, 0.2, 0.2])
    assert fitted.tolist() == [True, False, False, False, False]
    assert validation.air_density(15, 1013.25) == pytest.approx(1.225, abs=1e-4)


def test_spectra_equal_scipys_at_any_rate():
    noise = 1e4 + np.random.default_rng(0).normal(size=(2, 6000))
    frequency, expected = signal.welch(noise, 10, nperseg=2000)
    np.testing.assert_allclose(
        validation.power_spectra(noise, 0.1, frequency), expected, rtol=1e-3, atol=1e-6
    )
    slow = validation.power_spectra(np.sin(2 * np.pi * 0.213 * np.arange(600)), 1.0, frequency)[0]
    assert np.isnan(slow[frequency > 0.501]).all()
    assert np.nansum(slow) * frequency[1] == pytest.approx(0.5, rel=0.01)
    peak = validation.spectral_peaks(frequency, slow, {"1P": 0.21, "3P": 0.63}).iloc[0]
    assert (peak["frequency_hz"], peak["label"]) == (pytest.approx(0.213, abs=0.001), "1P")


@pytest.mark.parametrize("seed", range(5))
def test_screening_finds_faults_and_passes_sound_signals(seed):
    rng = np.random.default_rng(seed)
    sound = signal.lfilter([1], [1, -0.98], rng.normal(size=6000))
    at = int(rng.integers(5000))
    for fine in (
        sound,
        rng.normal(size=6000),
        sound.round(),
        np.repeat(sound[::50], 50),
        sound + 40 * (np.arange(6000) > at + 9),
    ):
        assert validation.find_fault(fine) == ""
    for width, value, cause in (
        (1, 60, "spike"),
        (4, -60, "spike"),
        (700, sound[at], "stuck"),
        (2, np.nan, "gap"),
        (1, np.inf, "gap"),
    ):
        faulty = sound.copy()
        faulty[at : at + width] = value
        assert validation.find_fault(faulty).startswith(cause)
    assert validation.find_fault(np.zeros(99)).startswith("stuck")
    assert validation.find_fault(np.maximum(sound, 9), may_hold=True) == ""


def test_cutting_counts_from_the_first_sample():
    time = np.delete(1.7e9 + np.arange(20_000) / 10, slice(7000, 7050))
    records = validation.cut_records(time)
    assert [(rows.stop - rows.start, fault[:3]) for rows, fault in records] == [
        (6000, ""),
        (5950, "gap"),
        (6000, ""),
        (2000, "sho"),
    ]
    assert len(validation.cut_records(np.arange(12_001) / 10)) == 2


def test_equally_good_models_seldom_differ_and_a_worse_one_does():
    rng = np.random.default_rng(1)
    bins = np.arange(60) // 6
    truth = np.outer(1 + bins, np.ones(8))
    ranks = []
    for _ in range(40):
        measured, a, b, c = truth * rng.normal(1, 0.1, (4, *truth.shape))
        ranks.append(
            validation.rank_models(measured, {"a": a, "b": b, "c": 1.15 * c}, bins).set_index("model")["rank"]
        )
    assert np.mean([r["a"] == r["b"] for r in ranks]) >= 0.9
    assert all(r["c"] == 3 for r in ranks)


def test_values_outside_the_edges_get_a_bin_of_their_own():
    cells = validation.capture_matrix(
        [1, 4, 9], [0.1, 0.1, 0.35], wind_edges_m_s=[2, 4, 6], turbulence_edges=[0, 0.2]
    )
    filled = cells.query("records > 0")
    assert filled[["wind_low_m_s", "wind_high_m_s", "turbulence_high"]].values.tolist() == [
        [0, 2, 0.2],
        [4, 6, 0.2],
        [6, 10, 0.4],
    ]


@pytest.fixture
def loads():
    noise = np.random.default_rng(0).normal(size=(600, 3))
    return pd.DataFrame(noise, 0.1 * np.arange(600), ["root", "middle", "tip"])


def test_a_dataframe_gives_statistics_and_faults_by_channel(loads):
    statistics = validation.record_statistics(loads, 4, 60)
    assert list(statistics.columns) == ["mean", "std", "min", "max", "del"]
    np.testing.assert_array_equal(statistics.loc["tip"], validation.record_statistics(loads["tip"], 4, 60))
    loads.loc[loads.index[7], "middle"] = np.nan
    assert validation.find_fault(loads).str[:3].to_dict() == {"root": "", "middle": "gap", "tip": ""}
    with pytest.raises(InputError, match="channel 'middle'"):
        validation.record_statistics(loads, 4, 60)


def test_a_dataframes_spectra_lie_as_it_does(loads):
    frequency = 0.05 * np.arange(40)
    expected = validation.power_spectra(loads.to_numpy().T, 0.1, frequency)
    for table in (loads, pd.DataFrame(loads.to_numpy())):
        by_column = validation.power_spectra(table, 0.1, frequency)
        pd.testing.assert_frame_equal(
            by_column, pd.DataFrame(expected.T, pd.Index(frequency, name="frequency_hz"), table.columns)
        )
    by_row = validation.power_spectra(loads.T, 0.1, frequency)
    np.testing.assert_array_equal(by_row.loc["tip"], expected[2])
    np.testing.assert_array_equal(by_row[2], expected[2])
    many_short_rows = pd.DataFrame(np.resize(loads.to_numpy(), (250, 200)))
    assert validation.power_spectra(many_short_rows, 0.1, frequency).shape == (250, 40)


def test_a_dataframe_gives_deflection_and_shear_by_row(loads):
    deflection = validation.tip_deflection(loads, [2, 20, 40], 1.0, 50)
    assert deflection.index.equals(loads.index)
    assert deflection[3] == pytest.approx(
        validation.tip_deflection(loads.to_numpy(), [2, 20, 40], 1.0, 50)[3]
    )
    speeds = pd.DataFrame({"low": [4, 0], "high": [4 * 2**0.3, 5]}, ["noon", "night"])
    exponent, fitted = validation.shear_exponent([40, 80], speeds)
    assert exponent[fitted].to_dict() == {"noon": pytest.approx(0.3)}
    assert exponent[1] == 0.2
