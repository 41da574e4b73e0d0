"""Ten-minute records: cut from a series, screened, and reduced to statistics."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.fatigue import damage_equivalent_load

STATISTICS = ("mean", "std", "min", "max", "del")
_SHORTEST = 0.95  # of a record's length
_STUCK = 0.1  # of a record, spent at one value
_WIDEST_SPIKE = 5  # samples


def cut_records(time_s: ArrayLike, record_s: float = 600.0) -> list[tuple[slice, str]]:
    """Each record's samples, and what is wrong with its time base, or "".

    Records are counted from the first sample. A series within 5 % of one record's length is taken whole.
    """
    time = np.asarray(time_s, float)
    if time.ndim != 1 or len(time) < 2 or not (np.diff(time) > 0).all() or not 0 < record_s < np.inf:
        raise InputError("records need a positive length, and at least two increasing times")
    time = time - time[0]
    step = float(np.median(np.diff(time)))
    whole = time[-1] <= record_s / _SHORTEST
    numbers = np.zeros(len(time)) if whole else (time + step / 4) // record_s
    edges = np.r_[0, np.flatnonzero(np.diff(numbers)) + 1, len(time)].tolist()
    records = []
    for first, last in zip(edges, edges[1:], strict=False):  # noqa: RUF007
        steps, fault = np.diff(time[first:last]), ""
        if steps.size and steps.max() > 1.9 * step:
            at = time[first + steps.argmax()] - time[first]
            fault = f"gap: no rows for {steps.max():.3g} s, from {at:.1f} s on"
        elif (last - first) * step < _SHORTEST * record_s:
            fault = f"short: it lasts {(last - first) * step:.4g} s, not {record_s:g} s"
        if last - first > 1 or last < len(time):  # a last sample only closes the record before it
            records.append((slice(first, last), fault))
    return records


def find_fault(signal: ArrayLike, *, may_hold: bool = False) -> str:
    """Why one record of a channel cannot be trusted: "gap: …", "stuck: …" or "spike: …"; else "".

    A channel that `may_hold` rests at a limit in normal running, as pitch does. A spike leaves its
    neighbours by more than the record's deviation and twelve usual steps, and is back within five samples.
    """
    values = np.asarray(signal, float)
    if values.ndim != 1 or len(values) < 2:
        raise InputError("a record is a list of at least two samples")
    steps = np.abs(np.diff(values))
    usual = steps.mean()
    if not np.isfinite(usual):
        missing = ~np.isfinite(values)
        return f"gap: {missing.sum()} samples are missing, from sample {missing.argmax() + 1} on"
    moving = np.count_nonzero(steps)
    if not may_hold and moving < (1 - _STUCK) * len(steps):
        changes = np.r_[-1, np.flatnonzero(steps), len(steps)]
        if (held := np.diff(changes)).max() > _STUCK * len(values):
            return f"stuck: it holds one value for {held.max()} samples, from sample {changes[held.argmax()] + 2} on"
    # A coarse or slowly updated sensor moves seldom, so its usual step is that of its moves.
    limit = 12 * usual * len(steps) / (moving if moving > 20 else len(steps))
    if steps.max() <= limit or steps.max() <= (limit := max(limit, values.std())):
        return ""
    jumps = np.flatnonzero(steps > limit)
    places = np.r_[jumps, jumps + 1]
    around = np.pad(values, _WIDEST_SPIKE, "reflect")[places[:, None] + np.arange(2 * _WIDEST_SPIKE + 1)]
    apart = np.abs(values[places] - np.median(around, axis=1))
    return f"spike: at sample {places[apart.argmax()] + 1}" if apart.max() > limit else ""


def record_statistics(signal: ArrayLike, m: float, seconds: float) -> Floats:
    """The mean, deviation (over n), least and greatest value, and the 1 Hz damage equivalent range."""
    values = np.asarray(signal, float)
    load = damage_equivalent_load(values, m, seconds, threads=1)
    return np.array([values.mean(), values.std(), values.min(), values.max(), load])
