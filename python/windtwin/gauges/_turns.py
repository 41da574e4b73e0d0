"""Cable-untwisting turns: the parked nacelle's own weight sweeps a known moment round the tower.

Over a turn, a gauge reads level + Re(swing · exp(−i ψ)), where ψ is the nacelle's direction. The level is the
gauge's zero, and the complex swing holds its gain and its bearing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin._types import Floats

# What counts as a turn. These were chosen by trial.
_LEAST_DEG = 300.0  # enough of a circle to tell a level from a swing
_SLOWEST_DEG_S = 0.05  # about a tenth of a yaw drive's usual rate
_LONGEST_STEP_S = 60  # a longer step between samples ends a turn
_RATE_REACH_S = 10.0  # the rate is taken over this time to each side, which smooths a coarse encoder
_LEAST_SAMPLES_IN_ALL = 20
_LEAST_SAMPLES_A_TURN = 12
_LEAST_KNOWN_SHARE = 0.8  # of a turn's samples, for a gauge to be fitted in it


def seconds(times: pd.Series[pd.Timestamp]) -> Floats:
    """Time stamps as seconds since 1970."""
    epoch = pd.Timestamp(0, tz=times.dt.tz)
    return np.asarray((times - epoch).dt.total_seconds())


def _split_where(indices: NDArray[np.intp], breaks: NDArray[np.generic]) -> list[NDArray[np.intp]]:
    """`breaks` has an entry for each pair of neighbours, which is not zero where they part."""
    return np.split(indices, np.flatnonzero(breaks) + 1)


def _steady_stretches(time: Floats, angle: Floats, step_s: float) -> Iterator[NDArray[np.intp]]:
    """The indices of each unbroken stretch in which the nacelle keeps turning one way."""
    reach = max(_RATE_REACH_S, step_s)
    gaps = np.diff(time) > _LONGEST_STEP_S
    for run in _split_where(np.arange(len(time)), gaps):
        ahead = np.interp(time[run] + reach, time[run], angle[run])
        behind = np.interp(time[run] - reach, time[run], angle[run])
        rate = (ahead - behind) / (2 * reach)
        sense = np.where(np.abs(rate) > _SLOWEST_DEG_S, np.sign(rate), 0)
        for stretch in _split_where(run, np.diff(sense)):
            if sense[stretch[0] - run[0]] != 0:
                yield stretch


def find_turns(samples: pd.DataFrame) -> list[pd.DataFrame]:
    """Find the stretches of fast samples in which the nacelle turns steadily through 300° or more.

    Args:
        samples: A table with `time` as time stamps at most a minute apart, and `nacelle_direction_deg`.

    Returns:
        The rows of each turn, with all their columns, in order of time.
    """
    samples = samples.dropna(subset=["time", "nacelle_direction_deg"]).sort_values("time")
    if len(samples) < _LEAST_SAMPLES_IN_ALL:
        return []
    time = seconds(samples["time"])
    step_s = float(np.median(np.diff(time)))
    if step_s > _LONGEST_STEP_S:
        return []
    angle = np.unwrap(samples["nacelle_direction_deg"].to_numpy(float), period=360)
    turns = []
    for stretch in _steady_stretches(time, angle, step_s):
        swept_deg = abs(angle[stretch[-1]] - angle[stretch[0]])
        if len(stretch) >= _LEAST_SAMPLES_A_TURN and swept_deg >= _LEAST_DEG:
            turns.append(samples.iloc[stretch])
    return turns


def fit_turns(turns: Sequence[pd.DataFrame], columns: Sequence[str]) -> tuple[Floats, NDArray[np.complex128]]:
    """The levels and the swings, by turn and gauge. They are NaN where a gauge lacks too much of a turn."""
    fits = np.full((3, len(turns), len(columns)), np.nan)
    for row, turn in enumerate(turns):
        angle = np.radians(turn["nacelle_direction_deg"].to_numpy(float))
        design = np.column_stack([np.ones(len(angle)), np.cos(angle), np.sin(angle)])
        for column, name in enumerate(columns):
            values = turn[name].to_numpy(float)
            known = np.isfinite(values)
            if known.mean() > _LEAST_KNOWN_SHARE:
                solution, *_ = np.linalg.lstsq(design[known], values[known], rcond=None)
                fits[:, row, column] = solution
    levels, cosines, sines = fits
    return levels, cosines + 1j * sines
