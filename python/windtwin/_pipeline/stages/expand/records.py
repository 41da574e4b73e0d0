"""What is done with each record. It may run in another process, so it holds no context."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windtwin._errors import InputError, concerning
from windtwin._pipeline.inputs import sensors
from windtwin._pipeline.stages.expand.settings import Sensing
from windtwin._pipeline.writers import csv_text
from windtwin._types import Floats
from windtwin.fatigue import damage_equivalent_load
from windtwin.sensing import Expander, SensorRecord, compare_left_out


@dataclass(frozen=True)
class Result:
    loads_knm: Floats  # by direction and height
    counted_s: float
    wind_m_s: float | None
    turbulence_intensity: float | None
    left_out: dict[str, Floats]  # each such sensor's predicted and measured equivalent load


@dataclass(frozen=True)
class Work:
    sensing: Sensing
    known: sensors.Conditions
    expander: Expander

    def directions(self, downwind_deg: float = 0.0) -> dict[str, float]:
        """By name, in degrees clockwise from downwind."""
        directions = {"fore_aft": 0.0, "side_side": 90.0}
        for bearing in self.sensing.bearings_deg:
            directions[f"bearing_{bearing:g}"] = bearing - downwind_deg
        return directions

    def count(self, path: Path) -> Result:
        """One record's fatigue loads."""
        sample = sensors.read(self.sensing, self.known, path)
        record = sample.record
        m = self.sensing.wohler_exponent
        trim_s = self.sensing.trim_s
        counted_s = record.duration_s - 2 * trim_s
        with concerning(path):
            loads = self.expander.equivalent_loads_knm(
                record.signals, record.step_s, m=m, trim_s=trim_s, **self._options(record)
            )
            others = sensors.sensors(self.sensing, left_out=True)
            left_out = {}
            for name, pair in compare_left_out(self.expander, record, others, trim_s=trim_s).items():
                left_out[name] = damage_equivalent_load(pair, m, counted_s, threads=1)
        return Result(loads, counted_s, sample.wind_m_s, sample.turbulence_intensity, left_out)

    def history(self, path: Path) -> Iterator[bytes]:
        """One record's moments against time, as Parquet."""
        try:
            record = sensors.read(self.sensing, self.known, path).record
            moments = self.expander.moment_table(record.signals, record.step_s, **self._options(record))
        except InputError:
            return  # It is listed among the skipped records.
        table = moments.astype(np.float32)
        table.insert(0, "time_s", record.time_s)
        yield table.to_parquet(index=False)

    def bands(self, paths: list[Path]) -> Iterator[str]:
        """The condition numbers of the first record that can be read."""
        for path in paths:
            try:
                record = sensors.read(self.sensing, self.known, path).record
            except InputError:
                continue
            yield csv_text(self.expander.conditions(record.signals, record.step_s, **self._options(record)))
            return

    def _options(self, record: SensorRecord) -> dict[str, Any]:
        return {
            "downwind_deg": record.downwind_deg,
            "wave_period_s": record.wave_period_s,
            "directions_deg": self.directions(record.downwind_deg),
        }
