"""From sensors' signals to moments at any height."""

from __future__ import annotations

import functools
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._errors import InputError, suggestion, warn
from windtwin._types import Floats
from windtwin.sensing._methods import KINDS, LoadDriven, MultiBand, Sensor
from windtwin.structure import Structure

Signals = Mapping[str, ArrayLike] | pd.DataFrame
_FORE_AFT_AND_SIDE_SIDE = (0.0, 90.0)  # M_y bends towards downwind, and M_x towards its right
_DOUBTFUL = 1e3  # a condition number at which a model error of 0.1 % is as large as the answer


@dataclass(frozen=True)
class _Case:
    """All that an operator depends on."""

    live: tuple[Sensor, ...]
    predicted: tuple[Sensor, ...]  # none for the moments
    time_step: float
    length: int
    frame_deg: float
    period: float | None


class Expander:
    """Expands records of one structure and one set of sensors. It keeps its operators, and is thread-safe.

    A record is a mapping from sensors' names to evenly sampled signals. A sensor whose signal is constant
    or has a gap is left out of that record, with a warning. `downwind_deg` is the bearing that the wind
    blows to, and `directions_deg` are those that the tower bends towards, clockwise from downwind: the
    defaults give the fore-aft moment M_y and the side-side moment M_x.
    """

    def __init__(
        self,
        structure: Structure,
        sensors: Sequence[Sensor],
        method: LoadDriven | MultiBand | None = None,
        *,
        z_m: ArrayLike | None = None,
        regularisation: float = 1e-3,
        threads: int = 0,
    ) -> None:
        self.structure, self.sensors, self.method = structure, tuple(sensors), method or LoadDriven()
        self.z_m: Floats = structure.nodes_m if z_m is None else np.ravel(np.asarray(z_m, float))
        self._regularisation, self._threads = regularisation, threads
        self._lock = threading.Lock()
        self._built = functools.lru_cache(maxsize=128)(self._build)
        names = [sensor.name for sensor in sensors]
        if not names or len(set(names)) < len(names):
            raise InputError("an expansion needs sensors, each with a name of its own")
        low, high = structure.nodes_m[[0, -1]]
        for sensor in sensors:
            if not low - 0.002 <= sensor.z_m <= high + 0.002:
                raise InputError(
                    f"sensor '{sensor.name}' at {sensor.z_m:g} m is outside the structure, "
                    f"which runs from {low:g} m to {high:g} m"
                )
        for band in method.bands if isinstance(method, MultiBand) else ():
            for name in set(band.sensors) - {*names, *KINDS}:
                raise InputError(f"a band names the sensor '{name}'; {suggestion(name, [*names, *KINDS])}")

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy in another process builds its own operators."""
        options = {"z_m": self.z_m, "regularisation": self._regularisation, "threads": 1}
        return functools.partial(Expander, **options), (replace(self.structure), self.sensors, self.method)  # type: ignore[arg-type]

    def _scale(self, sensor: Sensor) -> float:
        """From the sensor's unit to the engine's, which has strain at the outer wall."""
        if sensor.kind != "strain":
            return 1.0
        below = self.structure._element_at(sensor.z_m - 0.002)
        outer, wall = (
            self.structure.elements._column(name)[below] for name in ("outer_diameter_m", "wall_m")
        )
        return float(1e-6 * outer / (outer - 2 * wall * (sensor.wall == "inner")))

    def _build(self, case: _Case) -> _core.Expansion:
        in_water = self.structure.water_depth_m > 0 > self.structure.nodes_m[0]
        sensors = [
            _core.Sensor(s._probe(), s._direction(case.frame_deg), s._noise * self._scale(s))
            for s in case.live
        ]
        targets = [sensor._probe() for sensor in case.predicted] or [
            _core.Probe(len(KINDS), z) for z in self.z_m
        ]
        basis = self.method._to_core(case.live, in_water, case.period)
        return _core.Expansion(
            self.structure._engine,
            sensors,
            targets,
            basis,
            self._regularisation,
            case.time_step,
            case.length,
            self._threads,
        )

    def _prepare(
        self,
        signals: Signals,
        time_step_s: float,
        downwind_deg: float,
        period: float | None,
        predicted: Sequence[Sensor] = (),
    ) -> tuple[_core.Expansion, list[Floats], _Case]:
        live, arrays = [], []
        for sensor in self.sensors:
            if sensor.name not in signals:
                raise InputError(f"there is no signal for the sensor '{sensor.name}'")
            values = np.asarray(signals[sensor.name], float)
            if values.ndim != 1 or not values.size:
                raise InputError(f"the signal of the sensor '{sensor.name}' must be a list of samples")
            if 0 < np.ptp(values) < np.inf:
                live.append(sensor)
                arrays.append(values * self._scale(sensor) if sensor.kind == "strain" else values)
            else:
                warn(
                    f"The sensor '{sensor.name}' is constant or has gaps in a record, and is left out there."
                )
        if not live:
            raise InputError("every sensor is constant or has gaps")
        if not np.isfinite(downwind_deg):
            raise InputError("the nacelle's direction must be a number")
        # The bare tower is alike all round, so one operator serves every yaw. Modes turn with the nacelle.
        turns = (
            isinstance(self.method, MultiBand)
            or (self.structure.elements._column("side_side_factor") != 1).any()
        )
        case = _Case(
            tuple(live),
            tuple(predicted),
            float(f"{time_step_s:.6g}"),
            _core.Expansion.padded_length(len(arrays[0]), float(f"{time_step_s:.6g}")),
            5.0 * round(downwind_deg % 360 / 5) if turns else 0.0,
            period and float(f"{period:.2g}"),
        )
        with self._lock:
            return self._built(case), arrays, case

    def _run(
        self,
        signals: Signals,
        step: float,
        downwind_deg: float,
        period: float | None,
        directions_deg: ArrayLike,
    ) -> tuple[_core.Expansion, list[Floats], Floats]:
        expansion, arrays, case = self._prepare(signals, step, downwind_deg, period)
        doubtful = np.flatnonzero(expansion.conditions() > _DOUBTFUL) / (case.length * case.time_step)
        if doubtful.size > 0.01 * case.length * case.time_step:  # over 0.01 Hz in all
            warn(
                f"The sensors cannot tell the loads apart at frequencies from {doubtful[0]:.2f} to "
                f"{doubtful[-1]:.2f} Hz. There the fit takes the least strain, and may be far out."
            )
        return expansion, arrays, np.radians(case.frame_deg - downwind_deg - np.ravel(directions_deg))

    def equivalent_loads_knm(
        self,
        signals: Signals,
        time_step_s: float,
        *,
        m: float = 5.0,
        trim_s: float = 30.0,
        downwind_deg: float = 0.0,
        wave_period_s: float | None = None,
        directions_deg: ArrayLike = _FORE_AFT_AND_SIDE_SIDE,
    ) -> Floats:
        """1 Hz damage equivalent ranges by direction and height, leaving `trim_s` at each end uncounted."""
        if not trim_s >= 0:
            raise InputError("the trim must not be negative")
        expansion, arrays, directions = self._run(
            signals, time_step_s, downwind_deg, wave_period_s, directions_deg
        )
        loads = expansion.equivalent_loads(arrays, directions, m, round(trim_s / time_step_s))
        return loads.reshape(len(directions), len(self.z_m)) / 1e3

    def moments_knm(
        self,
        signals: Signals,
        time_step_s: float,
        *,
        downwind_deg: float = 0.0,
        wave_period_s: float | None = None,
        directions_deg: ArrayLike = _FORE_AFT_AND_SIDE_SIDE,
    ) -> Floats:
        """Histories by direction, height and sample. Their means are as good as the sensors' zeros."""
        expansion, arrays, directions = self._run(
            signals, time_step_s, downwind_deg, wave_period_s, directions_deg
        )
        moments = expansion.histories(arrays, directions).reshape(len(directions), len(self.z_m), -1)
        return np.asarray(moments.astype(float) / 1e3)

    def predict(
        self,
        signals: Signals,
        time_step_s: float,
        others: Sequence[Sensor],
        *,
        downwind_deg: float = 0.0,
        wave_period_s: float | None = None,
    ) -> dict[str, Floats]:
        """What other sensors would read: a check of the expansion, where they were left out of it."""
        expansion, arrays, case = self._prepare(signals, time_step_s, downwind_deg, wave_period_s, others)
        x, y = expansion.histories(arrays, [0, np.pi / 2]).reshape(2, len(others), -1).astype(float)
        angles = [sensor._direction(case.frame_deg) for sensor in others]
        return {
            s.name: (x[k] * np.cos(angles[k]) + y[k] * np.sin(angles[k])) / self._scale(s)
            for k, s in enumerate(others)
        }

    def conditions(self, signals: Signals, time_step_s: float, **record: Any) -> pd.DataFrame:
        """Each band's median and worst condition number for a record; infinite with too few sensors."""
        expansion, _, case = self._prepare(
            signals, time_step_s, record.get("downwind_deg", 0.0), record.get("wave_period_s")
        )
        numbers, method = expansion.conditions(), self.method
        frequency = np.arange(len(numbers)) / (case.length * case.time_step)
        highs = (
            [band.high_hz for band in method.bands]
            if isinstance(method, MultiBand)
            else [*method.wave_band_hz, np.inf]
        )
        rows = [
            (low, min(high, frequency[-1]), np.quantile(within, 0.5, method="lower"), within.max())
            for low, high in zip([0.0, *highs], highs, strict=False)
            if (within := numbers[(frequency >= low) & (frequency < high)]).size
        ]
        return pd.DataFrame(rows, columns=["low_hz", "high_hz", "condition_number", "worst_condition_number"])
