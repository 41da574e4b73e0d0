"""A tower's frequencies as its sensors show them.

Each level's channels are resolved into fore-aft and side-side motion, and the levels' Welch spectra are summed.
A peak's frequency is the centroid of its top, which is steadier than its summit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.sensing._sensors import Sensor, SensorRecord, Signals, is_live
from windtwin.structure import Mode

_DIRECTIONS = ("fore_aft", "side_side")
_PREFERRED_KINDS = ("acceleration", "displacement", "rotation", "strain")  # the best at showing modes first

_WINDOW_S = 150.0  # a ten-minute record then has seven half-overlapping windows
_ZERO_PADDING = 4  # times the window, so that a peak has enough points for a centroid
_PARALLEL_AXES = 1e-3  # the singular value, over the largest, under which a level's axes count as parallel
_HIGHEST_HZ = 8.0  # of the mean spectra; well above the modes that a beam model gets right

# What counts as a peak. These were chosen by trial.
_LEAST_PROMINENCE_DB = 10
_PEAK_HALF_WIDTH = 0.08  # of its frequency
_TOP_SHARE = 1 / 4  # of the summit's density, which is the top 6 dB
_LOWEST_PEAK_HZ = 0.05  # below this lie gusts, and no tower's mode
_DENSITY_FLOOR = 1e-12  # of the largest density, so that an empty direction has a logarithm
_PEAK_COLUMNS = ["direction", "frequency_hz", "rms", "prominence_db"]


def _best_kind(signals: Signals, sensors: Sequence[Sensor]) -> list[Sensor]:
    """The live sensors of the kind that shows modes best."""
    live = [sensor for sensor in sensors if is_live(signals[sensor.name])]
    for kind in _PREFERRED_KINDS:
        chosen = [sensor for sensor in live if sensor.kind == kind]
        if chosen:
            return chosen
    raise InputError("every sensor is constant or has gaps")


def _resolved(signals: Signals, level: Sequence[Sensor], downwind_deg: float) -> Floats:
    """One level's fore-aft and side-side motion."""
    angles = np.array([sensor._direction(downwind_deg) for sensor in level])
    axes = np.column_stack([np.cos(angles), np.sin(angles)])
    readings = np.array([signals[sensor.name] for sensor in level])
    return np.asarray(np.linalg.pinv(axes, _PARALLEL_AXES) @ readings)


def _spectra(
    signals: Signals, time_step_s: float, sensors: Sequence[Sensor], downwind_deg: float
) -> tuple[Floats, Floats]:
    """Frequencies, and the fore-aft and side-side densities, summed over the levels of one kind of sensor.

    Other kinds than acceleration are differentiated twice, so that higher modes stand out as in acceleration.
    """
    from scipy import signal

    levels = defaultdict(list)
    for sensor in _best_kind(signals, sensors):
        levels[sensor.z_m].append(sensor)
    total = np.zeros((2, 1))
    for level in levels.values():
        motion = _resolved(signals, level, downwind_deg)
        window = min(motion.shape[1], round(_WINDOW_S / time_step_s))
        frequency, density = signal.welch(
            motion, 1 / time_step_s, nperseg=window, nfft=_ZERO_PADDING * window, detrend="linear"
        )
        if level[0].kind != "acceleration":
            density = density * (2 * np.pi * frequency) ** 4
        total = total + density
    return frequency, total


def mean_spectra(records: Iterable[SensorRecord], sensors: Sequence[Sensor]) -> pd.DataFrame:
    """Average records' spectra, each scaled to the same variance so that no storm outweighs the rest.

    One kind of sensor is used: accelerometers if there are any, or else displacement, rotation or strain, which
    are differentiated twice.

    Args:
        records: The records.
        sensors: The sensors.

    Returns:
        `frequency_hz`, up to 8 Hz, and the `fore_aft` and `side_side` spectral densities summed over the levels.
        With accelerometers, they are in (m/s²)²/Hz.

    Raises:
        InputError: If there is no record, or one has no live sensor.
    """
    spectra = [_spectra(record.signals, record.step_s, sensors, record.downwind_deg) for record in records]
    if not spectra:
        raise InputError("a mean spectrum needs a record")
    grid, _ = spectra[0]
    grid = grid[grid <= _HIGHEST_HZ]
    variances = []
    shapes = []
    for frequency, densities in spectra:
        variance = densities.sum() * frequency[1]
        variances.append(variance)
        shapes.append([np.interp(grid, frequency, density) / variance for density in densities])
    fore_aft, side_side = np.mean(variances) * np.mean(shapes, axis=0)
    return pd.DataFrame({"frequency_hz": grid, "fore_aft": fore_aft, "side_side": side_side})


