"""A load campaign's records, reduced as they are read: one file a worker is in memory."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from windtwin import _units
from windtwin._errors import InputError, concerning
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.validate import channels, conditions
from windtwin._pipeline.stages.validate.settings import Channel, Source, Validation
from windtwin._types import Floats
from windtwin.io import Clock, Record, read_record
from windtwin.validation import cut_records, find_fault, power_spectra, record_statistics
from windtwin.validation._records import STATISTICS

MEASURED = "measured"
Dropped = tuple[str, str, str, str]  # source, record, channel ("" for all) and reason


@dataclass(eq=False)
class Summary:
    """One record of one source. A channel that is dropped is NaN."""

    name: str
    file: str
    statistics: Floats  # by channel
    spectra: Floats | None = None
    start_s: float = np.nan
    seconds: float = np.nan
    means: dict[str, float] = field(default_factory=dict)  # of the measured wind and conditions


def section(context: Context) -> Validation:
    return context.project.need(context.project.validation, "[validation]")


def may_hold(channel: Channel, unit: str) -> bool:
    limited = _units.kind_of(unit) in ("angle", "turning", "power")
    return limited if channel.may_hold is None else channel.may_hold


def frequencies(settings: Validation) -> Floats:
    step = 3 / settings.record_s  # five windows, each half over the last
    return np.asarray(step * np.arange(max(round(settings.max_frequency_hz / step), 8) + 1), float)


def source_files(context: Context, name: str, source: Source) -> list[Path]:
    key = "[validation] measured" if name == MEASURED else f"[validation.simulated] {name}"
    paths = context.project.files(source.files or [], key)
    context.project.require_distinct_stems(paths, key)
    return paths


@dataclass(frozen=True)
class Reducer:
    settings: Validation
    source: str
    reader: channels.Reader
    time: str | None
    clock: Clock
    units: Mapping[str, str]  # of the channels, in their order
    extras: Mapping[str, str]  # the wind and conditions, with their units

    def _open(self, path: Path) -> Record:
        return read_record(path, time=self.time, clock=self.clock)

    def _summary(
        self, name: str, record: Record, signals: Mapping[str, Floats], rows: slice, dropped: list[Dropped]
    ) -> Summary:
        time, screened = record.time_s[rows], self.settings.screen and self.source == MEASURED
        step = float(time[-1] - time[0]) / (len(time) - 1)
        seconds = record.duration_s if len(time) == len(record.time_s) else step * len(time)
        grid = frequencies(self.settings)
        statistics = np.full((len(self.units), len(STATISTICS)), np.nan)
        spectra = np.full((len(self.units), len(grid)), np.nan)
        sound: dict[int, Floats] = {}
        for k, channel in enumerate(self.settings.channels):
            if channel.column not in signals:
                dropped.append((self.source, name, channel.column, "absent: the file has no such channel"))
                continue
            values = signals[channel.column][rows]
            holds = may_hold(channel, self.units[channel.column])
            if (screened or not np.isfinite(values).all()) and (fault := find_fault(values, may_hold=holds)):
                dropped.append((self.source, name, channel.column, fault))
                continue
            statistics[k] = record_statistics(values, channel.wohler_exponent, seconds)
            sound[k] = values
        if sound:
            spectra[list(sound)] = power_spectra(list(sound.values()), step, grid)
        return Summary(name, record.path.name, statistics, spectra, float(time[0]), seconds)

    def _signals(self, record: Record) -> dict[str, Floats]:
        present = {name: unit for name, unit in self.units.items() if self.reader.has(record, name)}
        return self.reader.converted(record, present, self.source)

    def _parts(self, record: Record) -> list[tuple[str, slice, str]]:
        time = record.time_s
        with concerning(record.path):
            parts = cut_records(time, self.settings.record_s)
        numbers = [round((time[rows.start] - time[0]) / self.settings.record_s - 0.49) for rows, _ in parts]
        stem = record.path.stem
        return [
            (stem if len(parts) == 1 else f"{stem}_{n:03d}", *part)
            for n, part in zip(numbers, parts, strict=True)
        ]

    def measured(self, path: Path) -> tuple[list[Summary], list[Dropped]]:
        record, wind = self._open(path), self.settings.wind
        names = [name for name in self.extras if name == wind or self.reader.has(record, name)]
        signals, extras = (
            self._signals(record),
            dict(zip(names, self.reader.read(record, names), strict=True)),
        )
        summaries: list[Summary] = []
        dropped: list[Dropped] = []
        for name, rows, fault in self._parts(record):
            speeds = conditions.converted(extras[wind], "m/s", f"{path}: channel '{wind}'")[rows]
            if not fault and (self.settings.screen or not np.isfinite(speeds).all()):
                fault = (fault := find_fault(speeds)) and fault.replace(":", " in the wind:", 1)
            if fault := fault or ("" if speeds.mean() > 0 else "calm: its mean wind is not positive"):
                dropped.append((self.source, name, "", fault))
                continue
            summaries.append(self._summary(name, record, signals, rows, dropped))
            summaries[-1].means = {conditions.WIND_STD: float(speeds.std())} | {
                key: conditions.mean(
                    conditions.converted((values[rows], unit), self.extras[key], f"{path}: channel '{key}'"),
                    self.extras[key],
                )
                for key, (values, unit) in extras.items()
            }
        return summaries, dropped

    def simulated(self, job: tuple[Path, str | None]) -> tuple[list[Summary], list[Dropped]]:
        """A file that stands for one record gives its end, after any transient; any other is cut as the measured are."""
        record, name = self._open(job[0]), job[1]
        signals, time = self._signals(record), record.time_s
        parts = self._parts(record)
        if name is not None and len(parts) > 1:
            first = int(np.searchsorted(time, time[-1] - self.settings.record_s + 1e-6))
            parts = [
                ("", slice(first, len(time)), cut_records(time[first - 1 :], self.settings.record_s)[0][1])
            ]
        dropped = [(self.source, name or own, "", fault) for own, _, fault in parts if fault]
        return [
            self._summary(name or own, record, signals, rows, dropped)
            for own, rows, fault in parts
            if not fault
        ], dropped


def reducer(
    context: Context, name: str, source: Source, units: Mapping[str, str], extras: Mapping[str, str]
) -> Reducer:
    settings = section(context)
    rules = [channels.settled(context.project, rule) for rule in settings.derived]
    reader = channels.Reader(source.channels, rules, name == MEASURED)
    time = source.time or (settings.time if name == MEASURED else None)
    return Reducer(settings, name, reader, time, sources.clock_of(context, settings), units, extras)


def first_units(work: Reducer, paths: Iterable[Path], names: Sequence[str]) -> list[str]:
    """From the first file that has all the names. A name that none has is a slip, not a faulty record."""
    faults = []
    for path in paths:
        try:
            return [unit for _, unit in work.reader.read(work._open(path), names)]
        except InputError as error:
            faults.append(error)
        if len(faults) == 20:
            break
    raise faults[0]
