"""Two time series of one quantity, on clocks of their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._types import Floats

Series = tuple[Floats, Floats]  # times and values


def _sampled(series: Series, at: Floats) -> Floats:
    return np.asarray(np.interp(at, *series, left=np.nan, right=np.nan))


def find_clock_offset(pairs: Sequence[tuple[Series, Series]]) -> float:
    """How far the measurements' clock is ahead of the simulation's, from pairs of (simulated, measured).

    All pairs count alike. A signal that repeats each revolution fits at many offsets, and the others decide.
    """
    from scipy.signal import correlate

    step = min(float(np.median(np.diff(series[0]))) for pair in pairs for series in pair)
    grids = [np.arange(min(p[k][0][0] for p in pairs), max(p[k][0][-1] for p in pairs), step) for k in (0, 1)]
    total, counted = np.zeros(len(grids[0]) + len(grids[1]) - 1), 0
    for pair in pairs:
        a, b = (_sampled(series, grid) for series, grid in zip(pair, grids, strict=True))
        if not (np.nanstd(a) > 0 and np.nanstd(b) > 0):
            continue
        known_a, known_b = np.isfinite(a) * 1.0, np.isfinite(b) * 1.0
        a, b = (np.nan_to_num((x - np.nanmean(x)) / np.nanstd(x)) for x in (a, b))
        n = np.maximum(correlate(known_b, known_a), 1)
        mean_a, mean_b = correlate(known_b, a) / n, correlate(b, known_a) / n
        variances = (correlate(known_b, a * a) / n - mean_a**2) * (correlate(b * b, known_a) / n - mean_b**2)
        pearson = (correlate(b, a) / n - mean_a * mean_b) / np.sqrt(np.maximum(variances, 1e-6))
        total += np.where(n > 0.5 * n.max(), pearson, 0)
        counted += 1
    best = int(np.argmax(total))
    if not counted or not 0 < best < len(total) - 1:
        raise InputError("the signals do not vary together, so no clock offset can be found; give it")
    if total[best] < 0.5 * counted:
        warn(
            f"The clock offset rests on a correlation of only {total[best] / counted:.2f}; give it, if it is known."
        )
    before, peak, after = total[best - 1 : best + 2]
    fraction = 0.5 * (before - after) / (before - 2 * peak + after - 1e-300)
    return float(grids[1][0] - grids[0][0] + (best - len(grids[0]) + 1 + fraction) * step)


def without_revolution_mean(time_s: Floats, values: Floats, rotor_rpm: Floats) -> Floats:
    """Less the mean over one turn about each instant, however the speed varies; NaN within half a turn of the ends."""

    def integral(of: Floats, over: Floats) -> Floats:
        return np.append(0.0, np.cumsum(np.diff(over) * (of[1:] + of[:-1]) / 2))

    turns, known = integral(np.maximum(np.abs(rotor_rpm), 1e-6) / 60, time_s), np.isfinite(values)
    total, share = (
        _sampled((turns, integral(x, turns)), turns + 0.5)
        - _sampled((turns, integral(x, turns)), turns - 0.5)
        for x in (np.where(known, values, 0), known * 1.0)
    )
    return np.asarray(values - total / np.where(share > 0.9, share, np.nan))


@dataclass(frozen=True)
class Agreement:
    bias: float  # simulated less measured
    r_squared: float  # of the straight line through them
    amplitude_ratio: float  # simulated over measured standard deviation
    samples: int


def compare_series(simulated: Floats, measured: Floats) -> Agreement:
    """Of values at the same instants; those where either is missing are left out."""
    known = np.isfinite(simulated + measured)
    if known.sum() < 10:
        raise InputError("the simulation and the measurement share fewer than ten instants")
    a, b = simulated[known], measured[known]
    varied = a.std() > 0 and b.std() > 0
    figures = (np.corrcoef(a, b)[0, 1] ** 2, a.std() / b.std()) if varied else (np.nan, np.nan)
    return Agreement(float(np.mean(a - b)), float(figures[0]), float(figures[1]), int(known.sum()))
