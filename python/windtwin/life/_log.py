"""SCADA over a turbine's life, from which both kinds of life take their wind."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._units import HOUR_S, YEAR_S
from windtwin.fatigue import Weibull
from windtwin.life._climate import HIGHEST_WIND_M_S, RUNNING_M_S
from windtwin.life._conditions import Conditions
from windtwin.life._history import PERIOD_S, History, full_months, usual_wind_sigma, years_covered
from windtwin.life._timeline import Timeline

# In this wind or more, a cup that shows no deviation at all is stuck or iced.
_TURNS_A_CUP_M_S = 1.0
# A calm counts as this wind, so that its turbulence intensity stays finite.
_CALM_M_S = 0.1


def _sigma_m_s(rows: pd.DataFrame, stated: tuple[float, float] | None) -> pd.Series:
    wind = rows["wind_m_s"]
    if "wind_std_m_s" in rows:
        logged = rows["wind_std_m_s"]
        is_stuck = (logged <= 0) & (wind >= _TURNS_A_CUP_M_S)
        return logged.mask(is_stuck)
    if stated is None:
        raise InputError("SCADA has no wind_std_m_s, so its turbulence must be stated")
    offset_m_s, slope = stated
    return offset_m_s + slope * wind.clip(lower=_CALM_M_S)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ServiceLog:
    """SCADA within a turbine's life. `from_scada` makes it.

    It gives the `history` for a life from measured loads, and the `timeline` for one from simulated loads.

    Attributes:
        rows: The rows, with `time`, `wind_m_s`, `wind_std_m_s` and `power_kw`.
        period_s: The time that one row stands for, in s.
        age_years: The turbine's time in service, in years.
        WHOLE_YEAR: The years of rows from which a log stands for the usual year. A year always has some gaps.
        STOPPED_FROM_M_S: The wind from which a turbine without power is stopped, and not waiting for wind.
    """

    WHOLE_YEAR: ClassVar[float] = 0.9
    STOPPED_FROM_M_S: ClassVar[float] = 4.0

    rows: pd.DataFrame
    period_s: float
    age_years: float

    def __repr__(self) -> str:
        return summary(self, rows=len(self.rows), period_s=self.period_s, age_years=self.age_years)

    @classmethod
    def from_scada(
        cls,
        scada: pd.DataFrame,
        *,
        age_years: float = np.inf,
        assessed: pd.Timestamp | None = None,
        period_s: float = PERIOD_S,
        sigma_m_s: tuple[float, float] | None = None,
    ) -> ServiceLog:
        """Keep the rows between commissioning and the assessment. A stuck anemometer's count as time without data.

        Args:
            scada: Rows with `time`, `wind_m_s`, `power_kw` and, if it was logged, `wind_std_m_s`.
            age_years: The turbine's time in service at the assessment, in years. By default every row is kept.
            assessed: When it has that age; by default at the end of the last row.
            period_s: The time between rows, in s.
            sigma_m_s: Where `wind_std_m_s` was not logged, the pair (a, b) that gives it as a + b · V, with a in m/s.

        Returns:
            The log.

        Raises:
            InputError: The turbulence is neither logged nor stated.
        """
        rows = scada
        if np.isfinite(age_years):
            period = pd.Timedelta(seconds=period_s)
            if assessed is None:
                assessed = rows["time"].max() + period
            commissioned = assessed - pd.Timedelta(seconds=age_years * YEAR_S)
            rows = rows[rows["time"].between(commissioned - period, assessed, "left")]
        rows = rows.assign(wind_std_m_s=_sigma_m_s(rows, sigma_m_s))
        return cls(rows=rows, period_s=period_s, age_years=age_years)

    @property
    def stopped_hours(self) -> float:
        """The logged time for which the turbine stood in wind that it could have used, in hours."""
        return float(self._is_stopped.sum() * self.period_s / HOUR_S)

    @property
    def months(self) -> int:
        """How many months of the calendar have a week of wind data or more."""
        return full_months(self._months_of_rows, self.period_s)

    @property
    def wind_sigma(self) -> float:
        """The doubt of the mean wind, as a share, where this log stands for the usual year."""
        months = self._months_of_rows
        years = years_covered(len(months), self.period_s, self.age_years)
        return usual_wind_sigma(years, full_months(months, self.period_s))

    def timeline(self, wind_speed_scale: float = 1.0) -> Timeline:
        """The rows in their order, for a life from simulated loads.

        Args:
            wind_speed_scale: The true wind over the anemometer's.

        Returns:
            The timeline, in the true wind.

        Raises:
            InputError: No row is usable.
        """
        wind = wind_speed_scale * self.rows["wind_m_s"]
        sigma = wind_speed_scale * self.rows["wind_std_m_s"]
        rows = self.rows.assign(wind_m_s=wind, wind_std_m_s=sigma)
        return Timeline.from_scada(rows, period_s=self.period_s)

    def history(self, *, stopped_damage_share: float = 1.0, long_term_wind: Weibull | None = None) -> History:
        """The rows as shares of time, for a life from measured loads.

        Args:
            stopped_damage_share: The share of a running turbine's damage that a stopped one does.
            long_term_wind: The site's wind distribution. Where the log is shorter than `WHOLE_YEAR`, it stands
                for the unlogged time and the future, with the log's turbulence.

        Returns:
            The history.

        Raises:
            InputError: No row is usable, or the rows cover more than the age.
        """
        wind = self.rows["wind_m_s"]
        intensity = self.rows["wind_std_m_s"] / wind.clip(lower=_CALM_M_S)
        weight = np.where(self._is_stopped, stopped_damage_share, 1.0)
        history = History.from_scada(
            self.rows["time"],
            wind,
            intensity,
            age_years=self.age_years,
            period_s=self.period_s,
            weight=weight,
        )
        if long_term_wind is None or history.observed_years >= self.WHOLE_YEAR:
            return history
        timeline = self.timeline()
        site = Conditions.of_site(timeline)
        ratios = site._sigma_ratios(timeline, RUNNING_M_S[0])
        return history.with_long_term(long_term_wind, site.sigma_m_s, ratios)

    @property
    def _is_stopped(self) -> pd.Series:
        is_windy = self.rows["wind_m_s"] >= self.STOPPED_FROM_M_S
        return is_windy & (self.rows["power_kw"] <= 0)

    @property
    def _months_of_rows(self) -> pd.Series:
        """Of the rows that have a time, a wind and a turbulence."""
        rows = self.rows
        has_wind = rows["wind_m_s"].between(0, HIGHEST_WIND_M_S)
        is_known = has_wind & np.isfinite(rows["wind_std_m_s"])
        times: pd.Series = rows.loc[is_known, "time"].dropna()
        return pd.Series(pd.DatetimeIndex(times).month)
