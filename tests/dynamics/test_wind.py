from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from windtwin import InputError
from windtwin.dynamics import Case, MannBox, Solver, Turbulence, WindFile
from windtwin.io import BtsFile

WIND = 12.0
INTENSITY = 0.15
HUB = 90.0
RADIUS = 50.0
LENGTHS_M = np.array([8.1, 2.7, 0.66]) * 42  # of u, v and w above 60 m
BANDS_HZ = [(0.01, 0.04), (0.04, 0.15), (0.15, 0.5), (0.5, 1.5)]


@pytest.fixture(scope="module")
def fields():
    return [
        Turbulence(WIND, INTENSITY, seed, 7).field(hub_height_m=HUB, radius_m=RADIUS) for seed in range(12)
    ]


def band_variances(velocity, step_s):
    """By band and component, as a mean over the grid."""
    frequency, density = signal.periodogram(velocity, 1 / step_s, axis=0)
    density = density.mean(axis=(1, 2)) * frequency[1]
    return np.array([density[(frequency >= low) & (frequency < high)].sum(axis=0) for low, high in BANDS_HZ])


def coherences(velocities, step_s):
    """Of u between neighbours across the wind, and each band's frequencies with their weights."""
    spectra = np.concatenate(
        [np.fft.rfft(each[..., 0] - each[..., 0].mean(axis=0), axis=0) for each in velocities], 1
    )
    frequency = np.fft.rfftfreq(len(velocities[0]), step_s)
    cross = (spectra[..., 1:] * spectra[..., :-1].conj()).real.mean(axis=(1, 2))
    power = np.square(np.abs(spectra)).mean(axis=(1, 2))
    bands = [(frequency >= low) & (frequency < high) for low, high in BANDS_HZ]
    return [cross[band].sum() / power[band].sum() for band in bands], [
        (frequency[band], power[band]) for band in bands
    ]


def test_the_hub_has_the_stated_mean_and_deviations(fields):
    hub = fields[0].velocity_m_s[:, np.abs(fields[0].z_m - HUB).argmin(), 3]
    np.testing.assert_allclose(hub.mean(axis=0), [WIND, 0, 0], atol=1e-3)
    np.testing.assert_allclose(hub.std(axis=0), WIND * INTENSITY * np.array([1, 0.8, 0.5]), rtol=1e-3)


def test_the_spectra_are_kaimals(fields):
    step_s = fields[0].time_step_s
    frequency = np.fft.rfftfreq(len(fields[0].velocity_m_s), step_s)[1:]
    kaimal = (1 + 6 * frequency[:, None] * LENGTHS_M / WIND) ** (-5 / 3)
    kaimal *= np.square(WIND * INTENSITY * np.array([1, 0.8, 0.5])) / kaimal.sum(axis=0)
    expected = [kaimal[(frequency >= low) & (frequency < high)].sum(axis=0) for low, high in BANDS_HZ]
    found = np.mean([band_variances(each.velocity_m_s, step_s) for each in fields], axis=0)
    np.testing.assert_allclose(found, expected, rtol=0.06)


def test_the_coherence_is_the_standards(fields):
    found, bands = coherences([each.velocity_m_s for each in fields], fields[0].time_step_s)
    apart = fields[0].y_m[1] - fields[0].y_m[0]
    expected = [
        np.average(np.exp(-12 * apart * np.hypot(frequency / WIND, 0.12 / LENGTHS_M[0])), weights=power)
        for frequency, power in bands
    ]
    np.testing.assert_allclose(found, expected, atol=0.03)


