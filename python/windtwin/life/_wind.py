"""The wind that a turbine was designed for, and the wind that it has met."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import YEAR_S
from windtwin.fatigue import Weibull

_MEAN_WIND_M_S = {"I": 10.0, "II": 8.5, "III": 7.5}
_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
_STEP_M_S = 0.25
_LEVELS = 12  # of turbulence at each wind, that stand for its scatter


def month_weights(months: pd.Series, period_s: float) -> Floats:
    """For rows in these months of the calendar, so that each month counts alike, and in full from a week of rows."""
    logged = months.groupby(months).transform("size").to_numpy(float)
    return np.asarray(np.minimum(7 * 86400 / period_s, logged) / logged)


@dataclass(frozen=True, eq=False)
class Climate:
    """Ten-minute conditions, each with its share of all time. Time that does no damage is left out."""

    wind_m_s: Floats
    turbulence_intensity: Floats
    share: Floats

    @classmethod
    def of(cls, wind: Weibull, sigma_m_s: tuple[float, float]) -> Climate:
        """A distribution whose deviation within ten minutes is a + b · wind."""
        low = np.arange(0, 60, _STEP_M_S / 4)
        middle = low + _STEP_M_S / 8
        return cls(middle, sigma_m_s[0] / middle + sigma_m_s[1], wind.probability(low, low + _STEP_M_S / 4))

    def within(self, low_m_s: float, high_m_s: float) -> Climate:
        return replace(self, share=self.share * ((self.wind_m_s >= low_m_s) & (self.wind_m_s <= high_m_s)))


@dataclass(frozen=True, kw_only=True)
class DesignClass:
    """IEC 61400-1's Rayleigh wind and normal turbulence model, σ = intensity · (0.75 V + 5.6 m/s)."""

    mean_wind_m_s: float
    reference_intensity: float
    life_years: float = 20.0

    def __post_init__(self) -> None:
        if not (self.mean_wind_m_s > 0 and self.reference_intensity > 0 and self.life_years > 0):
            raise InputError("a design class's wind, turbulence and life must be positive")

    @classmethod
    def named(cls, name: str, life_years: float = 20.0) -> DesignClass:
        """Such as "IIA" or "2A", with the turbulence of the third edition and later."""
        if not (
            match := re.fullmatch(r"(?:IEC)?(I{1,3}|[123])(A\+|[ABC])", re.sub(r"[\s_-]", "", name.upper()))
        ):
            raise InputError(f"'{name}' is no design class; write I, II or III, then A+, A, B or C")
        wind = _MEAN_WIND_M_S["I" * int(match[1]) if match[1].isdigit() else match[1]]
        return cls(mean_wind_m_s=wind, reference_intensity=_INTENSITY[match[2]], life_years=life_years)

    @property
    def sigma_m_s(self) -> tuple[float, float]:
        return 5.6 * self.reference_intensity, 0.75 * self.reference_intensity

    @property
    def climate(self) -> Climate:
        return Climate.of(Weibull.from_mean(self.mean_wind_m_s), self.sigma_m_s)


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """The time that has data, the time that has none, and the usual year that stands for it and for the future."""

    observed: Climate
    observed_years: float
    usual: Climate
    unobserved_years: float
    months: int = 12  # of the calendar, that the usual year rests on

    @classmethod
    def assumed(cls, climate: Climate, age_years: float) -> History:
        return cls(observed=climate, observed_years=0.0, usual=climate, unobserved_years=age_years)

    @classmethod
    def from_scada(
        cls,
        time: ArrayLike,
        wind_m_s: ArrayLike,
        turbulence_intensity: ArrayLike,
        *,
        age_years: float,
        period_s: float = 600.0,
        weight: ArrayLike = 1.0,
    ) -> History:
        """From a row a period. `weight` is the share of a running turbine's damage that a row does.

        A row without wind or turbulence counts as time without data. In the usual year, the months of the
        calendar count alike, however unevenly they were logged.
        """
        rows = pd.DataFrame({"month": pd.DatetimeIndex(time).month, "wind": np.asarray(wind_m_s, float)})  # type: ignore[arg-type]
        rows = rows.assign(
            intensity=np.asarray(turbulence_intensity, float), weight=np.asarray(weight, float)
        )
        rows = rows[
            rows["wind"].between(0, 60) & rows["intensity"].between(0, np.inf, "left") & rows["month"].notna()
        ]
        years = len(rows) * period_s / YEAR_S
        if not len(rows):
            raise InputError("no row has a time, a wind speed and a turbulence intensity")
        if not years <= 1.001 * age_years:
            raise InputError(f"the rows cover {years:.2f} years, but the turbine's age is {age_years:.2f}")
        fair = month_weights(rows["month"], period_s)
        rows = rows.assign(observed=rows["weight"] / len(rows), usual=rows["weight"] * fair / fair.sum())
        cells = rows.groupby([rows["wind"] // _STEP_M_S, np.log(np.maximum(rows["intensity"], 0.01)) // 0.03])
        wind, intensity = cells[["wind", "intensity"]].mean().to_numpy().T
        observed, usual = (
            Climate(wind, intensity, cells[name].sum().to_numpy()) for name in ("observed", "usual")
        )
        months = int((rows["month"].value_counts() * period_s >= 7 * 86400).sum())
        return cls(
            observed=observed,
            observed_years=years,
            usual=usual,
            unobserved_years=max(age_years - years, 0),
            months=months,
        )

    def with_long_term(
        self, wind: Weibull, sigma_m_s: tuple[float, float], ratios: ArrayLike = 1.0
    ) -> History:
        """With the distribution `wind` for the unlogged time and the future.

        Its deviation is a + b · wind for `sigma_m_s` = (a, b), and scatters about that as `ratios` do.
        """
        typical = Climate.of(wind, sigma_m_s)
        levels = np.quantile(np.asarray(ratios, float), (np.arange(_LEVELS) + 0.5) / _LEVELS)
        usual = Climate(
            np.tile(typical.wind_m_s, _LEVELS),
            np.outer(levels, typical.turbulence_intensity).ravel(),
            np.tile(typical.share / _LEVELS, _LEVELS),
        )
        return replace(self, usual=usual, months=12)

    @property
    def wind_sigma(self) -> float:
        """How far the usual year's mean wind may be off: 6 % from year to year, and 15 % from season to season."""
        return float(np.hypot(0.06 / np.sqrt(max(self.observed_years, 1)), 0.15 * (1 - self.months / 12)))
