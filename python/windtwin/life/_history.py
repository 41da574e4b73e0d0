"""The wind that a turbine has met, as shares of time, for a life from measured loads.

The logged time counts as it was. The unlogged time and the future are the usual year, in which each month of the
calendar counts alike. That year's mean wind is in doubt by √((6 % / √years)² + (15 % · missing months / 12)²).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import WEEK_S, YEAR_S
from windtwin.fatigue import Weibull
from windtwin.life._climate import HIGHEST_WIND_M_S, Climate

PERIOD_S = 600.0  # of a row of SCADA, and of a load record
MONTHS = 12
# Typical standard deviations of the mean wind, as shares of it: from year to year, and from season to season.
YEARLY_WIND_SIGMA = 0.06
_SEASONAL_WIND_SIGMA = 0.15
# A month counts in full from a week of rows. With fewer, one storm would stand for all of it.
_FULL_MONTH_S = WEEK_S
# Rows may cover this factor of the age, which allows for a row at either end and for an age that is rounded.
_AGE_TOLERANCE = 1.001

# Rows are gathered into cells, within which the load hardly changes.
_WIND_CELL_M_S = 0.25
_INTENSITY_CELL = 0.03  # in the logarithm of the turbulence intensity
_LEAST_INTENSITY = 0.01  # calmer rows share the lowest cell
# This many equally likely levels stand for the scatter of the turbulence at each wind.
_LEVELS = 12


def month_weights(months: pd.Series, period_s: float) -> Floats:
    """For rows in these months of the calendar, so that each month counts alike, and in full from a week of rows."""
    rows_in_month = months.groupby(months).transform("size").to_numpy(float)
    counted_rows = np.minimum(_FULL_MONTH_S / period_s, rows_in_month)
    return np.asarray(counted_rows / rows_in_month)


def full_months(months: pd.Series, period_s: float) -> int:
    """How many months of the calendar have a week of rows or more."""
    logged_s = months.value_counts() * period_s
    return int((logged_s >= _FULL_MONTH_S).sum())


def usual_wind_sigma(logged_years: float, months: int) -> float:
    """The standard deviation of the usual year's mean wind, as a share of it."""
    yearly = YEARLY_WIND_SIGMA / np.sqrt(max(logged_years, 1))
    seasonal = _SEASONAL_WIND_SIGMA * (1 - months / MONTHS)
    return float(np.hypot(yearly, seasonal))


def years_covered(rows: int, period_s: float, age_years: float) -> float:
    """The time of that many rows, which must fit into the turbine's age."""
    if not rows:
        raise InputError("no row has a time, a wind speed and a turbulence intensity")
    years = rows * period_s / YEAR_S
    if not years <= _AGE_TOLERANCE * age_years:
        raise InputError(f"the rows cover {years:.2f} years, but the turbine's age is {age_years:.2f}")
    return years


def _climates(rows: pd.DataFrame, period_s: float) -> tuple[Climate, Climate]:
    """The logged time and the usual year, in the same cells."""
    fair = month_weights(rows["month"], period_s)
    observed_share = rows["weight"] / len(rows)
    usual_share = rows["weight"] * fair / fair.sum()
    rows = rows.assign(observed=observed_share, usual=usual_share)
    wind_cell = rows["wind"] // _WIND_CELL_M_S
    intensity_cell = np.log(np.maximum(rows["intensity"], _LEAST_INTENSITY)) // _INTENSITY_CELL
    cells = rows.groupby([wind_cell, intensity_cell])
    wind, intensity = cells[["wind", "intensity"]].mean().to_numpy().T
    observed = Climate(wind, intensity, cells["observed"].sum().to_numpy())
    usual = Climate(wind, intensity, cells["usual"].sum().to_numpy())
    return observed, usual


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class History:
    """The time that has data, the time that has none, and the usual year that stands for it and for the future.

    Attributes:
        observed: The climate of the time that has data.
        observed_years: That time, in years.
        usual: The climate of the time without data, and of the future.
        unobserved_years: The time in service without data, in years.
        months: How many months of the calendar the usual year rests on.
    """

    observed: Climate
    observed_years: float
    usual: Climate
    unobserved_years: float
    months: int = MONTHS

    def __repr__(self) -> str:
        return summary(
            self,
            observed_years=self.observed_years,
            unobserved_years=self.unobserved_years,
            months=self.months,
        )

    @classmethod
    def assumed(cls, climate: Climate, age_years: float) -> History:
        """A history without any data.

        Args:
            climate: The site's climate.
            age_years: The time in service, in years.

        Returns:
            A history in which all time, past and future, has that climate.
        """
        return cls(observed=climate, observed_years=0.0, usual=climate, unobserved_years=age_years)

    @classmethod
    def from_scada(
        cls,
        time: ArrayLike,
        wind_m_s: ArrayLike,
        turbulence_intensity: ArrayLike,
        *,
        age_years: float,
        period_s: float = PERIOD_S,
        weight: ArrayLike = 1.0,
    ) -> History:
        """The history that SCADA's rows give. A row without wind or turbulence counts as time without data.

        Args:
            time: Each row's time.
            wind_m_s: Its mean wind, in m/s.
            turbulence_intensity: Its turbulence intensity, as a share.
            age_years: The time in service, in years.
            period_s: The time that one row stands for, in s.
            weight: The share of a running turbine's damage that each row does.

        Returns:
            A history in whose usual year the months of the calendar count alike, however unevenly they were logged.

        Raises:
            InputError: No row is usable, or the rows cover more than the age.
        """
        month = pd.DatetimeIndex(time).month  # type: ignore[arg-type]
        rows = pd.DataFrame({"month": month, "wind": np.asarray(wind_m_s, float)})
        rows["intensity"] = np.asarray(turbulence_intensity, float)
        rows["weight"] = np.asarray(weight, float)
        has_wind = rows["wind"].between(0, HIGHEST_WIND_M_S)
        has_intensity = rows["intensity"].between(0, np.inf, "left")
        rows = rows[has_wind & has_intensity & rows["month"].notna()]
        years = years_covered(len(rows), period_s, age_years)
        observed, usual = _climates(rows, period_s)
        return cls(
            observed=observed,
            observed_years=years,
            usual=usual,
            unobserved_years=max(age_years - years, 0),
            months=full_months(rows["month"], period_s),
        )

    def with_long_term(
        self, wind: Weibull, sigma_m_s: tuple[float, float], ratios: ArrayLike = 1.0
    ) -> History:
        """Let a long-term distribution stand for the time without data and for the future.

        Args:
            wind: The distribution of the ten-minute mean wind V.
            sigma_m_s: The pair (a, b) of the typical standard deviation within ten minutes, a + b · V, with a in m/s.
            ratios: A sample of the standard deviation over the typical one, which gives its scatter.

        Returns:
            The same history with another usual year.
        """
        typical = Climate.of(wind, sigma_m_s)
        middles = (np.arange(_LEVELS) + 0.5) / _LEVELS
        levels = np.quantile(np.asarray(ratios, float), middles)
        wind_m_s = np.tile(typical.wind_m_s, _LEVELS)
        intensity = np.outer(levels, typical.turbulence_intensity).ravel()
        share = np.tile(typical.share / _LEVELS, _LEVELS)
        return replace(self, usual=Climate(wind_m_s, intensity, share), months=MONTHS)

    @property
    def wind_sigma(self) -> float:
        """The doubt of the usual year's mean wind, as a share: 6 % for one year, and more where months are missing."""
        return usual_wind_sigma(self.observed_years, self.months)
