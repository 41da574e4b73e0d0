"""Damage equivalent loads of many files: the work of `windtwin fatigue`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from windtwin import _units
from windtwin._display import Brief
from windtwin._errors import InputError
from windtwin._types import FilePath, Floats
from windtwin.fatigue._loads import DamageCounter, damage_equivalent_load
from windtwin.fatigue._options import Gaps, Goodman, Residue, stretches
from windtwin.fatigue._reading import Channel, first_units, read_channels

if TYPE_CHECKING:
    import pandas as pd


class FileLoad(NamedTuple):
    """The damage equivalent load of one channel of a file, for one exponent.

    Attributes:
        file: The file, as it was named.
        channel: The channel's name.
        m: The Wöhler exponent.
        n_eq: The number of equivalent cycles.
        load: The damage equivalent range, in `unit`.
        unit: The channel's unit in the first file that has it.
        flag: "stuck" if the channel never changes, and else "".
    """

    file: str
    channel: str
    m: float
    n_eq: float
    load: float
    unit: str
    flag: str


Results = list[FileLoad | InputError]


@dataclass(frozen=True, kw_only=True, repr=False)
class FileCounter(Brief):
    """Counts the channels of time series files, in any format that `io.read_record` reads.

    Each worker holds one file at a time. A channel keeps the unit that it has in the first file.

    Attributes:
        channels: The names of the channels to count; none for all.
        m: The Wöhler exponents.
        n_eq: The number of equivalent cycles. None takes the seconds counted, for a 1 Hz load.
        residue: How the ranges that never close are counted: as a "half" cycle each, closed as if the
            signal would "repeat", as a "full" cycle each, or not at all ("ignore").
        gate: Cycles of a smaller range are left out. It is in the signal's unit.
        goodman: A correction of each range for its mean, or None.
        gaps: What to do at missing samples: "refuse" the channel, "join" the rest, or "split" it there and
            count each unbroken run alone.
        skip_s: How much of the start of each file to leave out, in seconds.
        time: The time column of a table, where its name does not give it away.
        join: Whether to count the files, in order, as one signal, so that cycles slower than a file count.

    Raises:
        InputError: If an option is out of its range.
    """

    channels: Sequence[str] = ()
    m: Sequence[float] = (4.0,)
    n_eq: float | None = None
    residue: Residue = "half"
    gate: float = 0.0
    goodman: Goodman | None = None
    gaps: Gaps = "refuse"
    skip_s: float = 0.0
    time: str | None = None
    join: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.channels, str):
            object.__setattr__(self, "channels", [self.channels])
        object.__setattr__(self, "m", np.ravel(self.m).tolist())
        if self.n_eq is not None and not self.n_eq > 0:
            raise InputError("n_eq must be positive")
        if self.skip_s < 0:
            raise InputError("skip_s must not be negative")
        _new_counter(self)  # which refuses bad options once, and not for every file

    def each(
        self, files: FilePath | Iterable[FilePath], *, threads: int = 0, scheduler: str | None = None
    ) -> Iterator[list[FileLoad | InputError]]:
        """Count the files, and go on past any that is refused.

        Args:
            files: The files' paths.
            threads: How many files to work on at once; 0 for every core.
            scheduler: A Dask scheduler's address, to work on a cluster.

        Yields:
            For each file in turn, its loads, with an `InputError` in the place of a channel or a file that
            cannot be counted. With `join`, each file gives only its errors, and the loads follow the last.
        """
        if isinstance(files, str | os.PathLike):
            files = [files]
        names = [os.fspath(file) for file in files]
        count = _count_joined if self.join else _count_apart
        yield from count(self, names, threads, scheduler)

    def table(
        self, files: FilePath | Iterable[FilePath], *, threads: int = 0, scheduler: str | None = None
    ) -> pd.DataFrame:
        """Count the files into the table that `windtwin fatigue` prints.

        Args:
            files: The files' paths.
            threads: How many files to work on at once; 0 for every core.
            scheduler: A Dask scheduler's address, to work on a cluster.

        Returns:
            A row for each file, channel and exponent. Its columns are those of `FileLoad`, with the load
            under the name `del`.

        Raises:
            InputError: At the first channel or file that cannot be counted.
        """
        import pandas as pd

        loads = []
        for results in self.each(files, threads=threads, scheduler=scheduler):
            for result in results:
                if isinstance(result, InputError):
                    raise result
                loads.append(result)
        table = pd.DataFrame(loads, columns=list(FileLoad._fields))
        return table.rename(columns={"load": "del"})


def _new_counter(job: FileCounter) -> DamageCounter:
    return DamageCounter(job.m, residue=job.residue, gate=job.gate, goodman=job.goodman)


def _channel_error(file: str, channel: Channel, error: InputError) -> InputError:
    cause = str(error).removeprefix("channel 0: ")
    if cause.startswith("sample"):
        cause += "; --gaps join or --gaps split counts around gaps"
    return InputError(f"{file}: channel '{channel.name}': {cause}")


def _rows(job: FileCounter, file: str, channel: Channel | _Joined, loads: Floats, *, stuck: bool) -> Results:
    flag = "stuck" if stuck else ""
    rows: Results = []
    for m, load in zip(job.m, loads.tolist(), strict=True):
        rows.append(FileLoad(file, channel.name, m, channel.n_eq, load, channel.unit, flag))
    return rows


def _count_file(job: FileCounter, units: Mapping[str, str], file: str) -> Results:
    results: Results = []
    for channel in read_channels(job, units, file):
        try:
            loads = damage_equivalent_load(
                channel.values,
                job.m,
                channel.n_eq or 1.0,  # without a finite sample it is 0, and the samples are to be blamed
                residue=job.residue,
                gate=job.gate,
                goodman=job.goodman,
                gaps=job.gaps,
                threads=1,
            )
        except InputError as error:
            results.append(_channel_error(file, channel, error))
            continue
        stuck = loads[0] == 0 and np.nanmin(channel.values) == np.nanmax(channel.values)
        results += _rows(job, file, channel, loads, stuck=bool(stuck))
    return results


def _in_first_unit(result: FileLoad | InputError, units: dict[str, str]) -> FileLoad | InputError:
    """A channel that the first file lacks takes the unit in which it first appears, and `units` notes it."""
    if isinstance(result, InputError):
        return result
    unit = units.setdefault(result.channel, result.unit)
    if unit == result.unit:
        return result
    try:
        factor = _units.factor(result.unit, unit)
    except InputError as error:
        return InputError(f"{result.file}: channel '{result.channel}': {error}")
    return result._replace(load=result.load * factor, unit=unit)


def _count_apart(
    job: FileCounter, files: Sequence[str], threads: int, scheduler: str | None
) -> Iterator[Results]:
    from windtwin._parallel import keeping_refusals, parallel_map  # which counting an array never needs

    settled_units = first_units(job, files)
    work = keeping_refusals(partial(_count_file, job, settled_units))
    units = dict(settled_units)
    for results in parallel_map(work, files, threads, scheduler, kind="python"):
        if isinstance(results, InputError):
            yield [results]
        else:
            yield [_in_first_unit(result, units) for result in results]


@dataclass
class _Joined:
    """One channel's running count over the files so far."""

    name: str
    unit: str
    counter: DamageCounter
    n_eq: float = 0.0
    lowest: float = np.inf
    highest: float = -np.inf


