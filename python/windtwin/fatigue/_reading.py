"""A file's channels, ready to be counted: in one unit, and each with the time that it covers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from windtwin import _units, io
from windtwin._errors import InputError, concerning
from windtwin._types import Floats

if TYPE_CHECKING:
    from windtwin.fatigue._files import FileCounter

_TIME_ROUNDING_S = 1e-9  # so that the sample at the end of the skipped time is kept
_EVEN_STEPS = 1.5  # of the mean time step; with no step this long, the search for gaps is spared
_SHORTEST_GAP = 10  # usual time steps; chosen so that a logger's jitter or a lost sample is no gap


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str
    values: Floats
    n_eq: float


def first_units(job: FileCounter, files: Sequence[str]) -> dict[str, str]:
    """The units in the first file that can be read, by channel.

    Gates and ultimate loads are in these units too, so they are settled before any counting. The last file
    need not be opened for it, since it has its own units unless an earlier one sets them.
    """
    for file in files[:-1]:
        try:
            record = io.read_record(file, time=job.time)
            return {name: record.unit(name) for name in _chosen_names(job, record)}
        except InputError:
            continue  # it is reported in its turn
    return {}


def read_channels(job: FileCounter, units: Mapping[str, str], file: str) -> list[Channel]:
    """The job's channels of a file. Those in `units` are converted, and the others keep their own."""
    record = io.read_record(file, time=job.time)
    names = _chosen_names(job, record)
    if not names:
        raise InputError(f"{file}: it holds no channels")
    first, n_eq = _counted_span(job, record, file)

    channels = []
    for name, all_values in zip(names, record.read(names), strict=True):
        values = all_values[first:]
        stated = record.unit(name)
        unit = units.get(name, stated)
        if unit != stated:
            with concerning(f"{file}: channel '{name}'"):
                values = values * _units.factor(stated, unit)
        share_counted = 1.0
        if job.gaps != "refuse" and job.n_eq is None:
            share_counted = float(np.isfinite(values).mean())
        channels.append(Channel(name, unit, values, n_eq * share_counted))
    return channels


def _chosen_names(job: FileCounter, record: io.Record) -> list[str]:
    names = []
    for name in job.channels:
        matches = record.matching(name)
        if not matches:
            record.resolve(name)  # which refuses the name, and suggests another
        names += matches
    if not names:
        return record.names
    return list(dict.fromkeys(names))


def _counted_span(job: FileCounter, record: io.Record, file: str) -> tuple[int, float]:
    """The first sample to count, and the equivalent cycles from there on."""
    first = 0
    if job.skip_s:
        time = record.time_s
        duration_s = record.duration_s
        first = int(np.searchsorted(time, time[0] + job.skip_s - _TIME_ROUNDING_S))
        if first >= len(time) - 1:
            raise InputError(f"{file}: it lasts {duration_s:g} s, and {job.skip_s:g} s are to be skipped")
    if job.n_eq is not None:
        return first, job.n_eq
    seconds = float(record.time_s[-1] - record.time_s[first]) if job.skip_s else record.duration_s
    return first, seconds - _seconds_in_gaps(job, record, first)


def _seconds_in_gaps(job: FileCounter, record: io.Record, first: int) -> float:
    """Rows that are absent are a gap too: their time must not dilute the load."""
    time = record.time_s[first:]
    steps = np.diff(time)
    if steps.max() < _EVEN_STEPS * steps.mean():
        return 0.0
    usual_step = np.median(steps)
    is_gap = steps > _SHORTEST_GAP * usual_step
    if not is_gap.any():
        return 0.0
    if job.gaps != "join":
        start_s = time[is_gap.argmax()]
        raise InputError(
            f"{record.path}: rows are missing after {start_s:g} s; use --gaps join, or give --n-eq"
        )
    return float(np.sum(steps[is_gap] - usual_step))
