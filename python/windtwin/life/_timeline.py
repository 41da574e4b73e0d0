"""A turbine's ten-minute conditions in their order, which starts, stops and slow cycles depend on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Flags, Floats
from windtwin._units import YEAR_S
from windtwin.fatigue import Weibull
from windtwin.life._wind import month_weights

PERIOD_S = 600.0
RUNNING_M_S = (3.0, 25.0)  # the usual cut-in and cut-out
STOPS_A_YEAR = 50.0  # at rated wind, beside those at cut-in and cut-out: the customary count for design
_MEMORY_S = 12 * 3600.0  # in which the correlation of the mean wind falls to 1/e
_STOPPING_POWER_RATIO = 0.3  # of the highest; under it, a power that touches zero is a lull and no stop
_CLEAR_OF_LIMITS_M_S = 2.0  # inside cut-in and cut-out, where the wind did not cause a stop


@dataclass(frozen=True, eq=False, kw_only=True)
class Timeline:
    """A row a period, in order of time."""

    wind_m_s: Floats
    sigma_m_s: Floats  # the wind's deviation within the period
    running: Flags
    interrupted: Flags  # where a running turbine stopped and started again within the period
    direction_deg: Floats  # that the rotor faces, clockwise from north; all alike where it is unknown
    weight: Floats  # of each row in the usual year; their mean is 1
    period_s: float = PERIOD_S

    @property
    def years(self) -> float:
        """That the rows cover."""
        return len(self.wind_m_s) * self.period_s / YEAR_S

    @property
    def stops(self) -> Flags:
        """The rows in which, or after which, the turbine stopped."""
        return np.asarray(self.interrupted | (self.running & ~np.append(self.running[1:], True)))

    def unplanned_stops(self, running_m_s: tuple[float, float] = RUNNING_M_S) -> int:
        """Those in wind well within `running_m_s`, the cut-in and the cut-out."""
        low, high = running_m_s
        clear = (self.wind_m_s > low + _CLEAR_OF_LIMITS_M_S) & (self.wind_m_s < high - _CLEAR_OF_LIMITS_M_S)
        return int((self.stops & clear).sum())

    @classmethod
    def from_scada(cls, scada: pd.DataFrame, *, period_s: float = PERIOD_S) -> Timeline:
        """From the rows of `scada`, `period_s` apart, with `time`, `wind_m_s`, `wind_std_m_s` and `power_kw`.

        `nacelle_direction_deg` and `power_min_kw` are used where present. A row that lacks a wind, a deviation
        or a power is time without data, and its neighbours meet across it.
        """
        known = scada["wind_m_s"].between(0, 60) & (scada["wind_std_m_s"] >= 0) & scada["power_kw"].notna()
        rows = scada[known].sort_values("time")
        if not len(rows):
            raise InputError("no row has a wind speed, a turbulence and a power")
        power = rows["power_kw"].to_numpy(float)
        running = power > 0
        interrupted = np.zeros(len(rows), bool)
        if "power_min_kw" in rows:
            # A row that holds the end of a stop, or its start, is counted by its neighbour already.
            padded = np.r_[power[0], power, power[-1]]
            between = np.minimum(padded[:-2], padded[2:]) > _STOPPING_POWER_RATIO * power.max()
            touches_zero = rows["power_min_kw"].to_numpy(float) <= 0
            interrupted = running & between & touches_zero & ~np.r_[False, touches_zero[:-1]]
        direction = rows.get("nacelle_direction_deg", pd.Series(np.nan, rows.index))
        direction = direction.where(np.isfinite(direction)).ffill().bfill().fillna(0.0)
        weight = month_weights(rows["time"].dt.month, period_s)
        return cls(
            wind_m_s=rows["wind_m_s"].to_numpy(float),
            sigma_m_s=rows["wind_std_m_s"].to_numpy(float),
            running=running,
            interrupted=interrupted,
            direction_deg=np.asarray(direction, float),
            weight=weight / weight.mean(),
            period_s=period_s,
        )

    @classmethod
    def typical(
        cls,
        wind: Weibull,
        sigma_m_s: tuple[float, float],
        *,
        rated_wind_m_s: float,
        running_m_s: tuple[float, float] = RUNNING_M_S,
        stops_a_year: float = STOPS_A_YEAR,
        sigma_ratios: ArrayLike = 1.0,
        direction_deg: ArrayLike = 0.0,
    ) -> Timeline:
        """A made-up year with exactly the distribution `wind`, whose weather lasts about half a day.

        The deviation is a + b · wind for `sigma_m_s` = (a, b), times a draw from `sigma_ratios`. The turbine
        runs within `running_m_s`, and also makes `stops_a_year` short stops near `rated_wind_m_s`.
        `direction_deg` is repeated to fill the year. The same arguments always give the same year.
        """
        from scipy.signal import lfilter

        count = round(YEAR_S / PERIOD_S)
        rng = np.random.default_rng(0)
        weather = lfilter([1.0], [1.0, -np.exp(-PERIOD_S / _MEMORY_S)], rng.standard_normal(count))
        exceeded = (weather.argsort().argsort() + 0.5) / count
        speed = wind.scale_m_s * (-np.log(exceeded)) ** (1 / wind.shape)
        near_rated = np.flatnonzero(np.abs(speed - rated_wind_m_s) < 0.5)
        interrupted = np.zeros(count, bool)
        interrupted[rng.permutation(near_rated)[: round(stops_a_year)]] = True
        running = (speed >= running_m_s[0]) & (speed <= running_m_s[1])
        shares = (np.random.default_rng(1).permutation(count) + 0.5) / count
        ratios = np.quantile(np.asarray(sigma_ratios, float), shares)
        return cls(
            wind_m_s=speed,
            sigma_m_s=(sigma_m_s[0] + sigma_m_s[1] * speed) * ratios,
            running=running,
            interrupted=interrupted & running,
            direction_deg=np.resize(np.asarray(direction_deg, float), count),
            weight=np.ones(count),
        )
