"""The project's tower sensors and their records."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from windtwin import _units
from windtwin._errors import InputError, concerning
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.expand.settings import Sensing
from windtwin._types import Floats, mean_direction_deg
from windtwin.io import Record, read_record, read_table
from windtwin.sensing import Sensor, SensorRecord

Conditions = dict[str, dict[str, float]]  # by column, then by record

_MOST_SAMPLED_RECORDS = 24  # enough for a steady mean spectrum, and quick to read


@dataclass(frozen=True, eq=False)
class Sample:
    """A record, and the wind in it where that is known."""

    record: SensorRecord
    wind_m_s: float | None
    turbulence_intensity: float | None


def section(context: Context) -> Sensing:
    return context.project.need(context.project.sensing, "[sensing]")


def record_files(context: Context) -> list[Path]:
    return context.project.files(section(context).records, "[sensing] records")


def files(context: Context) -> list[Path]:
    project = context.project
    if not project.sensing:
        return []
    names = (project.sensing.conditions, project.sensing.reference)
    tables = [project.file(name, "[sensing]") for name in names if name]
    return context.once(record_files) + tables


def sensors(sensing: Sensing, *, left_out: bool = False) -> list[Sensor]:
    """Those that the expansion uses, or else those that are left out to check it."""
    chosen = []
    for stated in sensing.sensors:
        if stated.left_out == left_out:
            place = stated.model_dump(exclude={"column", "unit", "left_out"})
            chosen.append(Sensor(name=stated.column, **place))
    return chosen


def conditions(context: Context) -> Conditions:
    """The columns of the table of conditions that [sensing] names."""
    sensing = section(context)
    if not sensing.conditions:
        return {}
    table = read_table(context.project.file(sensing.conditions, "[sensing] conditions"))
    settings = (
        sensing.wave_period_s,
        sensing.nacelle_direction_deg,
        sensing.wind,
        sensing.turbulence_intensity,
    )
    names = [name for name in settings if isinstance(name, str) and name in table]
    records = table.labels("record")
    known = {}
    for name, column in zip(names, table.numbers(names), strict=True):
        known[name] = dict(zip(records, column, strict=True))
    return known


def _signals(sensing: Sensing, file: Record) -> dict[str, Floats]:
    """Every sensor's channel, in the unit of its kind. One that states no unit is taken to be in that."""
    channels = file.read([sensor.column for sensor in sensing.sensors])
    signals = {}
    for sensor, values in zip(sensing.sensors, channels, strict=True):
        unit = sensor.unit or file.unit(sensor.column)
        if unit:
            with concerning(f"channel '{sensor.column}'"):
                values = values * _units.factor(unit, _units.SENSOR_UNITS[sensor.kind])
        signals[sensor.column] = values
    return signals


def read(sensing: Sensing, known: Conditions, path: Path) -> Sample:
    file = read_record(path, time=sensing.time)

    def condition(setting: float | str | None, *, is_direction: bool = False) -> float | None:
        """A number, a column of the conditions, or a channel's mean."""
        if not isinstance(setting, str):
            return setting
        values = np.array([known[setting].get(path.stem, np.nan)]) if setting in known else file[setting]
        values = values[np.isfinite(values)]
        if not values.size:
            raise InputError(f"its '{setting}' is not known")
        if is_direction:
            return mean_direction_deg(values)
        return float(values.mean())

    with concerning(path):
        signals = _signals(sensing, file)
        facing_deg = condition(sensing.nacelle_direction_deg, is_direction=True)
        downwind_deg = 0.0 if facing_deg is None else facing_deg + 180
        wave_period_s = condition(sensing.wave_period_s)
        record = SensorRecord(
            time_s=file.time_s, signals=signals, downwind_deg=downwind_deg, wave_period_s=wave_period_s
        )
        wind = condition(sensing.wind)
        intensity = condition(sensing.turbulence_intensity)
        if intensity is None and wind and isinstance(sensing.wind, str) and sensing.wind not in known:
            intensity = float(np.nanstd(file[sensing.wind])) / wind
        return Sample(record, wind, intensity)


def some(context: Context) -> list[SensorRecord]:
    """A few records, spread evenly over all."""
    sensing = section(context)
    reading = keeping_refusals(partial(read, sensing, conditions(context)))
    paths = context.once(record_files)
    stride = math.ceil(len(paths) / _MOST_SAMPLED_RECORDS)
    records = []
    faults = []
    for result in parallel_map(reading, paths[::stride], context.threads):
        if isinstance(result, InputError):
            faults.append(result)
        else:
            records.append(result.record)
    if not records or (faults and not sensing.skip_faulty_records):
        raise faults[0]
    return records