def test_spectra_and_coherence_are_turbsims(shared):
    """The reference winds are TurbSim's. Bands are compared by their shares, as its deviation is not scaled."""
    file = BtsFile.read(shared / "dynamics/running_14.bts")
    packed = file.packed[:, : file.up * file.across].reshape(-1, file.up, file.across, 3)
    theirs = (packed - file.offsets) / file.slopes
    ours = [
        Turbulence(file.speed_m_s, 0.15, seed).field(hub_height_m=88.0, radius_m=63.5) for seed in range(4)
    ]
    found = np.mean([band_variances(each.velocity_m_s, each.time_step_s) for each in ours], axis=0)[:3]
    expected = band_variances(theirs, file.step_s)[:3]
    np.testing.assert_allclose(found / found.sum(axis=0), expected / expected.sum(axis=0), rtol=0.1)
    # The coherence falls exponentially with distance, so one grid's tells the other's.
    ratio = file.spacing_across_m / (ours[0].y_m[1] - ours[0].y_m[0])
    found = np.array(coherences([each.velocity_m_s for each in ours], ours[0].time_step_s)[0][:2]) ** ratio
    np.testing.assert_allclose(found, coherences([theirs], file.step_s)[0][:2], atol=0.05)


def test_a_seed_repeats_and_another_differs(fields):
    again = Turbulence(WIND, INTENSITY, 0, 7).field(hub_height_m=HUB, radius_m=RADIUS)
    np.testing.assert_array_equal(again.velocity_m_s, fields[0].velocity_m_s)
    assert (
        abs(np.corrcoef(fields[0].velocity_m_s[..., 2].ravel(), fields[1].velocity_m_s[..., 2].ravel())[0, 1])
        < 0.05
    )


def test_turbulence_saved_as_a_file_gives_the_same_run(whole, tmp_path):
    wind = Turbulence(15.0, 0.14)
    rotor = whole.rotor
    pieces = wind.bts(
        hub_height_m=rotor.hub_height_m, radius_m=rotor.radius_m, shear_exponent=whole.air.shear_exponent
    )
    (tmp_path / "a.bts").write_bytes(b"".join(pieces))
    from_file = Case(wind=WindFile(tmp_path / "a.bts"), seconds=100)
    assert from_file.mean_wind_m_s == 15
    solver = Solver(whole)
    saved = solver.run(from_file)
    direct = solver.run(replace(from_file, wind=wind))
    np.testing.assert_allclose(saved["Wind1VelX"], direct["Wind1VelX"], atol=0.005)
    assert np.std(saved["TwrBsMyt"] - direct["TwrBsMyt"]) < 0.03 * direct["TwrBsMyt"].std()


def mann_files(folder, values):
    for name, component in zip("uvw", values, strict=True):
        component.astype("<f4").tofile(folder / f"{name}.bin")
    return [folder / f"{name}.bin" for name in "uvw"]


def test_a_mann_box_passes_at_the_mean_wind_and_is_scaled_to_the_intensity(whole, tmp_path):
    wave = np.sin(2 * np.pi * np.arange(256) / 64)[:, None, None] * np.ones((256, 9, 9))
    box = MannBox(
        files=mann_files(tmp_path, [wave] * 3),
        points=(256, 9, 9),
        spacing_m=(5, 12, 12),
        wind_m_s=16,
        intensity=0.1,
    )
    run = Solver(whole).run(Case(wind=box, seconds=60, transient_s=0))
    expected = 16 + 1.6 * np.sqrt(2) * np.sin(2 * np.pi * 16 * run.time_s / (5 * 64))
    np.testing.assert_allclose(run["Wind1VelX"], expected, atol=0.02)
    with pytest.raises(InputError, match=r"u\.bin.*not 255 × 9 × 9"):
        Solver(whole).run(Case(wind=replace(box, points=(255, 9, 9))))


@pytest.mark.parametrize(
    ("radius_m", "seconds", "cause"), [(25.0, 100, "rotor"), (45.0, 900, r"\d+ s")], ids=["small", "short"]
)
def test_a_box_that_does_not_cover_the_run_is_refused(whole, radius_m, seconds, cause):
    field = Turbulence(10.0, 0.1).field(hub_height_m=whole.rotor.hub_height_m, radius_m=radius_m)
    with pytest.raises(InputError, match=cause):
        Solver(whole).run(Case(wind=field, seconds=seconds))
