"""Sensors on a tower, and what they record."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import radians
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import SENSOR_UNITS
from windtwin._words import counted

Signals = Mapping[str, ArrayLike] | pd.DataFrame

KINDS = ("displacement", "rotation", "acceleration", "strain")  # in the engine's order
MOMENT = len(KINDS)  # the engine's next quantity, which no sensor reads

# Typical standard deviations, in each kind's unit. Only their ratios weigh in an expansion.
_TYPICAL_NOISE = {"displacement": 1e-3, "rotation": 1e-5, "acceleration": 3e-4, "strain": 0.5}
_LEAST_SAMPLES = 16  # the engine's own limit
_STAMP_TOLERANCE = (
    0.2  # of a step; rounded time stamps stray a little, and a lost sample by half a step or more
)


@dataclass(frozen=True, kw_only=True)
class Sensor:
    """One channel of a sensor on the tower.

    Attributes:
        name: The name of its signal.
        kind: "displacement" in m, "rotation" in rad, "acceleration" in m/s², or "strain" in microstrain.
            An accelerometer is a DC one, which feels gravity as it tilts. Tension is positive.
        z_m: Its height, in m.
        axis: "x", which points to `bearing_deg`, or "y", which points to the left of that. A rotation is
            right-handed about its axis, and a strain gauge sits where its axis meets the wall.
        bearing_deg: The compass bearing of its x axis, in degrees clockwise from north.
        noise: The standard deviation of its noise, in its own unit, by which the fit weighs it. The defaults are
            1 mm, 10 µrad, 0.3 mm/s² and 0.5 microstrain.
        wall: Whether a strain gauge is on the "outer" or the "inner" face of the wall.

    Raises:
        InputError: If the kind or the axis is unknown.
    """

    name: str
    kind: Literal["displacement", "rotation", "acceleration", "strain"]
    z_m: float
    axis: Literal["x", "y"] = "x"
    bearing_deg: float = 0.0
    noise: float | None = None
    wall: Literal["outer", "inner"] = "outer"

    def __post_init__(self) -> None:
        if self.kind not in KINDS or self.axis not in ("x", "y"):
            raise InputError(
                f"sensor '{self.name}': its kind is one of {', '.join(KINDS)}, and its axis x or y"
            )

    @property
    def unit(self) -> str:
        """The unit that its signal must be in, spelt as `Record.converted` takes it."""
        return SENSOR_UNITS[self.kind]

    @property
    def _noise(self) -> float:
        if self.noise is None:
            return _TYPICAL_NOISE[self.kind]
        return self.noise

    def _direction(self, downwind_deg: float) -> float:
        """The lean that it reads as positive (a gauge: negative), in radians anticlockwise from downwind."""
        quarter_turns = 0
        if self.axis == "y":
            quarter_turns += 1
        if self.kind == "rotation":  # A right-handed rotation leans the tower to the right of its axis.
            quarter_turns -= 1
        return radians(downwind_deg - self.bearing_deg + 90 * quarter_turns)

    def _probe(self) -> _core.Probe:
        return _core.Probe(KINDS.index(self.kind), self.z_m)


def is_live(signal: ArrayLike) -> bool:
    """Whether a signal varies, and has no gap."""
    spread = np.ptp(np.asarray(signal, float))
    return bool(0 < spread < np.inf)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SensorRecord:
    """The sensors' signals over a stretch of time, usually ten minutes.

    Attributes:
        time_s: Each sample's time, in s.
        signals: Each sensor's samples by its name, in the sensor's unit.
        downwind_deg: The compass bearing that the wind blows to, in degrees.
        wave_period_s: The waves' period, in s, if it is known.
        step_s: The time between samples, in s, which follows from `time_s`.

    Raises:
        InputError: If there are fewer than 16 samples, or they are unevenly spaced.
    """

    time_s: Floats
    signals: Signals
    downwind_deg: float = 0.0
    wave_period_s: float | None = None
    step_s: float = field(init=False)

    def __post_init__(self) -> None:
        time = np.asarray(self.time_s, float)
        object.__setattr__(self, "time_s", time)
        object.__setattr__(self, "step_s", _even_step(time))

    @property
    def duration_s(self) -> float:
        """The time from the first sample to the last, in s."""
        return float(self.time_s[-1] - self.time_s[0])

    def __repr__(self) -> str:
        return summary(self, signals=len(self.signals.keys()), duration_s=self.duration_s, step_s=self.step_s)


def _even_step(time: Floats) -> float:
    count = len(time)
    if count < _LEAST_SAMPLES:
        raise InputError(f"it holds {counted(count, 'sample')}, and at least {_LEAST_SAMPLES} are needed")
    elapsed = time - time[0]
    step = float(elapsed[-1]) / (count - 1)
    stray = np.abs(elapsed - step * np.arange(count))
    if stray.max() > _STAMP_TOLERANCE * step:
        steps = np.diff(time)
        usual = np.median(steps)
        oddest = np.abs(steps - usual).argmax()
        raise InputError(
            f"its sampling is uneven: the step after {time[oddest]:g} s is {steps[oddest]:.4g} s, "
            f"where most are {usual:.4g} s"
        )
    return step
