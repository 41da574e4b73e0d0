"""Damage equivalent loads of many files: the work of `windtwin fatigue`."""

from __future__ import annotations

import glob
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from windtwin import _units
from windtwin._errors import InputError, concerning
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._types import Floats
from windtwin.fatigue._counting import (
    DamageCounter,
    Gaps,
    Goodman,
    Residue,
    damage_equivalent_load,
    stretches,
)
from windtwin.io._series.record import Record
from windtwin.io._series.records import read_record

COLUMNS = ("file", "channel", "m", "n_eq", "del", "unit", "flag")
Row = tuple[str, str, float, float, float, str, str]


@dataclass(frozen=True, kw_only=True)
class Job:
    channels: Sequence[str]  # none for all
    exponents: Sequence[float]
    n_eq: float | None = None  # else the seconds counted
    residue: Residue = "half"
    gate: float = 0.0
    goodman: Goodman | None = None
    gaps: Gaps = "refuse"
    skip_s: float = 0.0
    time: str | None = None
    units: dict[str, str] = field(default_factory=dict)  # by channel: that of the first file that has it

    def counter(self) -> DamageCounter:
        return DamageCounter(self.exponents, residue=self.residue, gate=self.gate, goodman=self.goodman)


@dataclass(frozen=True)
class _Channel:
    name: str
    unit: str
    values: Floats
    n_eq: float


def expand(patterns: Iterable[str]) -> list[str]:
    """Globs expanded, for shells that do not. A pattern that matches nothing stays, to be reported as missing."""
    return [
        name
        for p in patterns
        for name in ([p] if Path(p).exists() else sorted(glob.glob(p, recursive=True)) or [p])
    ]


def _names(record: Record, job: Job) -> list[str]:
    wanted = [
        found
        for name in job.channels
        for found in record.matching(name) or [record.names[record._index(name)]]
    ]
    return list(dict.fromkeys(wanted)) or record.names


def _load(job: Job, file: str) -> list[_Channel]:
    record = read_record(file, time=job.time)
    names = _names(record, job)
    if not names:
        raise InputError(f"{file}: it holds no channels")
    first, seconds = 0, job.n_eq or record.duration_s
    if job.skip_s:
        first = int(np.searchsorted(record.time_s, record.time_s[0] + job.skip_s - 1e-9))
        if first >= len(record.time_s) - 1:
            raise InputError(
                f"{file}: it lasts {record.duration_s:g} s, and {job.skip_s:g} s are to be skipped"
            )
        seconds = job.n_eq or float(record.time_s[-1] - record.time_s[first])
    if not job.n_eq:
        seconds -= _time_in_gaps(record, first, job.gaps)
    channels = []
    for name, values in zip(names, record.read(names), strict=True):
        stated, counted = record.unit(name), seconds
        unit = job.units.get(name, stated)
        with concerning(f"{file}: channel '{name}'"):
            values = values[first:] if unit == stated else values[first:] * _units.factor(stated, unit)
        if job.gaps != "refuse" and not job.n_eq:
            counted *= float(np.isfinite(values).mean())
        channels.append(_Channel(name, unit, values, counted))
    return channels


def _time_in_gaps(record: Record, first: int, gaps: Gaps) -> float:
    """Rows that are absent are a gap too: their time must not dilute the load."""
    steps = np.diff(record.time_s[first:])
    if steps.max() < 1.5 * steps.mean():
        return 0.0
    usual = np.median(steps)
    if not (long := steps > 10 * usual).any():
        return 0.0
    if gaps != "join":
        at = record.time_s[first + np.argmax(long)]
        raise InputError(f"{record.path}: rows are missing after {at:g} s; use --gaps join, or give --n-eq")
    return float(np.sum(steps[long] - usual))


def _rows(file: str, channel: _Channel, job: Job, loads: Floats, stuck: bool) -> list[Row]:
    flag = "stuck" if stuck else ""
    return [
        (file, channel.name, m, channel.n_eq, load, channel.unit, flag)
        for m, load in zip(job.exponents, loads.tolist(), strict=True)
    ]


