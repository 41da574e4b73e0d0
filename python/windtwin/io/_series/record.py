"""Channels against time, whatever file they came from."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from windtwin import _units
from windtwin._display import stacked_axes, summary
from windtwin._errors import InputError, concerning, suggestion
from windtwin._types import Floats
from windtwin._words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FIRST_CHANNEL_NUMBER = 2  # Columns are numbered from 1, and time is the first.
_PLOTTED_CHANNELS = 4  # where none are named
_LISTED_CHANNELS = 8  # in a message


def _loosely(name: str) -> str:
    """A name without its case, its blanks and underscores, and the shape of its brackets."""
    joined = re.sub(r"[\s_]", "", name.casefold())
    return joined.replace("[", "(").replace("]", ")")


def _made_unique(names: Sequence[str]) -> list[str]:
    unique = list(names)
    if len(set(names)) == len(names):
        return unique
    counts = Counter(names)
    for index, name in enumerate(names):
        if counts[name] > 1:
            unique[index] = f"{name}#{index + FIRST_CHANNEL_NUMBER}"
    return unique


class Record:
    """A file's channels against time, as `read_record` opens them. They are decoded when asked for, as doubles.

    A channel's name may differ from the file's in case and spacing, and may be followed by its unit in brackets.
    Its column's number, as "#3" or "3", names it too; that is counted from 1, with time as the first column.
    `name in record` tells whether any channel answers to a name.

    Args:
        path: The file.
        names: The channels' names, without time.
        units: Each channel's unit, or "" where none is stated.
        time: A function that gives the samples' times, in s.
        load: A function that gives the channels at some indices of `names`.
        stamps_close_steps: Whether each time is the end of a step, as in HAWC2. The record then starts one step
            before its first sample.
        text_columns: A table's columns that are no channels because they hold text. Asking for one says so.

    Attributes:
        path: The file.
        names: The channels' names, each once. A name that the file repeats is followed by "#" and its number.
        units: Each channel's unit as the file spells it, or "".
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
        text_columns: Sequence[str] = (),
    ) -> None:
        self.path = path
        self.names = _made_unique(names)
        self.units = list(units)
        self._stated_names = list(names)
        self._time = time
        self._load = load
        self._stamps_close_steps = stamps_close_steps
        self._text_columns = text_columns

    def __repr__(self) -> str:
        return summary(self, file=Path(self.path).name, channels=len(self.names), names=", ".join(self.names))

    def __contains__(self, name: str) -> bool:
        return bool(self.matching(name))

    def __getitem__(self, name: str) -> Floats:
        """One channel.

        Args:
            name: The channel's name or number.

        Returns:
            Its samples, in the file's own unit.

        Raises:
            InputError: If no channel answers to the name, or several do.
        """
        return self.read([name])[0]

    @cached_property
    def time_s(self) -> Floats:
        """The samples' times in s, since 1970 if the file holds dates. They are refused unless they increase."""
        with concerning(self.path):
            time = self._time()
            missing = np.isnan(time)
            if missing.any():
                raise InputError(f"its time is missing at sample {missing.argmax() + 1}")
            increasing = np.diff(time) > 0
            if not increasing.all():
                raise InputError(f"its time does not increase at sample {increasing.argmin() + 1}")
        return time

    @property
    def duration_s(self) -> float:
        """The time from the first sample to the last, in s. In HAWC2's files the step before the first counts too."""
        time = self.time_s
        if len(time) < 2:
            samples = counted(len(time), "sample")
            raise InputError(f"{self.path}: it holds {samples}, and at least two are needed")
        duration = time[-1] - time[0]
        if self._stamps_close_steps:
            duration += time[1] - time[0]
        return float(duration)

    def matching(self, name: str) -> list[str]:
        """Find all the channels that answer to a name: exactly, or else loosely, or else by their number.

        Args:
            name: A channel's name or number.

        Returns:
            Their entries in `names`. There are several where the file repeats the name, and none if it lacks it.
        """
        if name in self.names:
            return [name]
        if name in self._stated_names:
            pairs = zip(self.names, self._stated_names, strict=True)
            return [unique for unique, stated in pairs if stated == name]
        return self._matching_loosely(name) or self._matching_number(name)

    def _matching_loosely(self, name: str) -> list[str]:
        wanted = _loosely(name)
        found = []
        for unique, stated, unit in zip(self.names, self._stated_names, self.units, strict=True):
            spellings = (unique, stated, f"{stated} ({unit})")
            if wanted in map(_loosely, spellings):
                found.append(unique)
        return found

    def _matching_number(self, name: str) -> list[str]:
        number = name.strip().removeprefix("#")
        if not number.isdecimal():
            return []
        index = int(number) - FIRST_CHANNEL_NUMBER
        if 0 <= index < len(self.names):
            return [self.names[index]]
        return []

    def resolve(self, name: str) -> str:
        """Find the one channel that answers to a name.

        Args:
            name: A channel's name or number.

        Returns:
            Its entry in `names`.

        Raises:
            InputError: If no channel answers to the name, or several do. The message suggests the nearest.
        """
        found = self.matching(name)
        if len(found) == 1:
            return found[0]
        if found:
            listed = ", ".join(found[:_LISTED_CHANNELS])
            raise InputError(f"{self.path}: several channels answer to '{name}'; name one of {listed}")
        if _loosely(name) in map(_loosely, self._text_columns):
            raise InputError(f"{self.path}: most cells of the column '{name}' are no plain numbers")
        raise InputError(f"{self.path}: there is no channel '{name}'; {suggestion(name, self.names)}")

    def _index(self, name: str) -> int:
        return self.names.index(self.resolve(name))

    def unit(self, name: str) -> str:
        """A channel's unit.

        Args:
            name: The channel's name or number.

        Returns:
            The unit as the file spells it, or "" if it states none.

        Raises:
            InputError: If no channel answers to the name, or several do.
        """
        return self.units[self._index(name)]

    def read(self, names: Sequence[str]) -> list[Floats]:
        """Several channels, in one pass over the file.

        Args:
            names: The channels' names or numbers.

        Returns:
            The samples of each, in the file's own unit.

        Raises:
            InputError: If a channel is not there, or its values cannot be read.
        """
        indices = [self._index(name) for name in names]
        with concerning(self.path):
            return [np.asarray(values, dtype=float) for values in self._load(indices)]

    def converted(self, name: str, unit: str) -> Floats:
        """A channel in a unit of the caller's choice.

        Args:
            name: The channel's name or number.
            unit: The unit wanted, such as "kN-m" or "deg".

        Returns:
            Its samples in that unit.

        Raises:
            InputError: If the channel is not there, states no unit, or has one that measures something else.
        """
        stated = self.unit(name)
        with concerning(f"{self.path}: channel '{name}'"):
            factor = _units.factor(stated, unit)
        return self[name] * factor

    def plot(
        self, names: str | Sequence[str] | None = None, axes: Sequence[Axes] | None = None
    ) -> list[Axes]:
        """Draw channels against time, one above the other.

        Args:
            names: One channel or several. By default, the first four.
            axes: One for each channel. By default, those of a new figure.

        Returns:
            The axes. Their time is counted from the first sample if the file holds dates.

        Raises:
            InputError: If there is no channel to draw, one is not there, or the record has no time.
        """
        if names is None:
            names = self.names[:_PLOTTED_CHANNELS]
        elif isinstance(names, str):
            names = [names]
        if len(names) == 0:
            raise InputError(f"{self.path}: there is no channel to draw")
        channels = self.read(names)
        time, time_label = self._time_axis()
        axes = stacked_axes(axes, len(names))
        for ax, name, values in zip(axes, names, channels, strict=True):
            label = self.resolve(name)
            unit = self.unit(name)
            if unit:
                label += f" ({unit})"
            ax.plot(time, values, linewidth=0.8)
            ax.set_ylabel(label, parse_math=False)
        axes[-1].set_xlabel(time_label)
        return axes

    def _time_axis(self) -> tuple[Floats, str]:
        """The time to draw against, and its label. No solver or logger counts a year, so such a time is a date."""
        time = self.time_s
        if len(time) == 0 or time[0] < _units.YEAR_S:
            return time, "Time (s)"
        start = np.datetime64(round(time[0]), "s")
        return time - round(time[0]), f"Time since {start} UTC (s)"
