"""Spectra of records, and their peaks.

The density is Welch's: the record is cut into segments that overlap by half, each loses its mean and is
tapered by a Hann window w with Σ w² = 1, and S(f) = 2 Δt · mean |FFT(w · segment)|². Its integral over
frequency is the variance. Peaks are sought in the smoothed density, in decibels.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError
from windtwin._labels import is_frame, labelled
from windtwin._types import Floats

_FEWEST_SAMPLES = 4  # of a segment
_ROUNDING = 1e-12  # as a share of a frequency, so that one equal to the Nyquist frequency is not past it

# What counts as a peak. The values were chosen by trial on load spectra.
_SMOOTHING_LINES = 1.5  # the standard deviation of the Gaussian that evens out the estimate's scatter
_PROMINENCE_DB = 8  # over the valleys on both sides
_VALLEYS_WITHIN_HZ = 0.3
_PEAK_HALF_WIDTH = 0.08  # of its frequency; within it a peak must be the highest
_PEAK_HALF_WIDTH_LINES = 3.5  # and at least this many spectral lines
_MARK_WITHIN = 0.05  # of a mark's frequency, for a peak to take its name
_FLOOR = 1e-10  # of the highest density; below it is only the rounding of single precision
_TINY = 1e-300  # keeps the logarithm of a spectrum of zeros finite


class Peak(NamedTuple):
    frequency_hz: float
    density: float


def power_spectra(signals: ArrayLike, time_step_s: float, frequency_hz: ArrayLike) -> Any:
    """Welch's one-sided power spectral density, with a Hann window.

    Args:
        signals: One signal in any unit, or an array with a row for each. A DataFrame has a column for each,
            unless it has no more rows than columns, as a transposed one.
        time_step_s: The time from one sample to the next, in seconds.
        frequency_hz: Evenly spaced frequencies from zero, in Hz. Their spacing sets the window's length, so
            sources of any sample rate compare.

    Returns:
        The density in the signal's unit squared per Hz, with a row for each signal and a column for each
        frequency. It is NaN past the Nyquist frequency. A DataFrame gives a labelled result that lies as it does,
        with the frequencies in the place of the samples.

    Raises:
        InputError: If there are fewer than four samples or two frequencies, or the step is not positive.
    """
    wanted = np.asarray(frequency_hz, float)
    rows = np.atleast_2d(np.asarray(signals, float))
    if not is_frame(signals):
        return _densities(rows, time_step_s, wanted)
    if _has_channels_in_columns(signals, time_step_s, wanted):
        densities = _densities(rows.T, time_step_s, wanted)
        return pd.DataFrame(densities.T, pd.Index(wanted, name="frequency_hz"), signals.columns)
    densities = _densities(rows, time_step_s, wanted)
    return labelled(densities, signals.index, pd.Index(wanted, name="frequency_hz"))


def _has_channels_in_columns(table: pd.DataFrame, time_step_s: float, wanted: Floats) -> bool:
    """A tall table has, unless its columns are numbered as samples are, and are enough to fill a window."""
    height, width = table.shape
    if height <= width:
        return False
    if not pd.api.types.is_numeric_dtype(table.columns):
        return True
    return width < _window_size(time_step_s, wanted)


def _window_size(time_step_s: float, wanted: Floats) -> int:
    if wanted.ndim != 1 or len(wanted) < 2 or not time_step_s * wanted[1] > 0:
        raise _refusal()
    samples: int = round(1 / (wanted[1] * time_step_s))
    return max(samples, _FEWEST_SAMPLES)


def _refusal() -> InputError:
    return InputError("a spectrum needs rows of samples, a positive time step and two frequencies or more")


def _densities(rows: Floats, time_step_s: float, wanted: Floats) -> Floats:
    if rows.ndim != 2 or rows.shape[1] < _FEWEST_SAMPLES:
        raise _refusal()
    size = min(_window_size(time_step_s, wanted), rows.shape[1])
    last_line = min(int(wanted[-1] * size * time_step_s) + 1, size // 2)
    line_hz = np.arange(last_line + 1) / (size * time_step_s) * (1 + _ROUNDING)

    densities = np.empty((len(rows), len(wanted)))
    for number, row in enumerate(rows):
        # Single precision holds the fluctuation, once the level is gone and the range is one.
        scale = np.ptp(row) or 1.0
        single = np.empty(len(row), np.float32)
        np.multiply(row - row[0], 1 / scale, out=single, casting="same_kind")
        power = _mean_power(single, size, len(line_hz))
        densities[number] = np.interp(wanted, line_hz, power, right=np.nan) * scale**2
    return densities * time_step_s


def _mean_power(samples: NDArray[np.float32], size: int, lines: int) -> Floats:
    """The one-sided power in the first spectral lines, averaged over segments of `size` samples."""
    from scipy import fft

    segments = np.lib.stride_tricks.sliding_window_view(samples, size)[:: size // 2]
    segments = segments - segments.mean(axis=1, keepdims=True)
    segments *= _hann(size)
    amplitudes = fft.rfft(segments)[:, :lines]
    power: Floats = (amplitudes.real**2 + amplitudes.imag**2).mean(axis=0, dtype=float)
    power[1 : (size + 1) // 2] *= 2  # zero and the Nyquist frequency have no mirror image
    return power


@functools.lru_cache(maxsize=8)
def _hann(size: int) -> NDArray[np.float32]:
    """The periodic window, of unit power."""
    window = np.hanning(size + 1)[:-1]
    return np.asarray(window / np.linalg.norm(window), np.float32)


def spectral_peaks(
    frequency_hz: ArrayLike, density: ArrayLike, marks: Mapping[str, float] | None = None, *, most: int = 6
) -> pd.DataFrame:
    """Find the peaks that stand 8 dB clear of a spectrum.

    Args:
        frequency_hz: Evenly spaced frequencies, in Hz.
        density: One channel's power spectral density at them, in any unit.
        marks: Frequencies in Hz by name, such as 1P or a mode.
        most: How many peaks to give at most.

    Returns:
        A row for each peak, strongest first, with its `frequency_hz` and its smoothed `density`. Its `label`
        names each of the marks that is within 5 % of it.
    """
    frequency = np.asarray(frequency_hz, float)
    rows = []
    for peak in find_peaks(frequency, np.asarray(density, float))[:most]:
        rows.append((*peak, label_of(peak, marks or {}, frequency)))
    return pd.DataFrame(rows, columns=["frequency_hz", "density", "label"])


def find_peaks(frequency_hz: Floats, density: Floats) -> list[Peak]:
    """Strongest first. A peak's frequency is the centroid of the squared density around it."""
    from scipy import ndimage, signal

    values = np.nan_to_num(density)
    step_hz = frequency_hz[1] - frequency_hz[0]
    floor = _FLOOR * values.max() + _TINY
    smooth = np.maximum(ndimage.gaussian_filter1d(values, _SMOOTHING_LINES), floor)
    window_lines = 2 * round(_VALLEYS_WITHIN_HZ / step_hz) + 3
    lines, _ = signal.find_peaks(10 * np.log10(smooth), prominence=_PROMINENCE_DB, wlen=window_lines)

    peaks = []
    for line in lines[np.argsort(-smooth[lines], kind="stable")]:
        line_hz = frequency_hz[line]
        half_width_hz = max(_PEAK_HALF_WIDTH * line_hz, _PEAK_HALF_WIDTH_LINES * step_hz)
        near = np.abs(frequency_hz - line_hz) < half_width_hz
        if smooth[line] == smooth[near].max():
            centre_hz = np.average(frequency_hz[near], weights=values[near] ** 2)
            peaks.append(Peak(float(centre_hz), float(smooth[line])))
    return peaks


def label_of(peak: Peak, marks: Mapping[str, float], frequency_hz: Floats) -> str:
    """The names of the marks near a peak. One that is within a spectral line of it is always near."""
    step_hz = frequency_hz[1] - frequency_hz[0]
    names = []
    for name, mark_hz in marks.items():
        if abs(peak.frequency_hz - mark_hz) < max(_MARK_WITHIN * mark_hz, step_hz):
            names.append(name)
    return ", ".join(names)
