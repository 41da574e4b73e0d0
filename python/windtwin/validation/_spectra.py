"""Spectra of records, and their peaks."""

from __future__ import annotations

import functools
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError
from windtwin._types import Floats


@functools.lru_cache(maxsize=8)
def _hann(size: int) -> NDArray[np.float32]:
    """Of unit power."""
    window = np.hanning(size + 1)[:-1]
    return np.asarray(window / np.linalg.norm(window), np.float32)


def power_spectra(signals: ArrayLike, time_step_s: float, frequency_hz: ArrayLike) -> Floats:
    """Welch's one-sided density of each row, with a Hann window, at evenly spaced frequencies from zero.

    Their spacing sets the window's length, so sources of any sample rate compare. Past the Nyquist
    frequency the density is NaN.
    """
    from scipy import fft

    rows, wanted = np.atleast_2d(np.asarray(signals, float)), np.asarray(frequency_hz, float)
    if (
        rows.ndim != 2
        or rows.shape[1] < 4
        or wanted.ndim != 1
        or len(wanted) < 2
        or not time_step_s * wanted[1] > 0
    ):
        raise InputError("a spectrum needs rows of samples, a positive time step and two frequencies or more")
    size = min(max(round(1 / (wanted[1] * time_step_s)), 4), rows.shape[1])
    window = _hann(size)
    own = np.arange(min(int(wanted[-1] * size * time_step_s) + 1, size // 2) + 1) / (size * time_step_s)
    densities = np.empty((len(rows), len(wanted)))
    for row, density in zip(rows, densities, strict=True):
        # Single precision holds the fluctuation, once the mean is gone and the size is one.
        scale = np.ptp(row) or 1.0
        single = np.multiply(row - row[0], 1 / scale, out=np.empty(len(row), np.float32), casting="same_kind")
        segments = np.lib.stride_tricks.sliding_window_view(single, size)[:: size // 2]
        segments = segments - segments.mean(axis=1, keepdims=True)
        lines = fft.rfft(np.multiply(segments, window, out=segments))[:, : len(own)]
        power = (lines.real**2 + lines.imag**2).mean(axis=0, dtype=float)
        power[1 : (size + 1) // 2] *= 2
        density[:] = np.interp(wanted, own * (1 + 1e-12), power, right=np.nan) * scale**2
    return np.asarray(densities * time_step_s)


def spectral_peaks(
    frequency_hz: ArrayLike, density: ArrayLike, marks: Mapping[str, float] | None = None, *, most: int = 6
) -> pd.DataFrame:
    """The peaks that stand 8 dB clear, strongest first: `frequency_hz`, `density` and `label`.

    The label names each of the `marks`, such as 1P or a mode, within 5 % of the peak.
    """
    from scipy.ndimage import gaussian_filter1d
    from scipy.signal import find_peaks

    frequency, values = np.asarray(frequency_hz, float), np.nan_to_num(np.asarray(density, float))
    step, rows = frequency[1] - frequency[0], []
    smooth = np.maximum(gaussian_filter1d(values, 1.5), 1e-10 * values.max() + 1e-300)
    found = find_peaks(10 * np.log10(smooth), prominence=8, wlen=2 * round(0.3 / step) + 3)[0]
    for k in sorted(found, key=lambda k: -smooth[k]):
        near = np.abs(frequency - frequency[k]) < max(0.08 * frequency[k], 3.5 * step)
        if smooth[k] == smooth[near].max():
            centre = float(np.average(frequency[near], weights=values[near] ** 2))
            names = [name for name, hz in (marks or {}).items() if abs(centre - hz) < max(0.05 * hz, step)]
            rows.append((centre, smooth[k], ", ".join(names)))
    return pd.DataFrame(rows[:most], columns=["frequency_hz", "density", "label"])
