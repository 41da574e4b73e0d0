"""The project's tower sensors and their records."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from windtwin import _units
from windtwin._errors import InputError, concerning
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.expand.settings import Sensing
from windtwin._types import Floats, mean_direction_deg
from windtwin.io import read_record, read_table
from windtwin.sensing import Sensor
from windtwin.sensing._methods import UNITS

Conditions = dict[str, dict[str, float]]  # by column, then by record


@dataclass(frozen=True, eq=False)
class Sample:
    name: str
    time_s: Floats
    step_s: float
    signals: dict[str, Floats]
    downwind_deg: float
    wave_period_s: float | None
    wind_m_s: float | None
    turbulence_intensity: float | None

    @property
    def setting(self) -> dict[str, Any]:
        return {"downwind_deg": self.downwind_deg, "wave_period_s": self.wave_period_s}


def section(context: Context) -> Sensing:
    return context.project.need(context.project.sensing, "[sensing]")


def record_files(context: Context) -> list[Path]:
    return context.project.files(section(context).records, "[sensing] records")


def files(context: Context) -> list[Path]:
    if not (sensing := context.project.sensing):
        return []
    tables = [
        context.project.file(name, "[sensing]") for name in (sensing.conditions, sensing.reference) if name
    ]
    return context.once(record_files) + tables


def spread(paths: list[Path], most: int) -> list[Path]:
    return paths[:: -(-len(paths) // most)]


def sensors(sensing: Sensing, *, left_out: bool = False) -> list[Sensor]:
    return [
        Sensor(name=each.column, **each.model_dump(exclude={"column", "unit", "left_out"}))
        for each in sensing.sensors
        if each.left_out == left_out
    ]


def conditions(context: Context) -> Conditions:
    sensing = section(context)
    if not sensing.conditions:
        return {}
    table = read_table(context.project.file(sensing.conditions, "[sensing] conditions"))
    names = [
        n
        for n in (
            sensing.wave_period_s,
            sensing.nacelle_direction_deg,
            sensing.wind,
            sensing.turbulence_intensity,
        )
        if isinstance(n, str) and n in table
    ]
    records = table.labels("record")
    return {
        name: dict(zip(records, column, strict=True))
        for name, column in zip(names, table.numbers(names), strict=True)
    }


def even_step(time: Floats) -> float:
    if len(time) < 16:
        raise InputError(f"it holds {len(time)} samples, and at least 16 are needed")
    step = float(time[-1] - time[0]) / (len(time) - 1)
    if (
        np.abs(time - time[0] - step * np.arange(len(time))).max() > 0.2 * step
    ):  # rounded stamps stray a little
        steps = np.diff(time)
        k = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"its sampling is uneven: the step after {time[k]:g} s is {steps[k]:.4g} s, where most are {np.median(steps):.4g} s"
        )
    return step


def read(sensing: Sensing, known: Conditions, path: Path) -> Sample:
    record = read_record(path, time=sensing.time)

    def condition(setting: float | str | None, circular: bool = False) -> float | None:
        """A number, a column of the conditions, or a channel's mean."""
        if not isinstance(setting, str):
            return setting
        values = np.array([known[setting].get(path.stem, np.nan)]) if setting in known else record[setting]
        if not (values := values[np.isfinite(values)]).size:
            raise InputError(f"its '{setting}' is not known")
        return mean_direction_deg(values) if circular else float(values.mean())

    signals = {}
    with concerning(path):
        for each, values in zip(
            sensing.sensors, record.read([s.column for s in sensing.sensors]), strict=True
        ):
            if unit := each.unit or record.unit(each.column):
                with concerning(f"channel '{each.column}'"):
                    values = values * _units.factor(unit, UNITS[each.kind])
            signals[each.column] = values
        facing = condition(sensing.nacelle_direction_deg, circular=True)
        downwind = 0.0 if facing is None else facing + 180
        step, wind = even_step(record.time_s), condition(sensing.wind)
        intensity = condition(sensing.turbulence_intensity)
        if intensity is None and wind and isinstance(sensing.wind, str) and sensing.wind not in known:
            intensity = float(np.nanstd(record[sensing.wind])) / wind
        return Sample(
            path.stem,
            record.time_s,
            step,
            signals,
            downwind,
            condition(sensing.wave_period_s),
            wind,
            intensity,
        )


def some(context: Context) -> list[Sample]:
    """Up to 24 records, spread over all."""
    sensing = section(context)
    reading = partial(read, sensing, conditions(context))
    results = list(
        parallel_map(keeping_refusals(reading), spread(context.once(record_files), 24), context.threads)
    )
    good = [result for result in results if not isinstance(result, InputError)]
    if not good or (len(good) < len(results) and not sensing.skip_faulty_records):
        raise next(result for result in results if isinstance(result, InputError))
    return good
