"""Two time series of one quantity, on clocks of their own.

The clock offset is the lag with the highest sum of Pearson correlations. Each correlation is taken over just the
samples that overlap at that lag, and a parabola through the peak places it between the samples.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, overload

import numpy as np

from windtwin._display import Brief
from windtwin._errors import InputError, concerning, warn
from windtwin._labels import is_frame
from windtwin._types import Floats
from windtwin._units import MINUTE_S

if TYPE_CHECKING:
    import pandas as pd

Series = tuple[Floats, Floats]  # times in s, and values

FEWEST_INSTANTS = 10  # with fewer, a correlation says nothing
_LEAST_OVERLAP = 0.5  # of the longest; short overlaps correlate by chance
_DOUBTFUL_CORRELATION = 0.5  # the mean over the pairs; chosen by trial
_LEAST_VARIANCE = 1e-6  # of signals scaled to 1; keeps a flat stretch from dividing by zero
_LEAST_CURVATURE = 1e-300  # likewise for a flat peak
_SLOWEST_RPM = 1e-6  # keeps the count of turns rising while the rotor stands
_LEAST_KNOWN_SHARE = 0.9  # of a turn; a mean over less keeps part of the once-a-turn swing


def sampled(series: Series, at: Floats) -> Floats:
    """Linear between the samples, and NaN outside them."""
    return np.asarray(np.interp(at, *series, left=np.nan, right=np.nan))


def find_clock_offset(pairs: Sequence[tuple[Series, Series]]) -> float:
    """Find how far the measurements' clock is ahead of the simulation's.

    All pairs count alike. A signal that repeats each revolution fits at many offsets, and the others decide.

    Args:
        pairs: Pairs of (simulated, measured). Each of the two is its times in s and its values.

    Returns:
        What must be taken from the measured times, in s.

    Raises:
        InputError: The signals do not vary together.

    Warns:
        InputWarning: The mean correlation at that offset is below 0.5.
    """
    all_simulated = [simulated for simulated, _ in pairs]
    all_measured = [measured for _, measured in pairs]
    step_s = min(float(np.median(np.diff(time))) for time, _ in all_simulated + all_measured)
    simulated_time = _common_time(all_simulated, step_s)
    measured_time = _common_time(all_measured, step_s)

    total = np.zeros(len(simulated_time) + len(measured_time) - 1)
    varying = 0
    for simulated, measured in pairs:
        ours = sampled(simulated, simulated_time)
        theirs = sampled(measured, measured_time)
        if np.nanstd(ours) > 0 and np.nanstd(theirs) > 0:
            total += _correlation_by_lag(ours, theirs)
            varying += 1

    best = int(np.argmax(total))
    if not varying or not 0 < best < len(total) - 1:
        raise InputError("the signals do not vary together, so no clock offset can be found; give it")
    correlation = total[best] / varying
    if correlation < _DOUBTFUL_CORRELATION:
        warn(f"The clock offset rests on a correlation of only {correlation:.2f}; give it, if it is known.")
    before, peak, after = total[best - 1 : best + 2]
    fraction = 0.5 * (before - after) / (before - 2 * peak + after - _LEAST_CURVATURE)
    lag = best - len(simulated_time) + 1 + fraction
    return float(measured_time[0] - simulated_time[0] + lag * step_s)


def _common_time(signals: Sequence[Series], step_s: float) -> Floats:
    first = min(time[0] for time, _ in signals)
    last = max(time[-1] for time, _ in signals)
    return np.arange(first, last, step_s)


def _standardized(values: Floats) -> Floats:
    """With a mean of 0, a deviation of 1, and 0 where a value is missing."""
    return np.asarray(np.nan_to_num((values - np.nanmean(values)) / np.nanstd(values)))


def _correlation_by_lag(simulated: Floats, measured: Floats) -> Floats:
    from scipy.signal import correlate

    a = _standardized(simulated)
    b = _standardized(measured)
    known_a = np.isfinite(simulated).astype(float)
    known_b = np.isfinite(measured).astype(float)
    overlap = np.maximum(correlate(known_b, known_a), 1)
    mean_a = correlate(known_b, a) / overlap
    mean_b = correlate(b, known_a) / overlap
    variance_a = correlate(known_b, a * a) / overlap - mean_a**2
    variance_b = correlate(b * b, known_a) / overlap - mean_b**2
    covariance = correlate(b, a) / overlap - mean_a * mean_b
    pearson = covariance / np.sqrt(np.maximum(variance_a * variance_b, _LEAST_VARIANCE))
    return np.where(overlap > _LEAST_OVERLAP * overlap.max(), pearson, 0)


@overload
def without_revolution_mean(time_s: Floats, values: Floats, rotor_rpm: Floats) -> Floats: ...
@overload
def without_revolution_mean(time_s: Floats, values: pd.DataFrame, rotor_rpm: Floats) -> pd.DataFrame: ...
def without_revolution_mean(
    time_s: Floats, values: Floats | pd.DataFrame, rotor_rpm: Floats
) -> Floats | pd.DataFrame:
    """Take the mean over one revolution about each instant out of a signal, however the rotor's speed varies.

    Args:
        time_s: The instants in s.
        values: The signal, or a table with one in each column. Missing values are NaN.
        rotor_rpm: The rotor's speed at each instant, in rpm.

    Returns:
        What is left, in the signal's unit and with a table's labels. It is NaN within half a revolution of the
        ends, and where over a tenth of the revolution is missing.
    """
    if is_frame(values):
        table = values.astype(float)
        for name in values.columns:
            table[name] = without_revolution_mean(time_s, values[name].to_numpy(float), rotor_rpm)
        return table
    signal = np.asarray(values, float)
    turns_per_s = np.maximum(np.abs(np.asarray(rotor_rpm, float)), _SLOWEST_RPM) / MINUTE_S
    turns = _running_integral(turns_per_s, np.asarray(time_s, float))
    known = np.isfinite(signal)
    total = _over_one_turn(np.where(known, signal, 0), turns)
    known_share = _over_one_turn(known.astype(float), turns)
    mean = total / np.where(known_share > _LEAST_KNOWN_SHARE, known_share, np.nan)
    return np.asarray(signal - mean)


def _running_integral(values: Floats, over: Floats) -> Floats:
    trapezoids = np.diff(over) * (values[1:] + values[:-1]) / 2
    return np.append(0.0, np.cumsum(trapezoids))


def _over_one_turn(values: Floats, turns: Floats) -> Floats:
    integral = (turns, _running_integral(values, turns))
    return sampled(integral, turns + 0.5) - sampled(integral, turns - 0.5)


@dataclass(frozen=True, repr=False)
class Agreement(Brief):
    """How well a simulated signal follows a measured one, instant by instant.

    Attributes:
        bias: The mean of simulated less measured, in the signal's unit.
        r_squared: The R² of the straight line through them; NaN if either is constant.
        amplitude_ratio: The simulated standard deviation over the measured one; NaN if either is constant.
        samples: The number of instants at which both are known.
    """

    bias: float
    r_squared: float
    amplitude_ratio: float
    samples: int


@overload
def compare_series(simulated: Floats, measured: Floats) -> Agreement: ...
@overload
def compare_series(simulated: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame: ...
def compare_series(
    simulated: Floats | pd.DataFrame, measured: Floats | pd.DataFrame
) -> Agreement | pd.DataFrame:
    """Compare values at the same instants. Those at which either is missing are left out.

    Args:
        simulated: The simulated signal, or a table with one in each column.
        measured: The measured signal in the same unit, or a table with the same columns.

    Returns:
        The agreement. For tables, it is a table with a row for each column, and the fields of `Agreement`.

    Raises:
        InputError: They share fewer than ten instants.
    """
    if is_frame(simulated) and is_frame(measured):
        return _compare_columns(simulated, measured)
    ours = np.asarray(simulated, float)
    theirs = np.asarray(measured, float)
    known = np.isfinite(ours + theirs)
    if known.sum() < FEWEST_INSTANTS:
        raise InputError("the simulation and the measurement share fewer than ten instants")
    ours = ours[known]
    theirs = theirs[known]
    bias = float(np.mean(ours - theirs))
    if not (ours.std() > 0 and theirs.std() > 0):
        return Agreement(bias, np.nan, np.nan, len(ours))
    r_squared = float(np.corrcoef(ours, theirs)[0, 1] ** 2)
    return Agreement(bias, r_squared, float(ours.std() / theirs.std()), len(ours))


def _compare_columns(simulated: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    import pandas as pd

    rows = []
    for name in simulated.columns:
        with concerning(f"column '{name}'"):
            if name not in measured:
                raise InputError("it is not among the measured ones")
            agreement = compare_series(simulated[name].to_numpy(float), measured[name].to_numpy(float))
        rows.append(asdict(agreement))
    return pd.DataFrame(rows, index=simulated.columns)