def _join_channel(job: FileCounter, totals: dict[str, _Joined], channel: Channel) -> None:
    total = totals.get(channel.name)
    if total is None:
        total = _Joined(channel.name, channel.unit, _new_counter(job))
    (samples,) = stretches(channel.values, job.gaps)
    samples = samples * _units.factor(channel.unit, total.unit)
    _new_counter(job).add(samples)  # a fault must not reach the running count

    total.counter.add(samples)
    total.lowest = min(total.lowest, samples.min())
    total.highest = max(total.highest, samples.max())
    total.n_eq = job.n_eq or total.n_eq + channel.n_eq
    totals[channel.name] = total


def _count_joined(
    job: FileCounter, files: Sequence[str], threads: int, scheduler: str | None
) -> Iterator[Results]:
    from windtwin._parallel import keeping_refusals, parallel_map

    if job.gaps == "split":
        raise InputError("--join carries cycles across files, so it takes --gaps join, not split")
    read = keeping_refusals(partial(read_channels, job, first_units(job, files)))
    contents = parallel_map(read, files, threads, scheduler)
    totals: dict[str, _Joined] = {}
    for file, channels in zip(files, contents, strict=True):
        if isinstance(channels, InputError):
            yield [channels]
            continue
        errors: Results = []
        for channel in channels:
            try:
                _join_channel(job, totals, channel)
            except InputError as error:
                errors.append(_channel_error(file, channel, error))
        yield errors

    for total in totals.values():
        label = files[0] if len(files) == 1 else f"{files[0]} … {files[-1]}"
        loads = total.counter.equivalent_load(total.n_eq)
        yield _rows(job, label, total, loads, stuck=total.lowest == total.highest)
