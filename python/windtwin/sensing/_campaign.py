"""A campaign of records: its damage summed over the records, and its check against sensors that were left out.

A record that lasts T seconds, with the 1 Hz equivalent load L, does damage in proportion to T Lᵐ. The equivalent
load of many records is therefore (Σ T Lᵐ / Σ T)^(1/m), which is Eq. 28 of Pedersen et al.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.sensing._expander import Expander
from windtwin.sensing._sensors import Sensor, SensorRecord, is_live


class DamageSum:
    """A running sum of records' fatigue damage, in wind bins of 1 m/s. Its memory does not grow with the records.

    Args:
        m: The Wöhler exponent that the records' loads were counted with.
    """

    def __init__(self, m: float) -> None:
        self.m = m
        # Both are by the bin's wind speed, which is None for records whose wind is not known.
        self._damage: dict[float | None, Floats] = {}
        self._seconds: dict[float | None, float] = {}

    @property
    def duration_s(self) -> float:
        """The time that has been added, in s."""
        return sum(self._seconds.values())

    def add(self, loads: ArrayLike, duration_s: float, wind_m_s: float | None = None) -> None:
        """Add one record.

        Args:
            loads: Its 1 Hz damage equivalent loads, in the same unit and shape as the other records'.
            duration_s: The time over which they were counted, in s.
            wind_m_s: Its mean wind speed, in m/s, if that is known.
        """
        wind_bin = None if wind_m_s is None else float(round(wind_m_s))
        damage = duration_s * np.asarray(loads, float) ** self.m
        self._damage[wind_bin] = self._damage.get(wind_bin, 0.0) + damage
        self._seconds[wind_bin] = self._seconds.get(wind_bin, 0.0) + duration_s

    def equivalent_loads(self) -> Floats:
        """Combine all the records, each by its duration.

        Returns:
            The 1 Hz damage equivalent loads, in the unit and shape of a record's.

        Raises:
            InputError: If no record has been added.
        """
        if not self._damage:
            raise InputError("no record has been added")
        damage = np.sum(list(self._damage.values()), axis=0)
        return self._load(damage, self.duration_s)

    def by_wind(self) -> tuple[pd.DataFrame, Floats]:
        """Combine the records of each wind bin, so that `fatigue.combine_records` can weight the bins.

        Returns:
            A table with each bin's `wind_m_s` and `duration_s`, and the bins' 1 Hz damage equivalent loads, with
            the bins along the first axis. Records of unknown wind make a bin whose wind is NaN.
        """
        winds = np.array(list(self._seconds), float)
        bins = pd.DataFrame({"wind_m_s": winds, "duration_s": list(self._seconds.values())})
        loads = [self._load(self._damage[wind], seconds) for wind, seconds in self._seconds.items()]
        return bins, np.array(loads)

    def _load(self, damage: Floats, seconds: float) -> Floats:
        return np.asarray((damage / seconds) ** (1 / self.m))

    def __repr__(self) -> str:
        return summary(self, m=self.m, duration_s=self.duration_s, wind_bins=len(self._seconds))


def compare_left_out(
    expander: Expander, record: SensorRecord, left_out: Sequence[Sensor], *, trim_s: float = 30.0
) -> dict[str, Floats]:
    """Set what an expansion predicts for sensors that it does not use beside what they measured.

    Args:
        expander: The expansion to check.
        record: A record with the signals of both the expansion's sensors and the others.
        left_out: The other sensors.
        trim_s: The time that is dropped at each end, in s.

    Returns:
        For each of those sensors by its name, an array with the predicted signal in its first column and the
        measured one in its second, ready for `fatigue.damage_equivalent_load`. A sensor that is constant or has
        gaps is not among them.
    """
    if not left_out:
        return {}
    predictions = expander.predict(
        record.signals,
        record.step_s,
        left_out,
        downwind_deg=record.downwind_deg,
        wave_period_s=record.wave_period_s,
    )
    trimmed = round(trim_s / record.step_s)
    kept = slice(trimmed, len(record.time_s) - trimmed)
    pairs = {}
    for name, predicted in predictions.items():
        both = np.column_stack([predicted, record.signals[name]])[kept]
        if not len(both):
            raise InputError("the record is too short for what is trimmed from its ends")
        if np.isfinite(both).all() and is_live(both[:, 1]):
            pairs[name] = both
    return pairs