def _peaks_of(frequency: Floats, density: Floats, floor: float) -> Iterator[tuple[float, float, float]]:
    """Each peak's frequency, RMS and prominence."""
    from scipy import signal

    level_db = 10 * np.log10(np.maximum(density, floor))
    half_the_spectrum = len(level_db) // 4 * 2 + 1  # It must be odd.
    summits, found = signal.find_peaks(level_db, prominence=_LEAST_PROMINENCE_DB, wlen=half_the_spectrum)
    for summit, prominence in zip(summits, found["prominences"], strict=True):
        near = np.abs(frequency / frequency[summit] - 1) < _PEAK_HALF_WIDTH
        if frequency[summit] <= _LOWEST_PEAK_HZ or density[summit] < density[near].max():
            continue
        top = near & (density > _TOP_SHARE * density[summit])
        centroid = np.average(frequency[top], weights=density[top])
        rms = np.sqrt(density[near].sum() * frequency[1])
        yield centroid, rms, prominence


def _peak_table(frequency: Floats, densities: Floats) -> pd.DataFrame:
    floor = _DENSITY_FLOOR * densities.max()
    rows = []
    for direction, density in zip(_DIRECTIONS, densities, strict=True):
        for peak in _peaks_of(frequency, density, floor):
            rows.append((direction, *peak))
    return pd.DataFrame(rows, columns=_PEAK_COLUMNS)


def spectral_peaks(spectra: pd.DataFrame) -> pd.DataFrame:
    """Find the peaks that stand 10 dB clear in spectra.

    Args:
        spectra: A table as `mean_spectra` gives it, with `frequency_hz`, `fore_aft` and `side_side`.

    Returns:
        The peaks, as `find_peaks` gives them.
    """
    densities = spectra[list(_DIRECTIONS)].to_numpy().T
    return _peak_table(spectra["frequency_hz"].to_numpy(), densities)


def find_peaks(
    signals: Signals, time_step_s: float, sensors: Sequence[Sensor], *, downwind_deg: float = 0.0
) -> pd.DataFrame:
    """Find the peaks that stand 10 dB clear in one record's spectra. Rotor harmonics and waves make peaks too.

    Args:
        signals: Each sensor's evenly spaced samples by its name, in the sensor's unit.
        time_step_s: The time between samples, in s.
        sensors: The sensors.
        downwind_deg: The compass bearing that the wind blows to, in degrees.

    Returns:
        A row for each peak, with its `direction` ("fore_aft" or "side_side"), `frequency_hz`, `rms` and
        `prominence_db`. With accelerometers, `rms` is in m/s², over all levels together.

    Raises:
        InputError: If every sensor is constant or has gaps.
    """
    frequency, densities = _spectra(signals, time_step_s, sensors, downwind_deg)
    return _peak_table(frequency, densities)


def match_modes(modes: Sequence[Mode], peaks: pd.DataFrame, *, within: float = 0.25) -> Floats:
    """Give each mode the strongest peak of its direction near its frequency. A peak is used only once.

    Args:
        modes: The model's modes, by rising frequency.
        peaks: The measured peaks, as `find_peaks` gives them.
        within: How far a peak may lie from a mode, as a share of the mode's frequency.

    Returns:
        Each mode's measured frequency in Hz, or NaN where no peak is near.
    """
    measured = np.full(len(modes), np.nan)
    unused = peaks
    for index, mode in enumerate(modes):
        miss = (unused["frequency_hz"] / mode.frequency_hz - 1).abs()
        near = unused[(unused["direction"] == mode.kind) & (miss < within)]
        if len(near):
            strongest = near.nlargest(1, "rms")
            measured[index] = strongest["frequency_hz"].iloc[0]
            unused = unused.drop(index=strongest.index)
    return measured