def _count(job: Job, file: str) -> list[Row | InputError]:
    rows: list[Row | InputError] = []
    for channel in _load(job, file):
        try:
            loads = damage_equivalent_load(
                channel.values,
                job.exponents,
                channel.n_eq or 1.0,
                residue=job.residue,
                gate=job.gate,
                goodman=job.goodman,
                gaps=job.gaps,
                threads=1,
            )
        except InputError as error:
            rows.append(_channel_error(file, channel, error))
            continue
        stuck = loads[0] == 0 and np.nanmin(channel.values) == np.nanmax(channel.values)
        rows += _rows(file, channel, job, loads, bool(stuck))
    return rows


def _channel_error(file: str, channel: _Channel, error: InputError) -> InputError:
    cause = str(error).removeprefix("channel 0: ")
    hint = "; --gaps join or --gaps split counts around gaps" if cause.startswith("sample") else ""
    return InputError(f"{file}: channel '{channel.name}': {cause}{hint}")


def _with_units(job: Job, files: Sequence[str]) -> Job:
    """Gates and ultimate loads are in these units too, so they are settled before any counting."""
    for file in files[: len(files) - 1]:
        try:
            record = read_record(file, time=job.time)
            return replace(job, units={name: record.unit(name) for name in _names(record, job)})
        except InputError:
            continue  # it is reported in its turn
    return job


def count_files(
    job: Job, files: Sequence[str], threads: int = 0, scheduler: str | None = None
) -> Iterator[list[Row | InputError]]:
    """Each file's rows and refusals. A channel has one unit throughout: the first that it came in."""
    job = _with_units(job, files)
    units = dict(job.units)

    def in_one_unit(row: Row | InputError) -> Row | InputError:
        if isinstance(row, InputError) or (unit := units.setdefault(row[1], row[5])) == row[5]:
            return row
        try:
            return (*row[:4], row[4] * _units.factor(row[5], unit), unit, row[6])
        except InputError as error:
            return InputError(f"{row[0]}: channel '{row[1]}': {error}")

    for result in parallel_map(
        keeping_refusals(partial(_count, job)), files, threads, scheduler, kind="python"
    ):
        yield [result] if isinstance(result, InputError) else [in_one_unit(row) for row in result]


def join_files(
    job: Job, files: Sequence[str], threads: int = 0, scheduler: str | None = None
) -> Iterator[list[Row | InputError]]:
    """The files as one signal, so that cycles slower than a file count. Rows come with the last file."""
    if job.gaps == "split":
        raise InputError("--join carries cycles across files, so it takes --gaps join, not split")
    job = _with_units(job, files)
    counters: dict[str, DamageCounter] = {}
    totals: dict[str, _Channel] = {}  # with the lowest and highest value as its values
    for file, result in zip(
        files, parallel_map(keeping_refusals(partial(_load, job)), files, threads, scheduler), strict=True
    ):
        faults: list[Row | InputError] = [result] if isinstance(result, InputError) else []
        for channel in [] if isinstance(result, InputError) else result:
            before = totals.get(channel.name, replace(channel, values=np.empty(0), n_eq=0.0))
            try:
                values = stretches(channel.values, job.gaps)[0] * _units.factor(channel.unit, before.unit)
                job.counter().add(values)  # a fault must not reach the running count
            except InputError as error:
                faults.append(_channel_error(file, channel, error))
                continue
            counters.setdefault(channel.name, job.counter()).add(values)
            seen = np.r_[before.values, values.min(), values.max()]
            n_eq = job.n_eq or before.n_eq + channel.n_eq
            totals[channel.name] = replace(before, values=np.array([seen.min(), seen.max()]), n_eq=n_eq)
        yield faults
    label = files[0] if len(files) == 1 else f"{files[0]} … {files[-1]}"
    for name, total in totals.items():
        yield [
            *_rows(label, total, job, counters[name].equivalent_load(total.n_eq), np.ptp(total.values) == 0)
        ]
