"""Cable-untwisting turns: the parked nacelle's own weight sweeps a known moment round the tower."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from windtwin._types import Floats

_SLOWEST_DEG_S = 0.05
_LEAST_DEG = 300.0


def seconds(times: pd.Series[pd.Timestamp]) -> Floats:
    return np.asarray((times - pd.Timestamp(0, tz=times.dt.tz)).dt.total_seconds())


def find_turns(samples: pd.DataFrame) -> list[pd.DataFrame]:
    """The stretches of fast samples in which `nacelle_direction_deg` goes steadily through 300° or more."""
    samples = samples.dropna(subset=["time", "nacelle_direction_deg"]).sort_values("time")
    if len(samples) < 20:
        return []
    time, angle = (
        seconds(samples["time"]),
        np.unwrap(samples["nacelle_direction_deg"].to_numpy(float), period=360),
    )
    step = float(np.median(np.diff(time)))
    turns = []
    for run in np.split(np.arange(len(time)), np.flatnonzero(np.diff(time) > 60) + 1) if step <= 60 else ():
        t, reach = time[run], max(10.0, step)
        rate = (np.interp(t + reach, t, angle[run]) - np.interp(t - reach, t, angle[run])) / (2 * reach)
        sense = np.sign(rate) * (np.abs(rate) > _SLOWEST_DEG_S)
        for part in np.split(run, np.flatnonzero(np.diff(sense)) + 1):
            if (
                len(part) >= 12
                and abs(angle[part[-1]] - angle[part[0]]) >= _LEAST_DEG
                and sense[part[0] - run[0]]
            ):
                turns.append(samples.iloc[part])
    return turns


def fit_turn(turn: pd.DataFrame, columns: Sequence[str]) -> tuple[Floats, np.typing.NDArray[np.complex128]]:
    """Each gauge's level, and its swing s: it reads level + Re(s · exp(−i · direction))."""
    angle = np.radians(turn["nacelle_direction_deg"].to_numpy(float))
    design = np.c_[np.ones(len(angle)), np.cos(angle), np.sin(angle)]
    fits = np.full((3, len(columns)), np.nan)
    for k, name in enumerate(columns):
        values = turn[name].to_numpy(float)
        if (known := np.isfinite(values)).mean() > 0.8:
            fits[:, k] = np.linalg.lstsq(design[known], values[known], rcond=None)[0]
    return fits[0], fits[1] + 1j * fits[2]
