"""Ten-minute records: cut from a series, screened, and reduced to statistics.

The limits of the screening are windtwin's own, chosen so that sound loads pass, even from a coarse or slow
sensor. A spike is found in two steps: a jump from one sample to the next must be both unusual and large,
and the sample must then be as far from the median of its neighbours, which a lasting change of level is not.
"""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError, concerning
from windtwin._labels import is_frame
from windtwin._types import Floats
from windtwin.fatigue import damage_equivalent_load

STATISTICS = ("mean", "std", "min", "max", "del")

_SHORTEST = 0.95  # of a record's length
_GAP_STEPS = 1.9  # usual time steps: just under the two that one lost row leaves
_EARLY_STEPS = 0.25  # usual time steps by which a record's first stamp may be early, for a logger's jitter
_STUCK = 0.1  # of a record, spent at one value
_SPIKE_STEPS = 12  # usual changes from one sample to the next, which is far beyond Gaussian noise
_WIDEST_SPIKE = 5  # samples
_FEWEST_MOVES = 20  # changes of value, from which their usual size can be told


def cut_records(time_s: ArrayLike, record_s: float = 600.0) -> list[tuple[slice, str]]:
    """Cut a series into records, counted from its first sample.

    A series within 5 % of one record's length is taken whole.

    Args:
        time_s: The samples' times, in seconds and increasing.
        record_s: The length of a record, in seconds.

    Returns:
        For each record, the slice of its samples and what is wrong with its times: "gap: …" for missing
        rows, "short: …" for under 95 % of the length, or else "".

    Raises:
        InputError: If the length is not positive, or the times do not increase.
    """
    time = np.asarray(time_s, float)
    is_increasing = time.ndim == 1 and len(time) >= 2 and (np.diff(time) > 0).all()
    if not is_increasing or not 0 < record_s < np.inf:
        raise InputError("records need a positive length, and at least two increasing times")
    time = time - time[0]
    step_s = float(np.median(np.diff(time)))
    starts = [0]
    if time[-1] > record_s / _SHORTEST:
        record_numbers = (time + _EARLY_STEPS * step_s) // record_s
        starts += (np.flatnonzero(np.diff(record_numbers)) + 1).tolist()

    records = []
    for first, end in itertools.pairwise([*starts, len(time)]):
        only_closes_the_last = first == len(time) - 1
        if not only_closes_the_last:
            rows = slice(first, end)
            records.append((rows, _time_fault(time[rows], step_s, record_s)))
    return records


def _time_fault(time: Floats, step_s: float, record_s: float) -> str:
    steps = np.diff(time)
    longest_s = steps.max(initial=0)
    if longest_s > _GAP_STEPS * step_s:
        start_s = time[steps.argmax()] - time[0]
        return f"gap: no rows for {longest_s:.3g} s, from {start_s:.1f} s on"
    duration_s = len(time) * step_s
    if duration_s < _SHORTEST * record_s:
        return f"short: it lasts {duration_s:.4g} s, not {record_s:g} s"
    return ""


def find_fault(signal: ArrayLike, *, may_hold: bool = False) -> Any:
    """Say why one record of a channel cannot be trusted.

    A channel is stuck if it holds one value for a tenth of the record. A spike leaves its neighbours by more
    than the record's standard deviation and twelve usual steps, and is back within five samples.

    Args:
        signal: The record's samples, or a DataFrame with a column for each channel.
        may_hold: Whether the channel rests at a limit in normal running, as pitch does. It is then never
            taken for stuck.

    Returns:
        "gap: …", "stuck: …" or "spike: …" with the sample, counted from 1; or "" for a sound record. A
        DataFrame gives a Series of these by channel.

    Raises:
        InputError: If there are fewer than two samples.
    """
    if is_frame(signal):
        faults = [find_fault(column, may_hold=may_hold) for _, column in signal.items()]
        return pd.Series(faults, signal.columns, name="fault")
    values = np.asarray(signal, float)
    if values.ndim != 1 or len(values) < 2:
        raise InputError("a record is a list of at least two samples")
    steps = np.abs(np.diff(values))
    mean_step = steps.mean()
    if not np.isfinite(mean_step):
        missing = ~np.isfinite(values)
        return f"gap: {missing.sum()} samples are missing, from sample {missing.argmax() + 1} on"

    moves = np.count_nonzero(steps)
    if not may_hold and moves < (1 - _STUCK) * len(steps):
        fault = _stuck_fault(steps)
        if fault:
            return fault
    # A coarse or slowly updated sensor moves seldom, so its usual step is that of its moves.
    counted_steps = moves if moves > _FEWEST_MOVES else len(steps)
    unusual_step = _SPIKE_STEPS * mean_step * len(steps) / counted_steps
    return _spike_fault(values, steps, unusual_step)


def _stuck_fault(steps: Floats) -> str:
    samples = len(steps) + 1
    run_starts = np.r_[0, np.flatnonzero(steps) + 1]
    run_lengths = np.diff(run_starts, append=samples)
    longest = run_lengths.argmax()
    if run_lengths[longest] <= _STUCK * samples:
        return ""
    return f"stuck: it holds one value for {run_lengths[longest]} samples, from sample {run_starts[longest] + 1} on"


def _spike_fault(values: Floats, steps: Floats, unusual_step: float) -> str:
    largest_step = steps.max()
    if largest_step <= unusual_step:
        return ""  # as most records do, which spares them the deviation
    limit = max(unusual_step, float(values.std()))
    if largest_step <= limit:
        return ""
    jumps = np.flatnonzero(steps > limit)
    suspects = np.r_[jumps, jumps + 1]
    padded = np.pad(values, _WIDEST_SPIKE, "reflect")
    window = np.arange(2 * _WIDEST_SPIKE + 1)
    neighbourhoods = padded[suspects[:, None] + window]
    apart = np.abs(values[suspects] - np.median(neighbourhoods, axis=1))
    if apart.max() <= limit:
        return ""
    return f"spike: at sample {suspects[apart.argmax()] + 1}"


def record_statistics(signal: ArrayLike, m: float, seconds: float) -> Any:
    """The five statistics of one record of a channel.

    Args:
        signal: The record's samples in any unit, or a DataFrame with a column for each channel.
        m: The Wöhler exponent.
        seconds: The record's length, in seconds.

    Returns:
        An array of the mean, the standard deviation (over n), the least and the greatest value, and the 1 Hz
        damage equivalent range. A DataFrame gives a DataFrame with a row for each channel, and the columns
        `mean`, `std`, `min`, `max` and `del`.

    Raises:
        InputError: If a sample is not finite.
    """
    if is_frame(signal):
        rows = []
        for name, column in signal.items():
            with concerning(f"channel '{name}'"):
                rows.append(record_statistics(column, m, seconds))
        return pd.DataFrame(rows, signal.columns, list(STATISTICS))
    values = np.asarray(signal, float)
    load = damage_equivalent_load(values, m, seconds, threads=1)
    return np.array([values.mean(), values.std(), values.min(), values.max(), load])
