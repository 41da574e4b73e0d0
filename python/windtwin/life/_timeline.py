"""A turbine's ten-minute conditions in their order, on which its starts, stops and slow cycles depend.

A made-up year ranks a first-order autoregressive series, and gives each rank the wind of that quantile of the
Weibull distribution. So the year has exactly that distribution, and weather that lasts.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._types import Flags, Floats
from windtwin._units import HOUR_S, YEAR_S
from windtwin.fatigue import Weibull
from windtwin.life._climate import HIGHEST_WIND_M_S, RUNNING_M_S, DesignClass
from windtwin.life._history import PERIOD_S, month_weights

# The correlation of the mean wind falls to 1/e in this time, which is typical of weather.
_MEMORY_S = 12 * HOUR_S
# Under this share of the highest power, a power that touches zero is a lull and no stop.
_STOPPING_POWER_RATIO = 0.3
# This far inside cut-in and cut-out, the wind did not cause a stop.
_CLEAR_OF_LIMITS_M_S = 2.0
# A made-up year's stops at rated wind are within this of it.
_NEAR_RATED_M_S = 0.5
# The customary count of stops weighs as much as a month of SCADA, so that a few days do not set a year's count.
_PRIOR_YEARS = 1 / 12


def _interruptions(power_kw: Floats, lowest_power_kw: Floats) -> Flags:
    """The rows within which the power fell to zero, between rows of good power."""
    padded = np.pad(power_kw, 1, mode="edge")
    weaker_neighbour = np.minimum(padded[:-2], padded[2:])
    is_between = weaker_neighbour > _STOPPING_POWER_RATIO * power_kw.max()
    touches_zero = lowest_power_kw <= 0
    # A stop that spans two rows is counted in the first.
    continues = np.append(False, touches_zero[:-1])
    return np.asarray(is_between & touches_zero & ~continues)


def _directions_deg(rows: pd.DataFrame) -> Floats:
    """The nacelle stays where it was last logged."""
    if "nacelle_direction_deg" not in rows:
        return np.zeros(len(rows))
    logged = rows["nacelle_direction_deg"]
    known = logged.where(np.isfinite(logged))
    return np.asarray(known.ffill().bfill().fillna(0.0), float)


def _lasting_wind_m_s(wind: Weibull, count: int, rng: np.random.Generator) -> Floats:
    # A plain loop takes milliseconds, where importing SciPy's filters would take most of a second.
    correlation = float(np.exp(-PERIOD_S / _MEMORY_S))
    weather = []
    state = 0.0
    for impulse in rng.standard_normal(count).tolist():
        state = impulse + correlation * state
        weather.append(state)
    rank = np.argsort(weather).argsort()
    exceeded = (rank + 0.5) / count
    return np.asarray(wind.scale_m_s * (-np.log(exceeded)) ** (1 / wind.shape))


def _shuffled_quantiles(sample: ArrayLike, count: int) -> Floats:
    """`count` values with the sample's distribution, in a fixed random order."""
    rank = np.random.default_rng(1).permutation(count)
    return np.asarray(np.quantile(np.asarray(sample, float), (rank + 0.5) / count))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Timeline:
    """The wind and the turbine's state, with a row for each period in order of time.

    Attributes:
        wind_m_s: The mean wind, in m/s.
        sigma_m_s: The wind's standard deviation within the period, in m/s.
        running: Whether the turbine gave power. Otherwise it idled.
        interrupted: Whether a running turbine stopped and started again within the period.
        direction_deg: The bearing that the rotor faces, in degrees clockwise from north. All are alike where it is unknown.
        weight: The row's weight in the usual year. The weights' mean is 1.
        period_s: The time that one row stands for, in s.
    """

    wind_m_s: Floats
    sigma_m_s: Floats
    running: Flags
    interrupted: Flags
    direction_deg: Floats
    weight: Floats
    period_s: float = PERIOD_S

    def __repr__(self) -> str:
        mean_wind_m_s = np.mean(self.wind_m_s)
        return summary(self, years=self.years, mean_wind_m_s=mean_wind_m_s, stops=self.stops.sum())

    @property
    def years(self) -> float:
        """The time that the rows cover, in years."""
        return len(self.wind_m_s) * self.period_s / YEAR_S

    @property
    def stops(self) -> Flags:
        """Whether the turbine stopped within each row, or at its end."""
        runs_on = np.append(self.running[1:], True)
        return np.asarray(self.interrupted | (self.running & ~runs_on))

    def unplanned_stops(self, running_m_s: tuple[float, float] = RUNNING_M_S) -> int:
        """Count the stops that the wind did not cause.

        Args:
            running_m_s: The cut-in and the cut-out wind, in m/s.

        Returns:
            The number of stops in wind more than 2 m/s inside both.
        """
        cut_in, cut_out = running_m_s
        is_above = self.wind_m_s > cut_in + _CLEAR_OF_LIMITS_M_S
        is_below = self.wind_m_s < cut_out - _CLEAR_OF_LIMITS_M_S
        return int((self.stops & is_above & is_below).sum())

    def stops_a_year(self, running_m_s: tuple[float, float] = RUNNING_M_S) -> float:
        """Estimate the yearly rate of unplanned stops. The shorter the timeline, the nearer it is to the customary 50.

        Args:
            running_m_s: The cut-in and the cut-out wind, in m/s.

        Returns:
            The stops in a year, beside those at cut-in and cut-out.
        """
        stops = self.unplanned_stops(running_m_s) + DesignClass.STOPS_A_YEAR * _PRIOR_YEARS
        return stops / (self.years + _PRIOR_YEARS)

    @classmethod
    def from_scada(cls, scada: pd.DataFrame, *, period_s: float = PERIOD_S) -> Timeline:
        """The timeline that SCADA logged.

        A row that lacks a wind, a standard deviation or a power is time without data, and its neighbours meet
        across it.

        Args:
            scada: Rows with `time`, `wind_m_s`, `wind_std_m_s` and `power_kw`. Where it has them,
                `nacelle_direction_deg` turns the loads round the tower, and `power_min_kw` shows short stops.
            period_s: The time between rows, in s.

        Returns:
            The usable rows, weighted so that each month of the calendar counts alike.

        Raises:
            InputError: No row is usable.
        """
        has_wind = scada["wind_m_s"].between(0, HIGHEST_WIND_M_S)
        is_known = has_wind & (scada["wind_std_m_s"] >= 0) & scada["power_kw"].notna()
        rows = scada[is_known].sort_values("time")
        if not len(rows):
            raise InputError("no row has a wind speed, a turbulence and a power")
        power_kw = rows["power_kw"].to_numpy(float)
        running = power_kw > 0
        interrupted = np.zeros(len(rows), bool)
        if "power_min_kw" in rows:
            interrupted = running & _interruptions(power_kw, rows["power_min_kw"].to_numpy(float))
        weight = month_weights(rows["time"].dt.month, period_s)
        return cls(
            wind_m_s=rows["wind_m_s"].to_numpy(float),
            sigma_m_s=rows["wind_std_m_s"].to_numpy(float),
            running=running,
            interrupted=interrupted,
            direction_deg=_directions_deg(rows),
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
        stops_a_year: float = DesignClass.STOPS_A_YEAR,
        sigma_ratios: ArrayLike = 1.0,
        direction_deg: ArrayLike = 0.0,
    ) -> Timeline:
        """A made-up year whose weather lasts about half a day. The same arguments always give the same year.

        Args:
            wind: The distribution of the ten-minute mean wind V, which the year has exactly.
            sigma_m_s: The pair (a, b) of the typical standard deviation within ten minutes, a + b · V, with a in m/s.
            rated_wind_m_s: The wind near which the short stops are made, in m/s.
            running_m_s: The cut-in and the cut-out wind, between which the turbine runs, in m/s.
            stops_a_year: The number of short stops near rated wind.
            sigma_ratios: A sample of the standard deviation over the typical one, which gives its scatter.
            direction_deg: The nacelle's bearings in degrees, which are repeated to fill the year.

        Returns:
            One year of ten-minute rows.
        """
        count = round(YEAR_S / PERIOD_S)
        rng = np.random.default_rng(0)
        speed = _lasting_wind_m_s(wind, count, rng)
        cut_in, cut_out = running_m_s
        running = (speed >= cut_in) & (speed <= cut_out)

        near_rated = np.flatnonzero(np.abs(speed - rated_wind_m_s) < _NEAR_RATED_M_S)
        stop_rows = rng.permutation(near_rated)[: round(stops_a_year)]
        interrupted = np.zeros(count, bool)
        interrupted[stop_rows] = True

        offset_m_s, slope = sigma_m_s
        sigma = (offset_m_s + slope * speed) * _shuffled_quantiles(sigma_ratios, count)
        directions = np.resize(np.asarray(direction_deg, float), count)
        return cls(
            wind_m_s=speed,
            sigma_m_s=sigma,
            running=running,
            interrupted=interrupted & running,
            direction_deg=directions,
            weight=np.ones(count),
        )
