"""A tower's frequencies as its sensors show them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.sensing._expander import Signals
from windtwin.sensing._methods import Sensor
from windtwin.structure import Mode

DIRECTIONS = ("fore_aft", "side_side")


def spectra(
    signals: Signals, time_step_s: float, sensors: Sequence[Sensor], downwind_deg: float
) -> tuple[Floats, Floats]:
    """Frequencies, and the fore-aft and side-side densities, summed over the levels of one kind of sensor.

    Displacements and rotations are differentiated twice, so that higher modes stand out as in acceleration.
    """
    from scipy import signal

    live = [s for s in sensors if 0 < np.ptp(np.asarray(signals[s.name], float)) < np.inf]
    kind = next(
        (k for k in ("acceleration", "displacement", "rotation", "strain") if any(s.kind == k for s in live)),
        None,
    )
    if kind is None:
        raise InputError("every sensor is constant or has gaps")
    levels = defaultdict(list)
    for sensor in live:
        if sensor.kind == kind:
            levels[sensor.z_m].append(sensor)
    total = np.zeros((2, 1))
    for level in levels.values():
        angles = np.array([sensor._direction(downwind_deg) for sensor in level])
        motion = np.linalg.pinv(np.c_[np.cos(angles), np.sin(angles)], 1e-3) @ [
            signals[s.name] for s in level
        ]
        window = min(motion.shape[1], round(150 / time_step_s))
        frequency, density = signal.welch(
            motion, 1 / time_step_s, nperseg=window, nfft=4 * window, detrend="linear"
        )
        total = total + density * (1 if kind == "acceleration" else (2 * np.pi * frequency) ** 4)
    return frequency, total


def peaks_of(frequency: Floats, density: Floats) -> pd.DataFrame:
    from scipy import signal

    rows = []
    for direction, values in zip(DIRECTIONS, density, strict=True):
        level = 10 * np.log10(np.maximum(values, 1e-12 * density.max()))
        found, properties = signal.find_peaks(level, prominence=10, wlen=len(level) // 4 * 2 + 1)
        for k, prominence in zip(found, properties["prominences"], strict=True):
            near = np.abs(frequency / frequency[k] - 1) < 0.08
            top = near & (values > values[k] / 4)  # the centroid of the top 6 dB is steadier than the summit
            if frequency[k] > 0.05 and values[k] == values[near].max():
                size = np.sqrt(values[near].sum() * frequency[1])
                rows.append((direction, np.average(frequency[top], weights=values[top]), size, prominence))
    return pd.DataFrame(rows, columns=["direction", "frequency_hz", "rms", "prominence_db"])


def find_peaks(
    signals: Signals, time_step_s: float, sensors: Sequence[Sensor], *, downwind_deg: float = 0.0
) -> pd.DataFrame:
    """Spectral peaks that stand 10 dB clear: `direction`, `frequency_hz`, `rms` and `prominence_db`.

    With accelerometers, `rms` is in m/s² over all levels. Rotor harmonics and waves make peaks too.
    """
    return peaks_of(*spectra(signals, time_step_s, sensors, downwind_deg))


def match_modes(modes: Sequence[Mode], peaks: pd.DataFrame, *, within: float = 0.25) -> Floats:
    """For each mode, the strongest peak of its direction within that share of its frequency, or NaN."""
    measured = np.full(len(modes), np.nan)
    left = peaks
    for k, mode in enumerate(modes):
        near = left[
            (left["direction"] == mode.kind) & ((left["frequency_hz"] / mode.frequency_hz - 1).abs() < within)
        ]
        if len(near):
            best = near.nlargest(1, "rms")
            measured[k], left = best["frequency_hz"].iloc[0], left.drop(index=best.index)
    return measured
