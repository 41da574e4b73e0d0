"""Sensors, and the two ways of expanding them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, radians
from typing import Literal

from windtwin import _core
from windtwin._errors import InputError, suggestion

KINDS = (
    "displacement",
    "rotation",
    "acceleration",
    "strain",
)  # in the order of the engine's; then the moment
UNITS = {"displacement": "m", "rotation": "rad", "acceleration": "m/s^2", "strain": "microstrain"}
SHAPES = ("top_force", "top_moment", "wave", "mode_1", "mode_2", "mode_3")
_NOISE = {"displacement": 1e-3, "rotation": 1e-5, "acceleration": 3e-4, "strain": 0.5}


@dataclass(frozen=True, kw_only=True)
class Sensor:
    """A channel in m, rad, m/s² or microstrain. Accelerometers are DC ones: they feel gravity as they tilt.

    Its x axis points to `bearing_deg`, clockwise from north, and y to the left of that. A rotation is
    right-handed about its axis. A strain gauge sits where its axis meets the wall, and tension is positive.
    """

    name: str
    kind: Literal["displacement", "rotation", "acceleration", "strain"]
    z_m: float
    axis: Literal["x", "y"] = "x"
    bearing_deg: float = 0.0
    noise: float | None = None  # standard deviation; the fit weighs sensors by it
    wall: Literal["outer", "inner"] = "outer"  # of a strain gauge

    def __post_init__(self) -> None:
        if self.kind not in KINDS or self.axis not in ("x", "y"):
            raise InputError(
                f"sensor '{self.name}': its kind is one of {', '.join(KINDS)}, and its axis x or y"
            )

    @property
    def _noise(self) -> float:
        return _NOISE[self.kind] if self.noise is None else self.noise

    def _direction(self, downwind_deg: float) -> float:
        """The lean that it reads as positive (a gauge: negative), anticlockwise from downwind."""
        quarter = (self.axis == "y") - (self.kind == "rotation")
        return radians(downwind_deg - self.bearing_deg + 90 * quarter)

    def _probe(self) -> _core.Probe:
        return _core.Probe(KINDS.index(self.kind), self.z_m)


@dataclass(frozen=True, kw_only=True)
class LoadDriven:
    """At each frequency, fit the bare structure's responses to top force, top moment and waves."""

    max_frequency_hz: float = 4.0
    wave_band_hz: tuple[float, float] = (0.05, 0.45)

    def _to_core(self, sensors: Sequence[Sensor], in_water: bool, period: float | None) -> _core.LoadDriven:
        return _core.LoadDriven(self.max_frequency_hz, *self.wave_band_hz, period or 0.0)


@dataclass(frozen=True, kw_only=True)
class Band:
    """Up to `high_hz`. `sensors` are names or kinds; if they are too few for the shapes, all are used."""

    high_hz: float
    shapes: Sequence[str]  # of top_force, top_moment, wave, mode_1, mode_2, mode_3; each in both planes
    sensors: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class MultiBand:
    """Modal decomposition and expansion in bands; by default, the four of Pedersen et al."""

    bands: Sequence[Band] = (
        Band(high_hz=0.05, shapes=("top_force", "top_moment", "mode_1"), sensors=("rotation", "strain")),
        Band(
            high_hz=0.13, shapes=("top_force", "top_moment", "wave"), sensors=("displacement", "acceleration")
        ),
        Band(high_hz=0.45, shapes=("mode_1", "top_moment", "wave"), sensors=("displacement", "acceleration")),
        Band(high_hz=inf, shapes=("mode_1", "mode_2", "mode_3"), sensors=("displacement", "acceleration")),
    )

    def _to_core(self, sensors: Sequence[Sensor], in_water: bool, period: float | None) -> _core.MultiBand:
        bands = []
        for band in self.bands:
            for shape in set(band.shapes) - set(SHAPES):
                raise InputError(f"there is no shape '{shape}'; {suggestion(shape, SHAPES)}")
            shapes = [SHAPES.index(shape) for shape in band.shapes if in_water or shape != "wave"]
            chosen = [k for k, sensor in enumerate(sensors) if {sensor.name, sensor.kind} & set(band.sensors)]
            bands.append(
                _core.Band(
                    band.high_hz,
                    shapes,
                    chosen if len(chosen) >= 2 * len(shapes) else list(range(len(sensors))),
                )
            )
        return _core.MultiBand(bands, period or 8.0)
