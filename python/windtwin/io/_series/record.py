"""Channels against time, whatever file they came from."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from windtwin import _units
from windtwin._errors import InputError, concerning, suggestion
from windtwin._types import Floats

MAX_VALUES = 400_000_000  # read from one file at once


def check_value_count(count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(
            f"more than {MAX_VALUES:,} values are to be read at once; split the file (`fatigue --join` counts the parts as one)"
        )


def _loosely(name: str) -> str:
    return re.sub(r"[\s_]", "", name.casefold()).replace("[", "(").replace("]", ")")


class Record:
    """A file's channels. They are decoded when asked for, as doubles.

    `names` are unique: a name that the file repeats is followed by "#" and its column's number, counted
    from 1 with time as the first. That number alone, as "#3" or "3", also names a channel.
    """

    def __init__(
        self,
        path: Path,
        names: Sequence[str],
        units: Sequence[str],
        time: Callable[[], Floats],
        load: Callable[[list[int]], Sequence[Floats]],
        *,
        stamps_close_steps: bool = False,
    ) -> None:
        self.path, self.units = path, list(units)
        self._stated, self._time, self._load = list(names), time, load
        self._stamps_close_steps = stamps_close_steps
        self._text_columns: list[str] = []  # of a table, which are no channels
        self.names = self._stated
        if len(set(names)) < len(names):
            counts = Counter(names)
            self.names = [f"{name}#{k + 2}" if counts[name] > 1 else name for k, name in enumerate(names)]

    @cached_property
    def time_s(self) -> Floats:
        with concerning(self.path):
            time = self._time()
            if np.isnan(time).any():
                raise InputError(f"its time is missing at sample {np.isnan(time).argmax() + 1}")
            if (bad := ~(np.diff(time) > 0)).any():
                raise InputError(f"its time does not increase at sample {np.argmax(bad) + 1}")
        return time

    @property
    def duration_s(self) -> float:
        """From the first sample to the last; HAWC2's first sample ends a step, which counts too."""
        time = self.time_s
        if len(time) < 2:
            raise InputError(f"{self.path}: it holds {len(time)} samples, and at least two are needed")
        return float(time[-1] - time[0] + (time[1] - time[0]) * self._stamps_close_steps)

    def matching(self, name: str) -> list[str]:
        """The names of all the channels that answer to `name`: exactly, else in any case, else by number."""
        if name in self.names:
            return [name]

        channels = list(zip(self.names, self._stated, self.units, strict=True))
        found = [unique for unique, stated, _ in channels if stated == name] or [
            unique
            for unique, stated, unit in channels
            if _loosely(name) in (_loosely(unique), _loosely(stated), _loosely(f"{stated} ({unit})"))
        ]
        number = name.strip().removeprefix("#")
        return found or (self.names[int(number) - 2 :][:1] if number.isdecimal() and int(number) >= 2 else [])

    def __contains__(self, name: str) -> bool:
        return bool(self.matching(name))

    def _index(self, name: str) -> int:
        found = self.matching(name)
        if not found and _loosely(name) in map(_loosely, self._text_columns):
            raise InputError(f"{self.path}: most cells of the column '{name}' are no plain numbers")
        if not found:
            raise InputError(f"{self.path}: there is no channel '{name}'; {suggestion(name, self.names)}")
        if len(found) > 1:
            raise InputError(
                f"{self.path}: several channels answer to '{name}'; name one of {', '.join(found[:8])}"
            )
        return self.names.index(found[0])

    def resolve(self, name: str) -> str:
        """The one entry of `names` that answers to `name`."""
        return self.names[self._index(name)]

    def unit(self, name: str) -> str:
        """As the file spells it, or "" if it states none."""
        return self.units[self._index(name)]

    def read(self, names: Sequence[str]) -> list[Floats]:
        """Several channels in one pass over the file."""
        indices = [self._index(name) for name in names]
        with concerning(self.path):
            return [np.asarray(values, dtype=float) for values in self._load(indices)]

    def __getitem__(self, name: str) -> Floats:
        return self.read([name])[0]

    def converted(self, name: str, unit: str) -> Floats:
        """A channel in the given unit. It is an error if the file states none, or one of another kind."""
        stated = self.unit(name)
        with concerning(f"{self.path}: channel '{name}'"):
            factor = _units.factor(stated, unit)
        return self[name] * factor
